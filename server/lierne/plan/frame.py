"""Between the caller's coordinates and the plan's."""

from dataclasses import dataclass

import numpy as np

from lierne.arrays import Floats


@dataclass(frozen=True)
class Frame:
    """The shift and scale, with no turn, between the caller's coordinates and the plan's."""

    origin: Floats  # (3,) the plan's centre, at the level of the lowest support
    size: float  # the caller's units in one plan unit: about the plan's longer side
    metres: float  # metres in one plan unit

    def to_caller(self, points: Floats) -> Floats:
        """Points of shape (k, 2) or (k, 3), in the caller's coordinates."""
        return np.asarray(points) * self.size + self.origin[: np.shape(points)[-1]]
