"""Which supported nodes may be tied: round the outline, or along the curves that the caller drew."""

from itertools import pairwise

import numpy as np
import shapely

from lierne.arrays import Floats, Indices, Mask
from lierne.geometry import NO_PAIRS, distinct_pairs, index_of, norm
from lierne.geometry.polylines import corners
from lierne.geometry.proximity import near_segments, nearest
from lierne.plan.context import PlanContext
from lierne.plan.nodes.model import Nodes
from lierne.plan.supports.restraints import Restraints


def ties_between(context: PlanContext, nodes: Nodes, restraints: Restraints) -> Indices:
    ties = context.problem.ties
    if ties is None or not restraints.vertical.any():
        return NO_PAIRS
    if ties.curves:
        seated = np.flatnonzero(restraints.vertical)
        runs = [
            _along(context, nodes, seated, context.to_plan(curve), number)
            for number, curve in enumerate(ties.curves)
        ]
        return distinct_pairs(np.vstack(runs))
    pairs = _round_the_outline(nodes, restraints)
    if not len(pairs):
        raise context.refusal(
            "ties",
            'no two supports follow one another round the outline. Give "curves" from support to support. '
            "A tie cannot end on a line of symmetry.",
        )
    return pairs


def _round_the_outline(nodes: Nodes, restraints: Restraints) -> Indices:
    seated = restraints.vertical
    mirrored = restraints.horizontal.any(axis=(1, 2)) & ~seated
    rims = shapely.get_exterior_ring(shapely.get_parts(nodes.shape)) if not nodes.shape.is_empty else []
    loops = [index_of(nodes.xy, shapely.get_coordinates(rim)[:-1]) for rim in rims]
    if not any(seated[loop].any() for loop in loops):
        return _round_the_supports(nodes.xy, seated)
    pairs = [NO_PAIRS]
    for loop in loops:
        stops = loop[(seated | mirrored)[loop]]
        onward = np.column_stack([stops, np.roll(stops, -1)])
        # Beyond a line of symmetry the outline goes on in the mirror, so the ring is not closed across it.
        pairs.append(onward[seated[onward].all(axis=1)])
    return distinct_pairs(np.vstack(pairs))


def _round_the_supports(xy: Floats, seated: Mask) -> Indices:
    """For an arch, or a net on legs, whose supports are on no outline."""
    supports = np.flatnonzero(seated)
    hull = shapely.multipoints(xy[supports]).convex_hull
    rim = hull.exterior if hull.geom_type == "Polygon" else hull
    if not rim.length:
        return NO_PAIRS
    points = shapely.points(xy[supports])
    on_rim = shapely.dwithin(rim, points, 1e-9)
    stops = supports[on_rim][np.argsort(shapely.line_locate_point(rim, points[on_rim]))]
    if rim.is_closed:
        stops = np.append(stops, stops[0])
    return distinct_pairs(np.column_stack([stops[:-1], stops[1:]]))


def _along(context: PlanContext, nodes: Nodes, seated: Indices, curve: Floats, number: int) -> Indices:
    key = f"ties.curves[{number}]"
    reach = context.reach(nodes.spacing)
    curve = _with_bends_on_supports(context, nodes.xy[seated], curve, key, reach)
    contacts = near_segments(nodes.xy[seated], curve[:-1], curve[1:], reach)
    stops = seated[contacts.point[np.argsort(contacts.segment + contacts.along, kind="stable")]]
    if norm(curve[-1] - curve[0]) <= reach:
        stops = np.append(stops, stops[:1])
    pairs = distinct_pairs(np.array(list(pairwise(stops)), np.int64).reshape(-1, 2))
    if not len(pairs):
        raise context.refusal(
            key, "it passes through fewer than two supports. Draw it from one to another.", curve
        )
    return pairs


def _with_bends_on_supports(
    context: PlanContext, seats: Floats, curve: Floats, key: str, reach: float
) -> Floats:
    """A tie is straight from support to support, so it can end or turn a corner only at one."""
    closed = bool(norm(curve[-1] - curve[0]) <= reach)
    bends = corners(curve, context.tolerance, context.problem.corner_angle, closed=closed)
    if not closed:
        bends = np.union1d(bends, [0, len(curve) - 1])
    if not len(bends):
        return curve
    seat, distance = nearest(seats, curve[bends])
    if (worst := distance.max()) > reach:
        place = curve[bends[distance.argmax()]]
        raise context.refusal(
            key,
            f"it ends or turns at {context.place(place)}, {context.length(worst)} from the nearest supported "
            "node. Move it there, or add a support.",
            curve[bends[distance > reach]],
        )
    curve = curve.copy()
    curve[bends] = seats[seat]
    return curve
