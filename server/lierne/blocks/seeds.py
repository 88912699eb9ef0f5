"""The middle of each block: evenly along each course, and staggered on the course below."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from lierne.arrays import Floats, Indices, Mask
from lierne.blocks.courses import Courses
from lierne.blocks.sheet import Sheet, unit
from lierne.geometry import dot, sides

# The cosine of the turn at which a course is mitred.
_MITRE = np.cos(np.radians(25))
# How much longer or shorter than asked a block may be, to break the joints below.
_LATITUDE = 1.4
# How much stagger it is worth to keep a block's length, by the square of the logarithm of their ratio.
_EVENNESS = 2.0
# The least distance between two seeds of a course, and from a springer's at a column.
_NEAREST = 0.55
_CLEAR = 0.8
_BLUNT = np.radians(110)
# A keystone course has its middle on the ridge, where there is no contour to follow.
_BELOW_THE_RIDGE = 0.08


class Seeds(NamedTuple):
    points: Floats  # (b, 3)
    course: Indices


class _Spacing(NamedTuple):
    points: Floats
    length: float  # of each block


def seeds_on(sheet: Sheet, courses: Courses, length: float) -> Seeds:
    rows: list[Floats] = []
    for course in range(courses.count):
        level = min(course + 0.5, courses.level.max() - _BELOW_THE_RIDGE)
        below = KDTree(rows[-1]) if rows and len(rows[-1]) > 1 else None
        merit = partial(_merit, below=below, length=length)
        spaced = [max(_spacings(run, length), key=merit).points for run in _runs(sheet, courses, level)]
        row = np.vstack([np.empty((0, 3)), *spaced])
        rows.append(_thinned(row) if course else _with_feet(row, _feet(sheet)))
    return Seeds(np.vstack(rows), np.repeat(np.arange(len(rows)), list(map(len, rows))))


def _runs(sheet: Sheet, courses: Courses, level: float) -> Iterator[Floats]:
    """The contour at this level, as polylines from mitre to mitre. A ring repeats its first point."""
    for crossed in _contours(sheet, courses.level > level):
        low, high = courses.level[crossed.T]
        along = ((level - low) / (high - low))[:, None]
        points = (1 - along) * sheet.points[crossed[:, 0]] + along * sheet.points[crossed[:, 1]]
        away = unit(courses.away[crossed[:, 0]])
        mitres = np.flatnonzero(dot(away[:-1], away[1:]) < _MITRE) + 1
        # Midway between the points on either side, whichever way the contour runs.
        points = np.insert(points, mitres, (points[mitres - 1] + points[mitres]) / 2, axis=0)
        mitres += np.arange(len(mitres))
        if np.array_equal(crossed[0], crossed[-1]):
            # A ring starts at a mitre; or else due east, which is likely to be on a line of symmetry.
            start = mitres[0] if len(mitres) else np.argmax(unit(points - points.mean(axis=0))[:, 0])
            points = np.vstack([points[start:-1], points[: start + 1]])
            mitres = mitres[1:] - start
        for first, last in pairwise([0, *mitres, len(points) - 1]):
            if last > first:
                yield points[first : last + 1]


def _contours(sheet: Sheet, is_above: Mask) -> Iterator[Indices]:
    """Each as the edges that it crosses, lower end first."""
    corners = is_above[sheet.triangles]
    edges = sides(sheet.triangles[corners.any(axis=1) & ~corners.all(axis=1)])
    start, end = is_above[edges.T]
    entering, leaving = edges[~start & end].tolist(), edges[start & ~end, ::-1].tolist()
    following = dict(zip(map(tuple, entering), map(tuple, leaving), strict=True))
    at_the_rim = sorted(following.keys() - following.values())
    for edge in [*at_the_rim, *following]:
        crossed = [edge]
        while crossed[-1] in following:
            crossed.append(following.pop(crossed[-1]))
        if len(crossed) > 1:
            yield np.array(crossed)


def _spacings(run: Floats, length: float) -> Iterator[_Spacing]:
    """Each way to space blocks evenly along it, with whole blocks or halves at its ends."""
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(run, axis=0), axis=1)))
    whole = along[-1]
    is_ring = np.array_equal(run[0], run[-1])
    fewest = max(1, int(np.ceil(whole / length / _LATITUDE)))
    for count in range(fewest, max(fewest, int(whole / length * _LATITUDE)) + 1):
        if is_ring and count > 3 and count % 2:
            continue
        whole_blocks = np.arange(count) + 0.5
        halves = np.arange(count + (not is_ring), dtype=np.float64)
        for places in (whole_blocks, halves) if whole > length else (whole_blocks,):
            points = [np.interp(places * whole / count, along, axis) for axis in run.T]
            yield _Spacing(np.column_stack(points), whole / count)


def _merit(spacing: _Spacing, below: KDTree | None, length: float) -> float:
    """One for blocks that are each midway between two below. Rounded, so that mirror images choose alike."""
    stagger = 0.0
    if below is not None:
        (nearer, further), pair = (each.T for each in below.query(spacing.points, 2))
        apart = ((below.data[pair[0]] - below.data[pair[1]]) ** 2).sum(axis=1)
        stagger = float(np.mean((1 - (further**2 - nearer**2) / apart).clip(min=0)))
    return round(stagger - _EVENNESS * np.log(max(spacing.length, 1e-9) / length) ** 2, 1)


def _thinned(points: Floats) -> Floats:
    """Where two runs meet, or pass close by, their blocks become one."""
    weights = np.ones(len(points))
    while len(points) > 1:
        apart, pair = KDTree(points).query(points, 2)
        own = np.arange(len(points))
        nearest = np.where(pair[:, 1] == own, pair[:, 0], pair[:, 1])
        is_first = (apart[:, 1] < _NEAREST) & (nearest[nearest] == own) & (own < nearest)
        if not is_first.any():
            break
        first, second = own[is_first], nearest[is_first]
        sums = weights[first] + weights[second]
        points[first] += (points[second] - points[first]) * (weights[second] / sums)[:, None]
        weights[first] = sums
        points, weights = np.delete(points, second, axis=0), np.delete(weights, second)
    return points


def _feet(sheet: Sheet) -> Floats:
    """A springer's seed at each column, and at each blunt end of a wall, where an edge arch lands."""
    blunt = [sheet.around(end) for end in sheet.wall_ends if sheet.angle_at(end) > _BLUNT]
    middles = [np.average(sheet.points[near], axis=0, weights=sheet.areas[near]) for near in blunt]
    return np.vstack([sheet.points[sheet.columns], *middles])


def _with_feet(row: Floats, feet: Floats) -> Floats:
    if len(feet) and len(row):
        row = row[KDTree(feet).query(row)[0] > _CLEAR]
    return np.vstack([feet, _thinned(row)])
