"""Horizontal loads that short members cannot hold, handed to the nearest nodes where they can."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.optimize.graph import resultants
from lierne.optimize.ground import GroundStructure
from lierne.optimize.nodal import Nodal

# Beside that of a strut, so that none is used that could be done without.
_TIE_COST = 300.0
# Just enough would leave each node that is relieved on the very edge of standing.
_MARGIN = 1.01


def tied_back(
    ground: GroundStructure, members: Indices, links: Indices, should_stop: Callable[[], bool]
) -> Floats:
    """(n, 2): the least pulls along `links` with which `members` balance the loads in plan."""
    count = len(ground.xy)
    total = np.abs(ground.released.carried[:, :2]).sum()
    flat = replace(
        ground,
        held_vertically=np.ones(count, bool),
        loads=ground.loads * [1, 1, 0] / total,
        base=np.zeros(count),
        caps=ground.caps._replace(most=ground.caps.most / total),
    )
    bars = flat.bars_and_ties(members)
    # The links go before the vault's own ties, and every cost is scaled so that theirs is one.
    bars = replace(bars, cost=bars.cost / _TIE_COST).with_ties(flat.xy, links, flat.base, 1.0)
    point = Nodal(should_stop).solve(flat, bars, None, 1e-9)
    pulls = point.thrust[: len(links)]
    pulls = np.where(pulls > 1e-3 * point.slack[: len(links)] / bars.cost[: len(links)] / count, pulls, 0)
    return _MARGIN * total * resultants(count, links, bars.direction[: len(links)], pulls)
