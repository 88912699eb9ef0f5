"""What a parser finds in a drawing, before anything is made of it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from lierne.arrays import Floats
from lierne.errors import LierneError, invalid
from lierne.formats.reading.layers import role_of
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


@dataclass
class Drawing:
    """The visible geometry of a file or of a block."""

    shapes: list[Shape] = field(default_factory=list)
    metres: float | None = None  # in one unit, where the file says
    tolerance: float = 0.0
    may_have_y_up: bool = False
    hidden: set[str] = field(default_factory=set)  # layers of what was left out for being invisible
    unread: Counter[str] = field(default_factory=Counter)  # geometry that no reader here can evaluate
    warnings: list[str] = field(default_factory=list)
    point_count: int = 0

    def add(self, kind: Kind, points: Any, layer: str = "", faces: Sequence[list[int]] = ()) -> None:
        self._keep(Shape(kind, np.array(points, dtype=float).reshape(-1, 3), layer, faces))

    def insert(self, block: "Drawing", turn: Floats, shift: Floats, layer: str) -> None:
        """Adds `block` at `points @ turn + shift`. What has no role in it takes the role of `layer`."""
        for shape in block.shapes:
            own_layer = shape.layer if role_of(shape.layer) else layer
            self._keep(replace(shape, points=shape.points @ turn + shift, layer=own_layer))
        self.hidden |= block.hidden
        self.unread += block.unread
        self.warnings = list(dict.fromkeys(self.warnings + block.warnings))

    def remarks(self) -> list[str]:
        """How it was read, and what was left out that may have been meant."""
        remarks = list(dict.fromkeys(self.warnings))
        if hidden := [layer for layer in self.hidden if role_of(layer)]:
            remarks.append(f"What is hidden on {layer_names(hidden)} was left out.")
        if self.unread:
            kinds = ", ".join(f"{count} × {kind}" for kind, count in self.unread.most_common(5))
            remarks.append(f"Left out, as Lierne cannot read them: {kinds}. Draw their edges as curves.")
        return remarks

    def _keep(self, shape: Shape) -> None:
        fewest_points = 1 if shape.kind in ("point", "insertion") else 2
        if len(shape.points) < fewest_points:
            return
        if not (np.abs(shape.points) <= LARGEST).all():
            place = f' on layer "{printable(shape.layer)}"' if shape.layer else ""
            raise invalid(None, f"A {shape.kind}{place} has a coordinate that is not finite. Redraw it.")
        self.point_count += len(shape.points)
        check_size(len(self.shapes) + 1, self.point_count)
        self.shapes.append(shape)


def check_size(shapes: int, points: int = 0) -> None:
    if shapes > MOST_SHAPES or points > MOST_POINTS:
        raise LierneError(
            "too_large",
            f"The drawing has over {MOST_SHAPES:,} objects or {MOST_POINTS:,} points, counting those in "
            "blocks. Export the vault's plan alone, or hide the other layers.",
        )


def layer_names(layers: Iterable[str]) -> str:
    """For a message: `layer "Walls"`, or `layers "Doors", "Walls"`."""
    names = [f'"{printable(name)}"' for name in sorted(set(layers))]
    noun = "layers" if len(names) > 1 else "layer"
    listed = ", ".join(names[:5])
    if len(names) > 5:
        listed += f" and {len(names) - 5} more"
    return f"{noun} {listed}"
