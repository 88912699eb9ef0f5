"""What each support carries, with one item for each point or curve that you gave Solve.

Inputs:
    vault: From Solve.
Outputs:
    points: The middle of each support's nodes.
    reactions: The whole force of each support on the vault, kN.
    thrusts: The horizontal part of that, kN. Round a ring it cancels: read "thrusts_per_metre".
    verticals: The upward part of that, kN.
    thrusts_per_metre: The most along a curve, kN/m. Null for a point.
    verticals_per_metre: The most along a curve, kN/m. Null for a point.
"""

from typing import Any

from Rhino.Geometry import Vector3d

from lierne_grasshopper.runtime.refusal import NotYet
from lierne_grasshopper.runtime.units import Units
from lierne_grasshopper.runtime.wire_data import vault_data


def run(vault: Any) -> tuple[Any, ...]:
    result = vault_data(vault)
    feet = result.get("footings")
    if not feet:
        raise NotYet("Only a vault from Solve has footings. Vault gives the reaction at each node.")
    units = Units(result["units"])
    keys = ("thrust", "vertical", "thrust_per_metre", "vertical_per_metre")
    return (
        [units.model_point(foot["point"]) for foot in feet],
        [Vector3d(*foot["reaction"]) for foot in feet],
        *([foot[key] for foot in feet] for key in keys),
    )
