"""Finds the vault's shape and its forces. It works in the background, once for each branch.

Inputs:
    boundary: The plan's outline: any closed curve, seen from above. Optional with a mesh or lines in Layout.
    holes: Closed curves, for openings in the plan.
    supports: Points and curves, which are pinned, or the output of Support.
    loads: From Load and Self Weight. Without any, a shell carries only itself, and others 1 kN/m².
    layout: From Layout.
    material: From Material.
    rise: Wanted height of the crown above the lowest support, in model units. By default, the cheapest.
    settings: From Settings.
    wait: True holds the canvas until the answer is in, as Galapagos, clusters and scripts need. Esc cancels.
    surface: The plan as a trimmed surface or polysurface, holes included, instead of "boundary".
    heights: From Height Limit.
    ties: From Ties.
    cases: From Load Case. Check gives their results, or Frame a gridshell's.
    shell: From Shell. Without it or "gridshell", the vault is ribs.
    smooth: Share of extra load path to spend on a fairer surface. By default 0 for ribs, and else 0.01.
    gridshell: From Gridshell, instead of "shell".
Outputs:
    vault: For Vault, Preview and the other result components. While solving, it is the last one.
    current: True when "vault" answers the present inputs.
    error_points: Where the trouble is, when there is no vault.
    problem: The problem as JSON, which the lierne command reads.
"""

import json
from typing import Any, Optional

from Rhino.Geometry import Brep, Curve

from lierne_grasshopper.runtime.asking import ask_service
from lierne_grasshopper.runtime.canvas import show_remark
from lierne_grasshopper.runtime.frame_words import FIRST_SIZING
from lierne_grasshopper.runtime.problem import entries_of, problem_data
from lierne_grasshopper.runtime.units import Units
from lierne_grasshopper.runtime.wire_data import WireData, given


def run(
    boundary: Optional[Curve],
    holes: list[Curve],
    supports: list[Any],
    loads: list[Any],
    layout: Any,
    material: Any,
    rise: Optional[float],
    settings: Any,
    wait: Optional[bool],
    surface: Optional[Brep],
    heights: list[Any],
    ties: Any,
    cases: list[Any],
    shell: Any,
    smooth: Optional[float],
    gridshell: Any,
) -> tuple[Any, ...]:
    data = problem_data(
        boundary,
        holes,
        surface,
        supports,
        loads,
        layout=layout,
        material=material,
        settings=settings,
        ties=ties,
        shell=shell,
        gridshell=gridshell,
    )
    controls = given(
        rise=Units().length(rise),
        smooth=smooth,
        heights=entries_of(heights, "height limit", "heights"),
        cases=entries_of(cases, "load case", "cases"),
    )
    text = json.dumps({**data, **controls})
    result, is_current, trouble = ask_service("/v1/jobs", text, wait)
    if result is None:
        return None, False, trouble, text
    if is_current and result.get("gridshell"):
        show_remark(FIRST_SIZING)
    elif is_current and result["status"] != "optimal":
        show_remark("This vault stands in pure compression, but it is not proven to be the lightest.")
    return WireData("vault", result, is_stale=not is_current), is_current, trouble, text
