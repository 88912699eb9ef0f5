"""Finds the plans in a drawing: where its layers say, or else wherever something encloses an area."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from lierne.arrays import Floats
from lierne.errors import invalid
from lierne.formats.reading.drawing import layer_names
from lierne.formats.reading.interpretation.candidates import Candidate, mesh_candidate, place
from lierne.formats.reading.interpretation.groups import extents
from lierne.formats.reading.interpretation.meshes import is_pattern, pieces, rims
from lierne.formats.reading.interpretation.nets import as_nets, find_nets
from lierne.formats.reading.interpretation.outlines import outlines_of
from lierne.formats.reading.interpretation.roles import ALL_BUT_POINTS, LINES, ShapesByRole

# As a share of the largest plan's size: north arrows, column marks and the like.
_SMALLEST_PLAN = 0.05


def find_plans(layers: ShapesByRole) -> list[Candidate]:
    plans = _named_plans(layers) or _unnamed_plans(layers) or _last_resort(layers)
    sizes = extents(np.array([plan.hull for plan in plans], object))
    is_small = sizes < _SMALLEST_PLAN * sizes.max(initial=0)
    if is_small.any():
        first = place(plans[is_small.argmax()].points[0])
        layers.warnings.append(f"Shapes too small to be a plan were left out, the first at {first}.")
    return [plans[row] for row in np.flatnonzero(~is_small)]


def _named_plans(layers: ShapesByRole) -> list[Candidate]:
    outlines = layers.outlines(layers.lines("boundary"))
    if not outlines and (drawn := layers.of("boundary", *ALL_BUT_POINTS)):
        raise invalid(
            "boundary",
            f"The lines on {layer_names(shape.layer for shape in drawn)} enclose no area in plan. "
            "Close the outline, and draw it in the Top view.",
            [point for shape in drawn[:100] for point in shape.points[[0, -1], :2]],
        )
    patterns = [mesh_candidate(*piece) for piece in pieces(layers.of("pattern", "mesh"), layers.tolerance)]
    patterns = patterns or as_nets(layers.of("pattern", *LINES), layers.tolerance)
    if not outlines and not patterns:
        return []
    unused = layers.of(None, *LINES, "surface")
    meshes = [] if patterns else _unnamed_meshes(layers)[0]
    if fitting := [mesh for mesh in meshes if any(map(mesh.covers_the_same_as, outlines))]:
        patterns = fitting
    else:
        unused += layers.of(None, "mesh")
    if unused:
        layers.warnings.append(
            f"What is on {layer_names(shape.layer for shape in unused)} was left out. Where layers say "
            'which the plan is, only those named "Boundary", "Holes", "Supports" or "Pattern" count.'
        )
    return [_with_pattern(outline, patterns) for outline in outlines] or patterns


def _with_pattern(outline: Candidate, patterns: Sequence[Candidate]) -> Candidate:
    on_it = [pattern for pattern in patterns if outline.hull.intersects(pattern.hull.centroid)]
    if len(on_it) > 1:
        raise invalid(
            "layout",
            f"The pattern is in {len(on_it)} pieces that do not meet. Join them, or remove the strays.",
            [pattern.points[0, :2] for pattern in on_it],
        )
    if not on_it:
        return outline
    holes = outline.keys["holes"]
    if not holes and (mesh := on_it[0].keys["layout"].get("mesh")):
        parts = outlines_of(rims(on_it[0].points, mesh["faces"]), 0)
        holes = [hole for part in parts for hole in part.keys["holes"]]
    return replace(outline, keys=outline.keys | on_it[0].keys | {"holes": holes})


def _unnamed_plans(layers: ShapesByRole) -> list[Candidate]:
    """Where one plan is drawn in several ways, a mesh counts first, then a net, curves, and a surface."""
    plans, mesh_rims = _unnamed_meshes(layers)
    nets, lines = find_nets(layers.of(None, *LINES), layers.tolerance)
    edges = [shape.points for shape in layers.of(None, "surface")] + mesh_rims
    for others in (nets, layers.outlines([line.points for line in lines]), layers.outlines(edges)):
        known = shapely.STRtree([plan.hull for plan in plans])
        plans += [
            other
            for other in others
            if not any(other.covers_the_same_as(plans[row]) for row in known.query(other.hull))
        ]
    return plans


def _unnamed_meshes(layers: ShapesByRole) -> tuple[list[Candidate], list[Floats]]:
    """Those that are patterns, and the rims of the rest."""
    patterns = []
    rings = []
    for piece in pieces(layers.of(None, "mesh"), layers.tolerance):
        if is_pattern(*piece):
            patterns.append(mesh_candidate(*piece))
        else:
            rings += rims(*piece)
    return patterns, rings


def _last_resort(layers: ShapesByRole) -> list[Candidate]:
    """A plan may be drawn as nothing but its hatch, the wall that it stands on, or a "Courtyard"."""
    plans = layers.outlines([shape.points for shape in layers.of(None, "hatch")])
    if plans or layers.of(None, *LINES):
        return plans
    return layers.outlines(layers.lines("pin") + layers.lines("roller")) or layers.outlines(
        layers.lines("hole")
    )
