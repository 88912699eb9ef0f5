"""Nodes for support curves: along those inside the plan, and on those that follow its outline."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from lierne.arrays import Floats
from lierne.geometry import NO_POINTS
from lierne.geometry.offsets import offset
from lierne.geometry.polylines import corners, straightened
from lierne.geometry.proximity import edges_along, first_twins, near_polyline, near_segments, nearest
from lierne.plan.context import PlanContext
from lierne.plan.grids.choice import Grid
from lierne.plan.outline.resampling import STRAY, Outline, shape_within


def inner_parts(
    curves: list[Floats], region: shapely.Geometry, spacing: float, reach: float
) -> tuple[list[Floats], Floats]:
    """The parts of support curves that are clear of the outline, and the points where they run into it."""
    if not curves:
        return [], NO_POINTS
    lines = np.array([shapely.linestrings(curve) for curve in curves])
    core = offset(region.simplify(reach / 20), -reach)
    shapely.prepare(core)
    lines = lines[shapely.intersects(core, lines) & (shapely.length(lines) > 0)]
    if not len(lines):
        return [], NO_POINTS
    pieces = shapely.get_parts(shapely.line_merge(shapely.intersection(lines, core)))
    parts = [shapely.get_coordinates(piece) for piece in pieces]
    meetings = shapely.get_coordinates(shapely.intersection(lines, region.boundary))
    if not parts or not len(meetings):
        return parts, NO_POINTS
    meeting, distance = nearest(meetings, np.vstack([part[[0, -1]] for part in parts]))
    return parts, meetings[meeting[distance < 2 * spacing]]


def along_curves(
    context: PlanContext, curves: list[Floats], grid: Grid, taken: Floats, shape: shapely.Geometry
) -> Floats:
    if not curves:
        return NO_POINTS
    found = []
    for curve in curves:
        context.check_time()
        ends = np.union1d(
            corners(curve, context.tolerance, context.problem.corner_angle), [0, len(curve) - 1]
        )
        kept = straightened(curve, ends, ends, context.tolerance)
        for start, end in pairwise(np.searchsorted(kept, ends)):
            found.append(grid.nodes_between(curve[kept[start : end + 1]], STRAY * grid.spacing, 1))
        # Where curves join or a closed one was cut open, an end has no node yet.
        found.append(curve[[0, -1]])
    points = np.vstack(found)
    points = points[shapely.contains_xy(offset(shape, -context.tolerance), *points.T)]
    # Half the usual room, since a wall that stands close to the outline still needs its nodes.
    room = grid.room / 2
    points = np.delete(points, near_segments(points, taken, taken, room).point, axis=0)
    return points[np.unique(first_twins(points, room))]


def onto_support_curves(context: PlanContext, outline: Outline, reach: float) -> Outline:
    """Moves nodes onto a pinned curve that follows the outline but was drawn with other points."""
    xy = outline.xy.copy()
    for support in context.problem.supports:
        if support.curve and support.type == "pin":
            context.check_time()
            curve = context.to_plan(support.curve)
            contacts = near_polyline(xy, curve, reach)
            if (astray := contacts.distance > context.tolerance / 2).any():
                contacts = contacts.where(astray & (edges_along(outline.boundary_edges, contacts, curve) > 1))
                xy[contacts.point] = contacts.interpolate(curve)
    if np.array_equal(xy, outline.xy):
        return outline
    shape = shape_within(xy, outline.boundary_edges)
    if shape is None or not shapely.contains_xy(shape, *outline.inner.T).all():
        return outline
    return replace(outline, xy=xy, shape=shape)
