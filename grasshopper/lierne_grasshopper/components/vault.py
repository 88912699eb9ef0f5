"""A vault's surface, members, reactions and figures.

Inputs:
    vault: From Solve. One from Compare or Check has its members and forces, and little else.
Outputs:
    mesh: The surface.
    members: A line for each member that carries force.
    forces: Compression in each member, kN.
    areas: Cross-section of each member, m².
    support_points: Each supported node.
    reactions: The force of each support on the vault, kN.
    thrusts: The horizontal part of each reaction, kN.
    load_path: Sum of force × length, kN·m.
    volume: Of the members, m³.
    rise: Height of the crown above the lowest support, in model units.
    gap: No vault on this layout is lighter by more than this share. Null where nothing is proven.
    mass: Of the members, kg. Needs a density in Material.
    carbon: Of the members, kgCO₂e. Needs a carbon factor in Material.
    summary: The main figures as text, for a panel.
    ribs: The members chained into smooth polylines, heaviest first, to sweep along.
"""

from typing import Any

from Rhino.Geometry import Vector3d

from lierne_grasshopper.runtime.figures import figure_text
from lierne_grasshopper.runtime.to_rhino import drawn_for, mesh_part, points_along
from lierne_grasshopper.runtime.units import Units
from lierne_grasshopper.runtime.wire_data import vault_data


def run(vault: Any) -> tuple[Any, ...]:
    result = vault_data(vault)
    units = Units(result["units"])
    drawn = drawn_for(
        units,
        mesh=mesh_part(result.get("mesh")),
        lines=points_along(result, result["members"]),
        polylines=points_along(result, result.get("ribs", [])),
    )
    held = result.get("supports", [])
    return (
        drawn.mesh_of("mesh"),
        drawn.lines,
        result["forces"],
        result.get("areas", []),
        [units.model_point(result["nodes"][support["node"]]) for support in held],
        [Vector3d(*result["reactions"][support["node"]]) for support in held],
        [support["thrust"] for support in held],
        result["load_path"],
        result["volume"],
        units.model_length(result["rise"]),
        result.get("gap"),
        result.get("mass"),
        result.get("carbon"),
        ("OUT OF DATE\n" if vault.is_stale else "") + summary_text(result),
        drawn.curves(),
    )


def summary_text(result: dict[str, Any]) -> str:
    rows = [result.get("method") or result["status"].capitalize(), f"Members: {len(result['members'])}"]
    unit_of = {"load_path": "kN·m", "volume": "m³", "rise": result["units"], "mass": "kg", "carbon": "kgCO₂e"}
    for key, unit in unit_of.items():
        if result.get(key) is not None:
            rows.append(f"{key.replace('_', ' ').capitalize()}: {figure_text(result[key])} {unit}")
    for part in ("ties", "shell"):
        for key in ("volume", "mass", "carbon"):
            amount = (result.get(part) or {}).get(key)
            if amount is not None:
                rows.append(f"{key.capitalize()} of the {part}: {figure_text(amount)} {unit_of[key]}")
    if result.get("gap") is not None:
        rows.append(f"Gap to the proven bound: {result['gap']:.3%}")
    for price in result.get("prices", []):
        rows.append(f"Price of {price['control']}: {price['extra_material']:+.2%} material")
    return "\n".join(rows)
