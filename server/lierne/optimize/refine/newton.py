"""One interior-point step of the refinement."""

from typing import NamedTuple

import numpy as np

from lierne.arrays import Floats
from lierne.optimize.graph import resultants, shared_out
from lierne.optimize.refine.model import Model, Pairs, Point
from lierne.optimize.refine.saddle import P, Saddle, Z, along, summed

_MOST_CORRECTORS = 3
_TO_BOUNDARY = 0.99
# The weights of errors that hardly move the load path.
_IMBALANCE = 0.1
_MINOR = 0.01
# The problem is not convex, so the barrier falls gently, and waits while the errors are greater than it.
_FASTEST_CUT = 0.1
_WAITS_AT = 3
# Of the vault's height.
_LONGEST_MOVE = 0.3
_BOTH_ENDS = np.array([-1.0, 1.0])
_COUPLING = np.outer(_BOTH_ENDS, _BOTH_ENDS)


class _Step(NamedTuple):
    state: Floats
    force: Floats  # of the members, the contacts and the misses, in a row
    slack: Floats


class _Residuals(NamedTuple):
    unbalanced: Floats | float  # (n, 4)
    excess: Floats | float  # (m,) of each member's slack over what the state leaves it
    misfit: Floats | float  # (r,) the same for each limit's gap
    unspent: Floats | float  # (r,) of the penalty


_NO_RESIDUALS = _Residuals(0.0, 0.0, 0.0, 0.0)


