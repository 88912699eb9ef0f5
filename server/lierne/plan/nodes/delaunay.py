"""Triangles on the nodes, with every boundary edge as an edge."""

import numpy as np
import shapely

from lierne.arrays import Floats, Indices
from lierne.geometry import ON_LINE, cross, index_of, look_up, norm, pair_keys, sides
from lierne.geometry.triangulation import Triangulation

# Far enough from a plan of size 1 to leave its Voronoi cells alone; uneven, to be on no circle or grid line.
SURROUND = np.array([[-9.1, -8.3], [8.7, -9.4], [9.3, 8.9], [-8.5, 9.6]])
# GEOS leaves flat triangles among points that are in line only to rounding. On whole numbers it is exact.
STEPS = 2.0**25


class Delaunay:
    """The Delaunay triangulation of some nodes and of four far points, which close every cell."""

    def __init__(self, xy: Floats, nodes: Indices) -> None:
        self.nodes = nodes
        self.count = len(xy)
        self.xy = np.vstack([xy, SURROUND])
        numbers = np.append(nodes, len(xy) + np.arange(len(SURROUND)))
        points = np.rint(self.xy[numbers] * STEPS)
        rings = shapely.get_coordinates(shapely.delaunay_triangles(shapely.linestrings(points)))
        triangles = numbers[index_of(points, rings.reshape(-1, 4, 2)[:, :3].reshape(-1, 2))].reshape(-1, 3)
        first, second, third = self.xy[triangles.T]
        self.triangles = np.where(
            cross(second - first, third - first)[:, None] > 0, triangles, triangles[:, ::-1]
        )

    def within(self, boundary_edges: Indices, shape: shapely.Geometry) -> Indices:
        """The constrained triangulation of the shape that the boundary edges enclose, anticlockwise."""
        triangles = self.triangles
        missing = boundary_edges[look_up(pair_keys(sides(triangles)), pair_keys(boundary_edges)) < 0]
        if len(missing):
            edited = Triangulation(self.xy, triangles)
            for start, end in missing.tolist():
                while start != end:
                    *crossed, (reached, _) = edited.walk(start, end)
                    if crossed:
                        edited.join(start, reached, crossed)
                    start = reached
            triangles = edited.triangles()
        first, second, third = self.xy[triangles.T]
        # Rounding to steps can leave a flat triangle on the outside of two very short boundary edges.
        flat = cross(second - first, third - first) < ON_LINE * norm(second - first)
        return triangles[shapely.contains_xy(shape, *((first + second + third) / 3).T) & ~flat]
