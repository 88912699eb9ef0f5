"""Why a vault can have no gridshell."""

import numpy as np

from lierne.errors import LierneError, invalid
from lierne.gridshell.assessment import Slides
from lierne.gridshell.sizing import TooLight
from lierne.problem import Problem
from lierne.problem_gridshell import Section


def refuse_huge_sections(sections: list[Section], size: float, units: str) -> None:
    """`size` is the plan's."""
    for number, section in enumerate(sections):
        if (across := max(section.diameter or 0, section.width or 0, section.depth or 0)) > size / 4:
            key = f"gridshell.material.sections[{number}]"
            fact = f"it is {across:g} {units} across, on a plan of {size:g} {units}"
            raise invalid(key, f"{key}: {fact}. Give its sizes in {units}, as the plan's are.")


def sliding(problem: Problem, failure: Slides) -> LierneError:
    names = [case.name for case in problem.cases]
    key = "loads" if failure.case is None else f"cases[{names.index(failure.case)}]"
    return LierneError(
        "no_equilibrium",
        f"{key}: a sideways load would slide or spin the frame on its rollers. Make two supports pins.",
        key,
    )


def mechanism() -> LierneError:
    return LierneError(
        "no_equilibrium",
        "supports: the frame can turn about them. Give each part of it three that are not in one line.",
        "supports",
    )


def out_of_time() -> LierneError:
    return LierneError(
        "time_limit",
        'Time ran out before a frame was sized. Give a larger "gridshell.cell", one "gridshell.pattern", '
        'or a longer "solver.time_limit".',
        "solver.time_limit",
    )


def too_light(failure: TooLight) -> LierneError:
    found = failure.assessment
    structure = found.structure
    frame, wanted = structure.frame, structure.options.buckling_factor
    middles = frame.nodes[frame.members].mean(axis=1)
    buckled, deflected = found.first_to_buckle, found.most_deflected
    if (mode := buckled.modes[0]).factor < wanted:
        moves = np.linalg.norm(found.analysis.shape_of(mode, 3), axis=2).max(axis=1)
        place = middles[moves.argmax()]
        fault = (
            f'it buckles under "{buckled.combination.name}" at a factor of {mode.factor:.3g}, '
            f"where {wanted:g} is asked"
        )
    elif found.utilisations.max() > 1:
        place = middles[found.utilisations.argmax()]
        fault = f"a member is stressed to {found.utilisations.max():.3g} times its limit"
    else:
        deflections = deflected.deflections
        place = frame.nodes[deflections.argmax()]
        fault = (
            f'it deflects under "{deflected.combination.name}" by '
            f"{deflections.max() / structure.most_deflection:.3g} times its limit"
        )
    x, y, z = structure.plan.frame.to_caller(place / structure.plan.frame.metres).round(3) + 0.0
    return LierneError(
        "not_converged",
        f"gridshell.material: no sections on the list were found to do. With the heaviest in every member, "
        f"{fault}, most near ({x:.12g}, {y:.12g}). Give a list with larger sections, or add supports.",
        "gridshell.material",
        [[x, y, z]],
    )
