"""A problem laid out on nodes: centred, dimensionless, and free of any drawing's untidiness."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.plan.frame import Frame
from lierne.plan.loads.lumping import Lumping
from lierne.plan.supports.seats import Seats
from lierne.problem import GridKind, Load, SupportType
from lierne.supported_nodes import SupportedNodes


@dataclass(frozen=True, kw_only=True)
class Plan(SupportedNodes):
    """Lengths are in plan units. The loads are in kN, without self-weight."""

    frame: Frame
    spacing: float  # the typical distance between neighbouring nodes
    grid: GridKind | None  # None for a caller's own nodes
    triangles: Indices  # (t, 3) anticlockwise, covering the plan as resampled; empty if it has no area
    potential_members: int
    support_types: dict[int, SupportType]  # the strongest support at each supported node
    seats: Seats
    lumping: Lumping
    warnings: tuple[str, ...] = ()

    def lump_loads(self, loads: Sequence[Load], field: str, warnings: list[str]) -> Floats:
        """(n, 3) kN: other loads on the same nodes. Refusals and added `warnings` call them `field`[k]."""
        lumped = self.lumping.lump(loads, field, warnings)
        # Nodes that were added at crossings take no load.
        return np.pad(lumped, [(0, len(self.xy) - len(lumped)), (0, 0)])
