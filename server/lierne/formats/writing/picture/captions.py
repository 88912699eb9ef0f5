"""The key figures and the legend."""

import numpy as np

from lierne.formats.writing.figures import rounded, solid_text, verdict, weighed
from lierne.formats.writing.picture.scene import Scene
from lierne.formats.writing.picture.sheet import INK, MARKERS, RULE, Box, Sheet
from lierne.formats.writing.vault_geometry import ramp, round_below
from lierne.result import Result

_RAMP_LENGTH = 250


def draw_figures(sheet: Sheet, result: Result, box: Box) -> None:
    figures = {
        "Member volume": f"{rounded(result.volume)} m³",
        "Rise": f"{rounded(result.rise, 3)} {result.units}",
        "Load path": f"{rounded(result.load_path)} kN·m",
        "Members": f"{len(result.members):,}",
    }
    size = min(21, 800 / sum(map(len, figures.values())))
    left = box.left
    for name, value in figures.items():
        widths = sheet.text(left, box.top - 9, name), sheet.text(left, box.top - 35, value, size, INK)
        left += max(widths) + 34
    notes = [verdict(result), *filter(None, [_weights(result)])]
    for row, note in enumerate(notes):
        sheet.text(box.left, box.bottom - 15 * row, f"{note}.")


def _weights(result: Result) -> str:
    parts = []
    if result.mass is not None:
        parts.append(f"Members: {weighed(result.mass, result.carbon)}")
    if result.solid is not None:
        parts.append(f"Solid: {solid_text(result.solid, result.units)}")
    return ". ".join(parts)


def draw_legend(sheet: Sheet, scene: Scene, box: Box, boldest: float) -> None:
    left = box.left
    y = box.bottom + 16
    left += sheet.text(left, y - 3.5, "Compression, kN") + 14
    _draw_ramp(sheet, scene.forces.max(), left, y, boldest)
    left += _RAMP_LENGTH + 44
    for kind in MARKERS:
        if kind in scene.kinds:
            sheet.supports(np.array([[left, y]]), np.array([kind]), 10)
            left += sheet.text(left + 10, y - 3.5, kind.capitalize()) + 36
    if "pin" in scene.kinds:
        sheet.arrows(np.array([[[left - 4, y], [left + 18, y]]]), 1.2)
        sheet.text(left + 24, y - 3.5, "Thrust")


def _draw_ramp(sheet: Sheet, strongest: float, left: float, y: float, boldest: float) -> None:
    """A member that grows from nothing to the strongest."""
    weights = np.linspace(0, 1, 101)
    x = left + _RAMP_LENGTH * weights
    half = weights * max(boldest, 4) / 2
    upper = np.column_stack([x, y + half])
    lower = np.column_stack([x, y - half])
    sheet.polygons(np.stack([upper[:-1], upper[1:], lower[1:], lower[:-1]], axis=1), ramp(weights[1:]) / 255)
    ticks = {
        force: f"{force:,.10g}"
        for force in (0, round_below(strongest / 1.8) / 5, round_below(strongest / 1.8))
    }
    for force, words in {**ticks, strongest: rounded(strongest, 3)}.items():
        at = left + _RAMP_LENGTH * (force / strongest) ** 0.5
        sheet.lines([[(at, y - 4), (at, y - 8)]], RULE, 0.7)
        sheet.text(at, y - 18, words, 8.5, ha="center")
