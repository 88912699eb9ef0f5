"""Meshes: which are patterns, and which only show an outline."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely

from lierne.arrays import Floats
from lierne.formats.reading.drawing import Shape
from lierne.formats.reading.interpretation.groups import rows_by_label
from lierne.geometry import components, sides
from lierne.geometry.linework import submesh, weld_mesh
from lierne.geometry.proximity import nearest
from lierne.plan.outline.region import areas_of, rings_of, valid_areas

Faces = list[list[int]]

_FACES_SAMPLED = 200


def merged(meshes: Sequence[Shape]) -> tuple[Floats, Faces]:
    faces = []
    offset = 0
    for mesh in meshes:
        faces += [[offset + corner for corner in face] for face in mesh.faces if len(face) > 2]
        offset += len(mesh.points)
    return np.concatenate([mesh.points for mesh in meshes]), faces


def pieces(meshes: Sequence[Shape], tolerance: float) -> Iterator[tuple[Floats, Faces]]:
    """Welded, and taken apart where nothing joins them. Of a slab's two sides, the lower is kept."""
    if not meshes:
        return
    drawn, faces = merged(meshes)
    vertices, faces = weld_mesh(drawn, faces, tolerance)
    if not faces:
        return
    under, distance = nearest(vertices[:, :2], drawn[:, :2])
    np.minimum.at(vertices[:, 2], under[distance <= tolerance], drawn[distance <= tolerance, 2])
    labels = components(len(vertices), np.array([side for face in faces for side in pairwise(face)]))
    for rows in rows_by_label(labels[[face[0] for face in faces]]).values():
        yield submesh(vertices, without_outer_face(vertices, [faces[row] for row in rows]))


def without_outer_face(vertices: Floats, faces: Faces) -> Faces:
    """Some programs store what lies outside a mesh as one more face, with all the others inside it."""
    if len(faces) < 3:
        return faces
    polygons = _polygons(vertices, faces)
    largest = int(shapely.area(polygons).argmax())
    outer = valid_areas(polygons[largest])
    others = np.delete(polygons, largest)
    shapely.prepare(outer)
    inside = shapely.intersects(outer, shapely.point_on_surface(others[:: len(others) // _FACES_SAMPLED + 1]))
    if inside.all():
        return faces[:largest] + faces[largest + 1 :]
    return faces


def is_sheet(vertices: Floats, faces: Faces) -> bool:
    """Whether, seen from above, most faces have an area and no other face over or under them."""
    if not faces:
        return False
    polygons = _polygons(vertices, faces)
    sample = polygons[:: len(polygons) // _FACES_SAMPLED + 1]
    seen = sample[shapely.area(sample) > 1e-6 * shapely.length(sample) ** 2]
    hits = shapely.STRtree(polygons).query(shapely.point_on_surface(seen), predicate="intersects")[0]
    return bool((np.bincount(hits) == 1).sum() > len(sample) / 2)


def is_pattern(vertices: Floats, faces: Faces) -> bool:
    """Not a solid, nor one flat face that an exporter has cut into triangles between its corners."""
    if len(faces) < 2 or not is_sheet(vertices, faces):
        return False
    if any(len(face) > 3 for face in faces):
        return True
    distinct, uses = np.unique(np.sort(sides(np.array(faces)), axis=1), axis=0, return_counts=True)
    return len(np.unique(distinct[uses == 1])) < len(vertices)


def rims(vertices: Floats, faces: Faces) -> list[Floats]:
    """The closed rings round the mesh as seen from above."""
    polygons = shapely.make_valid(_polygons(vertices, faces), method="structure", keep_collapsed=False)
    shadow = areas_of(shapely.union_all(polygons))
    # Faces that are seen edge on leave cracks between their neighbours.
    rings = [ring for ring in rings_of(shadow) if shapely.polygons(ring).area > 1e-6 * shadow.area]
    return [lifted(ring, vertices) for ring in rings]


def lifted(xy: Floats, vertices: Floats) -> Floats:
    """Each point at the height of the nearest vertex."""
    return np.column_stack([xy, vertices[nearest(vertices[:, :2], xy)[0], 2]])


def _polygons(vertices: Floats, faces: Faces) -> np.ndarray:
    corners = [corner for face in faces for corner in (*face, face[0])]
    owners = np.repeat(np.arange(len(faces)), [len(face) + 1 for face in faces])
    return shapely.polygons(shapely.linearrings(vertices[corners, :2], indices=owners))
