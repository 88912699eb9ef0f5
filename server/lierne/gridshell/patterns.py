"""The panes that a frame may have on a vault's nodes. No two of their edges cross, so each can be glazed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from lierne.arrays import Floats, Indices
from lierne.form.surface import surface_triangles
from lierne.geometry import cross, edge_keys, facing_sides, look_up, norm, opposites, rim_of, sides


@dataclass(frozen=True)
class Panes:
    nodes: Floats  # (n, 3)
    corners: Indices  # (f, 4) anticlockwise. A triangle repeats its last

    @property
    def faces(self) -> list[list[int]]:
        return [list(dict.fromkeys(each)) for each in self.corners.tolist()]

    @cached_property
    def sides(self) -> Indices:
        return np.stack([self.corners, np.roll(self.corners, -1, axis=1)], axis=2).reshape(-1, 2)

    @cached_property
    def area_vectors(self) -> Floats:
        first, second, third, fourth = self.nodes[self.corners.T]
        return np.cross(third - first, fourth - second) / 2

    @cached_property
    def at_nodes(self) -> Floats:
        """(n, 3): each node's share of the area vectors."""
        is_own = self.corners != np.roll(self.corners, 1, axis=1)
        shares = is_own / is_own.sum(axis=1, keepdims=True)
        sums = np.zeros_like(self.nodes)
        np.add.at(sums, self.corners, shares[:, :, None] * self.area_vectors[:, None])
        return sums

    @property
    def warps(self) -> Floats:
        """How far each pane's diagonals miss each other, over their mean length."""
        first, second, third, fourth = self.nodes[self.corners.T]
        normals = self.area_vectors / np.linalg.norm(self.area_vectors, axis=1, keepdims=True)
        diagonals = np.linalg.norm([third - first, fourth - second], axis=2).mean(axis=0)
        return np.abs(((second - first) * normals).sum(axis=1)) / diagonals

    @property
    def tributaries(self) -> Floats:
        """(4f, 3, 3): what bears on each side: up to a quad's centre, or a triangle's incentre."""
        corners = self.nodes[self.corners]
        is_a_triangle = self.corners[:, 2:3] == self.corners[:, 3:]
        opposite = np.pad(norm(corners[:, [1, 2, 0]] - corners[:, [2, 0, 1]]), [(0, 0), (0, 1)])
        weights = np.where(is_a_triangle, opposite, 1)
        centres = np.einsum("fc,fcj->fj", weights / weights.sum(axis=1, keepdims=True), corners)
        return np.hstack([self.nodes[self.sides], centres.repeat(4, axis=0)[:, None]])

    def borne_by(self, members: Indices) -> sparse.csr_array:
        """(m, n): the share of a pressure, lumped on the nodes, that reaches them along each member."""
        count, plan = len(self.nodes), self.at_nodes[:, 2].clip(min=1e-300)
        lengths = norm(np.diff(self.nodes[self.sides], axis=1)[:, 0]).reshape(-1, 4)
        areas = (lengths * (self.area_vectors[:, 2] / lengths.sum(axis=1))[:, None]).ravel()
        side = np.repeat(np.flatnonzero(areas), 2)
        node = self.sides[areas > 0].ravel()
        member = look_up(edge_keys(members), edge_keys(self.sides))[side]
        return sparse.csr_array((areas[side] / plan[node] / 2, (member, node)), (len(members), count))


def triangulated(nodes: Floats, xy: Floats, triangles: Indices, lines: Indices, weights: Floats) -> Panes:
    """With `lines` among their edges, but for those that would cross one of more weight."""
    redrawn = surface_triangles(xy, triangles, rim_of(triangles), lines, weights)
    return Panes(nodes, redrawn[:, [0, 1, 2, 2]])


def paired(triangles: Panes, kept: Indices) -> Panes:
    """Two triangles that share their longest side become one pane. Sides that are `kept` do not count."""
    corners = triangles.corners[:, :3]
    edges, apexes = sides(corners), facing_sides(corners)
    xy, across = triangles.nodes[:, :2], opposites(edges)
    lengths = norm(np.diff(xy[edges], axis=1)[:, 0]) * ~np.isin(edge_keys(edges), edge_keys(kept))
    lengths = lengths.reshape(-1, 3)
    is_longest = (lengths > (1 + 1e-4) * np.sort(lengths)[:, 1:2]).ravel() & (across >= 0)
    side = np.flatnonzero(is_longest & is_longest[across] & (across > np.arange(len(edges))))
    quads = np.column_stack([edges[side, 0], apexes[across[side]], edges[side, 1], apexes[side]])
    steps = xy[np.roll(quads, -1, axis=1)] - xy[quads]
    is_convex = (cross(steps, np.roll(steps, -1, axis=1)) > 0).all(axis=1)
    left = np.delete(triangles.corners, np.append(side[is_convex], across[side[is_convex]]) // 3, axis=0)
    return Panes(triangles.nodes, np.vstack([quads[is_convex], left]))
