"""Nodes with their supports, loads and members: what the plan hands to the optimiser."""

from dataclasses import dataclass, fields
from typing import Any, NamedTuple

from lierne.arrays import Floats, Indices, Mask


class ThrustCaps(NamedTuple):
    """The pins that take only so much thrust."""

    nodes: Indices  # (c,)
    most: Floats  # (c,) in the units of the loads
    mirrors: Floats  # (c, 2, 2) projector on the directions in which a line of symmetry holds them anyway


@dataclass(frozen=True, kw_only=True)
class SupportedNodes:
    """n nodes in a plan about one unit wide."""

    xy: Floats  # (n, 2)
    held_horizontally: Floats  # (n, 2, 2) projector on the directions in which supports take thrust
    held_vertically: Mask  # (n,)
    levels: Floats  # (n,) height of each vertical support above the lowest; 0 at other nodes
    loads: Floats  # (n, 3) in world axes
    members: Indices  # (m, 2) distinct pairs: all that may be used or, when `full`, those to start from
    ties: Indices  # (k, 2) supported nodes that may be joined in tension
    caps: ThrustCaps
    full: bool  # any other two nodes that see each other within the boundary may be joined too
    boundary_edges: Indices  # (w, 2) the outline and holes from node to node, with the plan on their left

    def shared_fields(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(SupportedNodes)}
