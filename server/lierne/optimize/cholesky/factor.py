"""A sparse symmetric matrix with a few unknowns a node, and its factor."""

import numpy as np

from lierne.arrays import Floats, Indices, Reals
from lierne.compiled import kernel
from lierne.geometry import distinct_pairs
from lierne.optimize.cholesky.halves import WORTH_HALVING, Halves
from lierne.optimize.cholesky.numeric import Numbers, aligned
from lierne.optimize.cholesky.ordering import Ordering, dissection_order, updated_order
from lierne.optimize.cholesky.schedule import Schedule
from lierne.optimize.cholesky.substitution import Whole
from lierne.optimize.cholesky.symbolic import analyse
from lierne.optimize.graph import MOST_UNKNOWNS
from lierne.optimize.orbits import Orbits
from lierne.optimize.stencils import Stencils


class Storage:
    """Memory that one factor after another uses, since fresh pages are slow to touch."""

    def __init__(self) -> None:
        self._values: Reals = np.empty(0)

    def take(self, size: int) -> Reals:
        """Whatever took it before is spoilt."""
        if size > len(self._values):
            self._values = aligned(size + size // 4, np.float64)
        return self._values[:size]


class Factor:
    """Only `pairs` are coupled. `axes` (n, k, k) has each node's free directions as rows, and else zeros.

    `blocks[slot]` (k, k) couples two nodes, along those directions. Only the lower triangle is read. The
    nodes of one of the `orbits` have the same place, and so add to the same blocks.
    """

    def __init__(
        self,
        xy: Floats,
        pairs: Indices,
        axes: Floats,
        earlier: Ordering | None,
        *,
        definite: bool,
        orbits: Orbits | None = None,
        storage: Storage | None = None,
    ) -> None:
        self.axes = np.ascontiguousarray(axes)
        block = axes.shape[1]
        moving = self.axes.reshape(len(axes), -1).any(axis=1)
        edges = np.compress(moving[pairs[:, 0]] & moving[pairs[:, 1]], pairs, axis=0)
        if orbits is not None:
            xy = xy[orbits.leaders]
            edges = distinct_pairs(orbits.number[edges])
        order = dissection_order(xy, edges) if earlier is None else updated_order(earlier, edges)
        self.ordering, self.panels = analyse(edges, order, block)
        self.place = self.ordering.place
        if orbits is not None:
            self.place = self.place[orbits.number]
        self.blocks = np.empty((len(self.panels.block_rows), block, block))
        self.signs = np.ones(len(order) * block)
        self._values = (storage or Storage()).take(self.panels.entry_start[-1])
        self._numbers = Numbers(self.blocks, self._values, self.signs, definite)
        self._schedule = Schedule(self.panels)
        self._substitution = Halves(self.panels) if len(self._values) > WORTH_HALVING else Whole(self.panels)

    def slots_within(self, stencils: Stencils) -> Indices:
        """The block of each two of a stencil's nodes, column by column; −1 above the diagonal, or if none."""
        return stencils.slots(self.place, self.panels.block_start, self.panels.block_rows)

    def own_slots(self, nodes: Indices) -> Indices:
        return self.panels.block_start[self.place[nodes]]

    def add_plan_springs(self, nodes: Indices, springs: Floats) -> None:
        """(k, 2, 2) in world axes."""
        axes = self.axes[nodes, :2, :2]
        np.add.at(self.blocks[:, :2, :2], self.own_slots(nodes), axes @ springs @ axes.transpose(0, 2, 1))

    def factorise(self, *, roughly: bool = False) -> bool:
        """False if `blocks` have no factor. A rough one is in single precision, which is quicker."""
        self._values = self._numbers.values
        if roughly:
            self._values = self._values.view(np.float32)[: len(self._values)]
        return self._schedule.factorise(self._numbers._replace(values=self._values))

    def solve(self, forces: Floats) -> Floats:
        """The nodes' motion (n, k) under `forces`, in world axes."""
        vector = _in_own_axes(len(self.signs), self.place, self.axes, forces)
        self._substitution.solve(self._values, self.signs, vector)
        return _in_world_axes(self.place, self.axes, vector)


@kernel
def _in_own_axes(size: int, place: Indices, axes: Floats, forces: Floats) -> Floats:
    block = min(axes.shape[1], MOST_UNKNOWNS)
    vector = np.zeros(size)
    for node in range(len(place)):
        for row in range(block):
            along = 0.0
            for axis in range(block):
                along += axes[node, row, axis] * forces[node, axis]
            vector[np.uint64(block * place[node] + row)] += along
    return vector


@kernel
def _in_world_axes(place: Indices, axes: Floats, vector: Floats) -> Floats:
    block = min(axes.shape[1], MOST_UNKNOWNS)
    motion = np.empty((len(place), block))
    for node in range(len(place)):
        for axis in range(block):
            along = 0.0
            for row in range(block):
                along += axes[node, row, axis] * vector[np.uint64(block * place[node] + row)]
            motion[node, axis] = along
    return motion
