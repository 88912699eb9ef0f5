"""The key figures and the legend."""

from collections.abc import Iterator
from textwrap import shorten

import numpy as np

from lierne.formats.writing.blocks import ASSUMED, block_findings, count_text, friction_text, worst_loading
from lierne.formats.writing.checks import NOT_CHECKED, case_text, envelope_scope, worst_first
from lierne.formats.writing.figures import (
    bodies,
    body_of,
    body_text,
    counted,
    is_shell,
    optimality,
    rounded,
    strongest_tie,
    ties_to_build,
    weighed,
    with_weight,
)
from lierne.formats.writing.headlines import peak_thrusts, peak_uplifts, standing, thickness_text
from lierne.formats.writing.picture.blocks import SPRINGER
from lierne.formats.writing.picture.cases import draw_finding
from lierne.formats.writing.picture.frame_captions import draw_utilisations, frame_headlines, frame_notes
from lierne.formats.writing.picture.limits import DASHED, limits_text
from lierne.formats.writing.picture.scene import Scene
from lierne.formats.writing.picture.sheet import ALARM, INK, LIMIT, MARKERS, RULE, Box, Sheet, can_draw
from lierne.formats.writing.vault_geometry import ramp, round_below
from lierne.result import Blocks, Result

_RAMP_LENGTH = 220


def draw_figures(sheet: Sheet, result: Result, box: Box) -> Box:
    """From the top of the box down. Returns the room that is left in it."""
    box = _draw_verdicts(sheet, result, _draw_headlines(sheet, result, box))
    notes = [_ties_and_footings(result), limits_text(result)]
    if frame := result.gridshell:
        notes = [*frame_notes(frame, result.units), *notes]
    else:
        notes = [". ".join(_quantities(result)), *notes, _proof(result)]
    if blocks := result.blocks:
        notes = [ASSUMED, f"Blocks: {count_text(blocks)}. Friction: {friction_text(blocks)}", *notes]
    for note in filter(None, notes):
        box = sheet.paragraph(box, f"{note}.")
    return box


def _draw_headlines(sheet: Sheet, result: Result, box: Box) -> Box:
    verdict = standing(result)
    figures = {"Verdict": verdict.words, **_sizes(result)}
    no_thrust = "In the ties" if result.ties and result.ties.members else "None"
    figures["Thrust"] = ", ".join(map(str, peak_thrusts(result))) or no_thrust
    figures["Rise"] = f"{rounded(result.rise, 3)} {result.units}"
    size = min(21, 800 / sum(map(len, figures.values())))
    left = box.left
    for name, value in figures.items():
        colour = ALARM if verdict.is_fault and name == "Verdict" else INK
        widths = sheet.text(left, box.top - 9, name), sheet.text(left, box.top - 35, value, size, colour)
        left += max(widths) + 34
    return box._replace(top=box.top - 48)


def _sizes(result: Result) -> dict[str, str]:
    if result.gridshell:
        return frame_headlines(result.gridshell)
    body = body_of(result)
    built = body.quantities if body else result
    name = body.name.capitalize() if body else "Member"
    sizes = {"Thickness": thickness} if (thickness := thickness_text(result)) else {}
    if built.mass is None:
        return sizes | {f"{name} volume": f"{rounded(built.volume)} m³"}
    return sizes | {f"{name} mass": weighed(built.mass, None)}


def _draw_verdicts(sheet: Sheet, result: Result, box: Box) -> Box:
    """The worst first."""
    blocks = result.blocks
    if blocks and worst_loading(blocks).verdict != "stands":
        box = sheet.paragraph(box, _block_finding(blocks), 12, ALARM)
    verdict = standing(result)
    if verdict.sentence and (verdict.is_fault or not result.checks):
        box = sheet.paragraph(box, f"{verdict.sentence}.", 12, ALARM if verdict.is_fault else INK)
    if result.checks:
        box = draw_finding(sheet, result, worst_first(result.checks)[0], box)
    if blocks and worst_loading(blocks).verdict == "stands":
        box = sheet.paragraph(box, _block_finding(blocks), 12, INK)
    return box


