"""A triangulation of the plan that can be made to hold a given edge."""

from typing import NamedTuple

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.compiled import kernel
from lierne.geometry import extent, facing_sides, sides

# A node nearer to a line than this share of the plan's size lies on it.
COLLINEAR = 1e-12
UNRANKED = 2**62
NONE = -1
# A side's fields: where it leads, the third corner on its left, its rank, and the next side from its node.
_TO, _THIRD, _RANK, _NEXT = range(4)


class Triangulation(NamedTuple):
    """Anticlockwise triangles, as a linked list of the sides that leave each node."""

    xy: Floats
    first: Indices  # (n + 1,) each node's first side; the last entry heads the spare ones
    sides: Indices  # (3t, 4)
    crossed: Indices  # (3t, 2) the edges that the last walk crossed, as (left end, right end)
    on_line: float


def editable(xy: Floats, triangles: Indices, ranks: Indices | None = None) -> Triangulation:
    """`ranks` are those of the triangles' `sides`."""
    edges = sides(triangles)
    order = np.argsort(edges[:, 0], kind="stable")
    starts = edges[order, 0]
    onward = np.where(np.diff(starts, append=-1) == 0, np.arange(1, len(edges) + 1), NONE)
    if ranks is None:
        ranks = np.full(len(edges), UNRANKED)
    table = np.column_stack([edges[order, 1], facing_sides(triangles)[order], ranks[order], onward])
    first = np.full(len(xy) + 1, NONE)
    first[starts[::-1]] = np.arange(len(edges))[::-1]
    crossed = np.empty((len(edges), 2), np.int64)
    return Triangulation(np.ascontiguousarray(xy), first, table, crossed, COLLINEAR * extent(xy))


