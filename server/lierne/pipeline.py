"""The one way from a problem to a result, which every door takes."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple

from lierne.brief.scaling import ScaledProblem, scale
from lierne.checks.loads import CaseLoads, given_thickness, loads_of_cases, with_thickness
from lierne.checks.running import Outcome, check_cases
from lierne.clock import Clock
from lierne.compiled import is_compiled, serial_blas
from lierne.design.design import Design, smooth
from lierne.design.optimum import warn_of_humps, within_limits, without_limits
from lierne.design.patterns import join_crossings, simplify
from lierne.design.preflight import check_heights, refuse_the_obvious
from lierne.design.prices import prices_of_limits
from lierne.design.solver import Solver
from lierne.errors import LierneError, invalid
from lierne.memory import Found, Memory
from lierne.plan import Plan, build_plan
from lierne.problem import Problem
from lierne.report import report
from lierne.report.checks import coarseness, doubt_about, unsized
from lierne.report.refusals import explained
from lierne.report.ways_out import Unmet, with_way_out
from lierne.result import OnProgress, Result
from lierne.shell.enough import enough_for
from lierne.shell.sizing import thinnest
from lierne.vault.bound import lower_bound
from lierne.vault.shape import shape_of

__all__ = ["is_compiled", "solve", "solve_with", "warm_up"]

_SMOOTH_A_SHELL = 0.01


def solve(problem: Problem | Mapping[str, Any], progress: OnProgress | None = None) -> Result:
    """The vault of least load path for `problem`, or a `LierneError` that says why there is none.

    `progress` is called after each round. At the time limit, or on Ctrl-C, the best vault so far is returned.
    """
    return solve_with(None, problem, progress)


def solve_with(
    memory: Memory | None,
    problem: Problem | Mapping[str, Any],
    progress: OnProgress | None = None,
    on_size: Callable[[int], None] | None = None,
) -> Result:
    """The same. What is in `memory` is not found again. `on_size` may refuse a layout of so many nodes."""
    problem = Problem.model_validate(dict(problem) if isinstance(problem, Mapping) else problem)
    if problem.solver.time_limit:
        warm_up()  # so that neither loading nor compiling counts against the limit
    with Clock(problem.solver.time_limit) as clock, serial_blas():
        try:
            return _solve(problem, clock, memory, progress, on_size)
        except Unmet as unmet:
            trial = partial(_solve, clock=clock, memory=memory or Memory())
            raise with_way_out(unmet, problem, trial, clock) from None


def _solve(
    problem: Problem,
    clock: Clock,
    memory: Memory | None,
    progress: OnProgress | None = None,
    on_size: Callable[[int], None] | None = None,
) -> Result:
    plan = build_plan(problem, clock, memory.layouts if memory else None, on_size)
    cases = loads_of_cases(problem, plan)
    if problem.gridshell and not len(plan.triangles):
        raise invalid("gridshell", "A gridshell needs a plan with some area, and this one is only lines.")
    # A gridshell's cases are combined on its frame, and ask for no thickness.
    checked = partial(_checked, plan, [] if problem.gridshell else cases, clock, progress, memory)
    is_to_be_sized = problem.shell and problem.shell.thickness == "auto"
    vault = _sized(problem, plan, checked) if is_to_be_sized else checked(problem)
    if problem.cases and not coarseness(problem, plan):
        vault = vault._replace(outcomes=[_with_enough(vault, each, clock) for each in vault.outcomes])
    with explained(vault.problem, vault.scaled, clock):
        return report(*vault, clock)


class _Checked(NamedTuple):
    problem: Problem
    scaled: ScaledProblem
    found: Found
    outcomes: list[Outcome]


def _checked(
    plan: Plan,
    cases: list[CaseLoads],
    clock: Clock,
    progress: OnProgress | None,
    memory: Memory | None,
    problem: Problem,
) -> _Checked:
    scaled = scale(problem, plan)
    with explained(problem, scaled, clock):
        find = partial(_find, problem, scaled, clock, progress, memory)
        found = memory.recalled(problem, scaled, find, clock, controlled=True) if memory else find()
        outcomes = check_cases(
            cases, scaled, found.design.vault, found.shape, given_thickness(problem), clock
        )
    return _Checked(problem, scaled, found, outcomes)


def _sized(problem: Problem, plan: Plan, checked: Callable[[Problem], _Checked]) -> _Checked:
    """Of a shell whose thickness is "auto"."""
    shell = problem.shell
    assert shell is not None

    def at(thickness: float) -> _Checked:
        return checked(with_thickness(problem, thickness))

    if doubt := coarseness(problem, plan):
        raise unsized(doubt)
    vault = thinnest(at, shell.factor, given_thickness(problem) or 0, plan.frame.size, problem.units)
    if vault is None:
        raise unsized("Each thicker shell that was tried needed more still.")
    for outcome in vault.outcomes:
        if doubt := doubt_about(problem, vault.scaled, outcome):
            raise unsized(f'"{outcome.case.case.name}" is not verified. {doubt}')
    return vault


def _with_enough(vault: _Checked, outcome: Outcome, clock: Clock) -> Outcome:
    problem, plan = vault.problem, vault.scaled.plan

    def rechecked(thickness: float) -> Outcome | None:
        with suppress(LierneError, Unmet):
            other = with_thickness(problem, thickness)
            return _checked(plan, [outcome.case], clock, None, None, other).outcomes[0]
        return None

    if outcome.thickness is None:
        return outcome
    enough = enough_for(outcome, given_thickness(problem), plan.frame.size, problem.units, rechecked)
    return replace(outcome, enough=enough)


def _find(
    problem: Problem, scaled: ScaledProblem, clock: Clock, progress: OnProgress | None, memory: Memory | None
) -> Found:
    refuse_the_obvious(scaled.ground)
    warnings = check_heights(problem, scaled)
    new_solver = partial(Solver, problem, scaled.kilonewton_metres, clock)
    find = partial(without_limits, problem, scaled, new_solver(progress))
    unlimited = memory.recalled(problem, scaled, find, clock, controlled=False) if memory else find()
    optimum = unlimited.optimum
    solver = new_solver(progress, replace(unlimited.effort, warnings=(*warnings, *unlimited.effort.warnings)))
    limited = within_limits(scaled, unlimited, solver)
    design = Design(limited, lower_bound(scaled, optimum, limited.vault))
    share = (
        _SMOOTH_A_SHELL * bool(problem.shell or problem.gridshell)
        if problem.smooth is None
        else problem.smooth
    )
    if share and len(scaled.plan.triangles):
        design = smooth(scaled, design, optimum, share, solver)
    if problem.layout.simplify:
        design = simplify(scaled, design, optimum, problem.layout.simplify, solver)
    if problem.layout.planar:
        design = join_crossings(scaled, design, solver)
    # The rounds of a vault that only gives a price are logged, but are not the caller's progress.
    prices = prices_of_limits(scaled, unlimited, limited.vault, new_solver(None, solver.effort()))
    shape = shape_of(scaled, design.vault)
    if share <= _SMOOTH_A_SHELL and not scaled.is_shaped:
        warn_of_humps(scaled, unlimited.refined.vault, shape, solver)
    return Found(replace(design, changes=(*prices, *design.changes)), shape, solver.effort())


@cache
def warm_up() -> None:
    """Compile or load every kernel, by solving two small vaults."""
    corners = [[0, 0], [4, 0], [4, 4], [0, 4]]
    supports = [{"point": corner} for corner in corners]
    problem = {
        "boundary": corners,
        "supports": supports,
        "loads": [{"pressure": 1}],
        "layout": {"divisions": 4},
    }
    weight = {"unit_weight": 1, "thickness": 0.1}
    solve(problem | {"rise": 1, "self_weight": weight})
    solve(problem | {"shell": weight, "smooth": 0})
