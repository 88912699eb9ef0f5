"""The ground structure: everything that the optimiser is told."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from lierne.arrays import Floats, Indices, Mask
from lierne.compiled import kernel
from lierne.geometry import norm
from lierne.optimize.graph import MOST_UNKNOWNS, resultants
from lierne.optimize.members import Bars
from lierne.optimize.orbits import Orbits
from lierne.supported_nodes import SupportedNodes, ThrustCaps

_NODE_FIELDS = ("held_horizontally", "held_vertically", "levels", "loads", "inside", "base")


@dataclass(frozen=True, kw_only=True)
class GroundStructure(SupportedNodes):
    """The loads add up to about one."""

    inside: Mask  # (n,) within the boundary; other nodes have only the members given
    base: Floats  # (n,) heights of the unloaded net, which are zero on level supports
    tie_cost: float  # a tie's cost, as a share of its load path
    play: float  # how far a node may move to straighten a line that rounding has kinked
    thrust_weight: float = 1.0  # above one, thrust is penalised and the vault taller
    orbits: Orbits | None = None  # if given, each member stands for all its images

    @cached_property
    def abutments(self) -> Mask:
        """The nodes that take thrust in some direction."""
        return np.abs(self.held_horizontally).sum(axis=(1, 2)) > 0

    @cached_property
    def axes(self) -> Floats:
        """(n, 3, 3): each node's free directions as rows, and zeros for those that are held."""
        axes = np.tile(np.eye(3), (len(self.xy), 1, 1))
        held = self.abutments
        holding, directions = np.linalg.eigh(self.held_horizontally[held])
        axes[held, :2, :2] = directions.transpose(0, 2, 1) * (holding < 0.5)[:, :, None]
        axes[self.held_vertically, 2, 2] = 0
        if self.orbits is not None:
            return self.orbits.shared_axes(axes)
        return axes

    @cached_property
    def carried(self) -> Floats:
        """The loads that members must carry, because no support takes them where they act."""
        return self.unheld(self.loads)

    @cached_property
    def total_carried(self) -> float:
        return float(np.abs(self.carried).sum())

    @cached_property
    def working_loads(self) -> Floats:
        """Their work on a motion is the dual's objective, negated. A height counts twice."""
        return self.loads * [1, 1, 2]

    @cached_property
    def pushed(self) -> bool:
        """Whether members must carry horizontal load, so that thrusts cannot be scaled at will."""
        return bool(np.abs(self.released.carried[:, :2]).sum() > 1e-13 * np.abs(self.loads).sum())

    @property
    def released(self) -> "GroundStructure":
        """The same, with each capped pin free to move in plan."""
        return self._released if len(self.caps.nodes) else self

    def capped_reactions(self, bars: Bars, thrust: Floats) -> Floats:
        """(c, 2): what `thrust` asks of each capped pin."""
        return -self.released.imbalance(bars, thrust)[self.caps.nodes]

    def unheld(self, forces: Floats) -> Floats:
        """The part of `forces` (n, 2 or 3) in the free directions; with `orbits`, its mean."""
        return _unheld(self.axes, self._shared_unknowns, np.ascontiguousarray(forces))

    def imbalance(self, bars: Bars, thrust: Floats) -> Floats:
        """(n, 2): what `thrust` leaves of the horizontal loads, in the free directions (10b)."""
        return self.unheld(self.loads[:, :2] + resultants(len(self.xy), bars.ends, bars.direction, thrust))

    def dual_objective(self, motion: Floats) -> float:
        giving_way = self.caps.most @ norm(motion[self.caps.nodes])
        return -float(np.vdot(self.working_loads, motion) + giving_way)

    def bars(self, members: Indices) -> Bars:
        return Bars.struts(self.xy, members, self.base, self.thrust_weight)

    def representatives(self, members: Indices) -> Indices:
        return members if self.orbits is None else self.orbits.representatives(members)[0]

    @property
    def whole(self) -> "GroundStructure":
        """The same, with each member standing only for itself."""
        return self if self.orbits is None else self._whole

    @property
    def repeats(self) -> int:
        """How many times one part makes the whole."""
        return 1 if self.orbits is None else len(self.orbits.turns)

    def bars_and_ties(self, members: Indices) -> Bars:
        return self.bars(members).with_ties(self.xy, self.ties, self.levels, self.tie_cost)

    def on_pattern(self, xy: Floats, members: Indices) -> Self:
        """With only these members, and the nodes at `xy`. Extra nodes, at the end, are free and unloaded."""
        longer: dict[str, Any] = {name: _padded(getattr(self, name), len(xy)) for name in _NODE_FIELDS}
        return replace(self, xy=xy, members=members, full=False, orbits=None, **longer)

    @cached_property
    def _whole(self) -> "GroundStructure":
        return replace(self, orbits=None)

    @cached_property
    def _released(self) -> "GroundStructure":
        held = self.held_horizontally.copy()
        held[self.caps.nodes] = self.caps.mirrors
        return replace(
            self, held_horizontally=held, caps=ThrustCaps(self.caps.nodes[:0], self.caps.most[:0], held[:0])
        )

    @cached_property
    def _shared_unknowns(self) -> Indices:
        """A number for each node, the same for those that move together."""
        return np.arange(len(self.xy)) if self.orbits is None else self.orbits.number


def _padded(values: np.ndarray, count: int) -> np.ndarray:
    padding = np.zeros((count - len(values), *values.shape[1:]), values.dtype)
    return np.concatenate([values, padding])


@kernel
def _unheld(axes: Floats, shared: Indices, forces: Floats) -> Floats:
    block = min(forces.shape[1], MOST_UNKNOWNS)
    sums = np.zeros(forces.shape)
    counts = np.zeros(len(forces))
    for node in range(len(forces)):
        counts[shared[node]] += 1
        for row in range(block):
            for axis in range(block):
                sums[shared[node], row] += axes[node, row, axis] * forces[node, axis]
    free = np.zeros(forces.shape)
    for node in range(len(forces)):
        for row in range(block):
            mean = sums[shared[node], row] / counts[shared[node]]
            for axis in range(block):
                free[node, axis] += axes[node, row, axis] * mean
    return free
