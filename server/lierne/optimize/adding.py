"""Adaptive member adding (the paper's 2.6 and B.2), over either back end.

A round solves on some members, and then scans for more. On all but small problems the nodal back end's
rounds are single steps, so members join one interior-point run as it goes.
"""

import logging
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.optimize import starts
from lierne.optimize.backend import Backend, Iterate, OutOfTime, Stalled, Unbalanced
from lierne.optimize.feasibility import members_that_suffice
from lierne.optimize.finish import finish
from lierne.optimize.free_edges import fans_beside_edges, with_edges_in_step, without_idle_members
from lierne.optimize.graph import distinct
from lierne.optimize.ground import GroundStructure
from lierne.optimize.light_loads import LoadSplit, split_loads
from lierne.optimize.members import Bars
from lierne.optimize.network import ThrustNetwork
from lierne.optimize.nodal import Nodal
from lierne.optimize.scan import PairScan
from lierne.optimize.symmetry import count_of, whole

logger = logging.getLogger(__name__)

# Early rounds need only a loose solve, whose well-centred motion also raises fewer false candidates.
_LOOSE = 0.1
_LOOSE_BEFORE_STEPS = 0.5
# The gap to which a coarser grid is solved.
_SKETCH = 3e-2
# Here active and inactive members have separated.
_EXACT = 1e-8
# With light loads, the gaps of the bound and of each part add up.
_PART_OF_THE_GAP = 0.25
_NEW_PER_NODE = 2
_MOST_ROUNDS = 200
# In nodes to a symmetric part, or to half of a plan with no symmetry. On fewer, scanning and reordering
# after each step cost more than they save.
_WORTH_STEPPING = 200
# A step that leaves more than this share of the error is idle.
_PROGRESS = 0.7
# After so many idle steps, the members are solved in full from a start well inside.
_MOST_IDLE_STEPS = 6


@dataclass(frozen=True)
class Optimum:
    network: ThrustNetwork
    lower_bound: float
    dual_heights: Floats  # (n,) of the dual solution that proves the bound
    point: Iterate

    def is_within(self, gap: float) -> bool:
        return self.network.cost <= (1 + gap) * self.lower_bound


@dataclass(frozen=True)
class _Goal:
    gap: float
    accuracy: float  # of the last round


@dataclass(frozen=True)
class _Task:
    """What the back end is asked for in one round."""

    bars: Bars
    start: Iterate | None
    accuracy: float
    is_one_step: bool = False


@dataclass(frozen=True)
class _Round:
    task: _Task
    point: Iterate
    violated: Indices  # (k, 2) pairs that would save material
    strains: Floats  # (k,)


@dataclass
class _History:
    dual_heights: Floats
    points: list[Iterate] = field(default_factory=list)  # of the last two rounds
    bound: float = 0.0  # the best of any round
    error_to_beat: float = np.inf
    idle_steps: int = 0

    def record(self, ground: GroundStructure, latest: _Round) -> None:
        self.points = [*self.points[-1:], latest.point]
        self.idle_steps += 1
        if latest.point.error < self.error_to_beat or not latest.task.is_one_step:
            self.error_to_beat = _PROGRESS * latest.point.error
            self.idle_steps = 0
        motion = _feasible_motion(latest.point, latest.strains)
        bound = ground.dual_objective(motion)
        if bound > self.bound:
            self.bound = bound
            self.dual_heights = motion[:, 2]

    def proves(self, gap: float) -> bool:
        point = self.points[-1]
        return point.load_path * (1 + point.error) <= (1 + 0.95 * gap) * self.bound


