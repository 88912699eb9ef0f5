"""One interior-point step of the refinement."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from lierne.arrays import Floats
from lierne.optimize.caps import CapResiduals, CapState, linearised
from lierne.optimize.graph import resultants
from lierne.optimize.interior import Pairs, Step, parts_of
from lierne.optimize.refine.member_terms import add_pushes, add_stiffness, tightening
from lierne.optimize.refine.model import Model, Point
from lierne.optimize.refine.saddle import P, Saddle, Z

# The weights of errors that hardly move the load path.
_IMBALANCE = 0.1
_MINOR = 0.01
# The problem is not convex, so the barrier falls gently, and waits while the errors are greater than it.
_FASTEST_CUT = 0.1
_WAITS_AT = 3
# Of the vault's height.
_LONGEST_MOVE = 0.3
# Damping above this means a way downhill that matters, and a share of the barrier finds it.
_RIDGE = 0.01
_JOLT = 0.5
_BOTH_ENDS = np.array([-1.0, 1.0])
_COUPLING = np.outer(_BOTH_ENDS, _BOTH_ENDS)


class _Residuals(NamedTuple):
    unbalanced: Floats | float  # (n, 4)
    excess: Floats | float  # (m,) of each member's slack over what the state leaves it
    misfit: Floats | float  # (r,) the same for each limit's gap
    unspent: Floats | float  # (r,) of the penalty
    caps: CapResiduals


_NO_RESIDUALS = _Residuals(0.0, 0.0, 0.0, 0.0, CapResiduals(0.0, 0.0))


class Newton:
    """The optimality conditions, linearised at one point."""

    def __init__(self, model: Model, point: Point, spring: float) -> None:
        self._model = model
        self._point = point
        self._spring = spring
        self._damping = np.zeros(len(point.bars))
        self._is_on_a_ridge = False
        ground = model.ground
        limits = model.limits
        count = len(ground.xy)
        thrust = point.members.force

        self._all = Pairs.joined(point.members, point.contacts, point.misses, point.caps.pairs)
        self._parts = parts_of(len(thrust), len(limits), len(limits))
        self._caps = linearised(ground.caps, point.caps, point.state)
        self.barrier = float(self._all.products.mean())
        slack, self._gradients = model.slack(point.bars, point.eccentricities, point.state)
        priced, *self._weight_derivatives = model.shell.derivatives(point.heights, point.state[:, P])
        self._contact_stiffness = 1 / (
            point.contacts.slack / point.contacts.force + point.misses.slack / point.misses.force
        )

        forces = np.zeros((count, 4))
        add_pushes(self._gradients, thrust, forces)
        forces[:, Z] += limits.pushes(count, point.contacts.force)
        forces[:, :Z] += ground.loads
        forces[ground.caps.nodes, :P] += self._caps.reactions
        forces[:, P] -= model.shell.weights(point.heights)
        forces[:, Z] -= priced
        forces[-1, Z] -= model.thickness_price
        if model.fairing:
            forces[:, Z] -= model.fairing.gradient(point.heights)
        self._residuals = _Residuals(
            unbalanced=-forces,
            excess=point.members.slack - slack,
            misfit=point.contacts.slack - point.misses.slack + limits.shortfalls(point.heights),
            unspent=model.penalty - point.contacts.force - point.misses.force,
            caps=self._caps.residuals,
        )

        cost = point.bars.load_path(thrust, point.heights) + float(point.misses.slack.sum()) * model.penalty
        cost += model.thickness_price * abs(point.heights[-1])
        self.gap = float(self._all.products.sum()) / cost
        free = np.einsum("nij,nj->ni", model.axes, forces)
        free = np.abs(free if ground.orbits is None else ground.orbits.mean(free))
        carried = np.abs(ground.carried).sum() + model.members_weight * point.load_path
        reach = np.abs(point.heights).max()
        imbalance = free[:, :Z].sum() / (carried + thrust @ point.bars.length)
        errors = [
            self._caps.error / cost,
            np.abs(self._residuals.excess) @ thrust / cost,
            np.abs(self._residuals.misfit) @ point.contacts.force / cost,
            imbalance * _IMBALANCE,
            # Taking it out moves the network by about that share of its height, which needs thickness.
            imbalance * reach * model.thickness_price / cost,
            free[:, Z].sum() * reach / cost * _IMBALANCE,
            np.abs(self._residuals.misfit).max(initial=0) * _IMBALANCE,
            _MINOR * (-slack / point.bars.cost).max() * point.load_path / cost,
        ]
        self.infeasibility = float(np.max(np.array(errors)))
        self.error = float(np.max([self.gap, self.infeasibility]))

    def lag_heights(self) -> None:
        """Leave out how the heights move the slacks. The step then always goes downhill, but less far."""
        self._gradients.at_ends[:, :, Z] = 0
        self._gradients.by_eccentricity[:] = 0

    def factorise(self, system: Saddle, stiffening: float, damping: float) -> int | None:
        """`stiffening` holds the heights back, as a multiple of the force densities.

        `damping` holds the thrusts back: one that doubles costs that share more.
        """
        point = self._point
        members, triangles, limits, faired = system.elements
        bars = point.bars
        thrust = point.members.force
        self._damping = damping * bars.length * ~bars.is_tie
        self._is_on_a_ridge = damping > max(_RIDGE, 10 * self.gap)
        slack = point.members.slack + self._damping
        density = (thrust / bars.length)[:, None, None]
        weight = self._model.members_weight
        mixed = density * _COUPLING
        curvature = -(2 + stiffening) * mixed
        if weight:
            burden = point.state[bars.ends, P].sum(axis=1) * weight / 2
            curvature -= 2 * burden[:, None, None] * mixed
            mixed = mixed - (weight * thrust * bars.slope(point.heights))[:, None, None] * _BOTH_ENDS
        system.clear()
        charges = 2 * point.eccentricities.charge * thrust / bars.length
        factor = system.factor
        add_stiffness(self._gradients, thrust / slack, charges, members.slots, factor.axes, factor.blocks)
        system.add_vertical(members, mixed, curvature)
        system.add_vertical(triangles, *map(np.negative, self._weight_derivatives))
        system.add_upright(limits, self._model.limits.weights, -self._contact_stiffness)
        if len(self._caps.nodes):
            system.factor.add_plan_springs(self._caps.nodes, self._caps.springs)
        if fairing := self._model.fairing:
            system.add_vertical(faired, np.zeros(fairing.curvature.shape), -fairing.curvature)
        return system.factorise(self._spring * self.barrier)

    def advance(self, system: Saddle, accuracy: float) -> Point:
        """Mehrotra's predictor and corrector, then Gondzio's correctors."""
        point = self._point
        products = self._all.products
        guess = self._direction(system, self._residuals, -products)
        reach = min(1.0, self._all.reach(guess))
        predicted = self._all.barrier_after(guess, reach) / self.barrier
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
        change = target - products - trust * guess.force * guess.slack
        if self._is_on_a_ridge:
            # A symmetric point would stay on it, and end as a saddle.
            change += target * np.random.default_rng(0).uniform(-_JOLT, _JOLT, len(change))
        step = self._direction(system, residuals, change)
        step = self._all.recentred(step, target, partial(self._direction, system, _NO_RESIDUALS))
        size = min(1.0, _LONGEST_MOVE * np.abs(point.heights).max() / np.abs(step.nodes[:, Z]).max())

        members, contacts, misses, capped = self._all.moved(step, size).split(self._parts)
        caps = CapState(point.caps.shares + size * step.caps, capped)
        state = point.state + size * step.nodes
        return Point(point.bars, point.eccentricities, state, members, contacts, misses, caps)

    def still_charged(self, after: Point) -> Point:
        """The point `after` this step, with what the damping charged for it added to its members' costs."""
        growth = after.members.force / self._point.members.force - 1
        return replace(after, bars=replace(after.bars, cost=after.bars.cost + self._damping * growth))

    def _second_order(self, guess: Step, trust: float, target: float) -> _Residuals:
        bars = self._point.bars
        tilt = bars.slope(guess.nodes[:, Z])
        lean = bars.slope(guess.nodes[:, P])
        turning = np.column_stack([tilt, lean - 2 * tilt])
        unbalanced = self._residuals.unbalanced + np.zeros_like(guess.nodes)
        unbalanced[:, :Z] -= self._spring * target * self._point.state[:, :Z]
        unbalanced[:, P:] -= resultants(len(unbalanced), bars.ends, turning, trust * guess.force[: len(bars)])
        excess = self._residuals.excess + trust * bars.length * tilt * (lean - tilt)
        caps = self._residuals.caps.with_second_order(guess, trust)
        return self._residuals._replace(unbalanced=unbalanced, excess=excess, caps=caps)

    def _direction(self, system: Saddle, residuals: _Residuals, change: Floats) -> Step:
        """The step that removes the residuals, and adds `change` to each force × slack."""
        members, contacts, misses = self._point.members, self._point.contacts, self._point.misses
        limits = self._model.limits
        count = len(self._point.state)
        of_members, of_contacts, of_misses, of_caps = (change[part] for part in self._parts)

        stiffness = self._contact_stiffness
        closing = of_contacts / contacts.force + residuals.misfit
        closing -= (of_misses - misses.slack * residuals.unspent) / misses.force
        damped = members.slack + self._damping
        easing = (of_members + members.force * residuals.excess) / damped
        forces = residuals.unbalanced + np.zeros((count, 4))
        add_pushes(self._gradients, -easing, forces)
        forces[:, Z] -= limits.pushes(count, stiffness * closing)
        if len(of_caps):
            forces[self._caps.nodes, :P] -= self._caps.loads(residuals.caps, of_caps)
        state = system.solve(forces)

        slack = -residuals.excess - tightening(self._gradients, state)
        thrust = (of_members - members.force * slack) / damped
        slack += self._damping * thrust / members.force
        push = stiffness * (closing - limits.measure(state[:, Z]))
        gap = (of_contacts - contacts.slack * push) / contacts.force
        reserve = residuals.unspent - push
        miss = (of_misses - misses.slack * reserve) / misses.force
        shares, capped = self._point.caps
        if len(of_caps):
            shares, capped = self._caps.step(state, residuals.caps, of_caps)
        return Step(
            state, shares, *Pairs.joined(Pairs(thrust, slack), Pairs(push, gap), Pairs(reserve, miss), capped)
        )
