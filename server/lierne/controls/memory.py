"""The last few layouts and vaults, for a problem that differs only in what leaves them alone."""

import hashlib
from dataclasses import dataclass

import numpy as np
from cachetools import LRUCache

from lierne.controls.design import Design
from lierne.controls.scaling import ScaledProblem
from lierne.controls.shape import Shape
from lierne.controls.solver import Effort
from lierne.plan.layout import Layout
from lierne.problem import Problem

# In nodes, over all the vaults that are kept.
_ROOM = 15_000
# A draft and its final grid, for two designs.
_LAYOUTS = 4
# These reach the shape only through the scaled problem, if at all.
_SCALED = {"loads", "stress", "self_weight", "ties", "supports", "material", "solid", "cases"}


@dataclass(frozen=True)
class Found:
    """In the units of its scaled problem."""

    design: Design
    shape: Shape
    effort: Effort


class Memory:
    def __init__(self) -> None:
        self.layouts: LRUCache[str, Layout] = LRUCache(_LAYOUTS)
        self._found: LRUCache[bytes, Found] = LRUCache(
            _ROOM, lambda found: max(len(found.shape.nodes), _ROOM // 8)
        )

    def recall(self, problem: Problem, scaled: ScaledProblem) -> Found | None:
        return self._found.get(_key(problem, scaled))

    def keep(self, problem: Problem, scaled: ScaledProblem, found: Found) -> None:
        if len(found.shape.nodes) <= _ROOM:
            self._found[_key(problem, scaled)] = found


def _key(problem: Problem, scaled: ScaledProblem) -> bytes:
    ground = scaled.ground
    digest = hashlib.sha256(problem.model_dump_json(exclude=_SCALED).encode())
    for array in (
        ground.xy,
        ground.held_horizontally,
        ground.held_vertically,
        ground.levels,
        ground.loads,
        ground.members,
        ground.ties,
        *ground.caps,
        scaled.shell.flat_weights,
        scaled.plan.frame.origin,
        np.array([ground.tie_cost, scaled.members_weight]),
    ):
        digest.update(f"{array.shape}".encode())
        digest.update(array.tobytes())
    return digest.digest()
