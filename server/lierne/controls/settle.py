"""Unequal supports and self-weight: solve the level problem again about each shape, until it settles."""

from dataclasses import replace

import numpy as np

from lierne.controls.scaling import ScaledProblem
from lierne.controls.solver import Solver
from lierne.controls.vault import Vault, stand
from lierne.form.heights import fill_heights
from lierne.optimize.adding import Optimum
from lierne.optimize.backend import OutOfTime, Stalled, Stranded
from lierne.optimize.ground import GroundStructure

_MOST_PASSES = 30
_MOST_PASSES_TO_STAND = 6
_RUNNING_AWAY = 1.05
_WEIGHT_SETTLED = 5e-4


class TooHeavy(Exception):
    """The vault's weight grows faster than the thrust that carries it."""


def settle(
    scaled: ScaledProblem, solver: Solver, optimum: Optimum, thrust_weight: float = 1.0
) -> tuple[Vault, Optimum]:
    """The vault that the passes from `optimum` settle on, and the optimum that it stands on."""
    fixed = scaled.weight is None and not scaled.plan.levels.any()
    latest: tuple[Vault, Optimum] | None = None
    # Weight never settles to many digits, because the shell's creases move from pass to pass.
    before, enough = np.inf, _WEIGHT_SETTLED if scaled.weight else solver.tolerance / 10
    for turn in range(_MOST_PASSES):
        network = optimum.network
        vault, stands = stand(scaled, network, network.ground.loads)
        if stands:
            cost = vault.load_path + (thrust_weight - 1) * float(vault.network.thrust @ network.bars.length)
            if cost > _RUNNING_AWAY * before:
                break
            latest = vault, optimum
            if fixed or abs(before / cost - 1) < enough:
                break
            before = cost
        elif latest or turn >= _MOST_PASSES_TO_STAND:
            break
        else:
            # These thrusts cannot carry their own weight, but those for a heavier vault may.
            vault, _ = stand(scaled, network, network.ground.loads, most=2)
        try:
            optimum = solver.optimise(_ground_about(vault, thrust_weight), optimum.point)
        except (OutOfTime, Stalled, Stranded):
            break
    if latest is None:
        raise TooHeavy
    return latest


def _ground_about(vault: Vault, thrust_weight: float) -> GroundStructure:
    ground, triangles = vault.scaled.ground, vault.scaled.plan.triangles
    base = (
        fill_heights(ground.xy, triangles, vault.base, vault.known) if ground.levels.any() else ground.levels
    )
    return replace(vault.scaled.ground, loads=vault.loads, base=base, thrust_weight=thrust_weight)
