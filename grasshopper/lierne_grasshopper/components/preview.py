"""The members as one coloured mesh, each with a section in proportion to its force. Bake it as any mesh.

Inputs:
    vault: From Solve or Compare. It is grey while it is out of date.
    width: Of the strongest member, in model units. By default, a sixtieth of the plan's size.
Outputs:
    mesh: A bar for each member, coloured by its force.
    colours: Of each member, in the order of Vault's members.
    widths: Of each member, in model units.
"""

import math
from typing import Any, Optional

from System.Drawing import Color

from lierne_grasshopper.runtime.refusal import Refusal
from lierne_grasshopper.runtime.to_rhino import plan_extent, rhino_mesh
from lierne_grasshopper.runtime.units import Units
from lierne_grasshopper.runtime.wire_data import vault_data

WEAK_TO_STRONG = ((222, 168, 78), (226, 110, 52), (192, 54, 66), (126, 28, 92), (46, 18, 78))
OUT_OF_DATE = (170, 170, 170)
BAR_FACES = ((0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7), (3, 2, 1, 0), (4, 5, 6, 7))


def run(vault: Any, width: Optional[float]) -> tuple[Any, ...]:
    result = vault_data(vault)
    if width is not None and not width > 0:
        raise Refusal('"width" must be greater than 0.')
    units = Units(result["units"])
    places = result["nodes"]
    strongest = max(result["forces"], default=1.0)
    widest = units.length(width) or plan_extent(places)[2] / 60
    shares = [force / strongest for force in result["forces"]]
    sizes = [widest * math.sqrt(share) for share in shares]
    tints = [Color.FromArgb(*(OUT_OF_DATE if vault.is_stale else tint_of(share))) for share in shares]
    corners = [
        corner
        for (start, end), size in zip(result["members"], sizes)
        for corner in bar_corners(places[start], places[end], size)
    ]
    faces = [[8 * bar + corner for corner in face] for bar in range(len(sizes)) for face in BAR_FACES]
    bars = rhino_mesh(corners, faces, units)
    for tint in tints:
        for _ in range(8):
            bars.VertexColors.Add(tint)
    return bars, tints, [units.model_length(size) for size in sizes]


def tint_of(share: float) -> list[int]:
    position = math.sqrt(share) * (len(WEAK_TO_STRONG) - 1)
    step = min(int(position), len(WEAK_TO_STRONG) - 2)
    return [
        round(low + (high - low) * (position - step)) for low, high in zip(*WEAK_TO_STRONG[step : step + 2])
    ]


def bar_corners(start: list[float], end: list[float], size: float) -> list[list[float]]:
    """Four round each end, anticlockwise about the member, with two faces upright."""
    dx, dy, dz = (b - a for a, b in zip(start, end))
    heading = math.atan2(dy, dx)
    slope = math.atan2(dz, math.hypot(dx, dy))
    left = (-math.sin(heading), math.cos(heading), 0.0)
    up = (-math.sin(slope) * math.cos(heading), -math.sin(slope) * math.sin(heading), math.cos(slope))
    return [
        [centre[axis] + size / 2 * (across * left[axis] + above * up[axis]) for axis in range(3)]
        for centre in (start, end)
        for across, above in ((1, 1), (-1, 1), (-1, -1), (1, -1))
    ]
