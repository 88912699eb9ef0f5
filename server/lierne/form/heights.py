"""Heights for the nodes that carry nothing, and so have none of their own."""

import numpy as np

from lierne.arrays import Floats, Indices, Mask
from lierne.geometry import opposites, sides

# A node on an edge of the plan follows that edge. It leans on the inside just enough for the rim of an
# opening that no member reaches to get a height too.
_INWARD_WEIGHT = 1e-7


def fill_heights(xy: Floats, triangles: Indices, heights: Floats, known: Mask) -> Floats:
    """`heights`, with those that are not `known` interpolated within the range of those that are.

    Given triangles that have the members as edges, the surface spans flat from member to member.
    """
    filled = np.where(known, heights, 0.0)
    if known.all() or not known.any():
        return filled
    has_height = known.copy()
    if not known[triangles].all():
        spanned, values = _span(xy, triangles, filled, known)
        filled[spanned] = values
        has_height[spanned] = True
    if not has_height.all():
        filled[~has_height] = _between_nearest(xy[has_height], filled[has_height], xy[~has_height])
    return np.clip(filled, heights[known].min(), heights[known].max())


def _span(xy: Floats, triangles: Indices, heights: Floats, known: Mask) -> tuple[Indices, Floats]:
    """The unknown nodes that triangles join to a known one, each at the weighted mean of its neighbours."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components
    from scipy.sparse.linalg import spsolve

    node, neighbour, weight = _mean_value_weights(xy, triangles)
    share = weight / np.bincount(node, weight)[node]
    means = csr_array((share, (node, neighbour)), shape=(len(xy), len(xy)))
    _, piece = connected_components(means, directed=False)
    unknown = np.flatnonzero(~known & np.isin(piece, piece[known]))
    if not len(unknown):
        return unknown, np.zeros(0)
    rows = means[unknown]
    identity = csr_array((np.ones(len(unknown)), (np.arange(len(unknown)),) * 2))
    return unknown, spsolve((identity - rows[:, unknown]).tocsc(), rows @ heights)


def _mean_value_weights(xy: Floats, triangles: Indices) -> tuple[Indices, Indices, Floats]:
    """Floater's weights: positive, so nothing overshoots, and exact on a plane."""
    node, ahead = sides(triangles).T
    behind = np.roll(triangles, 1, axis=1).ravel()
    to_ahead = xy[ahead] - xy[node]
    to_behind = xy[behind] - xy[node]
    far_ahead = np.hypot(*to_ahead.T)
    far_behind = np.hypot(*to_behind.T)
    first = to_ahead / far_ahead[:, None]
    second = to_behind / far_behind[:, None]
    half_tangent = np.hypot(*(first - second).T) / np.maximum(np.hypot(*(first + second).T), 1e-12)

    on_edge = opposites(sides(triangles)) < 0
    start = node[on_edge]
    end = ahead[on_edge]
    length = far_ahead[on_edge]
    half_tangent = np.where(np.isin(node, start), _INWARD_WEIGHT, np.maximum(half_tangent, 1e-12))
    return (
        np.concatenate([node, node, start, end]),
        np.concatenate([ahead, behind, end, start]),
        np.concatenate([half_tangent / far_ahead, half_tangent / far_behind, 1 / length, 1 / length]),
    )


def _between_nearest(xy: Floats, heights: Floats, places: Floats) -> Floats:
    """Linear between the two nearest nodes, so a node's twin takes its height."""
    from scipy.spatial import KDTree

    distance, nearest = KDTree(xy).query(places, [1, min(2, len(xy))])
    towards_second = distance[:, 0] / np.maximum(distance.sum(axis=1), np.finfo(float).tiny)
    first, second = heights[nearest].T
    return first + towards_second * (second - first)
