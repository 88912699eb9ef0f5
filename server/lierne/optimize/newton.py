"""One interior-point step on the paper's dual (B.1), with z = u_z / 2 and Δ for end minus start:

    maximise  −Σ loads · (u, 2z)    subject to    c·Δu + Δz²/l + slack = cost,   slack ≥ 0

z is the vault's height, and each constraint's multiplier is that member's thrust. A spring on every node,
fading with the barrier, carries whatever the members cannot, so that there is always a central path.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.compiled import kernel
from lierne.optimize.backend import Iterate
from lierne.optimize.caps import CapResiduals, CapState, linearised
from lierne.optimize.graph import resultants
from lierne.optimize.ground import GroundStructure
from lierne.optimize.interior import Pairs, Step, parts_of
from lierne.optimize.stiffness import Stiffness

# The weight of errors that hardly move the load path: imbalance, which the finish removes, and the
# overstretch of a thin member, which only weakens the bound.
_MINOR = 0.002
# The springs' work over the barrier's. It is about one when the members carry everything.
_LEANING = 1e3
# Above this gap, single precision costs no more steps.
_ROUGH_GAP = 3e-3
# How many times further than the other the thrusts or the slacks may step.
_UNEVENNESS = 1.7


class _Residuals(NamedTuple):
    unbalanced: Floats
    excess: Floats
    caps: CapResiduals


class _Members(NamedTuple):
    """Where they stand, and what a step asks of them."""

    ends: Indices
    gradient: Floats
    thrust: Floats
    slack: Floats
    excess: Floats  # to be removed
    change: Floats  # to be added to thrust × slack


class Newton:
    """The optimality conditions, linearised at one point."""

    def __init__(self, ground: GroundStructure, point: Iterate, spring: float) -> None:
        bars = point.bars
        self._point = point
        self._spring = spring
        self._gradient = bars.stretch_gradient(point.motion)
        self._caps = linearised(ground.caps, point.caps, point.motion)
        self._all = Pairs.joined(Pairs(point.thrust, point.slack), point.caps.pairs)
        self._barrier = float(self._all.force @ self._all.slack) / len(self._all.force)

        forces = ground.working_loads + self._pushes(self._gradient, point.thrust)
        if len(ground.caps.nodes):
            forces[ground.caps.nodes, :2] += self._caps.reactions
        unbalanced = ground.released.unheld(-forces)
        excess = bars.stretch(point.motion) + point.slack - bars.cost
        self._residuals = _Residuals(unbalanced, excess, self._caps.residuals)

        load_path = point.load_path
        self._gap = self._barrier * len(self._all.force) / load_path
        overstretch = (np.abs(excess) @ point.thrust + self._caps.error) / load_path
        imbalance = np.abs(unbalanced).sum() / ground.total_carried
        violation = ((excess - point.slack) / bars.cost).max()
        self.error = float(np.array([self._gap, overstretch, _MINOR * imbalance, _MINOR * violation]).max())
        self.leans_on_springs = spring * np.vdot(point.motion, point.motion) > _LEANING * len(point.thrust)

    def advance(self, stiffness: Stiffness, accuracy: float, *, may_be_rough: bool) -> Iterate:
        """Mehrotra's predictor and corrector, then Gondzio's correctors."""
        point = self._point
        stiffness.factorise(
            self._gradient,
            point.thrust / point.slack,
            point.thrust * point.bars.stretch_curvature(),
            self._spring * self._barrier,
            plan_springs=(self._caps.nodes, self._caps.springs),
            roughly=may_be_rough and self._gap > _ROUGH_GAP,
        )
        products = self._all.products
        guess = self._direction(stiffness, self._residuals, -products)
        reach = min(1.0, self._all.reach(guess))
        predicted = self._all.barrier_after(guess, reach) / self._barrier
        share = min(1.0, max(predicted**3, 0.1 * accuracy / self._gap))
        target = share * self._barrier

        # The predictor's second-order terms count only as far as the real step will resemble it.
        trust = reach * (1 - share)
        residuals = self._second_order(guess, trust, target)
        step = self._direction(stiffness, residuals, target - products - trust * guess.force * guess.slack)
        none = _Residuals(np.zeros(point.motion.shape), np.zeros(len(point.bars)), CapResiduals(0.0, 0.0))
        # A cap's force and slack are the other way round.
        unevenness = 1.0 if len(self._caps.nodes) else _UNEVENNESS
        step = self._all.recentred(step, target, partial(self._direction, stiffness, none), unevenness)

        members, capped = self._all.moved(step, 1.0).split(parts_of(len(point.bars)))
        caps = CapState(point.caps.shares + step.caps, capped)
        return Iterate(point.bars, point.motion + step.nodes, *members, np.inf, caps)

    def _second_order(self, guess: Step, trust: float, target: float) -> _Residuals:
        bars = self._point.bars
        tilt = bars.slope(guess.nodes[:, 2])
        unbalanced = self._residuals.unbalanced - self._spring * target * self._point.motion
        unbalanced[:, 2:] -= self._pushes(2 * trust * tilt[:, None], guess.force[: len(bars)])
        excess = self._residuals.excess + trust * bars.length * tilt**2
        return _Residuals(unbalanced, excess, self._residuals.caps.with_second_order(guess, trust))

    def _direction(self, stiffness: Stiffness, residuals: _Residuals, change: Floats) -> Step:
        """The step that removes the residuals, and adds `change` to each force × slack."""
        point = self._point
        of_members = change[: len(point.bars)]
        of_caps = change[len(point.bars) :]
        asked = _Members(
            point.bars.ends, self._gradient, point.thrust, point.slack, residuals.excess, of_members
        )
        forces = _eased(asked, residuals.unbalanced.copy())
        if len(of_caps):
            forces[self._caps.nodes, :2] -= self._caps.loads(residuals.caps, of_caps)
        motion = stiffness.solve(forces)
        members = Pairs(*_response(asked, motion))
        if not len(of_caps):
            return Step(motion, point.caps.shares, *members)
        shares, capped = self._caps.step(motion, residuals.caps, of_caps)
        return Step(motion, shares, *Pairs.joined(members, capped))

    def _pushes(self, directions: Floats, forces: Floats) -> Floats:
        return resultants(len(self._point.motion), self._point.bars.ends, directions, forces)


@kernel
def _eased(members: _Members, forces: Floats) -> Floats:
    """`forces`, less the pushes that the members would add if the nodes stayed still."""
    ends, gradient, thrust, slack, excess, change = members
    for member in range(len(ends)):
        easing = (change[member] + thrust[member] * excess[member]) / slack[member]
        start = np.uint64(ends[member, 0])
        end = np.uint64(ends[member, 1])
        for axis in range(3):
            push = easing * gradient[member, axis]
            forces[start, axis] += push
            forces[end, axis] -= push
    return forces


@kernel
def _response(members: _Members, motion: Floats) -> tuple[Floats, Floats]:
    """How each member's thrust and slack change as the nodes move."""
    ends, gradient, thrust, slack, excess, change = members
    more_thrust = np.empty(len(ends))
    more_slack = np.empty(len(ends))
    for member in range(len(ends)):
        start = np.uint64(ends[member, 0])
        end = np.uint64(ends[member, 1])
        stretch = excess[member]
        for axis in range(3):
            stretch += gradient[member, axis] * (motion[end, axis] - motion[start, axis])
        more_slack[member] = -stretch
        more_thrust[member] = (change[member] + thrust[member] * stretch) / slack[member]
    return more_thrust, more_slack
