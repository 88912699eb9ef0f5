"""A problem in the optimiser's units: plan about one wide, loads adding up to one."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.controls.self_weight import Weight
from lierne.errors import invalid
from lierne.optimize.graph import touched
from lierne.optimize.ground import GroundStructure
from lierne.plan import Plan
from lierne.problem import Problem


@dataclass(frozen=True)
class ScaledProblem:
    plan: Plan
    ground: GroundStructure  # under the loads that do not depend on the shape
    kilonewtons: float  # in one unit of force
    weight: Weight | None
    rise: float | None

    @property
    def kilonewton_metres(self) -> float:
        """In one unit of load path."""
        return self.kilonewtons * self.plan.frame.metres

    def on_pattern(self, xy: Floats, members: Indices) -> Self:
        return replace(self, ground=self.ground.on_pattern(xy, members))


def scale(problem: Problem, plan: Plan) -> ScaledProblem:
    weight = Weight.of(problem, plan)
    loads = plan.loads.copy()
    if weight:
        loads[:, 2] -= weight.flat_shell(plan)
    ground = GroundStructure(
        **replace(plan, loads=loads).shared_fields(),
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
    return ScaledProblem(plan, replace(ground, loads=loads / kilonewtons), kilonewtons, weight, rise)


def _play(problem: Problem, plan: Plan) -> float:
    """A caller's own nodes may have been rounded to single precision; a grid's are all but exact."""
    play = 2e-6 if problem.layout.mesh or problem.layout.nodes else 1e-7
    if problem.tolerance:
        return min(play, problem.tolerance / plan.frame.size / 2)
    return play
