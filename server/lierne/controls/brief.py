"""A problem in the optimiser's units: plan about one wide, loads adding up to one."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.controls.self_weight import Weight
from lierne.errors import invalid
from lierne.optimize.graph import touched
from lierne.optimize.ground import Ground
from lierne.plan import Plan
from lierne.problem import Problem


@dataclass(frozen=True)
class Brief:
    plan: Plan
    ground: Ground  # on level supports, under the loads that do not depend on the shape
    kilonewtons: float  # in one unit of force
    weight: Weight | None
    rise: float | None

    @classmethod
    def of(cls, problem: Problem, plan: Plan) -> Self:
        loads, weight = plan.loads.copy(), Weight.of(problem, plan)
        if weight:
            loads[:, 2] -= weight.flat_shell(plan)
        ground = Ground(
            xy=plan.xy,
            held_horizontally=plan.held_horizontally,
            held_vertically=plan.held_vertically,
            loads=loads,
            members=plan.members,
            boundary_edges=plan.boundary_edges if plan.full else None,
            inside=touched(len(plan.xy), plan.triangles),
            base=np.zeros(len(plan.xy)),
            play=_play(problem, plan),
        )
        kilonewtons = float(np.abs(ground.carried).sum())
        if kilonewtons <= 1e-12 * np.abs(loads).sum():
            raise invalid(
                "loads",
                "Every load acts straight on a support, so there is nothing for a vault to carry. "
                "Put a load between the supports, or add nodes there with more divisions or a finer pattern.",
            )
        rise = problem.rise and problem.rise / plan.frame.size
        return cls(plan, replace(ground, loads=loads / kilonewtons), kilonewtons, weight, rise)

    @property
    def kilonewton_metres(self) -> float:
        """In one unit of load path."""
        return self.kilonewtons * self.plan.frame.metres

    def on_pattern(self, members: Indices) -> Self:
        """The same, with only these members to choose from."""
        return replace(self, ground=replace(self.ground, members=members, boundary_edges=None))

    def with_nodes(self, xy: Floats) -> Self:
        """The same, with its nodes at `xy`. Any extra ones, at the end, are free and unloaded."""

        def longer(values: np.ndarray) -> np.ndarray:
            return np.concatenate(
                [values, np.zeros((len(xy) - len(values), *values.shape[1:]), values.dtype)]
            )

        plan, ground = self.plan, self.ground
        across, upright = longer(plan.held_horizontally), longer(plan.held_vertically)
        plan = replace(
            plan,
            xy=xy,
            held_horizontally=across,
            held_vertically=upright,
            levels=longer(plan.levels),
            loads=longer(plan.loads),
        )
        ground = replace(
            ground,
            xy=xy,
            held_horizontally=across,
            held_vertically=upright,
            loads=longer(ground.loads),
            inside=longer(ground.inside),
            base=longer(ground.base),
        )
        return replace(self, plan=plan, ground=ground)


def _play(problem: Problem, plan: Plan) -> float:
    """A caller's own nodes may have been rounded to single precision; a grid's are all but exact."""
    play = 2e-6 if problem.layout.mesh or problem.layout.nodes else 1e-7
    return min(play, problem.tolerance / plan.frame.size / 2) if problem.tolerance else play
