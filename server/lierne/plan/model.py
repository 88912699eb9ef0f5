"""A problem laid out on nodes: centred, dimensionless, and free of any drawing's untidiness."""

from dataclasses import dataclass

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.problem import SupportType
from lierne.supported_nodes import SupportedNodes


@dataclass(frozen=True)
class Frame:
    """The shift and scale, with no turn, between the caller's coordinates and the plan's."""

    origin: Floats  # (3,) the plan's centre, at the level of the lowest support
    size: float  # the caller's units in one plan unit: about the plan's longer side
    metres: float  # metres in one plan unit

    def to_caller(self, points: Floats) -> Floats:
        """Points of shape (k, 2) or (k, 3), in the caller's coordinates."""
        return np.asarray(points) * self.size + self.origin[: np.shape(points)[-1]]


@dataclass(frozen=True, kw_only=True)
class Plan(SupportedNodes):
    """Lengths are in plan units. The loads are in kN, without self-weight."""

    frame: Frame
    spacing: float  # the typical distance between neighbouring nodes
    triangles: Indices  # (t, 3) anticlockwise, covering the plan as resampled; empty if it has no area
    potential_members: int
    support_types: dict[int, SupportType]  # the strongest support at each supported node
    warnings: tuple[str, ...] = ()
