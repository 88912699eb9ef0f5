"""How exact the answer must be, and how long it may take. Rarely needed.

Inputs:
    tolerance: The largest gap to the proven bound that counts as optimal; 0.0001 by default.
    time_limit: Seconds, after which the best vault so far is given.
    backend: "auto" (the default), "nodal", or a cone solver such as "clarabel".
    corner_angle: An outline that turns by more degrees than this has a corner there; 10 by default.
Outputs:
    settings: For Solve, Compare or Converge.
"""

from typing import Optional

from lierne_grasshopper.runtime.wire_data import WireData, given


def run(
    tolerance: Optional[float],
    time_limit: Optional[float],
    backend: Optional[str],
    corner_angle: Optional[float],
) -> WireData:
    solver = given(tolerance=tolerance, time_limit=time_limit, backend=backend)
    return WireData("settings", given(solver=solver, corner_angle=corner_angle))
