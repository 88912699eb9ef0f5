"""Plans and networks for the tests of `lierne.form`, made without the product's own code."""

import numpy as np
import shapely
from scipy.spatial import Delaunay


def grid(divisions, missing=()):
    """Nodes and anticlockwise triangles of the unit square, without the `missing` (column, row) cells."""
    side = divisions + 1
    xy = np.array([(column, row) for column in range(side) for row in range(side)]) / divisions
    cells = [(c, r) for c in range(divisions) for r in range(divisions) if (c, r) not in missing]
    corners = np.array([column * side + row for column, row in cells])[:, None]
    return xy, (corners + np.array([0, side, side + 1, 0, side + 1, 1])).reshape(-1, 3)


def random_plan(seed):
    """By turns a holed grid, the same turned, and scattered nodes."""
    random = np.random.default_rng(seed)
    if seed % 3 == 2:
        xy = random.random((70, 2))
        return xy, Delaunay(xy).simplices.astype(np.int64)
    xy, triangles = grid(8, missing={(3, 3), (3, 4), (7, 7), (7, 6)})
    angle = random.random() * (seed % 3)
    return xy @ [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]], triangles


def random_members(xy, triangles, seed, count=40):
    """Distinct pairs that stay inside the plan. They may cross, overlap and pass through nodes."""
    pairs = np.random.default_rng(seed).choice(np.unique(triangles), (count, 2))
    pairs = np.unique(np.sort(pairs[pairs[:, 0] != pairs[:, 1]], axis=1), axis=0)
    plan = shapely.union_all(shapely.polygons(xy[triangles])).buffer(1e-13)
    return pairs[shapely.covers(plan, shapely.linestrings(xy[pairs]))]


def directed_edges(faces):
    return [(face[i - 1], face[i]) for face in faces.tolist() for i in range(3)]


def boundary_edges_of(triangles):
    edges = set(directed_edges(triangles))
    return np.array(sorted(edge for edge in edges if edge[::-1] not in edges))


def plan_areas(xy, triangles):
    return np.linalg.det(xy[triangles[:, 1:]] - xy[triangles[:, :1]]) / 2


def crossing_pairs(xy, members):
    lines = shapely.linestrings(xy[members])
    first, second = shapely.STRtree(lines).query(lines, "crosses")
    return np.column_stack([first, second])[first < second]


def pushes(xy, members, thrusts):
    """The members' net horizontal force on each node."""
    spans = xy[members[:, 1]] - xy[members[:, 0]]
    forces = spans * (thrusts / np.hypot(*spans.T))[:, None]
    total = np.zeros_like(xy)
    np.add.at(total, members[:, 1], forces)
    np.add.at(total, members[:, 0], -forces)
    return total
