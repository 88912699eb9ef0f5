"""Standing a network up: its exact shape on the true supports, under the weight of that very shape."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lierne.arrays import Floats, Indices, Mask
from lierne.controls.scaling import ScaledProblem
from lierne.form.heights import fill_heights
from lierne.form.surface import surface_triangles
from lierne.geometry.proximity import nearest
from lierne.optimize.graph import rises, shared_out
from lierne.optimize.network import ThrustNetwork

_MOST_REWEIGHINGS = 2000
# Self-weight past this multiple of the other loads is running away.
_RUNAWAY = 1e6


@dataclass(frozen=True)
class Vault:
    """A shape in exact equilibrium, in the units of its brief."""

    scaled: ScaledProblem
    network: ThrustNetwork
    heights: Floats  # (n,) meaningful where `known`
    base: Floats  # (n,) the heights with no load
    loads: Floats  # (n, 3) self-weight included
    triangles: Indices | None  # the surface, where weighing it has settled it already

    @cached_property
    def load_path(self) -> float:
        return float(self.network.member_paths(self.heights).sum())

    @property
    def known(self) -> Mask:
        return self.network.used | self.scaled.ground.held_vertically

    @property
    def rise(self) -> float:
        return float(self.heights[self.known].max())

    def surface(self) -> Indices:
        return _surface(self.scaled, self.network) if self.triangles is None else self.triangles


def stand(
    scaled: ScaledProblem, network: ThrustNetwork, loads: Floats, most: int = _MOST_REWEIGHINGS
) -> tuple[Vault, bool]:
    """The vault on `network`, starting from `loads`, and whether its weight settled. If not, it is no vault.

    Heights are base + α × lifted under thrusts / α. Vertical loads leave α free, to meet the brief's rise or
    else to use the least material; horizontal loads fix it at one.
    """
    plan, ends, weight = scaled.ground, network.bars.ends, scaled.weight
    base = network.heights(np.zeros(len(plan.xy)), plan.levels) if plan.levels.any() else plan.levels
    triangles = _surface(scaled, network) if weight and weight.per_area else None
    known = network.used | plan.held_vertically
    bearer = _bearers(plan.xy, known) if triangles is not None else None
    flat, settled = network.member_paths(base).sum(), False
    loads = scaled.ground.loads.copy() if weight is None else loads.copy()
    for _ in range(most):
        lifted = network.heights(-loads[:, 2])
        if scaled.ground.pushed:
            scale = 1.0
        elif scaled.rise and lifted.max() > 0:
            scale = _scale_for_rise(scaled.rise, base, lifted, plan.levels.max())
        else:
            scale = float(np.sqrt(flat / (network.density @ rises(ends, lifted) ** 2)))
        heights = base + scale * lifted
        if weight is None:
            settled = True
            break
        own = weight.of_members(len(heights), ends, network.member_paths(heights) / scale)
        if triangles is not None and bearer is not None:
            surface = fill_heights(plan.xy, triangles, heights, known)
            sloping = weight.of_slope(plan.xy, surface, triangles)
            own += shared_out(len(own), bearer, sloping) / scaled.kilonewtons
        vertical = scaled.ground.loads[:, 2] - own
        settled = np.abs(vertical - loads[:, 2]).sum() <= 1e-10 * np.abs(vertical).sum()
        if settled or not own.sum() < _RUNAWAY:
            break
        loads[:, 2] = vertical
    return Vault(scaled, network.with_thrust_times(1 / scale), heights, base, loads, triangles), bool(settled)


def _scale_for_rise(rise: float, base: Floats, lifted: Floats, top_support: float) -> float:
    # The crown can only approach the highest support, so aim a hair above it.
    crown, rising = max(rise, top_support * (1 + 4e-4)), lifted > 0
    return float(((crown - base[rising]) / lifted[rising]).min())


def _surface(scaled: ScaledProblem, network: ThrustNetwork) -> Indices:
    plan = scaled.plan
    return surface_triangles(
        scaled.ground.xy, plan.triangles, plan.boundary_edges, network.bars.ends, network.thrust
    )


def _bearers(xy: Floats, known: Mask) -> Indices:
    """For each node, the nearest that can take a load: itself, unless no member reaches it."""
    bearer = np.arange(len(xy))
    if not known.all():
        bearer[~known] = np.flatnonzero(known)[nearest(xy[known], xy[~known])[0]]
    return bearer
