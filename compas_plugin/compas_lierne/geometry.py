"""COMPAS geometry as the lists of numbers that a problem holds."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from numbers import Real
from typing import Any

from compas.datastructures import Graph, Mesh
from compas.geometry import Curve, Line, NurbsCurve, Polygon, Polyline, distance_point_line
from compas.itertools import linspace, pairwise

from compas_lierne.errors import LierneError, invalid

Coordinates = list[float]

# A chord strays from its curve by less than this share of the curve's size, and of its own length.
_SAG_OF_CURVE = 1e-5
_SAG_OF_CHORD = 5e-3
_SHORTEST_CHORD = 1e-7
_MOST_HALVINGS = 30


def coordinates(
    point: Any, field: str, wanted: str = "one COMPAS Point, or two or three numbers"
) -> Coordinates:
    """A point or a vector, from COMPAS or as a sequence."""
    try:
        values = [float(value) for value in point]
    except (TypeError, ValueError):
        values = []
    if len(values) not in (2, 3) or isinstance(point, str):
        raise _expected(field, wanted, point)
    return values


def polyline(curve: Any, field: str) -> list[Coordinates]:
    """Any curve, polygon or sequence of points. A closed one ends on its first point."""
    if isinstance(curve, Line):
        points = [curve.start, curve.end]
    elif isinstance(curve, Polygon):
        points = [*curve.points, curve.points[0]]
    elif isinstance(curve, Polyline):
        points = curve.points
    elif isinstance(curve, Curve):
        points = _sampled(curve)
    elif isinstance(curve, (Mesh, Graph)):
        raise invalid(field, "expected a curve. Give a mesh or a graph as Problem(pattern=...).")
    elif hasattr(curve, "__iter__") and not isinstance(curve, str):
        points = curve
    else:
        raise _expected(field, "a COMPAS Polygon, Polyline or curve, or a list of points", curve)
    return [coordinates(point, f"{field}[{index}]") for index, point in enumerate(points)]


def plan_vector(vector: Any, field: str) -> Coordinates:
    x, y, *z = coordinates(vector, field, "a level Vector, or two numbers")
    if any(z):
        raise invalid(field, "expected a level Vector, and this one has a z.")
    return [x, y]


def mesh_keys(mesh: Any, field: str) -> dict[str, Any]:
    if not isinstance(mesh, Mesh):
        raise _expected(field, "a COMPAS Mesh", mesh)
    index = mesh.vertex_index()
    # The unloaded faces of a compas_tna form diagram are its openings and its outside.
    faces = [face for face in mesh.faces() if mesh.face_attribute(face, "_is_loaded") is not False]
    return {
        "vertices": polyline(mesh.vertices_attributes("xyz"), field),
        "faces": [[index[vertex] for vertex in mesh.face_vertices(face)] for face in faces],
    }


def layout_of(pattern: Any) -> dict[str, Any]:
    """The layout keys for a mesh, a graph, lines or points. Nodes keep their order."""
    if isinstance(pattern, Mesh):
        return {"mesh": mesh_keys(pattern, "pattern")}
    if isinstance(pattern, Graph):
        index = pattern.node_index()
        members = [[index[start], index[end]] for start, end in pattern.edges()]
        return {"nodes": polyline(pattern.nodes_attributes("xyz"), "pattern"), "members": members or None}
    if isinstance(pattern, (Curve, Polygon)) or not hasattr(pattern, "__iter__"):
        raise _expected("pattern", "a COMPAS Mesh or Graph, or a list of lines or of points", pattern)
    parts = list(pattern)
    if parts and all(isinstance(part, (Line, Polyline, Polygon)) for part in parts):
        nodes: dict[tuple[float, ...], int] = {}
        members = [
            [nodes.setdefault(tuple(end), len(nodes)) for end in ends]
            for part in parts
            for ends in pairwise(polyline(part, "pattern"))
        ]
        return {"nodes": [list(node) for node in nodes], "members": members}
    return {"nodes": polyline(parts, "pattern")}


def _expected(field: str, wanted: str, given: object) -> LierneError:
    from_rhino = type(given).__module__.startswith(("Rhino", "System"))
    remedy = " Convert it with compas_rhino.conversions." if from_rhino else ""
    if field == "point" and isinstance(given, (list, tuple)) and not all(isinstance(v, Real) for v in given):
        remedy = " Add points one at a time."
    elif field.startswith("holes") and isinstance(given, Real):
        remedy = " Holes are a list of outlines: for one, write holes=[points]."
    return invalid(field, f"expected {wanted}, not this {type(given).__name__}.{remedy}")


def _sampled(curve: Curve) -> list[Sequence[float]]:
    """A fine polyline with a vertex at each knot, where a curve can have a corner."""
    start, end = curve.domain
    knots = [knot for knot in curve.knots if start < knot < end] if isinstance(curve, NurbsCurve) else []

    def point_at(parameter: float) -> Sequence[float]:
        return list(curve.point_at(parameter))

    points = [point_at(start)]
    size = max(math.dist(points[0], point_at(min(parameter, end))) for parameter in linspace(start, end, 24))
    for first, last in pairwise([start, *knots, end]):
        points.extend(_chord_ends(point_at, first, last, size, _MOST_HALVINGS))
    if math.dist(points[0], points[-1]) <= _SHORTEST_CHORD * size:
        points[-1] = points[0]
    return points


def _chord_ends(
    point_at: Callable[[float], Sequence[float]], first: float, last: float, size: float, halvings: int
) -> Iterator[Sequence[float]]:
    chord = point_at(first), point_at(last)
    length = math.dist(*chord)
    between = [point_at(first + share * (last - first)) for share in (0.21, 0.5, 0.79)]
    if length > _SHORTEST_CHORD * size:
        allowed = min(_SAG_OF_CURVE * size, _SAG_OF_CHORD * length)
        strays = any(distance_point_line(point, chord) > allowed for point in between)
    else:
        strays = any(math.dist(point, chord[0]) > _SHORTEST_CHORD * size for point in between)
    if strays and halvings:
        middle = (first + last) / 2
        yield from _chord_ends(point_at, first, middle, size, halvings - 1)
        yield from _chord_ends(point_at, middle, last, size, halvings - 1)
    else:
        yield chord[1]
