"""Where the nodes are, and which pairs of them may become members. Give one source of nodes, or none.

Inputs:
    divisions: Grid cells along the plan's longer side; by default 20, or more where a span needs them.
    spacing: Grid spacing in model units, instead of "divisions".
    angle: Turn of the grid, in degrees anticlockwise.
    mesh: Your own nodes and pattern, instead of a grid.
    lines: Your own pattern, instead of a grid. Lines join only where one has an end or a vertex, so shatter
        long ones where they cross.
    points: Your own nodes, instead of a grid.
    connectivity: "full" lets any two nodes be joined; "adjacent", near neighbours; "pattern", only the edges
        of the grid, mesh or lines. By default "pattern" for a mesh or lines, and otherwise "full".
    planar: True gives a network in which no members cross, and its force diagram.
    simplify: Share of extra material to spend on having fewer members: 0.01 is 1%.
    grid: "auto" suits the plan; or "square", "fitted", "rings" or "strip". By default "auto", but "square"
        with "divisions" or "spacing".
Outputs:
    layout: For Solve, Compare or Converge.
"""

from typing import Optional

from Rhino.Geometry import Curve, Mesh, Point3d

from lierne_grasshopper.runtime.from_rhino import mesh_data, polyline_data
from lierne_grasshopper.runtime.units import Units
from lierne_grasshopper.runtime.wire_data import WireData, given
from lierne_grasshopper.runtime.wires import refuse_empty_wires


def run(
    divisions: Optional[int],
    spacing: Optional[float],
    angle: Optional[float],
    mesh: Optional[Mesh],
    lines: list[Curve],
    points: list[Point3d],
    connectivity: Optional[str],
    planar: Optional[bool],
    simplify: Optional[float],
    grid: Optional[str],
) -> WireData:
    refuse_empty_wires(lines=lines, points=points)
    units = Units()
    chains = [[tuple(vertex) for vertex in polyline_data(line, units)] for line in lines]
    places = [tuple(units.coordinates(point)) for point in points] + [
        end for chain in chains for end in chain
    ]
    numbers = {place: number for number, place in enumerate(dict.fromkeys(places))}
    options = given(
        grid=grid,
        divisions=divisions,
        spacing=units.length(spacing),
        angle=angle,
        mesh=None if mesh is None else mesh_data(mesh, units),
        nodes=list(numbers),
        members=[[numbers[start], numbers[end]] for chain in chains for start, end in zip(chain, chain[1:])],
        connectivity=connectivity,
        planar=planar,
        simplify=simplify,
    )
    return WireData("layout", {"layout": options})
