"""Corners and straight runs of polylines that may be dense and slightly noisy."""

import numpy as np
import shapely

from lierne.arrays import Floats, Indices
from lierne.geometry import cross, dot, norm, project, ranks

# So that a regular 36-gon is smooth at the default 10°, however it is rounded.
ANGLE_SLACK = 0.01


def stations(points: Floats) -> Floats:
    """The distance along a polyline to each of its vertices."""
    return np.concatenate([[0], np.cumsum(norm(points[1:] - points[:-1]))])


def points_along(points: Floats, known: Floats, wanted: Floats) -> Floats:
    """The points at the `wanted` stations of a polyline whose vertices are at the `known` ones."""
    return np.column_stack([np.interp(wanted, known, points[:, axis]) for axis in (0, 1)])


def thin(points: Floats, fixed: Indices, tolerance: float) -> Indices:
    """The vertices that keep a polyline within `tolerance`. `fixed` ones, both ends among them, stay."""
    counts = np.diff(fixed) + 1
    if counts.max() == 2:
        return fixed
    vertices = np.repeat(fixed[:-1], counts) + ranks(counts)
    # Each vertex carries its number through the simplification as its z.
    pieces = shapely.linestrings(
        np.column_stack([points[vertices], vertices]), indices=np.repeat(np.arange(len(counts)), counts)
    )
    kept = shapely.get_coordinates(
        shapely.simplify(pieces, tolerance, preserve_topology=False), include_z=True
    )
    return np.union1d(fixed, kept[:, 2].astype(np.int64))


def corners(points: Floats, tolerance: float, angle: float, *, closed: bool = False) -> Indices:
    """The vertices that turn by more than `angle` degrees. A closed polyline repeats its first point."""
    kept = thin(points, np.array([0, len(points) - 1]), tolerance)
    if len(kept) == 2:
        return kept[:0]
    if closed:
        before = np.concatenate([kept[-2:-1], kept[:-2]])
        at = kept[:-1]
        after = kept[1:]
    else:
        before = kept[:-2]
        at = kept[1:-1]
        after = kept[2:]
    known = stations(points)
    # Thinning makes kinks in a tight curve, and noise makes them between close points: a corner has both.
    close_by = known[at] + np.array([[-2], [2]]) * tolerance
    if closed:
        close_by %= known[-1]
    behind, ahead = (points_along(points, known, side) for side in close_by)
    turns = np.minimum(_turns(points[before], points[at], points[after]), _turns(behind, points[at], ahead))
    return at[turns > angle + ANGLE_SLACK]


def straightened(points: Floats, ends: Indices, held: Indices, tolerance: float) -> Indices:
    """The vertices left when each run between `ends` loses its noise.

    A run that is straight within `tolerance` becomes one segment. Any other is judged again in pieces between
    its `held` vertices, because a straight free edge may run smoothly into a supported curve.
    """
    if not len(curved := _curved_runs(points, ends, tolerance)):
        return ends
    ends = np.union1d(ends, held[np.isin(np.searchsorted(ends, held), curved)])
    fine = thin(points, ends, tolerance / 4)
    kept = np.union1d(ends, fine[np.isin(np.searchsorted(ends, fine), _curved_runs(points, ends, tolerance))])
    # Thinning may keep a vertex in the middle of a straight part, where its noise would be a kink.
    offsets = project(points[kept[1:-1]], points[kept[:-2]], points[kept[2:]])[1]
    return np.union1d(ends, kept[1:-1][offsets > tolerance / 40])


def _curved_runs(points: Floats, ends: Indices, tolerance: float) -> Indices:
    return np.searchsorted(ends, np.setdiff1d(thin(points, ends, tolerance), ends, assume_unique=True))


def _turns(before: Floats, at: Floats, after: Floats) -> Floats:
    return np.degrees(np.abs(np.arctan2(cross(at - before, after - at), dot(at - before, after - at))))
