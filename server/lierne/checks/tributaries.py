"""Loads on a curve or a region, on parts that are smaller than a node's cell: members, or blocks.

The nodes' shares would spread such a load over about two cells, and so understate what it does to the part
that it really stands on.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.checks.loads import of_unit_size
from lierne.plan import Plan
from lierne.plan.loads.lumping import as_vector
from lierne.problem import CaseLoad, Load


@dataclass(frozen=True)
class Tributaries:
    """The areas of the plan that bear on each of k parts."""

    plan: Plan
    polygons: Floats  # (t, corners, 2) in plan units
    part: Indices  # (t,) that each bears on
    normals: Floats  # (k, 3) of the surface
    from_nodes: Callable[[Floats], Floats]  # spreads loads (n, 3) on the nodes over the parts

    def correction(self, loads: Sequence[Load]) -> Floats:
        """(k, 3) kN: what to add to `from_nodes` of these loads, to put each where it stands."""
        forces = np.zeros_like(self.normals)
        for load in loads:
            if not (load.curve or load.region):
                continue
            shares = np.bincount(self.part, self.plan.lumping.shares_on(self.polygons, load), len(forces))
            if shares.any():
                lumped = -self.plan.lump_loads([of_unit_size(load)], "loads", [])
                excess = lumped.sum() * shares / shares.sum() - self.from_nodes(lumped)[:, 2]
                forces += excess[:, None] * self._intensity(load)
        return forces

    def _intensity(self, load: Load) -> Floats:
        """kN on a m or a m² of plan."""
        if isinstance(load, CaseLoad) and load.normal_pressure:
            return -load.normal_pressure * self.normals / self.normals[:, 2:].clip(min=1e-300)
        return np.array(as_vector(load.force_per_length or load.pressure or 0))
