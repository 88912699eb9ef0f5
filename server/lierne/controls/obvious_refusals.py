"""Proofs that no vault exists which need no solve. Passing them proves nothing."""

import numpy as np
import shapely

from lierne.arrays import Mask
from lierne.optimize.backend import Stranded
from lierne.optimize.graph import reached
from lierne.optimize.ground import GroundStructure


def refuse_the_obvious(ground: GroundStructure) -> None:
    held = ground.abutments
    loaded = ground.carried[:, 2] != 0
    if not ground.held_vertically.any():
        stranded = np.abs(ground.carried).sum(axis=1) > 0
    else:
        stranded = loaded & ~held & ~ground.carried[:, :2].any(axis=1) & _outward_corners(ground)
        if not ground.pushed:
            stranded |= loaded & _outside_hull(ground, held)
        if not ground.full:
            stranded |= loaded & ~reached(ground.members, ground.held_vertically)
    if stranded.any():
        raise Stranded(stranded)


def _outside_hull(ground: GroundStructure, held: Mask) -> Mask:
    """Members push outward, so a network's outermost nodes must all be held."""
    hull = shapely.convex_hull(shapely.multipoints(ground.xy[held])).buffer(1e-9, quad_segs=1)
    shapely.prepare(hull)
    return ~shapely.intersects_xy(hull, ground.xy[:, 0], ground.xy[:, 1])


def _outward_corners(ground: GroundStructure) -> Mask:
    """Where the outline turns outward, every member pushes the same way."""
    corners = np.zeros(len(ground.xy), bool)
    if ground.full:
        boundary_edges = ground.bars(ground.boundary_edges)
        leaving = np.zeros((len(ground.xy), 2))
        leaving[boundary_edges.ends[:, 0]] = boundary_edges.direction
        (x, y) = boundary_edges.direction.T
        (next_x, next_y) = leaving[boundary_edges.ends[:, 1]].T
        corners[boundary_edges.ends[x * next_y - y * next_x > 1e-9, 1]] = True
        corners &= np.bincount(boundary_edges.ends[:, 0], minlength=len(corners)) == 1
        corners[ground.members[~ground.inside[ground.members].all(axis=1)]] = False  # a leg may prop it
    return corners
