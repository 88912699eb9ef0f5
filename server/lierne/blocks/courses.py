"""Courses that climb from the supports, which puts their beds across the thrust."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from lierne.arrays import Floats
from lierne.blocks.sheet import Sheet, unit

# Points along each edge of a wall, from which distances are taken.
_ALONG_A_WALL = np.linspace(0, 1, 4)[:, None, None]
_BANDS = 24


@dataclass(frozen=True)
class Courses:
    level: Floats  # (p,) in courses: the first runs from 0 to 1
    away: Floats  # (p, 2) the direction in plan from the nearest support
    count: int


def courses_on(sheet: Sheet, height: float) -> Courses:
    """About this high, and such that the last is a row of keystones, or a whole ring round an oculus."""
    distance, feet = _from_supports(sheet)
    distance = _along_the_surface(sheet, distance)
    free = sheet.rim[~sheet.held[sheet.rim].all(axis=1), 0]
    top = distance.max()
    has_oculus = len(free) > 0 and np.median(distance[free]) > top - height / 2
    last = 0.0 if has_oculus else 0.5
    count = max(1, round(top / height + last))
    away = unit((sheet.points - feet)[:, :2])
    return Courses(distance * (count - last) / top, away, count)


def _from_supports(sheet: Sheet) -> tuple[Floats, Floats]:
    """The straight distance to the nearest, and where that is."""
    points = sheet.points
    distance, feet = np.full(len(points), np.inf), points.copy()
    if len(sheet.walls):
        start, end = points[sheet.walls.T]
        samples = (start + _ALONG_A_WALL * (end - start)).reshape(-1, 3)
        distance, nearest = KDTree(samples, leafsize=64).query(points)  # large leaves suit far points
        feet = samples[nearest]
    for column in sheet.columns:
        apart = np.linalg.norm(points - points[column], axis=1)
        # The wider the shell spreads round a column, the sooner its one springer must end.
        apart += max(0.0, 1 - np.sqrt(np.pi / 2 / sheet.angle_at(column)))
        feet[apart < distance] = points[column]
        distance = np.minimum(distance, apart)
    return distance, feet


def _along_the_surface(sheet: Sheet, distance: Floats) -> Floats:
    """Stretched, band by band, by as much as the surface leans away from the straight line."""
    corners, values = sheet.points[sheet.triangles], distance[sheet.triangles]
    facing = np.roll(corners, 1, axis=1) - np.roll(corners, -1, axis=1)
    rates = np.linalg.norm(np.einsum("tc,tcj->tj", values, facing), axis=1) / 2
    limits = np.linspace(0, distance.max(), _BANDS + 1)
    areas, climbs = (
        np.histogram(values.mean(axis=1), limits, weights=each)[0] + 1e-9
        for each in (sheet.face_areas, rates)
    )
    return np.interp(distance, limits, np.append(0, np.cumsum(np.diff(limits) * areas / climbs)))