@dataclass(frozen=True)
class MemberAdding:
    backend: Backend
    tolerance: float
    should_stop: Callable[[], bool]
    on_round: Callable[[int, float, float], None] | None = None  # active members, load path, lower bound

    def optimise(self, ground: GroundStructure, guess: Floats | None = None) -> Optimum:
        """The best network, starting from a `guess` of its motion."""
        split = split_loads(ground)
        if split is None:
            history = self._converged(ground, guess)
            network = self._finished(ground, history)
        else:
            closer = replace(self, tolerance=_PART_OF_THE_GAP * self.tolerance)
            history = closer._converged(ground, guess)
            network = self._with_light_loads(closer, split, history)
        if network is not None:
            return Optimum(network, history.bound, history.dual_heights, whole(ground, history.points[-1]))
        if self.should_stop():
            raise OutOfTime
        raise Stalled("its forces could not be balanced exactly")

    def sketch(self, ground: GroundStructure, guess: Floats | None) -> Floats:
        """Roughly the optimum's motion, as a guess for a finer grid."""
        history = self._rounds(ground, guess, _Goal(_SKETCH, _SKETCH / 2))
        return with_edges_in_step(ground, history.points[-1].motion)

    def _converged(self, ground: GroundStructure, guess: Floats | None) -> _History:
        return self._rounds(ground, guess, _Goal(self.tolerance, min(_EXACT, self.tolerance / 10)))

    def _finished(self, ground: GroundStructure, history: _History) -> ThrustNetwork | None:
        last = history.points[-1]
        candidates = [last]
        if self.should_stop():
            # Cut short in the middle of a round, the round before may be the better one.
            candidates = [point for point in history.points if point.error <= last.error]
        return _lightest(
            finish(ground.whole, whole(ground, point), self.tolerance / 100) for point in candidates
        )

    def _with_light_loads(
        self, closer: "MemberAdding", split: LoadSplit, history: _History
    ) -> ThrustNetwork | None:
        """The true loads' rounds give the bound. Their own network is used only if this one misses it."""
        network = None
        with suppress(OutOfTime, Stalled):
            network = replace(closer, on_round=None)._superposed(split, history.points[-1].motion)
        if network is not None and network.cost <= (1 + self.tolerance) * history.bound:
            return network
        logger.info(
            "The mean with the light loads magnified misses the bound, so they are taken as they are."
        )
        return _lightest([network, self._finished(split.ground, history)])

    def _superposed(self, split: LoadSplit, guess: Floats) -> ThrustNetwork | None:
        networks = []
        for ground in (split.heavy, split.magnified):
            if self.should_stop():
                return None
            if further := split_loads(ground):
                network = self._superposed(further, guess)
            else:
                network = self._finished(ground, self._converged(ground, guess))
            if network is None:
                return None
            networks.append(network)
        network = split.superposed(*networks)
        return network if network.is_in_place else None

    def _rounds(self, ground: GroundStructure, guess: Floats | None, goal: _Goal) -> _History:
        members, confined = without_idle_members(ground)
        scan = PairScan(ground, confined)
        fans = scan.potential(fans_beside_edges(ground, confined))
        members = ground.representatives(distinct(np.vstack([members, fans]))[0])
        may_step = isinstance(self.backend, Nodal) and _is_worth_stepping(ground)
        loose = _LOOSE_BEFORE_STEPS if may_step else _LOOSE
        task = _first_task(ground, scan, members, guess, loose if ground.full else goal.accuracy)
        history = _History(np.zeros(len(ground.xy)))
        for _ in range(_MOST_ROUNDS):
            try:
                point = self._solve(ground, scan, task)
            except OutOfTime:
                if not history.points:
                    raise
                break
            latest = _scanned(scan, task, point)
            history.record(ground, latest)
            if self.on_round:
                self.on_round(count_of(ground, point.bars), point.load_path, history.bound)
            if self.should_stop() or _is_last(latest, history, goal):
                break
            by_steps = may_step and history.idle_steps < _MOST_IDLE_STEPS
            task = _next_task(ground, latest, history, goal, by_steps=by_steps)
        return history

    def _solve(self, ground: GroundStructure, scan: PairScan, task: _Task) -> Iterate:
        """Solve on the task's bars, and on more if they cannot carry the loads (B.3)."""
        proven = False
        for attempt in range(12):
            try:
                if not len(task.bars.strut_ends):
                    raise Unbalanced
                if task.is_one_step:
                    assert isinstance(self.backend, Nodal) and task.start
                    return self.backend.step(ground, task.start, task.accuracy)
                return self.backend.solve(ground, task.bars, task.start, task.accuracy)
            except Stalled as failure:
                if self.should_stop():
                    raise OutOfTime from None
                gave_way = failure.motion if isinstance(failure, Unbalanced) else None
                if proven and gave_way is None:
                    raise
                members = task.bars.strut_ends
                if attempt < 2 and gave_way is not None:
                    resisting, _ = scan.most_strained(gave_way, members, above=1.0, per_node=_NEW_PER_NODE)
                    members = np.vstack([members, resisting])
                if len(members) == len(task.bars.strut_ends) and not proven:
                    enough = ground.representatives(members_that_suffice(ground.whole, self.should_stop))
                    members, _ = distinct(np.vstack([members, enough]))
                    proven = True
                task = _Task(ground.bars_and_ties(members), None, task.accuracy)
        raise Stalled("it found no equilibrium, though one seems to exist")