def _proof(result: Result) -> str:
    members = "" if is_shell(result) else f", in {counted(len(result.members), 'member')}"
    return f"Load path: {rounded(result.load_path)} kN·m{members}. {optimality(result)}"


def _block_finding(blocks: Blocks) -> str:
    """The worst. A case whose name the font lacks, or that is long, goes by its number."""
    worst = next(block_findings(blocks, lambda name: len(name) <= 40 and can_draw(case_text(name))))
    return f"{shorten(worst, 200)}."


def _quantities(result: Result) -> Iterator[str]:
    built = bodies(result)
    for body in built:
        yield f"{body.name.capitalize()}: {body_text(body, result.units)}"
    if is_shell(result):
        if result.shell and result.shell.stress is not None:
            yield f"Stress: up to {rounded(result.shell.stress, 3)} MPa"
        yield NOT_CHECKED
    elif built:
        yield with_weight(f"As members alone: {rounded(result.volume)} m³", result)
    elif result.mass is not None:
        yield with_weight(f"Members: {rounded(result.volume)} m³", result)


def _ties_and_footings(result: Result) -> str:
    sentences = []
    if (ties := ties_to_build(result)) and ties.members:
        strongest = strongest_tie(ties, result.units)
        sentences.append(with_weight(f"Ties: up to {strongest}; {rounded(ties.volume)} m³", ties))
    if not (result.checks or result.gridshell):
        return "".join(sentences)
    if carried := ", ".join(_worst_footings(result)):
        sentences.append(f"Footings: {carried}")
    scope = shorten(envelope_scope(result), 120)
    if sentences:
        sentences.append(f"These are {scope if can_draw(scope) else 'in the worst case, leaving some out'}")
    return ". ".join(sentences)


def _worst_footings(result: Result) -> Iterator[str]:
    for name, peaks in (("thrust", peak_thrusts(result)), ("uplift", peak_uplifts(result))):
        for peak in peaks:
            case = shorten(case_text(peak.case or ""), 40)
            yield f"{name} up to {peak} ({case})" if case and can_draw(case) else f"{name} up to {peak}"


def draw_legend(sheet: Sheet, scene: Scene, box: Box, boldest: float) -> float:
    """Returns about how far to the right it reaches."""
    left = box.left
    y = box.bottom + 16
    if scene.frame:
        left += sheet.text(left, y - 3.5, "Utilisation") + 14
        draw_utilisations(sheet, left, y, _RAMP_LENGTH)
    else:
        left += sheet.text(left, y - 3.5, "Compression, kN/m" if scene.shell else "Compression, kN") + 14
        _draw_ramp(sheet, scene.forces.max() if len(scene.forces) else 1, left, y, boldest)
    left += _RAMP_LENGTH + 36
    for kind in MARKERS:
        if kind in scene.kinds:
            sheet.supports(np.array([[left, y]]), np.array([kind]), 10)
            left += sheet.text(left + 10, y - 3.5, kind.capitalize()) + 32
    if scene.has_thrust:
        sheet.arrows(np.array([[[left - 4, y], [left + 18, y]]]), 1.2)
        left += sheet.text(left + 24, y - 3.5, "Thrust") + 46
    if len(scene.ties) and not scene.frame:
        sheet.ties(np.array([[[left - 4, y], [left + 18, y]]]), 2.2)
        left += sheet.text(left + 24, y - 3.5, "Tie") + 46
    if scene.result.heights:
        sheet.lines([[(left - 4, y), (left + 18, y)]], LIMIT, 1.1, **DASHED)
        left += sheet.text(left + 24, y - 3.5, "Height limit") + 46
    if blocks := scene.result.blocks:
        moving = {"Moves": ALARM} if worst_loading(blocks).moving else {}
        for name, colour in {"Springer": SPRINGER, **moving}.items():
            sheet.lines([[(left - 4, y), (left + 8, y)]], colour, 8, capstyle="butt")
            left += sheet.text(left + 14, y - 3.5, name) + 36
    return left - 20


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
