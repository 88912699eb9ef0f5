"""Where the vault stands, and how it is held there.

Inputs:
    points: Supported points. The height of each is its level.
    curves: Supported curves, level or sloping.
    kind: "pin" (the default) holds in every direction; "roller" holds only vertically; "symmetry" makes a
        straight curve a mirror line of the vault.
    max_thrust: The most thrust that each pin takes: kN at a point, kN/m along a curve.
Outputs:
    supports: For Solve, Compare or Converge.
"""

from typing import Optional

from Rhino.Geometry import Curve, Point3d

from lierne_grasshopper.runtime.from_rhino import polyline_data
from lierne_grasshopper.runtime.refusal import NotYet
from lierne_grasshopper.runtime.units import Units
from lierne_grasshopper.runtime.wire_data import WireData, given


def run(
    points: list[Point3d], curves: list[Curve], kind: Optional[str], max_thrust: Optional[float]
) -> WireData:
    if not points and not curves:
        raise NotYet('Wire in "points" or "curves".')
    units = Units()
    places = [given(point=units.coordinates(point), type=kind, max_thrust=max_thrust) for point in points]
    places += [given(curve=polyline_data(curve, units), type=kind, max_thrust=max_thrust) for curve in curves]
    return WireData("support", {"supports": places})
