"""The pairs of nodes that may become members."""

from itertools import combinations

import numpy as np
import shapely

from lierne.arrays import Indices
from lierne.geometry import cotangents, cross, distinct_pairs, edge_keys, facing_sides, norm, opposites, sides
from lierne.geometry.delaunay import splits_cyclic_cell
from lierne.geometry.proximity import nearest, split_at_nodes
from lierne.plan.context import PlanContext, nodes_key
from lierne.plan.grids.lines import LineGrid
from lierne.plan.nodes.model import Nodes
from lierne.plan.outline.region import pairs_inside
from lierne.problem import Connectivity

# Radians: two angles this near to square make a rectangle of two triangles.
SQUARE = 1e-4


def members_of(nodes: Nodes, triangles: Indices, connectivity: Connectivity, tolerance: float) -> Indices:
    """All that the connectivity allows or, for `full`, the pattern and the nearest neighbours."""
    if nodes.pattern is None:
        neighbours = _neighbours(nodes, triangles, tolerance, diagonals=connectivity != "pattern")
        return _with_arches(nodes, neighbours, tolerance)
    if connectivity == "pattern" or not len(triangles):
        return nodes.pattern
    if connectivity == "full":
        added = _neighbours(nodes, triangles, tolerance, diagonals=True)
    else:
        added = _clear(nodes, distinct_pairs(_face_diagonals(nodes.faces)), tolerance)
    return distinct_pairs(np.vstack([nodes.pattern, added]))


def check_joints(context: PlanContext, nodes: Nodes) -> None:
    """For a pattern with no node between its supports: refuses it if its lines were meant to meet."""
    if nodes.pattern is None:
        return
    lines = shapely.linestrings(nodes.xy[nodes.pattern])
    tree = shapely.STRtree(lines)
    for line in lines:
        if len(crossed := tree.query(line, "crosses")):
            places = shapely.get_coordinates(shapely.intersection(line, lines[crossed]))
            raise context.refusal(
                "layout.members" if context.problem.layout.members else nodes_key(context.problem),
                f"members cross at {context.place(places[0])}, but they are joined and loaded only at nodes, "
                "and every node is on a support. Add a node at each crossing, and end the members on it.",
                places,
            )


def _neighbours(nodes: Nodes, triangles: Indices, tolerance: float, *, diagonals: bool) -> Indices:
    """The edges of the faces that the triangles make once each cell is whole again.

    These are a grid's lines, continued to the outline by edges that keep every inner node in balance.
    """
    xy = nodes.xy
    edges = sides(triangles)
    apexes = facing_sides(triangles)
    across = opposites(edges)
    if isinstance(nodes.grid, LineGrid):
        splits_cell = splits_cyclic_cell(xy, triangles)
    else:
        square = np.abs(facing_sides(cotangents(xy, triangles))) < SQUARE
        splits_cell = (across >= 0) & square & square[across]
    if not diagonals:
        return distinct_pairs(edges[~splits_cell])
    in_cell = np.repeat(splits_cell.reshape(-1, 3).any(axis=1), 3)
    paired = (across > np.arange(len(edges))) & (splits_cell | ~(in_cell | in_cell[across]))
    flipped = np.column_stack([apexes[paired], apexes[across[paired]]])
    start = xy[flipped[:, 0]]
    span = xy[flipped[:, 1]] - xy[flipped[:, 0]]
    right, left = (cross(span, xy[ends] - start) / norm(span) for ends in edges[paired].T)
    return distinct_pairs(np.vstack([edges, flipped[(right < -tolerance) & (left > tolerance)]]))


def _with_arches(nodes: Nodes, neighbours: Indices, tolerance: float) -> Indices:
    """Where a strip's lines fan out, they pass between nodes that are closer to each other."""
    if not isinstance(nodes.grid, LineGrid) or nodes.grid.arch is None:
        return neighbours
    found, distance = nearest(nodes.xy, nodes.grid.points)
    kept = distance < nodes.grid.room / 3
    steps = np.column_stack([found[kept][:-1], found[kept][1:]])
    steps = distinct_pairs(steps[np.diff(nodes.grid.arch[kept]) == 0])
    missing = steps[~np.isin(edge_keys(steps), edge_keys(neighbours))]
    if not len(missing):
        return neighbours
    return distinct_pairs(np.vstack([neighbours, _clear(nodes, missing, tolerance)]))


def _face_diagonals(faces: list[list[int]]) -> Indices:
    pairs = [pair for face in faces if len(face) > 3 for pair in combinations(face, 2)]
    triangles = np.array([face for face in faces if len(face) == 3], np.int64).reshape(-1, 3)
    edges = np.sort(sides(triangles), axis=1)
    order = np.lexsort(edges.T)
    shared = (edges[order[:-1]] == edges[order[1:]]).all(axis=1)
    across = facing_sides(triangles)[np.column_stack([order[:-1], order[1:]])[shared]]
    return np.vstack([np.array(pairs, np.int64).reshape(-1, 2), across])


def _clear(nodes: Nodes, pairs: Indices, tolerance: float) -> Indices:
    """The pairs that stay in the plan and pass through no third node."""
    pairs = pairs[pairs_inside(nodes.shape, nodes.xy, pairs)]
    pieces = np.bincount(split_at_nodes(nodes.xy, pairs, nodes.used, tolerance)[1], minlength=len(pairs))
    return pairs[pieces == 1]