@kernel
def triangles_of(mesh: Triangulation) -> Indices:
    triangles = np.full((len(mesh.sides) // 3, 3), 0)
    count = 0
    for node in range(len(mesh.xy)):
        side = mesh.first[node]
        while side != NONE:
            if mesh.sides[side, _TO] > node < mesh.sides[side, _THIRD]:
                triangles[count, 0] = node
                triangles[count, 1] = mesh.sides[side, _TO]
                triangles[count, 2] = mesh.sides[side, _THIRD]
                count += 1
            side = mesh.sides[side, _NEXT]
    return triangles[:count]


@kernel
def walk(mesh: Triangulation, start: int, goal: int) -> tuple[int, int]:
    """How many edges the line has `crossed` by the first node on it, and that node; NONE if it leaves."""
    xy = mesh.xy
    dx, dy = xy[goal, 0] - xy[start, 0], xy[goal, 1] - xy[start, 1]
    margin = mesh.on_line * np.hypot(dx, dy)
    side = mesh.first[start]
    left = right = NONE
    while side != NONE:
        right = mesh.sides[side, _TO]
        left = mesh.sides[side, _THIRD]
        right_offset = _leftward(xy, start, goal, right)
        left_offset = _leftward(xy, start, goal, left)
        if right_offset < -margin and left_offset > margin:
            break
        if right_offset <= margin and left_offset >= -margin:
            node = right if right_offset >= -margin else left
            if dx * (xy[node, 0] - xy[start, 0]) + dy * (xy[node, 1] - xy[start, 1]) > 0:
                return 0, node
        side = mesh.sides[side, _NEXT]
    count = 0
    while side != NONE:
        mesh.crossed[count, 0] = left
        mesh.crossed[count, 1] = right
        count += 1
        side = _side(mesh, left, right)
        if side != NONE:
            node = mesh.sides[side, _THIRD]
            offset = _leftward(xy, start, goal, node)
            if offset > margin:
                left = node
            elif offset < -margin:
                right = node
            else:
                return count, node
    return count, NONE


@kernel
def across(mesh: Triangulation, tip: int) -> int:
    """The node that faces `tip` from beyond its only triangle; `tip` itself if there is none."""
    only = mesh.first[tip]
    if only == NONE or mesh.sides[only, _NEXT] != NONE:
        return tip
    beyond = _side(mesh, mesh.sides[only, _THIRD], mesh.sides[only, _TO])
    return tip if beyond == NONE else mesh.sides[beyond, _THIRD]


@kernel
def rank_of(mesh: Triangulation, start: int, end: int) -> int:
    """Of an edge, whichever way its sides run."""
    return mesh.sides[max(_side(mesh, start, end), _side(mesh, end, start)), _RANK]


@kernel
def join(mesh: Triangulation, start: int, end: int, count: int, rank: int) -> None:
    """Replace the `count` edges that the walk from `start` to `end` crossed with an edge of this `rank`."""
    port = np.full(count + 2, start)
    starboard = np.full(count + 2, start)
    ports = starboards = 0
    for at in range(count):
        left = mesh.crossed[at, 0]
        right = mesh.crossed[at, 1]
        _remove(mesh, left, right)
        _remove(mesh, right, left)
        if left != port[ports]:
            ports += 1
            port[ports] = left
        if right != starboard[starboards]:
            starboards += 1
            starboard[starboards] = right
    if count:
        port[ports + 1] = starboard[starboards + 1] = end
        _fill(mesh, port[: ports + 2])
        _fill(mesh, starboard[starboards + 1 :: -1].copy())
    for side in (_side(mesh, start, end), _side(mesh, end, start)):
        if side != NONE:
            mesh.sides[side, _RANK] = min(rank, mesh.sides[side, _RANK])


@kernel
def _fill(mesh: Triangulation, chain: Indices) -> None:
    """Delaunay triangles between the line from first to last and the nodes, all on its left, between."""
    xy = mesh.xy
    gaps = np.full((len(chain), 2), 0)
    gaps[0, 1] = len(chain) - 1
    waiting = 1
    while waiting:
        waiting -= 1
        first = gaps[waiting, 0]
        last = gaps[waiting, 1]
        a, b = chain[first], chain[last]
        best = first + 1
        least = np.inf
        for place in range(first + 1, last):
            node = chain[place]
            ax, ay = xy[a, 0] - xy[node, 0], xy[a, 1] - xy[node, 1]
            bx, by = xy[b, 0] - xy[node, 0], xy[b, 1] - xy[node, 1]
            area = ax * by - ay * bx
            if area <= 0:
                continue
            cotangent = (ax * bx + ay * by) / area
            # A chain may run out along an edge and back, and so pass a node twice.
            if cotangent < least or (node == chain[best] and _leftward(xy, a, node, chain[place - 1]) > 0):
                best = place
                least = cotangent
        for low, high in ((first, best), (best, last)):
            if high - low > 1:
                gaps[waiting, 0] = low
                gaps[waiting, 1] = high
                waiting += 1
        c = chain[best]
        for start, end, third in ((a, b, c), (b, c, a), (c, a, b)):
            _put(mesh, start, end, third)


@kernel
def _leftward(xy: Floats, start: int, end: int, node: int) -> float:
    """How far `node` is to the left of a line, times the line's length."""
    dx, dy = xy[end, 0] - xy[start, 0], xy[end, 1] - xy[start, 1]
    return dx * (xy[node, 1] - xy[start, 1]) - dy * (xy[node, 0] - xy[start, 0])


@kernel
def _side(mesh: Triangulation, start: int, end: int) -> int:
    side = mesh.first[start]
    while side != NONE and mesh.sides[side, _TO] != end:
        side = mesh.sides[side, _NEXT]
    return side


@kernel
def _remove(mesh: Triangulation, start: int, end: int) -> None:
    before = NONE
    side = mesh.first[start]
    while side != NONE and mesh.sides[side, _TO] != end:
        before = side
        side = mesh.sides[side, _NEXT]
    if side == NONE:
        raise ValueError("the triangles overlap")
    if before == NONE:
        mesh.first[start] = mesh.sides[side, _NEXT]
    else:
        mesh.sides[before, _NEXT] = mesh.sides[side, _NEXT]
    mesh.sides[side, _NEXT] = mesh.first[-1]
    mesh.first[-1] = side


@kernel
def _put(mesh: Triangulation, start: int, end: int, third: int) -> None:
    side = _side(mesh, start, end)
    if side == NONE:
        side = mesh.first[-1]
        if side == NONE:
            raise ValueError("the triangles overlap")
        mesh.first[-1] = mesh.sides[side, _NEXT]
        mesh.sides[side, _TO] = end
        mesh.sides[side, _RANK] = UNRANKED
        mesh.sides[side, _NEXT] = mesh.first[start]
        mesh.first[start] = side
    mesh.sides[side, _THIRD] = third
