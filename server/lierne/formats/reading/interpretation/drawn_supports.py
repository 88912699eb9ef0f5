"""Supports from the layers that are named for them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from lierne.arrays import Floats
from lierne.formats.reading.interpretation.candidates import Candidate
from lierne.formats.reading.interpretation.groups import clusters, extents, line_strings
from lierne.formats.reading.interpretation.loops import joined
from lierne.formats.reading.interpretation.roles import ShapesByRole
from lierne.formats.reading.interpretation.walls import bearing_lines
from lierne.formats.reading.layers import SUPPORT_ROLES, Role
from lierne.geometry.polylines import corners
from lierne.problem import Problem

# As a share of the plan's size. A closed shape or a cross that is smaller marks one point.
_LARGEST_MARK = 0.1


def drawn_supports(layers: ShapesByRole, plan: Candidate) -> list[dict[str, Any]]:
    supports: list[dict[str, Any]] = []
    for role in SUPPORT_ROLES:
        spots: list[Floats] = []
        if role == "symmetry":
            curves = [piece for line in layers.lines(role) for piece in _straight_pieces(line)]
        else:
            spots, curves = _marks_and_curves(layers, role, plan)
            spots += [shape.points[0] for shape in layers.of(role, "point")]
        supports += [{"point": spot.tolist(), "type": role} for spot in spots]
        supports += [{"curve": curve.tolist(), "type": role} for curve in curves]
    return supports


def _marks_and_curves(layers: ShapesByRole, role: Role, plan: Candidate) -> tuple[list[Floats], list[Floats]]:
    """The points that small symbols stand for, and the other lines joined up."""
    if not (lines := layers.lines(role)):
        return [], []
    spots = []
    curves = []
    closed = []
    drawn = line_strings(lines)
    tolerance = layers.tolerance
    openings = shapely.STRtree([shapely.Polygon(hole) for hole in plan.keys["holes"]])
    insertions = np.array([shape.points for shape in layers.of(role, "insertion")]).reshape(-1, 3)
    preferred = [insertions, _corners(plan, tolerance)]
    for rows in clusters(drawn, tolerance):
        own = [lines[row] for row in rows]
        whole = shapely.multilinestrings(drawn[rows])
        rings, chains = joined(own, tolerance)
        is_wall = not rings and len(chains) == 1
        lines_an_opening = len(openings.query(whole.envelope.centroid, predicate="within")) > 0
        if extents(whole) > _LARGEST_MARK * extents(plan.hull) or is_wall or lines_an_opening:
            curves += rings + chains
            closed += rings
        else:
            spots.append(_spot(np.concatenate(own), preferred, tolerance))
    faces, bearings = bearing_lines(closed, plan, tolerance)
    return spots, [curve for curve in curves if id(curve) not in faces] + bearings


def _corners(plan: Candidate, tolerance: float) -> Floats:
    if "boundary" not in plan.keys:
        return np.empty((0, 3))
    ring = np.vstack([plan.points, plan.points[:1]])
    angle = Problem.model_fields["corner_angle"].default
    return ring[corners(ring[:, :2], tolerance, angle, closed=True)]


def _spot(mark: Floats, preferred: Sequence[Floats], tolerance: float) -> Floats:
    """A mark stands for its block's insertion point or a corner that it covers, or else for its middle."""
    low = mark.min(axis=0)
    high = mark.max(axis=0)
    middle = (low + high) / 2
    for points in preferred:
        covered = points[(np.abs(points - middle) <= (high - low) / 2 + tolerance)[:, :2].all(axis=1)]
        if len(covered):
            closest = covered[np.linalg.norm((covered - middle)[:, :2], axis=1).argmin()]
            return np.append(closest[:2], high[2])
    return np.append(middle[:2], high[2])


def _straight_pieces(line: Floats) -> list[Floats]:
    """One polyline may follow both symmetry lines of a quarter."""
    vertices = shapely.get_coordinates(shapely.simplify(shapely.linestrings(line), 0), include_z=True)
    return list(np.stack([vertices[:-1], vertices[1:]], axis=1))
