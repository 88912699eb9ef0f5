"""The refinement's linear system: four unknowns a node, (u, v, p, z), and indefinite."""

from typing import NamedTuple

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.compiled import kernel
from lierne.geometry import distinct_pairs
from lierne.optimize.cholesky.factor import Factor
from lierne.optimize.cholesky.ordering import Ordering
from lierne.optimize.orbits import Orbits

P = 2
Z = 3
# Of a node's stiffness, so that rounding cannot turn the pivot of a mechanism in plan negative.
_DAMPING = 1e-14


class Elements(NamedTuple):
    """Groups of k nodes that are coupled to one another."""

    nodes: Indices  # (e, k)
    slots: Indices  # (e, k, k)


class Saddle:
    """At a minimum, the matrix has exactly one negative pivot for each free z."""

    def __init__(
        self,
        xy: Floats,
        axes: Floats,
        groups: list[Indices],
        earlier: Ordering | None,
        orbits: Orbits | None = None,
    ) -> None:
        pairs = [
            nodes[:, np.transpose(np.triu_indices(nodes.shape[1], 1))].reshape(-1, 2) for nodes in groups
        ]
        self.factor = Factor(xy, distinct_pairs(np.vstack(pairs)), axes, earlier, definite=False, orbits=orbits)
        self.orbits = orbits
        self.elements = [self._elements(nodes) for nodes in groups]
        leaders = np.arange(len(xy)) if orbits is None else orbits.leaders
        self._diagonal = self.factor.slots(leaders, leaders)[:, None], np.arange(4), np.arange(4)
        self._held = np.abs(axes[leaders]).sum(axis=2) == 0
        self._sizes = np.ones((len(xy), 1)) if orbits is None else np.bincount(orbits.number)[:, None]

    def clear(self) -> None:
        self.factor.blocks.fill(0)

    def add_outer(self, elements: Elements, vectors: Floats, weights: Floats) -> None:
        """weight × g gᵀ for each element, with g (e, k, 4) in world axes."""
        _add_outer(*elements, self.factor.axes, vectors, weights, self.factor.blocks)

    def add_upright(self, elements: Elements, vectors: Floats, weights: Floats) -> None:
        """The same, for a g (e, k) that has only a z at each node."""
        free = vectors * self.factor.axes[elements.nodes, Z, Z]
        _add_upright(*elements, free, weights, self.factor.blocks)

    def add_vertical(self, elements: Elements, mixed: Floats, curvature: Floats) -> None:
        """Both are (e, k, k): `mixed` couples one node's p to another's z, and `curvature` their z."""
        _add_vertical(*elements, self.factor.axes, mixed, curvature, self.factor.blocks)

    def factorise(self, spring: float) -> int | None:
        """How many more negative pivots there are than a minimum has; None if a pivot is nil."""
        diagonal = self.factor.blocks[self._diagonal]
        diagonal[:, :Z] += spring * self._sizes + _DAMPING * diagonal[:, :Z].sum(axis=1, keepdims=True)
        diagonal[:, Z:] -= spring * self._sizes
        diagonal[self._held] = 1
        self.factor.blocks[self._diagonal] = diagonal
        if not self.factor.factorise():
            return None
        return int((self.factor.signs < 0).sum() - (~self._held[:, Z]).sum())

    def solve(self, forces: Floats) -> Floats:
        return self.factor.solve(forces)

    def _elements(self, nodes: Indices) -> Elements:
        count, size = nodes.shape
        slots = self.factor.slots(np.repeat(nodes, size, axis=1).ravel(), np.tile(nodes, size).ravel())
        return Elements(np.ascontiguousarray(nodes), slots.reshape(count, size, size))


@kernel
def along(nodes: Indices, vectors: Floats, state: Floats) -> Floats:
    """g · state for each element."""
    out = np.zeros(len(nodes))
    for element in range(len(nodes)):
        for corner in range(nodes.shape[1]):
            for axis in range(4):
                out[element] += vectors[element, corner, axis] * state[nodes[element, corner], axis]
    return out


@kernel
def summed(count: int, nodes: Indices, vectors: Floats, amounts: Floats) -> Floats:
    """Σ amount × g, on each of `count` nodes."""
    out = np.zeros((count, 4))
    for element in range(len(nodes)):
        for corner in range(nodes.shape[1]):
            for axis in range(4):
                out[nodes[element, corner], axis] += amounts[element] * vectors[element, corner, axis]
    return out


@kernel
def _add_outer(
    nodes: Indices,
    slots: Indices,
    axes: Floats,
    vectors: Floats,
    weights: Floats,
    blocks: Floats,
) -> None:
    size = nodes.shape[1]
    local = np.empty((size, 4))
    for element in range(len(nodes)):
        for corner in range(size):
            node = nodes[element, corner]
            for row in range(4):
                local[corner, row] = 0.0
                for axis in range(4):
                    local[corner, row] += axes[node, row, axis] * vectors[element, corner, axis]
        for first in range(size):
            for second in range(size):
                slot = slots[element, first, second]
                if slot < 0:
                    continue
                for row in range(4):
                    weighted = weights[element] * local[first, row]
                    if weighted == 0:
                        continue
                    for column in range(4):
                        blocks[slot, row, column] += weighted * local[second, column]


@kernel
def _add_upright(
    nodes: Indices, slots: Indices, vectors: Floats, weights: Floats, blocks: Floats
) -> None:
    for element in range(len(nodes)):
        for first in range(nodes.shape[1]):
            weighted = weights[element] * vectors[element, first]
            for second in range(nodes.shape[1]):
                slot = slots[element, first, second]
                if slot >= 0:
                    blocks[slot, Z, Z] += (
                        weighted * vectors[element, second]
                    )


@kernel
def _add_vertical(
    nodes: Indices,
    slots: Indices,
    axes: Floats,
    mixed: Floats,
    curvature: Floats,
    blocks: Floats,
) -> None:
    for element in range(len(nodes)):
        for first in range(nodes.shape[1]):
            for second in range(nodes.shape[1]):
                slot = slots[element, first, second]
                if slot < 0:
                    continue
                row = nodes[element, first]
                column = nodes[element, second]
                blocks[slot, P, Z] += mixed[element, first, second] * axes[row, P, P] * axes[column, Z, Z]
                blocks[slot, Z, P] += mixed[element, second, first] * axes[row, Z, Z] * axes[column, P, P]
                blocks[slot, Z, Z] += curvature[element, first, second] * axes[row, Z, Z] * axes[column, Z, Z]
