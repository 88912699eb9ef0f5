"""Rigid-block equilibrium: a force at each corner of each joint, in compression and within the friction cone.

It is solved for the least tension, the same at every corner, with which the blocks would stand. That always
has an answer. They stand if it is none, and otherwise its dual is the mechanism.
"""

from collections.abc import Callable
from typing import NamedTuple

import clarabel
import numpy as np
from scipy import sparse

from lierne.arrays import Floats, Indices, Mask
from lierne.blocks.sheet import unit
from lierne.blocks.solids import Joints
from lierne.result import BlockVerdict

# Of a block's mean load: what may be out of balance on any block, once the forces are put inside their cones.
_BALANCED = 1e-5
# Of that too: the solver's error in the tension.
_NO_TENSION = 1e-5
# Of the greatest motion.
_MOVING = 0.1
_FRICTION_STEP = 0.02
_MOST_FRICTION = 2.0


class Judgement(NamedTuple):
    verdict: BlockVerdict
    moving: Indices  # the blocks, if they fall
    tension: float  # that each corner would need


UNKNOWN = Judgement("not_verified", np.empty(0, np.int64), np.inf)


class Assembly:
    def __init__(
        self, centres: Floats, fixed: Mask, joints: Joints, seconds_left: Callable[[], float]
    ) -> None:
        self._free = np.flatnonzero(~fixed)
        self._seconds_left = seconds_left
        count, corners, _ = joints.points.shape
        along = unit(joints.points[:, 2] - joints.points[:, 1])
        axes = np.stack([joints.normals, along, np.cross(joints.normals, along)], axis=1)[:, None, None]
        arms = (joints.points[:, None] - centres[joints.blocks][:, :, None])[:, :, :, None]
        # By joint, block, corner, axis, and the six parts of a force and its moment.
        effects = np.concatenate(np.broadcast_arrays(axes, np.cross(arms, axes)), axis=4)
        effects = effects * np.array([-1, 1])[:, None, None, None]
        rows = 6 * joints.blocks[:, :, None, None, None] + np.arange(6)
        columns = np.arange(3 * corners * count).reshape(count, 1, corners, 3, 1)
        places = tuple(each.ravel() for each in np.broadcast_arrays(rows, columns))
        balance = sparse.csr_array((effects.ravel(), places), (6 * len(centres), columns.size))
        self._balance = balance[np.repeat(~fixed, 6)]

    def judge(self, loads: Floats, friction: float) -> Judgement:
        """`loads` (b, 6) are each block's force, and its moment about the block's centre."""
        if self._seconds_left() <= 0:
            return UNKNOWN
        applied = loads[self._free].ravel() / np.linalg.norm(loads[:, :3], axis=1).mean()
        solution = self._solved(applied, friction)
        forces, tension = np.reshape(solution.x[:-1], (-1, 3)), solution.x[-1]
        residuals = self._balance @ _within_cones(forces, friction).ravel() + applied
        if np.abs(residuals).max(initial=0) <= _BALANCED:
            return Judgement("stands", UNKNOWN.moving, 0.0)
        if "Solved" not in str(solution.status) or not tension > _NO_TENSION:
            return UNKNOWN
        motions = np.linalg.norm(np.reshape(solution.z[: len(applied)], (-1, 6)), axis=1)
        return Judgement("falls", self._free[motions >= _MOVING * motions.max()], tension)

    def friction_needed(self, loads: Floats, given: float, verdict: BlockVerdict) -> float | None:
        """The least at which they were found to stand, to a step. `verdict` is at the `given` friction."""
        low, high = (0.0, given) if verdict == "stands" else (given, _MOST_FRICTION)
        if verdict != "stands" and self.judge(loads, high).verdict != "stands":
            return None
        while high - low > 1.001 * _FRICTION_STEP:
            middle = round(round((low + high) / 2 / _FRICTION_STEP) * _FRICTION_STEP, 9)
            low, high = (low, middle) if self.judge(loads, middle).verdict == "stands" else (middle, high)
        return high

    def _solved(self, applied: Floats, friction: float) -> clarabel.DefaultSolution:
        unknowns = self._balance.shape[1]
        corners = unknowns // 3
        in_cones = sparse.diags_array(-np.tile([friction, 1.0, 1.0], corners))
        pulled = sparse.csr_array(-np.tile([friction, 0.0, 0.0], corners)[:, None])
        settings = clarabel.DefaultSettings()
        settings.verbose = False
        settings.time_limit = self._seconds_left()
        settings.iterative_refinement_enable = False  # the balance is checked afterwards
        return clarabel.DefaultSolver(
            sparse.csc_matrix((unknowns + 1, unknowns + 1)),
            np.append(np.zeros(unknowns), 1),
            sparse.bmat([[self._balance, None], [in_cones, pulled], [None, -sparse.eye(1)]], format="csc"),
            np.append(-applied, np.zeros(unknowns + 1)),
            [
                clarabel.ZeroConeT(len(applied)),
                *[clarabel.SecondOrderConeT(3)] * corners,
                clarabel.NonnegativeConeT(1),
            ],
            settings,
        ).solve()


def _within_cones(forces: Floats, friction: float) -> Floats:
    pressing = np.maximum(forces[:, 0], np.hypot(*forces[:, 1:].T) / friction)
    return np.column_stack([pressing, forces[:, 1:]])
