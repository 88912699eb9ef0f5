"""What `POST /v1/geometry` takes and gives."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from lierne.problem import NotNegative, PatternMesh, SupportType
from lierne.result import Report
from lierne.validation import Index, Positive, Record, Request, Vector, complaint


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
    width: Positive | None = None
    """Of the strongest member."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if len(self.forces) != len(self.members):
            raise complaint("there must be one for each member", "forces")
        for key in ("loads", "reactions"):
            if len(getattr(self, key)) not in (0, len(self.nodes)):
                raise complaint("there must be one for each node, or none", key)
        held = [(node, node) for node, _ in self.supports]
        for key, rows in {"members": self.members, "ties": self.ties, "supports": held}.items():
            if any(max(row) >= len(self.nodes) for row in rows):
                raise complaint("one names a node that is not there", key)
        return self


class GeometryRequest(Request):
    """Any of these parts."""

    scale: Positive = 1.0
    """Every length is multiplied by it."""
    mesh: PatternMesh | None = None
    lines: list[tuple[Vector, Vector]] = []
    polylines: list[Annotated[list[Vector], Field(min_length=2)]] = []
    preview: Network | None = None


class Label(Report):
    text: str
    point: tuple[float, float, float]


class Preview(Report):
    bars: dict[str, Any] | None
    """A mesh with a coloured bar for each member."""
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
    lines: dict[str, Any] | None = None
    """One polyline, whose first, third and so on segments are the lines."""
    polylines: dict[str, Any] | None = None
    """One polycurve, whose segments are the polylines."""
    preview: Preview | None = None
