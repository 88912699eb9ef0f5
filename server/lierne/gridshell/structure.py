"""A frame that waits for its sections: its members, supports and ties, and what it must carry."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from lierne.arrays import Floats, Indices, Mask
from lierne.checks.loads import CaseLoads
from lierne.checks.tributaries import Tributaries
from lierne.geometry import components, distinct_pairs, edge_keys, look_up, norm
from lierne.gridshell.combinations import Loading, loadings_of
from lierne.gridshell.frame import RigidFrame
from lierne.gridshell.patterns import Panes
from lierne.plan import Plan
from lierne.problem import Problem
from lierne.problem_gridshell import FrameMaterial, GridshellOptions

# A live load is placed on patches, which on a small frame are single nodes.
_MOST_PATCHES = 300
# Of the plan's size.
_ALIKE = 1e-4


@dataclass(frozen=True)
class Structure:
    problem: Problem
    options: GridshellOptions
    material: FrameMaterial
    plan: Plan
    panes: Panes
    drawn: Indices  # (k, 2) members that the caller drew
    cases: list[CaseLoads]
    span: float

    @cached_property
    def loadings(self) -> list[Loading]:
        return loadings_of(self.problem, self.cases, self.panes.at_nodes, self._tributaries())

    @cached_property
    def frame(self) -> RigidFrame:
        members = distinct_pairs(np.vstack([self.panes.sides, self.drawn, self._ties]))
        normals = self.panes.at_nodes + np.array([0, 0, 1e-12])  # up, at a node that is in no pane
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        up = normals[members].sum(axis=1)
        up[np.isin(edge_keys(members), edge_keys(self._ties))] = [0, 0, 1]
        return RigidFrame(self.panes.nodes, members, up, self.held | self._steadied(members))

    @cached_property
    def held(self) -> Mask:
        """(n, 3) by the supports as they were given."""
        is_pin = self.plan.held_horizontally.any(axis=(1, 2))
        return np.column_stack([is_pin, is_pin, self.plan.held_vertically])

    @cached_property
    def is_tie(self) -> Mask:
        return np.isin(edge_keys(self.frame.members), edge_keys(self._ties))

    @cached_property
    def borne(self) -> sparse.csr_array:
        return self.panes.borne_by(self.frame.members)

    @cached_property
    def is_hung(self) -> Mask:
        """A tie that is under no pane is taken to be hung, and not to bend under its own weight."""
        return self.is_tie & (self.borne.sum(axis=1) == 0)

    @property
    def tie_strength(self) -> float:
        """kN/m²."""
        return 1000 * (self.problem.ties.stress if self.problem.ties else self.material.strength)

    @property
    def most_deflection(self) -> float:
        return self.span / self.options.deflection_limit

    @cached_property
    def patches(self) -> Floats:
        """(p, n): ones on the nodes of each."""
        xy = self.panes.nodes[:, :2]
        size = np.sqrt(self.panes.area_vectors[:, 2].sum() / _MOST_PATCHES)
        patch = np.unique(np.round(xy / size), axis=0, return_inverse=True)[1].ravel()
        return np.eye(patch.max() + 1)[:, patch]

    @cached_property
    def group(self) -> Indices:
        """Of each member. Mirror images, which are as high and as far from the middle, share a section."""
        frame = self.frame
        nodes = frame.nodes - frame.nodes[frame.members].mean(axis=(0, 1))
        ends = np.column_stack([norm(nodes), nodes[:, 2]])[frame.members]
        marks = np.column_stack([ends.min(axis=1), ends.max(axis=1), frame.lengths]) / self.plan.frame.metres
        return components(len(marks), KDTree(marks).query_pairs(_ALIKE, output_type="ndarray"))

    @cached_property
    def _ties(self) -> Indices:
        """One between two pins would carry nothing."""
        return self.plan.ties[~self.held[self.plan.ties, 0].all(axis=1)]

    def _tributaries(self) -> Tributaries:
        """A member that has no pane, such as a leg, takes the line loads along it."""
        frame = self.frame
        beside = look_up(edge_keys(frame.members), edge_keys(self.panes.sides))
        bare = np.setdiff1d(np.flatnonzero(~self.is_tie), beside)
        lines = frame.nodes[frame.members[bare]][:, [0, 1, 1]]
        polygons = np.vstack([self.panes.tributaries, lines])[:, :, :2] / self.plan.frame.metres
        member = np.append(beside, bare)
        return Tributaries(self.plan, polygons[member >= 0], member[member >= 0], frame.up, self.borne.dot)

    def _steadied(self, members: Indices) -> Mask:
        """Just enough holds in plan that no part on rollers can slide or spin. They must take no force."""
        nodes, held = self.panes.nodes, self.held
        steadied = np.zeros_like(held)
        parts = components(len(nodes), members)
        for part in np.unique(parts[members]):
            seats = np.flatnonzero((parts == part) & held[:, 2])
            if len(seats) and held[seats, 0].sum() < 2:
                first = seats[held[seats, 0].argmax()]
                arms = np.abs(nodes[seats, :2] - nodes[first, :2]).round(6)
                furthest, along = np.unravel_index(arms.argmax(), arms.shape)
                steadied[first, :2] = steadied[seats[furthest], 1 - along] = True
        return steadied
