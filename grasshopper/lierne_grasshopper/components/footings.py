"""The most that each support carries in any case, with one item for each point or curve that you gave Solve.

Inputs:
    vault: From Solve.
Outputs:
    points: The middle of each support's nodes.
    reactions: The whole force of each support on the vault under Solve's loads alone, kN. To size a
        footing, use the other outputs, which cover every case. A gridshell has none.
    thrusts: The greatest horizontal force, kN. Round a ring it cancels: read "thrusts_per_metre".
    verticals: The greatest upward force, kN.
    thrusts_per_metre: The most along a curve, kN/m. Null for a point.
    verticals_per_metre: The most along a curve, kN/m. Null for a point.
    least_verticals: The least upward force, kN. Negative is uplift.
    thrust_cases: The case that gives each of "thrusts".
    vertical_cases: The case that gives each of "verticals".
"""

from typing import Any

from Rhino.Geometry import Vector3d

from lierne_grasshopper.runtime.canvas import show_warning
from lierne_grasshopper.runtime.refusal import NotYet
from lierne_grasshopper.runtime.results import cases_left_out, governing_case, uplift_in, worst_footings
from lierne_grasshopper.runtime.units import Units
from lierne_grasshopper.runtime.wire_data import vault_data


def run(vault: Any) -> tuple[Any, ...]:
    result = vault_data(vault)
    feet = result.get("footings")
    if not feet:
        raise NotYet("Only a vault from Solve has footings. Vault gives the reaction at each node.")
    for warning in uplift_in(result) + cases_left_out(result):
        show_warning(warning)
    worst = worst_footings(result)
    units = Units(result["units"])
    keys = ("thrust", "vertical", "thrust_per_metre", "vertical_per_metre", "least_vertical")
    return (
        [units.model_point(foot["point"]) for foot in feet],
        [] if result.get("gridshell") else [Vector3d(*foot["reaction"]) for foot in feet],
        *([foot[key] for foot in worst] for key in keys),
        *([governing_case(foot, key) for foot in worst] for key in ("thrust", "vertical")),
    )
