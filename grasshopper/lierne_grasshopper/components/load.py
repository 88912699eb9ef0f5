"""One kind of load: a pressure, a force at a point, or a force along a curve. Loads add up.

Inputs:
    pressure: kN/m² of plan, over the whole plan or over "region".
    region: A closed curve that confines "pressure" to a patch.
    force: kN, at "point".
    point: Where "force" acts, in plan.
    force_per_length: kN/m of plan length, along "curve".
    curve: Where "force_per_length" acts, in plan.
    direction: Which way the load acts; downward by default. Its length is ignored.
    normal_pressure: For Load Case only: kN/m² square to the surface, as wind. Suction is negative.
Outputs:
    load: For "loads" of Solve, Compare, Converge or Load Case.
"""

from typing import Any, Optional

from Rhino.Geometry import Curve, Point3d, Vector3d

from lierne_grasshopper.runtime.from_rhino import place_data
from lierne_grasshopper.runtime.refusal import NotYet, Refusal
from lierne_grasshopper.runtime.units import Units
from lierne_grasshopper.runtime.wire_data import WireData, given


def run(
    pressure: Optional[float],
    region: Optional[Curve],
    force: Optional[float],
    point: Optional[Point3d],
    force_per_length: Optional[float],
    curve: Optional[Curve],
    direction: Optional[Vector3d],
    normal_pressure: Optional[float],
) -> WireData:
    sizes = given(pressure=pressure, force=force, force_per_length=force_per_length)
    if not sizes and normal_pressure is None:
        raise NotYet('Wire in a "pressure", a "force" or a "force_per_length".')
    places = place_data(point, curve, region, Units())
    aimed = {name: along(direction, size) for name, size in sizes.items()}
    return WireData("load", {"loads": [{**aimed, **given(normal_pressure=normal_pressure), **places}]})


def along(heading: Optional[Vector3d], size: float) -> Any:
    if heading is None:
        return size
    if heading.Length == 0:
        raise Refusal('"direction" has no length. Disconnect it for a downward load.')
    return [size * part / heading.Length for part in (heading.X, heading.Y, heading.Z)]
