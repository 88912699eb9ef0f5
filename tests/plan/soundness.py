"""What every plan promises the optimiser, checked the slow and plain way."""

import numpy as np
import pytest
import shapely

from lierne.errors import LierneError
from lierne.plan import build_plan
from lierne.problem import Problem


def plan_of(problem):
    plan = build_plan(Problem.model_validate(problem))
    layout = problem.get("layout", {})
    assert_sound(plan, may_have_legs="members" in layout or "mesh" in layout)
    return plan


def nodes_of(plan):
    return plan.frame.to_caller(plan.xy)


def node_at(plan, point):
    distances = np.hypot(*(nodes_of(plan) - point[:2]).T)
    assert distances.min() <= 1e-6 * plan.frame.size
    return int(distances.argmin())


def shape_of(plan):
    return shapely.coverage_union_all(shapely.polygons(plan.xy[plan.triangles]))


def boundary_turns(plan):
    """The sine of the turn at the end of each boundary edge: positive where the plan is convex."""
    spans = plan.xy[plan.boundary_edges[:, 1]] - plan.xy[plan.boundary_edges[:, 0]]
    (x, y), leaving = (spans / np.hypot(*spans.T)[:, None]).T, np.zeros(len(plan.xy), int)
    leaving[plan.boundary_edges[:, 0]] = np.arange(len(plan.boundary_edges))
    onward = leaving[plan.boundary_edges[:, 1]]
    return x * y[onward] - y * x[onward]


def assert_sound(plan, may_have_legs):
    xy, members = plan.xy, plan.members
    assert len({frozenset(member) for member in members.tolist()}) == len(members)
    used = np.union1d(members, plan.triangles)
    lines = shapely.linestrings(xy[members])
    touching = shapely.STRtree(shapely.points(xy[used])).query(lines, "dwithin", 1e-9)
    assert touching.shape[1] == 2 * len(members), "a member passes through a third node"
    assert np.isin(np.flatnonzero(plan.loads.any(axis=1)), members).all()
    assert np.allclose(plan.held_horizontally @ plan.held_horizontally, plan.held_horizontally, atol=1e-14)
    held = plan.held_vertically | plan.held_horizontally.any(axis=(1, 2))
    assert sorted(plan.support_types) == np.flatnonzero(held).tolist()
    assert not plan.levels[~plan.held_vertically].any()
    if len(plan.boundary_edges):
        _assert_tiled(plan)
        assert may_have_legs or stays_inside(plan)
    else:
        assert not len(plan.triangles)


def _assert_tiled(plan):
    (ax, ay), (bx, by), (cx, cy) = plan.xy[plan.triangles].transpose(1, 2, 0)
    assert ((bx - ax) * (cy - ay) - (by - ay) * (cx - ax)).min() > 1e-13
    sides = [side for a, b, c in plan.triangles.tolist() for side in ((a, b), (b, c), (c, a))]
    assert len(distinct := set(sides)) == len(sides)
    assert {(a, b) for a, b in sides if (b, a) not in distinct} == set(
        map(tuple, plan.boundary_edges.tolist())
    )


def stays_inside(plan):
    room = shape_of(plan).buffer(1e-9)
    shapely.prepare(room)
    return shapely.covers(room, shapely.linestrings(plan.xy[plan.members])).all()


def refusal_of(problem):
    with pytest.raises(LierneError) as caught:
        build_plan(Problem.model_validate(problem))
    return caught.value


def pinned_round(boundary, **keys):
    """A plan under unit pressure, pinned all along its boundary."""
    boundary = np.asarray(boundary).tolist()
    supports = [{"curve": [*boundary, boundary[0]]}]
    return {"boundary": boundary, "supports": supports, "loads": [{"pressure": 1}], **keys}


def total_load(plan):
    return -plan.loads[:, 2].sum()
