"""How thick the vault must be under each Load Case, and the network in compression that shows it.

Inputs:
    vault: From Solve.
    case: The name of the case whose network to give. By default, the one that needs most thickness.
Outputs:
    names: Of each case.
    thicknesses: The least found for each, square to the surface, in model units. Null if none was found.
    factors: The shell's or the solid's thickness over that. Under 1 is too thin.
    network: Of the chosen case, for Preview or Vault.
    hinges: Where that network reaches a face of the shell.
    summary: A line for each case, for a panel.
"""

import math
from typing import Any, Optional

from lierne_grasshopper.runtime.canvas import show_warning
from lierne_grasshopper.runtime.figures import figure_text
from lierne_grasshopper.runtime.refusal import NotYet, Refusal
from lierne_grasshopper.runtime.units import Units
from lierne_grasshopper.runtime.wire_data import WireData, vault_data


def run(vault: Any, case: Optional[str]) -> tuple[Any, ...]:
    result = vault_data(vault)
    checks = result.get("checks")
    if not checks:
        raise NotYet('This vault has no load cases. Wire a Load Case into "cases" of Solve.')
    units = Units(result["units"])
    for check in checks:
        if check["thickness"] is None or is_too_thin(check) or needs_more_within_surface(check):
            show_warning(verdict_on(check, units))
    chosen = chosen_check(checks, case)
    return (
        [check["name"] for check in checks],
        [None if check["thickness"] is None else units.model_length(check["thickness"]) for check in checks],
        [check["factor"] for check in checks],
        WireData("vault", as_vault(chosen, result), vault.is_stale) if chosen["members"] else None,
        [units.model_point(chosen["nodes"][node]) for node in chosen["touches"]],
        ["OUT OF DATE"] * vault.is_stale + [verdict_on(check, units) for check in checks],
    )


def chosen_check(checks: list[dict[str, Any]], wanted: Optional[str]) -> dict[str, Any]:
    if wanted is None:
        return max(checks, key=lambda check: -1 if check["thickness"] is None else check["thickness"])
    by_name = {check["name"]: check for check in checks}
    if wanted.strip() not in by_name:
        raise Refusal(f'There is no case "{wanted.strip()}". Choose one of: {", ".join(by_name)}.')
    return by_name[wanted.strip()]


def verdict_on(check: dict[str, Any], units: Units) -> str:
    title = check["name"] + (f" ({check['half']} half)" if check["half"] else "")
    if check["thickness"] is None:
        return f"{title}: {check['note']}"
    parts = [f"{title}: needs a thickness of {figure_text(check['thickness'])} {units.symbol}."]
    if check["factor"] is not None:
        # Rounded down, so that a shell that is too thin never reads 1.00.
        parts.append(f"The factor is {math.floor(100 * check['factor']) / 100:.2f}.")
    if is_too_thin(check):
        parts.append("TOO THIN.")
    if needs_more_within_surface(check):
        within = figure_text(check["surface_thickness"])
        parts.append(f"NOT SHOWN: kept within the surface, it needs {within} {units.symbol}.")
    if check["note"]:
        parts.append(check["note"])
    return " ".join(parts)


def is_too_thin(check: dict[str, Any]) -> bool:
    return check["factor"] is not None and check["factor"] < 1


def needs_more_within_surface(check: dict[str, Any]) -> bool:
    within = check.get("surface_thickness")
    return bool(within and check["factor"] and within > check["factor"] * check["thickness"])


def as_vault(check: dict[str, Any], result: dict[str, Any]) -> dict[str, Any]:
    """With the keys of a row of Compare, and the case's own loads, reactions and ties."""
    held = []
    for support in result["supports"]:
        x, y, z = check["reactions"][support["node"]]
        held.append({**support, "thrust": math.hypot(x, y), "vertical": z})
    lowest = min(result["nodes"][support["node"]][2] for support in held)
    return {
        **{key: check[key] for key in ("nodes", "members", "forces", "loads", "reactions", "ties")},
        "method": check["name"],
        "units": result["units"],
        "supports": held,
        "rise": max(z for _, _, z in check["nodes"]) - lowest,
        "load_path": None,
        "volume": None,
    }
