"""A frame with its sections, under every combination: its stresses, deflections and buckling."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lierne.arrays import Floats, Mask
from lierne.gridshell.combinations import Action, Combination, Loading
from lierne.gridshell.frame import Analysis, Mode, Statics
from lierne.gridshell.sections import Sections
from lierne.gridshell.structure import Structure
from lierne.optimize.graph import shared_out

_GRAVITY = 9.80665e-3  # kN on a kg
_ROUNDING = 1e-5
_MODES = 4
# The eigenvalues' tolerances.
_ROUGH, _EXACT = 3e-2, 1e-4
# How many placings of a live load are made worse for buckling, and how many times.
_CLIMBERS = 2
_MOST_CLIMBS = 3


@dataclass
class Slides(Exception):
    """The supports cannot hold this case in plan."""

    case: str | None


class Trial(NamedTuple):
    """The frame under one combination."""

    combination: Combination
    loads: Floats  # (n, 3) factored
    factored: Statics  # without its first axis
    unfactored: Statics
    sagging: Floats  # (m, 2) the sizes of the moments from the loads between the nodes
    modes: list[Mode]

    @property
    def forces(self) -> Floats:
        return _sizes(np.abs(self.factored.tension), np.abs(self.factored.moments) + self.sagging)

    @property
    def deflections(self) -> Floats:
        return np.linalg.norm(self.unfactored.moves, axis=1)


class Assessment:
    def __init__(self, structure: Structure, sections: Sections, *, is_exact: bool) -> None:
        """Unless it `is_exact`, it only guides the sizing."""
        self.structure = structure
        self.sections = sections
        self._is_exact = is_exact
        frame, material = structure.frame, structure.material
        moduli = 1000 * np.array([material.elastic_modulus, material.shear_modulus])[[0, 1, 0, 0]]
        self.analysis = Analysis(frame, sections.constants * moduli)
        self.masses = material.density * sections.areas * frame.lengths
        self.weights = shared_out(len(frame.nodes), frame.members, np.repeat(_GRAVITY * self.masses / 2, 2))
        self._buckled: list[tuple[Floats, list[Mode]]] = []
        self.trials: list[Trial] = []
        # For each live case: the frame without it, and under each patch of it alone, unfactored.
        self.influences: list[tuple[Trial, Action, Statics]] = []
        for loading in structure.loadings:
            self.trials += self._under(loading)

    @cached_property
    def forces(self) -> Floats:
        """(k, m, 3): the sizes of the axial force and the two moments that each member must take."""
        return np.vstack([*(each.forces for each in self.trials), *self._live_envelopes()])

    @cached_property
    def utilisations(self) -> Floats:
        return self.utilisation(self.forces, self.sections)

    def utilisation(self, forces: Floats, sections: Sections) -> Floats:
        """(m,)"""
        structure = self.structure
        in_stress = sections.stress(forces) / (1000 * structure.material.strength)
        as_a_tie = structure.is_tie * forces[:, :, 0] / sections.areas / structure.tie_strength
        return np.maximum(in_stress, as_a_tie).max(axis=0)

    @property
    def first_to_buckle(self) -> Trial:
        return min(self.trials, key=_factor)

    @property
    def most_deflected(self) -> Trial:
        return max(self.trials, key=lambda each: each.deflections.max())

    @property
    def excess(self) -> float:
        """One for a frame that only just does."""
        return max(
            self.utilisations.max(),
            self.structure.options.buckling_factor / _factor(self.first_to_buckle),
            self.most_deflected.deflections.max() / self.structure.most_deflection,
        )

    def _under(self, loading: Loading) -> list[Trial]:
        trials = list(map(self._trial, loading.combinations))
        if (live := loading.live) is None:
            return trials
        fixed, patches = self._trial(loading.fixed), self.structure.patches
        influence = self.analysis.under(patches[:, :, None] * live.forces)
        self.influences.append((fixed, live, influence))

        def loading_only(name: str, is_loaded: Mask) -> Trial:
            factor = self.structure.options.variable_factor
            return self._trial(fixed.combination.adding(factor, live, name, is_loaded @ patches))

        # Load wherever it feeds a mode. The frame then buckles sooner, and perhaps in another mode.
        climbed = []
        for trial in sorted(trials, key=_factor)[:_CLIMBERS]:
            for _ in range(_MOST_CLIMBS):
                before = _factor(trial)
                trial = loading_only("worst for buckling", influence.tension @ trial.modes[0].shortenings < 0)
                climbed.append(trial)
                if _factor(trial) > 0.995 * before:
                    break
        deflecting = _deflecting(fixed.unfactored.moves, influence.moves)
        return [*trials, min(climbed, key=_factor), loading_only("worst for deflection", deflecting)]

    def _trial(self, combination: Combination) -> Trial:
        factors = np.array([factor for factor, _ in combination.terms])
        actions = [action for _, action in combination.terms]
        loads = np.tensordot(
            [factors, np.ones_like(factors)], [each.loads(self.weights) for each in actions], 1
        )
        factored, unfactored = map(Statics._make, zip(*self.analysis.under(loads), strict=True))
        if np.abs(factored.reactions[~self.structure.held]).max() > _ROUNDING * np.abs(loads[0]).sum():
            raise Slides(combination.case)
        sagging = np.abs(np.tensordot(factors, list(map(self._sagging, actions)), 1))
        return Trial(combination, loads[0], factored, unfactored, sagging, self._modes(factored.tension))

    def _sagging(self, action: Action) -> Floats:
        """Of a simple span, which is more than a member with rigid joints takes anywhere."""
        structure = self.structure
        weights = _GRAVITY * self.masses * ~structure.is_hung
        loads = structure.borne @ action.spread + action.local + np.outer(weights, action.gravity)
        return np.einsum("mpj,mj,m->mp", structure.frame.axes[:, 1:], loads, structure.frame.lengths / 8)

    def _modes(self, tension: Floats) -> list[Mode]:
        """Forces that are another's in a new order are its mirror image, which teaches the sizing nothing."""
        key = tension if self._is_exact else np.sort(tension)
        for known, modes in self._buckled:
            if np.abs(key - known).max() <= 1e-6 * np.abs(known).max():
                return modes
        modes = self.analysis.modes(tension, _MODES, _EXACT if self._is_exact else _ROUGH)
        self._buckled.append((key, modes))
        return modes

    def _live_envelopes(self) -> Iterator[Floats]:
        """Each force at its own worst over every placing of the load, as if they all came together."""
        factor = self.structure.options.variable_factor
        for fixed, live, influence in self.influences:
            axial = _furthest(fixed.factored.tension, factor * influence.tension)
            moments = _furthest(fixed.factored.moments, factor * influence.moments)
            yield _sizes(axial, moments + fixed.sagging + factor * np.abs(self._sagging(live)))


def _factor(trial: Trial) -> float:
    return trial.modes[0].factor


def _sizes(axial: Floats, moments: Floats) -> Floats:
    """(2, m, 3): at each end."""
    return np.dstack([np.tile(axial, (2, 1)), moments])


def _furthest(fixed: Floats, parts: Floats) -> Floats:
    """From nil, that `fixed` can be taken by adding any of the `parts`."""
    return np.abs(fixed + parts.sum(axis=0) / 2) + np.abs(parts).sum(axis=0) / 2


def _deflecting(fixed: Floats, parts: Floats) -> Mask:
    """Which of the `parts` (p, n, 3) to add, to move some node furthest."""
    middle = fixed + parts.sum(axis=0) / 2
    best = 0.0, np.zeros(len(parts), bool)
    for way in np.eye(3):
        moves = way * np.where(middle < 0, -1, 1)
        for _ in range(3):
            is_added = np.einsum("pnj,nj->pn", parts, moves) > 0
            moves = fixed + np.einsum("pnj,pn->nj", parts, is_added)
        sizes = np.linalg.norm(moves, axis=1)
        best = max(best, (sizes.max(), is_added[:, sizes.argmax()]), key=lambda each: each[0])
    return best[1]
