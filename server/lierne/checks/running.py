"""Every case on the found vault: the thickness that it needs, and the networks that reach its footings."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np

from lierne.arrays import Floats
from lierne.brief.scaling import ScaledProblem
from lierne.checks.images import distinct_loadings
from lierne.checks.least_thickness import Fit, Search, thickness_at
from lierne.checks.live import LiveLoad, Trial
from lierne.checks.loads import CaseLoads, turn_of
from lierne.checks.middle import Middle
from lierne.checks.searches import AlongMembers, in_the_surface
from lierne.clock import Clock
from lierne.compiled import thread_count
from lierne.optimize.backend import OutOfTime, Overloaded, Stalled, Stranded
from lierne.vault.equilibrium import Vault
from lierne.vault.shape import VaultShape

# A rough thickness this near the worst may yet be the worst.
_CLOSE = 0.95
_FAILURES = (OutOfTime, Overloaded, Stalled, Stranded)

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Worst:
    """Of the places that one search tried for a case's moving load, the one that needs most thickness."""

    fit: Fit
    loads: Floats  # (n, 3) as the case asks them, before any push was handed back from a free edge
    pattern: Floats  # (n,) the share of the moving load on each node


@dataclass(frozen=True)
class Outcome:
    case: CaseLoads
    dead: Floats  # (n, 3) its loads, without the moving one
    own_weight: float  # the share of those that is a shell's weight
    own: Worst | Exception  # on the vault's own kind of member
    in_surface: Worst | Exception | None = None  # for ribs with a surface
    half: str | None = None
    # At the vault's real thickness. With `live`: under none of it, all of it, and then the worst pattern.
    bearing: tuple[Fit, ...] = ()
    enough: float | None = None  # the thickness to show, in the caller's units

    @property
    def dead_share(self) -> float:
        """Of all that the worst pattern weighs."""
        assert isinstance(self.own, Worst)
        return float(min(1.0, self.dead[:, 2].sum() / min(self.own.loads[:, 2].sum(), -1e-300)))

    @property
    def thickness(self) -> float | None:
        """The one that governs; None unless every search found one."""
        found = [each for each in (self.own, self.in_surface) if each is not None]
        fits = [each.fit.thickness for each in found if isinstance(each, Worst)]
        return max(fits) if len(fits) == len(found) else None

    def thickness_at_own_weight(self, needed: float, given: float, factor: float) -> float:
        """The root of t = factor × needed(t), if what is needed went inversely as the dead load."""
        if not needed:
            return 0.0
        growth = self.own_weight / given
        others = 1 - self.own_weight
        return float(2 * factor * needed / (others + np.sqrt(others**2 + 4 * growth * factor * needed)))


def check_cases(
    cases: list[CaseLoads],
    scaled: ScaledProblem,
    vault: Vault,
    shape: VaultShape,
    given: float | None,
    clock: Clock,
) -> list[Outcome]:
    """`given` is the vault's thickness, if it has one, in the caller's units."""
    if not cases:
        return []
    # Not the kernels' own pool, whose threads would wait for one another.
    with ThreadPoolExecutor(thread_count(), thread_name_prefix="lierne-case") as pool:
        checker = _Checker(scaled, vault, shape, given and given / scaled.plan.frame.size, clock, pool)
        try:
            return [checker.check(case) for case in cases]
        finally:
            checker.abandoned.set()


