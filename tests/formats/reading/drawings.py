"""Small files for the readers' tests, written with each format's own library."""

import base64
import io
import json
from itertools import pairwise

import ezdxf
import pytest
import rhino3dm

from lierne import LierneError
from lierne.formats.reading import Overrides, read_problem
from lierne.plan.outline.drawn import plan_as_drawn


def read(data, name="plan", **overrides):
    return read_problem(data if isinstance(data, bytes) else as_bytes(data), name, Overrides(**overrides))


def read_pinned(data, name="plan", **overrides):
    return read(data, name, **{"pressure": 1, "supports": "boundary", **overrides})


def refusal(data, name="plan", **overrides):
    with pytest.raises(LierneError) as caught:
        read(data, name, **overrides)
    return caught.value


def area(reading):
    return plan_as_drawn(reading.problem).area


def support_points(reading):
    return sorted([round(value, 6) for value in support.point] for support in reading.problem.supports)


def as_bytes(document):
    if isinstance(document, rhino3dm.File3dm):
        return base64.b64decode(document.Encode())
    if isinstance(document, ezdxf.document.Drawing):
        text = io.StringIO()
        document.write(text)
        return document.encode(text.getvalue())
    return (document if isinstance(document, str) else json.dumps(document)).encode()


def box(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def sides(ring):
    return list(pairwise([*ring, ring[0]]))


def quads(count, size=10, height=lambda x, y: 0):
    """The vertices and faces of a square grid."""
    steps = [size * step / count for step in range(count + 1)]
    vertices = [[x, y, height(x, y)] for y in steps for x in steps]
    firsts = [row * (count + 1) + column for row in range(count) for column in range(count)]
    return vertices, [[first, first + 1, first + count + 2, first + count + 1] for first in firsts]


def grid_lines(count, size=10):
    vertices, faces = quads(count, size)
    edges = {tuple(sorted(side)) for face in faces for side in sides(face)}
    return [(vertices[start], vertices[end]) for start, end in sorted(edges)]


def new_dxf(*rings, lines=(), layer="0", units=6):
    document = ezdxf.new(units=units)
    for ring in rings:
        document.modelspace().add_lwpolyline(ring, close=True, dxfattribs={"layer": layer})
    for start, end in lines:
        document.modelspace().add_line(start, end, dxfattribs={"layer": layer})
    return document


def obj_text(vertices, faces):
    rows = [f"v {x} {y} {z}" for x, y, z in vertices]
    return "\n".join(rows + ["f " + " ".join(str(corner + 1) for corner in face) for face in faces]) + "\n"


def new_3dm(units="Meters"):
    model = rhino3dm.File3dm()
    model.Settings.ModelUnitSystem = getattr(rhino3dm.UnitSystem, units)
    model.Layers.AddLayer("Default", (0, 0, 0, 255))
    return model


def point(x, y, z=0):
    return rhino3dm.Point3d(x, y, z)


def polyline(ring, z=0):
    return rhino3dm.PolylineCurve([point(x, y, z) for x, y in [*ring, ring[0]]])


def on_layer(model, name, parent=None, visible=True):
    """Attributes for a new layer, under the layer of the attributes `parent`."""
    layer, attributes = rhino3dm.Layer(), rhino3dm.ObjectAttributes()
    layer.Name, layer.Visible = name, visible
    if parent:
        layer.ParentLayerId = model.Layers.FindIndex(parent.LayerIndex).Id
    attributes.LayerIndex = model.Layers.Add(layer)
    return attributes


def rhino_mesh(vertices, faces):
    mesh = rhino3dm.Mesh()
    mesh.Vertices.UseDoublePrecisionVertices = True
    for vertex in vertices:
        mesh.Vertices.AddPoint3d(*vertex)
    for face in faces:
        mesh.Faces.AddFace(*face)
    return mesh


def compas_data(count=2, mark="is_support", pz=-1.0, height=lambda x, y: 0):
    """The data of a COMPAS 1 mesh, 10 by 10, held at its corners."""
    vertices, faces = quads(count, height=height)
    nodes = [
        {"x": x, "y": y, "z": z} | ({mark: True} if x % 10 == y % 10 == 0 else {}) for x, y, z in vertices
    ]
    return {
        "dva": {"x": 0.0, "y": 0.0, "z": 0.0, "pz": pz, mark: False},
        "vertex": {str(key): node for key, node in enumerate(nodes)},
        "face": {str(key): face for key, face in enumerate(faces)},
        "facedata": {},
        "edgedata": {},
    }


def draw(document, layer, *rings, lines=(), points=()):
    space = document.modelspace()
    for ring in rings:
        space.add_lwpolyline(ring, close=True, dxfattribs={"layer": layer})
    for line in lines:
        space.add_line(*line, {"layer": layer})
    for point in points:
        space.add_point(point, {"layer": layer})
    return document
