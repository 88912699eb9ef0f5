"""Linear systems shaped like a truss's stiffness, which are positive definite."""

from typing import NamedTuple

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.compiled import inner_kernel, kernel
from lierne.optimize.backend import Stalled
from lierne.optimize.cholesky.factor import Factor, Storage
from lierne.optimize.cholesky.ordering import Ordering
from lierne.optimize.graph import MOST_UNKNOWNS
from lierne.optimize.orbits import Orbits
from lierne.optimize.stencils import Stencils

# Shares of a node's stiffness added to its diagonal, so that a direction that no member stiffens has a pivot.
_DAMPINGS = (1e-15, 1e-13, 1e-11, 1e-9, 1e-6)
_ROUGH_DAMPING = 2e-8


class Stiffness:
    """K = Σ (weight · g gᵀ + tautness on the last axis) between each member's ends, plus a spring a node.

    `axes` (n, k, k) holds each node's free directions as rows, and zeros where a support holds it.
    """

    def __init__(
        self,
        xy: Floats,
        members: Indices,
        axes: Floats,
        earlier: Ordering | None = None,
        orbits: Orbits | None = None,
        storage: Storage | None = None,
    ) -> None:
        self.factor = Factor(xy, members, axes, earlier, definite=True, orbits=orbits, storage=storage)
        self.ordering = self.factor.ordering
        slots = self.factor.slots_within(Stencils.of(members)).reshape(-1, 2, 2)
        couplings = np.maximum(slots[:, 0, 1], slots[:, 1, 0])
        diagonal = self.factor.own_slots(np.arange(len(xy)))
        self._layout = _Layout(members, self.factor.axes, self.factor.place, couplings, diagonal)
        self._damping = 0

    def factorise(
        self,
        directions: Floats,
        weights: Floats,
        tautness: Floats,
        spring: float,
        softness: float = 0.0,
        plan_springs: tuple[Indices, Floats] | None = None,
        roughly: bool = False,
    ) -> None:
        """`softness` is a further spring on each node, as a share of the node's own stiffness.

        `plan_springs` are some nodes, and a further spring (2, 2) in plan at each. A factor that is made
        `roughly` is in single precision, if the matrix has one.
        """
        factor = self.factor

        def factorised(damping: float, *, roughly: bool) -> bool:
            factor.blocks.fill(0)
            _assemble(self._layout, directions, weights, tautness, softness + damping, spring, factor.blocks)
            if plan_springs is not None and len(plan_springs[0]):
                factor.add_plan_springs(*plan_springs)
            return factor.factorise(roughly=roughly)

        if roughly and factorised(_ROUGH_DAMPING, roughly=True):
            return
        while self._damping < len(_DAMPINGS):
            if factorised(_DAMPINGS[self._damping], roughly=False):
                return
            self._damping += 1
        raise Stalled("the stiffness matrix is not positive definite")

    def solve(self, forces: Floats) -> Floats:
        return self.factor.solve(forces)


class _Layout(NamedTuple):
    """Where each member's stiffness goes."""

    members: Indices
    axes: Floats
    place: Indices
    couplings: Indices
    diagonal: Indices


@kernel
def _assemble(
    layout: _Layout,
    directions: Floats,
    weights: Floats,
    tautness: Floats,
    damping: float,
    spring: float,
    blocks: Floats,
) -> None:
    """Nearly every matrix has three unknowns a node, and loops whose length is known are unrolled."""
    block = min(blocks.shape[1], MOST_UNKNOWNS)
    for own in layout.diagonal:
        for row in range(block):
            blocks[own, row, row] += spring
    if block == 3:
        _add_members(3, layout, directions, weights, tautness, damping, blocks)
    else:
        _add_members(block, layout, directions, weights, tautness, damping, blocks)


@inner_kernel
def _add_members(
    block: int,
    layout: _Layout,
    directions: Floats,
    weights: Floats,
    tautness: Floats,
    damping: float,
    blocks: Floats,
) -> None:
    members, axes, place, couplings, diagonal = layout
    last = block - 1
    local = np.empty((2, block))
    for member in range(len(members)):
        early = np.uint64(members[member, 0])
        late = np.uint64(members[member, 1])
        if place[early] > place[late]:
            early, late = late, early
        weight = weights[member]
        taut = tautness[member]
        # Damp by the member's whole stiffness: the part in a supported node's free directions may be nil.
        damped = damping * taut
        for row in range(block):
            first = 0.0
            second = 0.0
            damped += damping * weight * directions[member, row] ** 2
            for axis in range(block):
                first += axes[early, row, axis] * directions[member, axis]
                second += axes[late, row, axis] * directions[member, axis]
            local[0, row] = first
            local[1, row] = second
        for end in range(2):
            node = late if end else early
            own = np.uint64(diagonal[node])
            for row in range(block):
                for column in range(row + 1):
                    blocks[own, row, column] += weight * local[end, row] * local[end, column]
                blocks[own, row, row] += damped
            blocks[own, last, last] += taut * axes[node, last, last]
        if couplings[member] < 0:
            continue
        slot = np.uint64(couplings[member])
        # Between images, the coupling and its transpose are the same block.
        for turned in range(1 + (place[early] == place[late])):
            for row in range(block):
                for column in range(block):
                    blocks[slot, row, column] -= weight * local[1 - turned, row] * local[turned, column]
            blocks[slot, last, last] -= taut * axes[early, last, last] * axes[late, last, last]
