"""The member's law, which every part of the optimiser takes from here.

A member spans d in plan, of length l, and Δ is its end minus its start. With thrust q it has the load path
q (l + Δz²/l). In the dual (B.1) the nodes have virtual displacements u and heights z, and

    stretch = (Δu·d + Δz²) / l      may not exceed      cost = (thrust_weight × l² + Δbase²) / l

A tie is the second kind. It pulls, so its d is reversed; it joins supports, so it has no lift; and its cost
is a share of its own load path.

The refinement keeps the true heights z apart from the multiplier p of vertical balance. Its slack is the
same cost − stretch, with p/2 for the dual's z and p/2 − z for the base. If the members weigh γ times their
load path, each node adds a burden of γp/2 times that load path to the cost.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numba.extending import register_jitable

from lierne.arrays import Floats, Indices, Mask
from lierne.compiled import kernel
from lierne.optimize.graph import differences, rises


# Numbers in kernels, and arrays everywhere else.
@register_jitable
def stretch_by_length(dx: Any, dy: Any, du: Any, dv: Any, dz: Any) -> Any:
    return du * dx + dv * dy + dz * dz


@register_jitable
def cost_by_length(dx: Any, dy: Any, climb: Any, thrust_weight: float) -> Any:
    return thrust_weight * (dx * dx + dy * dy) + climb * climb


@register_jitable
def burden_by_length(dx: Any, dy: Any, dz: Any, burden: Any) -> Any:
    return burden * (dx * dx + dy * dy + dz * dz)


@dataclass(frozen=True)
class Bars:
    """Some of the potential members, in plan."""

    ends: Indices  # (m, 2)
    direction: Floats  # (m, 2) of the push on a member's end
    length: Floats  # (m,)
    cost: Floats  # (m,) load path for a unit of thrust, before the load lifts the member
    ties: int = 0  # so many come first, and the rest are struts

    @classmethod
    def struts(cls, xy: Floats, ends: Indices, base: Floats, thrust_weight: float) -> Self:
        span = differences(ends, xy)
        dx, dy = span.T
        length = np.sqrt(dx * dx + dy * dy)
        cost = cost_by_length(dx, dy, rises(ends, base), thrust_weight) / length
        return cls(ends, span / length[:, None], length, cost)

    def with_ties(self, xy: Floats, ends: Indices, levels: Floats, share: float) -> Self:
        if not len(ends):
            return self
        ties = self.struts(xy, ends, levels, 1.0)
        return type(self)(
            np.vstack([ends, self.ends]),
            np.vstack([-ties.direction, self.direction]),
            np.concatenate([ties.length, self.length]),
            np.concatenate([share * ties.cost, self.cost]),
            len(ends) + self.ties,
        )

    @property
    def strut_ends(self) -> Indices:
        return self.ends[self.ties :]

    @property
    def is_tie(self) -> Mask:
        return np.arange(len(self)) < self.ties

    def __len__(self) -> int:
        return len(self.ends)

    def where(self, kept: Mask) -> Self:
        ties = int(kept[: self.ties].sum())
        at = np.flatnonzero(kept)
        return type(self)(
            self.ends.take(at, 0), self.direction.take(at, 0), self.length[at], self.cost[at], ties
        )

    def slope(self, heights: Floats) -> Floats:
        return _slopes(self.ends, self.length, self.ties, np.ascontiguousarray(heights))

    def lift_cost(self, heights: Floats) -> Floats:
        """What `heights` add to the load path, for a unit of thrust."""
        return self.length * self.slope(heights) ** 2

    def stretch(self, motion: Floats) -> Floats:
        return _stretches(self.ends, self.direction, self.length, motion)

    def stretch_gradient(self, motion: Floats) -> Floats:
        """(m, 3): how the stretch changes with the motion of a member's end."""
        return _stretch_gradients(self.direction, self.slope(motion[:, 2]))

    def stretch_curvature(self) -> Floats:
        """Its second derivative in Δz."""
        return 2 / self.length

    def load_path(self, thrust: Floats, lifted: Floats) -> float:
        return float(thrust @ (self.cost + self.lift_cost(lifted)))

    def path_per_thrust(self, heights: Floats) -> Floats:
        """The true load path, whatever thrust is made to cost."""
        paths = self.length + self.lift_cost(heights)
        paths[: self.ties] = self.cost[: self.ties]
        return paths

    def refined_slack(self, state: Floats, first: Indices) -> tuple[Floats, Floats]:
        """The refinement's slack at (u, v, p, z), and the gradient of its negative.

        The gradient has rows `first[k]` to `first[k + 1]` for member k. The first two are for its ends.
        """
        return _refined_slacks(self.ends, self.direction, self.length, self.cost, self.ties, state, first)

    def cone_cost(self, thrust: Any, r: Any) -> Any:
        """The same as the paper writes it (10a), where 2 r × thrust is the squared vertical force."""
        return self.cost @ thrust + 2 * self.length @ r


@kernel
def _slopes(ends: Indices, length: Floats, ties: int, heights: Floats) -> Floats:
    slopes = np.zeros(len(ends))
    for member in range(ties, len(ends)):
        slopes[member] = (heights[ends[member, 1]] - heights[ends[member, 0]]) / length[member]
    return slopes


@kernel
def _stretches(ends: Indices, direction: Floats, length: Floats, motion: Floats) -> Floats:
    stretches = np.empty(len(ends))
    for member in range(len(ends)):
        start = np.uint64(ends[member, 0])
        end = np.uint64(ends[member, 1])
        dx = direction[member, 0] * length[member]
        dy = direction[member, 1] * length[member]
        du = motion[end, 0] - motion[start, 0]
        dv = motion[end, 1] - motion[start, 1]
        dz = motion[end, 2] - motion[start, 2]
        stretches[member] = stretch_by_length(dx, dy, du, dv, dz) / length[member]
    return stretches


@kernel
def _stretch_gradients(direction: Floats, slopes: Floats) -> Floats:
    gradients = np.empty((len(slopes), 3))
    for member in range(len(slopes)):
        gradients[member, 0] = direction[member, 0]
        gradients[member, 1] = direction[member, 1]
        gradients[member, 2] = 2 * slopes[member]
    return gradients


@kernel
def _refined_slacks(
    ends: Indices, direction: Floats, length: Floats, cost: Floats, ties: int, state: Floats, first: Indices
) -> tuple[Floats, Floats]:
    slack = np.empty(len(ends))
    gradient = np.zeros((first[-1], 4))
    for member in range(len(ends)):
        start = np.uint64(ends[member, 0])
        end = np.uint64(ends[member, 1])
        row = np.uint64(first[member] + 1)
        dp = state[end, 2] - state[start, 2]
        dz = state[end, 3] - state[start, 3]
        slope = 0.0 if member < ties else dz / length[member]
        slack[member] = cost[member] + (dz - dp) * slope
        for axis in range(2):
            slack[member] -= (state[end, axis] - state[start, axis]) * direction[member, axis]
            gradient[row, axis] = direction[member, axis]
        gradient[row, 2] = slope
        gradient[row, 3] = dp / length[member] - 2 * slope
        for axis in range(4):
            gradient[np.uint64(first[member]), axis] = -gradient[row, axis]
    return slack, gradient
