"""Which triangles some points are in, and where in them."""

from typing import NamedTuple

import numpy as np
import shapely

from lierne.arrays import Floats, Indices
from lierne.geometry import ON_LINE, barycentric, cross, least_of_each, norm, project

_ROUNDING = 1e-12


class Located(NamedTuple):
    """One row for each point and triangle that it is in."""

    point: Indices
    face: Indices
    weights: Floats  # (k, 3) of the triangle's corners


class Faces:
    def __init__(self, corners: Floats) -> None:
        """`corners` is (t, 3, 2). The triangles may overlap."""
        self._corners = corners
        self._tree = shapely.STRtree(shapely.linestrings(corners))
        spans = corners - np.roll(corners, 1, axis=1)
        # No weight changes faster with distance.
        self._narrowness = norm(spans).sum(axis=1) / (np.abs(cross(spans[:, 0], spans[:, 1])) + 1e-300)

    def all_under(self, points: Floats, reach: float = ON_LINE) -> Located:
        point, face = self._tree.query(shapely.linestrings(points[:, None] + [[-reach], [reach]]))
        corners = self._corners.take(face, axis=0)
        places = points.take(point, axis=0)
        weights = barycentric(corners, places)
        least = np.minimum.reduce(weights.T)
        is_near = least > -_ROUNDING
        doubtful = np.flatnonzero(~is_near & ~(least < -reach * self._narrowness[face]))
        edges = corners[doubtful]
        _, distances = project(places[doubtful, None], edges, np.roll(edges, 1, axis=1))
        is_near[doubtful] = distances.min(axis=1) <= reach
        return Located(point[is_near], face[is_near], weights[is_near])

    def under(self, points: Floats, reach: float = ON_LINE) -> Located:
        """For each point within `reach` of any, the triangle that it is deepest in."""
        found = self.all_under(points, reach)
        deepest = least_of_each(found.point, -found.weights.min(axis=1))
        return Located(found.point[deepest], found.face[deepest], found.weights[deepest])
