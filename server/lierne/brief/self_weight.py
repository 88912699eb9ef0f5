"""What a shape weighs, node by node."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.brief.shell_weight import ShellWeight
from lierne.errors import invalid
from lierne.geometry import area_vectors, cotangents, cross, dot
from lierne.geometry.delaunay import with_both_diagonals
from lierne.optimize.graph import shared_out
from lierne.plan import Plan
from lierne.problem import Problem, weight_of
from lierne.units import METRES_PER_UNIT


@dataclass(frozen=True)
class Weight:
    per_load_path: float  # weight of members for a unit of force × plan length; 0 if they are not weighed
    per_area: float  # kN on a square plan unit of shell; 0 if there is none

    @classmethod
    def of(cls, problem: Problem, plan: Plan) -> Self:
        given = weight_of(problem)
        metres = plan.frame.metres
        if given is None:
            return cls(0.0, 0.0)
        if given.thickness and not len(plan.triangles):
            key, remedy = (
                ("shell", "it out")
                if problem.shell
                else ("self_weight.thickness", "out the thickness to weigh the members")
            )
            raise invalid(
                key, f"A shell needs a plan with some area, and this one is only lines. Leave {remedy}."
            )
        return cls(
            given.unit_weight * metres / (1000 * problem.stress) * given.weighs_members,
            given.unit_weight * (given.thickness or 0) * METRES_PER_UNIT[problem.units] * metres**2,
        )

    def flat_shell(self, plan: Plan) -> Floats:
        """kN on each node if the shell were flat, which is the least that it can weigh."""
        shares = corner_areas(plan.xy, plan.triangles)
        return self.per_area * shared_out(len(plan.xy), plan.triangles, shares)

    def shell(self, plan: Plan, surface: Indices | None = None) -> ShellWeight:
        """In kN. Without a `surface`, a cell is weighed on both diagonals, which keeps a plan's symmetry."""
        if surface is not None:
            return ShellWeight.on(plan.xy, surface, self.per_area * corner_areas(plan.xy, surface))
        triangles, shares = with_both_diagonals(plan.xy, plan.triangles)
        flat_weights = self.per_area * shares[:, None] * corner_areas(plan.xy, triangles)
        return ShellWeight.on(plan.xy, triangles, flat_weights)

    def of_members(self, count: int, members: Indices, load_paths: Floats) -> Floats:
        """Half of each member's weight on each end, in the units of force of `load_paths`."""
        return self.per_load_path * shared_out(count, members, np.repeat(load_paths / 2, 2))


def slope_area(xy: Floats, heights: Floats, triangles: Indices) -> float:
    """A surface's true area beyond its area in plan."""
    normals = area_vectors(np.column_stack([xy, heights]), triangles)
    return float((np.linalg.norm(normals, axis=1) - np.abs(normals[:, 2])).sum())


def corner_areas(xy: Floats, triangles: Indices) -> Floats:
    """(t, 3): each triangle's area by nearest corner. An obtuse corner takes half, the others a quarter."""
    corners = xy[triangles]
    ahead = np.roll(corners, -1, axis=1) - corners
    behind = np.roll(corners, 1, axis=1) - corners
    doubled = np.abs(cross(ahead[:, :1], behind[:, :1]))
    cotangent = cotangents(xy, triangles)
    nearest = dot(ahead, ahead) * np.roll(cotangent, 1, axis=1)
    nearest += dot(behind, behind) * np.roll(cotangent, -1, axis=1)
    obtuse = cotangent < 0
    return np.where(obtuse.any(axis=1, keepdims=True), doubled * (1 + obtuse), nearest) / 8
