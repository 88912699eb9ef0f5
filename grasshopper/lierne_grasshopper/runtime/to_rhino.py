"""The plain data of a result as Rhino's geometry."""

from collections.abc import Sequence
from typing import Any

from Rhino.Geometry import Line, Mesh

from lierne_grasshopper.runtime.units import Units


def member_lines(result: dict[str, Any], units: Units) -> list[Line]:
    places = result["nodes"]
    return [Line(units.model_point(places[i]), units.model_point(places[j])) for i, j in result["members"]]


def rhino_mesh(vertices: list[list[float]], faces: list[list[int]], units: Units) -> Mesh:
    made = Mesh()
    made.Vertices.UseDoublePrecisionVertices = True
    for vertex in vertices:
        made.Vertices.Add(units.model_point(vertex))
    for face in faces:
        # Rhino stores a triangle as a quadrilateral whose last two corners are the same.
        made.Faces.AddFace(face[0], face[1], face[2], face[-1])
    made.Normals.ComputeNormals()
    return made


def plan_extent(places: Sequence[Sequence[float]]) -> tuple[float, float, float]:
    """The middle of the bounding box in plan, and its longer side."""
    xs = [at[0] for at in places]
    ys = [at[1] for at in places]
    return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2, max(max(xs) - min(xs), max(ys) - min(ys))
