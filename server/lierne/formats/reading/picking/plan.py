"""A drawing's plan from the points that the user gives."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from lierne.arrays import Floats
from lierne.errors import invalid
from lierne.formats.reading.advice import Advice, Mention
from lierne.formats.reading.drawing import Shape
from lierne.formats.reading.interpretation.candidates import Candidate, place, point_inside
from lierne.formats.reading.interpretation.meshes import lifted, pieces, rims
from lierne.formats.reading.interpretation.roles import ALL_BUT_POINTS, ShapesByRole
from lierne.formats.reading.interpretation.sheets import without_furnishings
from lierne.formats.reading.layers import Role, has_word
from lierne.formats.reading.overrides import Overrides, point_in
from lierne.formats.reading.picking.regions import Linework, Region, filled, joined
from lierne.geometry import norm
from lierne.units import METRES_PER_UNIT

USUAL_GAP = 1.2  # m
_GRAIN = 1e-3  # m
_BOUNDING: tuple[Role | None, ...] = (None, "boundary", "pin", "roller", "symmetry")


class Picker:
    def __init__(self, layers: ShapesByRole, units: str | None, overrides: Overrides) -> None:
        metres = METRES_PER_UNIT[units or "m"]
        self._units = units or "m"
        self._door = USUAL_GAP / metres
        self._gap = self._door if overrides.gap is None else overrides.gap
        self._keeps_islands = overrides.islands == "holes"
        self._grain = 10.0 ** math.floor(math.log10(min(_GRAIN / metres, layers.tolerance or 1)) + 1e-9)
        self._remarks: list[str] = []
        self._shapes = _bounding_shapes(layers, self._remarks)
        meshes = [shape for shape in self._shapes if shape.kind == "mesh"]
        self._lines = [shape.points for shape in self._shapes if shape.kind != "mesh"]
        self._lines += [ring for piece in pieces(meshes, layers.tolerance) for ring in rims(*piece)]
        self._linework = Linework(self._lines, self._gap, self._door, self._grain)

    def region_at(self, point: Floats) -> Region | None:
        return self._linework.region_at(point)

    def plan_at(self, given: Sequence[str], warnings: list[str]) -> Candidate:
        points = np.array(list(map(point_in, given)))
        regions = list(map(self._closed_round, points))
        area = joined([each.bare if self._keeps_islands else each.whole for each in regions], self._door / 2)
        if len(parts := shapely.get_parts(area)) > 1:
            near = shapely.get_coordinates(shapely.shortest_line(parts[0], shapely.union_all(parts[1:])))
            cause = (
                f"The regions that were picked do not meet: they come nearest at {place(near.mean(axis=0))}."
            )
            raise invalid(
                "at", Advice(cause, " Pick what lies between them too, with ", Mention("at"), "."), near
            )
        area = (area if self._keeps_islands else filled(area)).simplify(1.5 * self._grain)
        warnings += [*self._remarks, *self._about_gaps(regions, area), *self._about_islands(regions)]
        level = self._level_of(area, warnings)
        outline, *holes = (
            [[x, y, level] for x, y in shapely.get_coordinates(ring)[:-1].round(9).tolist()]
            for ring in shapely.get_rings(area)
        )
        return Candidate("picked region", {"boundary": outline, "holes": holes}, outline_from=self._shapes)

    def _closed_round(self, point: Floats) -> Region:
        if region := self.region_at(point):
            return region
        cause = f"Nothing closes round {place(point)}, with gaps of up to {self._length(self._gap)} bridged."
        for gap in (float(f"{times * max(self._gap, self._door):.2g}") for times in (1, 2, 4)):
            if gap > self._gap and Linework(self._lines, gap, self._door, self._grain).region_at(point):
                raise invalid(
                    "gap", Advice(cause, " It does with ", Mention("gap", f"{gap:g}"), "."), [point]
                )
        remedy = f" Pick a point inside a room, in the drawing's own coordinates{self._reach()}."
        raise invalid("at", cause + remedy, [point])

    def _reach(self) -> str:
        if not self._lines:
            return ""
        points = np.vstack(self._lines)
        return f", which run from {place(points.min(axis=0))} to {place(points.max(axis=0))}"

    def _about_gaps(self, regions: list[Region], area: shapely.Polygon) -> list[str]:
        across = np.vstack([each.bridges for each in regions])
        across = across[shapely.dwithin(area.boundary, shapely.points(across.mean(axis=1)), 4 * self._grain)]
        if not len(across):
            return []
        widths = norm(across[:, 1] - across[:, 0])
        widest = f"{self._length(widths.max())} at {place(across[widths.argmax()].mean(axis=0))}"
        fact = f"Gaps in the outline were bridged as doorways, the widest of {widest}."
        return [Advice(fact, " To bridge only narrower ones, give a smaller ", Mention("gap"), ".")]

    def _about_islands(self, regions: list[Region]) -> list[str]:
        covered = shapely.get_parts(shapely.union_all([each.whole - each.bare for each in regions]))
        covered = covered[shapely.area(covered) > 100 * self._grain**2]
        if self._keeps_islands or not len(covered):
            return []
        largest = covered[shapely.area(covered).argmax()]
        fact = "The plan covers what stands in the region or against its walls, the largest at "
        remedy = Advice(" To leave those out, as holes and notches, give ", Mention("islands", "holes"), ".")
        return [Advice(fact, f"{place(point_inside(largest))}.", remedy)]

    def _level_of(self, area: shapely.Polygon, warnings: list[str]) -> float:
        """One, since a floor plan's lines often stray in height unseen."""
        levels = lifted(shapely.get_coordinates(area.exterior), np.vstack(self._lines))[:, 2]
        level = float(np.quantile(levels, 0.5, method="lower"))
        if np.ptp(levels) > 10 * self._grain:
            warnings.append(f"The lines round the region are at several levels. It was put at z = {level:g}.")
        return level

    def _length(self, length: float) -> str:
        return f"{float(f'{length:.3g}'):g} {self._units}"


def _bounding_shapes(layers: ShapesByRole, warnings: list[str]) -> list[Shape]:
    """If the user calls some layers the boundary, only those. A door helps to close its doorway."""
    if told := [each for each in layers.of("boundary", *ALL_BUT_POINTS) if layers.roles.is_given(each.layer)]:
        return told
    shapes = [shape for role in _BOUNDING for shape in layers.of(role, *ALL_BUT_POINTS)]
    doors = [shape for shape in shapes if has_word(shape.layer, "door")]
    others = without_furnishings([shape for shape in shapes if not has_word(shape.layer, "door")], warnings)
    return [*others, *doors, *layers.doors]
