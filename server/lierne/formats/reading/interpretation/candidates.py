"""The plans that a file holds, and the choice between them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from lierne.arrays import Floats
from lierne.errors import invalid
from lierne.formats.reading.advice import Advice, Mention
from lierne.formats.reading.drawing import Shape

_MOST_LISTED = 20


@dataclass(frozen=True, eq=False)
class Candidate:
    """One plan, as the keys of a problem."""

    description: str
    keys: dict[str, Any]
    outline_from: Sequence[Shape] = field(default=(), kw_only=True)
    """The shapes among which its outline was found."""
    pattern_from: Sequence[Shape] = field(default=(), kw_only=True)

    @cached_property
    def points(self) -> Floats:
        layout = self.keys.get("layout", {})
        return np.array(self.keys.get("boundary") or layout.get("nodes") or layout["mesh"]["vertices"])

    @cached_property
    def hull(self) -> shapely.Geometry:
        return shapely.linestrings(self.points[:, :2]).convex_hull

    def covers_the_same_as(self, other: "Candidate") -> bool:
        shared = self.hull.intersection(other.hull).area
        return shared > 0.9 * max(self.hull.area, other.hull.area)


def mesh_candidate(vertices: Floats, faces: list[list[int]], meshes: Sequence[Shape] = ()) -> Candidate:
    mesh = {"vertices": vertices.tolist(), "faces": faces}
    return Candidate(f"mesh of {len(faces)} faces", {"layout": {"mesh": mesh}}, pattern_from=meshes)


def choose(candidates: Sequence[Candidate], number: int | None) -> Candidate:
    """The only plan, or the one asked for. They are numbered largest first, then from left to right."""
    if len(candidates) == 1 and number in (None, 1):
        return candidates[0]
    ordered = sorted(candidates, key=lambda plan: (-float(f"{plan.hull.area:.4g}"), plan.hull.bounds))
    if number is not None and number <= len(ordered):
        return ordered[number - 1]
    centres = [plan.hull.centroid.coords[0] for plan in ordered]
    rows = [
        f"  {row}: {plan.description}, {_dimensions(plan.points)}, centred at {place(centre)}"
        for row, (plan, centre) in enumerate(zip(ordered[:_MOST_LISTED], centres, strict=False), start=1)
    ]
    if len(ordered) > _MOST_LISTED:
        rows.append(f"  and {len(ordered) - _MOST_LISTED} smaller ones")
    held = f"{len(ordered)} plans" if len(ordered) > 1 else "one plan"
    opening = f"The file holds {held}"
    if number:
        opening = f"There is no plan {number}: the file holds {held}"
    remedy = Advice("Choose one by its number, as in ", Mention("plan", "1"))
    raise invalid("plan", Advice(opening, ". ", remedy, ":\n", "\n".join(rows)), centres)


def place(point: Sequence[float] | Floats) -> str:
    return f"({round(point[0], 3) + 0.0:.12g}, {round(point[1], 3) + 0.0:.12g})"


def point_inside(area: shapely.Geometry) -> Floats:
    """Well inside it, and with few digits."""
    radius = shapely.maximum_inscribed_circle(area)
    return np.round(radius.coords[0], 1 - int(np.floor(np.log10(radius.length or 1e-9)))) + 0.0


def pointing_at(area: shapely.Geometry) -> Mention:
    x, y = point_inside(area)
    return Mention("at", f"{x:.12g},{y:.12g}")


def _dimensions(points: Floats) -> str:
    width, depth = (float(f"{side:.5g}") for side in np.ptp(points[:, :2], axis=0))
    return f"{width:.12g} by {depth:.12g}"
