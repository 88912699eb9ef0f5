"""Horizontal loads at free edges."""

import numpy as np
import pytest

import lierne
from lierne.geometry.symmetry import turning
from tests.plan.shapes import SHAPES, moved, on_corners, rectangle, standing, walled
from tests.plan.soundness import node_at, plan_of
from tests.statics import assert_stands

PLAN = rectangle(8, 6)


def windy(problem, *loads, spacing=1):
    return problem | {"loads": [{"pressure": 2}, *loads], "layout": {"grid": "auto", "spacing": spacing}}


def test_only_the_outward_part_on_the_lee_edge_goes_to_the_node_behind():
    plan = plan_of(windy(on_corners(PLAN), {"pressure": [0.4, 0, 0]}))
    pushes = [plan.loads[node_at(plan, [x, 3]), 0] for x in (0, 1, 6, 7, 8)]
    assert pushes == pytest.approx([0.2, 0.4, 0.4, 0.6, 0])
    assert plan.loads[node_at(plan, [4, 0])] == pytest.approx([0.2, 0, -1])
    assert plan.loads.sum(axis=0) == pytest.approx([0.4 * 48, 0, -96])
    (warning,) = plan.warnings
    assert warning.startswith(
        "1 kN of the horizontal load pushes outward on a straight free edge, as at (8, "
    )


@pytest.mark.parametrize("degrees", [0, 23])
@pytest.mark.parametrize("wind", [[0.3, 0], [0.2, -0.2], [1e-6, 0]])
def test_a_pavilion_stands_in_wind_from_any_side(degrees, wind):
    pressure = [*(wind @ turning(np.radians(degrees))), 0]
    problem = windy(moved(on_corners(PLAN), degrees), {"pressure": pressure})
    result = lierne.solve(problem)
    assert_stands(problem, result)
    assert result.status == "optimal"


@pytest.mark.parametrize(
    "load",
    [
        {"force_per_length": [0.3, 0, 0], "curve": [[8, 0], [8, 6]]},
        {"pressure": [0.3, 0, 0], "region": [[6, 2], [9, 2], [9, 4], [6, 4]]},
    ],
)
def test_line_loads_and_patches_are_handed_on_too_and_rollers_are_no_help(load):
    problem = windy(on_corners(PLAN), load)
    problem["supports"].append({"curve": [[8, 0], [8, 6]], "type": "roller"})
    result = lierne.solve(problem)
    assert_stands(problem, result)
    assert "handed to the nodes behind" in result.warnings[0]


def test_half_a_pavilion_stands_in_wind_along_its_symmetry_line():
    half = windy(standing(rectangle(8, 3), points=PLAN[:2]), {"pressure": [0.3, 0, 0]}, spacing=0.75)
    half["supports"].append({"curve": [[0, 3], [8, 3]], "type": "symmetry"})
    whole = windy(on_corners(PLAN), {"pressure": [0.3, 0, 0]}, spacing=0.75)
    assert 2 * lierne.solve(half).load_path == pytest.approx(lierne.solve(whole).load_path, rel=1e-4)


@pytest.mark.parametrize("problem", [walled(PLAN), SHAPES["five-pointed sail"][0]])
def test_walls_and_edges_that_arch_keep_their_load(problem):
    plan = plan_of(windy(problem, {"pressure": [0.4, 0, 0]}))
    assert plan.loads[:, 0] == pytest.approx(-0.2 * plan.loads[:, 2])
    assert plan.warnings == ()


def test_a_point_load_that_pushes_off_a_free_edge_is_refused():
    with pytest.raises(lierne.LierneError) as caught:
        lierne.solve(windy(on_corners(PLAN), {"point": [8, 3], "force": [1, 0, 0]}))
    assert caught.value.code == "no_equilibrium"
