"""Corners and straight runs of polylines that may be dense and slightly noisy."""

import numpy as np
import shapely

from lierne.arrays import Floats, Indices
from lierne.geometry import ON_LINE, cross, dot, norm, project, ranks

# So that a regular 36-gon is smooth at the default 10°, however it is rounded.
ANGLE_SLACK = 0.01
_MANY_TEETH = 500


def stations(points: Floats) -> Floats:
    """The distance along a polyline to each of its vertices."""
    return np.concatenate([[0], np.cumsum(norm(points[1:] - points[:-1]))])


def points_along(points: Floats, known: Floats, wanted: Floats) -> Floats:
    """The points at the `wanted` stations of a polyline whose vertices are at the `known` ones."""
    return np.column_stack([np.interp(wanted, known, points[:, axis]) for axis in (0, 1)])


def part_between(loop: Floats, start: float, end: float) -> Floats:
    """A closed polyline from one station onward to another, past its seam if need be."""
    known = stations(loop)
    start %= known[-1]
    end = start + ((end - start) % known[-1] or known[-1])
    twice_round = np.vstack([loop, loop[1:]])
    known = np.append(known, known[1:] + known[-1])
    first, last = points_along(twice_round, known, np.array([start, end]))
    return np.vstack([first, twice_round[(known > start + ON_LINE) & (known < end - ON_LINE)], last])


def restarted(loop: Floats, near: Floats) -> Floats:
    """A closed polyline, from its point that is nearest to `near`."""
    start = shapely.line_locate_point(shapely.linestrings(loop), shapely.points(near))
    return part_between(loop, start, start)


def strays_of_vertices(points: Floats, known: Floats, wanted: Floats) -> tuple[Indices, Floats]:
    """For each vertex, the chord between `wanted` stations that passes it, and by how far."""
    nodes = points_along(points, known, wanted)
    chord = np.clip(np.searchsorted(wanted, known) - 1, 0, len(wanted) - 2)
    return chord, project(points, nodes[chord], nodes[chord + 1])[1]


def strays_from_chords(points: Floats, known: Floats, wanted: Floats) -> Floats:
    """How far a polyline strays from each chord between its `wanted` stations."""
    worst = np.zeros(len(wanted) - 1)
    np.maximum.at(worst, *strays_of_vertices(points, known, wanted))
    return worst


def along_within(points: Floats, pieces: int, stray: float) -> Floats:
    """Points that part a polyline equally, and vertices enough to keep their chords within `stray` of it."""
    known = stations(points)
    wanted = np.linspace(0, known[-1], pieces + 1)
    while True:
        chord, strays = strays_of_vertices(points, known, wanted)
        worst = strays_from_chords(points, known, wanted)
        furthest = np.flatnonzero((strays > stray) & (strays == worst[chord]))
        if not len(furthest):
            return points_along(points, known, wanted[1:-1])
        wanted = np.union1d(wanted, known[furthest[np.diff(chord[furthest], prepend=-1) != 0]])


def thin(points: Floats, fixed: Indices, tolerance: float) -> Indices:
    """The vertices that keep a polyline within `tolerance`. `fixed` ones, both ends among them, stay."""
    if len(points) > _MANY_TEETH:
        # Simplifying would find these one at a time, each in a pass over all the rest.
        teeth = 1 + np.flatnonzero(project(points[1:-1], points[:-2], points[2:])[1] > 2 * tolerance)
        if len(teeth) > _MANY_TEETH:
            fixed = np.union1d(fixed, teeth[(teeth > fixed[0]) & (teeth < fixed[-1])])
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
