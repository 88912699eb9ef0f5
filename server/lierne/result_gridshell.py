"""The gridshell in a result. docs/gridshell.md is its reference."""

from typing import Annotated, Literal

from pydantic import Field

from lierne.result_base import Pair, Report, Triple

Pattern = Literal["triangles", "quads", "network"]


class Tube(Report):
    """In the problem's units."""

    shape: Literal["tube"] = "tube"
    diameter: float
    wall: float


class Rectangle(Report):
    """In the problem's units."""

    shape: Literal["rectangle"] = "rectangle"
    width: float
    depth: float
    up: Triple
    """The way its depth lies: square to the member, and out of the surface."""


AnySection = Annotated[Tube | Rectangle, Field(discriminator="shape")]


class FrameProperties(Report):
    """The frame's material."""

    name: str
    density: float
    """kg/m³."""
    elastic_modulus: float
    """MPa."""
    shear_modulus: float
    """MPa."""
    strength: float
    """MPa, under factored loads."""
    carbon_factor: float | None = None
    """kgCO₂e per kg."""


class FrameSupport(Report):
    """A supported node of the frame."""

    node: int
    held: tuple[bool, bool, bool, bool, bool, bool]
    """Along x, y and z, and then about them."""


class Cut(Report):
    """The members of one section and one length."""

    mark: str
    length: float
    """From node to node, to the millimetre, in the problem's units."""
    members: Annotated[list[int], Field(min_length=1)]
    mass: float
    """Of them all, kg."""


class LoadCase(Report):
    """Loads that are factored together."""

    name: str
    permanent: bool
    loads: list[Triple]
    """On each node, kN, unfactored."""


class Combination(Report):
    """The frame under one factored sum of load cases."""

    name: str
    case: str | None
    """The problem's case that it comes from."""
    factors: dict[str, float]
    """By the name of each load case in it."""
    loads: list[Triple]
    """On each node, kN, factored."""
    utilisation: float
    buckling_factor: float
    """How many times these loads buckle it; 1,000 at most."""
    deflection: float
    """The greatest of any node under the same loads unfactored, in the problem's units."""


class Gridshell(Report):
    """A rigid-jointed frame of real sections: a first sizing, and not a code check."""

    pattern: Pattern
    masses: dict[Pattern, float | None]
    """kg, of each pattern that was sized. Null where no sections on the list would do."""
    mass: float
    """kg, with the ties."""
    mass_per_area: float
    """kg for each m² of plan."""
    carbon: float | None
    """kgCO₂e."""
    utilisation: float
    """The greatest of `utilisations`."""
    buckling_factor: float
    """The least of any combination."""
    deflection: float
    """The greatest of any combination."""
    allowed_deflection: float
    warp: float
    """The most by which a pane's diagonals miss each other, over their length."""
    material: FrameProperties
    nodes: list[Triple]
    """The result's own, to the micrometre."""
    members: list[Pair]
    faces: list[list[int]]
    """The panes, anticlockwise from above."""
    sections: list[AnySection]
    """One for each member."""
    utilisations: list[float]
    """Each member's greatest stress, over the strength."""
    ties: list[int]
    """The members that are ties."""
    supports: list[FrameSupport]
    cutting_list: list[Cut]
    load_cases: list[LoadCase]
    combinations: list[Combination]
    buckled_under: str
    """The combination with the least buckling factor."""
    buckled_shape: list[list[Triple]]
    """For each member, its moves in that mode at even steps from its start to its end. The largest is 1."""
    rounds: int
    """Of analysis, to size this pattern."""
