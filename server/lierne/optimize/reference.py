"""The reference back end: problem (10) as the paper writes it, handed to a cone solver through cvxpy."""

import warnings
from collections.abc import Callable
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from lierne.arrays import Floats
from lierne.optimize.backend import Iterate, Stalled, Unbalanced
from lierne.optimize.ground import GroundStructure
from lierne.optimize.members import Bars

_OPTIONS: dict[str, dict[str, Any]] = {"clarabel": {"max_threads": 1}, "scs": {"eps": 1e-8}}
# How each solver is told the seconds left. Any other is stopped only between rounds.
_TIME_LIMITS: dict[str, Callable[[float], dict[str, Any]]] = {
    "clarabel": lambda seconds: {"time_limit": seconds},
    "scs": lambda seconds: {"time_limit_secs": seconds},
    "gurobi": lambda seconds: {"TimeLimit": seconds},
    "mosek": lambda seconds: {"mosek_params": {"MSK_DPAR_OPTIMIZER_MAX_TIME": seconds}},
}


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


class _InPlan:
    """Horizontal balance, with the loads times `scale`. A capped pin may take `excess` more than its cap."""

    def __init__(self, ground: GroundStructure, bars: Bars, thrust: Any, scale: float, excess: Any) -> None:
        matrix, self._free = equilibrium_matrix(ground.released, bars, slice(0, 2))
        forces = matrix @ thrust + scale * self._free @ ground.loads[:, :2].ravel()
        self.constraints: list[Any] = []
        if len(nodes := ground.caps.nodes):
            reactions = cp.Variable((2, len(nodes)))
            forces += self._free[:, 2 * nodes] @ reactions[0] + self._free[:, 2 * nodes + 1] @ reactions[1]
            self.constraints.append(cp.SOC(scale * ground.caps.most + excess, reactions))
        self._balance = forces == 0
        if self._balance.size:
            self.constraints.append(self._balance)

    def motion(self) -> Floats:
        if not self._balance.size:
            return np.zeros((self._free.shape[1] // 2, 2))
        return -(self._free.T @ self._balance.dual_value).reshape(-1, 2)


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
        b_z, free_z = equilibrium_matrix(ground, bars, slice(2, 3))
        q_xy, q_z, r = (cp.Variable(len(bars)) for _ in range(3))
        in_plan = _InPlan(ground, bars, q_xy, scale, 0.0)  # (10b)
        vertical = b_z @ q_z == -scale * free_z @ ground.loads[:, 2]  # (10c)
        cones = cp.SOC(q_xy + 2 * r, cp.vstack([q_xy - 2 * r, 2 * q_z]))  # (10d)
        constraints = [*in_plan.constraints, cones]
        if vertical.size:
            constraints.append(vertical)
        self._run(cp.Problem(cp.Minimize(bars.cone_cost(q_xy, r)), constraints))  # (10a)

        motion = np.column_stack([in_plan.motion(), np.zeros(len(ground.xy))])
        if vertical.size:
            motion[:, 2] = -(free_z.T @ vertical.dual_value) / 2
        thrust = np.maximum(np.asarray(q_xy.value) / scale, 1e-30)
        return Iterate(bars, motion, thrust, np.maximum(bars.cost - bars.stretch(motion), 1e-16), 1e-8)

    def least_excess(self, ground: GroundStructure, bars: Bars) -> tuple[Floats, Floats]:
        """How far the horizontal loads must take each capped pin past its cap, and the dual's motion."""
        excess = cp.Variable(len(ground.caps.nodes), nonneg=True)
        in_plan = _InPlan(ground, bars, cp.Variable(len(bars), nonneg=True), len(ground.xy), excess)
        self._run(cp.Problem(cp.Minimize(cp.sum(excess)), in_plan.constraints))
        return np.asarray(excess.value) / len(ground.xy), in_plan.motion()

    def _run(self, program: cp.Problem) -> None:
        options = dict(_OPTIONS.get(self.name, {}))
        if self.name in _TIME_LIMITS and np.isfinite(seconds := self._seconds_left()):
            options |= _TIME_LIMITS[self.name](max(seconds, 1e-3))
        try:
            with warnings.catch_warnings():
                # The finish judges an inaccurate solution by its statics and its bound.
                warnings.filterwarnings("ignore", "Solution may be inaccurate")
                program.solve(solver=self.name.upper(), **options)
        except cp.SolverError as error:
            raise Unbalanced from error
        self.steps += program.solver_stats.num_iters or 0
        # SCS calls whatever it has at its limit an inaccurate solution.
        if program.status == cp.USER_LIMIT or (program.status != cp.OPTIMAL and self._seconds_left() <= 0):
            raise Stalled(f"{self.name} reached its limit")
        if program.status not in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
            raise Unbalanced


def equilibrium_matrix(ground: GroundStructure, bars: Bars, axes: slice) -> tuple[Any, Any]:
    """The paper's B_xy (11) or B_z (12) in the free directions, and those directions as a matrix."""
    count = len(ground.xy)
    frames = ground.axes[:, axes, axes]
    size = frames.shape[1]
    basis = sparse.bsr_matrix((frames, np.arange(count), np.arange(count + 1))).tocsr()[
        frames.any(axis=2).ravel()
    ]
    direction = bars.direction if size == 2 else np.ones((len(bars), 1))
    entries = np.stack([-direction, direction], axis=1).ravel()
    rows = (size * bars.ends[:, :, None] + np.arange(size)).ravel()
    columns = np.repeat(np.arange(len(bars)), 2 * size)
    return basis @ sparse.csr_matrix((entries, (rows, columns)), (size * count, len(bars))), basis
