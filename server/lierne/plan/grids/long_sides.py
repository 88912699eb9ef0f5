"""The two long sides of a corridor, and which places on them face each other."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
import shapely

from lierne.arrays import Floats
from lierne.geometry import cross, direction, dot, norm
from lierne.geometry.polylines import corners, part_between, points_along, restarted, stations
from lierne.plan.context import PlanContext
from lierne.plan.grids.footprint import Footprint

# An end of a corridor turns by half a circle within twice its width, and a bend by less.
END_TURNS = np.radians([137, 112, 163])
SHARP = np.radians(28)
SAMPLES_PER_WIDTH = 40
MOST_SAMPLES = 8000
# In widths: how far beside a corner to look for what faces each of its edges.
NUDGE = 0.002


@dataclass(frozen=True)
class LongSides:
    """Both run the same way. A place along the corridor is the mean of two stations that face each other."""

    context: PlanContext
    right: Floats
    left: Floats
    width: float  # on average
    closed: bool

    @cached_property
    def lengths(self) -> Floats:
        return np.array([stations(self.right)[-1], stations(self.left)[-1]])

    @property
    def length(self) -> float:
        return float(self.lengths.mean())

    def stations_beside(self, points: Floats) -> Floats:
        """(k, 2) the stations on the right and on the left that are nearest to each point."""
        lines = [shapely.linestrings(self.right), shapely.linestrings(self.left)]
        found = shapely.line_locate_point(lines, shapely.points(points)[:, None])
        if self.closed:
            # Beside the seam, one side may be found at its start and the other at its end.
            shares = found / self.lengths
            found += (shares < shares[:, ::-1] - 0.5) * self.lengths
        return found

    def places_beside(self, points: Floats) -> Floats:
        return self.stations_beside(points).mean(axis=1)

    def stations_at(self, places: Floats) -> Floats:
        """(k, 2) on the right and on the left. Away from corners, the facets of a curve are smoothed over."""
        fixed = np.concatenate([[0, self.length], self.places_of_corners])
        reach = np.minimum(np.abs(places[:, None] - fixed).min(axis=1), self.width / 2)
        nearby = places[:, None] + reach[:, None] * np.linspace(-1, 1, SAMPLES_PER_WIDTH)
        lead = np.mean([np.interp(nearby, *facing) for facing in self._leads], axis=(0, 2))
        return np.clip(places[:, None] + lead[:, None] * [1, -1], 0, self.lengths)

    @cached_property
    def corners(self) -> list[Floats]:
        """Their stations, on the right and on the left."""
        tolerance = self.context.tolerance
        angle = self.context.problem.corner_angle
        return [
            stations(side)[corners(side, tolerance, angle, closed=self.closed)]
            for side in (self.right, self.left)
        ]

    @property
    def places_of_corners(self) -> Floats:
        return self._facing_corners.mean(axis=1)

    @cached_property
    def _facing_corners(self) -> Floats:
        """(k, 2) stations. An inner corner faces two: where its fan starts, and where it ends."""
        nudge = NUDGE * self.width
        found = []
        for side, shift in product((0, 1), (-nudge, nudge)):
            beside = self.stations_beside(
                self.points_at(side, (self.corners[side] + shift) % self.lengths[side])
            )
            # What faces an outer corner is the inner one, whichever way the nudge went.
            on_corner = [np.isin(beside[:, k].round(9), self.corners[k].round(9)) for k in (0, 1)]
            found.append(beside - shift * ~np.column_stack(on_corner))
        return np.vstack(found)

    def points_at(self, side: int, wanted: Floats) -> Floats:
        """On the right (0) or the left (1)."""
        points = (self.right, self.left)[side]
        return points_along(points, stations(points), wanted)

    @cached_property
    def _leads(self) -> list[tuple[Floats, Floats]]:
        """Places, and how far the right side is ahead of each: as seen from one side, and from the other."""
        count = min(MOST_SAMPLES, round(SAMPLES_PER_WIDTH * self.length / self.width))
        leads = []
        for side in (0, 1):
            beside = self._facing_corners[:, [side]] + NUDGE * self.width * np.array([-1, 1])
            own = np.union1d(np.linspace(0, self.lengths[side], count)[1:-1], beside % self.lengths[side])
            pairs = self.stations_beside(self.points_at(side, own))
            pairs -= np.round((pairs[:, [side]] - own[:, None]) / self.lengths[side]) * self.lengths
            pairs = np.clip(np.vstack([np.zeros(2), pairs, self.lengths]), 0, self.lengths)
            # Where a side bulges, the nearest point may go back for a while.
            pairs = (np.maximum.accumulate(pairs) + np.minimum.accumulate(pairs[::-1])[::-1]) / 2
            leads.append((pairs.mean(axis=1), (pairs[:, 0] - pairs[:, 1]) / 2))
        return leads


def long_sides(footprint: Footprint) -> LongSides | None:
    """None for a plan that has not exactly two ends, and is no loop round a court either."""
    if not footprint.in_one_piece:
        return None
    outline, *holes = (ring.points for ring in footprint.rings)
    perimeter = stations(outline)[-1]
    for number, hole in enumerate(holes, 1):
        if shapely.Polygon(hole).area > 0.25 * shapely.Polygon(outline).area:
            return _round_a_court(footprint, number)
    # That of a rectangle with the same area and perimeter.
    width = (perimeter - np.sqrt(max(perimeter**2 - 16 * shapely.Polygon(outline).area, 0))) / 4
    ends = _ends(outline, width)
    if ends is None:
        return None
    (first_start, first_end), (second_start, second_end) = ends
    right = part_between(outline, first_end, second_start)
    left = part_between(outline, second_end, first_start)[::-1]
    return LongSides(footprint.context, right, left, float(width), closed=False)


def _round_a_court(footprint: Footprint, number: int) -> LongSides:
    """Cut open where the grid has a line anyway: at a corner, or on a mirror."""
    outline = footprint.rings[0].points
    court = footprint.rings[number]
    symmetry = footprint.symmetry
    start = court.points[norm(court.points - symmetry.centre).argmax()]
    facing = start
    if len(court.corners):
        start = facing = court.points[court.corners[0]]
    elif symmetry.mirror is not None:
        mirror = shapely.LineString(symmetry.centre + np.outer([-2, 2], direction(np.array(symmetry.mirror))))
        start = _nearest_crossing(court.points, mirror, start)
        facing = _nearest_crossing(outline, mirror, start)
    right = restarted(outline, facing)
    left = restarted(court.points[::-1], start)
    width = 2 * footprint.region.area / (stations(right)[-1] + stations(left)[-1])
    return LongSides(footprint.context, right, left, float(width), closed=True)


def _nearest_crossing(loop: Floats, line: shapely.Geometry, near: Floats) -> Floats:
    """`near` itself if there is none."""
    crossings = shapely.get_coordinates(line & shapely.LineString(loop))
    return min(crossings, key=lambda point: float(norm(point - near)), default=near)


def _ends(outline: Floats, width: float) -> list[tuple[float, float]] | None:
    """The stations between which each of the two ends lies. They are equal at a pointed or round end."""
    known = stations(outline)
    perimeter = known[-1]
    leaving = np.diff(outline, axis=0)
    arriving = np.roll(leaving, 1, axis=0)
    turns = np.tile(np.arctan2(cross(arriving, leaving), dot(arriving, leaving)), 3)
    vertices = np.concatenate([known[:-1] - perimeter, known[:-1], known[:-1] + perimeter])
    turned = np.concatenate([[0], np.cumsum(turns)])
    half_window = min(width, perimeter / 8)
    # The turn within a window changes only where a vertex enters it or leaves it.
    changes = np.sort(np.concatenate([known[:-1] - half_window, known[:-1] + half_window]) % perimeter)
    middles = (changes + np.append(changes[1:], changes[0] + perimeter)) / 2
    behind, ahead = np.searchsorted(vertices, [middles - half_window, middles + half_window])
    for least in END_TURNS:
        is_end = turned[ahead] - turned[behind] > least
        firsts = changes[is_end & ~np.roll(is_end, 1)]
        lasts = changes[~is_end & np.roll(is_end, 1)]
        halves = [((lasts - first) % perimeter).min() / 2 for first in firsts]
        ends = [
            _end_about((first + half) % perimeter, vertices, turns, half + 0.999 * half_window)
            for first, half in zip(firsts, halves, strict=True)
        ]
        ends = _distinct(ends, perimeter, half_window)
        if len(ends) == 2:
            return [_tip_of(outline, *end, width) for end in ends]
    return None


def _end_about(centre: float, vertices: Floats, turns: Floats, reach: float) -> tuple[float, float]:
    sharp = vertices[(np.abs(vertices - centre) < reach) & (turns > SHARP)]
    if not len(sharp):
        return centre, centre
    return sharp[0], sharp[-1]


def _tip_of(outline: Floats, start: float, end: float, width: float) -> tuple[float, float]:
    """An end that bulges, as an apse does, is its furthest edge or point."""
    if start == end:
        return start, end
    cap = part_between(outline, start, end)
    bulges = cross(cap - cap[0], cap[-1] - cap[0]) / norm(cap[-1] - cap[0])
    if bulges.max() < width / 50:
        return start, end
    first, last = start + stations(cap)[bulges > bulges.max() - width / 1000][[0, -1]]
    if last - first < width / 4:
        return (first + last) / 2, (first + last) / 2
    return first, last


def _distinct(ends: list[tuple[float, float]], perimeter: float, gap: float) -> list[tuple[float, float]]:
    """Without those that are the same end again, found after a dip in the turn."""
    starts = np.array([start for start, _ in ends])
    apart = np.abs((starts - np.roll(starts, 1) + perimeter / 2) % perimeter - perimeter / 2)
    return [end for end, distance in zip(ends, apart, strict=True) if distance > gap]
