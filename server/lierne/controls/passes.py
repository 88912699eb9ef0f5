"""Running the refinement on one brief, until an exact vault meets it."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.controls.misses import TOLERANCE, Missed, RiseMissed, heights_missed, miss_of
from lierne.controls.scaling import ScaledProblem
from lierne.controls.self_weight import with_both_diagonals
from lierne.controls.solver import Solver
from lierne.controls.surfaces import shell_as_heavy_as, surface_on, surface_within_limits
from lierne.controls.vault import Vault, solve_heights
from lierne.form.heights import fill_heights
from lierne.geometry import NO_PAIRS
from lierne.optimize.adding import Optimum
from lierne.optimize.backend import Iterate, Stalled
from lierne.optimize.finish import balanced_networks, certainty_of
from lierne.optimize.graph import touched
from lierne.optimize.refine import starts
from lierne.optimize.refine.eccentricity import MiddleSurface
from lierne.optimize.refine.fairing import Fairing
from lierne.optimize.refine.limits import NO_LIMITS, Limits
from lierne.optimize.refine.model import Model, Point
from lierne.optimize.symmetry import whole

_PENALTY = 30.0
_EXACT = 1e-8
_MOST_SURFACES = 2
_MOST_RAISINGS = 12
_DEAREST_THRUST = 1e6
# A vault that is raised is aimed this much too high, and the ceiling lands it.
_OVERSHOOT = 1.002
# For a member's eccentricity. In a shell, 2% more material takes away about four fifths of it.
_CHARGE_IN_A_SHELL = 3.0
_CHARGE_UNDER_LIMITS = 10.0


@dataclass(frozen=True)
class Refined:
    vault: Vault
    converged: bool
    # The refinement's last problem and solution; None if the convex optimum met the brief as it was.
    solution: tuple[Model, Point] | None = None


def against_spikes(scaled: ScaledProblem, optimum: Optimum) -> Limits:
    """A ceiling for a shell short of its optimum, whose steep edges would climb under their weight."""
    if not scaled.has_shell or scaled.rise or scaled.is_shaped:
        return NO_LIMITS
    network = optimum.network
    crown = (network.unloaded_heights + network.heights(-scaled.ground.loads[:, 2])).max()
    return replace(scaled, rise=crown).rise_limits()


def _shell_mark(scaled: ScaledProblem) -> Floats:
    """Its weights as a bowl, which are symmetric only if its triangles are."""
    arms = scaled.ground.xy - scaled.ground.xy.mean(axis=0)
    return scaled.shell.weights((arms**2).sum(axis=1))


def _middle_surface(scaled: ScaledProblem) -> MiddleSurface | None:
    plan = scaled.plan
    if not len(plan.triangles) or not (scaled.has_shell or scaled.is_shaped):
        return None
    charge = _CHARGE_UNDER_LIMITS if scaled.is_shaped else _CHARGE_IN_A_SHELL
    return MiddleSurface(scaled.ground.xy, with_both_diagonals(plan.xy, plan.triangles)[0], charge)


class Passes:
    """The surface follows the members, and the limits and the weight follow the surface: so, a few passes."""

    def __init__(
        self,
        scaled: ScaledProblem,
        optimum: Optimum,
        solver: Solver,
        thrust_weight: float,
        fair: Floats | None,
    ) -> None:
        self._scaled = scaled
        self._optimum = optimum
        self._solver = solver
        self._refinement = solver.refinement
        self._converged = False
        self._insistences = 2
        self._raised = thrust_weight > 1
        self._height_limits = scaled.height_limits(scaled.triangles)
        ground = replace(scaled.ground, base=0 * scaled.ground.base, thrust_weight=thrust_weight)
        # On a few members of the caller's own, a lopsided vault may be far lighter than a symmetric one.
        if scaled.plan.full:
            marks = [envelope.mark(ground.xy) for envelope in scaled.envelopes]
            ground = solver.symmetric(ground, sum(marks, np.zeros(len(ground.xy))), _shell_mark(scaled))
        middle_surface = _middle_surface(scaled)
        self._model = Model(ground, scaled.shell, scaled.members_weight, self._limits(), middle_surface)
        self._point = self._start(optimum)
        if fair is not None and len(scaled.plan.triangles):
            fairing = Fairing(ground.xy, scaled.plan.triangles, fair, self._point.load_path)
            self._model = replace(self._model, fairing=fairing)

    def run(self) -> Refined | None:
        """None if no exact vault could be made. Raises `Missed` if the nearest one misses the brief."""
        self._optimise()
        if self._raised or self._is_too_low():
            self._raise_crown()
        surface = None
        miss: Missed | None = None
        for attempt in range(_MOST_SURFACES):
            if self._scaled.has_shell or self._scaled.envelopes:
                surface = self._follow_surface(keep_fair=attempt < _MOST_SURFACES - 1)
            self._insist()
            if self._is_too_low():
                self._raise_crown()
            if (own_miss := self._plain_miss()) is None:
                if (vault := self._finished(surface)) is None:
                    break
                if (own_miss := miss_of(self._scaled, vault)) is None:
                    return Refined(vault, self._converged, (self._model, self._point))
            miss = miss or own_miss
            if not self._another_surface_may_help():
                break
        if miss:
            raise miss
        return None

    def _plain_miss(self) -> Missed | None:
        """A miss that shows before the vault is finished."""
        if self._solver.should_stop():
            return None
        if self._miss() > TOLERANCE:
            self._point = self._refinement.solve(self._model, self._point, 1e-5)
        nodes = np.column_stack([self._scaled.ground.xy, self._point.heights])
        if miss := heights_missed(self._height_limits, nodes):
            return miss
        if self._scaled.rise and self._crown() > 1.01 * self._scaled.rise:
            return RiseMissed(self._crown())
        return None

    def _another_surface_may_help(self) -> bool:
        limits = self._model.limits
        if self._solver.should_stop() or not self._scaled.is_shaped:
            return False
        at_nodes = limits.where(np.abs(limits.weights[:, 0]) == 1)
        return at_nodes.shortfalls(self._point.heights).max(initial=0) <= TOLERANCE

    def _start(self, optimum: Optimum) -> Point:
        scaled = self._scaled
        network = optimum.network
        base = scaled.ground.base
        if scaled.plane is None:
            known = network.used | scaled.ground.held_vertically
            base = fill_heights(scaled.ground.xy, scaled.plan.triangles, network.unloaded_heights, known)
        base = np.where(scaled.ground.held_vertically, scaled.ground.levels, base)
        lift = optimum.point.motion[:, 2]
        limits = self._model.limits
        gain = limits.measure(lift)
        room = (limits.shortfalls(base)[gain < 0] / gain[gain < 0]).clip(min=0)
        # A few tight places are left to the steps; a general ceiling is met from the start.
        fits = room[np.argsort(room)[len(room) // 50]] if len(room) > 0.5 * network.used.sum() else np.inf
        natural = np.sqrt(self._model.ground.thrust_weight)
        # Any flatter, and the members would weigh more than they carry.
        flattest = min(natural, max(0.003 * natural, scaled.members_weight * network.cost))
        scale = float(np.clip(0.95 * fits, flattest, natural))
        steepness = network.cost * (scale + 1 / scale) / 2 / (scale * np.abs(lift).max() + 1e-9)
        self._model = replace(self._model, penalty=_PENALTY * max(1.0, steepness / 2))
        return starts.from_convex(self._model, optimum.point, base, scale)

    def _limits(self) -> Limits:
        if self._raised:
            return self._height_limits
        return Limits.joined([self._height_limits, self._scaled.rise_limits()])

    def _optimise(self, loose: float = 1.0) -> None:
        self._point, self._converged = self._refinement.with_members_added(
            self._model, self._point, self._solver.tolerance, loose
        )

    def _change(self, model: Model, push: float) -> None:
        self._model = model
        self._point = starts.from_similar(model, self._point, NO_PAIRS, push)
        self._optimise(push / 10)

    def _miss(self) -> float:
        return float(self._model.limits.shortfalls(self._point.heights).max(initial=0))

    def _insist(self) -> None:
        """A limit may be missed only because it is dear. Charge more, while that helps."""
        before = np.inf
        for _ in range(self._insistences):
            miss = self._miss()
            if (
                not 1e-4 * np.abs(self._point.heights).max() < miss < 0.7 * before
                or self._solver.should_stop()
            ):
                return
            before = miss
            self._insistences -= 1
            self._change(replace(self._model, penalty=30 * self._model.penalty), 0.1)

    def _crown(self) -> float:
        ground = self._model.ground
        standing = touched(len(ground.xy), self._real_members()[0]) | (ground.carried[:, 2] != 0)
        return float(self._point.heights[standing | ground.held_vertically].max())

    def _is_too_low(self) -> bool:
        return self._scaled.rise is not None and self._crown() < (1 - 5e-4) * self._scaled.rise

    def _raise_crown(self) -> None:
        """Make thrust dearer until the vault reaches the rise. A floor under one node would give a spike."""
        assert self._scaled.rise is not None
        wanted = _OVERSHOOT * self._scaled.rise
        self._raised = True
        tried: list[tuple[float, float]] = []
        for _ in range(_MOST_RAISINGS):
            dearness = self._model.ground.thrust_weight
            tried.append((np.log(dearness), np.log(self._crown() / wanted)))
            if abs(tried[-1][1]) < np.log(_OVERSHOOT) or self._solver.should_stop():
                break
            dearer = min(float(np.exp(_next_try(tried))), _DEAREST_THRUST)
            if dearer == dearness:
                break
            self._weigh_thrust(dearer)
        too_high = [dearness for dearness, excess in tried if excess > 0]
        if self._is_too_low() and too_high:
            self._weigh_thrust(float(np.exp(min(too_high))))
        self._raised = False
        self._change(replace(self._model, limits=self._limits()), 1e-3)

    def _weigh_thrust(self, dearness: float) -> None:
        ground = self._model.ground
        ratio = dearness / ground.thrust_weight
        self._point = starts.with_dearer_thrust(self._point, ratio)
        model = replace(self._model, ground=replace(ground, thrust_weight=dearness), limits=self._limits())
        self._change(model, min(0.3, 0.3 * abs(np.log(ratio)) + 1e-4))

    def _whole_point(self) -> Iterate:
        return whole(self._model.ground, self._point.as_iterate())

    def _real_members(self) -> tuple[Indices, Floats]:
        point = self._whole_point()
        real = certainty_of(self._scaled.ground, point) > 1
        # Short of the optimum, or under a high penalty, even the heaviest members may not be certain yet.
        real |= point.thrust > 0.1 * point.thrust[point.bars.ties :].max()
        real &= ~point.bars.is_tie
        return point.bars.ends[real], point.thrust[real]

    def _follow_surface(self, *, keep_fair: bool) -> Indices:
        """Fix the surface on the members found, and optimise again with its weight and its limits."""
        scaled = self._scaled
        self._point = self._refinement.solve(self._model, self._point, 1e-6, settling=True)
        members, thrusts = self._real_members()
        if len(scaled.ground.xy) > len(scaled.plan.xy):
            # Crossings have nodes of their own, and every piece must be an edge.
            point = self._whole_point()
            members = point.bars.strut_ends
            thrusts = point.thrust[point.bars.ties :]
        if not keep_fair:
            surface = surface_on(scaled, members, thrusts, None)
        elif self._miss() > TOLERANCE:
            surface = surface_on(scaled, members, thrusts, self._point.heights)
        else:
            surface = surface_within_limits(scaled, members, thrusts, self._point.heights)
        self._height_limits = scaled.height_limits(surface)
        shell = shell_as_heavy_as(scaled, surface, self._point.heights)
        model = replace(self._model, shell=shell, limits=self._limits())
        if scaled.has_shell or len(model.limits) != len(self._model.limits):
            self._change(model, 3e-3 if scaled.envelopes else 1e-4)
        return surface

    def _finished(self, surface: Indices | None) -> Vault | None:
        """The simplest exact vault that is as light as the interior point; else the lightest."""
        model = self._model
        point = self._point = self._refinement.solve(model, self._point, _EXACT, settling=True)
        allowance = self._solver.tolerance / 10
        limits = model.limits
        if point.error > 1e-2:
            limits = Limits.joined([limits, against_spikes(self._scaled, self._optimum)])
        best = None
        for network in balanced_networks(self._scaled.ground, self._whole_point()):
            with suppress(Stalled):
                vault = solve_heights(self._scaled, network, limits, surface, point.heights)
                if best is None or vault.load_path < best.load_path * (1 - allowance):
                    best = vault
                if best.load_path <= point.load_path * (1 + 3 * allowance + point.error):
                    break
        return best


def _next_try(tried: list[tuple[float, float]]) -> float:
    """Secant steps on the logarithms of thrust's weight and of the rise, which goes about as its root."""
    dearness, excess = tried[-1]
    slope = 0.5
    if len(tried) > 1 and dearness != tried[-2][0]:
        slope = float(np.clip((excess - tried[-2][1]) / (dearness - tried[-2][0]), 0.02, 1.0))
    step = dearness + float(np.clip(-excess / slope, -3, 3))
    low = max((each for each, excess in tried if excess < 0), default=-np.inf)
    high = min((each for each, excess in tried if excess > 0), default=np.inf)
    if low < step < high or not np.isfinite(low + high):
        return step
    return (low + high) / 2
