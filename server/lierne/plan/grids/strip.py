"""A grid along and across a long plan: straight lines from side to side, which fan out at a bend."""

from dataclasses import dataclass
from math import gcd
from typing import ClassVar, Self

import numpy as np
import shapely

from lierne.arrays import Floats
from lierne.geometry import ON_LINE, norm, whole_numbers
from lierne.geometry.offsets import offset
from lierne.geometry.polylines import stations
from lierne.geometry.proximity import near_polyline
from lierne.plan.grids.footprint import Footprint
from lierne.plan.grids.lines import LineGrid, cell_counts, divided, merged
from lierne.plan.grids.long_sides import LongSides, long_sides
from lierne.plan.grids.square import CLEARANCE
from lierne.problem import GridKind

# In widths. A longer plan gets longer cells instead of more, up to a limit.
LONGEST_WITH_SQUARE_CELLS = 17
MOST_STRETCH = 4
# In spacings: where the plan narrows so far, a line across gets fewer cells.
NARROWEST_CELL = 0.4
# In widths: the longest line across. A plan that needs a longer one is no corridor.
LONGEST_ACROSS = 2.5


@dataclass(frozen=True)
class Strip:
    kind: ClassVar[GridKind] = "strip"
    footprint: Footprint
    sides: LongSides

    @classmethod
    def of(cls, footprint: Footprint) -> Self | None:
        """None unless lines from one long side to the other stay on the plan."""
        sides = long_sides(footprint)
        if sides is None:
            return None
        # An open end may curve inward, and so cut the last lines.
        margin = min(sides.width / 2, sides.length / 4)
        facing = sides.stations_at(np.linspace(margin, sides.length - margin, 200))
        across = shapely.linestrings(np.stack([sides.points_at(k, facing[:, k]) for k in (0, 1)], axis=1))
        room = offset(shapely.Polygon(footprint.rings[0].points), sides.width / 20)
        shapely.prepare(room)
        if shapely.length(across).max() > LONGEST_ACROSS * sides.width or not room.covers(across).all():
            return None
        return cls(footprint, sides)

    @property
    def slenderness(self) -> float:
        """Its area over the square of its greatest width: for a rectangle, the ratio of its sides."""
        area = self.footprint.region
        if not self.sides.closed:
            area = shapely.Polygon(self.footprint.rings[0].points)
        radius = shapely.maximum_inscribed_circle(area, self.sides.width / 200).length
        return float(area.area / (2 * radius) ** 2)

    @property
    def stretch(self) -> float:
        """How many times longer than wide a cell is."""
        return float(
            np.clip(self.sides.length / self.sides.width / LONGEST_WITH_SQUARE_CELLS, 1, MOST_STRETCH)
        )

    @property
    def length(self) -> float:
        return self.sides.length / self.stretch

    def grid(self, spacing: float, *, even: bool) -> LineGrid:
        # Both ends may be points, so there must be a line between them.
        step = min(spacing * self.stretch, self.sides.length / 2)
        facing = self.sides.stations_at(self._places(step, even))
        right, left = (self._ends_on(side, facing[:, side], step) for side in (0, 1))
        widths = norm(left - right)
        typical = float(np.median(widths[widths > ON_LINE]))
        most = max(2, cell_counts(np.array([typical]), spacing, even=True)[0])
        cell = typical / most
        counts = np.minimum(most, cell_counts(widths, NARROWEST_CELL * cell, even=True))
        line, part = whole_numbers(np.zeros(len(counts), np.int64), counts + 1)
        points = right[line] + (part / counts[line])[:, None] * (left - right)[line]
        # Round a court, the last line is the first again.
        distinct = line < len(counts) - self.sides.closed
        along = norm(np.diff([right, left], axis=1))
        usual_step = float(np.median(along[along > ON_LINE]))
        return LineGrid(
            kind=self.kind,
            footprint=self.footprint,
            points=points[distinct],
            lines=np.stack([right, left], axis=1),
            spacing=cell,
            shortest=(widths / counts)[counts > 1].min(initial=min(cell, usual_step)),
            longest=max((widths / counts).max(), along.max()),
            turns=len(widths) - 1 if self.sides.closed else 2,
            origin=right[0],
            steps=self._typical_cell(right, left, most),
            arch=line[distinct],
        )

    def _places(self, step: float, even: bool) -> Floats:
        """Of the lines across: at each corner and support, and evenly between."""
        length = self.sides.length
        stops = np.concatenate([self.sides.places_of_corners, self.sides.places_beside(self._supports())])
        stops = merged(stops[(stops > step / 2) & (stops < length - step / 2)], step / 2)
        stops = np.concatenate([[0], stops, [length]])
        counts = cell_counts(np.diff(stops), step, even=even)
        if self.sides.closed and len(counts) == 1:
            turns = 2 * gcd(self.footprint.symmetry.turns, 840)
            counts = turns * cell_counts(np.array([length / turns]), step)
        return divided(stops, counts)

    def _supports(self) -> Floats:
        """The columns, and the ends of the support curves that are not loops."""
        context = self.footprint.context
        ends = [context.curve_of(each)[0][[0, -1]] for each in context.problem.supports if each.curve]
        ends = [pair for pair in ends if norm(pair[1] - pair[0]) > context.tolerance]
        return np.vstack([self.footprint.columns, *ends])

    def _ends_on(self, side: int, wanted: Floats, step: float) -> Floats:
        """A line that would just miss a corner or a support ends on it."""
        line = (self.sides.right, self.sides.left)[side]
        supports = near_polyline(self._supports(), line, self.footprint.context.tolerance)
        ends = [0, self.sides.lengths[side]]
        stops = np.concatenate([ends, self.sides.corners[side], supports.interpolate(stations(line))])
        nearest = stops[np.abs(wanted[:, None] - stops).argmin(axis=1)]
        return self.sides.points_at(
            side, np.where(np.abs(wanted - nearest) < CLEARANCE * step, nearest, wanted)
        )

    def _typical_cell(self, right: Floats, left: Floats, across: int) -> Floats:
        sideways = (left - right)[norm(left - right).argmax()] / across
        onward = np.array([sideways[1], -sideways[0]]) / norm(sideways)
        return np.array([onward * self.sides.length / (len(right) - 1), sideways])
