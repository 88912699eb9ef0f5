"""The controls in their order, each with its price: levels and weight, rise, fewer members, no crossings."""

from dataclasses import dataclass, replace
from typing import Literal, Self

from lierne.controls.rise import RiseMissed, meet_rise
from lierne.controls.scaling import ScaledProblem
from lierne.controls.settle import TooHeavy, settle
from lierne.controls.solver import Solver
from lierne.controls.vault import Vault, stand
from lierne.form.crossings import split_at_crossings
from lierne.optimize.adding import Optimum
from lierne.optimize.backend import OutOfTime, Stalled, Stranded
from lierne.optimize.network import ThrustNetwork
from lierne.optimize.thinning import thinner_networks
from lierne.result import Price


@dataclass(frozen=True)
class Design:
    vault: Vault
    optimum: Optimum  # the convex solution that it stands on
    lower_bound: float
    prices: tuple[Price, ...] = ()

    def paying_for(self, control: Literal["rise", "simplify", "planar"], vault: Vault) -> Self:
        before = self.vault
        unit = vault.scaled.kilonewton_metres
        price = Price(
            control=control,
            extra_material=vault.load_path / before.load_path - 1,
            load_path_before=before.load_path * unit,
            load_path_after=vault.load_path * unit,
            members_before=len(before.network.thrust),
            members_after=len(vault.network.thrust),
        )
        return replace(self, vault=vault, prices=(*self.prices, price))


def refine(scaled: ScaledProblem, level: Optimum, solver: Solver) -> Design:
    vault, optimum = settle(replace(scaled, rise=None), solver, level)
    # More weight can only cost more material while every other load is downward too.
    uplift = scaled.weight is not None and (scaled.ground.carried[:, 2] > 0).any()
    design = Design(vault, optimum, 0.0 if uplift else level.lower_bound)
    if not scaled.rise:
        return design
    vault, optimum = meet_rise(scaled, solver, vault, optimum)
    return replace(design.paying_for("rise", vault), optimum=optimum)


def simplify(scaled: ScaledProblem, design: Design, share: float, solver: Solver) -> Design:
    return design.paying_for("simplify", _simplified(scaled, solver, design.vault, design.optimum, share))


def join_crossings(scaled: ScaledProblem, design: Design, solver: Solver) -> Design:
    vault, bound = _uncrossed(scaled, solver, design.vault)
    return replace(design.paying_for("planar", vault), lower_bound=min(design.lower_bound, bound))


def _on_pattern(scaled: ScaledProblem, solver: Solver) -> tuple[Vault, float]:
    """The vault that meets the whole brief on its fixed pattern, and the bound on that pattern."""
    level = solver.optimise(scaled.ground)
    return refine(scaled, level, solver).vault, level.lower_bound


def _simplified(scaled: ScaledProblem, solver: Solver, vault: Vault, optimum: Optimum, share: float) -> Vault:
    for network in thinner_networks(solver.adding(), optimum, share):
        try:
            simpler, _ = _on_pattern(scaled.on_pattern(network.xy, network.bars.ends), solver)
        except (OutOfTime, RiseMissed, Stalled, Stranded, TooHeavy):
            continue
        fewer = len(simpler.network.thrust) < len(vault.network.thrust)
        if fewer and simpler.load_path <= (1 + share) * vault.load_path:
            return simpler
    return vault


def _uncrossed(scaled: ScaledProblem, solver: Solver, vault: Vault) -> tuple[Vault, float]:
    """Put a node at each crossing and solve on the split members, where the old thrusts still balance."""
    xy, members, parents = split_at_crossings(vault.network.xy, vault.network.bars.ends)
    if len(members) == len(vault.network.thrust):
        return vault, float("inf")
    scaled = scaled.on_pattern(xy, members)
    try:
        return _on_pattern(scaled, solver)
    except (OutOfTime, Stalled, Stranded) as failure:
        network = ThrustNetwork(scaled.ground, scaled.ground.bars(members), vault.network.thrust[parents])
        split, stands = stand(scaled, network, scaled.ground.loads)
        if not stands or (scaled.rise and scaled.ground.pushed):
            raise Stalled("it could not join the crossing members") from failure
        return split, 0.0
