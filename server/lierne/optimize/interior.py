"""What the convex optimiser's interior-point steps share with the refinement's."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lierne.arrays import Floats

_MOST_CORRECTORS = 3
_TO_BOUNDARY = 0.99


class Step(NamedTuple):
    nodes: Floats  # (n, k) of the unknowns at the nodes
    caps: Floats  # (c, 2) of each capped reaction, as a share of its cap
    force: Floats  # of all the `Pairs`, in a row
    slack: Floats


class Pairs(NamedTuple):
    """Amounts that stay positive, in pairs of which one tends to zero."""

    force: Floats
    slack: Floats

    @classmethod
    def joined(cls, *parts: "Pairs") -> "Pairs":
        return cls(
            np.concatenate([part.force for part in parts]), np.concatenate([part.slack for part in parts])
        )

    @property
    def products(self) -> Floats:
        return self.force * self.slack

    def moved(self, step: Step, size: float) -> "Pairs":
        return Pairs(self.force + size * step.force, self.slack + size * step.slack)

    def split(self, starts: list[int]) -> list["Pairs"]:
        return list(map(Pairs, np.split(self.force, starts), np.split(self.slack, starts)))

    def reach(self, step: Step) -> float:
        """How much of `step` keeps every amount positive."""
        fastest = min((step.force / self.force).min(), (step.slack / self.slack).min())
        return -1 / min(float(fastest), -1e-9)

    def recentred(self, step: Step, target: float, changing: Callable[[Floats], Step]) -> tuple[Step, float]:
        """Gondzio's correctors while they lengthen the step, and how much of it to take.

        `changing` gives the step that adds to each force × slack and leaves the rest alone.
        """
        reach = self.reach(step)
        for _ in range(_MOST_CORRECTORS):
            if reach >= 0.95:
                break
            products = self.moved(step, min(1.0, 1.3 * reach + 0.2)).products
            nudge = np.maximum(np.clip(products, target / 10, target * 10) - products, -10 * target)
            corrected = Step(*map(np.add, step, changing(nudge)))
            further = self.reach(corrected)
            if further < 1.01 * reach:
                break
            step = corrected
            reach = further
        return step, min(1.0, _TO_BOUNDARY * reach)