class _Checker:
    def __init__(
        self,
        scaled: ScaledProblem,
        vault: Vault,
        shape: VaultShape,
        given: float | None,
        clock: Clock,
        pool: ThreadPoolExecutor,
    ) -> None:
        self.abandoned = threading.Event()
        self._scaled = scaled
        self._vault = vault
        self._given = given
        self._clock = clock
        self._pool = pool
        self._middle = Middle(shape, vault.network.bars.ends)
        about = (scaled, vault.network, self._middle, self._should_stop)
        self._searches: list[Search] = [] if scaled.surface else [AlongMembers(*about)]
        if len(shape.triangles):
            self._searches.append(in_the_surface(*about))

    def check(self, case: CaseLoads) -> Outcome:
        scaled = self._scaled
        weight = -self._vault.loads[:, 2] * scaled.kilonewtons
        weight[: len(scaled.plan.xy)] += scaled.plan.loads[:, 2]
        dead = case.on_vault(scaled.plan, weight * scaled.has_weight, self._middle) / scaled.kilonewtons
        shell = scaled.shell.flat_weights.sum() + scaled.shell.weights(self._middle.heights).sum()
        share = min(1.0, shell * scaled.has_shell / max(-dead[:, 2].sum(), 1e-300))
        loading = _Loading(dead, np.pad(case.moving, (0, len(dead) - len(case.moving))) / scaled.kilonewtons)
        patterns = [np.pad(half, (0, len(dead) - len(half))) for half in case.halves.values()]
        live = LiveLoad(self._searches[0].ground, self._middle, loading.moving) if case.case.live else None
        if live:
            patterns = list(live.starts(turn_of(scaled.plan)))
        patterns = patterns or [np.zeros(len(dead))]
        found = [self._worst(search, loading, patterns, live) for search in self._searches]
        own, in_surface = found[0], found[1] if len(found) > 1 else None
        if not isinstance(own, Worst):
            return Outcome(case, dead, share, own)
        half = next(
            (name for name, each in zip(case.halves, patterns, strict=False) if each is own.pattern), None
        )
        outcome = Outcome(case, dead, share, own, in_surface, half)
        if live:
            patterns = [np.zeros(len(dead)), np.ones(len(dead)), own.pattern]
        try:
            return replace(outcome, bearing=self._bearing(found, loading, patterns))
        except _FAILURES:
            return outcome

    def _worst(
        self, search: Search, loading: "_Loading", patterns: list[Floats], live: LiveLoad | None
    ) -> Worst | Exception:
        if len(patterns) == 1 and (fit := self._as_designed(search, loading(patterns[0]))):
            return Worst(fit, loading(patterns[0]), patterns[0])

        def trial(pattern: Floats) -> Trial:
            return pattern, search.roughly(loading(pattern))

        try:
            distinct = [
                patterns[number] for number in distinct_loadings(search, list(map(loading, patterns)))
            ]
            trials = self._side_by_side(trial, distinct)
            if live:
                trials = live.climbed(trials, lambda pattern: self._side_by_side(trial, [pattern])[0])
            most = max(thickness_at(point) for _, point in trials)
            trials = [each for each in trials if thickness_at(each[1]) >= (most if live else _CLOSE * most)]
            fits = self._side_by_side(search.exactly, [point for _, point in trials])
        except _FAILURES as failure:
            return OutOfTime() if self._should_stop() else failure
        # Rounded, so that of two halves that mirror each other the first is named.
        number = int(np.argmax([float(f"{fit.thickness:.4g}") for fit in fits]))
        return Worst(fits[number], loading(trials[number][0]), trials[number][0])

    def _bearing(
        self, found: list[Worst | Exception], loading: "_Loading", patterns: list[Floats]
    ) -> tuple[Fit, ...]:
        """The least thrust that fits the vault's thickness. With too little, it has what it needs."""
        search, worst = self._searches[-1], found[-1]
        if self._given is None or not isinstance(worst, Worst):
            search, worst = self._searches[0], found[0]
        assert isinstance(worst, Worst)
        thickness = max(self._given or 0, worst.fit.thickness)

        def fit_for(pattern: Floats) -> Fit:
            if pattern is worst.pattern and thickness == worst.fit.thickness:
                return worst.fit
            loads = loading(pattern)
            return self._as_designed(self._searches[0], loads) or search.of_least_thrust(loads, thickness)

        return tuple(self._side_by_side(fit_for, patterns))

    def _as_designed(self, search: Search, loads: Floats) -> Fit | None:
        """The vault's own network, if it must carry a multiple of the loads that it was designed for."""
        ground = replace(search.ground, loads=loads)
        designed, carried = (ground.released.unheld(each) for each in (self._vault.loads, loads))
        share = np.vdot(carried, designed) / np.vdot(designed, designed)
        if share < 0 or np.abs(carried - share * designed).sum() > 1e-9 * np.abs(loads).sum():
            return None
        if search is not self._searches[0] and carried.any():
            return None
        # Under loads that are all on supports, its members carry next to nothing.
        network = self._vault.network.under(ground, float(max(share, 1e-12 * np.abs(loads).sum())))
        heights = self._middle.heights
        return Fit(network, heights, 0.0, 0 * heights) if network.room_for_thrust > 1 - 1e-5 else None

    def _side_by_side(self, task: Callable[..., Answer], arguments: Iterable[object]) -> list[Answer]:
        if self._should_stop():
            raise OutOfTime
        return list(map(_awaited, list(map(partial(self._pool.submit, task), arguments))))

    def _should_stop(self) -> bool:
        return self.abandoned.is_set() or self._clock.expired()


@dataclass(frozen=True)
class _Loading:
    dead: Floats  # (n, 3)
    moving: Floats  # (n,) downward, were it everywhere

    def __call__(self, pattern: Floats) -> Floats:
        return self.dead - np.outer(pattern * self.moving, [0, 0, 1])


def _awaited(future: Future[Answer]) -> Answer:
    """In short waits, since Ctrl-C and the service's cancelling reach only a thread that is running."""
    while not future.done():
        wait([future], timeout=0.05)
    return future.result()
