"""A grid of whole cells between the plan's straight edges, its walls and its rows of columns."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
import shapely

from lierne.arrays import Floats
from lierne.geometry import cross, norm, whole_numbers
from lierne.geometry.offsets import offset
from lierne.geometry.symmetry import turning
from lierne.plan.grids.footprint import Footprint
from lierne.plan.grids.lines import LineGrid, cell_counts, divided
from lierne.problem import GridKind

# Radians: directions that differ by less are the same.
PARALLEL = 2e-3
# In spacings: the thinnest row of cells.
THINNEST = 0.487
# Edges that run one way set the grid's direction if they make up this share of all.
LEADING_SHARE = 0.2
MOST_LONE_COLUMNS = 4
MOST_DIRECTIONS_TRIED = 64


@dataclass(frozen=True)
class Fitted:
    kind: ClassVar[GridKind] = "fitted"
    stretch: ClassVar[float] = 1.0
    footprint: Footprint
    axes: Floats  # (2, 2) a unit vector in each row

    @classmethod
    def of(cls, footprint: Footprint) -> Self:
        angle = np.radians(footprint.context.problem.layout.angle % 360) or _direction(footprint)
        return cls(footprint, turning(angle))

    @property
    def length(self) -> float:
        return float(np.ptp(self._outline(), axis=0).max())

    @property
    def follows_the_outline(self) -> bool:
        return _aligned_share(np.diff(self.footprint.rings[0].points, axis=0), self.axes[0]) > 0.999

    def grid(self, spacing: float, *, even: bool) -> LineGrid:
        stops = [self._stops(axis, spacing) for axis in (0, 1)]
        columns, rows = (divided(each, cell_counts(np.diff(each), spacing, even=even)) for each in stops)
        upright = np.stack(np.meshgrid(columns, rows[[0, -1]], indexing="ij"), axis=2)
        level = np.stack(np.meshgrid(columns[[0, -1]], rows), axis=2)
        cell_sides = np.concatenate([np.diff(columns), np.diff(rows)])
        return LineGrid(
            kind=self.kind,
            footprint=self.footprint,
            points=self._points(columns, rows, level) @ self.axes,
            lines=np.vstack([upright, level]) @ self.axes,
            spacing=min(spacing, cell_sides.max()),
            shortest=cell_sides.min(),
            longest=cell_sides.max(),
            turns=4,
            origin=np.array([columns[0], rows[0]]) @ self.axes,
            steps=np.array([[np.diff(columns).mean()], [np.diff(rows).mean()]]) * self.axes,
        )

    def _outline(self) -> Floats:
        return shapely.get_coordinates(self.footprint.region) @ self.axes.T

    def _points(self, columns: Floats, rows: Floats, level: Floats) -> Floats:
        """Those on the plan, found row by row: a thin plan's box may hold far too many to try."""
        margin = self.footprint.context.tolerance
        area = shapely.transform(self.footprint.region, lambda xy: xy @ self.axes.T)
        area = offset(area.simplify(margin / 4), margin, quad_segs=1)
        runs, row = shapely.get_parts(
            shapely.intersection(shapely.linestrings(level), area), return_index=True
        )
        lefts, _, rights, _ = np.nan_to_num(shapely.bounds(runs), nan=np.inf).T
        firsts = np.searchsorted(columns, lefts - margin)
        run, column = whole_numbers(firsts, np.searchsorted(columns, rights + margin) - firsts)
        return np.unique(np.column_stack([columns[column], rows[row[run]]]), axis=0)

    def _stops(self, axis: int, spacing: float) -> Floats:
        """The lines that the grid must have. Of two that are too close, the one with more on it stays."""
        outline = self._outline()[:, axis]
        stops = np.array([outline.min(), outline.max()])
        places, weights = self._wanted_lines(axis)
        for weight in np.unique(weights)[::-1]:
            rivals = places[weights == weight]
            rivals = rivals[(rivals > stops[0]) & (rivals < stops[-1])]
            rivals = rivals[np.abs(rivals[:, None] - stops).min(axis=1) > THINNEST * spacing]
            gaps = np.diff(rivals, prepend=-np.inf, append=np.inf)
            stops = np.union1d(stops, rivals[np.minimum(gaps[:-1], gaps[1:]) > THINNEST * spacing])
        return stops

    def _wanted_lines(self, axis: int) -> tuple[Floats, Floats]:
        """Where edges, walls and columns lie along an axis, in order, and how much each place counts."""
        starts, ends = (points @ self.axes.T for points in _edges(self.footprint))
        lengths = norm(ends - starts)
        aligned = (np.abs(ends - starts)[:, axis] < PARALLEL * lengths) & (lengths > 0.04)
        columns = self.footprint.columns @ self.axes[axis]
        places = np.concatenate([(starts + ends)[aligned, axis] / 2, columns])
        order = np.argsort(places)
        line = np.cumsum(np.diff(places[order], prepend=-np.inf) > 2 * self.footprint.context.tolerance) - 1
        is_column = order >= aligned.sum()
        edge_length = np.bincount(line, np.append(lengths[aligned], np.zeros(len(columns)))[order])
        column_count = np.bincount(line, is_column)
        places = np.bincount(line, places[order]) / np.bincount(line)
        # Scattered columns would chop the grid into uneven rows. Grid points give way to them instead.
        lone = (column_count == 1) & (edge_length == 0)
        kept = ~lone | (lone.sum() <= MOST_LONE_COLUMNS and len(self.footprint.inner_columns) > 0)
        return places[kept], np.round(np.log(edge_length + column_count / 4), 1)[kept]


def _edges(footprint: Footprint) -> tuple[Floats, Floats]:
    """The starts and ends of the segments of the outline, the holes and the walls."""
    lines = [ring.points for ring in footprint.rings] + footprint.walls
    return np.vstack([line[:-1] for line in lines]), np.vstack([line[1:] for line in lines])


def _aligned_share(edges: Floats, axis: Floats) -> float:
    """Of the edges' length, the share that runs along the axis or square to it."""
    lengths = norm(edges)
    aside = np.minimum(np.abs(edges @ axis), np.abs(cross(edges, axis)))
    return float(lengths[aside <= PARALLEL * lengths].sum() / lengths.sum())


def _direction(footprint: Footprint) -> float:
    """Within 45° of x: that of most edges, among those that keep the problem's mirror."""
    starts, ends = _edges(footprint)
    edges = ends - starts
    mirror = footprint.symmetry.mirror
    if mirror is None:
        longest = edges[np.argsort(-norm(edges))[:MOST_DIRECTIONS_TRIED]]
        angles = np.arctan2(longest[:, 1], longest[:, 0])
    else:
        angles = mirror + np.array([0, np.pi / 4])
    shares = [_aligned_share(edges, turning(angle)[0]) for angle in angles]
    if max(shares) >= LEADING_SHARE:
        angle = angles[np.argmax(shares)]
    elif mirror is not None:
        angle = mirror
    else:
        angle = _direction_without_edges(footprint)
    return float((angle + np.pi / 4) % (np.pi / 2) - np.pi / 4)


def _direction_without_edges(footprint: Footprint) -> float:
    if footprint.outline_symmetry.mirror is not None:
        return footprint.outline_symmetry.mirror
    first, second = shapely.get_coordinates(shapely.oriented_envelope(footprint.region))[:2]
    return float(np.arctan2(*(second - first)[::-1]))
