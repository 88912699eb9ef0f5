"""Small operations on arrays of points and of index pairs."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from lierne.arrays import Floats, Indices

# In plan units: far above rounding errors, and far below any tolerance.
ON_LINE = 1e-9
NO_POINTS: Floats = np.empty((0, 2))
NO_PAIRS: Indices = np.empty((0, 2), np.int64)


def in_space(points: Sequence[Sequence[float]]) -> Floats:
    """Points of two or three coordinates, as (k, 3). A missing z is 0."""
    sizes = np.fromiter(map(len, points), np.int64, len(points))
    spatial = np.zeros((len(points), 3))
    spatial[np.arange(3) < sizes[:, None]] = np.fromiter(chain.from_iterable(points), float)
    return spatial


def cross(first: Floats, second: Floats) -> Floats:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def dot(first: Floats, second: Floats) -> Floats:
    return first[..., 0] * second[..., 0] + first[..., 1] * second[..., 1]


def norm(vectors: Floats) -> Floats:
    return np.sqrt(dot(vectors, vectors))


def direction(angles: Floats) -> Floats:
    """Unit vectors, from angles in radians."""
    return np.stack([np.cos(angles), np.sin(angles)], axis=-1)


def rigid_motions(xy: Floats) -> Floats:
    """(n, 2, 3): how each point moves with a unit motion along x, along y, and about z."""
    motions = np.zeros((len(xy), 2, 3))
    motions[:, :, :2] = np.eye(2)
    motions[:, :, 2] = xy[:, ::-1] * [-1, 1]
    return motions


def circumcentres(corners: Floats) -> Floats:
    """Of triangles with (t, 3, 2) corners."""
    left = corners[:, 1] - corners[:, 0]
    right = corners[:, 2] - corners[:, 0]
    towards = dot(left, left)[:, None] * right - dot(right, right)[:, None] * left
    return corners[:, 0] + towards[:, ::-1] * [1, -1] / (2 * cross(left, right))[:, None]


def extent(xy: Floats) -> float:
    """The longer side of the bounding box."""
    return float(max(np.ptp(xy[:, 0]), np.ptp(xy[:, 1])))


def project(points: Floats, starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """How far along each segment (0 to 1) its point comes closest, and how close."""
    span = ends - starts
    along = np.clip(dot(points - starts, span) / np.maximum(dot(span, span), 1e-300), 0, 1)
    return along, norm(starts + along[..., None] * span - points)


def ranks(counts: Indices) -> Indices:
    """0 to count − 1, for each count in turn."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)


def whole_numbers(firsts: Indices, counts: Indices) -> tuple[Indices, Indices]:
    """Runs of `counts` numbers from each of `firsts`: the run that each number is in, and the numbers."""
    run = np.repeat(np.arange(len(counts)), counts)
    return run, firsts[run] + ranks(counts)


def least_of_each(groups: Indices, values: Floats) -> Indices:
    """The position of the least value in each group."""
    order = np.lexsort((values, groups))
    return order[np.diff(groups[order], prepend=-1) != 0]


def pair_keys(pairs: Indices) -> Indices:
    """One number for each directed pair."""
    return pairs[:, 0] << 32 | pairs[:, 1]


def edge_keys(pairs: Indices) -> Indices:
    """One number for each pair, whichever way it runs."""
    return np.minimum(pairs[:, 0], pairs[:, 1]) << 32 | np.maximum(pairs[:, 0], pairs[:, 1])


def distinct_pairs(pairs: Indices) -> Indices:
    """Each undirected pair once, lower index first, without those that join a node to itself."""
    low = np.minimum(*pairs.T)
    high = np.maximum(*pairs.T)
    keys = np.sort((low << 32 | high)[low != high])
    keys = keys[np.diff(keys, prepend=-1) != 0]
    return np.column_stack([keys >> 32, keys & 0xFFFFFFFF])


