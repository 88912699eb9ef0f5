"""A gridshell's members, sections, panes and figures. Wire Gridshell into Solve first.

Inputs:
    vault: From Solve.
    buckle: The largest move of "buckled", in model units. By default, 0.3 of a member's mean length.
Outputs:
    members: A line for each member, ties included.
    solids: A closed mesh of each, from node to node. A tube has sixteen sides.
    sections: The name of each one's section.
    utilisations: Each one's greatest stress under factored loads, over the strength.
    marks: Each one's row in "cutting_list".
    panes: One mesh, with a face for each pane.
    buckled: A polyline for each member, in the shape in which the frame buckles first.
    mass: With the ties, kg.
    mass_per_area: kg for each m² of plan.
    carbon: kgCO₂e. Null for your own material without a carbon factor.
    buckling_factor: How many times its factored loads buckle it, in the worst combination.
    deflection: The greatest under unfactored loads, in model units.
    cutting_list: A line for each section and length, for a panel.
    summary: The main figures as text, for a panel.
"""

import math
from typing import Any, Optional

from lierne_grasshopper.runtime.figures import figure_text
from lierne_grasshopper.runtime.frame_words import frame_rows, section_name
from lierne_grasshopper.runtime.refusal import NotYet
from lierne_grasshopper.runtime.to_rhino import drawn_for, points_along
from lierne_grasshopper.runtime.units import Units
from lierne_grasshopper.runtime.wire_data import vault_data

USUAL_BUCKLE = 0.3


def run(vault: Any, buckle: Optional[float]) -> tuple[Any, ...]:
    result = vault_data(vault)
    frame = result.get("gridshell")
    if not frame:
        raise NotYet('This vault is not a gridshell. Wire Gridshell into "gridshell" of Solve.')
    units = Units(result["units"])
    chords = points_along(frame, frame["members"])
    reach = units.length(buckle)
    if reach is None:
        reach = USUAL_BUCKLE * sum(math.dist(*chord) for chord in chords) / len(chords)
    drawn = drawn_for(
        units,
        mesh={"vertices": frame["nodes"], "faces": frame["faces"]},
        frame={key: frame[key] for key in ("nodes", "members", "sections")},
        lines=chords,
        polylines=[bent(chord, moves, reach) for chord, moves in zip(chords, frame["buckled_shape"])],
    )
    names = [section_name(section, units.symbol) for section in frame["sections"]]
    mark_of = {member: cut["mark"] for cut in frame["cutting_list"] for member in cut["members"]}
    return (
        drawn.lines,
        drawn.meshes_at(range(len(chords))),
        names,
        frame["utilisations"],
        [mark_of[member] for member in range(len(chords))],
        drawn.mesh_of("mesh"),
        drawn.curves(),
        frame["mass"],
        frame["mass_per_area"],
        frame["carbon"],
        frame["buckling_factor"],
        units.model_length(frame["deflection"]),
        [cut_text(cut, names[cut["members"][0]], units.symbol) for cut in frame["cutting_list"]],
        ["OUT OF DATE"] * vault.is_stale + list(frame_rows(result)),
    )


def bent(chord: list[list[float]], moves: list[list[float]], reach: float) -> list[list[float]]:
    steps = len(moves) - 1
    return [
        [start + (end - start) * step / steps + reach * part for start, end, part in zip(*chord, move)]
        for step, move in enumerate(moves)
    ]


def cut_text(cut: dict[str, Any], name: str, symbol: str) -> str:
    pieces = f"{len(cut['members'])} of {name}, {cut['length']:,.6g} {symbol} long"
    return f"{cut['mark']}: {pieces}, {figure_text(cut['mass'])} kg"
