"""What a shell weighs beyond its area in plan, as a smooth function of the heights."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.geometry import cross
from lierne.optimize.graph import shared_out


@dataclass(frozen=True)
class Shell:
    """On fixed triangles, which may overlap if their weights allow for it."""

    triangles: Indices  # (t, 3)
    flat_weights: Floats  # (t, 3) what each corner would bear of its triangle, were it flat
    gradients: Floats  # (t, 3, 2) of the height, for a unit of it at each corner

    @classmethod
    def on(cls, xy: Floats, triangles: Indices, flat_weights: Floats) -> Self:
        corners = xy[triangles]
        facing = np.roll(corners, 1, axis=1) - np.roll(corners, -1, axis=1)
        doubled_area = cross(facing[:, 0], facing[:, 1])
        return cls(triangles, flat_weights, facing[:, :, ::-1] * [-1, 1] / doubled_area[:, None, None])

    def times(self, factor: float) -> Self:
        return replace(self, flat_weights=factor * self.flat_weights)

    def weights(self, heights: Floats) -> Floats:
        """(n,) on each node."""
        _, secant = self._slopes(heights)
        return shared_out(len(heights), self.triangles, self.flat_weights * (secant - 1)[:, None])

    def derivatives(self, heights: Floats, multipliers: Floats) -> tuple[Floats, Floats]:
        """Each (t, 3, 3), by the corners' heights: of their weights, and twice of multipliers · weights."""
        slope, secant = self._slopes(heights)
        steepening = (self.gradients @ slope[:, :, None])[:, :, 0] / secant[:, None]
        first = self.flat_weights[:, :, None] * steepening[:, None, :]
        bending = self.gradients @ self.gradients.transpose(0, 2, 1)
        bending -= steepening[:, :, None] * steepening[:, None, :]
        price = (multipliers[self.triangles] * self.flat_weights).sum(axis=1)
        return first, bending * (price / secant)[:, None, None]

    def _slopes(self, heights: Floats) -> tuple[Floats, Floats]:
        slope = np.einsum("tc,tcj->tj", heights[self.triangles], self.gradients)
        return slope, np.sqrt(1 + slope[:, 0] ** 2 + slope[:, 1] ** 2)


NO_SHELL = Shell(np.empty((0, 3), np.int64), np.empty((0, 3)), np.empty((0, 3, 2)))
