"""What the refinement solves, and a point on its way:

minimise  Σ q (l + Δz²/l)    subject to    Σ q c = F          (multiplier u)
                                           Σ q Δz/l = f(z, q)  (multiplier p)
                                           q ≥ 0, and the limits on z

The limits are elastic: each may be missed at a penalty, so an impossible brief ends at the nearest vault.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.optimize.backend import Iterate
from lierne.optimize.caps import CapState
from lierne.optimize.graph import resultants
from lierne.optimize.ground import GroundStructure
from lierne.optimize.interior import Pairs
from lierne.optimize.members import Bars
from lierne.optimize.refine.eccentricity import Eccentricities, MiddleSurface
from lierne.optimize.refine.fairing import Fairing
from lierne.optimize.refine.limits import NO_LIMITS, Limits
from lierne.optimize.refine.member_terms import Gradients
from lierne.optimize.refine.saddle import P, Z
from lierne.optimize.refine.shell import NO_SHELL, Shell
from lierne.optimize.symmetry import whole


@dataclass(frozen=True)
class Model:
    ground: GroundStructure  # with no base, since the heights here are the true ones
    shell: Shell = NO_SHELL
    members_weight: float = 0.0  # for a unit of their load path
    limits: Limits = NO_LIMITS
    middle_surface: MiddleSurface | None = None  # which members are charged for leaving
    fairing: Fairing | None = None
    penalty: float = 0.0  # for missing a limit by one unit
    # If given, the last node's height is a thickness at this price, and the supports' heights are free.
    thickness_price: float = 0.0

    @cached_property
    def axes(self) -> Floats:
        """(n, 4, 4): each node's free directions among (u, v, p, z)."""
        axes = np.zeros((len(self.ground.xy), 4, 4))
        axes[:, :Z, :Z] = self.ground.released.axes
        axes[:, Z, Z] = 1 if self.thickness_price else axes[:, P, P]
        return axes

    def eccentricities(self, members: Indices, ties: int = 0) -> Eccentricities:
        """The first few `members` may be ties, which need not follow the surface."""
        if self.middle_surface is None:
            return Eccentricities.none(members)
        return self.middle_surface.eccentricities(members, ties)

    def slack(self, bars: Bars, eccentricities: Eccentricities, state: Floats) -> tuple[Floats, Gradients]:
        slack, at_ends = bars.weighted_slack(state, self.members_weight)
        offset = eccentricities.at(state[:, Z])
        charged = eccentricities.charge * offset / bars.length
        gradients = Gradients(eccentricities.nodes, at_ends, eccentricities.weights, -2 * charged)
        return slack + charged * offset, gradients

    def convex_equivalent(self, point: "Point") -> tuple[GroundStructure, Iterate]:
        """A convex problem with the same optimum, whose cost grows about as this one's does away from it."""
        half = point.state[:, P] / 2
        found = whole(self.ground, point.as_iterate())
        downward = resultants(len(half), found.bars.ends, found.bars.slope(half)[:, None], found.thrust)[:, 0]
        downward[self.ground.carried[:, 2] == 0] = 0
        loads = np.column_stack([self.ground.loads[:, :2], -downward])
        ground = replace(self.ground.whole, loads=loads, base=half - point.heights)
        motion = np.column_stack([point.state[:, :P], half])
        return ground, replace(found, bars=ground.bars_and_ties(found.bars.strut_ends), motion=motion)


@dataclass(frozen=True)
class Point:
    bars: Bars
    eccentricities: Eccentricities
    state: Floats  # (n, 4) u, v, p and z
    members: Pairs  # thrust, and the cost less the stretch
    contacts: Pairs  # each limit's push, and the gap to it
    misses: Pairs  # the penalty less that push, and by how much the limit is missed
    caps: CapState
    error: float = np.inf  # relative distance from an optimum on these bars

    @property
    def heights(self) -> Floats:
        return self.state[:, Z]

    @property
    def load_path(self) -> float:
        return float(self.members.force @ self.bars.path_per_thrust(self.heights))

    def as_iterate(self) -> Iterate:
        return Iterate(self.bars, self.state[:, [0, 1, Z]], *self.members, self.error, self.caps)
