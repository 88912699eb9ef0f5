"""What lies near what, in time that grows with the input and not with its square."""

from typing import NamedTuple

import numpy as np
import shapely

from lierne.arrays import Floats, Indices, Mask
from lierne.geometry import chained, cross, index_of, least_of_each, look_up, norm, project

# Up to this many pairs, trying them all is quicker than building a tree.
FEW_PAIRS = 4000


class Contacts(NamedTuple):
    """Points that lie near segments, one row a pair."""

    point: Indices
    segment: Indices
    along: Floats  # from 0 at the segment's start to 1 at its end
    distance: Floats

    def where(self, rows: Mask | Indices) -> "Contacts":
        return Contacts(self.point[rows], self.segment[rows], self.along[rows], self.distance[rows])

    def interpolate(self, values: Floats) -> Floats:
        """What is given at the vertices of a polyline, such as their positions, at each contact with it."""
        starts = values[self.segment]
        ends = values[self.segment + 1]
        return starts + (self.along * (ends - starts).T).T


def near_segments(points: Floats, starts: Floats, ends: Floats, radius: float) -> Contacts:
    """Every point and segment within `radius` of each other."""
    lows = np.minimum(starts, ends) - radius
    highs = np.maximum(starts, ends) + radius
    about = np.arange(len(points))
    if len(points) * len(starts) > FEW_PAIRS:
        about = np.flatnonzero(((points >= lows.min(axis=0)) & (points <= highs.max(axis=0))).all(axis=1))
    if len(about) * len(starts) <= FEW_PAIRS:
        segment, point = np.indices((len(starts), len(about))).reshape(2, -1)
    else:
        boxes = shapely.linestrings(np.stack([lows, highs], axis=1))
        segment, point = shapely.STRtree(shapely.points(points[about])).query(boxes)
    point = about[point]
    contacts = Contacts(point, segment, *project(points[point], starts[segment], ends[segment]))
    return contacts.where(contacts.distance <= radius)


def near_polyline(points: Floats, polyline: Floats, radius: float) -> Contacts:
    """The closest contact of each point that is within `radius`."""
    contacts = near_segments(points, polyline[:-1], polyline[1:], radius)
    return contacts.where(least_of_each(contacts.point, contacts.distance))


def edges_along(edges: Indices, contacts: Contacts, polyline: Floats) -> Indices:
    """For each contact of a node with a polyline, how many of the node's edges run along that polyline."""
    rows = look_up(contacts.point, edges.ravel()).reshape(-1, 2)
    rows = rows[(rows >= 0).all(axis=1)]
    feet = contacts.interpolate(polyline)
    lengthwise = norm(feet[rows[:, 0]] - feet[rows[:, 1]]) > 2 * contacts.distance[rows].max(axis=1)
    return np.bincount(rows[lengthwise].ravel(), minlength=len(contacts.point))


def crossings_of(lines: Floats, others: Floats) -> tuple[Indices, Floats, Indices, Floats]:
    """Where segments (k, 2, 2) meet others between their own ends: which, and how far along each."""
    line, other = shapely.STRtree(shapely.linestrings(others)).query(shapely.linestrings(lines))
    span = lines[line, 1] - lines[line, 0]
    other_span = others[other, 1] - others[other, 0]
    apart = others[other, 0] - lines[line, 0]
    turn = cross(span, other_span)
    turn[np.abs(turn) <= 1e-9 * norm(span) * norm(other_span)] = np.nan
    along = cross(apart, other_span) / turn
    across = cross(apart, span) / turn
    meet = (np.abs(along - 0.5) < 0.5 - 1e-6) & (np.abs(across - 0.5) <= 0.5 + 1e-9)
    return line[meet], along[meet], other[meet], across[meet]


def nearest(nodes: Floats, points: Floats) -> tuple[Indices, Floats]:
    """The node nearest to each point, and how far it is."""
    if len(nodes) * len(points) <= FEW_PAIRS:
        found = norm(points[:, None] - nodes).argmin(axis=1)
    else:
        found = index_of(nodes, points)
        if (between := found < 0).any():
            tree = shapely.STRtree(shapely.points(nodes))
            found[between] = tree.nearest(shapely.points(points[between]))
    return found, norm(nodes[found] - points)


def first_twins(points: Floats, radius: float) -> Indices:
    """For each point, the earliest that stands in for it. None is further than `radius` from its stand-in."""
    exact = index_of(points, points)
    distinct = np.flatnonzero(exact == np.arange(len(points)))
    contacts = near_segments(points[distinct], points[distinct], points[distinct], radius)
    contacts = contacts.where(contacts.segment < contacts.point)
    twins = np.arange(len(points))
    for earlier, later in zip(distinct[contacts.segment], distinct[contacts.point], strict=True):
        if twins[earlier] == earlier and twins[later] == later:
            twins[later] = earlier
    return twins[exact]


def split_at_nodes(xy: Floats, edges: Indices, nodes: Indices, tolerance: float) -> tuple[Indices, Indices]:
    """Directed edges cut at those of `nodes` that lie on them, and the edge that each piece came from."""
    contacts = near_segments(xy[nodes], xy[edges[:, 0]], xy[edges[:, 1]], tolerance)
    cuts = contacts.where((contacts.along > 0) & (contacts.along < 1))
    cuts = cuts.where((nodes[cuts.point, None] != edges[cuts.segment]).all(axis=1))
    if not len(cuts.point):
        return edges, np.arange(len(edges))
    return chained(edges, cuts.segment, cuts.along, nodes[cuts.point])
