"""Solves one problem by the force density method and by layout optimisation, with one item for each method.

Inputs:
    boundary: As for Solve.
    holes: As for Solve.
    supports: As for Solve.
    loads: As for Solve.
    layout: As for Solve. Its connectivity is ignored, since each is tried.
    material: As for Solve.
    settings: As for Solve.
    wait: As for Solve.
    surface: As for Solve.
    side_by_side: True moves each network along x, clear of the one before.
Outputs:
    methods: The name of each method.
    vaults: Each method's network, for Preview or Vault; null where the method finds none.
    load_paths: Sum of force × length, kN·m.
    volumes: Of the members, m³.
    extra_material: Volume for each m² covered, over that of the best method: 0.01 is 1%.
    rises: Height of the crown above the lowest support, in model units.
    current: True when these answer the present inputs.
    error_points: Where the trouble is, when the problem is refused.
"""

import json
from typing import Any, Optional

from Rhino.Geometry import Brep, Curve

from lierne_grasshopper.runtime.asking import ask_service
from lierne_grasshopper.runtime.canvas import show_remark
from lierne_grasshopper.runtime.extent import plan_extent
from lierne_grasshopper.runtime.problem import problem_data
from lierne_grasshopper.runtime.units import Units
from lierne_grasshopper.runtime.wire_data import WireData

PLANS_APART = 1.25


def run(
    boundary: Optional[Curve],
    holes: list[Curve],
    supports: list[Any],
    loads: list[Any],
    layout: Any,
    material: Any,
    settings: Any,
    wait: Optional[bool],
    surface: Optional[Brep],
    side_by_side: Optional[bool],
) -> tuple[Any, ...]:
    data = problem_data(
        boundary, holes, surface, supports, loads, layout=layout, material=material, settings=settings
    )
    table, is_current, trouble = ask_service("/v1/jobs?study=compare", json.dumps(data), wait)
    if table is None:
        return [], [], [], [], [], [], False, trouble
    rows = spread_out(table["rows"]) if side_by_side else table["rows"]
    units = Units(table["units"])
    for row in rows:
        if row["note"] and is_current:
            show_remark(f"{row['method']}: {row['note']}")
    return (
        [row["method"] for row in rows],
        [
            WireData("vault", {**row, "units": units.symbol}, not is_current) if row["members"] else None
            for row in rows
        ],
        [row["load_path"] for row in rows],
        [row["volume"] for row in rows],
        [row["extra_material"] for row in rows],
        [None if row["rise"] is None else units.model_length(row["rise"]) for row in rows],
        is_current,
        trouble,
    )


def spread_out(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    step = PLANS_APART * max((plan_extent(row["nodes"])[2] for row in rows if row["nodes"]), default=0.0)
    return [
        {**row, "nodes": [[x + number * step, y, z] for x, y, z in row["nodes"]]}
        for number, row in enumerate(rows)
    ]
