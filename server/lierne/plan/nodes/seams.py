"""Where a smooth loop starts is an accident of drawing, which must not show in the grid."""

from math import gcd

import numpy as np
import shapely

from lierne.arrays import Floats
from lierne.geometry import NO_POINTS, direction, norm
from lierne.geometry.polylines import corners, points_along, restarted, stations
from lierne.geometry.proximity import near_polyline, near_segments
from lierne.plan.grids.lines import LineGrid
from lierne.plan.outline.resampling import Ring


def without_seams(grid: LineGrid, anchors: Floats, walls: list[Floats]) -> tuple[Floats, list[Floats]]:
    """No anchors where a support curve runs on smoothly, and each closed wall starting on the grid."""
    context = grid.footprint.context
    seams = _seams(grid)
    points = [load.point for load in context.problem.loads if load.point]
    needed = np.vstack([grid.footprint.columns, context.to_plan(points)])
    reach = context.reach(grid.spacing)
    at_seams = near_segments(anchors, seams, seams, reach).point
    unneeded = np.setdiff1d(at_seams, near_segments(anchors, needed, needed, reach).point)
    return np.delete(anchors, unneeded, axis=0), [_started_on_grid(grid, wall) for wall in walls]


def first_nodes(grid: LineGrid, rings: list[Ring], anchors: Floats) -> Floats:
    """Anchors for the rings that have no corner or anchor to start from."""
    tolerance = grid.footprint.context.tolerance
    smooth = [ring.points for ring in rings if not len(ring.corners)]
    bare = [loop for loop in smooth if not len(near_polyline(anchors, loop, tolerance).point)]
    return np.vstack([NO_POINTS, *(_starts(grid, loop) for loop in bare)])


def _seams(grid: LineGrid) -> Floats:
    """The ends of support curves at which the same support goes on in the same direction."""
    context = grid.footprint.context
    alike: dict[str, list[Floats]] = {}
    for support in context.problem.supports:
        if support.curve:
            xy, levels = context.curve_of(support)
            # A short curve may have no other node than its ends.
            if stations(xy)[-1] > 2 * grid.longest:
                alike.setdefault(support.model_dump_json(exclude={"curve"}), []).append(np.c_[xy, levels])
    return np.vstack([NO_POINTS, *(_smooth_joints(grid, curves) for curves in alike.values())])


def _smooth_joints(grid: LineGrid, curves: list[Floats]) -> Floats:
    context = grid.footprint.context
    ends = np.vstack([curve[[0, -1]] for curve in curves])
    inward = np.vstack([curve[[1, -2]] for curve in curves]) - ends
    inward /= np.maximum(np.linalg.norm(inward, axis=1, keepdims=True), 1e-300)
    meeting = near_segments(ends[:, :2], ends[:, :2], ends[:, :2], context.tolerance)
    straightness = -(inward[meeting.point] * inward[meeting.segment]).sum(axis=1)
    smooth = straightness > np.cos(np.radians(min(context.problem.corner_angle, 90) + 0.01))
    return ends[meeting.point[smooth], :2]


def _started_on_grid(grid: LineGrid, wall: Floats) -> Floats:
    context = grid.footprint.context
    if len(wall) < 4 or norm(wall[-1] - wall[0]) > context.tolerance:
        return wall
    sharp = corners(wall, context.tolerance, context.problem.corner_angle, closed=True)
    return restarted(wall, np.vstack([wall[sharp], _starts(grid, wall), wall[:1]])[0])


def _starts(grid: LineGrid, loop: Floats) -> Floats:
    """Points on a smooth loop that break no symmetry: a grid point, or those in line with the centre."""
    if len(own := grid.points_on(loop)):
        return points_along(loop, stations(loop), own[:1])
    symmetry = grid.footprint.symmetry
    line = shapely.LineString(loop)
    offset = shapely.get_coordinates(line.centroid)[0] - symmetry.centre
    if norm(offset) > grid.room:
        rays = np.array([offset, -offset]) / norm(offset)
    elif grid.kind == "fitted":
        rays = np.vstack([grid.steps, -grid.steps]) / np.tile(norm(grid.steps), 2)[:, None]
    else:
        count = np.lcm(gcd(symmetry.turns, grid.turns), 2)
        rays = direction((symmetry.mirror or 0.0) + 2 * np.pi / count * np.arange(count))
    spokes = shapely.multilinestrings(symmetry.centre + rays[:, None] * [[0], [2]])
    return shapely.get_coordinates(line & spokes)
