"""Adaptive member adding (the paper's 2.6 and B.2), over either back end."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.optimize import starts
from lierne.optimize.backend import Backend, OutOfTime, Stalled, Unbalanced
from lierne.optimize.feasibility import members_that_suffice
from lierne.optimize.finish import finish
from lierne.optimize.free_edges import with_edges_in_step, without_idle_members
from lierne.optimize.graph import distinct
from lierne.optimize.ground import Bars, Ground, Iterate
from lierne.optimize.network import Network
from lierne.optimize.scan import PairScan

# Early rounds need only a loose solve, whose well-centred motion also raises fewer false candidates.
_LOOSE = 0.1
_SKETCH = 1e-3
# Here real members and ghosts have separated.
_EXACT = 1e-8
_NEW_PER_NODE = 3
_MOST_ROUNDS = 200


@dataclass(frozen=True)
class Optimum:
    network: Network
    lower_bound: float
    point: Iterate  # where a similar problem can start


@dataclass(frozen=True)
class MemberAdding:
    backend: Backend
    tolerance: float
    should_stop: Callable[[], bool]
    on_round: Callable[[int, float, float], None] | None = None  # active members, load path, lower bound

    def optimise(self, ground: Ground, like: Iterate | None = None, guess: Floats | None = None) -> Optimum:
        """The best network, starting from the solution of a problem `like` it or a `guess` of its motion."""
        optimum = self._finished(ground, like, guess)
        if optimum is None and not self.should_stop():
            # A load too small to show in the residuals can be left on the springs, with no member under it.
            enough = members_that_suffice(ground, self.should_stop)
            optimum = self._finished(replace(ground, members=enough), None, None)
        if optimum is None:
            raise OutOfTime if self.should_stop() else Stalled("its forces could not be balanced exactly")
        return optimum

    def sketch(self, ground: Ground, guess: Floats | None) -> Floats:
        """Roughly the optimum's motion, as a guess for a finer grid."""
        points, _ = self._rounds(ground, None, guess, _SKETCH, _SKETCH / 2)
        return with_edges_in_step(ground, points[-1].motion)

    def _finished(self, ground: Ground, like: Iterate | None, guess: Floats | None) -> Optimum | None:
        points, bound = self._rounds(ground, like, guess, self.tolerance, min(_EXACT, self.tolerance / 10))
        last = points[-1]
        # Cut short in the middle of a round, the round before may be the better one.
        candidates = (
            [point for point in points if point.error <= last.error] if self.should_stop() else [last]
        )
        networks = [
            network for point in candidates if (network := finish(ground, point, self.tolerance / 100))
        ]
        return Optimum(min(networks, key=lambda network: network.cost), bound, last) if networks else None

    def _rounds(
        self, ground: Ground, like: Iterate | None, guess: Floats | None, tolerance: float, finest: float
    ) -> tuple[list[Iterate], float]:
        """The last two rounds' solutions, and the best lower bound of any round."""
        members, confined = without_idle_members(ground)
        scan, start, bound = PairScan(ground, confined), None, 0.0
        points: list[Iterate] = []
        if like is not None:
            start = starts.from_similar(ground, like)
        elif guess is not None:
            nearly_tight, _ = scan.most_strained(guess, members, above=0.97, per_node=5)
            start = starts.from_guess(ground, np.vstack([members, nearly_tight]), guess)
        accuracy = finest if ground.boundary_edges is None else _LOOSE

        for _ in range(_MOST_ROUNDS):
            try:
                point = self._solve(
                    ground, scan, start.bars if start else ground.bars(members), start, accuracy
                )
            except OutOfTime:
                if not points:
                    raise
                break
            new, strains = scan.most_strained(
                point.motion, point.bars.ends, above=1.0, per_node=_NEW_PER_NODE
            )
            points, bound = [*points[-1:], point], max(bound, lower_bound(ground, point, strains))
            if self.on_round:
                self.on_round(len(point.thrust), point.load_path, bound)

            near_enough = point.load_path * (1 + point.error) <= (1 + 0.95 * tolerance) * bound
            if self.should_stop() or (accuracy <= finest and (near_enough or not len(new))):
                break
            if near_enough or not len(new):
                start, accuracy = (
                    point,
                    finest if near_enough else max(finest, min(accuracy, point.error) / 30),
                )
            else:
                start = starts.with_new_members(ground, point, new, strains - 1)
                accuracy = max(min(accuracy, (strains.max() - 1) / 40), tolerance / 10)
        return points, bound

    def _solve(
        self, ground: Ground, scan: PairScan, bars: Bars, start: Iterate | None, accuracy: float
    ) -> Iterate:
        """Solve on `bars`, and on more if they cannot carry the loads (B.3)."""
        proven = False
        for attempt in range(12):
            try:
                if not len(bars.ends):
                    raise Unbalanced
                return self.backend.solve(ground, bars, start, accuracy)
            except Stalled as failure:
                if self.should_stop():
                    raise OutOfTime from None
                gave_way = failure.motion if isinstance(failure, Unbalanced) else None
                if proven and gave_way is None:
                    raise
                members = _with_those_resisting(scan, bars.ends, gave_way) if attempt < 2 else bars.ends
                if len(members) == len(bars.ends) and not proven:
                    enough, proven = members_that_suffice(ground, self.should_stop), True
                    members, _ = distinct(len(ground.xy), np.vstack([members, enough]))
                bars, start = ground.bars(members), None
        raise Stalled("it found no equilibrium, though one seems to exist")


def lower_bound(ground: Ground, point: Iterate, other_strains: Floats) -> float:
    """With ρ the greatest strain of all potential members, (u/ρ, z/√ρ) is feasible for the whole dual."""
    strain = max(other_strains.max(initial=1.0), (point.bars.stretch(point.motion) / point.bars.cost).max())
    work = -(ground.loads * point.motion).sum(axis=0)
    return float((work[0] + work[1]) / strain + 2 * work[2] / np.sqrt(strain))


def _with_those_resisting(scan: PairScan, members: Indices, motion: Floats | None) -> Indices:
    if motion is None:
        return members
    return np.vstack([members, scan.most_strained(motion, members, above=1.0, per_node=_NEW_PER_NODE)[0]])
