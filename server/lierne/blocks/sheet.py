"""The shell's middle surface, divided finely enough for blocks to be drawn on it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from lierne.arrays import Floats, Indices, Mask
from lierne.geometry import area_vectors, distinct_pairs, edge_keys, look_up, rim_of, sides
from lierne.optimize.graph import shared_out

_SMOOTHINGS = 6
# In block sizes.
_LONGEST_SIDE = 0.36
_AROUND = 0.8


@dataclass(frozen=True)
class Sheet:
    points: Floats  # (p, 3)
    triangles: Indices
    held: Mask  # on a wall, or at a column
    shares: sparse.csr_array  # (p, n) of each node's hat function
    nodes: int  # how many of the first points are the shell's own

    @cached_property
    def face_areas(self) -> Floats:
        return np.linalg.norm(area_vectors(self.points, self.triangles), axis=1)

    @cached_property
    def areas(self) -> Floats:
        """Round each point."""
        return shared_out(len(self.points), self.triangles, np.repeat(self.face_areas / 3, 3))

    @cached_property
    def normals(self) -> Floats:
        """The mean over about a block round each point."""
        own = np.arange(len(self.points))[:, None].repeat(2, axis=1)
        start, end = np.vstack([self.edges, self.edges[:, ::-1], own]).T
        near = sparse.csr_array((self.areas[end], (start, end)))
        normals = node_normals(self.points, self.triangles)
        for _ in range(_SMOOTHINGS):
            normals = unit(near @ normals)
        return normals

    @cached_property
    def edges(self) -> Indices:
        return distinct_pairs(sides(self.triangles))

    @cached_property
    def rim(self) -> Indices:
        return rim_of(self.triangles)

    @cached_property
    def columns(self) -> Indices:
        """The held points that are on no wall."""
        return np.setdiff1d(np.flatnonzero(self.held), self.walls)

    @cached_property
    def walls(self) -> Indices:
        return self.rim[self.held[self.rim].all(axis=1)]

    @cached_property
    def wall_ends(self) -> Indices:
        return np.setxor1d(*self.walls.T)

    @property
    def tributaries(self) -> Floats:
        """(3t, 4, 2): in plan, the third of each triangle that is at each of its corners."""
        corners = self.points[self.triangles, :2]
        ahead, behind = ((corners + np.roll(corners, step, axis=1)) / 2 for step in (-1, 1))
        centres = corners.mean(axis=1, keepdims=True).repeat(3, axis=1)
        return np.stack([corners, ahead, centres, behind], axis=2).reshape(-1, 4, 2)

    def around(self, point: int) -> Mask:
        return np.linalg.norm(self.points - self.points[point], axis=1) < _AROUND

    def angle_at(self, point: int) -> float:
        """How widely the shell spreads round it, in radians."""
        return float(2 * self.areas[self.around(point)].sum() / _AROUND**2)

    def at_nodes(self, loads: Floats) -> Floats:
        """The loads (n, 3) on the shell's nodes, each at its own point."""
        return (self.shares @ loads) * (np.arange(len(self.points)) < self.nodes)[:, None]

    def spread(self, loads: Floats) -> Floats:
        """The same, each over the plan of its own triangles."""
        plan = np.repeat(area_vectors(self.points, self.triangles)[:, 2], 3)
        areas = np.bincount(self.triangles.ravel(), plan, len(self.points))
        return areas[:, None] * (self.shares @ (loads / (areas @ self.shares).clip(min=1e-300)[:, None]))


def sheet_on(nodes: Floats, triangles: Indices, held: Mask) -> Sheet:
    used, renumbered = np.unique(triangles, return_inverse=True)
    shares = sparse.eye_array(len(nodes), format="csr")[used]
    longest = np.linalg.norm(np.diff(nodes[sides(triangles)], axis=1), axis=(1, 2)).reshape(-1, 3).max(axis=1)
    typical = np.average(longest, weights=np.linalg.norm(area_vectors(nodes, triangles), axis=1))
    triangles, held = renumbered.reshape(-1, 3), held[used]
    for _ in range(int(np.ceil(np.log2(typical / _LONGEST_SIDE)))):
        edges = distinct_pairs(sides(triangles))
        is_on_the_rim = np.isin(edge_keys(edges), edge_keys(rim_of(triangles)))
        middles = len(held) + look_up(edge_keys(edges), edge_keys(sides(triangles))).reshape(-1, 3)
        corners = np.stack([triangles, middles, np.roll(middles, 1, axis=1)], axis=2)
        triangles = np.vstack([corners.reshape(-1, 3), middles])
        held = np.concatenate([held, held[edges].all(axis=1) & is_on_the_rim])
        shares = sparse.vstack([shares, (shares[edges[:, 0]] + shares[edges[:, 1]]) / 2], format="csr")
    return Sheet(shares @ nodes, triangles, held, shares, len(used))


def node_normals(nodes: Floats, triangles: Indices) -> Floats:
    sums = np.zeros_like(nodes)
    np.add.at(sums, triangles, area_vectors(nodes, triangles)[:, None])
    return unit(sums)


def unit(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True).clip(min=1e-300)
