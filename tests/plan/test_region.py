import numpy as np
import pytest
import shapely

from lierne.plan.outline.drawn import plan_as_drawn
from lierne.problem import Problem
from tests.plan.soundness import (
    boundary_turns,
    node_at,
    pinned_round,
    plan_of,
    refusal_of,
    shape_of,
    total_load,
)
from tests.plan.untidy_plans import circle, square_mesh, turned
from tests.statics import SQUARE, square_on_corners


@pytest.mark.parametrize(
    "boundary",
    [
        SQUARE[::-1],
        [[0, 0, 5], [0, 0], [1, 0], [1, 0], [1, 1, -2], [0, 1], [0, 0]],
        [[0.37, 0], [1, 0], [1, 0.2], [1 + 3e-5, 0.61], [1, 1], [0, 1], [0, 0]],
        [[0, 0], [1, 0], [1, 1], [0, 1], [0, -1e-7], [1e-7, 1e-7]],
        [[0, 0], [1, 0], [1, 0.5], [0.6, 0.5], [1, 0.5], [1, 1], [0, 1]],
    ],
    ids=["clockwise", "repeats", "points on edges", "overshoot", "spike"],
)
def test_an_untidy_square_gets_the_clean_squares_nodes(boundary):
    clean, untidy = plan_of(square_on_corners(4)), plan_of(square_on_corners(4, boundary=boundary))
    assert untidy.xy == pytest.approx(clean.xy, abs=1e-4)
    assert np.sort(np.abs(boundary_turns(untidy)))[-5] < 1e-14


@pytest.mark.parametrize(
    ("keys", "field", "place"),
    [
        ({"boundary": [[0, 0], [1, 1], [1, 0], [0, 1]]}, "boundary", [0.5, 0.5]),
        ({"holes": [[[0.2, 0.2], [0.4, 0.4], [0.4, 0.2], [0.2, 0.4]]]}, "holes[0]", [0.3, 0.3]),
        (
            {"loads": [{"pressure": 1, "region": [[0, 0], [1, 1], [1, 0], [0, 1]]}]},
            "loads[0].region",
            [0.5, 0.5],
        ),
    ],
)
def test_a_crossing_is_refused_with_its_place(keys, field, place):
    error = refusal_of(square_on_corners(4, **keys))
    assert (error.code, error.field) == ("invalid_problem", field)
    assert error.points == [pytest.approx(place)]
    assert "crosses itself" in error.message


def test_a_scribble_is_refused_without_finding_all_its_crossings():
    error = refusal_of(square_on_corners(boundary=np.random.default_rng(0).random((3000, 2)).tolist()))
    assert "crosses itself" in error.message
    assert len(error.points) == 200


@pytest.mark.parametrize("boundary", [[[0, 0], [1, 1], [2, 2]], [[1, 1, 0], [1, 1, 1], [1, 1, 2]]])
def test_an_outline_without_area_is_refused(boundary):
    assert refusal_of(square_on_corners(boundary=boundary)).field == "boundary"


@pytest.mark.parametrize("hole", [circle(4, 0.01, (0.55, 0.55)), circle(500, 0.01, (0.5, 0.5))])
def test_a_hole_smaller_than_a_cell_stays_open(hole):
    plan = plan_of(square_on_corners(8, holes=[hole.tolist()]))
    assert len(shape_of(plan).interiors) == 1
    assert total_load(plan) == pytest.approx(1 - shapely.Polygon(hole).area, rel=1e-12)


@pytest.mark.parametrize("gap", [0, 3e-5, -3e-5])
@pytest.mark.parametrize("count", [4, 2000])
def test_a_hole_that_touches_a_free_edge_shares_one_node_with_it(count, gap):
    corners, hole = turned(SQUARE, 20), turned(circle(count, 0.2, (0.43, 0.2 + gap)), 20)
    supports = [{"point": corner} for corner in corners.tolist()]
    plan = plan_of(square_on_corners(8, boundary=corners.tolist(), holes=[hole.tolist()], supports=supports))
    (pinch,) = np.flatnonzero(np.bincount(plan.boundary_edges[:, 0]) > 1)
    assert turned(plan.frame.to_caller(plan.xy[pinch]), -20) == pytest.approx([0.43, 0], abs=1e-14, rel=1e-3)


@pytest.mark.parametrize("bottom", [0, 2e-5, -0.5])
def test_a_hole_along_or_across_an_edge_is_a_notch(bottom):
    plan = plan_of(square_on_corners(8, holes=[[[0.3, bottom], [0.6, bottom], [0.6, 0.4], [0.3, 0.4]]]))
    assert not shape_of(plan).interiors
    assert total_load(plan) == pytest.approx(0.88, abs=1e-4)
    assert node_at(plan, [0.3, 0.4]) in plan.boundary_edges


def test_holes_may_overlap_and_may_cut_the_plan_in_two():
    holes = [[[0, 0.5], [0.6, 0.4], [0.6, 0.6]], [[0.4, 0.4], [1, 0.5], [0.4, 0.6]]]
    plan = plan_of(pinned_round(SQUARE, holes=holes, layout={"divisions": 6}))
    drawn = shapely.Polygon(SQUARE) - shapely.union_all(shapely.polygons(holes))
    assert len(shape_of(plan).geoms) == 2
    assert total_load(plan) == pytest.approx(drawn.area)


@pytest.mark.parametrize("hole", [[[2, 2], [3, 2], [3, 3]], [[0.2, 0.2], [0.3, 0.3], [0.4, 0.4]]])
def test_a_hole_that_cuts_nothing_is_left_out_with_a_warning(hole):
    plan = plan_of(square_on_corners(4, holes=[hole]))
    assert total_load(plan) == pytest.approx(1)
    assert "holes[0]" in plan.warnings[0]


def test_a_hole_over_everything_is_refused():
    assert refusal_of(square_on_corners(holes=[circle(8, 5).tolist()])).field == "holes"


def test_the_plan_as_drawn_is_in_the_callers_coordinates():
    vertices, faces = square_mesh(3, 6)
    mesh = {"vertices": (vertices + 100).tolist(), "faces": faces[:4] + faces[5:]}
    drawn = plan_as_drawn(Problem(**square_on_corners(boundary=None, layout={"mesh": mesh})))
    assert (drawn.area, *drawn.bounds) == pytest.approx((32, 100, 100, 106, 106))


def test_a_plan_no_wider_than_the_tolerance_is_refused():
    error = refusal_of(pinned_round([[0, 0], [1, 0], [1, 5e-5], [0, 5e-5]]))
    assert (error.field, "no wider than the tolerance" in error.message) == ("boundary", True)
