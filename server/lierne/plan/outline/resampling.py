"""The outline and the holes, resampled into boundary edges from node to node."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

import numpy as np
import shapely

from lierne.arrays import Floats, Indices
from lierne.geometry import NO_POINTS, ON_LINE, enclosed_area, index_of, opposites, pair_keys
from lierne.geometry.polylines import along_within, corners, points_along, stations, straightened
from lierne.geometry.proximity import first_twins, near_polyline, near_segments
from lierne.plan.context import PlanContext
from lierne.plan.outline.region import areas_of, rings_of

# In spacings: how far a boundary edge may stray from the curve it stands for.
STRAY = 0.1


class GridLines(Protocol):
    """What an outline needs of a grid, to have its nodes in step with it."""

    def nodes_between(self, polyline: Floats, stray: float, least_pieces: int) -> Floats:
        """The nodes strictly between the ends of a polyline that has no corners."""


@dataclass(frozen=True)
class Ring:
    points: Floats  # (k + 1, 2) closed, with the plan on its left
    corners: Indices


@dataclass(frozen=True)
class Outline:
    xy: Floats
    boundary_edges: Indices
    shape: shapely.Geometry  # what the boundary edges enclose
    inner: Floats  # the anchors that are not on it


def rings_with_corners(context: PlanContext, region: shapely.Geometry) -> list[Ring]:
    rings = []
    for points in rings_of(region):
        # An outermost vertex is a true one, and the same however the loop was drawn.
        start = int(np.argmin(points[:-1] @ [1, 1e-3]))
        points = np.vstack([points[start:-1], points[: start + 1]])
        rings.append(
            Ring(points, corners(points, context.tolerance, context.problem.corner_angle, closed=True))
        )
    return rings


def resample(
    context: PlanContext,
    rings: list[Ring],
    anchors: Floats,
    held: Floats,
    spacing: float,
    grid: GridLines | None,
) -> Outline:
    """Boundary edges with a node at each corner and at each anchor on them; the other anchors end up inside.

    `held` are the points where thrust is taken. Without a grid, nodes are added only to follow curves.
    """
    tidy = [
        ring for ring in (tidied(ring, held, context.tolerance) for ring in rings) if len(ring.points) > 3
    ]
    vertices = np.vstack([ring.points[:-1] for ring in rings])
    if len(pinches := vertices[index_of(vertices, vertices) != np.arange(len(vertices))]):
        tidy, pinches = _pinched(tidy, pinches, context.tolerance)
        anchors = np.vstack([anchors, pinches])
    stops = []
    inner = np.ones(len(anchors), bool)
    for ring in tidy:
        stations_on_ring, on_ring = _stops(ring, anchors, context.tolerance)
        stops.append(stations_on_ring)
        inner[on_ring] = False
    stray = STRAY * spacing
    places = NO_POINTS
    while tidy and stray > context.tolerance / 64:
        context.check_time()
        loops = [_loop(ring, at, grid, stray) for ring, at in zip(tidy, stops, strict=True)]
        xy, boundary_edges = _joined(loops, context.tolerance)
        shape = shape_within(xy, boundary_edges)
        if shape is not None and shapely.contains_xy(shape, *anchors[inner].T).all():
            return Outline(xy, boundary_edges, shape, anchors[inner])
        # Chords have met across a narrow part, or have cut off an anchor.
        stray = stray / 2
        places = _tangles(xy, boundary_edges)
    raise context.refusal(
        "holes" if context.problem.holes else "boundary",
        f"parts of the plan are no wider than the tolerance of {context.length(context.tolerance)}. "
        'Widen or remove them, or give a smaller "tolerance".',
        places,
    )


def shape_within(xy: Floats, boundary_edges: Indices) -> shapely.Geometry | None:
    """What the edges enclose, prepared for queries; None if they cross or have the plan on the wrong side."""
    if (
        not len(boundary_edges)
        or not (lines := shapely.multilinestrings(shapely.linestrings(xy[boundary_edges]))).is_simple
    ):
        return None
    faces = shapely.orient_polygons(shapely.get_parts(shapely.polygonize([lines])))
    if len(faces) > 1:
        rims = shapely.get_exterior_ring(faces)
        first_sides = [index_of(xy, shapely.get_coordinates(shapely.get_point(rims, k))) for k in (0, 1)]
        faces = faces[np.isin(pair_keys(np.column_stack(first_sides)), pair_keys(boundary_edges))]
    shape = areas_of(faces)
    shapely.prepare(shape)
    on_the_left = shape.area > 0 and abs(shape.area - enclosed_area(xy, boundary_edges)) < 1e-11
    if on_the_left and shapely.minimum_clearance(shape) > ON_LINE:
        return shape
    return None


def _tangles(xy: Floats, boundary_edges: Indices) -> Floats:
    lines = shapely.linestrings(xy[boundary_edges])
    return xy[np.unique(boundary_edges[shapely.STRtree(lines).query(lines, "crosses")[0]])]


def tidied(ring: Ring, held: Floats, tolerance: float) -> Ring:
    ends = np.union1d(ring.corners, [0, len(ring.points) - 1])
    if len(ends) == len(ring.points):
        return ring
    at_supports = near_segments(ring.points, held, held, tolerance).point
    kept = straightened(ring.points, ends, at_supports, tolerance)
    return Ring(ring.points[kept], np.searchsorted(kept, ring.corners))


def _pinched(rings: list[Ring], pinches: Floats, tolerance: float) -> tuple[list[Ring], Floats]:
    """Where a corner touches an edge that has been straightened, the corner goes with the edge."""
    moved = pinches.copy()
    for ring in rings:
        contacts = near_polyline(pinches, ring.points, tolerance)
        contacts = contacts.where(index_of(ring.points, pinches[contacts.point]) < 0)
        moved[contacts.point] = contacts.interpolate(ring.points)
    found = [index_of(pinches, ring.points) for ring in rings]
    return [
        Ring(np.where(pinch[:, None] < 0, ring.points, moved[pinch]), ring.corners)
        for ring, pinch in zip(rings, found, strict=True)
    ], moved


def _stops(ring: Ring, anchors: Floats, tolerance: float) -> tuple[Floats, Indices]:
    """The stations that must have a node, and the anchors that are on the ring."""
    known = stations(ring.points)
    contacts = near_polyline(anchors, ring.points, tolerance)
    at = contacts.interpolate(known)
    for vertex in (contacts.segment, contacts.segment + 1):
        at = np.where(
            np.hypot(*(ring.points[vertex] - anchors[contacts.point]).T) <= tolerance, known[vertex], at
        )
    at = np.concatenate([known[ring.corners], at % known[-1]])
    at = np.unique(at[first_twins(points_along(ring.points, known, at), tolerance)])
    if not len(at):
        at = np.zeros(1)
    return at, contacts.point


def _stretches(ring: Ring, stops: Floats) -> Iterator[Floats]:
    once = stations(ring.points)
    twice_round = np.vstack([ring.points, ring.points[1:]])
    known = np.append(once, once[1:] + once[-1])
    stops = np.append(stops, stops[0] + once[-1])
    ends = points_along(twice_round, known, stops)
    firsts = np.searchsorted(known, stops + 1e-12)
    lasts = np.searchsorted(known, stops - 1e-12)
    for start, end in pairwise(range(len(stops))):
        yield np.vstack([ends[start], twice_round[firsts[start] : lasts[end]], ends[end]])


def _loop(ring: Ring, stops: Floats, grid: GridLines | None, stray: float) -> Floats:
    least_pieces = {1: 4, 2: 2}.get(len(stops), 1)
    nodes = []
    for stretch in _stretches(ring, stops):
        nodes.append(stretch[:1])
        if grid:
            nodes.append(grid.nodes_between(stretch, stray, least_pieces))
        elif len(stretch) > 2:
            nodes.append(along_within(stretch, least_pieces, stray))
    return np.vstack(nodes)


def _joined(loops: list[Floats], tolerance: float) -> tuple[Floats, Indices]:
    """Loops that share a node where they touch. Slits and spikes thinner than the tolerance close up."""
    xy = np.vstack(loops)
    numbers = np.split(np.arange(len(xy)), np.cumsum([len(loop) for loop in loops])[:-1])
    boundary_edges = np.column_stack(
        [np.arange(len(xy)), np.concatenate([np.roll(loop, -1) for loop in numbers])]
    )
    boundary_edges = first_twins(xy, tolerance)[boundary_edges]
    used, boundary_edges = np.unique(boundary_edges[opposites(boundary_edges) < 0], return_inverse=True)
    return xy[used], boundary_edges.reshape(-1, 2)
