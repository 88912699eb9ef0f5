"""The area that a caller's mesh or net covers, and the boundary edges round it."""

from dataclasses import dataclass
from itertools import chain

import numpy as np
import shapely

from lierne.arrays import Floats, Indices
from lierne.geometry import NO_PAIRS, cross, distinct_pairs, index_of, opposites
from lierne.geometry.linework import weld_faces
from lierne.geometry.proximity import split_at_nodes
from lierne.plan.context import PlanContext
from lierne.plan.outline.region import areas_of, cells_between, rings_of
from lierne.plan.outline.resampling import shape_within


@dataclass(frozen=True)
class Enclosure:
    pattern: Indices
    faces: list[list[int]]
    region: shapely.Geometry
    boundary_edges: Indices


def mesh_enclosure(context: PlanContext, xy: Floats, twins: Indices, given: list[list[int]]) -> Enclosure:
    faces = weld_faces(given, twins)
    if not faces:
        raise context.refusal("layout.mesh", "its faces have no area in plan. Draw the mesh in x and y.")
    sizes = np.array([len(face) for face in faces])
    corners = np.fromiter(chain.from_iterable(faces), np.int64)
    face = np.repeat(np.arange(len(faces)), sizes)
    following = np.arange(1, len(corners) + 1)
    following[np.cumsum(sizes) - 1] -= sizes
    edges = np.column_stack([corners, corners[following]])
    areas = np.bincount(face, cross(xy[edges[:, 0]], xy[edges[:, 1]])) / 2
    edges = np.where(areas[face, None] < 0, edges[:, ::-1], edges)
    # A node can stand on another face's edge only where that edge has no face across from it.
    bare = (opposites(edges) < 0) | (np.abs(areas[face]) < context.tolerance**2)
    rim = split_at_nodes(xy, edges[bare], np.unique(corners), context.tolerance)[0]
    pattern = distinct_pairs(np.vstack([edges[~bare], rim]))
    boundary_edges = rim[opposites(rim) < 0]
    region = shape_within(xy, boundary_edges)
    if region is None:
        polygons = shapely.make_valid(shapely.polygons(shapely.linearrings(xy[corners], indices=face)))
        region = areas_of(shapely.union_all(polygons), context.tolerance)
        if np.abs(areas).sum() > region.area + context.tolerance * region.length:
            context.warnings.append("Faces of the mesh overlap in plan. The area under them is loaded once.")
        pattern = distinct_pairs(split_at_nodes(xy, pattern, np.unique(pattern), context.tolerance)[0])
        boundary_edges = _boundary_edges_round(context, xy, np.unique(pattern), region)
    return Enclosure(pattern, faces, region, boundary_edges)


def net_enclosure(context: PlanContext, xy: Floats, members: Indices, joints: Indices) -> Enclosure:
    """`joints` are the nodes that cut any member they lie on."""
    pattern = distinct_pairs(split_at_nodes(xy, members, joints, context.tolerance)[0])
    if not len(pattern):
        raise context.refusal("layout.members", "none has a length in plan. Join nodes that stand apart.")
    cells = cells_between(xy[pattern])
    region = areas_of(shapely.coverage_union_all(cells), context.tolerance)
    points, cell = shapely.get_coordinates(shapely.get_exterior_ring(cells), return_index=True)
    loops = np.split(index_of(xy, points), np.flatnonzero(np.diff(cell)) + 1)
    # A cell with a corner where members merely cross is no face.
    faces = [loop[:-1].tolist() for loop in loops if len(loop) and loop.min() >= 0]
    return Enclosure(pattern, faces, region, _boundary_edges_round(context, xy, np.unique(pattern), region))


def _boundary_edges_round(
    context: PlanContext, xy: Floats, nodes: Indices, region: shapely.Geometry
) -> Indices:
    """Edges through the region's corners that are nodes; those where edges merely cross are bridged."""
    loops = [index_of(xy[nodes], ring[:-1]) for ring in rings_of(region)]
    loops = [nodes[loop[loop >= 0]] for loop in loops if (loop >= 0).sum() > 2]
    boundary_edges = np.vstack([NO_PAIRS, *(np.column_stack([loop, np.roll(loop, -1)]) for loop in loops)])
    boundary_edges = split_at_nodes(xy, boundary_edges, nodes, context.tolerance)[0]
    return boundary_edges[opposites(boundary_edges) < 0]
