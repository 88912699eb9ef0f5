"""Linear systems shaped like a truss's stiffness, which are positive definite."""

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.compiled import kernel
from lierne.optimize.backend import Stalled
from lierne.optimize.cholesky.factor import Factor
from lierne.optimize.orbits import Orbits

# Shares of a node's stiffness added to its diagonal, so that a direction that no member stiffens has a pivot.
_DAMPINGS = (1e-15, 1e-13, 1e-11, 1e-9, 1e-6)


class Stiffness:
    """K = Σ (weight · g gᵀ + tautness on the last axis) between each member's ends, plus a spring a node.

    `axes` (n, k, k) holds each node's free directions as rows, and zeros where a support holds it.
    """

    def __init__(
        self,
        xy: Floats,
        members: Indices,
        axes: Floats,
        order: Indices | None = None,
        orbits: Orbits | None = None,
    ) -> None:
        self.factor = Factor(xy, members, axes, order, definite=True, orbits=orbits)
        self.order = self.factor.order
        self._members = members
        start, end = members.T
        self._couplings = np.maximum(self.factor.slots(start, end), self.factor.slots(end, start))
        self._diagonal = self.factor.slots(np.arange(len(xy)), np.arange(len(xy)))
        self._damping = 0

    def factorise(
        self,
        directions: Floats,
        weights: Floats,
        tautness: Floats,
        spring: float,
        softness: float = 0.0,
        plan_springs: tuple[Indices, Floats] | None = None,
    ) -> None:
        """`softness` is a further spring on each node, as a share of the node's own stiffness.

        `plan_springs` are some nodes, and a further spring (2, 2) in plan at each.
        """
        factor = self.factor
        layout = (self._members, factor.axes, factor.place, self._couplings, factor.stride)
        while self._damping < len(_DAMPINGS):
            factor.values.fill(0)
            damping = softness + _DAMPINGS[self._damping]
            own = _assemble(*layout, directions, weights, tautness, damping, factor.values)
            if plan_springs is not None and len(nodes := plan_springs[0]):
                own[nodes, :2, :2] += factor.in_own_axes(*plan_springs)
            _add_diagonal(self._diagonal, factor.stride, own, spring, factor.values)
            if factor.factorise():
                return
            self._damping += 1
        raise Stalled("the stiffness matrix is not positive definite")

    def solve(self, forces: Floats) -> Floats:
        return self.factor.solve(forces)


@kernel
def _assemble(
    members: Indices,
    axes: Floats,
    place: Indices,
    slots: Indices,
    strides: Indices,
    directions: Floats,
    weights: Floats,
    tautness: Floats,
    damping: float,
    values: Floats,
) -> Floats:
    """Write the couplings into `values`, and return each node's own block."""
    block = axes.shape[1]
    last = block - 1
    own = np.zeros((len(axes), block, block))
    local = np.empty((2, block))
    for member in range(len(members)):
        early = members[member, 0]
        late = members[member, 1]
        if place[early] > place[late]:
            early, late = late, early
        weight = weights[member]
        taut = tautness[member]
        slot = slots[member]
        stride = strides[early]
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
        for row in range(block):
            own[early, row, row] += damped
            own[late, row, row] += damped
            for column in range(block):
                own[early, row, column] += weight * local[0, row] * local[0, column]
                own[late, row, column] += weight * local[1, row] * local[1, column]
                if slot >= 0:
                    values[slot + row * stride + column] -= weight * local[1, row] * local[0, column]
        own[early, last, last] += taut * axes[early, last, last]
        own[late, last, last] += taut * axes[late, last, last]
        if slot >= 0:
            values[slot + last * stride + last] -= taut * axes[early, last, last] * axes[late, last, last]
        if place[early] == place[late]:
            # Between images, the coupling and its transpose are the same block.
            for row in range(block):
                for column in range(block):
                    values[slot + row * stride + column] -= weight * local[0, row] * local[1, column]
            values[slot + last * stride + last] -= taut * axes[early, last, last]
    return own


@kernel
def _add_diagonal(slots: Indices, strides: Indices, own: Floats, spring: float, values: Floats) -> None:
    for node in range(len(own)):
        for row in range(own.shape[1]):
            line = slots[node] + row * strides[node]
            for column in range(row + 1):
                values[line + column] += own[node, row, column]
            values[line + row] += spring
