"""A result as arrays, with what every drawing of it adds: colours, arrows and a place for the diagram."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.formats.writing.block_table import block_figures
from lierne.formats.writing.checks import case_text, envelope_scope
from lierne.formats.writing.figures import is_shell, ties_to_build
from lierne.formats.writing.footings import FootingToBuild, footings_to_build
from lierne.formats.writing.gridshell import marks, section_area, section_name
from lierne.formats.writing.member_solids import member_solids
from lierne.result import Mesh, Result
from lierne.result_base import Pair

LAYER_COLOURS = {
    "Surface": (214, 203, 184),
    "Members": (178, 58, 48),
    "Ribs": (126, 28, 92),
    "Thrust lines": (178, 58, 48),
    "Ties": (29, 95, 196),
    "Supports": (31, 78, 95),
    "Reactions": (38, 128, 142),
    "Solid": (170, 160, 145),
    "Force diagram": (178, 58, 48),
}
_COURSE_COLOURS = ((214, 190, 150), (176, 150, 116))
_SECTION_COLOUR = (96, 104, 112)
# A string of DXF's extended data holds 255 bytes.
_LONGEST_TEXT = 56
_RAMP = np.array([(222, 168, 78), (226, 110, 52), (192, 54, 66), (126, 28, 92), (46, 18, 78)])


class FrameMember(NamedTuple):
    layer: str
    ends: Pair
    colour: tuple[int, int, int]
    """By its utilisation."""
    figures: dict[str, object]


def colour_of(layer: str) -> tuple[int, int, int]:
    """Courses take two colours by turns. A gridshell's members have their own, so its layers are grey."""
    if layer.startswith(("Tube", "Rectangle")):
        return _SECTION_COLOUR
    return LAYER_COLOURS.get(layer) or _COURSE_COLOURS[int(layer.split()[-1]) % 2]


def ramp(weights: Floats) -> Floats:
    """Red, green and blue from 0 to 255, for weights from 0 to 1."""
    stops = np.linspace(0, 1, len(_RAMP))
    return np.column_stack([np.interp(weights, stops, channel) for channel in _RAMP.T])


