"""Rhino's geometry as the plain data of a problem."""

import math
from typing import Any

from Rhino.Geometry import Curve, Mesh, Point3d

from lierne_grasshopper.runtime.refusal import Refusal
from lierne_grasshopper.runtime.units import Units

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


def mesh_data(source: Mesh, units: Units) -> dict[str, Any]:
    faces = [source.Faces.GetFace(index) for index in range(source.Faces.Count)]
    return {
        "vertices": [units.coordinates(vertex) for vertex in source.Vertices.ToPoint3dArray()],
        "faces": [[face.A, face.B, face.C, face.D][: 4 if face.IsQuad else 3] for face in faces],
    }
