"""A pattern with fixed ratios of force density, and the best multiple of them (eq. 20)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from compas_fd.solvers import fd_numpy
from scipy import sparse
from scipy.sparse.csgraph import connected_components, laplacian
from scipy.sparse.linalg import spsolve

from lierne.arrays import Floats, Indices
from lierne.errors import LierneError
from lierne.plan import Plan
from lierne.studies.fdm.drift import DriftingLoads

_MOST_PASSES = 200
_SETTLED = 1e-9
# Of the plan's size, and of the sum of its members' squared lengths.
_RUNAWAY = 1e3
_COLLAPSED = 1e-4


class Form(NamedTuple):
    """A shape in equilibrium, in plan units and kN."""

    nodes: Floats  # (n, 3)
    forces: Floats
    load_path: float


class Net:
    def __init__(self, plan: Plan, members: Indices, densities: Floats) -> None:
        self._plan = plan
        self._members = members
        self._densities = densities
        joins = sparse.coo_array((densities, members.T), shape=(len(plan.xy),) * 2)
        self._stiffness = laplacian(joins, symmetrized=True)
        self._idle = ~np.isin(np.arange(len(plan.xy)), members)
        self._check_held(connected_components(joins, directed=False)[1])
        free, directions = np.linalg.eigh(np.eye(2) - plan.held_horizontally)
        moves = (free > 0.5) & ~self._idle[:, None]
        blocks = np.arange(len(directions) + 1)
        self._free = sparse.bsr_matrix((directions, blocks[:-1], blocks)).tocsc()[:, moves.ravel()]

    def best_form(self, loads: DriftingLoads, rise: float | None, check_time: Callable[[], None]) -> Form:
        """The form of least material, or of the given rise, under the loads that its own shape attracts.

        With every density times γ the nodes are at unloaded + lift / γ, and the load path is
        γ × flat + lifted / γ. So the best γ needs no search: it is √(lifted / flat).
        """
        drawn = np.column_stack([self._plan.xy, self._plan.levels])
        unloaded = self._balance(drawn, np.zeros_like(drawn))
        flat = self._squares(unloaded).sum()
        if flat < _COLLAPSED * self._squares(drawn).sum():
            raise _failure("The net shrinks to a point. It needs pinned supports all round.")
        acting = loads.on(unloaded, self._members, np.zeros(len(self._members)))
        for _ in range(_MOST_PASSES):
            check_time()
            lift = self._balance(np.zeros_like(drawn), acting)
            if lift[:, 2].max() <= 0:
                raise _failure("The net drifts out from under its load.")
            if rise is None:
                multiple = np.sqrt(self._squares(lift).sum() / flat)
            elif rise > unloaded[:, 2].max():
                multiple = (lift[:, 2] / (rise - unloaded[:, 2])).max()
            else:
                raise _failure("The wanted rise is not above the highest support.")
            nodes = unloaded + lift / multiple
            load_paths = multiple * self._squares(nodes)
            before = acting
            acting = loads.on(nodes, self._members, load_paths)
            if np.abs(acting - before).sum() <= _SETTLED * np.abs(before).sum():
                return Form(nodes, np.sqrt(load_paths * multiple * self._densities), load_paths.sum())
            if np.abs(nodes).max() > _RUNAWAY or np.abs(acting).sum() > 1e30:
                break
        raise _failure("The shape and the loads on it do not settle.")

    def _balance(self, start: Floats, loads: Floats) -> Floats:
        """The nodes in compression under `loads`, with the supports as in `start`."""
        heights = start[:, 2].copy()
        joined = np.flatnonzero(~self._idle)
        heights[joined] = fd_numpy(
            vertices=start[joined],
            fixed=np.flatnonzero(self._plan.held_vertically[joined]).tolist(),
            edges=np.searchsorted(joined, self._members).tolist(),
            forcedensities=(-self._densities).tolist(),
            loads=loads[joined],
        ).vertices[:, 2]
        # compas_fd holds a node in every direction or in none; rollers and mirror lines let it slide in plan.
        free = self._free
        stiffness = sparse.kron(self._stiffness, sparse.eye(2))
        unbalanced = loads[:, :2].ravel() + stiffness @ start[:, :2].ravel()
        drift = free @ spsolve((free.T @ stiffness @ free).tocsc(), -free.T @ unbalanced).reshape(-1)
        return np.column_stack([start[:, :2] + drift.reshape(-1, 2), heights])

    def _squares(self, nodes: Floats) -> Floats:
        """Each member's force density times its length squared: its force times its length."""
        return self._densities * ((nodes[self._members[:, 1]] - nodes[self._members[:, 0]]) ** 2).sum(axis=1)

    def _check_held(self, piece: Indices) -> None:
        plan = self._plan
        if plan.held_vertically[self._members].all():
            raise _failure("Every node of the net is on a support. Use more nodes.")
        holds = np.zeros((piece.max() + 1, 2, 2))
        np.add.at(holds, piece, plan.held_horizontally)
        held = (np.linalg.det(holds) > 1e-9) & (np.bincount(piece, plan.held_vertically) > 0)
        if not held[piece][~self._idle | (plan.loads.any(axis=1) & ~plan.held_vertically)].all():
            raise _failure("No support holds the net, or a part of it, in plan. Pin some of the supports.")


def _failure(reason: str) -> LierneError:
    return LierneError("not_converged", reason)
