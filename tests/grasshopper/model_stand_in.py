"""A Rhino model that can be baked into, and the .3dm files that Rhino reads, on rhino3dm."""

from types import SimpleNamespace

import rhino3dm


class Model:
    def __init__(self, referenced):
        self.ModelUnitSystem = rhino3dm.UnitSystem.Meters
        self.ModelAbsoluteTolerance = 0.001
        self.layers = ["Default"]
        self.baked = []
        self.undo_records = []
        self._is_recording = False
        self.Objects = SimpleNamespace(FindId=referenced.get, Add=self._add_object)
        self.Layers = SimpleNamespace(FindByFullPath=self._find_layer, AddPath=self._add_layer)
        self.Views = SimpleNamespace(Redraw=lambda: None)

    def on_layer(self, path):
        """Each object's shape and user text."""
        return [(shape, text) for layer, shape, text in self.baked if layer == path]

    def BeginUndoRecord(self, description):
        self._is_recording = True
        self.undo_records.append(description)
        return len(self.undo_records)

    def EndUndoRecord(self, number):
        assert number == len(self.undo_records)
        self._is_recording = False

    def _add_object(self, geometry, attributes):
        assert self._is_recording
        self.baked.append((self.layers[attributes.LayerIndex], geometry, attributes.text))

    def _find_layer(self, path, if_missing):
        return self.layers.index(path) if path in self.layers else if_missing

    def _add_layer(self, path, colour):
        self.layers.append(path)
        return len(self.layers) - 1


class _Objects(list):
    Count = property(len)


def _read(path):
    file = rhino3dm.File3dm.Read(path)
    return SimpleNamespace(AllLayers=file.Layers, Objects=_Objects(map(_object, file.Objects)), file=file)


def _object(saved):
    def attributes():
        text = dict(saved.Attributes.GetUserStrings())
        return SimpleNamespace(LayerIndex=saved.Attributes.LayerIndex, text=text)

    return SimpleNamespace(Geometry=saved.Geometry, Attributes=SimpleNamespace(Duplicate=attributes))


def _is_valid_name(name):
    return name == name.strip() != "" and name[0] not in "([{"


def model_modules():
    return {
        "Rhino.DocObjects": SimpleNamespace(
            ModelComponent=SimpleNamespace(IsValidComponentName=_is_valid_name)
        ),
        "Rhino.FileIO": SimpleNamespace(File3dm=SimpleNamespace(Read=_read)),
    }
