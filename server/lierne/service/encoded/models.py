"""What `POST /v1/geometry` takes and gives."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from lierne.problem import NotNegative, PatternMesh, SupportType
from lierne.result_base import Report
from lierne.result_gridshell import AnySection
from lierne.validation import Index, Number, Positive, Record, Request, Vector, complaint

_LARGEST = 1e9


class Shell(Record):
    """A surface on the network's nodes, drawn in place of members."""

    faces: Annotated[list[Annotated[list[Index], Field(min_length=3, max_length=4)]], Field(min_length=1)]
    forces: list[Number] = []
    """The greater compression in each face, kN/m."""
    lines: list[Annotated[list[Vector], Field(min_length=2)]] = []
    offsets: list[Number] = []
    """A case's, at each node. They colour the surface in place of `forces`."""


class Frame(Record):
    """A gridshell's members, in a result's terms."""

    nodes: list[Vector]
    members: list[tuple[Index, Index]]
    sections: list[AnySection]

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if any(max(ends) >= len(self.nodes) for ends in self.members):
            raise complaint("one names a node that is not there", "members")
        _check_sections(self.sections, len(self.members))
        return self


def _check_sections(sections: list[AnySection], members: int) -> None:
    if len(sections) != members:
        raise complaint("there must be one for each member", "sections")
    for number, each in enumerate(sections):
        sizes = (each.diameter, each.wall) if each.shape == "tube" else (each.width, each.depth)
        if not 0 < min(sizes) <= max(sizes) < _LARGEST:
            raise complaint(f"its sizes must be between 0 and {_LARGEST:g}", f"sections[{number}]")
        if each.shape == "rectangle" and not 0 < max(map(abs, each.up)) < _LARGEST:
            raise complaint("expected a direction", f"sections[{number}].up")


class Network(Record):
    """What a preview shows, in a result's terms."""

    nodes: Annotated[list[Vector], Field(min_length=1)]
    members: list[tuple[Index, Index]]
    forces: list[NotNegative]
    title: str | None = None
    ties: list[tuple[Index, Index]] = []
    supports: list[tuple[Index, SupportType]] = []
    loads: list[Vector] = []
    reactions: list[Vector] = []
    loaded: list[NotNegative] = []
    """The share of a live load on each node."""
    shell: Shell | None = None
    sections: list[AnySection] = []
    """A gridshell's, one for each member. They are drawn at full size, and `forces` are utilisations."""
    width: Positive | None = None
    """Of the strongest member."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if len(self.forces) != len(self.members):
            raise complaint("there must be one for each member", "forces")
        for key in ("loads", "reactions", "loaded"):
            if len(getattr(self, key)) not in (0, len(self.nodes)):
                raise complaint("there must be one for each node, or none", key)
        held = [(node, node) for node, _ in self.supports]
        for key, rows in {"members": self.members, "ties": self.ties, "supports": held}.items():
            if any(max(row) >= len(self.nodes) for row in rows):
                raise complaint("one names a node that is not there", key)
        if self.sections:
            _check_sections(self.sections, len(self.members))
        if self.shell:
            _check_shell(self.shell, len(self.nodes))
        return self


def _check_shell(shell: Shell, nodes: int) -> None:
    if max(map(max, shell.faces)) >= nodes:
        raise complaint("one names a node that is not there", "shell.faces")
    if len(shell.offsets) not in (0, nodes):
        raise complaint("there must be one for each node, or none", "shell.offsets")
    if not shell.offsets and len(shell.forces) != len(shell.faces):
        raise complaint("there must be one for each face", "shell.forces")


class GeometryRequest(Request):
    """Any of these parts."""

    scale: Positive = 1.0
    """Every length is multiplied by it."""
    mesh: PatternMesh | None = None
    meshes: list[PatternMesh] = []
    lines: list[tuple[Vector, Vector]] = []
    polylines: list[Annotated[list[Vector], Field(min_length=2)]] = []
    preview: Network | None = None
    frame: Frame | None = None


class Label(Report):
    text: str
    point: tuple[float, float, float]


class Preview(Report):
    bars: dict[str, Any] | None
    """A mesh with a coloured bar for each member, or a shell's surface and lines."""
    symbols: dict[str, Any]
    """A mesh of ties, supports, arrows and the legend's colours."""
    labels: list[Label]
    """The legend's words."""
    palette: list[tuple[int, int, int]]
    shades: list[int]
    """Each member's place in `palette`."""
    widths: list[float]


class Geometry(Report):
    """Each shape is the JSON of RhinoCommon's `CommonObject.FromJSON` and rhino3dm's `Decode`."""

    mesh: dict[str, Any] | None = None
    meshes: list[dict[str, Any]] = []
    """Each by itself: Rhino does not promise the order of the pieces when it splits a mesh."""
    lines: dict[str, Any] | None = None
    """One polyline, whose first, third and so on segments are the lines."""
    polylines: dict[str, Any] | None = None
    """One polycurve, whose segments are the polylines."""
    preview: Preview | None = None
    frame: list[dict[str, Any]] = []
    """A closed mesh for each member."""
