"""Draws the examples' plans, whatever the document's units. Replace it with your own curves.

Inputs:
    span_m: Side of the square, m.
    lift_m: Level of one corner above the others, m.
    rise_m: A rise to convert, m.
    thickness_m: A thickness to convert, m.
    headroom_m: A headroom to convert, m.
    block_size_m: A block size to convert, m.
Outputs:
    boundary: The square.
    corners: Its corners, at their levels.
    rise: The rise in model units.
    thickness: The thickness in model units.
    headroom: The headroom in model units.
    circle: The circle inside the square.
    doorways: A threshold 2 m wide in the middle of each side.
    block_size: The block size in model units.
"""

import math
from typing import Any, Optional

from Rhino.Geometry import Curve, Polyline

from lierne_grasshopper.runtime.refusal import NotYet
from lierne_grasshopper.runtime.units import Units

SIDES_OF_CIRCLE = 120


def run(
    span_m: Optional[float],
    lift_m: Optional[float],
    rise_m: Optional[float],
    thickness_m: Optional[float],
    headroom_m: Optional[float],
    block_size_m: Optional[float],
) -> tuple[Any, ...]:
    if span_m is None:
        raise NotYet('Wire in "span_m".')
    metres = Units("m")
    half = span_m / 2
    square = [(0.0, 0.0), (span_m, 0.0), (span_m, span_m), (0.0, span_m)]
    feet = [metres.model_point((x, y, lift_m if lift_m and x and y else 0.0)) for x, y in square]
    *lengths, block = (
        None if each is None else metres.model_length(each)
        for each in (rise_m, thickness_m, headroom_m, block_size_m)
    )
    turns = [math.tau * step / SIDES_OF_CIRCLE for step in range(SIDES_OF_CIRCLE)]
    ring = [(half + half * math.cos(turn), half + half * math.sin(turn)) for turn in turns]
    thresholds = [[(half - 1, side), (half + 1, side)] for side in (0.0, span_m)]
    thresholds += [[(side, half - 1), (side, half + 1)] for side in (0.0, span_m)]
    return (
        curve_through([*square, square[0]], metres),
        feet,
        *lengths,
        curve_through([*ring, ring[0]], metres),
        [curve_through(ends, metres) for ends in thresholds],
        block,
    )


def curve_through(places: list[tuple[float, float]], metres: Units) -> Curve:
    polyline = Polyline()
    for place in places:
        polyline.Add(metres.model_point(place))
    return polyline.ToPolylineCurve()
