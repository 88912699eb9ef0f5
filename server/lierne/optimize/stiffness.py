"""Linear systems shaped like a truss's stiffness: the one kind that the optimiser solves."""

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.optimize.backend import Stalled
from lierne.optimize.cholesky.ordering import dissection_order
from lierne.optimize.cholesky.schedule import Schedule
from lierne.optimize.cholesky.substitution import backward, forward
from lierne.optimize.cholesky.symbolic import Panels, analyse
from lierne.optimize.compiled import kernel

# Shares of a node's stiffness added to its diagonal, so that a direction that no member stiffens has a pivot.
_DAMPINGS = (1e-15, 1e-13, 1e-11, 1e-9, 1e-6)


class Stiffness:
    """K = Σ (weight · g gᵀ + tautness on the last axis) between each member's ends, plus a spring a node.

    `axes` (n, k, k) holds each node's free directions as rows, and zeros where a support holds it.
    """

    def __init__(self, xy: Floats, members: Indices, axes: Floats, order: Indices | None = None) -> None:
        self._members = members
        self._axes = np.ascontiguousarray(axes)
        self._block = axes.shape[1]
        moving = np.abs(axes).sum(axis=(1, 2)) > 0
        edges = np.compress(moving[members[:, 0]] & moving[members[:, 1]], members, axis=0)
        self.order = dissection_order(xy, edges) if order is None else order
        self._place, self.panels = analyse(edges, self.order)
        self._slots = _coupling_slots(self.panels, self._place[members], self._block)
        self._schedule = Schedule(self.panels, self._block)
        self._values = np.empty(self.panels.entry_start[-1] * self._block**2)
        self._damping = 0

    def factorise(
        self, directions: Floats, weights: Floats, tautness: Floats, spring: float, softness: float = 0.0
    ) -> None:
        """`softness` is a further spring on each node, as a share of the node's own stiffness."""
        while self._damping < len(_DAMPINGS):
            self._values.fill(0)
            layout = (self._members, self._axes, self._place, self._slots)
            damping = _DAMPINGS[self._damping]
            own = _assemble(*layout, directions, weights, tautness, softness + damping, self._values)
            _add_diagonal(self.panels, self._place, own, spring, self._values)
            if self._schedule.factorise(self._values):
                return
            self._damping += 1
        raise Stalled("the stiffness matrix is not positive definite")

    def solve(self, forces: Floats) -> Floats:
        """The nodes' motion (n, k) under `forces`, in world axes."""
        return _solve(self.panels, self._values, self._place, self._axes, forces)


@kernel
def _coupling_slots(panels: Panels, places: Indices, block: int) -> Indices:
    """Where each member's off-diagonal block starts in the factor, and its row stride; -1 if it has none."""
    slots = np.full((len(places), 2), -1)
    for member in range(len(places)):
        column = min(places[member, 0], places[member, 1])
        row = max(places[member, 0], places[member, 1])
        panel = panels.panel_of[column]
        low = panels.row_start[panel]
        high = panels.row_start[panel + 1] - 1
        while low < high:
            middle = (low + high) // 2
            if panels.rows[middle] < row:
                low = middle + 1
            else:
                high = middle
        if panels.rows[low] == row:
            width = block * (panels.columns[panel + 1] - panels.columns[panel])
            corner = block * panels.entry_start[panel] + (low - panels.row_start[panel]) * width
            slots[member, 0] = block * (corner + column - panels.columns[panel])
            slots[member, 1] = width
    return slots


@kernel
def _assemble(
    members: Indices,
    axes: Floats,
    place: Indices,
    slots: Indices,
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
        slot = slots[member, 0]
        stride = slots[member, 1]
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
    return own


@kernel
def _add_diagonal(panels: Panels, place: Indices, own: Floats, spring: float, values: Floats) -> None:
    block = own.shape[1]
    for node in range(len(own)):
        panel = panels.panel_of[place[node]]
        width = block * (panels.columns[panel + 1] - panels.columns[panel])
        corner = block * (
            block * panels.entry_start[panel] + (place[node] - panels.columns[panel]) * (width + 1)
        )
        for row in range(block):
            for column in range(row + 1):
                values[corner + row * width + column] += own[node, row, column]
            values[corner + row * width + row] += spring


@kernel
def _solve(panels: Panels, values: Floats, place: Indices, axes: Floats, forces: Floats) -> Floats:
    count, block = forces.shape
    vector = np.zeros(count * block)
    motion = np.zeros((count, block))
    for node in range(count):
        for row in range(block):
            for axis in range(block):
                vector[block * place[node] + row] += axes[node, row, axis] * forces[node, axis]
    forward(panels, block, values, vector)
    backward(panels, block, values, vector)
    for node in range(count):
        for row in range(block):
            for axis in range(block):
                motion[node, axis] += axes[node, row, axis] * vector[block * place[node] + row]
    return motion
