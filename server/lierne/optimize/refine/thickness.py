"""The least thickness in which a network in compression fits, by the refinement's own steps.

    minimise  t + a little load path    subject to balance, and    |z − middle| ≤ t × secant / 2

The thickness t is the height of one more node, which no member touches and every limit does.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lierne.arrays import Floats, Indices, Mask
from lierne.geometry import norm
from lierne.optimize.caps import CapState
from lierne.optimize.finish import balanced_networks
from lierne.optimize.ground import GroundStructure
from lierne.optimize.interior import Pairs
from lierne.optimize.network import ThrustNetwork
from lierne.optimize.refine.limits import Limits
from lierne.optimize.refine.model import Model, Point
from lierne.optimize.refine.rounds import Refinement
from lierne.optimize.refine.saddle import Z

_PUSH = 0.3
_TIGHTENINGS = np.array([3, 10, 30, 100, 1000])
# How many times more a share of the rise in thickness counts than the same share of the load path.
_THICKNESS_FIRST = 100


class Band(NamedTuple):
    """Places that must lie in the thickness, each part of the way from one node to another."""

    nodes: Indices  # (k, 2)
    along: Floats  # (k,)
    middle: Floats  # (k,) the surface's height there
    secant: Floats  # (k,) of its slope

    def where(self, kept: Mask | Indices) -> "Band":
        return Band(self.nodes[kept], self.along[kept], self.middle[kept], self.secant[kept])

    def followed_by(self, other: "Band") -> "Band":
        return Band(*(np.concatenate(both) for both in zip(self, other, strict=True)))

    def offsets(self, heights: Floats) -> Floats:
        """Square to the surface."""
        start, end = heights[self.nodes.T]
        return (start + self.along * (end - start) - self.middle) / self.secant

    def thickness(self, heights: Floats) -> float:
        return 2 * float(np.abs(self.offsets(heights)).max(initial=0))


@dataclass(frozen=True)
class Fit:
    network: ThrustNetwork
    heights: Floats
    thickness: float


class LeastThickness:
    """For one ground structure and its loads, about the heights `middle`."""

    def __init__(self, ground: GroundStructure, middle: Floats, should_stop: Callable[[], bool]) -> None:
        self._ground = ground
        self._middle = middle
        self._with_gauge = _with_gauge(ground)
        self._refinement = Refinement(should_stop, lambda *figures: None)

    def solve(self, members: Indices, thrust: Floats, band: Band, guess: float, accuracy: float) -> Point:
        """On `members` and the ties, from about this `thrust` in each and a `guess` of the thickness."""
        ground = self._with_gauge
        bars = ground.bars_and_ties(members)
        heights = np.append(self._middle, guess)
        paths = bars.path_per_thrust(heights)
        thrust = thrust + _PUSH * (thrust @ paths) / len(bars) / paths
        price = _THICKNESS_FIRST * float(thrust @ paths) / np.ptp(self._middle)
        limits = _faces(band, len(self._middle))
        model = Model(ground, limits=limits, penalty=100 * price, thickness_price=price)

        barrier = price * guess / (len(bars) + len(limits))
        state = np.zeros((len(heights), 4))
        state[:, Z] = heights
        gaps = np.maximum(-limits.shortfalls(heights), guess / 4)
        reserve = model.penalty - barrier / gaps
        start = Point(
            bars=bars,
            eccentricities=model.eccentricities(bars.ends),
            state=state,
            members=Pairs(thrust, barrier / thrust),
            contacts=Pairs(barrier / gaps, gaps),
            misses=Pairs(reserve, barrier / reserve),
            caps=CapState.near(ground, bars, thrust, state, _PUSH, barrier),
        )
        point = self._refinement.solve(model, start, accuracy)
        # A cap that hardly matters to the thickness can be passed without showing in the error.
        for tighter in accuracy / _TIGHTENINGS:
            if (norm(point.caps.shares) < 1).all():
                break
            point = self._refinement.solve(model, point, tighter)
        return point

    def finish(self, point: Point, thickness_of: Callable[[ThrustNetwork, Floats], float]) -> Fit | None:
        """The simplest exact network that is about as thin as the point; else the thinnest."""
        ground = self._ground
        # Slacks are in the units of the objective, which are not those of the load path.
        slack = point.members.slack * point.load_path / point.members.products.sum() * min(point.error, 1)
        best = None
        for network in balanced_networks(ground, replace(point.as_iterate(), slack=slack)):
            heights = network.heights(
                -ground.loads[:, 2], np.where(ground.held_vertically, point.heights[:-1], 0)
            )
            heights = np.where(network.used, heights, self._middle)
            fit = Fit(network, heights, thickness_of(network, heights))
            if best is None or fit.thickness < best.thickness:
                best = fit
            if best.thickness <= 1.005 * point.heights[-1]:
                break
        return best


def _with_gauge(ground: GroundStructure) -> GroundStructure:
    larger = ground.on_pattern(np.vstack([ground.xy, ground.xy.mean(axis=0)]), ground.members)
    larger.held_horizontally[-1] = np.eye(2)
    larger.held_vertically[-1] = True
    return replace(larger, base=0 * larger.base)


def _faces(band: Band, gauge: int) -> Limits:
    nodes = np.column_stack([band.nodes, np.full(len(band.along), gauge)])
    source = np.zeros(len(nodes), np.int64)
    return Limits.joined(
        [
            Limits(
                nodes,
                np.column_stack([sign * (1 - band.along), sign * band.along, band.secant / 2]),
                sign * band.middle,
                source,
            )
            for sign in (1, -1)
        ]
    )
