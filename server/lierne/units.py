"""Units of length, and the ways people spell them."""

import math
from typing import Literal

Units = Literal["m", "cm", "mm", "ft", "in"]

METRES_PER_UNIT: dict[str, float] = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}

_SPELLINGS = {
    **{
        f"{prefix}{metre}{plural}": f"{symbol}m"
        for prefix, symbol in (("", ""), ("centi", "c"), ("milli", "m"))
        for metre in ("metre", "meter")
        for plural in ("", "s")
    },
    "foot": "ft",
    "feet": "ft",
    "inch": "in",
    "inches": "in",
}


def unit_symbol(spelling: str) -> str:
    """`"Millimeters"` or `"MM"` as `"mm"`. An unknown name comes back in lower case."""
    name = spelling.strip().lower()
    return _SPELLINGS.get(name, name)


def fine_units(units: str) -> str:
    """What thicknesses and sections are spoken of in."""
    return "in" if units in ("ft", "in") else "mm"


def in_fine_units(length: float, units: str) -> float:
    return length * METRES_PER_UNIT[units] / METRES_PER_UNIT[fine_units(units)]


def thickness_rounded_up(thickness: float, units: str) -> float:
    """In fine units: to two digits, but to whole ones at most and hundredths at least."""
    fine = in_fine_units(thickness, units)
    step = 10.0 ** max(min(math.floor(math.log10(fine)) - 1, 0), -2)
    return math.ceil(fine / step - 1e-9) * step
