"""The vault's surface: the plan's triangles, redrawn so that their edges follow the members."""

from math import hypot

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.compiled import kernel
from lierne.geometry import edge_keys, extent, look_up, sides
from lierne.geometry.triangulation import (
    COLLINEAR,
    NONE,
    UNRANKED,
    Triangulation,
    across,
    editable,
    join,
    rank_of,
    triangles_of,
    walk,
)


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
    edges = edge_keys(sides(triangles))
    ranks = look_up(keys, edges)
    surface = editable(xy, triangles, np.where(ranks < 0, UNRANKED, ranks))
    missing = np.flatnonzero(look_up(edges, keys) < 0)
    tips = np.flatnonzero(np.bincount(triangles.ravel()) == 1)
    if heights is None:
        heights = np.full(len(xy), np.nan)
    _crease_all(surface, fixed, missing, tips, np.ascontiguousarray(heights), steepest_fold)
    return triangles_of(surface)


@kernel
def _crease_all(
    surface: Triangulation, edges: Indices, missing: Indices, tips: Indices, heights: Floats, steepest: float
) -> None:
    for rank in missing:
        _crease(surface, edges[rank, 0], edges[rank, 1], rank, heights, steepest)
    # A corner cut off by one triangle would lie flat between its supports: give it a hip instead.
    for tip in tips:
        _crease(surface, tip, across(surface, tip), len(edges), heights, np.inf)


@kernel
def _crease(
    surface: Triangulation, start: int, goal: int, rank: int, heights: Floats, steepest: float
) -> None:
    """Make edges from `start` to `goal`, until an edge that ranks before it is in the way or it folds."""
    while start != goal:
        count, reached = walk(surface, start, goal)
        if reached == NONE:
            return
        for at in range(count):
            left = surface.crossed[at, 0]
            right = surface.crossed[at, 1]
            if rank_of(surface, left, right) < rank:
                return
            if _fold(surface.xy, heights, start, reached, left, right) > steepest:
                return
        join(surface, start, reached, count, rank)
        start = reached


@kernel
def _fold(xy: Floats, heights: Floats, start: int, end: int, left: int, right: int) -> float:
    """How far a line passes above or below an edge, for how closely it passes that edge's ends."""
    dx, dy = xy[end, 0] - xy[start, 0], xy[end, 1] - xy[start, 1]
    dz = heights[end] - heights[start]
    length = np.hypot(dx, dy)
    nearest = np.inf
    closeness = miss = 0.0
    for node in (left, right):
        px, py = xy[node, 0] - xy[start, 0], xy[node, 1] - xy[start, 1]
        offset = abs(px * dy - py * dx) / length
        nearest = min(nearest, offset)
        closeness += 1 / offset
        miss += (heights[node] - heights[start] - dz * (px * dx + py * dy) / length**2) / offset
    # The other diagonal of a cell makes no sliver, and may be a groin.
    if nearest >= 0.25 * length:
        return 0.0
    return abs(miss / closeness) / nearest / np.hypot(1, dz / length)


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
