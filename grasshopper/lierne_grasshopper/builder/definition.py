"""Lays out and wires a Grasshopper definition, as Rhino 8 saves one."""

from typing import Any
from uuid import UUID

from lierne_grasshopper.archive.ghx import write_ghx
from lierne_grasshopper.archive.tree import Chunk, Kind
from lierne_grasshopper.builder.component import Parameter, read_component
from lierne_grasshopper.builder.user_object import (
    SCRIPT_COMPONENT,
    bare_parameter,
    hint_items,
    script_chunk,
    script_component,
    stable_id,
)

_SLIDER = UUID("57da07bd-ecab-415d-9d86-af36d7073abc")
_TOGGLE = UUID("2e78987b-9dfb-42a2-8b76-3923ac8bd91a")
_PANEL = UUID("59e0b89a-e487-49f8-bab8-b5bab16be14c")
_FLATTEN = 1
_COLUMN = 290
_ROW = 20
_GAP = 30
_WIDTH = 220
_MARSHALLING = {"MarshGuids": True, "MarshInputs": False, "MarshOutputs": True}
_NEW_YEAR_2025_IN_TICKS = 638712864000000000


class Definition:
    """Each object goes below the last in its column. Methods give outputs, to wire into inputs."""

    def __init__(self, name: str, version: str) -> None:
        self.name = name
        self.version = version
        self._objects: list[Chunk] = []
        self._bottoms: dict[int, float] = {}

    def slider(self, name: str, low: float, value: float, high: float, digits: int) -> UUID:
        container = self._control(_SLIDER, "Number Slider", name, _attributes(*self._place(0, _ROW)))
        limits = {"Min": float(low), "Value": float(value), "Max": float(high)}
        container.add(
            Chunk("Slider").put(Digits=digits, Interval=int(not digits), GripDisplay=1, SnapCount=0, **limits)
        )
        return container["InstanceGuid"]

    def toggle(self, name: str, value: bool) -> UUID:
        attributes = Chunk("Attributes").put(Bounds=(Kind.DRAWING_RECTANGLEF, self._place(0, 22)))
        return self._control(_TOGGLE, "Boolean Toggle", name, attributes).put(ToggleValue=value)[
            "InstanceGuid"
        ]

    def panel(self, column: int, name: str, *sources: UUID, text: str = "") -> UUID:
        attributes = _attributes(*self._place(column, 160 if sources else 40))
        attributes.put(MarginLeft=0, MarginRight=0, MarginTop=0)
        container = self._control(_PANEL, "Panel", name, attributes, *sources).put(
            UserText=text, ScrollRatio=0.0
        )
        looks = Chunk("PanelProperties").put(
            Colour=(Kind.DRAWING_COLOR, 0xFFFFFFFF), Multiline=True, Wrap=True
        )
        container.add(looks.put(DrawIndices=False, DrawPaths=False, SpecialCodes=False, Stream=False))
        return container["InstanceGuid"]

    def component(self, column: int, name: str, /, is_hidden: bool = False, **wires: Any) -> dict[str, UUID]:
        """`wires` has a source, or a list of them, for each input to connect. Gives the outputs by name."""
        component = read_component(name)
        identifier = self._next_id()
        rows = max(len(component.inputs), len(component.outputs))
        x, y, width, height = self._place(column, rows * _ROW + 4)

        def parameter_chunk(side: str, parameter: Parameter) -> Chunk:
            listed = component.inputs if side == "Input" else component.outputs
            sources = wires.pop(parameter.name, []) if side == "Input" else []
            chunk = bare_parameter(side, parameter, stable_id(str(identifier), side, parameter.name))
            chunk.put(ScriptParameterVersion=2, **hint_items(side, parameter), **_wired(sources))
            step = (height - 4) / len(listed)
            left = x + 2 if side == "Input" else x + width / 2 + 15
            chunk.add(
                _attributes(left, y + 2 + step * listed.index(parameter), width / 2 - 17, step, centred=True)
            )
            chunk.add(_converter(parameter))
            if isinstance(sources, list) and len(sources) > 1:
                chunk.put(Mapping=_FLATTEN)
            return chunk.put(Access=1) if parameter.is_list else chunk

        container = script_component("Container", component, parameter_chunk)
        if wires:
            raise ValueError(f"{name} has no input {', '.join(wires)}")
        container.put(InstanceGuid=identifier, Tooltip=component.description, ScriptComponentVersion=3)
        container.put(GraftStandardOutputLines=True, UsingScriptOutputParam=False, **_MARSHALLING)
        if is_hidden:
            container.put(Hidden=True)
        container.chunks.insert(0, _attributes(x, y, width, height, centred=True))
        container.add(script_chunk(component, self.version, language="3.*").put(Title=name, **_MARSHALLING))
        container.add(Chunk("ScriptEditor").put(StartBounds=(Kind.DRAWING_RECTANGLE, (100, 100, 900, 700))))
        self._add(SCRIPT_COMPONENT, container)
        outputs = container.child("ParameterData").children("OutputParam")
        return {output["Name"]: output["InstanceGuid"] for output in outputs}

    def ghx_file(self) -> bytes:
        header = Chunk("DocumentHeader").put(
            DocumentID=stable_id(self.name),
            Preview="Shaded",
            PreviewMeshType=1,
            PreviewNormal=(Kind.DRAWING_COLOR, 0x64960000),
            PreviewSelected=(Kind.DRAWING_COLOR, 0x64009600),
        )
        properties = Chunk("DefinitionProperties").add(
            Chunk("Revisions").put(RevisionCount=0),
            Chunk("Projection").put(Target=(Kind.DRAWING_POINT, (20, 20)), Zoom=(Kind.SINGLE, 0.75)),
            Chunk("Views").put(ViewCount=0),
        )
        properties.put(
            Name=self.name, Description="", KeepOpen=False, Date=(Kind.DATE, _NEW_YEAR_2025_IN_TICKS)
        )
        objects = Chunk("DefinitionObjects", chunks=self._objects).put(ObjectCount=len(self._objects))
        definition = Chunk("Definition").put(plugin_version=(Kind.VERSION, (1, 0, 8)))
        definition.add(header, properties, Chunk("RcpLayout").put(GroupCount=0), objects)
        root = Chunk("Root", chunks=[definition], comments=[f"Built by Lierne {self.version}"])
        return write_ghx(root.put(ArchiveVersion=(Kind.VERSION, (0, 2, 2))))

    def _control(self, kind: UUID, title: str, name: str, attributes: Chunk, *sources: UUID) -> Chunk:
        container = Chunk("Container", chunks=[attributes]).put(
            Name=title, NickName=name, Description=title, InstanceGuid=self._next_id(), Optional=False
        )
        self._add(kind, container.put(**_wired(list(sources))))
        return container

    def _add(self, kind: UUID, container: Chunk) -> None:
        entry = Chunk("Object", chunks=[container], index=len(self._objects))
        self._objects.append(entry.put(GUID=kind, Name=container["Name"]))

    def _next_id(self) -> UUID:
        return stable_id(self.name, str(len(self._objects)))

    def _place(self, column: int, height: float) -> tuple[float, float, float, float]:
        top = self._bottoms.get(column, 0) + _GAP
        self._bottoms[column] = top + height
        return _GAP + column * _COLUMN, top, _WIDTH, height


def _wired(sources: Any) -> dict[str, Any]:
    listed = sources if isinstance(sources, list) else [sources]
    return {"SourceCount": len(listed), "Source": listed}


def _attributes(x: float, y: float, width: float, height: float, centred: bool = False) -> Chunk:
    pivot = (x + width / 2, y + height / 2) if centred else (x, y)
    bounds = (Kind.DRAWING_RECTANGLEF, (x, y, width, height))
    return Chunk("Attributes").put(Bounds=bounds, Pivot=(Kind.DRAWING_POINTF, pivot))


def _converter(parameter: Parameter) -> Chunk:
    dotnet_type = parameter.hint.dotnet_type
    assembly = "RhinoCommon" if dotnet_type.startswith("Rhino") else "System.Private.CoreLib"
    return Chunk("ConverterData").put(AssemblyName=assembly, TypeName=dotnet_type)
