"""The pair scan: test (B.2) on every potential member without ever storing them."""

import numpy as np

from lierne.arrays import Floats, Indices, Mask
from lierne.compiled import inner_kernel, kernel, side_by_side
from lierne.geometry import edge_keys
from lierne.optimize.graph import neighbours
from lierne.optimize.ground import GroundStructure
from lierne.optimize.members import burden_by_length, cost_by_length, stretch_by_length
from lierne.optimize.visibility import (
    ON_SIGHT_LINE,
    Obstacles,
    blocking_edge,
    in_sight,
    node_between,
    obstacles,
    sets_off_inward,
)

_PAIRS_A_TASK = 400_000
_BATCH = 64
_COLUMNS = 7


class PairScan:
    """A pair's strain is its stretch over its cost: it would save material if that is above one."""

    def __init__(self, ground: GroundStructure, leave_out: Mask) -> None:
        self._ground = ground
        if ground.full:
            self._nodes = np.flatnonzero(ground.inside & ~leave_out)
            self._rows = self._nodes
            if ground.orbits is not None:
                self._rows = np.intersect1d(self._nodes, ground.orbits.leaders)
            padding = np.repeat(self._nodes[-1:], -len(self._nodes) % _BATCH)
            self._in_batches = np.append(self._nodes, padding).reshape(-1, _BATCH)
            self._obstacles = obstacles(ground.xy, np.flatnonzero(ground.inside), ground.boundary_edges)

    def potential(self, pairs: Indices) -> Indices:
        """Those that may be members."""
        return pairs[in_sight(self._obstacles, pairs)] if len(pairs) else pairs

    def most_strained(
        self,
        motion: Floats,
        active: Indices,
        above: float,
        per_node: int,
        base: Floats | None = None,
        burden: Floats | None = None,
    ) -> tuple[Indices, Floats]:
        """Each node's worst pairs that are not `active` and have a strain `above` that, and their strains."""
        ground = self._ground
        count = len(self._ground.xy)
        if not ground.full or not len(self._nodes):
            return np.empty((0, 2), np.int64), np.empty(0)
        nodes = self._nodes
        rows = self._rows
        if ground.orbits is not None:
            active, _ = ground.orbits.with_images(active)
        if base is None:
            base = ground.base
        if burden is None:
            burden = np.zeros(count)
        state = np.column_stack([ground.xy, motion, base, burden])
        partners = np.full((len(rows), per_node), -1)
        strains = np.full((len(rows), per_node), float(above))
        batches = state[self._in_batches].transpose(0, 2, 1).flatten()
        weight = float(ground.thrust_weight)
        is_plain = not (base.any() or burden.any())
        shared = (state, batches, weight, is_plain, nodes, rows, *neighbours(count, active), self._obstacles)
        each = max(_PAIRS_A_TASK // len(nodes), len(rows) // 64, 1)

        def scan_from(first: int) -> None:
            _scan_rows(*shared, first, min(first + each, len(rows)), partners, strains)

        if each >= len(rows):
            scan_from(0)
        else:
            with side_by_side() as start:
                for first in range(0, len(rows), each):
                    start(scan_from, first)
        found = partners >= 0
        pairs = np.column_stack([rows[np.nonzero(found)[0]], partners[found]])
        if ground.orbits is not None:
            representatives, place = ground.orbits.representatives(pairs)
            pairs = representatives[place]
        _, distinct = np.unique(edge_keys(pairs), return_index=True)
        return pairs[distinct], strains[found][distinct]


@kernel
def _scan_rows(
    state: Floats,
    batches: Floats,
    weight: float,
    is_plain: bool,
    nodes: Indices,
    rows: Indices,
    start: Indices,
    adjacent: Indices,
    blocks: Obstacles,
    first: int,
    last: int,
    partners: Indices,
    strains: Floats,
) -> None:
    """`state` is x, y, u, v, z, base and burden by node, and `batches` the same laid out for `_next_to_beat`.

    `strains[row]` is kept in descending order, so that its last entry is the one to beat.
    """
    xy = blocks.xy
    boundary_edges = blocks.boundary_edges
    near = ON_SIGHT_LINE * blocks.side
    joined = np.full(len(xy), -1)
    worst = strains.shape[1] - 1
    edge = 0
    for row in range(first, last):
        node = rows[row]
        joined[node] = node
        for other in adjacent[start[node] : start[node + 1]]:
            joined[other] = node
        edge_ends = blocks.edge_ends[blocks.edge_start[node] : blocks.edge_start[node + 1]]
        batch = -1
        while True:
            batch = _next_to_beat(batches, batch + 1, state, node, weight, is_plain, strains[row, worst])
            if batch * _BATCH >= len(nodes):
                break
            for at in range(batch * _BATCH, min((batch + 1) * _BATCH, len(nodes))):
                other = nodes[at]
                strain = _strain(state, weight, node, other)
                if not strain > strains[row, worst] or joined[other] == node:
                    continue
                if not sets_off_inward(xy, edge_ends, node, other):
                    continue
                blocker = blocking_edge(xy, boundary_edges, edge, node, other, near)
                if blocker >= 0:
                    edge = blocker
                    continue
                third, exactly = node_between(
                    xy, blocks.cell_start, blocks.cell_nodes, blocks.side, node, other
                )
                # A pair that only grazes a node is left to its two halves, unless it is worse than both.
                if third < 0 or (
                    not exactly
                    and strain
                    > max(_strain(state, weight, node, third), _strain(state, weight, third, other))
                ):
                    _rank(strains[row], partners[row], strain, other)


@inner_kernel
def _next_to_beat(
    batches: Floats, batch: int, state: Floats, node: int, weight: float, is_plain: bool, strain: float
) -> int:
    """The first batch from this one on with a pair above `strain`, or else the number of batches.

    Nearly every pair ends here, so it has no division and compiles to vector instructions. `is_plain` says
    that there is no base or burden, and the compiler makes a shorter loop for it.
    """
    x = state[node, 0]
    y = state[node, 1]
    u = state[node, 2]
    v = state[node, 3]
    z = state[node, 4]
    base = state[node, 5]
    burden = state[node, 6]
    beaten = 0
    while not beaten and batch * _COLUMNS * _BATCH < len(batches):
        first = batch * _COLUMNS * _BATCH
        for at in range(first, first + _BATCH):
            dx = _entry(batches, at, 0) - x
            dy = _entry(batches, at, 1) - y
            du = _entry(batches, at, 2) - u
            dv = _entry(batches, at, 3) - v
            dz = _entry(batches, at, 4) - z
            if is_plain:
                cost = cost_by_length(dx, dy, 0.0, weight)
            else:
                climb = _entry(batches, at, 5) - base
                cost = cost_by_length(dx, dy, climb, weight)
                cost += burden_by_length(dx, dy, dz - climb, burden + _entry(batches, at, 6))
            beaten += stretch_by_length(dx, dy, du, dv, dz) > strain * cost
        batch += not beaten
    return batch


@inner_kernel
def _entry(batches: Floats, at: int, column: int) -> float:
    return batches[np.uint64(at + column * _BATCH)]


@inner_kernel
def _strain(state: Floats, weight: float, start: int, end: int) -> float:
    dx, dy = state[end, 0] - state[start, 0], state[end, 1] - state[start, 1]
    du, dv = state[end, 2] - state[start, 2], state[end, 3] - state[start, 3]
    dz = state[end, 4] - state[start, 4]
    climb = state[end, 5] - state[start, 5]
    cost = cost_by_length(dx, dy, climb, weight)
    cost += burden_by_length(dx, dy, dz - climb, state[start, 6] + state[end, 6])
    return stretch_by_length(dx, dy, du, dv, dz) / cost


@inner_kernel
def _rank(strains: Floats, partners: Indices, strain: float, partner: int) -> None:
    slot = len(strains) - 1
    while slot and strains[slot - 1] < strain:
        strains[slot] = strains[slot - 1]
        partners[slot] = partners[slot - 1]
        slot -= 1
    strains[slot] = strain
    partners[slot] = partner
