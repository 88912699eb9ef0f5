"""The most nodes that a layout may have."""

from lierne.errors import LierneError
from lierne.plan.context import given_points, nodes_key
from lierne.problem import Problem

MAX_NODES = 100_000


def check_size(problem: Problem, nodes: int) -> None:
    if nodes <= MAX_NODES:
        return
    if given_points(problem):
        key = nodes_key(problem)
        remedy = "Use a coarser pattern"
    elif problem.layout.spacing:
        key = "layout.spacing"
        remedy = "Widen the spacing, which is in the drawing's units"
    else:
        key = "layout.divisions"
        remedy = "Use fewer divisions"
    raise LierneError(
        "too_large",
        f"{key}: this layout has about {nodes:,} nodes, and the limit is {MAX_NODES:,}. "
        f"{remedy}, or model a part of the plan between symmetry lines.",
        key,
    )
