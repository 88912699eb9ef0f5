"""The load cases on a frame, and their factored combinations."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from lierne.arrays import Floats
from lierne.checks.loads import CaseLoads
from lierne.checks.tributaries import Tributaries
from lierne.problem import Load, Problem
from lierne.problem_gridshell import GridshellOptions


@dataclass(frozen=True)
class Action:
    """One load case, unfactored."""

    name: str
    is_permanent: bool
    forces: Floats  # (n, 3)
    spread: Floats  # (n, 3) the part of them that bears on the panes
    gravity: Floats = field(default_factory=lambda: np.zeros(3))  # what it adds for a unit of own weight
    # (m, 3) what loads on curves and regions add to each member's share of `spread`
    local: Floats = field(default_factory=lambda: np.zeros((1, 3)))

    def loads(self, weights: Floats) -> Floats:
        return self.forces + np.outer(weights, self.gravity)

    def on_part(self, name: str, shares: Floats) -> Self:
        forces = shares[:, None] * self.forces
        return replace(self, name=f"{self.name}, {name}", forces=forces, spread=forces)


class Combination(NamedTuple):
    name: str
    case: str | None
    terms: tuple[tuple[float, Action], ...]

    def adding(self, factor: float, action: Action, part: str, shares: Floats) -> Self:
        terms = (*self.terms, (factor, action.on_part(part, shares)))
        return self._replace(name=f"{self.name}, {part}", terms=terms)


class Loading(NamedTuple):
    """What one case puts on the frame."""

    fixed: Combination  # without any moving load
    combinations: list[Combination]
    live: Action | None = None  # everywhere, if it may stand on any part


def loadings_of(
    problem: Problem, cases: list[CaseLoads], normals: Floats, members: Tributaries
) -> list[Loading]:
    """`normals` (n, 3) are the surface's."""
    options = problem.gridshell
    assert options is not None
    nil = np.zeros_like(normals)
    own = Action("Own weight", True, nil, nil, np.array([0, 0, -1.0]))
    given = _action("Permanent loads", members, problem.loads, is_permanent=True)
    factor = options.permanent_factor
    permanent = Combination("Permanent", None, ((factor, own), (factor, given)))
    loadings = [Loading(permanent, [permanent])]
    for case in cases:
        actions = [own, *_actions(problem, members, case, given, normals)]
        if case.case.lateral:
            actions.append(_sideways(f"{case.case.name}, sideways", actions, np.append(case.case.lateral, 0)))
        loadings += _combined(options, case, [each for each in actions if each is own or _acts(each)])
    return loadings


def _actions(
    problem: Problem, members: Tributaries, case: CaseLoads, given: Action, normals: Floats
) -> list[Action]:
    """A case's loads take the place of the problem's. Those that it repeats are still permanent."""
    name, loads = case.case.name, case.case.loads
    if loads is None:
        return [given]
    added = [
        Load.model_validate(each.model_dump(exclude_none=True))
        for each in loads
        if each.normal_pressure is None
    ]
    kept = []
    for load in problem.loads:
        if load in added:
            added.remove(load)
            kept.append(load)
    if len(kept) < len(problem.loads):
        given = _action(f"Permanent loads in {name}", members, kept, is_permanent=True)
    variable = _action(name, members, added, is_permanent=False)
    pressed = -case.normal[:, None] * normals / normals[:, 2:].clip(min=1e-300)
    forces, spread = variable.forces + pressed, variable.spread + pressed
    local = variable.local + members.correction([each for each in loads if each.normal_pressure])
    return [given, replace(variable, forces=forces, spread=spread, local=local)]


def _action(name: str, members: Tributaries, loads: list[Load], *, is_permanent: bool) -> Action:
    forces = members.plan.lump_loads(loads, "loads", [])
    spread = members.plan.lump_loads([load for load in loads if not load.point], "loads", [])
    return Action(name, is_permanent, forces, spread, local=members.correction(loads))


def _acts(action: Action) -> bool:
    return bool(action.forces.any() or action.gravity.any())


def _sideways(name: str, actions: list[Action], shares: Floats) -> Action:
    forces = -np.outer(sum(each.forces[:, 2] for each in actions), shares)
    spread = -np.outer(sum(each.spread[:, 2] for each in actions), shares)
    local = -np.outer(sum(each.local[:, 2] for each in actions), shares)
    return Action(name, False, forces, spread, shares, local)


def _combined(options: GridshellOptions, case: CaseLoads, actions: list[Action]) -> Iterator[Loading]:
    name = case.case.name
    variable = [each for each in actions if not each.is_permanent]
    # Against a lift or a push, weight helps, and must not be counted on more than once.
    is_helped = any(each.forces[:, :2].any() or each.forces[:, 2].max() > 0 for each in variable)
    permanent = {name: options.permanent_factor}
    if is_helped and options.permanent_factor > 1:
        permanent[f"{name} with least weight"] = 1.0
    forces = np.outer(case.moving, [0, 0, -1])
    moving = Action(f"{name}, moving" if variable else name, False, forces, forces)
    parts = {"everywhere": np.ones(len(forces))} | {f"{way} half": half for way, half in case.halves.items()}
    for title, factor in permanent.items():
        terms = tuple((factor if each.is_permanent else options.variable_factor, each) for each in actions)
        fixed = Combination(title, name, terms)
        placed = [fixed.adding(options.variable_factor, moving, *part) for part in parts.items()]
        if not forces.any():
            placed = [fixed]
        elif case.case.loads is not None or case.case.lateral:
            placed.append(fixed)
        yield Loading(fixed, placed, moving if case.case.live else None)
