"""The component as Grasshopper sees it, and the messages that it shows."""

from Grasshopper.Kernel import GH_Component, GH_DocumentContext, GH_RuntimeMessageLevel

from lierne_grasshopper.runtime.refusal import NotYet, Refusal


def this_component() -> GH_Component:
    return ghenv.Component  # type: ignore[name-defined]  # noqa: F821 (Rhino gives every script `ghenv`)


def component_key() -> str:
    # Two open copies of one file have components with the same identifiers.
    return f"{this_component().OnPingDocument().RuntimeID}/{this_component().InstanceGuid}"


def is_off_canvas(component: GH_Component) -> bool:
    document = component.OnPingDocument()
    return document is None or document.Context == GH_DocumentContext.Close


def show_remark(text: str) -> None:
    this_component().AddRuntimeMessage(GH_RuntimeMessageLevel.Remark, text)


def show_warning(text: str) -> None:
    this_component().AddRuntimeMessage(GH_RuntimeMessageLevel.Warning, text)


def show_refusal(refusal: Refusal) -> None:
    level = GH_RuntimeMessageLevel.Warning if isinstance(refusal, NotYet) else GH_RuntimeMessageLevel.Error
    this_component().AddRuntimeMessage(level, str(refusal))
