"""What travels along a wire from one Lierne component to another."""

from typing import Any

from lierne_grasshopper.runtime.canvas import show_warning
from lierne_grasshopper.runtime.refusal import NotYet, Refusal


class WireData:
    """Part of a problem, or a result.

    Not a dict or anything else iterable, which Grasshopper would take apart. Each script has its own copy of
    this class, and a definition may mix releases, so it is known by its attributes, never by its type.
    """

    def __init__(self, kind: str, data: dict[str, Any], is_stale: bool = False) -> None:
        self.lierne_kind = kind
        self.data = data
        self.is_stale = is_stale

    def __repr__(self) -> str:
        return f"Lierne {self.lierne_kind}" + (" (out of date)" if self.is_stale else "")


def data_of(item: Any, kind: str, role: str) -> dict[str, Any]:
    found = getattr(item, "lierne_kind", None)
    if found != kind:
        arrived = f"a Lierne {found}" if found else f"a value of type {type(item).__name__}"
        source = "Solve" if kind == "vault" else kind.title()
        raise Refusal(
            f'"{role}" takes a Lierne {kind}, but {arrived} is wired into it. Feed it from {source}.'
        )
    return item.data


def vault_data(item: Any) -> dict[str, Any]:
    if item is None:
        raise NotYet('Wire in "vault" from Solve.')
    result = data_of(item, "vault", "vault")
    if item.is_stale:
        show_warning("Out of date: this is the last vault, and the next is being solved.")
    return result


def given(**values: Any) -> dict[str, Any]:
    """The values that were wired in. The service has the defaults for the rest."""
    return {name: value for name, value in values.items() if value not in (None, "", [], {})}
