"""A charge for bending the surface away from a fair one.

The lightest way to clear one place is a spike there, and the lightest way to leave out a member is a dent.
"""

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.geometry import cotangents, cross, facing_sides, opposites, sides
from lierne.optimize.graph import shared_out

# Spreads a change over about a tenth of the plan.
_STIFFNESS = 2e-3


class Fairing:
    """Half of `_STIFFNESS` × ∫ (∇² (heights − fair))² over the plan."""

    def __init__(self, xy: Floats, triangles: Indices, fair: Floats, load_path: float) -> None:
        from scipy import sparse

        count = len(xy)
        edges = sides(triangles)
        weights = facing_sides(cotangents(xy, triangles)) / 2
        neighbours = sparse.csr_array((weights, edges.T), (count, count))
        neighbours = neighbours + neighbours.T
        neighbours.data[np.abs(neighbours.data) < 1e-4] = 0
        neighbours.eliminate_zeros()
        laplacian = sparse.diags_array(neighbours.sum(axis=1)) - neighbours
        first, second, third = xy[triangles.T]
        areas = shared_out(count, triangles, np.repeat(cross(second - first, third - first) / 6, 3))
        inner = areas > 0
        inner[edges[opposites(edges) < 0]] = False
        # A node's share of the area depends on how its cells were split; the mean does not.
        stiffness = _STIFFNESS * load_path / areas[areas > 0].mean()
        bending = laplacian.tocsr()[np.flatnonzero(inner)]
        self._matrix = stiffness * (bending.T @ bending)
        self.fair = fair
        upper = sparse.triu(self._matrix).tocoo()
        self.pairs: Indices = np.column_stack([upper.row, upper.col]).astype(np.int64)
        halves = np.where(upper.row == upper.col, 0.5, 1.0) * upper.data
        self.curvature: Floats = halves[:, None, None] * (1 - np.eye(2))

    def gradient(self, heights: Floats) -> Floats:
        return self._matrix @ (heights - self.fair)
