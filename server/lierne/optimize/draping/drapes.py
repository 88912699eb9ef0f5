"""The law of draped members. In the refinement, a member's slack is cost + Σ s z′ (z′ − p′) − c·Δu."""

from functools import cached_property

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.compiled import kernel
from lierne.optimize.backend import Stalled
from lierne.optimize.draping.surface import Stretches, Surface
from lierne.optimize.graph import resultants, shared_out
from lierne.optimize.members import Bars
from lierne.optimize.stencils import Stencils


class Drapes:
    """Some `bars`, laid on a surface."""

    def __init__(self, surface: Surface, bars: Bars) -> None:
        self.surface = surface
        self.bars = bars
        self.stretches = surface.stretches(bars)
        counts = np.diff(self.stretches.start)
        if not counts[bars.ties :].all():
            raise Stalled("a line of thrust could not be followed across the surface")
        self.member = np.repeat(np.arange(len(bars)), counts)  # of each stretch
        self._corners = Stencils.of(surface.faces[self.stretches.face])

    @cached_property
    def _felt(self) -> tuple[Indices, Indices, Indices]:
        return _felt(self.bars.ends, self.stretches, self.surface.faces)

    @cached_property
    def stencils(self) -> Stencils:
        """Each member's ends, and then the other nodes that it passes."""
        return Stencils(*self._felt[:2])

    def slopes(self, heights: Floats) -> Floats:
        """Of each stretch."""
        return self._corners.sums(self.stretches.weights.ravel(), heights)

    def integrals(self, values: Floats) -> Floats:
        """Along each member in plan, of one value a stretch."""
        return shared_out(len(self.bars), self.member, self.stretches.run * values)

    def lifts(self, count: int, slopes: Floats, thrust: Floats) -> Floats:
        """(n,) the upward push on each node, with the stretches at these `slopes`."""
        amounts = thrust[self.member] * self.stretches.run * slopes
        return self._corners.shares(count, self.stretches.weights.ravel(), amounts)

    def pushes(self, heights: Floats, thrust: Floats) -> Floats:
        """(n, 3) on each node, of all but the ties."""
        bars = self.bars
        in_plan = resultants(len(heights), bars.ends, bars.direction, thrust * ~bars.is_tie)
        return np.column_stack([in_plan, self.lifts(len(heights), self.slopes(heights), thrust)])

    def densities(self, thrust: Floats) -> Floats:
        """(t, 3, 3): each face's part of the force-density matrix."""
        return _densities(len(self.surface.faces), self.stretches, thrust)

    def refined_slack(self, state: Floats) -> tuple[Floats, Floats]:
        """As `Bars.refined_slack`, on the `stencils`."""
        start, nodes, rows = self._felt
        bars = self.bars
        return _refined_slacks(bars.direction, bars.cost, self.stretches, start, nodes, rows, state)


@kernel
def _felt(ends: Indices, stretches: Stretches, faces: Indices) -> tuple[Indices, Indices, Indices]:
    """The stencils, and where in them the corners (s, 3) of each stretch are."""
    start = np.full(len(ends) + 1, 0)
    nodes = np.full(2 * len(ends) + 3 * len(stretches.face), 0)
    rows = np.full((len(stretches.face), 3), 0)
    row_of = np.full(max(faces.max(), ends.max()) + 1, -1)
    count = 0
    for member in range(len(ends)):
        for end in range(2):
            nodes[count], row_of[ends[member, end]] = ends[member, end], count
            count += 1
        for at in range(stretches.start[member], stretches.start[member + 1]):
            for corner in range(3):
                node = faces[stretches.face[at], corner] if stretches.weights[at, corner] else ends[member, 0]
                if row_of[node] < start[member]:
                    nodes[count], row_of[node] = node, count
                    count += 1
                rows[at, corner] = row_of[node]
        start[member + 1] = count
    return start, nodes[:count], rows


@kernel
def _refined_slacks(
    direction: Floats,
    cost: Floats,
    stretches: Stretches,
    start: Indices,
    nodes: Indices,
    rows: Indices,
    state: Floats,
) -> tuple[Floats, Floats]:
    slack = cost.copy()
    gradient = np.zeros((len(nodes), 4))
    for member in range(len(cost)):
        first = start[member]
        for axis in range(2):
            moved = state[nodes[first + 1], axis] - state[nodes[first], axis]
            slack[member] -= moved * direction[member, axis]
            gradient[first, axis] = -direction[member, axis]
            gradient[first + 1, axis] = direction[member, axis]
        for at in range(stretches.start[member], stretches.start[member + 1]):
            lean = slope = 0.0
            for corner in range(3):
                node = np.uint64(nodes[np.uint64(rows[at, corner])])
                lean += stretches.weights[at, corner] * state[node, 2]
                slope += stretches.weights[at, corner] * state[node, 3]
            slack[member] += stretches.run[at] * slope * (slope - lean)
            for corner in range(3):
                share = stretches.run[at] * stretches.weights[at, corner]
                gradient[np.uint64(rows[at, corner]), 2] += share * slope
                gradient[np.uint64(rows[at, corner]), 3] += share * (lean - 2 * slope)
    return slack, gradient


@kernel
def _densities(faces: int, stretches: Stretches, thrust: Floats) -> Floats:
    densities = np.zeros((faces, 3, 3))
    for member in range(len(thrust)):
        for at in range(stretches.start[member], stretches.start[member + 1]):
            face = np.uint64(stretches.face[at])
            for first in range(3):
                share = thrust[member] * stretches.run[at] * stretches.weights[at, first]
                for second in range(3):
                    densities[face, first, second] += share * stretches.weights[at, second]
    return densities
