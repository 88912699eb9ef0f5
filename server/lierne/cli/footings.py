"""The summary's tables of what the supports carry: one for points, and one for curves."""

from collections.abc import Callable
from itertools import chain

from lierne.cli.console import point_text
from lierne.formats.writing.figures import rounded
from lierne.formats.writing.tables import aligned
from lierne.result import Footing, Result

MOST_ROWS = 12
Figure = Callable[[Footing], float]

_AT_A_POINT: dict[str, Figure] = {
    "Thrust, kN": lambda footing: footing.thrust,
    "Vertical, kN": lambda footing: footing.vertical,
}
_ALONG_A_CURVE: dict[str, Figure] = {
    "Length, m": lambda footing: footing.length or 0,
    **_AT_A_POINT,
    "Peak thrust, kN/m": lambda footing: footing.thrust_per_metre or 0,
    "Peak vertical, kN/m": lambda footing: footing.vertical_per_metre or 0,
}


def footing_tables(result: Result) -> list[list[str]]:
    points = [footing for footing in result.footings if footing.length is None]
    curves = [footing for footing in result.footings if footing.length is not None]
    return [
        _table(points, f"Support at, {result.units}", _AT_A_POINT),
        _table(curves, f"Curve about, {result.units}", _ALONG_A_CURVE),
    ]


def _table(footings: list[Footing], heading: str, columns: dict[str, Figure]) -> list[str]:
    if not footings:
        return []
    shown = _most_loaded(footings, list(columns.values()))
    largest = max(abs(figure(footing)) for footing in shown for figure in columns.values())
    decimals = len(rounded(largest).partition(".")[2])
    rows = [(heading, "Type", *columns)]
    rows += [
        (
            point_text(round(value, 3) for value in footing.point),
            footing.type,
            *(f"{figure(footing):z,.{decimals}f}" for figure in columns.values()),
        )
        for footing in shown
    ]
    lines = [f"  {line}" for line in aligned(rows, words=2)]
    if rest := len(footings) - len(shown):
        lines.append(f"  and {rest:,} more. The most loaded are above; a .json output lists them all")
    return lines


def _most_loaded(footings: list[Footing], figures: list[Figure]) -> list[Footing]:
    """The leaders by each figure in turn, and the one that is lifted most, in the problem's order."""
    numbers = range(len(footings))
    rankings = [_ranked(footings, figure) for figure in figures]
    lightest = min(numbers, key=lambda number: footings[number].vertical)
    lifted = [lightest] if footings[lightest].vertical < 0 else []
    leaders = list(dict.fromkeys(chain(lifted, *zip(*rankings, strict=True))))
    return [footings[number] for number in sorted(leaders[:MOST_ROWS])]


def _ranked(footings: list[Footing], figure: Figure) -> list[int]:
    return sorted(range(len(footings)), key=lambda number: -figure(footings[number]))
