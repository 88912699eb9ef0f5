"""The plan that a problem describes, whether by a boundary, a mesh, a net or bare nodes."""

from typing import NamedTuple

import numpy as np
import shapely

from lierne.arrays import Floats, Indices
from lierne.geometry import NO_PAIRS, distinct_pairs
from lierne.geometry.proximity import first_twins
from lierne.plan.context import PlanContext, given_points, plan_context
from lierne.plan.outline.enclosure import Enclosure, mesh_enclosure, net_enclosure
from lierne.plan.outline.region import Region, areas_of, drawn_region, without_holes
from lierne.plan.size_limit import check_size
from lierne.problem import Problem


class Drawn(NamedTuple):
    """A caller's nodes, welded, and the plan that they or the boundary describe."""

    xy: Floats
    twins: Indices
    candidates: Indices  # the nodes that may be used, if they are on the plan
    own: Enclosure | None
    region: Region


def read_nodes(context: PlanContext, *, full: bool) -> Drawn:
    problem = context.problem
    check_size(problem, len(given_points(problem)))
    xy = context.to_plan(given_points(problem))
    context.keep_tolerance_below(0.2 / len(xy) ** 0.5)
    twins = first_twins(xy, context.tolerance)
    candidates = np.flatnonzero(twins == np.arange(len(xy)))
    own = _enclosure(context, xy, twins, candidates, full)
    if own and not (full and problem.layout.members):
        candidates = np.unique(own.pattern)
    if problem.boundary:
        region = drawn_region(context)
    elif own:
        region = without_holes(context, own.region)
    else:
        region = without_holes(context, shapely.linestrings(xy[candidates]).convex_hull)
    return Drawn(xy, twins, candidates, own, region)


def plan_as_drawn(problem: Problem) -> shapely.Geometry:
    """The plan's area in the caller's coordinates; empty if it has none. Supports and loads play no part."""
    context = plan_context(problem)
    region = drawn_region(context) if problem.boundary else read_nodes(context, full=False).region
    return shapely.transform(region.tidy, context.frame.to_caller)


def _enclosure(
    context: PlanContext, xy: Floats, twins: Indices, distinct: Indices, full: bool
) -> Enclosure | None:
    layout = context.problem.layout
    if layout.mesh:
        return mesh_enclosure(context, xy, twins, layout.mesh.faces)
    if layout.members:
        members = distinct_pairs(twins[np.array(layout.members)])
        return net_enclosure(context, xy, members, distinct if full else np.unique(members))
    if len(distinct) < 2:
        raise context.refusal(
            "layout.nodes", "they are all at one place in plan. Spread them in x and y.", xy[:1]
        )
    if (
        context.problem.boundary
        or not areas_of(shapely.linestrings(xy).convex_hull, context.tolerance).is_empty
    ):
        return None
    in_line = distinct[np.argsort(xy[distinct, np.ptp(xy, axis=0).argmax()])]
    return Enclosure(
        distinct_pairs(np.column_stack([in_line[:-1], in_line[1:]])), [], shapely.Polygon(), NO_PAIRS
    )