class Newton:
    """The optimality conditions, linearised at one point."""

    def __init__(self, model: Model, point: Point, spring: float) -> None:
        self._model = model
        self._point = point
        self._spring = spring
        ground = model.ground
        limits = model.limits
        count = len(ground.xy)
        thrust = point.members.force

        self._all = Pairs(*map(np.concatenate, zip(point.members, point.contacts, point.misses, strict=True)))
        self._parts = np.cumsum([len(thrust), len(limits)])
        self.barrier = float(self._all.products.mean())
        slack, self._gradient = model.slack(point.bars, point.eccentricities, point.state)
        self._weight_slope, self._weight_curvature = model.shell.derivatives(point.heights, point.state[:, P])

        forces = summed(count, point.eccentricities.nodes, self._gradient, thrust)
        forces[:, Z] += limits.pushes(count, point.contacts.force)
        forces[:, :Z] += ground.loads
        forces[:, P] -= model.shell.weights(point.heights)
        priced = np.einsum("tc,tcd->td", point.state[model.shell.triangles, P], self._weight_slope)
        forces[:, Z] -= shared_out(count, model.shell.triangles, priced)
        if model.fairing:
            forces[:, Z] -= model.fairing.gradient(point.heights)
        self._residuals = _Residuals(
            unbalanced=-forces,
            excess=point.members.slack - slack,
            misfit=point.contacts.slack - point.misses.slack + limits.shortfalls(point.heights),
            unspent=model.penalty - point.contacts.force - point.misses.force,
        )

        cost = point.bars.load_path(thrust, point.heights) + float(point.misses.slack.sum()) * model.penalty
        self.gap = float(self._all.products.sum()) / cost
        free = np.abs(np.einsum("nij,nj->ni", model.axes, forces))
        carried = np.abs(ground.carried).sum() + model.members_weight * point.load_path
        reach = np.abs(point.heights).max()
        errors = [
            np.abs(self._residuals.excess) @ thrust / cost,
            np.abs(self._residuals.misfit) @ point.contacts.force / cost,
            free[:, :Z].sum() / (carried + thrust @ point.bars.length) * _IMBALANCE,
            free[:, Z].sum() * reach / cost * _IMBALANCE,
            np.abs(self._residuals.misfit).max(initial=0) * _IMBALANCE,
            _MINOR * (-slack / point.bars.cost).max(),
        ]
        self.infeasibility = float(np.max(errors))
        self.error = float(np.max([self.gap, self.infeasibility]))

    def lag_heights(self) -> None:
        """Leave out how the heights move the slacks. The step then always goes downhill, but less far."""
        self._gradient[:, :, Z] = 0

    def factorise(self, system: Saddle, stiffening: float) -> int | None:
        """`stiffening` holds the heights back, as a multiple of the force densities."""
        point = self._point
        members, triangles, limits, wide, faired = system.elements
        bars = point.bars
        thrust, slack = point.members
        density = (thrust / bars.length)[:, None, None]
        weight = self._model.members_weight
        mixed = density * _COUPLING
        curvature = -(2 + stiffening) * mixed
        if weight:
            burden = point.state[bars.ends, P].sum(axis=1) * weight / 2
            curvature -= 2 * burden[:, None, None] * mixed
            mixed = mixed - (weight * thrust * bars.slope(point.heights))[:, None, None] * _BOTH_ENDS
        system.clear()
        system.add_outer(wide, self._gradient, thrust / slack)
        if point.eccentricities.charge:
            system.add_upright(
                wide, point.eccentricities.weights, -2 * point.eccentricities.charge * thrust / bars.length
            )
        system.add_vertical(members, mixed, curvature)
        system.add_vertical(triangles, -self._weight_slope, -self._weight_curvature)
        system.add_upright(limits, self._model.limits.weights, -self._contact_stiffness())
        if fairing := self._model.fairing:
            system.add_vertical(faired, np.zeros(fairing.curvature.shape), -fairing.curvature)
        return system.factorise(self._spring * self.barrier)

    def advance(self, system: Saddle, accuracy: float) -> Point:
        """Mehrotra's predictor and corrector, then Gondzio's correctors while they lengthen the step."""
        point = self._point
        products = self._all.products
        guess = self._direction(system, self._residuals, -products)
        reach = min(1.0, self._reach(guess))
        predicted = float(self._products(guess, reach).mean()) / self.barrier
        share = max(
            predicted**3,
            _FASTEST_CUT,
            0.3 * accuracy / self.gap,
            self.infeasibility / (_WAITS_AT * self.gap),
        )
        share = min(1.0, share)
        target = share * self.barrier

        # The predictor's second-order terms count only as far as the real step will resemble it.
        trust = reach * (1 - share)
        residuals = self._second_order(guess, trust, target)
        step = self._direction(system, residuals, target - products - trust * guess.force * guess.slack)
        step, reach = self._recentred(system, step, target)
        size = min(1.0, _TO_BOUNDARY * reach)
        size = min(size, _LONGEST_MOVE * np.abs(point.heights).max() / np.abs(step.state[:, Z]).max())
        force = np.split(self._all.force + size * step.force, self._parts)
        slack = np.split(self._all.slack + size * step.slack, self._parts)
        members, contacts, misses = map(Pairs, force, slack)
        return Point(
            point.bars, point.eccentricities, point.state + size * step.state, members, contacts, misses
        )

    def _second_order(self, guess: _Step, trust: float, target: float) -> _Residuals:
        bars = self._point.bars
        tilt = bars.slope(guess.state[:, Z])
        lean = bars.slope(guess.state[:, P])
        turning = np.column_stack([tilt, lean - 2 * tilt])
        unbalanced = self._residuals.unbalanced + np.zeros_like(guess.state)
        unbalanced[:, :Z] -= self._spring * target * self._point.state[:, :Z]
        unbalanced[:, P:] -= resultants(len(unbalanced), bars.ends, turning, trust * guess.force[: len(bars)])
        excess = self._residuals.excess + trust * bars.length * tilt * (lean - tilt)
        return self._residuals._replace(unbalanced=unbalanced, excess=excess)

    def _recentred(self, system: Saddle, step: _Step, target: float) -> tuple[_Step, float]:
        reach = self._reach(step)
        for _ in range(_MOST_CORRECTORS):
            if reach >= 0.95:
                break
            products = self._products(step, min(1.0, 1.3 * reach + 0.2))
            nudge = np.maximum(np.clip(products, target / 10, target * 10) - products, -10 * target)
            corrected = _Step(*map(np.add, step, self._direction(system, _NO_RESIDUALS, nudge)))
            further = self._reach(corrected)
            if further < 1.01 * reach:
                break
            step = corrected
            reach = further
        return step, reach

    def _direction(self, system: Saddle, residuals: _Residuals, change: Floats) -> _Step:
        """The step that removes the residuals, and adds `change` to each force × slack."""
        members, contacts, misses = self._point.members, self._point.contacts, self._point.misses
        ends = self._point.eccentricities.nodes
        limits = self._model.limits
        count = len(self._point.state)
        of_members, of_contacts, of_misses = np.split(change, self._parts)

        stiffness = self._contact_stiffness()
        closing = of_contacts / contacts.force + residuals.misfit
        closing -= (of_misses - misses.slack * residuals.unspent) / misses.force
        easing = (of_members + members.force * residuals.excess) / members.slack
        forces = residuals.unbalanced - summed(count, ends, self._gradient, easing)
        forces[:, Z] -= limits.pushes(count, stiffness * closing)
        state = system.solve(forces)

        slack = -residuals.excess - along(ends, self._gradient, state)
        thrust = (of_members - members.force * slack) / members.slack
        push = stiffness * (closing - limits.measure(state[:, Z]))
        gap = (of_contacts - contacts.slack * push) / contacts.force
        reserve = residuals.unspent - push
        miss = (of_misses - misses.slack * reserve) / misses.force
        return _Step(state, np.concatenate([thrust, push, reserve]), np.concatenate([slack, gap, miss]))

    def _contact_stiffness(self) -> Floats:
        contacts, misses = self._point.contacts, self._point.misses
        return 1 / (contacts.slack / contacts.force + misses.slack / misses.force)

    def _products(self, step: _Step, size: float) -> Floats:
        return (self._all.force + size * step.force) * (self._all.slack + size * step.slack)

    def _reach(self, step: _Step) -> float:
        """How much of `step` keeps every force and slack positive."""
        fastest = min((step.force / self._all.force).min(), (step.slack / self._all.slack).min())
        return -1 / min(float(fastest), -1e-9)
