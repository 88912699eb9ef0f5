"""How many nodes a problem asks for, known before any is made."""

import shapely

from lierne.plan.context import given_points, plan_context
from lierne.plan.nodes.grid import CLEARANCE, Grid, grid_of
from lierne.plan.outline.region import drawn_region
from lierne.problem import Problem


def estimate_nodes(problem: Problem) -> int:
    """Exact for a caller's own nodes and for a grid on a square; close for any other grid."""
    if given := given_points(problem):
        return len(given)
    context = plan_context(problem)
    grid = grid_of(context)
    context.keep_tolerance_below(CLEARANCE * grid.spacing)
    return grid_size(drawn_region(context).tidy, grid)


def grid_size(region: shapely.Geometry, grid: Grid) -> int:
    on_outline = region.length / grid.spacing
    return round(max(region.area / grid.spacing**2 + on_outline / 2 + 1, on_outline))
