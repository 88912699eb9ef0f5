"""A gridshell's key figures, and its scale of utilisation."""

from collections.abc import Iterator
from itertools import pairwise
from textwrap import shorten

import numpy as np

from lierne.formats.writing.figures import counted, rounded, weighed
from lierne.formats.writing.gridshell import FIRST_SIZING, fine_length, material_text, other_patterns
from lierne.formats.writing.picture.sheet import RULE, Sheet, can_draw
from lierne.formats.writing.vault_geometry import ramp
from lierne.result_gridshell import Gridshell


def frame_headlines(frame: Gridshell) -> dict[str, str]:
    return {"Mass": weighed(frame.mass, None), "Over the plan": f"{rounded(frame.mass_per_area, 3)} kg/m²"}


def frame_notes(frame: Gridshell, units: str) -> Iterator[str]:
    material = shorten(material_text(frame), 40)
    made_of = f" of {material}" if can_draw(material) else ""
    carbon = "" if frame.carbon is None else f", {weighed(None, frame.carbon)}"
    yield (
        f"Gridshell: {frame.pattern}, {counted(len(frame.members), 'member')}{made_of}{carbon}. "
        f"Buckling factor: {rounded(frame.buckling_factor, 3)}. Utilisation: {frame.utilisation:.0%}. "
        f"It deflects by up to {fine_length(frame.deflection, units)}; "
        f"{fine_length(frame.allowed_deflection, units)} is allowed"
    )
    if others := other_patterns(frame):
        yield f"Other patterns: {others}"
    yield FIRST_SIZING


def draw_utilisations(sheet: Sheet, left: float, y: float, length: float) -> None:
    shares = np.linspace(0, 1, 101)
    x = left + length * shares
    strips = [[(a, y - 3), (b, y - 3), (b, y + 3), (a, y + 3)] for a, b in pairwise(x)]
    sheet.polygons(strips, ramp(shares[1:]) / 255)
    for share, at in zip(shares[::25], x[::25], strict=True):
        sheet.lines([[(at, y - 4), (at, y - 8)]], RULE, 0.7)
        sheet.text(at, y - 18, f"{share:.0%}", 8.5, ha="center")
