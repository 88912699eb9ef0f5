"""How far a member's middle lies from the surface that it is meant to run in.

Were that free, the lightest shell would stand on long struts that pass through the air, metres away from it.
"""

from typing import NamedTuple

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.geometry import edge_keys, look_up, pair_keys, ranks, sides
from lierne.geometry.faces import Faces
from lierne.optimize.graph import shared_out, weighted_sums

# The middle lies in one triangle, or in one of each way to split a quadrilateral.
_MOST_CORNERS = 4


class Eccentricities(NamedTuple):
    """For each member, weights · heights[nodes] is the surface's height above its middle."""

    nodes: Indices  # (m, k) its own two ends first
    weights: Floats  # (m, k)
    charge: float  # a member of length l that is e from the surface costs this many times (e / l)² more

    @classmethod
    def none(cls, members: Indices) -> "Eccentricities":
        return cls(members, np.zeros(members.shape), 0.0)

    def followed_by(self, others: "Eccentricities") -> "Eccentricities":
        nodes = np.vstack([self.nodes, others.nodes])
        return Eccentricities(nodes, np.vstack([self.weights, others.weights]), self.charge)

    def at(self, heights: Floats) -> Floats:
        return weighted_sums(self.nodes, self.weights, np.ascontiguousarray(heights))


class MiddleSurface:
    def __init__(self, xy: Floats, triangles: Indices, charge: float) -> None:
        self._charge = charge
        self._xy = xy
        self._triangles = triangles
        self._faces = Faces(xy[triangles])
        self._edges = np.unique(edge_keys(sides(triangles)))

    def eccentricities(self, members: Indices, ties: int) -> Eccentricities:
        nodes = members.take([0, 1, *[0] * _MOST_CORNERS], axis=1)
        weights = np.zeros(nodes.shape)
        across = np.flatnonzero(look_up(self._edges, edge_keys(members)) < 0)
        across = across[across >= ties]
        found = self._faces.all_under(self._xy[members[across]].mean(axis=1))
        shares = found.weights / np.bincount(found.point)[found.point, None]
        pairs = np.column_stack([np.repeat(across[found.point], 3), self._triangles[found.face].ravel()])
        _, first, same = np.unique(pair_keys(pairs), return_index=True, return_inverse=True)
        shares = shared_out(len(first), same, shares)
        member, corner = pairs[first[shares > 1e-7]].T
        column = 2 + ranks(np.bincount(member)) % _MOST_CORNERS
        nodes[member, column] = corner
        weights[member, column] = shares[shares > 1e-7]
        weights[:, :2] = -weights.sum(axis=1, keepdims=True) / 2
        return Eccentricities(nodes, weights, self._charge)
