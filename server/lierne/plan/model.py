"""A problem laid out on nodes: centred, dimensionless, and free of any drawing's untidiness."""

from dataclasses import dataclass

import numpy as np

from lierne.arrays import Floats, Indices, Mask
from lierne.problem import SupportType


@dataclass(frozen=True)
class Frame:
    """The shift and scale, with no turn, between the caller's coordinates and the plan's."""

    origin: Floats  # (3,) the plan's centre, at the level of the lowest support
    size: float  # the caller's units in one plan unit: about the plan's longer side
    metres: float  # metres in one plan unit

    def to_caller(self, points: Floats) -> Floats:
        """Points of shape (k, 2) or (k, 3), in the caller's coordinates."""
        return np.asarray(points) * self.size + self.origin[: np.shape(points)[-1]]


@dataclass(frozen=True)
class Plan:
    """n nodes with their supports, loads and potential members. Lengths are in plan units."""

    frame: Frame
    xy: Floats  # (n, 2)
    spacing: float  # the typical distance between neighbouring nodes
    triangles: Indices  # (t, 3) anticlockwise, covering the plan as resampled; empty if it has no area
    boundary_edges: Indices  # (w, 2) the outline and holes from node to node, with the plan on their left
    members: Indices  # (m, 2) distinct pairs: all that may be used or, when `full`, the nearest neighbours
    full: bool  # any other two nodes that see each other between the boundary edges may be joined too
    potential_members: int
    held_horizontally: Floats  # (n, 2, 2) projector on the directions in which supports take thrust
    held_vertically: Mask  # (n,)
    levels: Floats  # (n,) height of each vertical support above the lowest; 0 at other nodes
    support_types: dict[int, SupportType]  # the strongest support at each supported node
    loads: Floats  # (n, 3) kN in world axes, without self-weight
    warnings: tuple[str, ...] = ()
