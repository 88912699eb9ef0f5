"""Rhino's geometry as the plain data of a problem."""

import math
from typing import Any, Optional

from Rhino.Geometry import Brep, Curve, Mesh, Point3d

from lierne_grasshopper.runtime.refusal import Refusal
from lierne_grasshopper.runtime.units import Units
from lierne_grasshopper.runtime.wire_data import given

# Well below the angle at which the service takes a vertex for a corner.
SMOOTH_TURN = math.radians(2)


def polyline_data(source: Curve, units: Units) -> list[list[float]]:
    """Within the document's tolerance of the curve, with a vertex at each corner."""
    if not source.IsValid:
        raise Refusal("A curve is invalid. Find it with Rhino's SelBadObjects, and draw it again.")
    # Indexed, since one overload also returns the parameters.
    exact = source.TryGetPolyline()
    if exact[0]:
        return [units.coordinates(vertex) for vertex in exact[1]]
    # The floor keeps a needlessly fine tolerance from making millions of points.
    stray = max(units.model_tolerance / 2, 1e-7 * source.GetBoundingBox(False).Diagonal.Length)
    vertices = [source.PointAtStart]
    for segment in list(source.DuplicateSegments()) or [source]:
        vertices += segment_vertices(segment, stray)[1:]
    return [units.coordinates(vertex) for vertex in vertices]


def segment_vertices(segment: Curve, stray: float) -> list[Point3d]:
    chords = segment.ToPolyline(stray, SMOOTH_TURN, 0.0, 0.0)
    if chords is None:
        raise Refusal("Rhino could not turn a curve into a polyline. Rebuild the curve, or simplify it.")
    return [chords.Point(index) for index in range(chords.PointCount)]


def polygon_data(source: Curve, units: Units, role: str) -> list[list[float]]:
    vertices = polyline_data(source, units)
    start = source.PointAtStart
    end = source.PointAtEnd
    if math.hypot(start.X - end.X, start.Y - end.Y) > units.model_tolerance:
        raise Refusal(
            f'A curve in "{role}" is open, from {start.X:g}, {start.Y:g} to {end.X:g}, {end.Y:g}. '
            "Close it; if it is in pieces, use Join Curves."
        )
    return vertices


def place_data(
    spot: Optional[Point3d], line: Optional[Curve], patch: Optional[Curve], units: Units
) -> dict[str, Any]:
    """Where a load or a height limit is."""
    return given(
        point=None if spot is None else units.coordinates(spot),
        curve=None if line is None else polyline_data(line, units),
        region=None if patch is None else polygon_data(patch, units, "region"),
    )


def outlines_of(source: Brep, units: Units) -> list[list[list[float]]]:
    """A surface's outline, then its holes. Seams, and edges between its faces, play no part."""
    edges = source.DuplicateNakedEdgeCurves(True, True)
    loops = [polygon_data(loop, units, "surface") for loop in Curve.JoinCurves(edges, units.model_tolerance)]
    if not loops:
        raise Refusal('"surface" is a closed solid. Give one face of it, such as the floor.')
    return sorted(loops, key=plan_area, reverse=True)


def plan_area(loop: list[list[float]]) -> float:
    x, y, _ = loop[0]
    return abs(sum((a[0] - x) * (b[1] - y) - (b[0] - x) * (a[1] - y) for a, b in zip(loop, loop[1:]))) / 2


def mesh_data(source: Mesh, units: Units) -> dict[str, Any]:
    faces = [source.Faces.GetFace(index) for index in range(source.Faces.Count)]
    return {
        "vertices": [units.coordinates(vertex) for vertex in source.Vertices.ToPoint3dArray()],
        "faces": [[face.A, face.B, face.C, face.D][: 4 if face.IsQuad else 3] for face in faces],
    }
