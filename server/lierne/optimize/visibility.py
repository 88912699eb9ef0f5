"""Whether two nodes may be joined: inside the plan, with no third node between them."""

from typing import NamedTuple

import numpy as np

from lierne.arrays import Floats, Indices, Mask
from lierne.compiled import inner_kernel, kernel

# A node nearer than this to a line is on it. Plans are about one unit wide.
ON_SIGHT_LINE = 1e-10
# As near as a node in single precision comes to the line that it was drawn on.
_BESIDE_LINE = 2e-6


class Obstacles(NamedTuple):
    """The boundary edges, and the nodes sorted into square cells."""

    xy: Floats  # (n, 2) in cell widths from the lower left
    cell_start: Indices  # into `cell_nodes`, for cell `x * side + y`
    cell_nodes: Indices
    side: int
    boundary_edges: Indices  # (s, 2) the straight runs of boundary edge that can stand between two nodes
    edge_start: Indices  # (n + 1,) into `edge_ends`
    edge_ends: Indices  # (2w, 2) the far end of each boundary edge at a node, and 1 if it leaves that node


def obstacles(xy: Floats, nodes: Indices, boundary_edges: Indices) -> Obstacles:
    side = int(np.sqrt(len(nodes))) + 1
    scaled = (xy - xy.min(axis=0)) * ((side - 0.5) / np.ptp(xy, axis=0).max()) + 0.25
    cells = scaled[nodes].astype(np.int64) @ [side, 1]
    by_cell = np.argsort(cells, kind="stable")
    by_node = np.argsort(boundary_edges.ravel(), kind="stable")
    edge_ends = np.column_stack([boundary_edges[:, ::-1].ravel(), np.tile([1, 0], len(boundary_edges))])
    return Obstacles(
        xy=scaled,
        cell_start=np.searchsorted(cells[by_cell], np.arange(side**2 + 1)),
        cell_nodes=nodes[by_cell],
        side=side,
        boundary_edges=_screens(xy, boundary_edges),
        edge_start=np.searchsorted(boundary_edges.ravel()[by_node], np.arange(len(xy) + 1)),
        edge_ends=edge_ends[by_node],
    )


def _screens(xy: Floats, boundary_edges: Indices) -> Indices:
    """Boundary edges in line joined into one, less those with the whole plan on one side."""
    span = xy[boundary_edges[:, 1]] - xy[boundary_edges[:, 0]]
    turns = np.abs(span[1:, 0] * span[:-1, 1] - span[1:, 1] * span[:-1, 0]) > 1e-12 * (
        span[1:] * span[:-1]
    ).sum(axis=1)
    breaks = np.flatnonzero(turns | (boundary_edges[1:, 0] != boundary_edges[:-1, 1]))
    runs = np.column_stack([boundary_edges[[0, *breaks + 1], 0], boundary_edges[[*breaks, -1], 1]])
    corners = xy[runs[:, 0]]
    outward = (xy[runs[:, 1]] - corners)[:, ::-1] * [1, -1]
    beyond = [((corners - corner) @ normal).max() for corner, normal in zip(corners, outward, strict=True)]
    return runs[np.array(beyond) > 1e-14]


@kernel
def in_sight(blocks: Obstacles, pairs: Indices) -> Mask:
    xy = blocks.xy
    near = ON_SIGHT_LINE * blocks.side
    seen = np.zeros(len(pairs), np.bool_)
    for pair in range(len(pairs)):
        start = pairs[pair, 0]
        end = pairs[pair, 1]
        edge_ends = blocks.edge_ends[blocks.edge_start[start] : blocks.edge_start[start + 1]]
        seen[pair] = (
            sets_off_inward(xy, edge_ends, start, end)
            and blocking_edge(xy, blocks.boundary_edges, 0, start, end, near) < 0
            and node_between(xy, blocks.cell_start, blocks.cell_nodes, blocks.side, start, end)[0] < 0
        )
    return seen


