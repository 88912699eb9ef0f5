"""Solves one problem on ever finer grids, and estimates the load path on an endlessly fine one.

Inputs:
    boundary: As for Solve.
    holes: As for Solve.
    supports: As for Solve.
    loads: As for Solve.
    layout: As for Solve. Its divisions or spacing are ignored.
    material: As for Solve.
    settings: As for Solve. The time limit is for all the grids together.
    divisions: Of each grid; at least three. Without any, Lierne chooses.
    wait: As for Solve.
    surface: As for Solve.
    heights: As for Solve.
    ties: As for Solve.
Outputs:
    grids: The divisions of each grid that was solved.
    load_paths: On each grid, kN·m.
    limit: An estimate, not a bound, kN·m. Null where the grids follow no trend.
    coefficient: Of the fit, load path = limit + coefficient / divisions ^ exponent.
    exponent: Of the fit.
    current: True when these answer the present inputs.
    error_points: Where the trouble is, when the problem is refused.
"""

import json
from typing import Any, Optional
from urllib.parse import urlencode

from Rhino.Geometry import Brep, Curve

from lierne_grasshopper.runtime.asking import ask_service
from lierne_grasshopper.runtime.canvas import show_remark
from lierne_grasshopper.runtime.problem import entries_of, problem_data
from lierne_grasshopper.runtime.wire_data import given
from lierne_grasshopper.runtime.wires import refuse_empty_wires


def run(
    boundary: Optional[Curve],
    holes: list[Curve],
    supports: list[Any],
    loads: list[Any],
    layout: Any,
    material: Any,
    settings: Any,
    divisions: list[int],
    wait: Optional[bool],
    surface: Optional[Brep],
    heights: list[Any],
    ties: Any,
) -> tuple[Any, ...]:
    refuse_empty_wires(divisions=divisions)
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
    )
    data.update(given(heights=entries_of(heights, "height limit", "heights")))
    query = urlencode({"study": "converge", "divisions": divisions}, doseq=True)
    study, is_current, trouble = ask_service(f"/v1/jobs?{query}", json.dumps(data), wait)
    if study is None:
        return [], [], None, None, None, False, trouble
    if study["note"] and is_current:
        show_remark(study["note"])
    return (
        [row["divisions"] for row in study["rows"]],
        [row["load_path"] for row in study["rows"]],
        study["limit"],
        study["coefficient"],
        study["exponent"],
        is_current,
        trouble,
    )
