"""Grids in rings about the plan's centre: on spokes for a round outline, and in rows for a polygon."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import shapely

from lierne.arrays import Floats
from lierne.geometry import cross, direction, norm
from lierne.geometry.polylines import points_along, restarted, stations
from lierne.plan.grids.footprint import Footprint
from lierne.plan.grids.lines import LineGrid, cell_counts, divided
from lierne.plan.outline.resampling import Ring
from lierne.problem import GridKind

MOST_SIDES = 8
# In spacings, at the rim. The spokes draw together inward, so that the typical cell is about square.
BETWEEN_SPOKES = 4 / 3
# As a share of the plan's size: a smaller hole is passed over.
SMALLEST_OCULUS = 0.01


@dataclass(frozen=True)
class Spokes:
    """Straight lines from the rim to the centre or the oculus, each in equal parts."""

    kind: ClassVar[GridKind] = "rings"
    stretch: ClassVar[float] = 1.0
    footprint: Footprint
    centre: Floats
    rim: Ring

    @property
    def length(self) -> float:
        return _diameter(self.rim.points, self.centre)

    def grid(self, spacing: float, *, even: bool) -> LineGrid:
        outer = self._outer_ends(spacing)
        inner = self._inner_ends(outer)
        lengths = norm(outer - inner)
        reaches_centre = not (inner != self.centre).any()
        count = cell_counts(lengths.max(keepdims=True), spacing, even=even and not reaches_centre)[0]
        rings = inner + np.linspace(0, 1, count + 1)[:, None, None] * (outer - inner)
        points = rings.reshape(-1, 2)
        if reaches_centre:
            points = points[len(outer) - 1 :]
        hoops = np.stack([rings, np.roll(rings, 1, axis=1)], axis=2)[1:].reshape(-1, 2, 2)
        at_rim = norm(outer - np.roll(outer, 1, axis=0))
        return LineGrid(
            kind=self.kind,
            footprint=self.footprint,
            points=points,
            lines=np.vstack([np.stack([inner, outer], axis=1), hoops]),
            spacing=lengths.max() / count,
            shortest=min(lengths.min() / count, float(np.median(at_rim))),
            longest=max(lengths.max() / count, at_rim.max()),
            turns=len(outer),
            origin=self.centre,
            steps=spacing * np.eye(2),
        )

    def _outer_ends(self, spacing: float) -> Floats:
        step = BETWEEN_SPOKES * spacing
        oculus = _oculus(self.footprint, self.centre)
        if oculus and len(oculus.corners):
            # Only its corners can take a spoke's thrust. Spokes between them would have to fork.
            step *= 1.5
        if len(self.rim.corners):
            known = stations(self.rim.points)
            stops = np.append(known[self.rim.corners], known[self.rim.corners[0]] + known[-1])
            wanted = divided(stops, cell_counts(np.diff(stops), step))[:-1] % known[-1]
            return points_along(self.rim.points, known, wanted)
        rim = restarted(self.rim.points, self._first_spoke())
        known = stations(rim)
        count = self._spoke_count(known[-1] / step)
        return points_along(rim, known, np.linspace(0, known[-1], count, endpoint=False))

    def _first_spoke(self) -> Floats:
        """Its end: on a mirror, and at a vertex of the rim if one is on a mirror."""
        symmetry = self.footprint.symmetry
        if angle := self.footprint.context.problem.layout.angle:
            angles = np.radians([angle])
        elif symmetry.mirror is not None:
            angles = symmetry.mirror + np.array([0, np.pi / min(symmetry.turns, 10**6)])
        else:
            return self.rim.points[norm(self.rim.points - self.centre).argmax()]
        ends = _reached(self.rim.points, self.centre, direction(angles))
        return ends[np.round(norm(ends - self.centre), 5).argmax()]

    def _spoke_count(self, wanted: float) -> int:
        """Near to the wanted count, in step with the symmetry, and with the rim's vertices if it can be."""
        turns = self.footprint.symmetry.turns
        vertices = self.footprint.outline_symmetry.turns

        def drawback(count: int) -> float:
            breaks_symmetry = count % turns != 0 and (turns <= wanted or turns % count != 0)
            misses_vertices = vertices > 4 and vertices % count != 0 and count % vertices != 0
            faults = (
                2 * breaks_symmetry + 0.4 * misses_vertices + 0.3 * (count % 4 > 0) + 0.1 * (count % 12 > 0)
            )
            return abs(np.log(count / wanted)) + faults

        return min(range(4, int(2 * wanted) + 9), key=drawback)

    def _inner_ends(self, outer: Floats) -> Floats:
        oculus = _oculus(self.footprint, self.centre)
        if oculus is None:
            return np.broadcast_to(self.centre, outer.shape)
        return _reached(oculus.points, self.centre, outer - self.centre)


