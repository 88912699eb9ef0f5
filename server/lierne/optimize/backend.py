"""What member adding asks of a back end, and the ways in which the optimiser can fail."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from lierne.arrays import Floats, Indices, Mask
from lierne.optimize.caps import NO_CAPS, CapState
from lierne.optimize.ground import GroundStructure
from lierne.optimize.members import Bars


@dataclass(frozen=True)
class Iterate:
    """A back end's near-solution on some bars. It is not quite in balance, and every bar has some thrust."""

    bars: Bars
    motion: Floats  # (n, 3) virtual displacement u and height z
    thrust: Floats  # (m,)
    slack: Floats  # (m,) `cost` − `stretch`
    error: float  # relative distance from the optimum on these bars
    caps: CapState = NO_CAPS

    @cached_property
    def load_path(self) -> float:
        return self.bars.load_path(self.thrust, self.motion[:, 2])


class Backend(Protocol):
    name: str
    steps: int

    def solve(self, ground: GroundStructure, bars: Bars, start: Iterate | None, accuracy: float) -> Iterate:
        """The optimum on `bars` alone, to at least `accuracy` unless time is up. May raise `Stalled`."""


class Stalled(Exception):
    """A numerical method can get no further."""


class Unbalanced(Stalled):
    """These bars seem unable to carry the loads; `motion`, if known, is how they give way."""

    def __init__(self, motion: Floats | None = None) -> None:
        super().__init__("it found no equilibrium")
        self.motion = motion


class Stranded(Exception):
    """No vault exists. `nodes` masks the loads that no thrust can take to a support."""

    def __init__(self, nodes: Mask, *, sideways: bool = False) -> None:
        self.nodes = nodes
        self.sideways = sideways


class Overloaded(Exception):
    """No vault exists: the horizontal loads ask `excess` more of these capped `nodes` than they take."""

    def __init__(self, nodes: Indices, excess: float) -> None:
        self.nodes = nodes
        self.excess = excess


class OutOfTime(Exception):
    """Told to stop before any network was in balance."""
