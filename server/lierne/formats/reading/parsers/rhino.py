"""Rhino's .3dm."""

# The stubs that rhino3dm ships lag behind its code.
# mypy: disable-error-code="attr-defined, call-arg"

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np
import rhino3dm

from lierne.errors import invalid
from lierne.formats.reading.drawing import Drawing
from lierne.formats.reading.layers import SUPPORT_ROLES, role_of
from lierne.formats.reading.parsers.rhino_archive import open_model
from lierne.formats.reading.parsers.rhino_curves import coordinates, polyline_of
from lierne.formats.reading.text import printable

_NO_SCALE = ("None", "Unset", "CustomUnits")


def read_3dm(data: bytes) -> Drawing:
    """The model's visible objects, with its blocks expanded. Layout pages are left out."""
    model = open_model(data)
    try:
        drawing = _Blocks(model).drawing_of(
            item for item in model.Objects if not item.Attributes.IsInstanceDefinitionObject
        )
    except UnicodeDecodeError:
        raise invalid(None, "The name of a layer in the Rhino file is damaged. Rename it.") from None
    units = model.Settings.ModelUnitSystem
    if units.name not in _NO_SCALE:
        drawing.metres = rhino3dm.UnitSystem.UnitScale(units, rhino3dm.UnitSystem.Meters)
    drawing.tolerance = model.Settings.ModelAbsoluteTolerance
    return drawing


class _Blocks:
    """Reads each block once, however often it is inserted."""

    def __init__(self, model: Any) -> None:
        self._model = model
        self._layers = _layers(model)
        self._read: dict[Any, Drawing] = {}

    def drawing_of(self, items: Iterable[Any]) -> Drawing:
        drawing = Drawing()
        for item in items:
            attributes = item.Attributes
            geometry = item.Geometry
            layer, shown = self._layers.get(attributes.LayerIndex, ("", True))
            if role_of(layer) == "annotation" or attributes.ActiveSpace == rhino3dm.ActiveSpace.PageSpace:
                continue
            if not shown or not attributes.Visible or attributes.Mode == rhino3dm.ObjectMode.Hidden:
                drawing.hidden.add(layer)
            elif isinstance(geometry, rhino3dm.InstanceReference):
                self._insert(drawing, geometry, layer)
            else:
                _add_geometry(drawing, geometry, layer)
        return drawing

    def _insert(self, drawing: Drawing, instance: Any, layer: str) -> None:
        block = instance.ParentIdefId
        if block not in self._read:
            self._read[block] = Drawing()  # what a block that contains itself finds there
            definition = self._model.InstanceDefinitions.FindId(block)
            found = (
                [self._model.Objects.FindId(key) for key in definition.GetObjectIds()] if definition else []
            )
            self._read[block] = self.drawing_of(item for item in found if item is not None)
            if not found:
                self._read[block].unread["linked block"] += 1
        matrix = np.array([[getattr(instance.Xform, f"M{i}{j}") for j in range(4)] for i in range(3)])
        drawing.insert(self._read[block], matrix[:, :3].T, matrix[:, 3], layer)
        drawing.add("insertion", matrix[:, 3], layer)


def _layers(model: Any) -> dict[int, tuple[str, bool]]:
    """By index: each layer's path, and whether it and all its parents are on."""
    by_id = {layer.Id: layer for layer in model.Layers}
    layers = {}
    for layer in by_id.values():
        line = [layer]
        while (parent := by_id.get(line[0].ParentLayerId)) is not None and parent not in line:
            line.insert(0, parent)
        layers[layer.Index] = "::".join(part.Name for part in line), all(part.Visible for part in line)
    return layers


def _add_geometry(drawing: Drawing, geometry: Any, layer: str) -> None:
    match geometry:
        case rhino3dm.Point():
            drawing.add("point", coordinates(geometry.Location), layer)
        case rhino3dm.PointCloud():
            for point in geometry.GetPoints():
                drawing.add("point", coordinates(point), layer)
        case rhino3dm.LineCurve() | rhino3dm.PolylineCurve():
            drawing.add("polyline", polyline_of(geometry), layer)
        case rhino3dm.Curve() | rhino3dm.Brep() | rhino3dm.Surface() if not geometry.IsValid:
            drawing.unread[f'invalid object on layer "{printable(layer)}"'] += 1
        case rhino3dm.Curve():
            drawing.add("polyline" if geometry.Degree == 1 else "curve", polyline_of(geometry), layer)
        case rhino3dm.Mesh():
            _add_mesh(drawing, geometry, layer)
        case rhino3dm.SubD():
            _add_mesh(drawing, rhino3dm.Mesh.CreateFromSubDControlNet(geometry, False), layer)
            drawing.warnings.append("A SubD was read as its control net, not as its smooth surface.")
        case rhino3dm.Brep() | rhino3dm.Surface():
            for edge in _outer_edges(geometry, on_top=role_of(layer) in SUPPORT_ROLES):
                drawing.add("surface", edge, layer)
        case rhino3dm.Hatch() if role_of(layer):
            drawing.unread["hatch"] += 1


def _add_mesh(drawing: Drawing, mesh: Any, layer: str) -> None:
    if mesh is None:
        return
    vertices = [coordinates(point) for point in mesh.Vertices.ToPoint3dArray()]
    faces = [list(dict.fromkeys(mesh.Faces[index])) for index in range(len(mesh.Faces))]
    if any(not 0 <= index < len(vertices) for face in faces for index in face):
        drawing.unread[f'invalid mesh on layer "{printable(layer)}"'] += 1
    else:
        drawing.add("mesh", vertices, layer, faces)


def _outer_edges(geometry: Any, on_top: bool) -> list[list[list[float]]]:
    """A sheet's free edges; of a slab or a wall, those of its underside, or of its top."""
    brep = rhino3dm.Brep.TryConvertBrep(geometry)
    if brep is None:
        return []
    is_upright = isinstance(geometry, rhino3dm.Extrusion) and abs(geometry.PathTangent.Z) > 1 - 1e-9
    if not (is_upright or brep.IsSolid):
        uses = Counter(trim.EdgeIndex for face in brep.Faces for loop in face.Loops for trim in loop.Trims)
        return [polyline_of(brep.Edges[index]) for index, count in uses.items() if count == 1 and index >= 0]
    edges = [polyline_of(edge) for edge in brep.Edges]
    heights = [point[2] for edge in edges for point in edge] or [0.0]
    level = max(heights) if on_top else min(heights)
    hair = 1e-6 * (max(heights) - min(heights))
    return [edge for edge in edges if all(abs(point[2] - level) <= hair for point in edge)]
