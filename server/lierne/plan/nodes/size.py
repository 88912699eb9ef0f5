"""How many nodes a problem asks for, known before any is made."""

import shapely

from lierne.errors import LierneError
from lierne.plan.context import given_points, nodes_key, plan_context
from lierne.plan.nodes.grid import CLEARANCE, Grid, grid_of
from lierne.plan.outline.region import drawn_region
from lierne.problem import Problem

MAX_NODES = 100_000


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


def check_size(problem: Problem, nodes: int) -> None:
    if nodes <= MAX_NODES:
        return
    if given_points(problem):
        key, remedy = nodes_key(problem), "Use a coarser pattern"
    elif problem.layout.spacing:
        key, remedy = "layout.spacing", "Widen the spacing, which is in the drawing's units"
    else:
        key, remedy = "layout.divisions", "Use fewer divisions"
    raise LierneError(
        "too_large",
        f"{key}: this layout has about {nodes:,} nodes, and the limit is {MAX_NODES:,}. "
        f"{remedy}, or model a part of the plan between symmetry lines.",
        key,
    )
