"""Meeting a wanted rise."""

from dataclasses import replace

import numpy as np

from lierne.controls.scaling import ScaledProblem
from lierne.controls.settle import TooHeavy, settle
from lierne.controls.solver import Solver
from lierne.controls.vault import Vault, stand
from lierne.optimize.adding import Optimum
from lierne.optimize.backend import Stalled
from lierne.optimize.graph import distinct, shared_out
from lierne.optimize.network import ThrustNetwork

_NEAR_ENOUGH = 9e-4
_WEIGHT_RANGE = 1e6


class RiseMissed(Exception):
    def __init__(self, nearest: float) -> None:
        self.nearest = nearest


def meet_rise(scaled: ScaledProblem, solver: Solver, free: Vault, optimum: Optimum) -> tuple[Vault, Optimum]:
    """The vault of the brief's rise, from the `free` one and the optimum that it stands on."""
    assert scaled.rise is not None
    try:
        if scaled.ground.pushed:
            vault, optimum = _by_weighting_thrust(scaled, scaled.rise, solver, free, optimum)
        else:
            vault, optimum = settle(scaled, solver, optimum)
    except TooHeavy:
        vault = _nearest_that_stands(scaled, scaled.rise, free)
    if abs(vault.rise / scaled.rise - 1) > _NEAR_ENOUGH:
        raise RiseMissed(vault.rise)
    return vault, optimum


def _nearest_that_stands(scaled: ScaledProblem, wanted: float, free: Vault) -> Vault:
    nearest, fails = free, wanted
    for _ in range(12):
        rise = float(np.sqrt(nearest.rise * fails))
        vault, stands = stand(replace(scaled, rise=rise), free.network, free.loads)
        nearest, fails = (vault, fails) if stands else (nearest, rise)
    return nearest


def _by_weighting_thrust(
    scaled: ScaledProblem, wanted: float, solver: Solver, free: Vault, optimum: Optimum
) -> tuple[Vault, Optimum]:
    """Horizontal loads do not scale, so make thrust dearer or cheaper until two vaults bracket the rise."""
    sides = {free.rise > wanted: (free, 1.0)}
    vault, weight = free, 1.0
    for turn in range(14):
        if len(sides) == 2:
            (low, light), (high, heavy) = sides[False], sides[True]
            if high.rise < 1.1 * low.rise:
                break
            weight = float(np.sqrt(light * heavy))
        else:
            # Under vertical loads the rise goes as the root of the weight. Overshoot, by more each time.
            ratio = wanted / max(vault.rise, 1e-3 * wanted)
            weight *= ratio**2 * (1.05 * 2**turn) ** np.sign(ratio - 1)
            if not 1 / _WEIGHT_RANGE < weight < _WEIGHT_RANGE:
                break
        try:
            trial = solver.optimise(replace(optimum.network.ground, thrust_weight=weight), optimum.point)
            vault, optimum = settle(scaled, solver, trial, weight)
        except (TooHeavy, Stalled):
            break
        sides[vault.rise > wanted] = (vault, weight)
    if len(sides) < 2:
        return min(free, vault, key=lambda each: abs(each.rise - wanted)), optimum
    return _between(scaled, wanted, sides[False][0], sides[True][0]), optimum


def _between(scaled: ScaledProblem, wanted: float, low: Vault, high: Vault) -> Vault:
    """Any blend of two balanced sets of thrusts is balanced too, and its rise varies smoothly."""
    members, slot = distinct(np.vstack([low.network.bars.ends, high.network.bars.ends]))
    bars, share, vault = scaled.ground.bars(members), 0.5, low
    for halving in range(2, 30):
        thrust = shared_out(
            len(members),
            slot,
            np.concatenate([(1 - share) * low.network.thrust, share * high.network.thrust]),
        )
        blend, stands = stand(scaled, ThrustNetwork(scaled.ground, bars, thrust), vault.loads)
        vault = blend if stands else vault
        if not stands or abs(vault.rise / wanted - 1) < 1e-5:
            break
        share += 0.5**halving * (1 if vault.rise < wanted else -1)
    return vault
