"""The refinement's steps, and its rounds of member adding."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.geometry import NO_PAIRS
from lierne.optimize.cholesky.ordering import MOST_GROWTH
from lierne.optimize.free_edges import without_idle_members
from lierne.optimize.refine import starts
from lierne.optimize.refine.damping import Damping
from lierne.optimize.refine.model import Model, Point
from lierne.optimize.refine.newton import Newton
from lierne.optimize.refine.saddle import P, Saddle
from lierne.optimize.scan import PairScan
from lierne.optimize.starts import push_for
from lierne.optimize.symmetry import count_of

_LOOSE = 0.03
_NEW_PER_NODE = 3
_CANDIDATES_PER_NODE = 15
_MOST_ROUNDS = 60
_MOST_STEPS = 300
_PATIENCE = 40


class Refinement:
    def __init__(
        self, should_stop: Callable[[], bool], on_round: Callable[[int, float, float], None]
    ) -> None:
        self.steps = 0
        self._should_stop = should_stop
        self._on_round = on_round
        self._damping = Damping()
        self._analysed: tuple[list[Indices], Saddle] | None = None
        self._dissected = 0  # elements when the nodes were last ordered afresh

    def with_members_added(
        self, model: Model, point: Point, tolerance: float, loose: float
    ) -> tuple[Point, bool]:
        """A local optimum among all potential members, to `tolerance`, and whether it was reached.

        The first round is no more exact than `loose`.
        """
        scan = PairScan(model.ground, without_idle_members(model.ground)[1])
        goal = tolerance / 3
        accuracy = max(min(loose, _LOOSE), goal) if model.ground.full else goal
        for _ in range(_MOST_ROUNDS):
            point = self.solve(model, point, accuracy)
            self._on_round(count_of(model.ground, point.bars), point.load_path, 0.0)
            if self._should_stop() or not point.error <= max(accuracy, 1e-2):
                break
            new, strains = _violated(model, scan, point)
            worst = strains.max(initial=1.0) - 1
            if _is_hopeless(model, point, worst):
                break
            if worst <= tolerance:
                if accuracy <= goal:
                    return point, point.error <= tolerance
                accuracy = max(goal, min(accuracy, point.error) / 30)
                continue
            push = push_for(strains - 1, len(point.state) // model.ground.repeats, point.error)
            point = starts.from_similar(model, point, new, push)
            accuracy = max(min(accuracy, worst / 40), goal)
        return point, False

    def solve(self, model: Model, point: Point, accuracy: float, *, settling: bool = False) -> Point:
        """The optimum on the point's own bars or, if the steps stall or time is up, the nearest to it.

        A point that is `settling` is near enough already, and only its ghosts are to vanish. The thrusts that
        had to be damped stay charged for their change, so that it does not wander on over level ground.
        """
        system = self._system(model, point)
        spring = (
            1 / max(1.0, float(np.abs(point.state).max()), model.thickness_price) ** 2 / model.ground.repeats
        )
        best = point
        bars = point.bars
        idle = 0
        for step in range(_MOST_STEPS):
            newton = Newton(model, point, spring)
            ready = newton.error <= accuracy and (step > 0 or np.isfinite(point.error))
            point = replace(point, error=newton.error)
            idle += 1
            if point.error < best.error or ready:
                best = point
                idle = 0
            if ready or self._should_stop() or idle > _PATIENCE or not np.isfinite(point.error):
                break
            if not self._damping.factorise(newton, system):
                break
            point = newton.advance(system, accuracy)
            if settling:
                point = newton.still_charged(point)
            self.steps += 1
        return replace(best, bars=bars)

    def _system(self, model: Model, point: Point) -> Saddle:
        faired = model.fairing.pairs if model.fairing else NO_PAIRS
        groups = [point.eccentricities.nodes, model.shell.triangles, model.limits.nodes, faired]
        ordering = None
        if self._analysed is not None:
            before, system = self._analysed
            same_unknowns = system.orbits is model.ground.orbits and np.array_equal(
                system.factor.axes, model.axes
            )
            if same_unknowns and all(map(np.array_equal, before, groups)):
                return system
            if same_unknowns and 1 <= sum(map(len, groups)) / self._dissected < MOST_GROWTH:
                ordering = system.factor.ordering
            del system
            self._analysed = None  # free one factor before making the next
        if ordering is None:
            self._dissected = sum(map(len, groups))
        self._analysed = groups, Saddle(model.ground.xy, model.axes, groups, ordering, model.ground.orbits)
        return self._analysed[1]


def _is_hopeless(model: Model, point: Point, violation: float) -> bool:
    """Whether a limit is plainly missed, by a point that neither steps nor members would change much."""
    miss = model.limits.shortfalls(point.heights).max(initial=0)
    return miss > 1e-3 and point.error < 1e-2 and violation < 0.1


def _violated(model: Model, scan: PairScan, point: Point) -> tuple[Indices, Floats]:
    half = point.state[:, P] / 2
    motion = np.column_stack([point.state[:, :P], half])
    law = (half - point.heights, model.members_weight * half)
    if model.middle_surface is None:
        return scan.most_strained(motion, point.bars.strut_ends, 1.0, _NEW_PER_NODE, *law)
    # The scan cannot see the charge for eccentricity, so it lists more pairs for that to choose from.
    new, _ = scan.most_strained(motion, point.bars.strut_ends, 1.0, _CANDIDATES_PER_NODE, *law)
    bars = model.ground.bars(new)
    slack, _ = model.slack(bars, model.eccentricities(new), point.state)
    strains = 1 - slack / (bars.cost + bars.lift_cost(law[0]))
    worst = np.argsort(-strains, kind="stable")[: 2 * len(half) // model.ground.repeats + 1]
    worst = worst[strains[worst] > 1]
    return new[worst], strains[worst]
