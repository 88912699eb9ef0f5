"""The finished vault as geometry: every node's place in space, and the surface on them."""

from dataclasses import dataclass

import numpy as np

from lierne.arrays import Floats, Indices, Mask
from lierne.brief.limits import LinearLimits
from lierne.brief.scaling import ScaledProblem
from lierne.form.heights import fill_heights
from lierne.geometry import area_vectors
from lierne.vault.equilibrium import Vault
from lierne.vault.surfaces import surface_on

# Of the plan's size: 5 cm on a 10 m span.
NOTICEABLE_MISS = 5e-3


@dataclass(frozen=True)
class VaultShape:
    nodes: Floats  # (n, 3) in plan units
    triangles: Indices
    limits: LinearLimits  # the problem's `heights`, on this surface

    @property
    def area(self) -> float:
        return float(np.linalg.norm(area_vectors(self.nodes, self.triangles), axis=1).sum())


def shape_of(scaled: ScaledProblem, vault: Vault) -> VaultShape:
    network = vault.network
    scaled = scaled.on_pattern(network.ground.xy, network.bars.ends)
    triangles = vault.triangles
    if triangles is None:
        triangles = surface_on(
            scaled, network.bars.ends, network.thrust, vault.heights if vault.is_refined else None
        )
    heights = fill_heights(scaled.ground.xy, triangles, vault.heights, vault.known)
    limits = scaled.height_limits(triangles)
    heights = _clear_of(limits.where(~limits.only_on(vault.known)), heights, vault.known)
    return VaultShape(np.column_stack([network.xy, heights]), triangles, limits)


def _clear_of(limits: LinearLimits, heights: Floats, known: Mask) -> Floats:
    """Where no member holds the surface, move it as little as keeps the limits, and not above the crown."""
    shortfalls = limits.shortfalls(heights)
    if not shortfalls.max(initial=0) > 0:
        return heights
    from scipy import sparse
    from scipy.optimize import linprog

    rows = np.repeat(np.arange(len(limits)), 3)
    effect = sparse.csc_array(
        (limits.weights.ravel(), (rows, limits.nodes.ravel())), (len(limits), len(heights))
    )
    free = np.flatnonzero(~known)
    # The unknowns: each free node's rise, its fall, and each limit's miss.
    gains = sparse.hstack([effect[:, free], -effect[:, free], sparse.eye_array(len(limits))])
    costs = np.concatenate([np.ones(2 * len(free)), np.full(len(limits), 1e4)])
    most = np.full(len(costs), np.inf)
    most[: len(free)] = heights[known].max() - heights[free]
    moves = linprog(costs, -gains, -shortfalls, bounds=np.column_stack([0 * costs, most])).x
    moved = heights.copy()
    moved[free] += moves[: len(free)] - moves[len(free) : 2 * len(free)]
    return moved
