"""Which members a pattern's force densities single out: free edges, ribs, and those on a mirror line."""

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from lierne.arrays import Floats, Indices, Mask
from lierne.geometry import cross
from lierne.plan import Plan

# A resampled curve turns at every node, by less than this.
_CORNER_TURN = np.radians(30)


def on_mirror(plan: Plan, members: Indices) -> Mask:
    """The members along a line of symmetry, half of which belong to the other side."""
    spans = plan.xy[members[:, 1]] - plan.xy[members[:, 0]]
    normals = spans[:, ::-1] * [1, -1] / np.hypot(*spans.T)[:, None]
    held_across = np.einsum("meij,mi,mj->me", plan.held_horizontally[members], normals, normals) > 1 - 1e-9
    return held_across.all(axis=1) & _among(members, plan.boundary_edges)


def free_edges(plan: Plan, members: Indices) -> Mask:
    return _among(members, plan.boundary_edges) & ~on_mirror(plan, members)


def ribs(plan: Plan, members: Indices, heights: Floats) -> Mask:
    """The members on the straightest way from each foot to the nearest of the highest nodes."""
    crowns = np.flatnonzero(heights >= heights.max() * (1 - 1e-6))
    ends = plan.xy[members]
    lengths = np.hypot(*(ends[:, 1] - ends[:, 0]).T)
    steps = []
    for foot in _feet(plan):
        crown = crowns[np.hypot(*(plan.xy[crowns] - plan.xy[foot]).T).argmin()]
        line = shapely.LineString(plan.xy[[foot, crown]])
        detours = lengths * (1 + shapely.distance(shapely.points(ends.mean(axis=1)), line))
        graph = coo_array((detours, members.T.astype(np.int32)), shape=(len(plan.xy),) * 2)
        towards_crown = dijkstra(graph, directed=False, indices=crown, return_predecessors=True)[1]
        node = foot
        while towards_crown[node] >= 0:
            steps.append((node, towards_crown[node]))
            node = towards_crown[node]
    return _among(members, np.array(steps))


def _feet(plan: Plan) -> Indices:
    """Point supports, and the ends and corners of supported edges."""
    start, end = plan.boundary_edges[plan.held_vertically[plan.boundary_edges].all(axis=1)].T
    arriving, leaving = np.zeros((2, *plan.xy.shape))
    arriving[end] = leaving[start] = plan.xy[end] - plan.xy[start]
    smooth = np.abs(cross(arriving, leaving)) < np.tan(_CORNER_TURN) * (arriving * leaving).sum(axis=1)
    return np.flatnonzero(plan.held_vertically & ~smooth)


def _among(members: Indices, edges: Indices) -> Mask:
    """Which members are one of `edges`, either way round."""
    known = set(map(frozenset, edges.tolist()))
    return np.array([frozenset(member) in known for member in members.tolist()], dtype=bool)
