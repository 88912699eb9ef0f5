"""Limits on the heights, each linear in those of up to three nodes."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from lierne.arrays import Floats, Indices, Mask
from lierne.optimize.graph import weighted_shares, weighted_sums


@dataclass(frozen=True)
class Limits:
    """weights · heights ≥ bound. A ceiling has negative weights."""

    nodes: Indices  # (r, 3)
    weights: Floats  # (r, 3)
    bound: Floats  # (r,)
    source: Indices  # (r,) the caller's own number for what asked for it

    @classmethod
    def ceiling(cls, nodes: Indices, height: float, source: int) -> Self:
        weights = np.tile([-1.0, 0.0, 0.0], (len(nodes), 1))
        return cls(
            np.repeat(nodes[:, None], 3, axis=1),
            weights,
            np.full(len(nodes), -height),
            np.full(len(nodes), source),
        )

    @classmethod
    def joined(cls, parts: Sequence["Limits"]) -> Self:
        parts = [NO_LIMITS, *parts]
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)))

    def __len__(self) -> int:
        return len(self.bound)

    def where(self, kept: Mask) -> Self:
        return type(self)(*(getattr(self, each.name)[kept] for each in fields(self)))

    def measure(self, heights: Floats) -> Floats:
        return weighted_sums(self.nodes, self.weights, np.ascontiguousarray(heights))

    def shortfalls(self, heights: Floats) -> Floats:
        """Positive where a limit is not kept."""
        return self.bound - self.measure(heights)

    def most_scale(self, base: Floats, lift: Floats) -> float:
        """The greatest α at which base + α × lift keeps under the ceilings."""
        gain = self.measure(lift)
        return float((self.shortfalls(base)[gain < 0] / gain[gain < 0]).min(initial=np.inf))

    def pushes(self, count: int, forces: Floats) -> Floats:
        """The upward push on each node of limits that push with these `forces`."""
        return weighted_shares(count, self.nodes, self.weights, forces)

    def places(self, xy: Floats) -> Floats:
        return np.einsum("rc,rcj->rj", np.abs(self.weights), xy[self.nodes])

    def only_on(self, nodes: Mask) -> Mask:
        """The limits that depend on no other nodes."""
        return (nodes[self.nodes] | (self.weights == 0)).all(axis=1)


NO_LIMITS = Limits(np.empty((0, 3), np.int64), np.empty((0, 3)), np.empty(0), np.empty(0, np.int64))
