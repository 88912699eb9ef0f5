"""What a component keeps from one solution to the next."""

from typing import Any

import scriptcontext  # pyright: ignore[reportMissingImports]

from lierne_grasshopper.runtime.canvas import component_key, is_off_canvas, this_component


def own_memory() -> dict[Any, Any]:
    """Kept in `sticky`, because Rhino may run the script afresh between two solutions."""
    known = scriptcontext.sticky.setdefault("lierne.memory.1", {})
    for key in [key for key, (component, _) in known.items() if is_off_canvas(component)]:
        del known[key]
    return known.setdefault(component_key(), (this_component(), {}))[1]
