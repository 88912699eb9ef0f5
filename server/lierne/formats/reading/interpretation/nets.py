"""Nets of lines, told apart from outlines that have guide lines across them."""

from collections.abc import Sequence

import numpy as np
import shapely

from lierne.arrays import Floats
from lierne.formats.reading.drawing import Shape
from lierne.formats.reading.interpretation.candidates import Candidate
from lierne.formats.reading.interpretation.groups import clusters, line_strings
from lierne.formats.reading.interpretation.loops import LineGraph, inside_of, joined, line_graphs
from lierne.geometry import distinct_pairs, index_of
from lierne.geometry.proximity import nearest

# Centre lines, diagonals and guides inside an outline meet at fewer points than any pattern does.
_FEWEST_JOINTS_IN_AN_OUTLINE = 4


def find_nets(lines: Sequence[Shape], tolerance: float) -> tuple[list[Candidate], list[Shape]]:
    """The nets among lines that no layer explains, and the lines that are in none."""
    groups = clusters(line_strings([line.points for line in lines]), tolerance)
    touching = [lines[row] for rows in groups if len(rows) > 1 for row in rows]
    nets = []
    taken = set()
    for graph in line_graphs([line.points for line in touching], tolerance):
        own = [touching[row] for row in graph.lines]
        if _is_net(graph, own, tolerance):
            nets.append(_net(graph, own, tolerance))
            taken.update(own)
    return nets, [line for line in lines if line not in taken]


def as_nets(lines: Sequence[Shape], tolerance: float) -> list[Candidate]:
    """Lines that are known to be members, down to a single arch."""
    found = line_graphs([line.points for line in lines], tolerance)
    return [_net(graph, [lines[row] for row in graph.lines], tolerance) for graph in found]


def _is_net(graph: LineGraph, lines: Sequence[Shape], tolerance: float) -> bool:
    joints = graph.nodes[np.bincount(graph.members.ravel()) > 2, :2]
    if not len(joints):
        return False
    cover = graph.cover(tolerance)
    inner = shapely.contains_xy(cover.buffer(-2 * tolerance), *joints.T).sum()
    rings = map(inside_of, joined([line.points for line in lines], tolerance)[0])
    outline = max(rings, key=shapely.area, default=shapely.Polygon())
    if outline.area <= cover.area / 2:
        return bool(inner)
    # The axes of a structural grid run on past the outline; members end on it.
    within = shapely.intersects_xy(outline.buffer(2 * tolerance), *graph.nodes[:, :2].T).all()
    return bool(within and inner >= _FEWEST_JOINTS_IN_AN_OUTLINE)


def _net(graph: LineGraph, lines: Sequence[Shape], tolerance: float) -> Candidate:
    nodes = graph.nodes
    members = graph.members
    if any(line.kind == "curve" for line in lines):
        drawn = np.concatenate([_drawn_vertices(line) for line in lines])
        is_drawn = np.isin(np.arange(len(nodes)), nearest(nodes[:, :2], drawn)[0])
        merged = shapely.line_merge(shapely.multilinestrings(shapely.linestrings(nodes[members, :2])))
        chords = []
        for chain in shapely.get_parts(merged):
            path = index_of(nodes[:, :2], shapely.get_coordinates(chain))
            stops = np.concatenate([path[:1], path[1:-1][is_drawn[path[1:-1]]], path[-1:]])
            chords.append(np.column_stack([stops[:-1], stops[1:]]))
        if len(straight := distinct_pairs(np.vstack(chords))):
            used, members = np.unique(straight, return_inverse=True)
            nodes = nodes[used]
    layout = {"nodes": nodes.tolist(), "members": members.reshape(-1, 2).tolist()}
    return Candidate(f"net of {members.size // 2} lines", {"layout": layout})


def _drawn_vertices(line: Shape) -> Floats:
    """Members are straight, so a curve's samples between two joints are not nodes."""
    if line.kind != "curve":
        return line.points[:, :2]
    ends = line.points[[0, -1], :2]
    return ends[:0] if np.allclose(ends[0], ends[1], rtol=1e-12) else ends
