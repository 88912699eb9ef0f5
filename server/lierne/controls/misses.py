"""The ways in which a balanced vault can fall short of its brief."""

import numpy as np

from lierne.arrays import Floats
from lierne.controls.scaling import ScaledProblem
from lierne.controls.shape import shape_of
from lierne.controls.vault import Vault
from lierne.optimize.refine.limits import Limits

# Of the plan's size: half of what is promised.
TOLERANCE = 5e-4
_RISE_TOLERANCE = 9e-4


class Missed(Exception):
    """No vault was found that meets the brief."""


class HeightsMissed(Missed):
    def __init__(self, number: int, shortfall: float, too_low: bool, places: Floats) -> None:
        self.number = number
        self.shortfall = shortfall
        self.too_low = too_low
        self.places = places  # (k, 3) on the nearest vault, the worst first


class RiseMissed(Missed):
    def __init__(self, nearest: float) -> None:
        self.nearest = nearest


class TooHeavy(Missed):
    """The members' weight grows faster than the thrust that carries it."""


def heights_missed(limits: Limits, nodes: Floats) -> HeightsMissed | None:
    shortfalls = limits.shortfalls(nodes[:, 2])
    if not shortfalls.max(initial=0) > TOLERANCE:
        return None
    order = np.argsort(-shortfalls, kind="stable")
    worst = order[0]
    missed = order[(shortfalls[order] > TOLERANCE) & (limits.source[order] == limits.source[worst])]
    too_low = bool(limits.weights[worst].sum() > 0)
    return HeightsMissed(
        int(limits.source[worst]), float(shortfalls[worst]), too_low, limits.places(nodes)[missed]
    )


def miss_of(scaled: ScaledProblem, vault: Vault) -> Missed | None:
    if scaled.envelopes:
        shape = shape_of(scaled, vault)
        if miss := heights_missed(shape.limits, shape.nodes):
            return miss
    if scaled.rise and abs(vault.rise / scaled.rise - 1) > _RISE_TOLERANCE:
        return RiseMissed(vault.rise)
    return None
