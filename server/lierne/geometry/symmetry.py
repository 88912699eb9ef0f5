"""The turns and mirrors that map a drawing onto itself."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import lcm

import numpy as np
import shapely

from lierne.arrays import Floats, Mask
from lierne.geometry import direction, norm

MOST_TURNS = 128
TURNS_OF_A_CIRCLE = lcm(*range(1, MOST_TURNS + 1))
MOST_AXES_TRIED = 24


@dataclass(frozen=True)
class Symmetry:
    centre: Floats  # (2,)
    turns: int  # a turn of 360° / `turns` changes nothing
    mirror: float | None  # the direction of one mirror line, in radians


def turning(angle: float) -> Floats:
    """(2, 2): turns rows of points anticlockwise."""
    return np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])


def mirroring(angle: float) -> Floats:
    """(2, 2): mirrors rows of points in the line through the origin at this angle."""
    return turning(2 * angle) * [[1], [-1]]


def symmetry_of(figures: Sequence[shapely.Geometry], centre: Floats, tolerance: float) -> Symmetry:
    """What maps each of the figures, which are lines or points, onto itself."""
    figures = [each.simplify(tolerance / 8) for each in figures if not _is_round(each, centre, tolerance)]
    if not figures:
        return Symmetry(centre, TURNS_OF_A_CIRCLE, 0.0)
    shapely.prepare(figures)
    arms = [_vertices_and_middles(figure) - centre for figure in figures]

    def is_kept_by(matrix: Floats) -> bool:
        return all(
            shapely.dwithin(figure, shapely.points(centre + arm @ matrix), tolerance).all()
            for figure, arm in zip(figures, arms, strict=True)
        )

    turns = _turns_kept(figures[0], arms[0], centre, tolerance, is_kept_by)
    axes = _likely_axes(figures, arms, centre, tolerance)
    return Symmetry(centre, turns, next((axis for axis in axes if is_kept_by(mirroring(axis))), None))


def _turns_kept(
    figure: shapely.Geometry,
    arms: Floats,
    centre: Floats,
    tolerance: float,
    is_kept_by: Callable[[Floats], bool],
) -> int:
    """Only the counts that keep one figure's outermost point on it at every step are tried in full."""
    tip = arms[norm(arms).argmax()]

    def keep_the_tip(angles: Floats) -> Mask:
        tips = centre + direction(angles) @ [tip, [-tip[1], tip[0]]]
        return shapely.dwithin(figure, shapely.points(tips), tolerance)

    counts = np.arange(2, MOST_TURNS + 1)
    turns = 1
    for count in counts[keep_the_tip(2 * np.pi / counts)].tolist():
        step = 2 * np.pi / count
        if turns % count and keep_the_tip(step * np.arange(count)).all() and is_kept_by(turning(step)):
            turns = lcm(turns, count)
    return turns


def _is_round(figure: shapely.Geometry, centre: Floats, tolerance: float) -> bool:
    """Whether it is all circles about the centre, or a point there."""
    for part in shapely.get_parts(figure):
        radius = norm(shapely.get_coordinates(part) - centre).max()
        is_circle = part.is_closed and radius - part.distance(shapely.Point(centre)) < tolerance
        if radius > tolerance and not is_circle:
            return False
    return True


def _vertices_and_middles(figure: shapely.Geometry) -> Floats:
    vertices, part = shapely.get_coordinates(shapely.get_parts(figure), return_index=True)
    middles = (vertices[:-1] + vertices[1:]) / 2
    return np.vstack([vertices, middles[part[:-1] == part[1:]]])


def _likely_axes(
    figures: Sequence[shapely.Geometry], arms: list[Floats], centre: Floats, tolerance: float
) -> list[float]:
    """A mirror swaps a figure's outermost points, and passes through its centroid."""
    axes = [0.0, np.pi / 2]
    outermost = [arm[norm(arm) > norm(arm).max() - tolerance] for arm in arms]
    tips = min(outermost, key=len)
    angles = np.arctan2(tips[:, 1], tips[:, 0])
    axes += ((angles[0] + angles[:MOST_AXES_TRIED]) / 2).tolist()
    axes.append(_principal_axis(figures[0], centre))
    offsets = shapely.get_coordinates(shapely.centroid(figures)) - centre
    furthest = offsets[norm(offsets).argmax()]
    if norm(furthest) > tolerance:
        axes.append(np.arctan2(furthest[1], furthest[0]))
    return axes


def _principal_axis(lines: shapely.Geometry, centre: Floats) -> float:
    """The direction in which lines reach furthest from the centre, by their second moment."""
    vertices, part = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
    arms = (vertices - centre) @ [1, 1j]
    start = arms[:-1][part[:-1] == part[1:]]
    end = arms[1:][part[:-1] == part[1:]]
    return float(np.angle(np.abs(end - start) @ (start**2 + start * end + end**2)) / 2)
