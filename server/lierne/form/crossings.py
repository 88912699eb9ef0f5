"""Members that cross in plan: where they do, by how much they miss in space, and nodes to join them."""

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.form.close_pairs import close_pairs
from lierne.geometry import chained, cross, extent

# Points closer than this share of the plan's size differ only by rounding.
_COINCIDENT = 1e-9


def crossing_misses(nodes: Floats, members: Indices) -> tuple[Floats, Floats]:
    """Where each two members cross in plan (k, 2), and how far apart in height they are there (k,)."""
    first, second = crossing_pairs(nodes[:, :2], members)
    on_first = _meeting_point(nodes, members[first], members[second])
    on_second = _meeting_point(nodes, members[second], members[first])
    return on_first[:, :2], np.abs(on_first[:, 2] - on_second[:, 2])


def split_at_crossings(xy: Floats, members: Indices) -> tuple[Floats, Indices, Indices]:
    """The nodes with one more at each crossing, the members cut at every node on them, and their parents.

    Each piece runs the way its parent did. Members that overlap along a line give equal pieces.
    """
    near = _COINCIDENT * extent(xy)
    parents = np.arange(len(members))
    while True:
        members, cut_from = _cut_at_nodes(xy, members, near)
        parents = parents[cut_from]
        first, second = crossing_pairs(xy, members)
        if not len(first):
            return xy, members, parents
        points = _meeting_point(xy, members[first], members[second])
        xy = np.concatenate([xy, points[_first_of_each(points, near)]])


def crossing_pairs(xy: Floats, members: Indices) -> tuple[Indices, Indices]:
    """The pairs of members that each have their ends clearly on opposite sides of the other."""
    found = [np.zeros(0, dtype=np.int64)]
    if len(members) > 1:
        starts = xy[members[:, 0]]
        ends = xy[members[:, 1]]
        x0, y0 = starts.T.copy()
        x1, y1 = ends.T.copy()
        dx, dy = x1 - x0, y1 - y0
        margins = _COINCIDENT * extent(xy) * np.hypot(dx, dy)

        def straddling(line: Indices, other: Indices) -> tuple[Indices, Indices]:
            x = x0[line]
            y = y0[line]
            run = dx[line]
            climb = dy[line]
            margin = margins[line]
            start = run * (y0[other] - y) - climb * (x0[other] - x)
            end = run * (y1[other] - y) - climb * (x1[other] - x)
            apart = np.flatnonzero((np.minimum(start, end) < -margin) & (np.maximum(start, end) > margin))
            return other[apart], line[apart]

        for pairs in close_pairs(starts, ends):
            first, second = straddling(*straddling(*pairs))
            found.append(first * len(members) + second)
    keys = np.sort(np.concatenate(found))
    return np.divmod(keys[np.diff(keys, prepend=-1) > 0], max(len(members), 1))


def _meeting_point(nodes: Floats, members: Indices, others: Indices) -> Floats:
    """The point of each member that lies, in plan, on the line of the other."""
    start = nodes[members[:, 0]]
    origin = nodes[others[:, 0]]
    span = nodes[members[:, 1]] - start
    direction = nodes[others[:, 1]] - origin
    return start + span * (cross(origin - start, direction) / cross(span, direction))[:, None]


def _first_of_each(points: Floats, near: float) -> Indices:
    """The points that have no earlier one `near` them."""
    from scipy.spatial import KDTree

    repeats = KDTree(points).query_pairs(near / 2, output_type="ndarray")[:, 1]
    return np.delete(np.arange(len(points)), repeats)


def _cut_at_nodes(xy: Floats, members: Indices, near: float) -> tuple[Indices, Indices]:
    """The members in pieces from node to node, and the member that each piece was cut from."""
    import shapely

    distinct = _first_of_each(xy, near)
    tree = shapely.STRtree(shapely.points(xy[distinct]))
    member, node = tree.query(shapely.linestrings(xy[members]), "dwithin", near)
    node = distinct[node]
    start = xy[members[member, 0]]
    span = xy[members[member, 1]] - start
    length = np.hypot(*span.T)
    along = ((xy[node] - start) * span).sum(axis=1) / length
    between = (along > near / 2) & (along < length - near / 2)
    return chained(members, member[between], along[between], node[between])
