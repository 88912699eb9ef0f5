"""Lines across the gaps in a drawing's walls."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from lierne.arrays import Floats, Indices, Mask
from lierne.formats.reading.interpretation.groups import rows_by_label
from lierne.geometry import circumcentres, components, cross, dot, least_of_each, norm

# In doors' widths.
_THICKEST_WALL = 0.5
LARGEST_FITTING = 2.0  # the side of a large bed
_SLIP = 0.02
_SQUARE = 0.02  # radians


def radii_of_swings(lines: Sequence[Floats], door: float) -> Iterator[Floats]:
    """Of each arc that a door might swing through. One is its leaf, and the other shuts its doorway."""
    for line in lines:
        corners = line[[0, len(line) // 2, -1], :2]
        chord = norm(corners[2] - corners[0])
        bulge = abs(cross(corners[1] - corners[0], corners[2] - corners[0]))
        if len(line) > 4 and 0.5 * door < chord < 1.6 * door and 0.1 < bulge / chord**2 < 0.25:
            (hinge,) = circumcentres(corners[None])
            if np.ptp(norm(line[:, :2] - hinge)) < _SLIP * chord:
                yield np.array([corners[0], hinge, corners[2]])


def bridges(sides: Floats, gap: float, door: float, grain: float) -> Floats:
    """(k, 2, 2), none longer than `gap`. `sides` (s, 2, 2) meet only at their ends, which are on a `grain`.

    A side is carried on to one that is in line with it. The end of a wall is carried on to whatever it meets.
    """
    nodes, ends = np.unique(sides.reshape(-1, 2), axis=0, return_inverse=True)
    tail, head = np.vstack([ends.reshape(-1, 2), ends.reshape(-1, 2)[:, ::-1]]).T
    tips = nodes[head]
    lengths = norm(tips - nodes[tail])
    ways = (tips - nodes[tail]) / lengths[:, None]
    is_end = _ends_a_wall(tail, head, ways, lengths, door)
    reach = np.where(_is_large(nodes, tail, head, door), gap, min(gap, _SLIP * door)) * is_end
    # A short side, as of a curve, has no direction to speak of.
    straight = np.flatnonzero(lengths > 10 * grain)
    straight = straight[~_runs_on(head[straight], ways[straight], tail, ways)]
    in_line = _facing(tips[straight], ways[straight], gap, 3 * grain)
    loose = np.setdiff1d(np.flatnonzero(reach), straight[in_line[:, 0]])
    met, places = _met(sides, tips[loose], ways[loose], reach[loose], grain)
    loose, carried = np.delete(loose, met), np.stack([tips[loose[met]], places], axis=1)
    across = _nearest_ahead(tips[loose], ways[loose], reach[loose])
    return np.vstack([tips[straight[in_line]], carried, tips[loose[across]]])


def _ends_a_wall(tail: Indices, head: Indices, ways: Floats, lengths: Floats, door: float) -> Mask:
    """Of each directed side: nothing goes on from it, or a short cap that turns straight back."""
    degree = np.bincount(head)
    back = np.roll(np.arange(len(head)), len(head) // 2)
    # Where just two sides meet, the one that leaves and is not the way back.
    onward = np.bincount(tail, np.arange(len(tail))).astype(np.int64)[head] - back
    onward[degree[head] != 2] = 0
    is_cap = (degree[head] == 2) & (degree[head[onward]] == 2) & (lengths[onward] < _THICKEST_WALL * door)
    return (degree[head] == 1) | (is_cap & (dot(ways, ways[onward[onward]]) < -np.cos(_SQUARE)))


def _is_large(nodes: Floats, tail: Indices, head: Indices, door: float) -> Mask:
    """Of each side: whether what it is joined to is more than a piece of furniture."""
    labels = components(len(nodes), np.column_stack([tail, head]))
    sizes = np.array([np.ptp(nodes[rows], axis=0).max() for rows in rows_by_label(labels).values()])
    return sizes[labels[head]] > LARGEST_FITTING * door


def _runs_on(heads: Indices, ways: Floats, tails: Indices, others: Floats) -> Mask:
    """Whether another side goes straight on from each."""
    order = np.argsort(tails)
    first, last = (np.searchsorted(tails[order], heads, side) for side in ("left", "right"))
    runs_on = np.zeros(len(heads), bool)
    for step in range((last - first).max(initial=0)):
        runs_on |= dot(ways, others[order[np.minimum(first + step, last - 1)]]) > np.cos(5 * _SQUARE)
    return runs_on


def _facing(tips: Floats, ways: Floats, gap: float, stray: float) -> Indices:
    """Pairs of tips that point at each other, each with its nearest."""
    rays = shapely.linestrings(np.stack([tips, tips + gap * ways], axis=1))
    own, other = shapely.STRtree(shapely.points(tips)).query(rays, "dwithin", stray)
    apart = dot(tips[other] - tips[own], ways[own])
    faces = (apart > 0) & (dot(ways[own], ways[other]) < -np.cos(_SQUARE))
    return np.column_stack([own, other])[faces][least_of_each(own[faces], apart[faces])]


def _met(sides: Floats, tips: Floats, ways: Floats, reach: Floats, grain: float) -> tuple[Indices, Floats]:
    """The tips that point at a side within their reach, and a place just past where they first do."""
    rays = shapely.linestrings(np.stack([tips + grain * ways, tips + reach[:, None] * ways], axis=1))
    tip, side = shapely.STRtree(shapely.linestrings(sides)).query(rays, "intersects")
    along = sides[side, 1] - sides[side, 0]
    slant = cross(ways[tip], along)
    crosses = np.abs(slant) > _SQUARE * norm(along)
    distance = cross(sides[side, 0] - tips[tip], along)[crosses] / slant[crosses]
    tip = tip[crosses]
    first = least_of_each(tip, distance)
    return tip[first], tips[tip[first]] + (distance[first, None] + 2 * grain) * ways[tip[first]]


def _nearest_ahead(tips: Floats, ways: Floats, reach: Floats) -> Indices:
    """Pairs of tips, as across a doorway in a curved wall or at a corner."""
    points = shapely.points(tips)
    own, other = shapely.STRtree(points).query(points, "dwithin", reach)
    spans = tips[other] - tips[own]
    is_ahead = (np.minimum(dot(spans, ways[own]), -dot(spans, ways[other])) > -_SQUARE * norm(spans)) & (
        own != other
    )
    # The two faces of one wall end side by side, which is no doorway unless there is no other.
    costs = norm(spans) + reach[own] * (dot(ways[own], ways[other]) > 0.5)
    return np.column_stack([own, other])[is_ahead][least_of_each(own[is_ahead], costs[is_ahead])]
