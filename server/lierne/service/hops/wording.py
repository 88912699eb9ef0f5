"""The component's text outputs, a line to an item."""

from collections.abc import Iterator

from lierne.formats.writing.blocks import ASSUMED, block_findings, friction_text
from lierne.formats.writing.checks import (
    FAILURES,
    NOT_CHECKED,
    case_text,
    envelope_scope,
    finding,
    title,
    worst_first,
)
from lierne.formats.writing.figures import is_shell, rounded, strongest_tie, ties_to_build
from lierne.formats.writing.footings import footings_to_build
from lierne.formats.writing.gridshell import FIRST_SIZING, frame_figures
from lierne.result import Blocks, Price, Result
from lierne.result_gridshell import Gridshell

VERDICTS = {**FAILURES, "stands": "stands"}


def check_lines(result: Result) -> Iterator[str]:
    for check in worst_first(result.checks):
        found = finding(title(check), check, result)
        if check.verdict and check.required_thickness is not None:
            found = f"{VERDICTS[check.verdict].capitalize()}: {found}"
        yield f"{found}. {check.note or ''}".rstrip()
    if is_shell(result):
        yield f"{NOT_CHECKED}."


def block_lines(blocks: Blocks) -> Iterator[str]:
    for sentence in (*block_findings(blocks), f"Friction: {friction_text(blocks)}", ASSUMED):
        yield f"{sentence}."


def frame_lines(frame: Gridshell, units: str) -> Iterator[str]:
    yield "The frame is within its limits on stress, buckling and deflection."
    for heading, words in frame_figures(frame, units):
        yield f"{heading}: {words}"
    yield f"{FIRST_SIZING}."


def envelope_lines(result: Result) -> Iterator[str]:
    if scope := envelope_scope(result):
        yield f"Ties and footings {scope}"
    ties = ties_to_build(result)
    if ties and ties.forces:
        yield f"Strongest tie: {strongest_tie(ties, result.units)}"
    for number, (_, worst, _) in enumerate(footings_to_build(result)):
        parts = [
            f"thrust {_under(worst.thrust, worst.thrust_case)}",
            f"vertical {_under(worst.vertical, worst.vertical_case)}",
        ]
        if worst.thrust_per_metre is not None and worst.vertical_per_metre is not None:
            parts.append(f"per metre {worst.thrust_per_metre:,.2f} and {worst.vertical_per_metre:,.2f} kN")
        if round(worst.least_vertical, 2) < 0:
            parts.append(f"UPLIFT {_under(-worst.least_vertical, worst.least_vertical_case)}")
        yield f"Footing {number}: {', '.join(parts)}"


def price_line(price: Price) -> str:
    """The load path is the material of ribs, but not of a shell or of webs."""
    if price.shell_volume_before is None:
        return (
            f"{price.control}: {price.extra_material:+.2%} material, "
            f"{price.members_after} members in place of {price.members_before}"
        )
    changes = [f"{price.extra_material:+.2%} load path"]
    for name, before, after, unit in (
        ("shell", price.shell_volume_before, price.shell_volume_after, "m³"),
        ("ties", price.tie_volume_before, price.tie_volume_after, "m³"),
        ("thrust", round(price.thrust_before or 0, 2), round(price.thrust_after or 0, 2), "kN"),
    ):
        if before or after:
            changes.append(f"{name} {rounded(before or 0)} to {rounded(after or 0)} {unit}")
    return f"{price.control}: {', '.join(changes)}"


def _under(force: float, case: str | None) -> str:
    return f"{force:,.2f} kN" + (f" ({case_text(case)})" if case else "")
