"""Makes the vault a continuous shell, whose forces all lie in it. Without this it is ribs.

Inputs:
    unit_weight: kN/m³; about 18 for brick and 24 for concrete. The shell then needs no Self Weight.
    thickness: In model units. Without it, Solve finds the thickness from the Load Cases.
    factor: Without "thickness": the geometric factor of safety, as in "factors" of Check; 2 by default.
    min_thickness: Without "thickness": the least, in model units; 50 mm by default.
    block_size: Cuts the shell into dry-jointed blocks about this long and wide, in model units. See Blocks.
    friction: With "block_size": the coefficient of friction in the joints; 0.6 by default.
    centring_spacing: With "block_size": between the centring's sections, in model units; a block by default.
Outputs:
    shell: For Solve.
"""

from typing import Optional

from lierne_grasshopper.runtime.refusal import NotYet
from lierne_grasshopper.runtime.units import Units
from lierne_grasshopper.runtime.wire_data import WireData, given


def run(
    unit_weight: Optional[float],
    thickness: Optional[float],
    factor: Optional[float],
    min_thickness: Optional[float],
    block_size: Optional[float],
    friction: Optional[float],
    centring_spacing: Optional[float],
) -> WireData:
    if unit_weight is None:
        raise NotYet('Wire in a "unit_weight".')
    units = Units()
    cutting = given(
        size=units.length(block_size), friction=friction, centring_spacing=units.length(centring_spacing)
    )
    if cutting and block_size is None:
        raise NotYet(
            '"friction" and "centring_spacing" are for blocks. Wire in a "block_size", or unwire them.'
        )
    options = given(
        thickness="auto" if thickness is None else units.length(thickness),
        unit_weight=unit_weight,
        factor=factor,
        min_thickness=units.length(min_thickness),
        blocks=cutting,
    )
    return WireData("shell", {"shell": options})
