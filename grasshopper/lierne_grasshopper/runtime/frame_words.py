"""A gridshell's sections and figures in words."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from lierne_grasshopper.runtime.figures import figure_text
from lierne_grasshopper.runtime.results import envelope_rows
from lierne_grasshopper.runtime.units import METRES_IN

FIRST_SIZING = "This is a first sizing, not a code check: joints, imperfections and fire are left out."


def in_fine_units(length: float, symbol: str) -> tuple[float, str]:
    fine = "in" if symbol in ("ft", "in") else "mm"
    return length * METRES_IN[symbol] / METRES_IN[fine], fine


def section_name(section: dict[str, Any], symbol: str) -> str:
    """As the solver names it on baked layers and in exported files."""
    keys = ("diameter", "wall") if section["shape"] == "tube" else ("width", "depth")
    (first, fine), (second, _) = (in_fine_units(section[key], symbol) for key in keys)
    return f"{section['shape'].capitalize()} {first:g} x {second:g} {fine}"


def frame_rows(result: dict[str, Any]) -> Iterator[str]:
    frame = result["gridshell"]
    symbol = result["units"]
    yield f"A gridshell of {frame['material']['name']}, within its limits on stress, buckling and deflection."
    for name, count in Counter(section_name(each, symbol) for each in frame["sections"]).most_common():
        yield f"{count} of {name}"
    yield f"Mass: {figure_text(frame['mass'])} kg, {figure_text(frame['mass_per_area'])} kg/m²"
    if frame["carbon"] is not None:
        yield f"Carbon: {figure_text(frame['carbon'])} kgCO₂e"
    yield from envelope_rows(result)
    yield f"Buckling factor: {figure_text(frame['buckling_factor'])}, under {frame['buckled_under']}"
    yield f"Utilisation: {frame['utilisation']:.2f}"
    found, fine = in_fine_units(frame["deflection"], symbol)
    allowed, _ = in_fine_units(frame["allowed_deflection"], symbol)
    yield f"Deflection: {figure_text(found)} {fine}, of {figure_text(allowed)} {fine} allowed"
    yield f"Pattern: {frame['pattern']}, {len(frame['members'])} members"
    for pattern, mass in frame["masses"].items():
        if pattern != frame["pattern"]:
            yield f"As {pattern}: {'no sections would do' if mass is None else figure_text(mass) + ' kg'}"
    yield FIRST_SIZING
