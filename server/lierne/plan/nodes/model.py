"""A layout's nodes, before they are supported, loaded and joined."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from lierne.arrays import Floats, Indices
from lierne.geometry import distinct_pairs
from lierne.plan.grids.choice import Grid


@dataclass(frozen=True)
class Nodes:
    xy: Floats
    used: Indices  # all but twins, and a caller's nodes that are off the plan or the pattern
    bearing: Indices  # those of `used` that take load
    spacing: float
    boundary_edges: Indices
    shape: shapely.Geometry  # what the boundary edges enclose
    region: shapely.Geometry  # the area as drawn, which loads come from
    extent: shapely.Geometry  # the region, and any members that stand out of it
    grid: Grid | None = None
    pattern: Indices | None = None  # the caller's
    faces: list[list[int]] = field(default_factory=list)  # of the caller's pattern

    @cached_property
    def edges(self) -> Indices:
        """The boundary edges and the caller's pattern."""
        if self.pattern is None:
            return distinct_pairs(self.boundary_edges)
        return distinct_pairs(np.vstack([self.pattern, self.boundary_edges]))
