"""The points that always get a node of their own: supports, the ends of support curves and point loads."""

import numpy as np
import shapely

from lierne.arrays import Floats
from lierne.geometry import NO_POINTS
from lierne.geometry.polylines import corners, stations
from lierne.geometry.proximity import first_twins, near_polyline, nearest
from lierne.plan.context import PlanContext
from lierne.plan.outline.resampling import Ring


def anchors_of(
    context: PlanContext, region: shapely.Geometry, rings: list[Ring], crossings: Floats, reach: float
) -> tuple[Floats, Floats]:
    """All of them, and those of supports alone. One that just misses the outline is put on it."""
    problem = context.problem
    curve_corners = [
        _ends_and_corners(context, *context.curve_of(support))
        for support in problem.supports
        if support.curve
    ]
    point_supports = context.to_plan([support.point for support in problem.supports if support.point])
    point_loads = context.to_plan([load.point for load in problem.loads if load.point])
    held = np.vstack(
        [
            _onto_plan(_onto_corners(point_supports, rings, reach), region, rings, context.tolerance, reach),
            _onto_plan(
                _onto_corners(
                    np.vstack([*curve_corners, crossings, _tie_ends(context, reach)]), rings, reach
                ),
                region,
                rings,
                reach,
                reach,
            ),
        ]
    )
    anchors = np.vstack([held, _onto_plan(point_loads, region, rings, context.tolerance, reach)])
    return anchors[np.unique(first_twins(anchors, context.tolerance))], held


def _ends_and_corners(context: PlanContext, xy: Floats, levels: Floats) -> Floats:
    """The ends of a support curve, and its corners in plan and in elevation."""
    views = [xy]
    if np.ptp(levels):
        views.append(np.column_stack([stations(xy), levels]))
    sharp = [corners(view, context.tolerance, context.problem.corner_angle) for view in views]
    return xy[np.concatenate([[0, -1], *sharp])]


def _tie_ends(context: PlanContext, reach: float) -> Floats:
    """Where a tie ends or turns on a support curve."""
    problem = context.problem
    walls = [shapely.linestrings(context.to_plan(each.curve)) for each in problem.supports if each.curve]
    if not walls or not problem.ties or not problem.ties.curves:
        return NO_POINTS
    ends = np.vstack(
        [_ends_and_corners(context, context.to_plan(curve), np.zeros(1)) for curve in problem.ties.curves]
    )
    lines = shapely.shortest_line(shapely.multilinestrings(walls), shapely.points(ends))
    return shapely.get_coordinates(lines[shapely.length(lines) <= reach])[::2]


def _onto_corners(points: Floats, rings: list[Ring], reach: float) -> Floats:
    """A support that just misses a corner would leave that corner hanging."""
    sharp = np.vstack([ring.points[ring.corners] for ring in rings])
    if not len(sharp) or not len(points):
        return points
    corner, distance = nearest(sharp, points)
    return np.where(distance[:, None] <= reach, sharp[corner], points)


def _onto_plan(
    points: Floats, region: shapely.Geometry, rings: list[Ring], inside: float, outside: float
) -> Floats:
    """Points that miss the outline by less than `inside` or `outside`, put on it. Any further out go."""
    if not len(points):
        return points
    within = shapely.intersects_xy(region, *points.T)
    placed = points.copy()
    gaps = np.where(within, inside, outside)
    snapped = np.zeros(len(points), bool)
    for ring in rings:
        contacts = near_polyline(points, ring.points, outside)
        contacts = contacts.where(contacts.distance <= gaps[contacts.point])
        placed[contacts.point] = contacts.interpolate(ring.points)
        gaps[contacts.point] = contacts.distance
        snapped[contacts.point] = True
    return placed[within | snapped]