@dataclass(frozen=True)
class Polygons:
    """Copies of a polygon, one inside another. Each side's points line up across it, and with the hips."""

    kind: ClassVar[GridKind] = "rings"
    stretch: ClassVar[float] = 1.0
    footprint: Footprint
    centre: Floats
    corners: Floats  # (k, 2) from the centre, anticlockwise

    @property
    def length(self) -> float:
        return _diameter(self.footprint.rings[0].points, self.centre)

    def grid(self, spacing: float, *, even: bool) -> LineGrid:
        following = np.roll(self.corners, -1, axis=0)
        middles = (self.corners + following) / 2
        halves = (following - self.corners) / 2
        sizes = np.concatenate([norm(middles), norm(halves)])
        innermost = self._innermost()
        count = cell_counts(np.array([(1 - innermost) * sizes.max()]), spacing, even=even and innermost > 0)[
            0
        ]
        scales = np.linspace(innermost, 1, count + 1)
        step = scales[1] - scales[0]
        beside_hole = np.linspace(-innermost, innermost, 2 * cell_counts(scales[:1], step)[0] + 1)
        offsets = np.unique(np.concatenate([-scales, beside_hole, scales]).round(14))
        row, column = np.nonzero((offsets > 1e-12 - scales[:, None]) & (offsets < 1e-12 + scales[:, None]))
        points = scales[row, None, None] * middles + offsets[column, None, None] * halves
        rows = scales[1:, None, None, None] * np.stack([self.corners, following], axis=1)
        return LineGrid(
            kind=self.kind,
            footprint=self.footprint,
            points=self.centre + np.vstack([np.zeros(2), points.reshape(-1, 2)]),
            lines=self.centre + rows.reshape(-1, 2, 2),
            spacing=step * sizes.max(),
            shortest=step * sizes.min(),
            longest=step * sizes.max(),
            turns=len(self.corners),
            origin=self.centre,
            steps=spacing * np.eye(2),
        )

    def _innermost(self) -> float:
        """The scale of a hole that is a smaller copy of the polygon, and 0 without one."""
        oculus = _oculus(self.footprint, self.centre)
        if oculus is None:
            return 0.0
        hole = shapely.Polygon(oculus.points - self.centre)
        scale = np.sqrt(hole.area / shapely.Polygon(self.corners).area)
        if hole.hausdorff_distance(shapely.Polygon(scale * self.corners)) > self.footprint.context.tolerance:
            return 0.0
        return float(scale)


def rings_of_plan(footprint: Footprint) -> Spokes | Polygons:
    """The rings follow the outline if they can, and else a polygon or a circle round it."""
    if not footprint.in_one_piece:
        return _circles(footprint, footprint.symmetry.centre)
    outline = footprint.rings[0]
    symmetry = footprint.outline_symmetry
    area = shapely.Polygon(outline.points)
    hull = shapely.orient_polygons(area.convex_hull.simplify(footprint.context.tolerance))
    corners = shapely.get_coordinates(hull)[:-1] - symmetry.centre
    hull_sides = norm(corners - np.roll(corners, 1, axis=0))
    if len(corners) <= MOST_SIDES and hull_sides.min() > 0.3 * hull_sides.max():
        return Polygons(footprint, symmetry.centre, corners)
    arms = outline.points - symmetry.centre
    if area.area > 0.85 * hull.area and (cross(arms[:-1], arms[1:]) > 0).all():
        return Spokes(footprint, symmetry.centre, outline)
    if 3 <= symmetry.turns <= MOST_SIDES:
        return Polygons(footprint, symmetry.centre, _polygon_facing_the_wings(footprint, corners))
    return _circles(footprint, symmetry.centre)


def _polygon_facing_the_wings(footprint: Footprint, hull: Floats) -> Floats:
    symmetry = footprint.outline_symmetry
    half_turn = np.pi / symmetry.turns
    if symmetry.mirror is None:
        angles = np.arctan2(hull[:, 1], hull[:, 0])
    else:
        angles = symmetry.mirror + np.array([0, half_turn])
    reaches = (direction(angles) @ hull.T).max(axis=1)
    turned = angles[reaches.argmax()] + half_turn * (1 + 2 * np.arange(symmetry.turns))
    return direction(turned) * reaches.max() / np.cos(half_turn)


def _circles(footprint: Footprint, centre: Floats) -> Spokes:
    radius = _diameter(shapely.get_coordinates(footprint.region), centre) / 2
    rim = centre + radius * direction(np.linspace(0, 2 * np.pi, 721))
    return Spokes(footprint, centre, Ring(rim, np.zeros(0, np.int64)))


def _oculus(footprint: Footprint, centre: Floats) -> Ring | None:
    """The hole round the centre, if each spoke meets it once."""
    for ring in footprint.rings:
        arms = ring.points - centre
        if (cross(arms[:-1], arms[1:]) < 0).all() and norm(arms).min() > SMALLEST_OCULUS:
            return ring
    return None


def _reached(loop: Floats, centre: Floats, directions: Floats) -> Floats:
    """Where rays from the centre meet a loop that goes once round it."""
    arms = loop[:-1] - centre
    angles = np.arctan2(arms[:, 1], arms[:, 0])
    order = np.argsort(angles)
    after = np.searchsorted(angles[order], np.arctan2(directions[:, 1], directions[:, 0]))
    start = arms[order[after - 1]]
    end = arms[order[after % len(order)]]
    return centre + directions * (cross(start, end) / cross(directions, end - start))[:, None]


def _diameter(points: Floats, centre: Floats) -> float:
    return float(2 * norm(points - centre).max())
