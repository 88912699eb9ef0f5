"""A drawing's units, brought to one that a problem can have."""

import math

import numpy as np

from lierne.formats.reading.advice import Advice, Mention
from lierne.formats.reading.drawing import Drawing
from lierne.units import METRES_PER_UNIT

# CAD templates start in inches. A plan in metres then has few of them, and one in millimetres very many.
_PLAUSIBLE_INCHES = (100, 4000)


def convert_units(drawing: Drawing) -> str | None:
    """None where the file does not say. A drawing in yards or decimetres is scaled to metres."""
    metres = drawing.metres
    if metres is None:
        return None
    for units, length in METRES_PER_UNIT.items():
        if math.isclose(length, metres):
            return units
    drawing.transform(metres * np.eye(3))
    drawing.tolerance *= metres
    drawing.warnings.append(f"The file's unit is {metres:g} m, so its coordinates were converted to metres.")
    return "m"


def doubts_about(units: str | None, size: float) -> list[str]:
    """Warnings for a plan that is `size` across, in the units that its file names."""
    fewest, most = _PLAUSIBLE_INCHES
    if units != "in" or fewest <= size <= most:
        return []
    likely = Mention("units", "m" if size < fewest else "mm")
    fact = f"The file says inches, which makes the plan {size * METRES_PER_UNIT['in']:.3g} m across."
    return [Advice(fact, " If that is only its template's setting, give ", likely, ".")]