def look_up(known: np.ndarray, wanted: np.ndarray) -> Indices:
    """The position in `known` of each wanted key; −1 where it is missing."""
    if not len(known):
        return np.full(len(wanted), -1)
    order = np.argsort(known, kind="stable")
    found = order[np.minimum(np.searchsorted(known[order], wanted), len(known) - 1)]
    return np.where(known[found] == wanted, found, -1)


def index_of(nodes: Floats, points: Floats) -> Indices:
    """The first node that is exactly at each point; −1 where there is none."""
    return look_up(nodes[:, 0] + 1j * nodes[:, 1], points[:, 0] + 1j * points[:, 1])


def opposites(edges: Indices) -> Indices:
    """The position of the edge that runs the other way; −1 where there is none."""
    return look_up(pair_keys(edges), pair_keys(edges[:, ::-1]))


def sides(triangles: Indices) -> Indices:
    """(3t, 2): side 3k + i runs from corner i of triangle k to its next corner."""
    return triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)


def rim_of(triangles: Indices) -> Indices:
    """The sides that no other triangle shares, with the surface on their left."""
    edges = sides(triangles)
    return edges[opposites(edges) < 0]


def area_vectors(points: Floats, triangles: Indices) -> Floats:
    """(t, 3): the normal of each triangle in space, as long as its area."""
    first, second, third = points[triangles.T]
    return np.cross(second - first, third - first) / 2


def facing_sides(at_corners: np.ndarray) -> np.ndarray:
    """(3t,): of values (t, 3) at the corners of triangles, the one that faces each of their `sides`."""
    return np.roll(at_corners, 1, axis=1).ravel()


def cotangents(xy: Floats, triangles: Indices) -> Floats:
    """(t, 3) of the angle at each corner. Those of a flat triangle are huge, but finite."""
    corners = xy[triangles]
    ahead = np.roll(corners, -1, axis=1) - corners
    behind = np.roll(corners, 1, axis=1) - corners
    return dot(ahead, behind) / (np.abs(cross(ahead, behind)) + 1e-150)


def hat_gradients(xy: Floats, triangles: Indices) -> Floats:
    """(t, 3, 2): each triangle's slope, for a unit of height at each of its corners."""
    corners = xy[triangles]
    facing = np.roll(corners, 1, axis=1) - np.roll(corners, -1, axis=1)
    doubled_area = cross(facing[:, 0], facing[:, 1])
    return np.ascontiguousarray(facing[:, :, ::-1] * [-1, 1] / doubled_area[:, None, None])


def barycentric(corners: Floats, points: Floats) -> Floats:
    """(k, 3): the weights of each triangle's corners (k, 3, 2) that give its point."""
    arms = corners - points[:, None]
    areas = cross(np.roll(arms, -1, axis=1), np.roll(arms, 1, axis=1))
    return areas / areas.sum(axis=1, keepdims=True)


def chained(edges: Indices, cut: Indices, along: Floats, nodes: Indices) -> tuple[Indices, Indices]:
    """The edges in pieces, and the edge of each. Edge `cut[k]` is cut at `nodes[k]`, in order of `along`."""
    every = np.arange(len(edges))
    parent = np.concatenate([every, cut, every])
    order = np.lexsort((np.concatenate([np.zeros(len(edges)), along, np.full(len(edges), np.inf)]), parent))
    stops = np.concatenate([edges[:, 0], nodes, edges[:, 1]])[order]
    parent = parent[order]
    same = parent[:-1] == parent[1:]
    return np.column_stack([stops[:-1], stops[1:]])[same], parent[:-1][same]


def components(count: int, pairs: Indices) -> Indices:
    """A label from 0 up for each of `count` things, shared by those that the (k, 2) `pairs` connect."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(count, count))
    return connected_components(links, directed=False)[1].astype(np.int64)


def enclosed_area(xy: Floats, edges: Indices) -> float:
    """The area on the left of closed loops of directed edges."""
    return float(cross(xy[edges[:, 0]], xy[edges[:, 1]]).sum() / 2)
