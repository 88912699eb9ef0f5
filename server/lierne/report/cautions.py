"""What the caller should know about a vault that was found."""

from collections.abc import Sequence

import numpy as np

from lierne.arrays import Indices
from lierne.brief.scaling import ScaledProblem
from lierne.clock import Clock
from lierne.form.crossings import crossing_misses
from lierne.geometry.faces import Faces
from lierne.optimize.graph import differences
from lierne.plan import Plan
from lierne.problem import Problem, Support
from lierne.report.footings import seat_shares
from lierne.vault.equilibrium import Vault
from lierne.vault.shape import NOTICEABLE_MISS, VaultShape

_MOST_NAMED = 6
_STRAIGHT_ROLLERS = (
    "The vault does not rest on most of {}: a member that reached rollers along a straight edge would push "
    "across it, and nothing there takes thrust. The surface drawn down to them is only a skirt."
)
_ROLLER = (
    "No member reaches {}: a roller takes no thrust, so the vault passes over it unless members can push "
    "against one another there."
)
_NOT_NEEDED = "No member reaches {}: the lightest vault carries its loads to the other supports."
_ALONG_A_MEMBER = np.array([0.2, 0.35, 0.5, 0.65, 0.8])[:, None, None]


def unfinished(clock: Clock, converged: bool) -> list[str]:
    if converged:
        return []
    if not clock.expired():
        return [
            "The optimiser did not converge. This vault is in balance and meets the brief, but a small "
            "change may make it lighter. Try other divisions."
        ]
    cause = "Stopped on request" if clock.interrupted else "The time limit was reached"
    return [f"{cause}. This vault is in balance, but a longer run may find a lighter one: see its gap."]


def unused_supports(problem: Problem, plan: Plan, members: Indices) -> list[str]:
    if problem.gridshell:  # which rests on them all
        return []
    seats = plan.seats
    seated = np.flatnonzero(plan.held_vertically)
    spanning = members[~np.isin(members, seated).all(axis=1)]
    own = seat_shares(problem, plan) > 0
    count = len(problem.supports)
    nodes = np.bincount(seats.support[own], minlength=count)
    reached = np.bincount(seats.support[own & np.isin(seats.node, spanning)], minlength=count)
    idle: dict[str, list[int]] = {}
    for number, support in enumerate(problem.supports):
        slides = support.type == "roller" or support.max_thrust == 0
        if slides and support.curve and reached[number] < nodes[number] / 2:
            idle.setdefault(_STRAIGHT_ROLLERS, []).append(number)
        elif support.type != "symmetry" and nodes[number] and not reached[number]:
            idle.setdefault(_ROLLER if slides else _NOT_NEEDED, []).append(number)
    return [
        words.format(_listed(numbers)) + _to_rest_on(problem, [problem.supports[each] for each in numbers])
        for words, numbers in idle.items()
    ]


def take_thrust(supports: Sequence[Support]) -> str:
    """What makes those of these supports that slide take thrust. Empty if none slides."""
    changes = []
    if any(support.type == "roller" for support in supports):
        changes.append("make the rollers pins")
    if any(support.max_thrust == 0 for support in supports):
        changes.append('raise the "max_thrust" of 0 that makes a pin a roller')
    return " and ".join(changes)


def _to_rest_on(problem: Problem, supports: list[Support]) -> str:
    remedy = take_thrust(supports)
    if not remedy:
        return ""
    if not problem.ties:
        remedy += ', or add "ties" from there across the plan'
    elif not problem.ties.curves:
        remedy += ', or give "ties.curves" from there across the plan'
    return f" To bring it down there, {remedy}."


def _listed(numbers: list[int]) -> str:
    names = ", ".join(f"supports[{number}]" for number in numbers[:_MOST_NAMED])
    if len(numbers) > _MOST_NAMED:
        return f"{names} and {len(numbers) - _MOST_NAMED} more"
    return names


def unused_ties(problem: Problem, vault: Vault) -> list[str]:
    if problem.ties is None or len(vault.network.ties) or problem.gridshell:
        return []
    pins = [support for support in problem.supports if support.type == "pin" and support.max_thrust != 0]
    if not pins:
        return ["The ties carry nothing under these loads, so the vault does not need them."]
    is_capped = all(pin.max_thrust for pin in pins)
    remedy = 'lower their "max_thrust"' if is_capped else "limit their thrust"
    return [
        "The ties carry nothing under these loads, because the pins take the thrust at no cost. "
        f"To make the ties take it, make the pins rollers or {remedy}."
    ]


def made_tall_by_caps(problem: Problem, plan: Plan, vault: Vault) -> list[str]:
    if vault.rise <= 1 or problem.rise or vault.network.room_for_thrust > 1.001:
        return []
    remedy = "A greater max_thrust" if problem.ties else "A greater max_thrust, or ties across the span,"
    return [
        f"To keep within max_thrust the vault is {vault.rise * plan.frame.size:.3g} {problem.units} high, "
        f"which is more than its plan is long. {remedy} would let it be lower."
    ]


def lightly_loaded(scaled: ScaledProblem, vault: Vault) -> list[str]:
    if not (vault.is_refined and scaled.has_light_loads):
        return []
    return [
        "Some nodes carry so little beside the rest that their heights cost nothing, and the surface may be "
        'rough there. "self_weight" with a "thickness", or a "shell", settles them.'
    ]


def missing_solid(problem: Problem, shape: VaultShape) -> list[str]:
    if problem.solid is None or len(shape.triangles):
        return []
    return ["No solid was made, because the plan is only lines and has no surface to thicken."]


def stray_members(problem: Problem, plan: Plan, shape: VaultShape, members: Indices) -> list[str]:
    """Long members may pass clear of one another, or of the shell that they belong in."""
    if problem.self_weight and problem.self_weight.thickness:
        return _outside_the_shell(problem, plan, shape, members, problem.self_weight.thickness)
    if problem.layout.planar or problem.shell or problem.gridshell:
        return []
    misses = np.abs(crossing_misses(shape.nodes, members)[1])
    noticeable = int((misses > NOTICEABLE_MISS).sum())
    if not noticeable:
        return []
    return [
        f"Members cross in plan and miss each other in height at {noticeable} places, by up to "
        f"{misses.max() * plan.frame.size:.3g} {problem.units}. Ask for a planar layout to join them."
    ]


def _outside_the_shell(
    problem: Problem, plan: Plan, shape: VaultShape, members: Indices, thickness: float
) -> list[str]:
    points = (shape.nodes[members[:, 0]] + _ALONG_A_MEMBER * differences(members, shape.nodes)).reshape(-1, 3)
    corners = shape.nodes[shape.triangles]
    found = Faces(corners[:, :, :2]).under(points[:, :2])
    first, second, third = corners[found.face].transpose(1, 0, 2)
    normals = np.cross(second - first, third - first)
    distances = np.abs(((points[found.point] - first) * normals).sum(axis=1)) / np.linalg.norm(
        normals, axis=1
    )
    outside = distances - thickness / plan.frame.size / 2
    strays = np.unique(found.point[outside > NOTICEABLE_MISS] % len(members))
    if not len(strays):
        return []
    return [
        f"{len(strays)} of the {len(members)} members cut across the shell's curve and leave it, by up to "
        f"{outside.max() * plan.frame.size:.2g} {problem.units}. "
        'It works as ribs with webs. For masonry, give a "shell" in place of "self_weight".'
    ]
