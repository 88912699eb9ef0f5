"""A component as a Rhino 8 script component: the chunk that holds it, and the .ghuser file round that."""

from base64 import b64encode
from collections.abc import Callable
from uuid import UUID, uuid5

from lierne_grasshopper.archive.binary import write_binary
from lierne_grasshopper.archive.tree import Chunk, Kind
from lierne_grasshopper.builder.component import Component, Parameter
from lierne_grasshopper.builder.icons import icon_png
from lierne_grasshopper.builder.script import script_of

SCRIPT_COMPONENT = UUID("c9b2d725-6f87-4b07-af90-bd9aefef68eb")
_SCRIPT_PARAMETER = UUID("08908df5-fa14-4982-9ab2-1aa0927566aa")
_LIERNE = UUID("5b0c1f0e-7a3d-4c56-9d1b-6f2e8a41c7d3")
_FIRST_SECTION = 2
_DRAWN_AS_ICON = 2


def stable_id(*names: str) -> UUID:
    """The same in every build, so that Grasshopper knows a new release for the same component."""
    return uuid5(_LIERNE, "/".join(names))


def ghuser_file(component: Component, version: str) -> bytes:
    def parameter_chunk(side: str, parameter: Parameter) -> Chunk:
        chunk = bare_parameter(side, parameter, stable_id(component.name, side, parameter.name))
        chunk.put(SourceCount=0, ReverseData=False, SimplifyData=False)
        if side == "Input":
            chunk.put(WireDisplay=0, **hint_items(side, parameter))
        return chunk

    inner = script_component("UserObject", component, parameter_chunk).put(MarshalGuids=True)
    inner.add(script_chunk(component, version, language="3.-1").put(Title="S"))
    outer = Chunk("UserObject").put(
        BaseID=SCRIPT_COMPONENT,
        Name=component.full_name,
        NickName=component.name,
        Description=component.description,
        ToolTip=component.description,
        Category="Lierne",
        SubCategory=component.panel,
        Exposure=_FIRST_SECTION,
        InstanceGuid=stable_id(component.name),
        Icon=icon_png(component.name),
        Object=write_binary(inner),
    )
    return write_binary(outer)


def script_component(name: str, component: Component, chunk_of: Callable[[str, Parameter], Chunk]) -> Chunk:
    """What a user object and a saved definition have in common."""
    parameters = Chunk("ParameterData")
    for side, listed in (("Input", component.inputs), ("Output", component.outputs)):
        parameters.put(**{f"{side}Count": len(listed), f"{side}Id": [_SCRIPT_PARAMETER] * len(listed)})
        for index, parameter in enumerate(listed):
            chunk = chunk_of(side, parameter)
            chunk.index = index
            parameters.add(chunk)
    return Chunk(name, chunks=[parameters]).put(
        Name=component.full_name,
        NickName=component.name,
        Description=component.description,
        IconOverride=(Kind.DRAWING_BITMAP, icon_png(component.name)),
        IconDisplay=_DRAWN_AS_ICON,
        UsingLibraryInputParam=False,
        UsingScriptInputParam=False,
        UsingStandardOutputParam=False,
    )


def bare_parameter(side: str, parameter: Parameter, identifier: UUID) -> Chunk:
    return Chunk(f"{side}Param").put(
        Name=parameter.name,
        NickName=parameter.name,
        Description=parameter.tooltip,
        ToolTip=parameter.tooltip,
        InstanceGuid=identifier,
        Optional=side == "Input",
    )


def hint_items(side: str, parameter: Parameter) -> dict[str, object]:
    return {
        "AllowTreeAccess": side == "Input",
        "ShowTypeHints": True,
        "ScriptParamAccess": int(parameter.is_list),
        "TypeHintID": parameter.hint.identifier,
    }


def script_chunk(component: Component, version: str, language: str) -> Chunk:
    text = b64encode(script_of(component, version).encode("utf-8")).decode()
    return Chunk("Script").put(Text=text).add(Chunk("LanguageSpec").put(Taxon="*.*.python", Version=language))
