"""The least thickness in which a network in compression fits, by the refinement's own steps.

minimise  t + a little load path    subject to balance, and    |z − middle| ≤ t × secant / 2
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.brief.limits import LinearLimits
from lierne.checks.middle import Middle, thickness_in
from lierne.geometry import norm
from lierne.optimize.backend import OutOfTime, Overloaded, Stalled, Stranded
from lierne.optimize.caps import CapState
from lierne.optimize.draping.drapes import Drapes
from lierne.optimize.draping.network import DrapedNetwork
from lierne.optimize.draping.surface import Surface
from lierne.optimize.feasibility import members_that_suffice
from lierne.optimize.free_edges import without_idle_members
from lierne.optimize.ground import GroundStructure
from lierne.optimize.interior import Pairs
from lierne.optimize.network import ThrustNetwork
from lierne.optimize.tying_back import tied_back
from lierne.refine import starts
from lierne.refine.members import DrapedMembers
from lierne.refine.model import Model, Point
from lierne.refine.rounds import Refinement
from lierne.refine.saddle import Z
from lierne.refine.settings import TUNING
from lierne.refine.terms.limits import Thickness

# Of the vault's height.
FIRST_GUESS = 0.03
_TIGHTENINGS = np.array([1, 3, 10, 30, 100, 1000])
# Each leaves about a tenth of the last one's change.
_MOST_SEATINGS = 4


@dataclass(frozen=True)
class Fit:
    """In exact balance. Its `thickness` is measured from it."""

    network: ThrustNetwork
    heights: Floats
    thickness: float
    offsets: Floats  # (n,) from the middle, square to it

    @property
    def nodes(self) -> Floats:
        return np.column_stack([self.network.xy, self.heights])


def thickness_at(point: Point) -> float:
    return float(point.pairs[Thickness].slack[-1])


def _faces(band: LinearLimits, room: float) -> LinearLimits:
    faces = LinearLimits.joined([band, band.times(-1)])
    return replace(faces, bound=faces.bound - room / 2)


@dataclass
class Search:
    """On the ground's members, under any loads. With a `surface` they lie in it; else they are straight."""

    ground: GroundStructure
    vault: ThrustNetwork
    middle: Middle
    should_stop: Callable[[], bool]
    surface: Surface | None

    def roughly(self, loads: Floats) -> Point:
        """Raises `Stranded` or `Overloaded` if no network on these nodes can balance the loads."""
        guess = FIRST_GUESS * float(np.ptp(self.middle.heights))
        return self._solved(replace(self.ground, loads=loads), self._members(loads), guess)

    def exactly(self, point: Point, accuracy: float = TUNING.thickness_accuracy, room: float = 0.0) -> Fit:
        """The simplest exact network that is about as thin as the point; else the thinnest."""
        refinement = self._refinement()
        point = self._seated(point, accuracy, room)
        # A cap that hardly matters to the thickness can be passed without showing in the error.
        for tighter in accuracy / _TIGHTENINGS:
            point = refinement.solve(point, tighter)
            if (norm(point.caps.shares) < 1).all():
                break
        if self.should_stop():
            raise OutOfTime
        ground = point.model.ground
        # Slacks are in the units of the objective, which are not those of the load path.
        slack = point.members.slack * point.load_path / point.members.products.sum() * min(point.error, 1)
        fits = []
        for network in point.networks(slack * (self.surface is None)):
            with suppress(Stalled):
                levels = np.where(ground.held_vertically, point.heights, 0)
                heights = np.where(
                    network.used, network.heights(-ground.loads[:, 2], levels), self.middle.heights
                )
                fits.append(self._measured(network, heights))
                if self.surface or fits[-1].thickness <= 1.005 * thickness_at(point):
                    break
        if not fits:
            raise Stalled("no network would balance exactly")
        return min(fits, key=lambda fit: fit.thickness)

    def of_least_thrust(self, loads: Floats, thickness: float) -> Fit:
        """Within a `thickness`, or as little more as will do. A thinnest network may push far harder."""
        ground = replace(self.ground, loads=loads, thrust_weight=TUNING.least_thrust_weight)
        point = self._solved(ground, self._members(loads), thickness, thickness)
        return self.exactly(point, TUNING.rough, thickness)

    def _members(self, loads: Floats) -> Indices:
        return without_idle_members(replace(self.ground, loads=loads))[0]

    def _measured(self, network: ThrustNetwork, heights: Floats) -> Fit:
        """A draped network shares the surface's triangles, so it is furthest from it at a node."""
        assert isinstance(network, DrapedNetwork)
        band = self._seated_band(network.ground, network.drapes, network.thrust, heights)
        return Fit(network, heights, thickness_in(band, heights), -band.shortfalls(heights))

    def _limiting(self, members: Indices) -> LinearLimits:
        return self.middle.at_nodes

    def _seated(self, point: Point, accuracy: float, room: float) -> Point:
        """The band at the supports depends on the reactions, so it is drawn again until they settle."""
        for _ in range(_MOST_SEATINGS):
            model = point.model
            term = model.term(Thickness)
            if not isinstance(model.members, DrapedMembers) or term is None:
                break
            band = self._seated_band(model.ground, model.members.drapes, point.thrust, point.heights)
            faces = _faces(band, room)
            before, after = (each.shortfalls(point.heights) + room / 2 for each in (term.limits, faces))
            half = (thickness_at(point) + room) / 2
            change = np.abs(after - before)[np.maximum(before, after) > 0.9 * half].max(initial=0) / half
            if change < TUNING.seated * accuracy:
                break
            model = model.with_term(Thickness(faces, term.price, 0.5))
            point = self._refinement().solve(starts.warm(model, point, change / 10), accuracy)
        return point

    def _seated_band(
        self, ground: GroundStructure, drapes: Drapes, thrust: Floats, heights: Floats
    ) -> LinearLimits:
        return self.middle.seated(ground.held_vertically, -ground.loads - drapes.pushes(heights, thrust))

    def _solved(self, ground: GroundStructure, members: Indices, guess: float, room: float = 0.0) -> Point:
        """From the middle, and a `guess` of the thickness that is needed beyond some `room`."""
        ground = self._balanceable(ground, members)
        middle = self.middle.heights
        bars = ground.bars_and_ties(members)
        paths = bars.path_per_thrust(middle)
        thrust = np.abs(ground.carried).sum() * self.vault.thrusts_in(members)
        thrust += TUNING.cold_push * (thrust @ paths) / len(bars) / paths
        faces = _faces(self._limiting(members), room)
        term = Thickness(faces, TUNING.thickness_first * float(thrust @ paths) / np.ptp(middle), 0.5)
        barrier = term.price * guess / (len(bars) + len(faces))
        state = np.column_stack([np.zeros((len(middle), Z)), middle])
        slack = np.append(np.maximum(guess / 2 - faces.shortfalls(middle), guess / 4), guess)
        start = Point(
            Model.of(ground, members, [term], self.surface),
            state,
            Pairs(thrust, barrier / thrust),
            CapState.near(ground, bars, thrust, state, TUNING.cold_push, barrier),
            {Thickness: Pairs(barrier / slack, slack)},
        )
        point = self._seated(self._refinement().solve(start, TUNING.rough), TUNING.rough, room)
        if self.should_stop():
            raise OutOfTime
        return point

    def _balanceable(self, ground: GroundStructure, members: Indices) -> GroundStructure:
        """With any push that the members cannot hold at a free edge handed to nodes further in."""
        # Where the vault itself carries every load, vertical ones can always be balanced in plan.
        is_new = ground.pushed or self.vault.ground.pushed or ground.carried[~self.vault.used, 2].any()
        if not is_new or self._suffice(ground, members):
            return ground
        members_that_suffice(ground, self.should_stop)  # raises if nothing would do
        if ground.pushed:
            pulls = tied_back(ground, members, self.middle.edges, self.should_stop)
            ground = replace(ground, loads=ground.loads + np.pad(pulls, [(0, 0), (0, 1)]))
        if not self._suffice(ground, members):
            raise Stalled("the members near the surface cannot carry these loads")
        return ground

    def _suffice(self, ground: GroundStructure, members: Indices) -> bool:
        with suppress(Overloaded, Stalled, Stranded):
            members_that_suffice(replace(ground, members=members, full=False), self.should_stop)
            return True
        return False

    def _refinement(self) -> Refinement:
        return Refinement(1.0, False, self.should_stop, lambda *figures: None)
