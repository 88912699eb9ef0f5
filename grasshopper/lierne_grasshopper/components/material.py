"""What the vault is made of: this sizes its members, and gives its solid, mass and carbon.

Inputs:
    stress: Allowable compression, MPa; 1 by default.
    density: kg/m³, for the mass. It adds no load: Self Weight does that.
    carbon_factor: kgCO₂e per kg, for the embodied carbon. Needs "density".
    thickness: Of the closed mesh that Solid gives, in model units.
Outputs:
    material: For Solve, Compare or Converge.
"""

from typing import Optional

from lierne_grasshopper.runtime.units import Units
from lierne_grasshopper.runtime.wire_data import WireData, given


def run(
    stress: Optional[float],
    density: Optional[float],
    carbon_factor: Optional[float],
    thickness: Optional[float],
) -> WireData:
    weighing = given(density=density, carbon_factor=carbon_factor)
    thickening = given(thickness=Units().length(thickness))
    return WireData("material", given(stress=stress, material=weighing, solid=thickening))
