"""Each guess that a reading rests on, with the setting that gives the other reading."""

import re
from collections.abc import Callable, Iterator
from itertools import compress

import numpy as np
import shapely

from lierne.arrays import Mask
from lierne.formats.reading.advice import Advice, Mention
from lierne.formats.reading.interpretation.candidates import Candidate, place, point_inside, pointing_at
from lierne.formats.reading.interpretation.groups import extents, line_strings
from lierne.formats.reading.interpretation.loops import inside_of
from lierne.formats.reading.interpretation.nets import MEMBER_WORDS
from lierne.formats.reading.interpretation.roles import ALL_BUT_POINTS, LINES, ShapesByRole
from lierne.formats.reading.interpretation.sources import Sources
from lierne.formats.reading.layers import giving, has_word, layer_names, roles_in
from lierne.formats.reading.overrides import Overrides
from lierne.formats.reading.picking.plan import Picker
from lierne.units import METRES_PER_UNIT

# In metres: the plans that need no remark.
_PLAUSIBLE = (2.5, 100)
# The likeliest first.
_UNIT_NAMES = {"m": "metres", "mm": "millimetres", "cm": "centimetres", "ft": "feet", "in": "inches"}
# Beside the word that gives a layer its role, these change nothing.
_PLAIN_WORDS = "curve layer line plan point vault"
# Of the plan's size.
_LARGEST_COLUMN = 0.1
_SMALLEST_ROOM = 0.25


def about_units(units: str | None, size: float) -> Iterator[str]:
    """Of a plan that is `size` across, in the units that its file names. Templates set those unasked."""
    fitting = [each for each in _UNIT_NAMES if _PLAUSIBLE[0] <= size * METRES_PER_UNIT[each] <= _PLAUSIBLE[1]]
    if units is None:
        other = Mention("units", "mm" if "m" in fitting or not fitting else fitting[0])
        yield Advice("The file names no units, so it was read in metres. For others, give ", other, ".")
    elif units not in fitting and (metric := [each for each in fitting if each.endswith("m")]):
        metres = size * METRES_PER_UNIT[units]
        fact = f"The file says {_UNIT_NAMES[units]}, which makes the plan {metres:.3g} m across."
        yield Advice(fact, " If that is only its template's unit, give ", Mention("units", metric[0]), ".")


def about_layers(layers: ShapesByRole, sources: Sources) -> Iterator[str]:
    """Those on a layer called "Cable tray supports" hold no vault up."""
    for role, shapes in sources.items():
        for layer in sorted({shape.layer for shape in shapes}):
            name = next((each for each in reversed(layer.split("::")) if roles_in(each)), "")
            words = re.findall(r"[A-Z]?[a-z]{2,}|[A-Z]{3,}(?![a-z])", name.rpartition("$")[2])
            others = [
                word
                for word in words
                if len(word) > 2 and not roles_in(word) and not has_word(word, _PLAIN_WORDS)
            ]
            if others and layers.roles.of(layer) == role and not layers.roles.is_given(layer):
                fact = (
                    f'What is on {layer_names([layer])} was given the role "{role}", by one word of its name.'
                )
                yield Advice(fact, " If it is something else, give ", giving(layer, "ignore"), ".")


def about_points(layers: ShapesByRole, is_own: Callable[[np.ndarray], Mask]) -> Iterator[str]:
    points = layers.of(None, "point")
    places = shapely.points(np.array([shape.points for shape in points]).reshape(-1, 3))
    if stray := {shape.layer for shape in compress(points, is_own(places))}:
        alone = stray - {shape.layer for shape in layers.of(None, *ALL_BUT_POINTS)}
        remedy = giving(min(alone), "pin") if alone == stray else Mention("supports", "points")
        yield Advice(
            f"The points on {layer_names(stray)} were left out. If they are supports, give ", remedy, "."
        )


def about_the_plan(
    plan: Candidate, layers: ShapesByRole, sources: Sources, units: str | None, overrides: Overrides
) -> Iterator[str]:
    """Of one that was not picked."""
    if not overrides.islands:
        yield from _about_loops(plan, layers, sources)
    lines = {shape.layer for shape in sources["pattern"] if shape.kind in LINES}
    is_named = any(layers.roles.of(layer) or has_word(layer, MEMBER_WORDS) for layer in lines)
    if lines and not (is_named or overrides.grid or overrides.divisions or overrides.spacing):
        fact = f"The lines{_on(lines)} were taken as the members."
        yield Advice(fact, " If they are only drawn on the plan, give ", Mention("grid", "auto"), ".")
    if any(layers.roles.of(shape.layer) is None for shape in sources["boundary"]) and not overrides.plan:
        yield from _about_rooms(plan, layers, Picker(layers, units, overrides))


def _about_loops(plan: Candidate, layers: ShapesByRole, sources: Sources) -> Iterator[str]:
    drawn = {shape.layer for shape in sources["hole"] if shape.kind != "mesh"}
    if not (unnamed := {layer for layer in drawn if layers.roles.of(layer) is None}):
        return
    largest = max((inside_of(np.array(hole)) for hole in plan.keys["holes"]), key=shapely.area)
    fact = f"Each loop inside the outline{_on(unnamed)} was taken as a hole"
    parts = [f"{fact}: the largest is at {place(point_inside(largest))}."]
    parts.append(Advice(" To cover them, give ", Mention("islands", "ignore"), "."))
    apart = unnamed - {shape.layer for shape in sources["boundary"]}
    if extents(largest) > _LARGEST_COLUMN * extents(plan.hull):
        doubt = " If that one is the plan, as within eaves or a sheet's frame, give "
        parts.append(Advice(doubt, pointing_at(largest), "."))
    elif apart:
        parts.append(Advice(" If they are columns, give ", giving(min(apart), "pin"), "."))
    yield Advice(*parts)


def _on(layers: set[str]) -> str:
    """An OBJ may have no groups."""
    return f" on {layer_names(layers)}" if any(layers) else ""


def _about_rooms(plan: Candidate, layers: ShapesByRole, picker: Picker) -> Iterator[str]:
    """A room with a doorway makes no loop, so the plan may be only the room beside it."""
    lines = line_strings([shape.points[:, :2] for shape in layers.of(None, *LINES)])
    size = float(extents(plan.hull))
    beside = lines[shapely.dwithin(lines, plan.hull, _SMALLEST_ROOM * size)]
    outside = shapely.multilinestrings(beside).convex_hull - plan.hull
    if outside.area < (_SMALLEST_ROOM * size) ** 2:
        return
    region = picker.region_at(point_inside(outside))
    if region and region.whole.area > (_SMALLEST_ROOM * size) ** 2 and not region.whole.covers(plan.hull):
        fact = "The plan is one room of several: another, perhaps with a doorway, lies beside it."
        both = Advice(" To join both, add ", pointing_at(inside_of(plan.points)), ".")
        yield Advice(fact, " To take that one, give ", pointing_at(outside), ".", both)
