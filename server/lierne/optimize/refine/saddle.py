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
        pairs = [_pairs_within(np.ascontiguousarray(nodes)) for nodes in groups]
        self.factor = Factor(
            xy, distinct_pairs(np.vstack(pairs)), axes, earlier, definite=False, orbits=orbits
        )
        self.orbits = orbits
        self.elements = [self._elements(nodes) for nodes in groups]
        leaders = np.arange(len(xy)) if orbits is None else orbits.leaders
        self._diagonal = self.factor.own_slots(leaders)[:, None], np.arange(4), np.arange(4)
        self._held = np.abs(axes[leaders]).sum(axis=2) == 0
        self._sizes = np.ones((len(xy), 1)) if orbits is None else np.bincount(orbits.number)[:, None]

    def clear(self) -> None:
        self.factor.blocks.fill(0)

    def add_upright(self, elements: Elements, vectors: Floats, weights: Floats) -> None:
        """weight × g gᵀ for each element, with g (e, k) along its nodes' z."""
        _add_upright(*elements, self.factor.axes, vectors, weights, self.factor.blocks)

    def add_vertical(self, elements: Elements, mixed: Floats, curvature: Floats) -> None:
        """Both are (e, k, k), for the first k nodes: `mixed` couples p to z, and `curvature` z to z."""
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
        nodes = np.ascontiguousarray(nodes)
        return Elements(nodes, self.factor.slots_within(nodes))


@kernel
def _pairs_within(nodes: Indices) -> Indices:
    """Of each element. One with fewer nodes than its row holds repeats its first."""
    pairs = np.full((len(nodes) * nodes.shape[1] ** 2 // 2, 2), 0)
    count = 0
    for element in range(len(nodes)):
        for second in range(1, nodes.shape[1]):
            for first in range(second if nodes[element, second] != nodes[element, 0] else 0):
                pairs[count, 0] = nodes[element, first]
                pairs[count, 1] = nodes[element, second]
                count += 1
    return pairs[:count]


@kernel
def _add_upright(
    nodes: Indices, slots: Indices, axes: Floats, vectors: Floats, weights: Floats, blocks: Floats
) -> None:
    for element in range(len(nodes)):
        for first in range(nodes.shape[1]):
            weighted = weights[element] * vectors[element, first] * axes[nodes[element, first], Z, Z]
            for second in range(nodes.shape[1]):
                slot = slots[element, first, second]
                if slot >= 0:
                    blocks[slot, Z, Z] += (
                        weighted * vectors[element, second] * axes[nodes[element, second], Z, Z]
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
    size = min(mixed.shape[1], 3)  # a bound lets the compiler unroll the loops
    for element in range(len(nodes)):
        for first in range(size):
            for second in range(size):
                if slots[element, first, second] < 0:
                    continue
                slot = np.uint64(slots[element, first, second])
                row = np.uint64(nodes[element, first])
                column = np.uint64(nodes[element, second])
                blocks[slot, P, Z] += mixed[element, first, second] * axes[row, P, P] * axes[column, Z, Z]
                blocks[slot, Z, P] += mixed[element, second, first] * axes[row, Z, Z] * axes[column, P, P]
                blocks[slot, Z, Z] += curvature[element, first, second] * axes[row, Z, Z] * axes[column, Z, Z]
