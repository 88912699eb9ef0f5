"""The load cases as the caller's checks: one verdict and one thickness for each, and their warnings."""

from collections.abc import Iterator

import numpy as np

from lierne.brief.scaling import ScaledProblem
from lierne.checks.loads import given_thickness
from lierne.checks.resolution import ENOUGH_CELLS, cells_to_midspan
from lierne.checks.running import Outcome, Worst
from lierne.errors import LierneError
from lierne.geometry import norm
from lierne.optimize.backend import OutOfTime, Overloaded, Stalled, Stranded
from lierne.plan import Plan
from lierne.plan.context import plan_context
from lierne.problem import Problem
from lierne.report.forces import forces_of_fit
from lierne.report.quantities import tie_forces
from lierne.report.refusals import sliding
from lierne.result import Check, Verdict
from lierne.units import fine_units, in_fine_units

# Of the half thickness: this near a face, the network touches it.
_TOUCHING = 0.98


def check_of(problem: Problem, scaled: ScaledProblem, outcome: Outcome) -> Check:
    own = outcome.own
    if not isinstance(own, Worst):
        return _none_found(problem, scaled, outcome, own)
    fit, other = own.fit, outcome.in_surface
    try:
        forces = forces_of_fit(scaled, fit)
        if isinstance(other, Worst):
            forces_of_fit(scaled, other.fit)
    except Stalled as failure:
        return _none_found(problem, scaled, outcome, failure)
    size = scaled.plan.frame.size
    given = given_thickness(problem)
    doubt = doubt_about(problem, scaled, outcome)
    needed = None if doubt or outcome.thickness is None else outcome.thickness * size
    offsets = 2 * fit.offsets / (fit.thickness or 1)
    return Check(
        name=outcome.case.case.name,
        verdict=_verdict(needed, given),
        required_thickness=None if needed is None else outcome.enough,
        thickness=fit.thickness * size,
        factor=given / needed if given and needed else None,
        surface_thickness=other.fit.thickness * size if isinstance(other, Worst) else None,
        note=" ".join(filter(None, [doubt, _tied_back(scaled, outcome)])) or None,
        half=outcome.half,
        loaded=own.pattern.tolist() if outcome.case.case.live else None,
        nodes=scaled.plan.frame.to_caller(fit.nodes).tolist(),
        members=forces.struts.members.tolist(),
        forces=forces.struts.forces.tolist(),
        thrusts=forces.struts.thrusts.tolist() if problem.shell else None,
        loads=forces.loads.tolist(),
        reactions=forces.reactions.tolist(),
        ties=tie_forces(problem, forces.ties),
        offsets=offsets.tolist(),
        touches=np.flatnonzero(np.abs(offsets) >= _TOUCHING).tolist(),
    )


def doubt_about(problem: Problem, scaled: ScaledProblem, outcome: Outcome) -> str:
    """Why no thickness can be vouched for; empty if one can."""
    for found, where in ((outcome.own, ""), (outcome.in_surface, " within the surface")):
        if isinstance(found, Exception):
            return _why_none(problem, scaled, outcome, found, where)
    return coarseness(problem, scaled.plan)


def coarseness(problem: Problem, plan: Plan) -> str:
    if (cells := cells_to_midspan(plan)) == ENOUGH_CELLS:
        return ""
    advice = "Give the layout more nodes"
    if plan.grid:
        spacing = plan_context(problem).length(plan.spacing * max(cells, 0.5) / (ENOUGH_CELLS + 1), 2)
        instead = ' in place of "divisions"' if problem.layout.divisions else ""
        advice = f'Give a "spacing" of {spacing} or less{instead}'
    return f"The grid is too coarse to tell: a span needs {2 * ENOUGH_CELLS} cells across it. {advice}."


def unsized(reason: str) -> LierneError:
    return LierneError(
        "not_converged", f"No thickness could be chosen for the shell. {reason}", "shell.thickness"
    )


def _verdict(needed: float | None, given: float | None) -> Verdict | None:
    if needed is None:
        return "not_verified"
    if given is None:
        return None
    return "stands" if needed <= given else "too_thin"


def _tied_back(scaled: ScaledProblem, outcome: Outcome) -> str:
    found = (each for each in (outcome.own, outcome.in_surface) if isinstance(each, Worst))
    handed = max(norm(each.fit.network.ground.loads - each.loads).sum() / 2 for each in found)
    if not handed:
        return ""
    return (
        f"{handed * scaled.kilonewtons:.3g} kN that pushes towards a free edge was handed "
        "to nodes further in, since no member in the surface can hold it. Tie the edge back."
    )


def _none_found(problem: Problem, scaled: ScaledProblem, outcome: Outcome, failure: object) -> Check:
    note = _why_none(problem, scaled, outcome, failure, "")
    return Check(name=outcome.case.case.name, verdict="not_verified", thickness=None, note=note)


def _why_none(problem: Problem, scaled: ScaledProblem, outcome: Outcome, failure: object, where: str) -> str:
    if isinstance(failure, OutOfTime):
        return "The solve was stopped, or time ran out, before this case was checked."
    if slides := sliding(problem, scaled.plan, outcome.dead[: len(scaled.plan.xy)] * scaled.kilonewtons):
        return slides
    cause = f"the search gave up, since {failure}. One may yet exist"
    if isinstance(failure, Overloaded):
        excess = failure.excess * scaled.kilonewtons
        cause = f"the horizontal loads ask {excess:.3g} kN more than max_thrust allows"
    elif isinstance(failure, Stranded):
        place = plan_context(problem).place(
            scaled.plan.xy[np.flatnonzero(failure.nodes)[0] % len(scaled.plan.xy)]
        )
        cause = f"on these nodes, no thrust can take the load at {place} to a support"
    return f"No network was found{where}: {cause}."


def warnings_of(problem: Problem, check: Check) -> Iterator[str]:
    units = problem.units
    if check.verdict == "not_verified":
        yield f'NOT VERIFIED under "{check.name}". {check.note}'
    elif check.verdict == "too_thin":
        required, given = (
            in_fine_units(each or 0, units) for each in (check.required_thickness, given_thickness(problem))
        )
        advice = ""
        if (check.surface_thickness or 0) > 1.1 * (check.thickness or 0) and not problem.layout.planar:
            advice = ' These are ribs, whose members leave the surface. A "shell" keeps its forces inside it.'
        needs = (
            f"it needs {required:,.6g} {fine_units(units)}" if required else "no thickness was found to do"
        )
        yield f'TOO THIN for "{check.name}": {needs}, and the vault has {given:,.6g}.{advice}'
    elif check.note:
        yield f'Under "{check.name}", {check.note}'
