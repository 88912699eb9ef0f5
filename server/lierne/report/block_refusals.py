"""Why a shell cannot be cut into the blocks that were asked for."""

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.blocks.masonry import MOST_BLOCKS
from lierne.blocks.sheet import node_normals
from lierne.errors import LierneError, invalid
from lierne.geometry import area_vectors, sides
from lierne.plan import Plan
from lierne.problem import Problem

_SIZE = "shell.blocks.size"
# The share of the shell, at its folds and feet, that may be more curved than a block can follow.
_SHARP = 0.1
# Half blocks at the edges, and short ones that break a joint, make the count this much more than planned.
_SPARE = 1.25


def refuse_the_plan(problem: Problem, plan: Plan) -> None:
    is_inside = ~np.isin(plan.seats.node, plan.boundary_edges)
    is_on_a_leg = ~np.isin(plan.seats.node, plan.triangles)
    for number, support in enumerate(problem.supports):
        own = plan.seats.support == number
        if support.type == "symmetry":
            why = "blocks are cut from a whole vault. Draw all of it, with no line of symmetry."
        elif is_on_a_leg[own].any():
            why = "the surface does not reach it, so no block can. Draw the plan up to it."
        elif support.curve and is_inside[own].any():
            why = "no springers can be cut for a wall across the plan. Give each span as its own problem."
        else:
            continue
        raise invalid(f"supports[{number}]", f"supports[{number}]: {why}")


def refuse_the_size(size: float, thickness: float, units: str, nodes: Floats, triangles: Indices) -> None:
    areas = np.linalg.norm(area_vectors(nodes, triangles), axis=1)
    turns, lengths = (
        np.linalg.norm(np.diff(each[sides(triangles)], axis=1), axis=(1, 2))
        for each in (node_normals(nodes, triangles), nodes)
    )
    curvatures = (turns / lengths).reshape(-1, 3).max(axis=1)
    curvature = np.quantile(curvatures, 1 - _SHARP, weights=areas, method="inverted_cdf")
    # A straight joint that long would cut under the middle surface by the whole thickness.
    largest = min(np.sqrt(8 * thickness / curvature), np.sqrt(areas.sum()) / 3)
    count = areas.sum() / size**2
    code = "invalid_problem"
    if size > largest:
        cause = "are too large to follow the shell's curve within its thickness"
    elif size < thickness:
        cause = f"are narrower than the shell is thick, at {thickness:g} {units}"
    elif count > MOST_BLOCKS:
        code, cause = "too_large", f"would number about {count:,.0f}, and the limit is {MOST_BLOCKS:,}"
    else:
        return
    least = max(thickness, np.sqrt(_SPARE * areas.sum() / MOST_BLOCKS))
    low, high = float(f"{1.05 * least:.2g}"), float(f"{0.95 * largest:.2g}")
    advice = f"Give a size from {low:g} to {high:g} {units}."
    if low > high:
        advice = f"No size suits this shell: it is too {'thin' if least > thickness else 'thick'}."
    raise LierneError(code, f"{_SIZE}: blocks of {size:g} {units} {cause}. {advice}", _SIZE)


def too_many(count: int, size: float, units: str) -> LierneError:
    enough = 1.05 * size * np.sqrt(_SPARE * count / MOST_BLOCKS)
    cause = f"would number {count:,}, and the limit is {MOST_BLOCKS:,}"
    advice = f"Give a size of {enough:.2g} {units} or more."
    return LierneError("too_large", f"{_SIZE}: blocks of {size:g} {units} {cause}. {advice}", _SIZE)


def unsound(size: float, units: str) -> LierneError:
    cause = "It may have a leg, an opening or a fold that is too small for them. Try a smaller size."
    return LierneError(
        "not_converged", f"The shell could not be cut into sound blocks of {size:g} {units}. {cause}", _SIZE
    )
