"""What a parser finds in a drawing, before anything is made of it."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from lierne.arrays import Floats
from lierne.errors import LierneError, invalid
from lierne.formats.reading.advice import Advice
from lierne.formats.reading.layers import LayerRoles, giving, layer_names, roles_in
from lierne.formats.reading.text import printable
from lierne.validation import LARGEST

# Blocks within blocks let a small file stand for any number of points.
MOST_POINTS = 2_000_000
MOST_SHAPES = 500_000

Kind = Literal[
    "point",
    "insertion",  # where a block was put
    "polyline",  # every vertex was drawn
    "curve",  # the vertices are samples
    "surface",  # an edge of one
    "hatch",  # an edge of one
    "mesh",
]


@dataclass(frozen=True, eq=False)
class Shape:
    kind: Kind
    points: Floats  # (k, 3) in world axes; a closed line ends on its first point
    layer: str = ""
    faces: Sequence[list[int]] = ()


class Placement(NamedTuple):
    """A block's points are at `points @ turn + shift`."""

    turn: Floats
    shift: Floats
    layer: str
    is_off: bool = False
    """The layer is off, which hides only what the block holds on layer 0."""
    clip: Callable[[Shape], list[Shape]] | None = None
    """What shows of a shape, in the block's own axes."""


@dataclass
class Drawing:
    """The visible geometry of a file or of a block."""

    roles: LayerRoles
    metres: float | None = None  # in one unit, where the file says
    tolerance: float = 0.0
    may_have_y_up: bool = False
    is_from_y_up_program: bool = False
    has_drawn_pages: bool = False  # layout pages, which are not read
    hidden: Counter[str] = field(default_factory=Counter)  # invisible objects, by layer
    ignored: Counter[str] = field(default_factory=Counter)  # objects on layers of that role
    unread: Counter[str] = field(default_factory=Counter)  # geometry that no reader here can evaluate
    warnings: list[str] = field(default_factory=list)
    _shapes: list[Shape] = field(default_factory=list)
    # Blocks are counted as they come and expanded last, so that too many are refused at once.
    _blocks: list[tuple[int, "Drawing", Placement]] = field(default_factory=list)
    _shape_count: int = 0
    _point_count: int = 0

    @property
    def shapes(self) -> list[Shape]:
        if self._blocks:
            self._expand()
        return self._shapes

    def add(self, kind: Kind, points: Any, layer: str = "", faces: Sequence[list[int]] = ()) -> None:
        shape = Shape(kind, np.array(points, dtype=float).reshape(-1, 3), layer, faces)
        fewest_points = 1 if kind in ("point", "insertion") else 2
        if len(shape.points) >= fewest_points:
            self._count(1, len(shape.points))
            self._shapes.append(_checked(shape))

    def insert(self, block: "Drawing", placement: Placement) -> None:
        self._count(block._shape_count, block._point_count)
        self._blocks.append((len(self._shapes), block, placement))
        self.hidden.update(block.hidden)
        self.ignored.update(block.ignored)
        self.unread.update(block.unread)
        self.warnings = list(dict.fromkeys(self.warnings + block.warnings))

    def check_room(self, block: "Drawing", copies: int) -> None:
        """Refuses an array of blocks before its copies are made."""
        shapes = self._shape_count + copies * (block._shape_count + 1)
        _check_size(shapes, self._point_count + copies * block._point_count)

    def transform(self, matrix: Floats) -> None:
        self._shapes = [replace(shape, points=shape.points @ matrix) for shape in self.shapes]

    def objects(self) -> Counter[str]:
        """How many were read on each layer."""
        return Counter(shape.layer for shape in self.shapes if shape.kind != "insertion")

    def remarks(self) -> list[str]:
        """How it was read, and what was left out that may have been meant."""
        remarks = list(dict.fromkeys(self.warnings))
        if hidden := [layer for layer in self.hidden if self.roles.of(layer)]:
            remarks.append(f"What is hidden on {layer_names(hidden)} was left out.")
        for layer in sorted(self.ignored):
            named = roles_in(layer)
            if len(named) > 1 and not self.roles.is_given(layer):
                cause = f"What is on {layer_names([layer])} was taken for annotation and left out."
                remarks.append(Advice(cause, " To use it, give ", giving(layer, named[1]), "."))
        if self.unread:
            kinds = ", ".join(f"{count} × {kind}" for kind, count in self.unread.most_common(5))
            remarks.append(f"Left out, as Lierne cannot read them: {kinds}. Draw their edges as curves.")
        return remarks

    def _count(self, shapes: int, points: int) -> None:
        self._shape_count += shapes
        self._point_count += points
        _check_size(self._shape_count, self._point_count)

    def _expand(self) -> None:
        shapes: list[Shape] = []
        done = 0
        with np.errstate(all="ignore"):  # what is not finite is refused
            for position, block, placement in self._blocks:
                shapes += self._shapes[done:position] + self._placed(block.shapes, placement)
                done = position
        self._shapes = shapes + self._shapes[done:]
        self._blocks = []

    def _placed(self, shapes: list[Shape], placement: Placement) -> list[Shape]:
        if placement.is_off:
            shapes = [shape for shape in shapes if shape.layer != "0"]
        if placement.clip:
            shapes = [part for shape in shapes for part in placement.clip(shape)]
        layers = {layer: self._layer_in(layer, placement) for layer in {shape.layer for shape in shapes}}
        placed = []
        for shape in shapes:
            points = shape.points @ placement.turn + placement.shift
            placed.append(_checked(Shape(shape.kind, points, layers[shape.layer], shape.faces)))
        return placed

    def _layer_in(self, layer: str, placement: Placement) -> str:
        """What has no role in a block takes that of the layer which the block is on."""
        if layer == "0":
            return placement.layer
        if self.roles.of(layer) or placement.is_off or not self.roles.of(placement.layer):
            return layer
        return placement.layer


def _checked(shape: Shape) -> Shape:
    if not (np.abs(shape.points) <= LARGEST).all():
        place = f' on layer "{printable(shape.layer)}"' if shape.layer else ""
        raise invalid(None, f"A {shape.kind}{place} has a coordinate that is not finite. Redraw it.")
    return shape


def _check_size(shapes: int, points: int) -> None:
    if shapes > MOST_SHAPES or points > MOST_POINTS:
        raise LierneError(
            "too_large",
            f"The drawing has over {MOST_SHAPES:,} objects or {MOST_POINTS:,} points, counting those in "
            "blocks. Export the vault's plan alone, or hide the other layers.",
        )
