"""A sparse symmetric matrix with a few unknowns a node, factorised where it stands."""

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.compiled import kernel
from lierne.geometry import distinct_pairs
from lierne.optimize.cholesky.ordering import dissection_order
from lierne.optimize.cholesky.schedule import Schedule
from lierne.optimize.cholesky.substitution import backward, forward
from lierne.optimize.cholesky.symbolic import Panels, analyse
from lierne.optimize.orbits import Orbits


class Factor:
    """Only `pairs` are coupled. `axes` (n, k, k) has each node's free directions as rows, and else zeros.

    Entry (a, b) of the block of two nodes is at `values[slot + a * stride[second node] + b]`. The nodes of
    one of the `orbits` have the same place, and so add to the same entries.
    """

    def __init__(
        self,
        xy: Floats,
        pairs: Indices,
        axes: Floats,
        order: Indices | None,
        *,
        definite: bool,
        orbits: Orbits | None = None,
    ) -> None:
        self.axes = np.ascontiguousarray(axes)
        self._block = axes.shape[1]
        moving = np.abs(axes).sum(axis=(1, 2)) > 0
        edges = np.compress(moving[pairs[:, 0]] & moving[pairs[:, 1]], pairs, axis=0)
        if orbits is not None:
            xy = xy[orbits.leaders]
            edges = distinct_pairs(orbits.number[edges])
        self.order = dissection_order(xy, edges) if order is None else order
        self.place, self.panels = analyse(edges, self.order)
        if orbits is not None:
            self.place = self.place[orbits.number]
        self.stride = self._block * np.diff(self.panels.columns)[self.panels.panel_of[self.place]]
        self.values = np.empty(self.panels.entry_start[-1] * self._block**2)
        self.signs = np.ones(0 if definite else len(self.order) * self._block)
        self._schedule = Schedule(self.panels, self._block, self.signs)

    def slots(self, first: Indices, second: Indices) -> Indices:
        """Where the block of each two nodes starts; −1 if the first comes earlier or they are not coupled."""
        return _slots(self.panels, self._block, self.place[first], self.place[second])

    def in_own_axes(self, nodes: Indices, springs: Floats) -> Floats:
        """Springs in plan (k, 2, 2), along these nodes' free directions."""
        axes = self.axes[nodes, :2, :2]
        return axes @ springs @ axes.transpose(0, 2, 1)

    def factorise(self) -> bool:
        """Overwrite `values` with the factor. False if there is none."""
        return self._schedule.factorise(self.values)

    def solve(self, forces: Floats) -> Floats:
        """The nodes' motion (n, k) under `forces`, in world axes."""
        return _solve(self.panels, self.values, self.signs, self.place, self.axes, forces)


@kernel
def _slots(panels: Panels, block: int, rows: Indices, columns: Indices) -> Indices:
    slots = np.full(len(rows), -1)
    for at in range(len(rows)):
        if rows[at] < columns[at]:
            continue
        panel = panels.panel_of[columns[at]]
        low = panels.row_start[panel]
        high = panels.row_start[panel + 1] - 1
        while low < high:
            middle = (low + high) // 2
            if panels.rows[middle] < rows[at]:
                low = middle + 1
            else:
                high = middle
        if panels.rows[low] == rows[at]:
            width = block * (panels.columns[panel + 1] - panels.columns[panel])
            corner = block * panels.entry_start[panel] + (low - panels.row_start[panel]) * width
            slots[at] = block * (corner + columns[at] - panels.columns[panel])
    return slots


@kernel
def _solve(
    panels: Panels, values: Floats, signs: Floats, place: Indices, axes: Floats, forces: Floats
) -> Floats:
    count, block = forces.shape
    vector = np.zeros(len(panels.panel_of) * block)
    for node in range(count):
        for row in range(block):
            for axis in range(block):
                vector[block * place[node] + row] += axes[node, row, axis] * forces[node, axis]
    forward(panels, block, values, vector)
    for at in range(len(signs)):
        vector[at] *= signs[at]
    backward(panels, block, values, vector)
    motion = np.zeros((count, block))
    for node in range(count):
        for row in range(block):
            for axis in range(block):
                motion[node, axis] += axes[node, row, axis] * vector[block * place[node] + row]
    return motion
