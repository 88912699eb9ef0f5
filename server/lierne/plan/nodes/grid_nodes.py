"""Nodes for a plan that comes without any: on the outline, at supports and point loads, and on a grid."""

import numpy as np
import shapely

from lierne.geometry.offsets import offset
from lierne.plan.context import PlanContext
from lierne.plan.grids.choice import choose_grid
from lierne.plan.grids.lines import LineGrid
from lierne.plan.nodes.anchors import anchors_of
from lierne.plan.nodes.model import Nodes
from lierne.plan.nodes.seams import first_nodes, without_seams
from lierne.plan.nodes.support_curves import along_curves, inner_parts, onto_support_curves
from lierne.plan.nodes.symmetrise import symmetrised
from lierne.plan.outline.resampling import resample, rings_with_corners
from lierne.plan.size_limit import check_size


def grid_nodes(context: PlanContext) -> Nodes:
    problem = context.problem
    choice = choose_grid(context)
    _check_size(context, choice.rough_count())
    context.check_time()
    grid = choice.grid()
    context.keep_tolerance_below(grid.room)
    region = choice.footprint.region
    rings = rings_with_corners(context, region)
    reach = context.reach(grid.spacing)

    curves = [context.to_plan(support.curve) for support in problem.supports if support.curve]
    walls, crossings = inner_parts(curves, region, grid.spacing, reach)
    context.check_time()
    anchors, held = anchors_of(context, region, rings, crossings, reach)
    _check_size(context, len(anchors) + sum(len(ring.corners) for ring in rings))
    if isinstance(grid, LineGrid):
        anchors, walls = without_seams(grid, anchors, walls)
        anchors = np.vstack([anchors, first_nodes(grid, rings, anchors)])
    outline = onto_support_curves(context, resample(context, rings, anchors, held, grid.spacing, grid), reach)

    context.check_time()
    free = offset(outline.shape, -grid.room, quad_segs=3)
    if walls:
        free -= offset(shapely.MultiLineString(walls), grid.room, quad_segs=3)
    on_walls = along_curves(context, walls, grid, np.vstack([outline.xy, outline.inner]), outline.shape)
    grid_points = np.vstack([on_walls, grid.points_in(free, avoiding=outline.inner)])
    if isinstance(grid, LineGrid):
        outline, grid_points = symmetrised(outline, grid_points, grid)
    xy = np.vstack([outline.xy, outline.inner, grid_points])
    _check_size(context, len(xy))
    context.check_time()
    context.warnings += choice.coarseness_warnings(grid)

    order = np.lexsort(np.round(grid.to_cells(xy), 3).T)
    every = np.arange(len(xy))
    boundary_edges = np.argsort(order)[outline.boundary_edges]
    exact = choice.exact_region
    return Nodes(xy[order], every, every, grid.spacing, boundary_edges, outline.shape, exact, exact, grid)


def _check_size(context: PlanContext, nodes: int) -> None:
    check_size(context.problem, nodes)
    if context.on_size:
        context.on_size(nodes)
