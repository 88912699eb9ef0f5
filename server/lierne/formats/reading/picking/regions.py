"""The closed region round a point, and several of them as one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from lierne.arrays import Floats
from lierne.formats.reading.interpretation.groups import extents, line_strings
from lierne.formats.reading.picking.doorways import LARGEST_FITTING, bridges, radii_of_swings

# In doors' widths: how far round a point the drawing is read at first.
_FIRST_WINDOW = 12
# Of a fitting's edge.
_HALF = 0.499
_MOST_OF_AN_ARC = 0.35


class Region(NamedTuple):
    bare: shapely.Polygon  # with its islands as holes
    whole: shapely.Polygon  # with them, and with what stands against its walls
    bridges: Floats  # (k, 2, 2) on its edge


class Linework:
    def __init__(self, lines: Sequence[Floats], gap: float, door: float, grain: float) -> None:
        """`door` is a usual door's width, and `grain` what the lines are rounded to."""
        radii = list(radii_of_swings(lines, door)) if gap else []
        self._lines = line_strings([*(line[:, :2] for line in lines), *radii])
        self._swings = shapely.STRtree([shapely.Polygon(each) for each in radii])
        self._gap = gap
        self._door = door
        self._grain = grain

    def region_at(self, point: Floats) -> Region | None:
        """None if nothing closes round it."""
        if not len(self._lines):
            return None
        everything = shapely.box(*shapely.total_bounds(self._lines))
        reach = _FIRST_WINDOW * self._door + 2 * self._gap
        while everything.intersects(shapely.Point(point)):
            window = shapely.box(*(point - reach), *(point + reach))
            region = self._within(window, shapely.Point(point))
            if window.contains(everything):
                return region
            if region and window.buffer(-self._gap - 2 * self._door).contains(region.whole):
                return region
            reach *= 4
        return None

    def _within(self, window: shapely.Polygon, point: shapely.Point) -> Region | None:
        shown = shapely.clip_by_rect(self._lines, *window.bounds)
        walls = shapely.union_all(shapely.simplify(shown, self._grain / 2), grid_size=self._grain)
        if not len(sides := _sides(shapely.line_merge(walls).simplify(self._grain))):
            return None
        across = bridges(sides, self._gap, self._door, self._grain) if self._gap else sides[:0]
        closed = shapely.union_all([walls, *shapely.linestrings(across)], grid_size=self._grain)
        cells = shapely.get_parts(shapely.polygonize([closed]))
        if not len(hits := np.flatnonzero(shapely.intersects(cells, point))):
            return None
        bare = cells[hits[shapely.area(cells[hits]).argmax()]]
        small = cells[shapely.area(cells) < (LARGEST_FITTING * self._door) ** 2]
        whole = self._with_fittings(filled(bare), small)
        middles = shapely.points(across.mean(axis=1))
        is_open = ~shapely.dwithin(walls, middles, 2 * self._grain)
        return Region(
            bare, whole, across[is_open & shapely.dwithin(whole.exterior, middles, 2 * self._grain)]
        )

    def _with_fittings(self, room: shapely.Polygon, small: np.ndarray) -> shapely.Polygon:
        """A cupboard has the room along half its edge or more, and a piece of wall less."""
        tree = shapely.STRtree(small)
        shares = np.full(len(small), _HALF)
        shares[self._swings.query(shapely.point_on_surface(small), "intersects")[0]] = _MOST_OF_AN_ARC
        needed = shares * shapely.length(shapely.get_exterior_ring(small))
        while True:
            rows = tree.query(room, "touches")
            taken = small[
                rows[shapely.length(shapely.intersection(small[rows], room.exterior)) > needed[rows]]
            ]
            if not len(taken):
                return room
            room = filled(shapely.union_all([room, *taken]))


def joined(regions: Sequence[shapely.Polygon], widest: float) -> shapely.Geometry:
    """With whatever lies between two of them, up to `widest` across."""
    apart = shapely.union_all(regions)
    closed = apart.buffer(widest / 2, join_style="mitre").buffer(-widest / 2, join_style="mitre")
    slack = 1e-6 * float(extents(apart))
    fillings = shapely.get_parts(closed - apart.buffer(slack, join_style="mitre"))
    between = shapely.dwithin(fillings[:, None], shapely.get_parts(apart), 2 * slack).sum(axis=1) > 1
    return shapely.union_all([apart, *shapely.buffer(fillings[between], 2 * slack, join_style="mitre")])


def filled(area: shapely.Geometry) -> shapely.Polygon:
    return shapely.Polygon(area.exterior)


def _sides(lines: shapely.Geometry) -> Floats:
    points, line = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
    sides = np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]]
    return sides[(sides[:, 0] != sides[:, 1]).any(axis=1)]
