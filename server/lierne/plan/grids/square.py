"""A grid of square cells from the lower left of the boundary's box, whatever the plan's shape."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import shapely

from lierne.arrays import Floats, Indices
from lierne.geometry import norm, whole_numbers
from lierne.geometry.polylines import along_within, stations
from lierne.geometry.symmetry import turning
from lierne.plan.context import PlanContext
from lierne.problem import GridKind

DEFAULT_DIVISIONS = 20
# In spacings: how near a grid point may come to the outline or to a node that has to be where it is.
# Not a round number, so that round dimensions do not leave the choice to rounding errors.
CLEARANCE = 0.362


@dataclass(frozen=True)
class SquareGrid:
    kind: ClassVar[GridKind] = "square"
    origin: Floats  # (2,)
    axes: Floats  # (2, 2) a unit vector in each row
    spacing: float

    @property
    def room(self) -> float:
        return CLEARANCE * self.spacing

    def to_cells(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.axes.T / self.spacing

    def to_plan(self, cells: Floats | Indices) -> Floats:
        return self.origin + cells * self.spacing @ self.axes

    def nodes_between(self, polyline: Floats, stray: float, least_pieces: int) -> Floats:
        if len(polyline) == 2:
            return self._crossings(*polyline)
        pieces = max(least_pieces, round(stations(polyline)[-1] / self.spacing))
        return along_within(polyline, pieces, stray)

    def _crossings(self, start: Floats, end: Floats) -> Floats:
        """Where a segment, clear of its ends, crosses the grid lines that it meets more squarely."""
        first, last = self.to_cells(np.array([start, end]))
        axis = int(abs(last[1] - first[1]) > 1.001 * abs(last[0] - first[0]))
        low, high = sorted((first[axis], last[axis]))
        lines = np.arange(np.ceil(low + CLEARANCE), high - CLEARANCE)
        shares = np.sort((lines - first[axis]) / (last[axis] - first[axis]))
        return start + shares[:, None] * (end - start)

    def points_in(self, area: shapely.Geometry, avoiding: Floats) -> Floats:
        """The grid's points in an area, found row by row: a thin plan's box may hold far too many to try."""
        coordinates, ring = shapely.get_coordinates(
            shapely.get_rings(shapely.get_parts(area)), return_index=True
        )
        corners = self.to_cells(coordinates)
        starts = corners[:-1][ring[:-1] == ring[1:]]
        ends = corners[1:][ring[:-1] == ring[1:]]
        edge, rows = _grid_lines(np.minimum(starts[:, 1], ends[:, 1]), np.maximum(starts[:, 1], ends[:, 1]))
        spans = (ends - starts)[edge]
        cuts = starts[edge, 0] + (rows - starts[edge, 1]) / spans[:, 1] * spans[:, 0]
        order = np.lexsort((cuts, rows))
        run, columns = _grid_lines(cuts[order][::2], cuts[order][1::2])
        cells = np.column_stack([columns, rows[order][::2][run]])
        avoided = self.to_cells(avoiding)
        crowded = np.rint(avoided)[norm(avoided - np.rint(avoided)) < CLEARANCE]
        return self.to_plan(cells[~np.isin(cells @ [1, 1j], crowded @ [1, 1j])])


@dataclass(frozen=True)
class Square:
    """The boundary's box, turned by the layout's angle."""

    stretch: ClassVar[float] = 1.0
    context: PlanContext

    @property
    def length(self) -> float:
        return float(np.ptp(self.context.drawn @ self._axes.T, axis=0).max())

    def grid(self, spacing: float, *, even: bool) -> SquareGrid:
        lower_left = (self.context.drawn @ self._axes.T).min(axis=0)
        return SquareGrid(lower_left @ self._axes, self._axes, spacing)

    @property
    def _axes(self) -> Floats:
        return turning(np.radians(self.context.problem.layout.angle % 360))


def _grid_lines(lows: Floats, highs: Floats) -> tuple[Indices, Indices]:
    """The whole numbers from each low up to its high, which is left out, after the interval of each."""
    firsts = np.ceil(lows).astype(np.int64)
    return whole_numbers(firsts, np.ceil(highs).astype(np.int64) - firsts)
