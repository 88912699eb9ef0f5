"""A vault's surface, members, reactions and figures.

Inputs:
    vault: From Solve. One from Compare or Check has its members and forces, and little else.
        A gridshell has its panes, members and quantities here, but no forces: see Frame and Footings.
Outputs:
    mesh: The surface.
    members: A line for each member that carries force. A shell has none: see "thrust_lines".
    forces: Compression in each member, kN.
    areas: Cross-section of each member, m².
    support_points: Each supported node.
    reactions: The force of each support on the vault under Solve's loads, kN. Footings gives the worst case.
    thrusts: The horizontal part of each reaction, kN.
    load_path: Sum of force × length, kN·m.
    volume: Of the members, or of a shell, m³.
    rise: Height of the crown above the lowest support, in model units.
    gap: No vault on this layout is lighter by more than this share. Null where nothing is proven.
    mass: Of the same, kg. Ribs need a density in Material.
    carbon: Of the same, kgCO₂e. Needs a carbon factor in Material.
    summary: The main figures as text, for a panel.
    ribs: The members chained into smooth polylines, heaviest first, to sweep along.
    thrust_lines: Polylines on a shell that follow its greater compression.
    thickness: Of a shell, as given or found, or of the webs. In model units.
"""

import math
from collections.abc import Iterator
from typing import Any

from Rhino.Geometry import Vector3d

from lierne_grasshopper.runtime.block_verdicts import block_alarms
from lierne_grasshopper.runtime.figures import figure_text
from lierne_grasshopper.runtime.frame_words import frame_rows
from lierne_grasshopper.runtime.results import NOT_CHECKED, envelope_rows, is_shell, price_text, worst_ties
from lierne_grasshopper.runtime.to_rhino import drawn_for, mesh_part, points_along
from lierne_grasshopper.runtime.units import METRES_IN, Units
from lierne_grasshopper.runtime.verdicts import checks_of, severity, verdict_text
from lierne_grasshopper.runtime.wire_data import vault_data

UNBUCKLED = "The volume of ribs ignores buckling. For real sections, use Gridshell."
UNIT_OF = {"volume": "m³", "mass": "kg", "carbon": "kgCO₂e"}


def run(vault: Any) -> tuple[Any, ...]:
    result = vault_data(vault)
    units = Units(result["units"])
    if result.get("gridshell"):
        return of_a_gridshell(result, units, vault.is_stale)
    shell = result.get("shell") or {}
    bars = {} if is_shell(result) else result
    built = shell if is_shell(result) else result
    drawn = drawn_for(
        units,
        mesh=mesh_part(result.get("mesh")),
        lines=points_along(result, bars.get("members", [])),
        polylines=shell.get("lines") or points_along(result, result.get("ribs", [])),
    )
    held = result.get("supports", [])
    return (
        drawn.mesh_of("mesh"),
        drawn.lines,
        bars.get("forces", []),
        bars.get("areas", []),
        [units.model_point(result["nodes"][support["node"]]) for support in held],
        [Vector3d(*result["reactions"][support["node"]]) for support in held],
        [support["thrust"] for support in held],
        result["load_path"],
        built.get("volume"),
        units.model_length(result["rise"]),
        result.get("gap"),
        built.get("mass"),
        built.get("carbon"),
        "\n".join(["OUT OF DATE"] * vault.is_stale + list(summary_rows(result))),
        [] if is_shell(result) else drawn.curves(),
        drawn.curves() if is_shell(result) else [],
        units.model_length(shell["thickness"]) if shell else None,
    )


def of_a_gridshell(result: dict[str, Any], units: Units, is_stale: bool) -> tuple[Any, ...]:
    """Empty where the result has only the figure of the thrust network, which is not what is built."""
    frame = result["gridshell"]
    panes = {"vertices": frame["nodes"], "faces": frame["faces"]}
    drawn = drawn_for(units, mesh=panes, lines=points_along(frame, frame["members"]))
    rows = ["OUT OF DATE"] * is_stale + list(frame_rows(result))
    return (
        drawn.mesh_of("mesh"),
        drawn.lines,
        [],
        [area_of(section) * METRES_IN[units.symbol] ** 2 for section in frame["sections"]],
        [units.model_point(frame["nodes"][support["node"]]) for support in frame["supports"]],
        [],
        [],
        None,
        frame["mass"] / frame["material"]["density"],
        units.model_length(result["rise"]),
        None,
        frame["mass"],
        frame["carbon"],
        "\n".join(rows),
        [],
        [],
        None,
    )


def area_of(section: dict[str, Any]) -> float:
    if section["shape"] == "tube":
        return math.pi * section["wall"] * (section["diameter"] - section["wall"])
    return section["width"] * section["depth"]


def summary_rows(result: dict[str, Any]) -> Iterator[str]:
    """Whether it stands, how thick, how heavy and what thrust; then the optimiser's figures."""
    symbol = result["units"]
    is_solved = "method" not in result
    shell = result.get("shell") or {}
    of_shell = " of the shell" if is_shell(result) else " of the webs"
    yield from verdict_rows(result) if is_solved else [result["method"]]
    if shell:
        yield f"Thickness{of_shell}: {shell['thickness']:,.6g} {symbol}"
    if not is_shell(result):
        yield from quantity_rows(result, "")
    yield from quantity_rows(shell, of_shell)
    yield from quantity_rows(worst_ties(result) or {}, " of the ties")
    yield from envelope_rows(result)
    if is_solved and is_shell(result):
        yield f"Stress: {figure_text(shell['stress'])} MPa"
    yield f"Rise: {figure_text(result['rise'])} {symbol}"
    if result["load_path"] is not None:
        yield f"Load path: {figure_text(result['load_path'])} kN·m"
    if not is_shell(result):
        yield f"Members: {len(result['members'])}"
    if result.get("gap") is not None:
        yield f"Gap to the proven bound: {result['gap']:.3%}"
    yield from map(price_text, result.get("prices", []))
    if is_solved and result["status"] != "optimal":
        yield "It is not proven to be the lightest."
    if is_solved and is_shell(result):
        yield NOT_CHECKED
    elif is_solved and not shell:
        yield UNBUCKLED


def verdict_rows(result: dict[str, Any]) -> Iterator[str]:
    alarms = block_alarms(result)
    checks = sorted(checks_of(result), key=severity, reverse=True)
    yield from alarms
    yield from (warning for warning in result.get("warnings", []) if warning.startswith("OVERSTRESSED"))
    yield from (verdict_text(check, result["units"]) for check in checks)
    if not alarms and not checks:
        yield "It is in balance, in pure compression, under its own loads. No other load was checked."
    if not alarms and result.get("blocks"):
        yield "The blocks stand."


def quantity_rows(part: dict[str, Any], of_what: str) -> Iterator[str]:
    for key, unit in UNIT_OF.items():
        if part.get(key) is not None:
            yield f"{key.capitalize()}{of_what}: {figure_text(part[key])} {unit}"