def _is_worth_stepping(ground: GroundStructure) -> bool:
    """Capped pins take more steps this way than in whole rounds."""
    is_large = len(ground.xy) > _WORTH_STEPPING * max(2, ground.repeats)
    return ground.full and is_large and not len(ground.caps.nodes)


def _lightest(networks: Iterable[ThrustNetwork | None]) -> ThrustNetwork | None:
    return min(filter(None, networks), key=lambda network: network.cost, default=None)


def _first_task(
    ground: GroundStructure,
    scan: PairScan,
    members: Indices,
    guess: Floats | None,
    accuracy: float,
) -> _Task:
    if guess is None:
        return _Task(ground.bars_and_ties(members), None, accuracy)
    nearly_tight, _ = scan.most_strained(guess, members, above=0.97, per_node=_NEW_PER_NODE)
    start = starts.from_guess(ground, np.vstack([members, nearly_tight]), guess)
    return _Task(start.bars, start, accuracy)


def _scanned(scan: PairScan, task: _Task, point: Iterate) -> _Round:
    violated, strains = scan.most_strained(
        point.motion, point.bars.strut_ends, above=1.0, per_node=_NEW_PER_NODE
    )
    return _Round(task, point, violated, strains)


def _is_last(latest: _Round, history: _History, goal: _Goal) -> bool:
    reached = latest.point.error if latest.task.is_one_step else latest.task.accuracy
    return reached <= goal.accuracy and (history.proves(goal.gap) or not len(latest.violated))


def _next_task(
    ground: GroundStructure, latest: _Round, history: _History, goal: _Goal, *, by_steps: bool
) -> _Task:
    """Finish on the same members, solve them more exactly, or add those that are violated."""
    point = latest.point
    if history.proves(goal.gap):
        return _Task(point.bars, point, goal.accuracy)
    if not len(latest.violated):
        tighter = max(goal.accuracy, min(latest.task.accuracy, point.error) / 30)
        return _Task(point.bars, point, tighter, by_steps and point.error > goal.gap / 10)
    if by_steps:
        start = starts.joined_by(ground, point, latest.violated)
    else:
        start = starts.with_new_members(ground, point, latest.violated, latest.strains - 1)
    accuracy = min(latest.task.accuracy, (latest.strains.max() - 1) / 50)
    return _Task(start.bars, start, max(accuracy, goal.gap / 10), by_steps)


def _feasible_motion(point: Iterate, other_strains: Floats) -> Floats:
    """With ρ the greatest strain of all potential members, (u/ρ, z/√ρ) is feasible for the whole dual."""
    strain = max(other_strains.max(initial=1.0), (point.bars.stretch(point.motion) / point.bars.cost).max())
    return point.motion / [strain, strain, np.sqrt(strain)]
