"""The vault that meets the whole brief, and what each of its controls costs."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from lierne.arrays import Floats
from lierne.controls.bound import lower_bound
from lierne.controls.misses import miss_of
from lierne.controls.optimum import Unlimited
from lierne.controls.passes import Refined
from lierne.controls.refining import refined
from lierne.controls.scaling import ScaledProblem
from lierne.controls.solver import Solver
from lierne.controls.vault import Vault
from lierne.form.heights import fill_heights
from lierne.optimize.refine.limits import Limits
from lierne.result import Control, Price


@dataclass(frozen=True)
class Design:
    refined: Refined
    lower_bound: float
    prices: tuple[Price, ...] = ()  # in the scaled problem's units
    unsimplified: "Design | None" = None  # before some members that save material were left out

    @property
    def vault(self) -> Vault:
        return self.refined.vault

    @property
    def thrust_weight(self) -> float:
        if self.refined.solution is None:
            return 1.0
        return self.refined.solution[0].ground.thrust_weight

    def paying_for(self, control: Control, after: Refined) -> Self:
        before = self.vault
        price = Price(
            control=control,
            extra_material=after.vault.load_path / before.load_path - 1,
            load_path_before=before.load_path,
            load_path_after=after.vault.load_path,
            members_before=len(before.network.thrust),
            members_after=len(after.vault.network.thrust),
            rise_before=before.rise,
        )
        return replace(self, refined=after, prices=(*self.prices, price))


def refine(scaled: ScaledProblem, unlimited: Unlimited, solver: Solver) -> Design:
    """The vault that meets the whole brief. Each limit is priced against the vault without it."""
    optimum = unlimited.optimum
    free = unlimited.refined
    design = Design(free, 0.0)
    if scaled.envelopes:
        limited = replace(scaled, rise=None)
        if miss_of(limited, free.vault) is None:
            design = design.paying_for("heights", free)
        else:
            fair = _fair_heights(limited, free.vault) if scaled.is_shaped else None
            design = design.paying_for("heights", refined(limited, optimum, solver, fair=fair))
    if scaled.rise:
        raised = max(1.0, scaled.rise / max(design.vault.rise, 0.01 * scaled.rise))
        # Under dear thrust a shell would stand on upright walls, whose weight needs none.
        needs_fairing = scaled.is_shaped or (raised > 1 and scaled.has_shell)
        fair = _fair_heights(scaled, free.vault) if needs_fairing else None
        design = design.paying_for("rise", refined(scaled, optimum, solver, raised**2, fair))
    return replace(design, lower_bound=lower_bound(scaled, optimum, design.vault))


def _fair_heights(scaled: ScaledProblem, free: Vault) -> Floats | None:
    """The vault without limits, stretched to the rise or squashed under the ceilings."""
    if not scaled.plan.full:
        return None
    ground = scaled.ground
    base, heights = (
        fill_heights(ground.xy, scaled.plan.triangles, each, free.known)
        for each in (free.network.unloaded_heights, free.heights)
    )
    limits = Limits.joined([scaled.height_limits(scaled.triangles), scaled.rise_limits()])
    stretch = limits.most_scale(base, heights - base)
    if not scaled.rise:
        stretch = min(stretch, 1.0)
    return base + np.clip(stretch, 0, 100) * (heights - base)
