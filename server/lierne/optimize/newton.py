"""One interior-point step on the paper's dual (B.1), with z = u_z / 2 and Δ for end minus start:

    maximise  −Σ loads · (u, 2z)    subject to    c·Δu + Δz²/l + slack = cost,   slack ≥ 0

z is the vault's height, and each constraint's multiplier is that member's thrust. A spring on every node,
fading with the barrier, carries whatever the members cannot, so that there is always a central path.
"""

from typing import NamedTuple

import numpy as np

from lierne.arrays import Floats
from lierne.optimize.backend import Iterate
from lierne.optimize.graph import projections, resultants
from lierne.optimize.ground import GroundStructure
from lierne.optimize.stiffness import Stiffness

_MOST_CORRECTORS = 3
_TO_BOUNDARY = 0.99
# The weight of errors that hardly move the load path: imbalance, which the finish removes, and the
# overstretch of a thin member, which only weakens the bound.
_MINOR = 0.01
# The springs' work over the barrier's. It is about one when the members carry everything.
_LEANING = 1e3


class _Step(NamedTuple):
    motion: Floats
    thrust: Floats
    slack: Floats


class Newton:
    """The optimality conditions, linearised at one point."""

    def __init__(self, ground: GroundStructure, point: Iterate, spring: float) -> None:
        bars = point.bars
        self._point = point
        self._spring = spring
        self._gradient = bars.stretch_gradient(point.motion)
        self._unbalanced = ground.unheld(
            -ground.loads * [1, 1, 2] - self._pushes(self._gradient, point.thrust)
        )
        self._excess = bars.stretch(point.motion) + point.slack - bars.cost
        self._barrier = float(point.thrust @ point.slack) / len(point.thrust)

        load_path = point.load_path
        self._gap = self._barrier * len(point.thrust) / load_path
        overstretch = np.abs(self._excess) @ point.thrust / load_path
        imbalance = np.abs(self._unbalanced).sum() / np.abs(ground.carried).sum()
        violation = ((self._excess - point.slack) / bars.cost).max()
        self.error = float(np.max([self._gap, overstretch, _MINOR * imbalance, _MINOR * violation]))
        self.leans_on_springs = spring * np.vdot(point.motion, point.motion) > _LEANING * len(point.thrust)

    def advance(self, stiffness: Stiffness, accuracy: float) -> Iterate:
        """Mehrotra's predictor and corrector, then Gondzio's correctors while they lengthen the step."""
        bars = self._point.bars
        motion = self._point.motion
        thrust = self._point.thrust
        slack = self._point.slack
        stiffness.factorise(
            self._gradient, thrust / slack, thrust * bars.stretch_curvature(), self._spring * self._barrier
        )

        guess = self._direction(stiffness, self._unbalanced, self._excess, -thrust * slack)
        reach = min(1.0, self._reach(guess))
        predicted = float(self._products(guess, reach).mean()) / self._barrier
        share = min(1.0, max(predicted**3, 0.1 * accuracy / self._gap))
        target = share * self._barrier

        # The predictor's second-order terms count only as far as the real step will resemble it.
        trust = reach * (1 - share)
        tilt = bars.slope(guess.motion[:, 2])
        unbalanced = self._unbalanced - self._spring * target * motion
        unbalanced[:, 2:] -= self._pushes(2 * trust * tilt[:, None], guess.thrust)
        excess = self._excess + trust * bars.lift_cost(guess.motion[:, 2])
        step = self._direction(
            stiffness, unbalanced, excess, target - thrust * slack - trust * guess.thrust * guess.slack
        )

        step, reach = self._recentred(stiffness, step, target)
        size = min(1.0, _TO_BOUNDARY * reach)
        return Iterate(
            bars, motion + size * step.motion, thrust + size * step.thrust, slack + size * step.slack, np.inf
        )

    def _recentred(self, stiffness: Stiffness, step: _Step, target: float) -> tuple[_Step, float]:
        reach = self._reach(step)
        for _ in range(_MOST_CORRECTORS):
            if reach >= 0.95:
                break
            products = self._products(step, min(1.0, 1.3 * reach + 0.2))
            nudge = np.maximum(np.clip(products, target / 10, target * 10) - products, -10 * target)
            corrected = _Step(*map(np.add, step, self._direction(stiffness, 0.0, 0.0, nudge)))
            further = self._reach(corrected)
            if further < 1.01 * reach:
                break
            step = corrected
            reach = further
        return step, reach

    def _direction(
        self, stiffness: Stiffness, unbalanced: Floats | float, excess: Floats | float, change: Floats
    ) -> _Step:
        """The step that removes `unbalanced` and `excess`, and adds `change` to each thrust × slack."""
        point = self._point
        motion = stiffness.solve(
            unbalanced - self._pushes(self._gradient, (change + point.thrust * excess) / point.slack)
        )
        slack = -excess - projections(point.bars.ends, self._gradient, motion)
        return _Step(motion, (change - point.thrust * slack) / point.slack, slack)

    def _pushes(self, directions: Floats, forces: Floats) -> Floats:
        return resultants(len(self._point.motion), self._point.bars.ends, directions, forces)

    def _products(self, step: _Step, size: float) -> Floats:
        return (self._point.thrust + size * step.thrust) * (self._point.slack + size * step.slack)

    def _reach(self, step: _Step) -> float:
        """How much of `step` keeps every thrust and slack positive."""
        fastest = min((step.thrust / self._point.thrust).min(), (step.slack / self._point.slack).min())
        return -1 / min(float(fastest), -1e-9)
