"""Which members can carry any thrust at all: a linear programme, on the same sparse Cholesky.

    maximise Σ counted    subject to    B (counted + surplus) = 0,   0 ≤ counted ≤ 1,   surplus ≥ 0

B is the paper's B_xy with the horizontal loads as one more column. Balanced thrusts can be scaled and added,
so `counted` is 1 on every column that any of them uses. The dual is a motion in plan that stretches no member
and shortens every other one by at least 1.
"""

import numpy as np

from lierne.arrays import Floats, Indices, Mask
from lierne.optimize.backend import Stalled
from lierne.optimize.graph import projections, resultants
from lierne.optimize.ground import GroundStructure
from lierne.optimize.stiffness import Stiffness

_MOST_STEPS = 150
# Both the thrusts and the motion are unbounded at the optimum; this keeps their steps finite.
_REGULARISATION = 1e-11


def usable_members(ground: GroundStructure, members: Indices) -> tuple[Mask, bool, Floats]:
    """The members that can carry thrust, whether the horizontal loads can be balanced, and the motion."""
    balance = _Balance(ground, members)
    # Rows: counted, 1 − counted, surplus; and under them, the dual slack of each.
    amounts = np.full((3, len(ground.ties) + len(members) + 1), 0.5)
    slacks = np.ones((3, len(ground.ties) + len(members) + 1))
    motion = np.zeros((len(ground.xy), 2))
    for step in range(_MOST_STEPS + 1):
        stretch = balance.stretch(motion)
        unbalanced = balance.pushes(amounts[0] + amounts[2])
        misfit = np.stack([slacks[0] - slacks[1] + 1 + stretch, slacks[2] + stretch])
        barrier = float((amounts * slacks).mean())
        if np.abs(misfit).max() < 1e-7 and (barrier < 1e-9 or step == _MOST_STEPS):
            # Only the motion is trusted: even short of the optimum, what it shortens is unusable.
            usable = stretch > -0.5
            return usable[len(ground.ties) : -1], bool(usable[-1]), motion

        ratio = slacks / amounts
        give = 1 / (np.stack([ratio[0] + ratio[1], ratio[2]]) + _REGULARISATION)
        balance.factorise(give.sum(axis=0))
        change = -amounts * slacks
        for predicting in (True, False):
            wanted = change / amounts
            free = give * (misfit + np.stack([wanted[0] - wanted[1], wanted[2]]))
            move = balance.solve(-unbalanced - balance.pushes(free.sum(axis=0)))
            counted, surplus = free + give * balance.stretch(move)
            more = np.stack([counted, -counted, surplus])
            more_slack = wanted - ratio * more
            size = _reach(amounts, more)
            dual_size = _reach(slacks, more_slack)
            if predicting:
                predicted = ((amounts + size * more) * (slacks + dual_size * more_slack)).mean()
                change += max((predicted / barrier) ** 3, 0.01) * barrier - more * more_slack
        amounts = amounts + size * more
        slacks = slacks + dual_size * more_slack
        motion = motion + dual_size * move
    raise Stalled("it could not tell whether any equilibrium exists")


def _reach(values: Floats, step: Floats) -> float:
    return 0.99 / max(0.99, float((-step / values).max()))


class _Balance:
    """B and B W Bᵀ. The loads' column is dense, so it joins by the Sherman-Morrison formula."""

    def __init__(self, ground: GroundStructure, members: Indices) -> None:
        self._bars = ground.bars_and_ties(members)
        self._stiffness = Stiffness(ground.xy, self._bars.ends, ground.axes[:, :2, :2])
        loads = ground.carried[:, :2]
        self._loads = loads / np.abs(loads).max() if ground.pushed else np.zeros_like(loads)

    def pushes(self, thrusts: Floats) -> Floats:
        bars = self._bars
        return (
            resultants(len(self._loads), bars.ends, bars.direction, thrusts[:-1]) + thrusts[-1] * self._loads
        )

    def stretch(self, motion: Floats) -> Floats:
        return np.append(
            projections(self._bars.ends, self._bars.direction, motion), np.vdot(self._loads, motion)
        )

    def factorise(self, weights: Floats) -> None:
        self._stiffness.factorise(self._bars.direction, weights[:-1], 0 * weights[:-1], _REGULARISATION)
        self._response = self._stiffness.solve(self._loads)
        self._response /= 1 / weights[-1] + np.vdot(self._loads, self._response)

    def solve(self, forces: Floats) -> Floats:
        motion = self._stiffness.solve(forces)
        return motion - np.vdot(self._loads, motion) * self._response