def round_below(value: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that is no more than `value`."""
    power = math.floor(math.log10(value))
    return next(step for digit in (5, 2, 1, 0.5) if (step := float(f"{digit}e{power}")) <= value)


def triangles_of(faces: list[list[int]]) -> Indices:
    fans = [(face[0], face[k], face[k + 1]) for face in faces for k in range(1, len(face) - 1)]
    return np.array(fans, dtype=np.int64).reshape(-1, 3)


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else f"{text[: _LONGEST_TEXT - 1]}…"


class VaultGeometry:
    """Lengths are in the result's units. A set of lines has the shape (lines, 2 ends, coordinates).

    A shell has no `members` here, since a straight line between their ends would leave its surface.
    Nor has a gridshell, whose `frame` takes the place of the network, its ribs, reactions and diagram.
    """

    def __init__(self, result: Result) -> None:
        self.result = result
        self.frame = result.gridshell
        self.nodes = np.array(self.frame.nodes if self.frame else result.nodes)
        self.shell = result.shell if is_shell(result) else None
        is_ribs = not (self.shell or self.frame)
        self.members = np.array(result.members if is_ribs else [], dtype=np.int64).reshape(-1, 2)
        self.forces = np.array(result.forces if is_ribs else [])
        self.rib_nodes = [] if self.frame else result.ribs
        self.surface = Mesh(vertices=self.frame.nodes, faces=self.frame.faces) if self.frame else result.mesh
        self.thrust_lines = [np.array(line) for line in self.shell.lines] if self.shell else []
        self.tie_forces = ties_to_build(result)
        ties = self.tie_forces.members if self.tie_forces else []
        self.ties = np.array(ties, dtype=np.int64).reshape(-1, 2)
        self.supported = np.array([support.node for support in result.supports], dtype=np.int64)
        self.reactions = np.array(result.reactions)[self.supported]
        self.low = self.nodes.min(axis=0)
        self.high = self.nodes.max(axis=0)
        self.size = float((self.high - self.low)[:2].max())
        self.tolerance = 10.0 ** math.floor(math.log10(self.size) - 5)

    @cached_property
    def lines(self) -> Floats:
        return self.nodes[self.members]

    @cached_property
    def weights(self) -> Floats:
        """Each member's diameter as a share of the thickest one's."""
        return np.sqrt(self.forces / self.forces.max(initial=0))

    @cached_property
    def colours(self) -> list[tuple[int, int, int]]:
        return [(red, green, blue) for red, green, blue in ramp(self.weights).round().astype(int).tolist()]

    def meshes(self) -> Iterator[tuple[str, Mesh]]:
        """The meshes that the result has, each with its layer."""
        for layer, mesh in (("Surface", self.surface), ("Solid", self.result.solid)):
            if mesh is not None:
                yield layer, mesh

    def blocks(self) -> Iterator[tuple[str, Mesh, dict[str, object]]]:
        """Each block's layer, mesh and figures."""
        meshes = self.result.blocks.meshes if self.result.blocks else []
        for mesh, figures in zip(meshes, block_figures(self.result), strict=True):
            yield f"Course {figures['course']}", mesh, figures

    def frame_members(self) -> Iterator[FrameMember]:
        if not (frame := self.frame):
            return
        units = self.result.units
        colours = ramp(np.array(frame.utilisations)).round().astype(int).tolist()
        for number, mark in enumerate(marks(frame)):
            section = frame.sections[number]
            name = section_name(section, units)
            figures: dict[str, object] = {
                "member": number,
                "mark": mark,
                "section": name,
                "area_m2": section_area(section, units),
                "utilisation": frame.utilisations[number],
            }
            if section.shape == "rectangle":
                figures |= {f"up_{axis}": part for axis, part in zip("xyz", section.up, strict=True)}
            yield FrameMember(name, frame.members[number], tuple(colours[number]), figures)

    @cached_property
    def frame_solids(self) -> list[Mesh]:
        return member_solids(self.nodes, self.frame.members, self.frame.sections) if self.frame else []

    def member_figures(self) -> Iterator[dict[str, float]]:
        for number, force in enumerate(self.forces.tolist()):
            yield {"member": number, "force_kN": force, "area_m2": self.result.areas[number]}

    def shell_figures(self) -> dict[str, float]:
        if not (shell := self.shell):
            return {}
        figures = {
            f"thickness_{self.result.units}": shell.thickness,
            "volume_m3": shell.volume,
            "mass_kg": shell.mass,
            "carbon_kgCO2e": shell.carbon,
            "stress_MPa": shell.stress,
        }
        return {name: figure for name, figure in figures.items() if figure is not None}

    @cached_property
    def face_centres(self) -> Floats:
        faces = self.result.mesh.faces if self.result.mesh else []
        return np.array([self.nodes[face].mean(axis=0) for face in faces])

    def tie_figures(self) -> Iterator[dict[str, float | str]]:
        if ties := self.tie_forces:
            for number, (force, area) in enumerate(zip(ties.forces, ties.areas, strict=True)):
                yield {"tie": number, "force_kN": force, "area_m2": area, **self._scope()}

    def _scope(self) -> dict[str, str]:
        scope = envelope_scope(self.result)
        return {"sized": _cut(scope)} if scope else {}

    def ribs(self) -> Iterator[tuple[Floats, dict[str, float]]]:
        """Each rib's points, and the figures that size a sweep along it."""
        member_between = {frozenset(ends): number for number, ends in enumerate(self.members.tolist())}
        for number, rib in enumerate(self.rib_nodes):
            members = [member_between[frozenset(ends)] for ends in pairwise(rib)]
            strongest = members[self.forces[members].argmax()]
            figures = {
                "rib": number,
                "most_force_kN": self.result.forces[strongest],
                "most_area_m2": self.result.areas[strongest],
            }
            yield self.nodes[rib], figures

    def support_figures(self) -> Iterator[dict[str, float | str]]:
        """A node's reaction under the problem's loads, and what the whole of its footing is sized for."""
        # A node that two footings share goes with the smaller, which may have no other.
        footings = sorted(enumerate(footings_to_build(self.result)), key=lambda each: -len(each[1].own.nodes))
        of_footing: dict[int, dict[str, float | str]] = {}
        for number, footing in footings:
            of_footing |= dict.fromkeys(footing.own.nodes, self._footing_figures(number, footing))
        for support, (x, y, z) in zip(self.result.supports, self.reactions.tolist(), strict=True):
            own = {"thrust_kN": support.thrust, "reaction_x_kN": x, "reaction_y_kN": y, "reaction_z_kN": z}
            yield {
                "node": support.node,
                "type": support.type,
                **({} if self.frame else own),
                **of_footing.get(support.node, {}),
            }

    def _footing_figures(self, number: int, footing: FootingToBuild) -> dict[str, float | str]:
        figures: dict[str, float | str | None] = {f"bearing_width_{self.result.units}": footing.bearing}
        if self.result.checks or self.frame:
            worst = footing.worst
            figures |= {
                "footing": number,
                "footing_thrust_kN": worst.thrust,
                "footing_thrust_case": worst.thrust_case and _cut(case_text(worst.thrust_case)),
                "footing_vertical_kN": worst.vertical,
                "footing_vertical_case": worst.vertical_case and _cut(case_text(worst.vertical_case)),
                "footing_least_vertical_kN": worst.least_vertical,
                "footing_thrust_kN_per_m": worst.thrust_per_metre,
                "footing_vertical_kN_per_m": worst.vertical_per_metre,
                **self._scope(),
            }
        return {name: figure for name, figure in figures.items() if figure is not None}

    @cached_property
    def reaction_scale(self) -> float:
        """The length that stands for 1 kN of reaction."""
        return round_below(self.size / 4 / np.linalg.norm(self.reactions, axis=1).max())

    def reaction_arrows(self) -> Iterator[tuple[Floats, dict[str, float | str]]]:
        """For each support that carries something, a line that ends on it, and its figures."""
        if self.frame:
            return
        tips = self.nodes[self.supported]
        arrows = np.stack([tips - self.reactions * self.reaction_scale, tips], axis=1)
        for arrow, figures in zip(arrows, self.support_figures(), strict=True):
            if math.dist(*arrow) > self.tolerance:
                yield arrow, figures

    @cached_property
    def diagram(self) -> Floats:
        """The force diagram's edges, in kN; empty when the result has none."""
        diagram = self.result.force_diagram
        if diagram is None or self.frame or not diagram.edges:
            return np.empty((0, 2, 2))
        return np.array(diagram.vertices)[np.array(diagram.edges)]

    @cached_property
    def diagram_scale(self) -> float:
        """The length that stands for 1 kN in `placed_diagram`."""
        return round_below(self.size / np.ptp(self.diagram, axis=(0, 1)).max())

    @cached_property
    def placed_diagram(self) -> Floats:
        """The force diagram on the ground, to the right of the plan and clear of the reactions."""
        if not len(self.diagram):
            return np.empty((0, 2, 3))
        flat = (self.diagram - self.diagram.min(axis=(0, 1))) * self.diagram_scale
        corner = np.array([self.high[0] + self.size / 2, self.low[1], self.low[2]])
        return np.pad(flat, ((0, 0), (0, 0), (0, 1))) + corner

    def diagram_figures(self) -> Iterator[dict[str, float]]:
        for number, edge in enumerate(self.diagram):
            yield {"member": number, "thrust_kN": math.dist(*edge)}

    def scale_notes(self) -> list[tuple[str, str, Floats]]:
        """What the lines that stand for forces mean: each note's layer, words and place."""
        notes = [] if self.frame else [("Reactions", self.reaction_scale, self.low)]
        if len(self.diagram):
            notes.append(("Force diagram", self.diagram_scale, self.placed_diagram.min(axis=(0, 1))))
        below = np.array([0, self.size / 4, 0])
        return [
            (layer, f"{layer}: 1 kN is drawn {scale:g} {self.result.units} long", corner - below)
            for layer, scale, corner in notes
        ]
