"""Areas grown or shrunk, in time that grows with their detail and not with its square."""

import numpy as np
import shapely

from lierne.geometry import cross, dot

# Radians in all. GEOS crosses the offset of every tooth of a jagged line with those of all its neighbours.
_JAGGED = 200.0
_SEGMENTS_AT_ONCE = 16


def offset(shape: shapely.Geometry, distance: float, quad_segs: int = 16) -> shapely.Geometry:
    """As `shape.buffer`, of polygons or lines."""
    is_area = shapely.get_dimensions(shape) == 2
    lines = shapely.get_parts(shape.boundary if is_area else shape)
    if _turning(lines) < _JAGGED:
        return shape.buffer(distance, quad_segs=quad_segs)
    pieces = [
        shapely.linestrings(points[start : start + _SEGMENTS_AT_ONCE + 1])
        for points in map(shapely.get_coordinates, lines)
        for start in range(0, len(points) - 1, _SEGMENTS_AT_ONCE)
    ]
    # Teeth that are much closer than the distance leave no room between them.
    hulls = shapely.convex_hull(pieces)
    is_tight = shapely.area(hulls) < abs(distance) * shapely.length(hulls) / 4
    smoothed = np.where(is_tight, hulls, pieces)
    band = shapely.union_all(shapely.buffer(smoothed, abs(distance), quad_segs=min(quad_segs, 4)))
    if not is_area:
        return band
    return shape | band if distance > 0 else shape - band


def _turning(lines: np.ndarray) -> float:
    steps = np.diff(shapely.get_coordinates(lines), axis=0)
    return float(np.abs(np.arctan2(cross(steps[:-1], steps[1:]), dot(steps[:-1], steps[1:]))).sum())
