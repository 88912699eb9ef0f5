"""The middle surface that a network must stay near."""

import numpy as np

from lierne.arrays import Floats, Indices, Mask
from lierne.brief.limits import LinearLimits
from lierne.geometry import area_vectors, distinct_pairs, dot, edge_keys, look_up, sides
from lierne.geometry.proximity import crossings_of
from lierne.optimize.graph import differences, shared_out
from lierne.vault.shape import VaultShape

# To about two cells on each side.
_SPREADINGS = 6


class Middle:
    """A band is a floor at some places on it, scaled so that its shortfalls are square to the surface."""

    def __init__(self, shape: VaultShape, members: Indices) -> None:
        self.xy = np.ascontiguousarray(shape.nodes[:, :2])
        self.heights = shape.nodes[:, 2].copy()
        self.triangles = shape.triangles
        self.edges = distinct_pairs(sides(shape.triangles))
        self.slopes = _slopes(shape, members)
        self._secants = np.hypot(1, np.hypot(*self.slopes.T))
        every = np.arange(len(self.xy))[:, None][:, [0, 0]]
        self._floor = LinearLimits.on_edges(every, 0, self.heights)
        self.at_nodes = self._floor.times(1 / self._secants)

    def seated(self, held: Mask, reactions: Floats) -> LinearLimits:
        """`at_nodes`, where each reaction must also cross a bed that is square to the surface.

        One that is flatter than the surface crosses it further out than it passes the node.
        """
        steepness = np.hypot(*self.slopes.T)
        uphill = dot(self.slopes, reactions[:, :2]) / steepness.clip(min=1e-30)
        across, up = (self._along_walls(held, each) for each in (uphill, reactions[:, 2]))
        slope = np.divide(up, across, out=steepness.copy(), where=held & (across > 0)).clip(0, steepness)
        return self._floor.times(self._secants / (1 + steepness * slope))

    def _along_walls(self, held: Mask, forces: Floats) -> Floats:
        """A wall's forces, spread as the wall spreads them. How its nodes share them is partly chance."""
        walls = self.edges[held[self.edges].all(axis=1)]
        for _ in range(_SPREADINGS):
            forces = forces + shared_out(len(held), walls, forces[walls[:, ::-1]])
        return forces

    def under(self, members: Indices) -> LinearLimits:
        """The band wherever these straight members cross an edge of the surface."""
        members = members[look_up(edge_keys(self.edges), edge_keys(members)) < 0]
        member, along, edge, across = crossings_of(self.xy[members], self.xy[self.edges])
        weights = np.column_stack([1 - across, across])
        middle = (weights * self.heights[self.edges[edge]]).sum(axis=1)
        secant = (weights * self._secants[self.edges[edge]]).sum(axis=1)
        return LinearLimits.on_edges(members[member], along, middle).times(1 / secant)


def thickness_in(band: LinearLimits, heights: Floats) -> float:
    return 2 * float(np.abs(band.shortfalls(heights)).max(initial=0))


def _slopes(shape: VaultShape, members: Indices) -> Floats:
    """(n, 2) from each node's mean normal, in which a sliver counts for little; or from its members."""
    count = len(shape.nodes)
    normals = area_vectors(shape.nodes, shape.triangles)
    x, y, z = (shared_out(count, shape.triangles, np.repeat(each, 3)) for each in normals.T)
    spans = differences(members, shape.nodes)
    climbs = (shared_out(count, members, np.repeat(spans[:, axis] * spans[:, 2], 2)) for axis in (0, 1))
    runs = shared_out(count, members, np.repeat(spans[:, 0] ** 2 + spans[:, 1] ** 2, 2))
    of_members = np.column_stack(list(climbs)) / np.maximum(runs, 1e-30)[:, None]
    return np.where(z[:, None] > 0, -np.column_stack([x, y]) / np.maximum(z, 1e-30)[:, None], of_members)
