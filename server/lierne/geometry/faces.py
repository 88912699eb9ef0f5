"""Which triangles some points are in, and where in them."""

from typing import NamedTuple

import shapely

from lierne.arrays import Floats, Indices
from lierne.geometry import ON_LINE, barycentric, least_of_each


class Located(NamedTuple):
    """One row for each point and triangle that it is in."""

    point: Indices
    face: Indices
    weights: Floats  # (k, 3) of the triangle's corners


class Faces:
    def __init__(self, corners: Floats) -> None:
        """`corners` is (t, 3, 2). The triangles may overlap."""
        self._corners = corners
        self._tree = shapely.STRtree(shapely.polygons(corners))

    def all_under(self, points: Floats, reach: float = ON_LINE) -> Located:
        point, face = self._tree.query(shapely.points(points), "dwithin", reach)
        return Located(point, face, barycentric(self._corners[face], points[point]))

    def under(self, points: Floats, reach: float = ON_LINE) -> Located:
        """For each point within `reach` of any, the triangle that it is deepest in."""
        found = self.all_under(points, reach)
        deepest = least_of_each(found.point, -found.weights.min(axis=1))
        return Located(found.point[deepest], found.face[deepest], found.weights[deepest])
