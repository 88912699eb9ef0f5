"""The vault's surface: the plan's triangles, redrawn so that their edges follow the members."""

from math import hypot, isnan

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.geometry import edge_key, edge_keys, extent, sides
from lierne.geometry.triangulation import COLLINEAR, Triangulation

# Where members cross, not all can be edges, and the faint ones make no crease worth the time: stop
# after this many crossed edges for each node.
_EFFORT = 8


def surface_triangles(
    xy: Floats,
    triangles: Indices,
    boundary_edges: Indices,
    members: Indices,
    thrusts: Floats,
    heights: Floats | None = None,
    steepest_fold: float = 0.0,
) -> Indices:
    """Anticlockwise triangles over the same area, with the members as edges, strongest first.

    If no members cross, every one is an edge, but for those that would add more than `steepest_fold` to the
    slope of the surface at these `heights`, which are NaN where they are free. Nodes after the last that
    `triangles` uses are taken in.
    """
    if not len(triangles):
        return triangles
    fixed = np.concatenate([boundary_edges, members[np.argsort(-thrusts, kind="stable")]])
    triangles = _take_in(xy, triangles, np.unique(members[members > triangles.max()]))
    keys = edge_keys(fixed)
    edges = np.sort(edge_keys(sides(triangles)))
    missing = np.flatnonzero(edges[np.searchsorted(edges, keys) % len(edges)] != keys)
    surface = Triangulation(xy, triangles)
    ranks = dict(zip(keys[::-1].tolist(), range(len(keys) - 1, -1, -1), strict=True))
    points = None if heights is None else np.column_stack([xy, heights]).tolist()
    effort = 0

    def crease(start: int, goal: int, rank: int) -> bool:
        """Make edges from `start` to `goal`. False if a member that ranks before it is in the way."""
        nonlocal effort
        while start != goal:
            crossed: list[tuple[int, int]] = []
            for left, right in surface.walk(start, goal):
                if left == right:
                    break
                if ranks.get(edge_key(left, right), rank) < rank:
                    return False
                crossed.append((left, right))
                effort += 1
            else:
                break  # the line leaves the plan
            if (
                crossed
                and points
                and rank < len(keys)
                and _fold(points, start, left, crossed) > steepest_fold
            ):
                return False
            if crossed:
                surface.join(start, left, crossed)
            ranks.setdefault(edge_key(start, left), rank)
            start = left
        return True

    members_cross = False
    for rank, (start, goal) in zip(missing.tolist(), fixed[missing].tolist(), strict=True):
        members_cross |= not crease(start, goal, rank)
        if members_cross and effort > _EFFORT * len(xy):
            break
    # A corner cut off by one triangle would lie flat between its supports: give it a hip instead.
    for tip in np.flatnonzero(np.bincount(triangles.ravel()) == 1).tolist():
        if (facing := surface.across(tip)) != tip:
            crease(tip, facing, len(keys))
    return surface.triangles()


def _fold(points: list[list[float]], start: int, end: int, crossed: list[tuple[int, int]]) -> float:
    """How far the line passes above or below the edges, for how closely it passes their ends."""
    x, y, z = points[start]
    dx, dy, dz = (far - near for near, far in zip(points[start], points[end], strict=True))
    length = hypot(dx, dy)
    fold = 0.0
    for edge in crossed:
        offsets = []
        misses = []
        for px, py, pz in (points[node] for node in edge):
            offsets.append(abs((px - x) * dy - (py - y) * dx) / length)
            misses.append(pz - z - dz * ((px - x) * dx + (py - y) * dy) / length**2)
        miss = abs(misses[0] * offsets[1] + misses[1] * offsets[0]) / sum(offsets)
        # The other diagonal of a cell makes no sliver, and may be a groin.
        if min(offsets) < 0.25 * length and not isnan(miss):
            fold = max(fold, miss / min(offsets))
    return fold / hypot(1, dz / length)


def _take_in(xy: Floats, triangles: Indices, nodes: Indices) -> Indices:
    """`triangles`, with those that hold one of `nodes`, inside or on a side, split at it."""
    if not len(nodes):
        return triangles
    import shapely

    on_line = COLLINEAR * extent(xy)
    points = xy.tolist()

    def inward(a: int, b: int, node: int) -> float:
        ax, ay = points[a]
        bx, by = points[b]
        x, y = points[node]
        return ((ax - x) * (by - y) - (ay - y) * (bx - x)) / hypot(bx - ax, by - ay)

    tree = shapely.STRtree(shapely.polygons(xy[triangles]))
    guests, hosts = tree.query(shapely.points(xy[nodes]), "dwithin", 2 * on_line)
    pieces = {host: [triangles[host].tolist()] for host in hosts.tolist()}
    for node, host in zip(nodes[guests].tolist(), hosts.tolist(), strict=True):
        split = []
        for a, b, c in pieces[host]:
            depths = {side: inward(*side, node) for side in ((a, b), (b, c), (c, a))}
            if min(depths.values()) < -on_line:
                split.append([a, b, c])
            else:
                split += [[*side, node] for side, depth in depths.items() if depth > on_line]
        pieces[host] = split
    return np.concatenate([np.delete(triangles, hosts, axis=0), *pieces.values()])