@inner_kernel
def crosses_edge(xy: Floats, boundary_edges: Indices, edge: int, start: int, end: int, near: float) -> bool:
    first = boundary_edges[edge, 0]
    second = boundary_edges[edge, 1]
    x, y = xy[start, 0], xy[start, 1]
    dx, dy = xy[end, 0] - x, xy[end, 1] - y
    ax = xy[first, 0] - x
    ay = xy[first, 1] - y
    bx = xy[second, 0] - x
    by = xy[second, 1] - y
    if not _either_side(dx * ay - dy * ax, dx * by - dy * bx, near * (abs(dx) + abs(dy))):
        return False
    wx, wy = bx - ax, by - ay
    return _either_side(wy * ax - wx * ay, wy * (ax - dx) - wx * (ay - dy), near * (abs(wx) + abs(wy)))


@inner_kernel
def _either_side(first: float, second: float, margin: float) -> bool:
    return min(first, second) < -margin and max(first, second) > margin


@inner_kernel
def blocking_edge(xy: Floats, boundary_edges: Indices, likely: int, start: int, end: int, near: float) -> int:
    """A boundary edge that the line crosses, looking outward from the `likely` one; -1 if there is none."""
    for turn in range(len(boundary_edges)):
        edge = likely + (turn // 2 + 1 if turn % 2 else -(turn // 2))
        if edge < 0:
            edge += len(boundary_edges)
        elif edge >= len(boundary_edges):
            edge -= len(boundary_edges)
        if crosses_edge(xy, boundary_edges, edge, start, end, near):
            return edge
    return -1


@inner_kernel
def sets_off_inward(xy: Floats, edge_ends: Indices, start: int, end: int) -> bool:
    """Whether, of the edges at `start`, the first clockwise from the line has the plan on its side."""
    dx, dy = xy[end, 0] - xy[start, 0], xy[end, 1] - xy[start, 1]
    nearest = np.inf
    inward = True
    for edge in range(len(edge_ends)):
        wx, wy = xy[edge_ends[edge, 0], 0] - xy[start, 0], xy[edge_ends[edge, 0], 1] - xy[start, 1]
        along = wx * dx + wy * dy
        aside = wx * dy - wy * dx
        cosine = along / (abs(along) + abs(aside))
        turn = 1 - cosine if aside >= 0 else 3 + cosine
        if turn < nearest:
            nearest = turn
            inward = edge_ends[edge, 1] == 1
    return inward


@inner_kernel
def node_between(
    xy: Floats, cell_start: Indices, cell_nodes: Indices, side: int, start: int, end: int
) -> tuple[int, bool]:
    """A node on or beside the line, or -1; and whether it is right on it."""
    dx, dy = xy[end, 0] - xy[start, 0], xy[end, 1] - xy[start, 1]
    squared = dx * dx + dy * dy
    near = _BESIDE_LINE * side
    major = 0 if abs(dx) >= abs(dy) else 1
    slope = dy / dx if major == 0 else dx / dy
    low = min(xy[start, major], xy[end, major])
    high = max(xy[start, major], xy[end, major])
    beside = -1
    for strip in range(int(low), int(high) + 1):
        enters = xy[start, 1 - major] + slope * (max(low, strip) - xy[start, major])
        leaves = xy[start, 1 - major] + slope * (min(high, strip + 1) - xy[start, major])
        for across in range(int(min(enters, leaves) - 2 * near), int(max(enters, leaves) + 2 * near) + 1):
            cell = strip * side + across if major == 0 else across * side + strip
            for at in range(cell_start[cell], cell_start[cell + 1]):
                node = cell_nodes[at]
                px, py = xy[node, 0] - xy[start, 0], xy[node, 1] - xy[start, 1]
                off = (px * dy - py * dx) ** 2
                if off <= near**2 * squared and start != node != end and 0 < px * dx + py * dy < squared:
                    if off <= (ON_SIGHT_LINE * side) ** 2 * squared:
                        return node, True
                    beside = node
    return beside, False
