"""Where the refinement starts: near an earlier solution, pushed far enough inside for long steps."""

from dataclasses import replace

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.optimize.backend import Iterate
from lierne.optimize.caps import CapState
from lierne.optimize.interior import Pairs
from lierne.optimize.refine.eccentricity import Eccentricities
from lierne.optimize.refine.model import Model, Point
from lierne.optimize.symmetry import part

_COLD = 0.3
# A thrust is raised this many times as readily as a slack, each on the scale of the mean member.
_THRUST_SOONER = 20


def from_convex(model: Model, convex: Iterate, base: Floats, scale: float) -> Point:
    """The convex optimum with its lift times `scale`, which leaves every member's slack as it was."""
    convex = part(model.ground, convex)
    if model.ground.orbits is not None:
        base = model.ground.orbits.mean(base[:, None])[:, 0]
    dearness = model.ground.thrust_weight
    lift = convex.motion[:, 2]
    heights = base + scale * lift
    state = np.column_stack([dearness * convex.motion[:, :2], (scale + dearness / scale) * lift, heights])
    thrust = convex.thrust
    if not model.ground.pushed:
        thrust = thrust * (1 + model.shell.weights(heights).sum()) / scale
    return _pushed(
        model, model.eccentricities(convex.bars.ends, convex.bars.ties), state, thrust, None, _COLD
    )


def from_similar(model: Model, point: Point, new: Indices, push: float) -> Point:
    """With `new` members too. The limits' forces carry over if the limits are as many as before."""
    contacts = point.contacts if len(point.contacts.force) == len(model.limits) else None
    thrust = np.pad(point.members.force, (0, len(new)))
    push = min(_COLD, max(push, float(point.members.products.sum()) / point.load_path))
    eccentricities = point.eccentricities.followed_by(model.eccentricities(new))
    return _pushed(model, eccentricities, point.state, thrust, contacts, push)


def with_dearer_thrust(point: Point, ratio: float) -> Point:
    """The multipliers grow with the weight of thrust; the shape is left for the steps to change."""
    return replace(point, state=point.state * [ratio, ratio, np.sqrt(ratio), 1])


def _pushed(
    model: Model,
    eccentricities: Eccentricities,
    state: Floats,
    thrust: Floats,
    contacts: Pairs | None,
    push: float,
) -> Point:
    bars = model.ground.bars_and_ties(
        np.ascontiguousarray(eccentricities.nodes[len(model.ground.ties) :, :2])
    )
    heights = state[:, -1]
    slack, _ = model.slack(bars, eccentricities, state)
    barrier = push * bars.load_path(thrust, heights) / len(bars)
    caps = CapState.near(model.ground, bars, thrust, state, push, barrier)
    members = _centred(Pairs(thrust, np.abs(slack)), bars.cost + bars.lift_cost(heights), barrier, push)

    shortfall = model.limits.shortfalls(heights)
    gap = np.maximum(-shortfall, push * np.abs(heights).max() / 3)
    force = barrier / gap
    if contacts is not None:
        force = np.maximum(force, contacts.force)
    force = np.minimum(force, (1 - min(push, 0.5)) * model.penalty)
    reserve = model.penalty - force
    miss = np.maximum(barrier / reserve, shortfall * (force > model.penalty / 2))
    return Point(bars, eccentricities, state, members, Pairs(force, gap), Pairs(reserve, miss), caps)


def _centred(members: Pairs, paths: Floats, barrier: float, push: float) -> Pairs:
    """The least change that raises each thrust × slack to the `barrier`. `paths` are for a unit of thrust.

    A larger one would lose the network that the heights have been fitted to. A cold start has none to lose.
    """
    if push >= _COLD:
        slack = np.maximum(members.slack, push * paths)
        return Pairs(np.maximum(members.force, barrier / slack), slack)
    ample = _THRUST_SOONER * barrier / push / paths
    thrust = members.force / ample
    slack = members.slack / paths
    more = (np.sqrt((thrust - slack) ** 2 + 4 * push / _THRUST_SOONER) - thrust - slack).clip(min=0) / 2
    return Pairs(members.force + more * ample, members.slack + more * paths)
