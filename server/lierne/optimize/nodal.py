"""The fast back end: a primal-dual interior-point method with three unknowns a node."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lierne.arrays import Indices
from lierne.optimize import starts
from lierne.optimize.backend import Iterate, Stalled, Unbalanced
from lierne.optimize.cholesky.factor import Storage
from lierne.optimize.cholesky.ordering import MOST_GROWTH
from lierne.optimize.ground import GroundStructure
from lierne.optimize.members import Bars
from lierne.optimize.newton import Newton
from lierne.optimize.stiffness import Stiffness

_MOST_STEPS = 100
# A round that takes longer may be ill-conditioned.
_MOST_ROUGH_STEPS = 8
# Rounding can end progress short of the accuracy asked for. Within this error, the best point will do.
_GOOD_ENOUGH = 1e-6


class Nodal:
    name = "nodal"

    def __init__(
        self, should_stop: Callable[[], bool], spring: float = 1.0, *, may_lean: bool = False
    ) -> None:
        """It `may_lean` on its springs if equilibrium is known to exist."""
        self.steps = 0
        self._should_stop = should_stop
        self.spring = spring
        self._may_lean = may_lean
        self._softness = 1.0
        self._analysed: tuple[Indices, Stiffness] | None = None
        self._storage = Storage()
        self._dissected = 0  # members when the nodes were last ordered afresh

    def solve(self, ground: GroundStructure, bars: Bars, start: Iterate | None, accuracy: float) -> Iterate:
        stiffness = self._stiffness_of(ground, bars)
        point = best = start or starts.cold(ground, bars)
        # Displacements grow with the cost of thrust, and heights with its root.
        unit_cost = float(np.median((bars.cost / bars.length)[bars.ties :]))
        self._softness = max(unit_cost, unit_cost**2) * ground.repeats
        spring = self.spring / self._softness
        idle = 0
        for step in range(_MOST_STEPS):
            newton = Newton(ground, point, spring)
            # A start that was only pieced together takes at least one step, so that its new bars are felt.
            ready = newton.error <= accuracy and (step > 0 or np.isfinite(point.error))
            point = replace(point, error=newton.error)
            if ready or self._should_stop():
                return point
            self._refuse_to_lean(newton, point)
            idle += 1
            if point.error < best.error:
                best = point
                idle = 0
            patience = 3 if best.error < _GOOD_ENOUGH else 25
            if not np.isfinite(point.error) or idle > patience:
                break
            point = newton.advance(stiffness, accuracy, may_be_rough=step < _MOST_ROUGH_STEPS)
            self.steps += 1
        if best.error < _GOOD_ENOUGH:
            return best
        raise Stalled("its steps stopped making progress")

    def step(self, ground: GroundStructure, start: Iterate, accuracy: float) -> Iterate:
        """One more step after a `solve` on this ground, after which more bars may join."""
        spring = self.spring / self._softness
        newton = Newton(ground, start, spring)
        self._refuse_to_lean(newton, start)
        point = newton.advance(self._stiffness_of(ground, start.bars), accuracy, may_be_rough=True)
        self.steps += 1
        return replace(point, error=Newton(ground, point, spring).error)

    def _refuse_to_lean(self, newton: Newton, point: Iterate) -> None:
        if newton.leans_on_springs and not self._may_lean:
            self.spring /= 30  # in case the vault is only very tall
            raise Unbalanced(point.motion)

    def _stiffness_of(self, ground: GroundStructure, bars: Bars) -> Stiffness:
        ends = bars.ends
        unknowns = len(ground.xy if ground.orbits is None else ground.orbits.leaders)
        ordering = None
        if self._analysed is not None:
            before = self._analysed[0]
            ordering = self._analysed[1].ordering
            if before is ends:
                return self._analysed[1]
            if (
                len(ordering.place) != unknowns
                or not len(before) <= len(ends) < MOST_GROWTH * self._dissected
            ):
                ordering = None
            self._analysed = None  # free one factor before making the next
        if ordering is None:
            self._dissected = len(ends)
        stiffness = Stiffness(ground.xy, ends, ground.released.axes, ordering, ground.orbits, self._storage)
        self._analysed = ends, stiffness
        return stiffness
