"""The ground structure: everything that the optimiser is told."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lierne.arrays import Floats, Indices, Mask
from lierne.optimize.graph import differences, resultants, rises


@dataclass(frozen=True)
class Ground:
    """Nodes in a plan about one unit wide, under loads that add up to about one."""

    xy: Floats  # (n, 2)
    held_horizontally: Floats  # (n, 2, 2) projector on the directions in which supports take thrust
    held_vertically: Mask  # (n,)
    loads: Floats  # (n, 3) in world axes
    members: Indices  # (m, 2) all that may be used or, with `boundary_edges`, those to start from
    boundary_edges: (
        Indices | None
    )  # (w, 2) plan on their left; any two nodes that see each other may be joined
    inside: Mask  # (n,) within the boundary edges; other nodes have only the members given
    base: Floats  # (n,) heights of the unloaded net, which are zero on level supports
    play: float  # how far a node may move to straighten a line that rounding has kinked
    thrust_weight: float = 1.0  # above one, thrust is dearer and the vault taller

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
        return axes

    @cached_property
    def carried(self) -> Floats:
        """The loads that members must carry, because no support takes them where they act."""
        return self.unheld(self.loads)

    @cached_property
    def pushed(self) -> bool:
        """Whether members must carry horizontal load, so that thrusts cannot be scaled at will."""
        return bool(np.abs(self.carried[:, :2]).sum() > 1e-13 * np.abs(self.loads).sum())

    def unheld(self, forces: Floats) -> Floats:
        """The part of `forces`, (n, 2) or (n, 3), in the nodes' free directions."""
        held, free = self._supported, forces.copy()
        axes = self.axes[held, : forces.shape[1], : forces.shape[1]]
        free[held] = np.einsum("nji,nj->ni", axes, np.einsum("nij,nj->ni", axes, forces[held]))
        return free

    def imbalance(self, bars: "Bars", thrust: Floats) -> Floats:
        """(n, 2): what `thrust` leaves of the horizontal loads, in the free directions (10b)."""
        return self.unheld(self.loads[:, :2] + resultants(len(self.xy), bars.ends, bars.direction, thrust))

    def bars(self, members: Indices) -> "Bars":
        span = differences(members, self.xy)
        length = np.hypot(span[:, 0], span[:, 1])
        cost = self.thrust_weight * length + rises(members, self.base) ** 2 / length
        return Bars(members, span / length[:, None], length, cost)

    @cached_property
    def _supported(self) -> Indices:
        return np.flatnonzero(self.held_vertically | self.abutments)


@dataclass(frozen=True)
class Bars:
    """Some of the potential members, in plan."""

    ends: Indices  # (m, 2)
    direction: Floats  # (m, 2)
    length: Floats  # (m,)
    cost: Floats  # (m,) load path for a unit of thrust, before the load lifts the member

    def stretch(self, motion: Floats) -> Floats:
        """c·Δu + Δz²/l, the left side of the dual's constraint. It may not exceed `cost`."""
        step = differences(self.ends, motion)
        along = step[:, 0] * self.direction[:, 0] + step[:, 1] * self.direction[:, 1]
        return along + step[:, 2] ** 2 / self.length


@dataclass(frozen=True)
class Iterate:
    """A back end's near-solution on some bars. It is not quite in balance, and every bar has some thrust."""

    bars: Bars
    motion: Floats  # (n, 3) virtual displacement u and height z
    thrust: Floats  # (m,)
    slack: Floats  # (m,) `cost` − `stretch`
    error: float  # relative distance from the optimum on these bars

    @property
    def load_path(self) -> float:
        lift = rises(self.bars.ends, self.motion[:, 2]) ** 2 / self.bars.length
        return float(self.thrust @ (self.bars.cost + lift))
