"""The worst that the ties and the footings take, under the problem's loads and every case."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.brief.scaling import ScaledProblem
from lierne.checks.least_thickness import Fit
from lierne.checks.running import Outcome
from lierne.geometry import direction
from lierne.optimize.graph import distinct
from lierne.optimize.network import ThrustNetwork
from lierne.problem import Problem
from lierne.report.footings import footings, seat_shares
from lierne.report.forces import Axial, Forces, forces_of_fit
from lierne.report.quantities import tie_forces
from lierne.result import Envelope, Footing, WorstFooting

_DIRECTIONS = direction(np.linspace(0, 2 * np.pi, 72, endpoint=False))
# Of the whole load: an uplift that is only rounding.
_NO_UPLIFT = 1e-6


class Carried(NamedTuple):
    case: str | None  # None for the problem's own loads
    footings: list[Footing]


def envelope_of(
    problem: Problem,
    scaled: ScaledProblem,
    nodes: Floats,
    forces: Forces,
    own: list[Footing],
    outcomes: list[Outcome],
) -> Envelope:
    """`nodes` are in plan units. `forces` and the footings in `own` are under the problem's loads."""
    found = [(Carried(None, own), forces.ties)]
    for outcome in outcomes:
        found += _carried_in(problem, scaled, nodes, outcome)
    return Envelope(
        ties=tie_forces(problem, _strongest(scaled, nodes, [ties for _, ties in found])),
        footings=worst_footings([carried for carried, _ in found]),
        missing_cases=[each.case.case.name for each in outcomes if not each.bearing],
    )


def _carried_in(
    problem: Problem, scaled: ScaledProblem, nodes: Floats, outcome: Outcome
) -> Iterator[tuple[Carried, Axial]]:
    for fit in outcome.bearing:
        forces = forces_of_fit(scaled, fit)
        found = footings(problem, scaled.plan, scaled.plan.frame.to_caller(nodes), forces.reactions)
        if outcome.case.case.live and fit is outcome.bearing[1]:
            found = list(map(_pushed, found, _one_sided_thrusts(problem, scaled, *outcome.bearing[:2])))
        yield Carried(outcome.case.case.name, found), forces.ties


def _one_sided_thrusts(problem: Problem, scaled: ScaledProblem, dead: Fit, full: Fit) -> Floats:
    """A support between two spans takes most thrust when only the one that pushes that way is loaded."""
    seats = scaled.plan.seats
    shares = seat_shares(problem, scaled.plan) * scaled.ground.abutments[seats.node]
    pushes = np.zeros((len(problem.supports), len(_DIRECTIONS)))
    along = _pushes(full.network, seats.node, 1) - _pushes(dead.network, seats.node, -1)
    np.add.at(pushes, seats.support, shares[:, None] * along)
    is_free_to = [each.type == "pin" and each.max_thrust is None for each in problem.supports]
    return pushes.max(axis=1) * is_free_to * scaled.kilonewtons


def _pushes(network: ThrustNetwork, nodes: Indices, sign: int) -> Floats:
    """On each of these nodes in each direction: the sum of the members' pushes that have this `sign`."""
    bars, thrust = network.with_ties
    sums = np.zeros((len(network.xy), len(_DIRECTIONS)))
    for end, way in enumerate((-sign, sign)):
        at = np.isin(bars.ends[:, end], nodes)
        pushes = way * thrust[at, None] * bars.direction[at] @ _DIRECTIONS.T
        np.add.at(sums, bars.ends[at, end], pushes.clip(min=0))
    return sums[nodes]


def _pushed(footing: Footing, thrust: float) -> Footing:
    update = {"thrust": max(footing.thrust, thrust)}
    if footing.length:
        update["thrust_per_metre"] = max(footing.thrust_per_metre or 0, thrust / footing.length)
    return footing.model_copy(update=update)


def worst_footings(carried: list[Carried]) -> list[WorstFooting]:
    return [_worst(carried, number) for number in range(len(carried[0].footings))]


def _worst(carried: list[Carried], number: int) -> WorstFooting:
    footings = [each.footings[number] for each in carried]
    figures: dict[str, Any] = {}
    for name, key, sign in (
        ("thrust", "thrust", 1),
        ("vertical", "vertical", 1),
        ("least_vertical", "vertical", -1),
    ):
        values = sign * np.array([getattr(each, key) for each in footings])
        # Where cases are alike but for rounding, the first is named.
        first = np.argmax(values >= values.max() - 1e-6 * (np.abs(values).max() + abs(footings[0].vertical)))
        figures |= {name: sign * values.max(), f"{name}_case": carried[first].case}
    if footings[0].length:
        for key in ("thrust_per_metre", "vertical_per_metre"):
            figures[key] = max(getattr(each, key) for each in footings)
    return WorstFooting(**figures)


def _strongest(scaled: ScaledProblem, nodes: Floats, ties: list[Axial]) -> Axial:
    members, place = distinct(np.vstack([each.members for each in ties]))
    forces = np.zeros(len(members))
    np.maximum.at(forces, place, np.concatenate([each.forces for each in ties]))
    lengths = np.linalg.norm(nodes[members[:, 1]] - nodes[members[:, 0]], axis=1)
    return Axial(members, forces, forces, float(forces @ lengths) * scaled.plan.frame.metres)


def uplift_warnings(envelope: Envelope) -> Iterator[str]:
    noticeable = _NO_UPLIFT * sum(abs(each.vertical) for each in envelope.footings)
    lifted = [number for number, each in enumerate(envelope.footings) if each.least_vertical < -noticeable]
    if lifted:
        number = min(lifted, key=lambda each: envelope.footings[each].least_vertical)
        worst = envelope.footings[number]
        under = f'"{worst.least_vertical_case}"' if worst.least_vertical_case else "the problem's loads"
        others = f", and {len(lifted) - 1} more by less" if len(lifted) > 1 else ""
        yield (
            f"UPLIFT: under {under}, supports[{number}] is lifted by {-worst.least_vertical:.3g} kN{others}. "
            "The vault stands only if it is held down."
        )
