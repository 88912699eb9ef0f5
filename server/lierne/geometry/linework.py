"""Loose lines and unwelded meshes, joined into patterns. Points coincide when they do so in plan."""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import ArrayLike

from lierne.arrays import Floats, Indices
from lierne.geometry import cross, distinct_pairs
from lierne.geometry.proximity import first_twins, split_at_nodes


def weld_lines(segments: ArrayLike, tolerance: float) -> tuple[Floats, Indices]:
    """Nodes and members from segments of shape (k, 2, 2) or (k, 2, 3).

    Duplicates and zero lengths go, and a line is cut where another ends on it. A line drawn across several
    others is cut at each of them; the two diagonals of a cell just pass each other.
    """
    ends = np.asarray(segments, float)
    points = ends.reshape(-1, ends.shape[-1] if ends.size else 2)
    members = _joined(points, np.arange(len(points)).reshape(-1, 2), tolerance)
    if len(crossings := _crossings_of_long_lines(points, members)):
        points = np.vstack([points, crossings])
        members = _joined(points, members, tolerance, np.arange(len(points) - len(crossings), len(points)))
    used, renumbered = np.unique(members, return_inverse=True)
    return points[used], renumbered.reshape(-1, 2)


def weld_mesh(
    vertices: ArrayLike, faces: Sequence[Sequence[int]], tolerance: float
) -> tuple[Floats, list[list[int]]]:
    """A mesh without twin or unused vertices, and without collapsed or repeated faces."""
    points = np.asarray(vertices, float)
    return submesh(points, weld_faces(faces, first_twins(points[:, :2], tolerance)))


def submesh(vertices: Floats, faces: list[list[int]]) -> tuple[Floats, list[list[int]]]:
    """Without the vertices that no face uses."""
    used = sorted({corner for face in faces for corner in face})
    number = {corner: position for position, corner in enumerate(used)}
    return vertices[used], [[number[corner] for corner in face] for face in faces]


def weld_faces(faces: Sequence[Sequence[int]], twins: Indices) -> list[list[int]]:
    """Faces on the first twin of each vertex, without those that collapse or repeat."""
    twin_of = twins.tolist()
    welded: dict[frozenset[int], list[int]] = {}
    for face in faces:
        corners = [twin_of[corner] for corner in face]
        if len(distinct := frozenset(corners)) < len(corners):
            corners = [corner for k, corner in enumerate(corners) if corner != corners[k - 1]]
        if len(distinct) > 2:
            welded.setdefault(distinct, corners)
    return list(welded.values())


def _joined(points: Floats, lines: Indices, tolerance: float, joints: Indices | None = None) -> Indices:
    twins = first_twins(points[:, :2], tolerance)
    members = distinct_pairs(twins[lines])
    nodes = np.unique(members)
    if joints is not None:
        nodes = np.union1d(nodes, twins[joints])
    return distinct_pairs(split_at_nodes(points[:, :2], members, nodes, tolerance)[0])


def _crossings_of_long_lines(points: Floats, members: Indices) -> Floats:
    starts = points[members[:, 0]]
    spans = points[members[:, 1]] - points[members[:, 0]]
    lines = shapely.linestrings(points[members, :2])
    first, second = shapely.STRtree(lines).query(lines)
    apart = (members[first, :, None] != members[second, None, :]).all(axis=(1, 2)) & (first < second)
    first = first[apart]
    second = second[apart]
    crossing = shapely.crosses(lines[first], lines[second])
    first = first[crossing]
    second = second[crossing]
    crossed = np.bincount(np.concatenate([first, second]), minlength=len(members))
    turn = cross(spans[first], spans[second])
    long = (np.maximum(crossed[first], crossed[second]) > 1) & (turn != 0)
    first = first[long]
    second = second[long]
    along = cross(starts[second] - starts[first], spans[second]) / turn[long]
    return starts[first] + along[:, None] * spans[first]
