"""Nodes for a plan that comes without any: on the outline, at supports and point loads, and on a grid."""

import numpy as np
import shapely

from lierne.plan.context import PlanContext
from lierne.plan.nodes.anchors import anchors_of
from lierne.plan.nodes.grid import CLEARANCE, grid_of
from lierne.plan.nodes.model import Nodes
from lierne.plan.nodes.size import grid_size
from lierne.plan.nodes.support_curves import along_curves, inner_parts, onto_support_curves
from lierne.plan.outline.region import drawn_region
from lierne.plan.outline.resampling import resample, rings_with_corners
from lierne.plan.size_limit import check_size


def grid_nodes(context: PlanContext) -> Nodes:
    problem = context.problem
    grid = grid_of(context)
    context.keep_tolerance_below(CLEARANCE * grid.spacing)
    exact, region = drawn_region(context)
    check_size(problem, grid_size(region, grid))
    shapely.prepare(region)
    rings = rings_with_corners(context, region)
    reach = context.reach(grid.spacing)

    curves = [context.to_plan(support.curve) for support in problem.supports if support.curve]
    inner_curves, crossings = inner_parts(curves, region, grid.spacing, reach)
    anchors, held = anchors_of(context, region, rings, crossings, reach)
    check_size(problem, len(anchors) + sum(len(ring.corners) for ring in rings))
    outline = onto_support_curves(context, resample(context, rings, anchors, held, grid.spacing, grid), reach)

    fixed = np.vstack([outline.xy, outline.inner])
    free = outline.shape.buffer(-CLEARANCE * grid.spacing, quad_segs=3)
    if inner_curves:
        fixed = np.vstack([fixed, along_curves(context, inner_curves, grid, fixed, outline.shape)])
        free -= shapely.MultiLineString(inner_curves).buffer(CLEARANCE * grid.spacing, quad_segs=3)
    xy = np.vstack([fixed, grid.points_in(free, avoiding=outline.inner)])
    check_size(problem, len(xy))

    order = np.lexsort(np.round(grid.to_cells(xy), 3).T)
    every = np.arange(len(xy))
    boundary_edges = np.argsort(order)[outline.boundary_edges]
    return Nodes(xy[order], every, every, grid.spacing, boundary_edges, outline.shape, exact, exact, grid)
