"""The span that a grid must be fine enough for."""

import numpy as np
import shapely

from lierne.arrays import Floats
from lierne.geometry import circumcentres, cotangents, cross, facing_sides, norm, opposites, sides
from lierne.geometry.delaunay import Delaunay
from lierne.geometry.polylines import points_along, stations

# Narrow parts that together cover less of the plan than this, such as a porch, do not matter.
MINOR_SHARE = 0.15
SAMPLES_PER_WIDTH = 8
MOST_SAMPLES = 1000
# The cotangent of 80°. The diagonal of a bay faces a right angle, and its sides face much less.
BAY_SIDE = 0.176


def governing_span(region: shapely.Geometry, lines: list[Floats], columns: Floats, inner: Floats) -> float:
    """The narrowest span that matters, between edges and walls (`lines`) and the rows of `inner` columns.

    The span at a place is the diameter of the largest circle about it that none of these cuts.
    """
    from scipy.spatial import KDTree

    lines = [*lines, *_rows(columns, inner)]
    samples = _samples(lines, region.area)
    corners = samples[Delaunay(samples, np.arange(len(samples))).between_nodes()]
    corners = corners[shapely.contains_xy(region, *corners.mean(axis=1).T)]
    centres = circumcentres(corners)
    centres = centres[shapely.contains_xy(region, *centres.T)]
    if not len(centres):
        return float(2 * region.area / region.length)
    drawn = shapely.linestrings(np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in lines]))
    _, radii = shapely.STRtree(drawn).query_nearest(
        shapely.points(centres), return_distance=True, all_matches=False
    )
    # A circle stands for the square round it, or the corners of a bay would count as short spans.
    middles = corners.mean(axis=1)
    spans = np.full(len(middles), 2 * radii.min())
    reached = KDTree(middles).query_ball_point(centres, 1.45 * radii, return_sorted=False)
    for circle in np.argsort(radii):
        spans[reached[circle]] = 2 * radii[circle]
    areas = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    order = np.argsort(spans)
    covered = np.cumsum(areas[order]) / areas.sum()
    return float(spans[order][np.searchsorted(covered, MINOR_SHARE)])


def _rows(columns: Floats, inner: Floats) -> Floats:
    """(k, 2, 2) the sides of the bays that inner columns make with their neighbours."""
    if not len(inner):
        return np.empty((0, 2, 2))
    columns = np.unique(columns[norm(columns) < 2], axis=0)
    delaunay = Delaunay(columns, np.arange(len(columns)))
    edges = sides(delaunay.triangles)
    acute = facing_sides(cotangents(delaunay.xy, delaunay.triangles)) > BAY_SIDE
    edges = edges[acute & acute[opposites(edges)] & (edges[:, 0] < edges[:, 1])]
    rows = columns[edges[edges[:, 1] < len(columns)]]
    return rows[np.isin(rows @ [1, 1j], inner @ [1, 1j]).any(axis=1)]


def _samples(lines: list[Floats], area: float) -> Floats:
    lengths = [stations(line) for line in lines]
    total = sum(known[-1] for known in lengths)
    step = max(2 * area / total / SAMPLES_PER_WIDTH, total / MOST_SAMPLES)
    samples = [
        points_along(line, known, np.linspace(0, known[-1], int(known[-1] / step) + 2))
        for line, known in zip(lines, lengths, strict=True)
    ]
    return np.unique(np.round(np.vstack(samples), 6), axis=0)
