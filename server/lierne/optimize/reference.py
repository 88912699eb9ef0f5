"""The reference back end: problem (10) as the paper writes it, handed to a cone solver through cvxpy."""

import warnings
from collections.abc import Callable
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from lierne.arrays import Indices
from lierne.optimize.backend import Iterate, Stalled, Unbalanced
from lierne.optimize.ground import GroundStructure
from lierne.optimize.members import Bars


def cone_solvers() -> list[str]:
    """The installed solvers that accept problem (10)."""
    return [name.lower() for name in cp.installed_solvers() if _accepts_cones(name)]


def _accepts_cones(name: str) -> bool:
    vector = cp.Variable(2)
    try:
        cp.Problem(cp.Minimize(vector[0]), [cp.SOC(1, vector)]).get_problem_data(name)
    except cp.SolverError:
        return False
    return True


class Reference:
    def __init__(self, name: str, seconds_left: Callable[[], float]) -> None:
        self.name = name
        self.steps = 0
        self._seconds_left = seconds_left

    def solve(self, ground: GroundStructure, bars: Bars, start: Iterate | None, accuracy: float) -> Iterate:
        if start is not None and start.bars is bars and np.isfinite(start.error):
            return start
        # Cone solvers' tolerances are absolute, so give each node a load of about one.
        scale = np.count_nonzero(ground.carried.any(axis=1)) / np.abs(ground.carried).sum()
        b_xy, free_xy = equilibrium_matrix(ground, bars.ends, slice(0, 2))
        b_z, free_z = equilibrium_matrix(ground, bars.ends, slice(2, 3))
        q_xy, q_z, r = (cp.Variable(len(bars.length)) for _ in range(3))

        volume = bars.cone_cost(q_xy, r)  # (10a)
        in_plan = b_xy @ q_xy == -scale * free_xy @ ground.loads[:, :2].ravel()  # (10b)
        vertical = b_z @ q_z == -scale * free_z @ ground.loads[:, 2]  # (10c)
        cones = cp.SOC(q_xy + 2 * r, cp.vstack([q_xy - 2 * r, 2 * q_z]))  # (10d)
        self._run(cp.Problem(cp.Minimize(volume), [*(c for c in (in_plan, vertical) if c.size), cones]))

        motion = np.zeros((len(ground.xy), 3))
        if in_plan.size:
            motion[:, :2] = -(free_xy.T @ in_plan.dual_value).reshape(-1, 2)
        if vertical.size:
            motion[:, 2] = -(free_z.T @ vertical.dual_value) / 2
        thrust = np.maximum(np.asarray(q_xy.value) / scale, 1e-30)
        return Iterate(bars, motion, thrust, np.maximum(bars.cost - bars.stretch(motion), 1e-16), 1e-8)

    def _run(self, program: cp.Problem) -> None:
        options: dict[str, float] = {"eps": 1e-8} if self.name == "scs" else {}
        if self.name == "clarabel":
            options = {"max_threads": 1, "time_limit": max(self._seconds_left(), 1e-3)}
        try:
            with warnings.catch_warnings():
                # The finish judges an inaccurate solution by its statics and its bound.
                warnings.filterwarnings("ignore", "Solution may be inaccurate")
                program.solve(solver=self.name.upper(), **options)
        except cp.SolverError as error:
            raise Unbalanced from error
        self.steps += program.solver_stats.num_iters or 0
        if program.status == cp.USER_LIMIT:
            raise Stalled(f"{self.name} reached its limit")
        if program.status not in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
            raise Unbalanced


def equilibrium_matrix(ground: GroundStructure, members: Indices, axes: slice) -> tuple[Any, Any]:
    """The paper's B_xy (11) or B_z (12) in the free directions, and those directions as a matrix."""
    count = len(ground.xy)
    frames = ground.axes[:, axes, axes]
    size = frames.shape[1]
    basis = sparse.bsr_matrix((frames, np.arange(count), np.arange(count + 1))).tocsr()[
        frames.any(axis=2).ravel()
    ]
    direction = ground.bars(members).direction if size == 2 else np.ones((len(members), 1))
    entries = np.stack([-direction, direction], axis=1).ravel()
    rows = (size * members[:, :, None] + np.arange(size)).ravel()
    columns = np.repeat(np.arange(len(members)), 2 * size)
    return basis @ sparse.csr_matrix((entries, (rows, columns)), (size * count, len(members))), basis
