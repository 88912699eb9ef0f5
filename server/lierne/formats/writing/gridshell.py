"""A gridshell in words and figures, the same in the summary, the picture and the files."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from lierne.formats.writing.checks import case_text
from lierne.formats.writing.figures import counted, rounded, weighed
from lierne.result_gridshell import Gridshell, Rectangle, Tube
from lierne.units import METRES_PER_UNIT, fine_units, in_fine_units

FIRST_SIZING = "This is a first sizing, not a code check: joints, imperfections and fire are left out"


class SectionUsed(NamedTuple):
    name: str
    members: list[int]
    mass: float


def section_name(section: Tube | Rectangle, units: str) -> str:
    """As in "Tube 48.3 x 2.6 mm". It names layers too, so it keeps to ASCII."""
    sizes = (section.diameter, section.wall) if section.shape == "tube" else (section.width, section.depth)
    first, second = (in_fine_units(size, units) for size in sizes)
    return f"{section.shape.capitalize()} {first:g} x {second:g} {fine_units(units)}"


def section_area(section: Tube | Rectangle, units: str) -> float:
    """m²."""
    if section.shape == "tube":
        area = math.pi * section.wall * (section.diameter - section.wall)
    else:
        area = section.width * section.depth
    return area * METRES_PER_UNIT[units] ** 2


def sections_used(frame: Gridshell, units: str) -> list[SectionUsed]:
    """The heaviest first."""
    cuts_of = defaultdict(list)
    for cut in frame.cutting_list:
        cuts_of[section_name(frame.sections[cut.members[0]], units)].append(cut)
    return [
        SectionUsed(name, [member for cut in cuts for member in cut.members], sum(cut.mass for cut in cuts))
        for name, cuts in cuts_of.items()
    ]


def marks(frame: Gridshell) -> list[str]:
    """Each member's."""
    mark_of = {member: cut.mark for cut in frame.cutting_list for member in cut.members}
    return [mark_of[member] for member in range(len(frame.members))]


def frame_volume(frame: Gridshell) -> float:
    """m³, with the ties."""
    return frame.mass / frame.material.density


def fine_length(length: float, units: str) -> str:
    return f"{rounded(in_fine_units(length, units), 3)} {fine_units(units)}"


def frame_figures(frame: Gridshell, units: str) -> Iterator[tuple[str, str]]:
    """Each with its heading."""
    yield from frame_sizes(frame, units)
    yield from frame_findings(frame, units)


def frame_sizes(frame: Gridshell, units: str) -> Iterator[tuple[str, str]]:
    yield "Gridshell", f"{frame.pattern}, {counted(len(frame.members), 'member')} of {material_text(frame)}"
    yield "Mass", f"{weighed(frame.mass, None)}, {rounded(frame.mass_per_area, 3)} kg/m² of plan"
    if frame.carbon is not None:
        yield "Carbon", weighed(None, frame.carbon)
    for name, members, mass in sections_used(frame, units):
        yield "Section", f"{name}: {counted(len(members), 'member')}, {weighed(mass, None)}"


def frame_findings(frame: Gridshell, units: str) -> Iterator[tuple[str, str]]:
    yield (
        "Buckling",
        f"at {rounded(frame.buckling_factor, 3)} times the factored loads ({case_text(frame.buckled_under)})",
    )
    yield "Utilisation", f"up to {frame.utilisation:.0%} of {frame.material.strength:g} MPa"
    yield (
        "Deflection",
        f"up to {fine_length(frame.deflection, units)}; "
        f"{fine_length(frame.allowed_deflection, units)} is allowed",
    )
    if others := other_patterns(frame):
        yield "Other patterns", others


def material_text(frame: Gridshell) -> str:
    return case_text(frame.material.name)


def other_patterns(frame: Gridshell) -> str:
    return "; ".join(
        f"{pattern} {'too weak in any listed section' if mass is None else weighed(mass, None)}"
        for pattern, mass in frame.masses.items()
        if pattern != frame.pattern
    )
