import numpy as np
import pytest
import shapely

from lierne.errors import LierneError
from tests.plan.random_plans import random_problem
from tests.plan.soundness import boundary_turns, nodes_of, plan_of
from tests.plan.untidy_plans import untidy_problem


@pytest.mark.parametrize("seed", range(24))
def test_random_plans_are_sound_and_have_no_convex_free_edge(seed):
    problem = random_problem(seed)
    plan = plan_of(problem)
    free = ~plan.held_horizontally.any(axis=(1, 2))[plan.boundary_edges[:, 1]]
    assert boundary_turns(plan)[free].max(initial=0) < 1e-13
    places = [support.get("curve") or [support["point"]] * 2 for support in problem["supports"]]
    gaps = shapely.distance(shapely.MultiLineString(places), shapely.points(nodes_of(plan)))
    assert plan.held_vertically.tolist() == (gaps <= 1e-4 * plan.frame.size).tolist()


@pytest.mark.parametrize("seed", range(4))
def test_more_connectivity_keeps_the_nodes_and_adds_members(seed):
    problem = random_problem(seed)
    pattern, adjacent, full = (
        plan_of(problem | {"layout": problem["layout"] | {"connectivity": name}})
        for name in ("pattern", "adjacent", "full")
    )
    assert np.array_equal(pattern.xy, full.xy)
    fewest, more, most = (set(map(tuple, plan.members.tolist())) for plan in (pattern, adjacent, full))
    assert set(map(tuple, np.sort(full.boundary_edges).tolist())) <= fewest < more <= most


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_careless_drawings_give_a_sound_plan_or_a_refusal_that_names_its_field():
    refusals = []
    for seed in range(120):
        try:
            plan_of(untidy_problem(seed))
        except LierneError as error:
            refusals.append(error)
    assert 10 < len(refusals) < 60
    assert all(
        error.code == "invalid_problem" and error.message.startswith(error.field) for error in refusals
    )
