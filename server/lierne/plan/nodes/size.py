"""How many nodes a problem asks for, known before it is laid out, and the same problem with more or fewer."""

from lierne.plan.context import given_points, plan_context
from lierne.plan.grids.choice import choose_grid
from lierne.problem import Problem


def estimate_nodes(problem: Problem) -> int:
    """Exact for a caller's own nodes and for a grid on a square; close for any other grid."""
    if given := given_points(problem):
        return len(given)
    return choose_grid(plan_context(problem)).count()


def divisions_of(problem: Problem) -> int:
    """The `divisions` that give about the problem's own grid, however that was sized."""
    return choose_grid(plan_context(problem)).divisions


def with_divisions(problem: Problem, divisions: int) -> Problem:
    """The problem on a finer or coarser grid of the same kind."""
    changes = {"grid": problem.layout.grid_in_effect, "divisions": divisions, "spacing": None}
    return problem.model_copy(update={"layout": problem.layout.model_copy(update=changes)})
