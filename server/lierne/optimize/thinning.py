"""Networks of fewer members, by charging for each one."""

from dataclasses import replace

import numpy as np

from lierne.optimize.adding import MemberAdding
from lierne.optimize.backend import Iterate, OutOfTime, Stalled, Stranded
from lierne.optimize.finish import finish
from lierne.optimize.ground import GroundStructure
from lierne.optimize.network import ThrustNetwork

_CHARGES = 8
# Each reweighting's accuracy. Only the last must tell real members from ghosts.
_REWEIGHTINGS = (1e-3, 1e-3, 1e-3, 1e-7)


def thinner_networks(
    adding: MemberAdding, ground: GroundStructure, optimum: Iterate, best: ThrustNetwork, budget: float
) -> list[ThrustNetwork]:
    """Networks that cost at most `budget` more than `optimum`, which `best` is made from; the simplest first.

    A charge of log(thrust) a member stands in for counting them. Linearised, it makes thin members dear, so
    they thin further and vanish. The charge grows until the budget is spent, then narrows on it.
    """
    ground = replace(ground, full=False)
    bars = optimum.bars
    thrust = optimum.thrust
    smoothing = 0.25 * np.median(best.thrust)
    affordable = 0.0
    too_dear = np.inf
    charge = 2 * budget / len(best.thrust)
    found = []
    for _ in range(_CHARGES):
        trial = thrust
        try:
            for accuracy in _REWEIGHTINGS:
                charged = replace(bars, cost=bars.cost + charge / (trial + smoothing))
                point = adding.backend.solve(ground, charged, None, accuracy)
                trial = point.thrust
            if adding.should_stop() or not (rough := finish(ground, point, allowance=1.0)):
                break
            network = adding.optimise(replace(ground, xy=rough.xy, members=rough.bars.ends)).network
        except (OutOfTime, Stalled, Stranded):
            break
        if network.cost <= optimum.load_path + budget:
            found.append(network)
            affordable = charge
            thrust = trial
        else:
            too_dear = charge
        if too_dear == np.inf:
            charge *= 2.5
        else:
            charge = (2 * affordable + too_dear) / 3
    return sorted(found, key=lambda network: (len(network.thrust), network.cost))
