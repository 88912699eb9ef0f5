"""The vault that meets the whole brief."""

import logging
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from lierne.arrays import Floats
from lierne.brief.scaling import ScaledProblem
from lierne.design.solver import Solver
from lierne.optimize.adding import Optimum
from lierne.optimize.sparsest import sparsest
from lierne.refine.driver import Refined, refined
from lierne.refine.smoothing import smoothed
from lierne.result import Control
from lierne.vault.equilibrium import Vault
from lierne.vault.misses import miss_of

logger = logging.getLogger(__name__)

_NO_COST = 1e-6
# Of the rise.
_UNCHANGED = 5e-3


@dataclass(frozen=True)
class Design:
    refined: Refined
    lower_bound: float
    changes: tuple["Change", ...] = ()
    is_traded: bool = False  # whether some material was spent on fewer members, or on a fairer surface

    @property
    def vault(self) -> Vault:
        return self.refined.vault

    @property
    def thrust_weight(self) -> float:
        point = self.refined.point
        return point.model.ground.thrust_weight if point else 1.0

    def paying_for(self, control: Control, after: Refined) -> Self:
        return replace(self, refined=after, changes=(*self.changes, Change(control, self.vault, after.vault)))


class Change(NamedTuple):
    """What a control did to the vault."""

    control: Control
    before: Vault
    after: Vault


def smooth(scaled: ScaledProblem, design: Design, optimum: Optimum, share: float, solver: Solver) -> Design:
    fairer = smoothed(scaled, optimum, design.refined, solver.refinement, share)
    return replace(design.paying_for("smooth", fairer), is_traded=fairer is not design.refined)


def lightest(
    scaled: ScaledProblem,
    optimum: Optimum,
    solver: Solver,
    thrust_weight: float = 1.0,
    fair: Floats | None = None,
) -> Refined:
    """`refined`, on as few members as give the same shape at no cost."""
    found = refined(scaled, optimum, solver.refinement, thrust_weight, fair)
    ground = scaled.ground
    # With a load on every node, the optimum is all but always the only one.
    has_choice = (ground.inside & ~ground.held_vertically & (ground.loads[:, 2] == 0)).any()
    if solver.should_stop() or scaled.has_weight or not has_choice:
        return found
    vault = found.vault
    if (network := sparsest(vault.network, vault.heights, solver.symmetric, solver.should_stop)) is None:
        return found
    sparse = replace(vault, network=network, heights=network.heights(-vault.loads[:, 2], ground.levels))
    has_moved = np.abs(sparse.heights - vault.heights)[sparse.known].max() > _UNCHANGED * vault.rise
    if has_moved or sparse.load_path > (1 + _NO_COST) * vault.load_path or miss_of(scaled, sparse):
        logger.info("A sparser network would change the vault, so all its members are kept.")
        return found
    return replace(found, vault=sparse)
