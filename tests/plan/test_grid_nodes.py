import tracemalloc
from itertools import combinations

import numpy as np
import pytest
import shapely

from lierne.plan import MAX_NODES, estimate_nodes
from lierne.problem import Problem
from tests.plan.soundness import (
    boundary_turns,
    node_at,
    nodes_of,
    pinned_round,
    plan_of,
    refusal_of,
    shape_of,
    total_load,
)
from tests.plan.untidy_plans import circle, turned
from tests.statics import SQUARE, square_on_corners


def rectangle(wide, high):
    return [[0, 0], [wide, 0], [wide, high], [0, high]]


@pytest.mark.parametrize("divisions", [1, 2, 7, 20])
def test_a_square_gets_the_whole_grid(divisions):
    problem = square_on_corners(divisions)
    steps = np.linspace(0, 1, divisions + 1)
    assert nodes_of(plan_of(problem)) == pytest.approx(np.array([[x, y] for y in steps for x in steps]))
    assert estimate_nodes(Problem(**problem)) == (divisions + 1) ** 2


def test_divisions_count_along_the_longer_side_and_spacing_is_in_the_callers_units():
    by_divisions = plan_of(pinned_round(rectangle(3000, 6000), units="mm", layout={"divisions": 12}))
    by_spacing = plan_of(pinned_round(rectangle(3000, 6000), units="mm", layout={"spacing": 500}))
    assert len(by_divisions.xy) == 7 * 13
    assert by_spacing.xy == pytest.approx(by_divisions.xy)


def test_the_grid_and_its_box_turn_together():
    plan = plan_of(pinned_round(turned(SQUARE, 25), layout={"divisions": 8, "angle": 25}))
    cells = turned(nodes_of(plan), -25) * 8
    assert len(cells) == 81
    assert np.abs(cells - np.rint(cells)).max() < 1e-13


def test_the_frame_does_not_depend_on_the_divisions():
    coarse, fine = (plan_of(pinned_round(circle(200), layout={"divisions": n})).frame for n in (3, 11))
    assert (coarse.size, coarse.origin.tolist()) == (fine.size, fine.origin.tolist())


@pytest.mark.parametrize(
    ("connectivity", "count"), [("pattern", 2 * 6 * 7), ("adjacent", 2 * 6 * 7 + 2 * 36)]
)
def test_members_of_a_grid(connectivity, count):
    plan = plan_of(square_on_corners(layout={"divisions": 6, "connectivity": connectivity}))
    assert (len(plan.members), plan.potential_members, plan.full) == (count, count, False)


@pytest.mark.parametrize(("divisions", "count"), [(10, 4492), (16, 25456), (20, 59456)])
def test_potential_members_are_the_papers(divisions, count):
    assert plan_of(square_on_corners(divisions)).potential_members == count


def visible_pairs(plan):
    lines = shapely.linestrings(plan.xy[np.array(list(combinations(range(len(plan.xy)), 2)))])
    passed = np.bincount(shapely.STRtree(shapely.points(plan.xy)).query(lines, "dwithin", 1e-11)[0])
    return ((passed == 2) & shapely.covers(shape_of(plan).buffer(1e-9), lines)).sum()


@pytest.mark.parametrize("size", [(6, 4), (6, 4.5), (6, 4.2), (5.5, 4.6)])
def test_potential_members_are_exact_on_any_rectangle(size):
    plan = plan_of(pinned_round(rectangle(*size), layout={"spacing": 1}))
    assert plan.potential_members == visible_pairs(plan)


def test_estimates_are_close_on_a_holed_plan():
    problem = pinned_round(circle(90, 3), holes=[circle(5).tolist()], layout={"divisions": 11})
    plan = plan_of(problem)
    assert plan.potential_members == pytest.approx(visible_pairs(plan), rel=0.2)
    assert estimate_nodes(Problem(**problem)) == pytest.approx(len(plan.xy), rel=0.1)


def test_supports_and_point_loads_between_grid_points_get_nodes_and_room():
    problem = square_on_corners(10, loads=[{"point": [0.71, 0.69], "force": 2}])
    problem["supports"] += [{"point": [0.31, 0]}, {"point": [0.41, 0.42]}, {"curve": [[1, 0.22], [1, 0.57]]}]
    plan = plan_of(problem)
    assert plan.loads[node_at(plan, [0.71, 0.69])].tolist() == [0, 0, -2]
    for point in ([0.31, 0], [0.41, 0.42], [1, 0.22], [1, 0.57]):
        assert plan.support_types[node_at(plan, point)] == "pin"
    assert np.linalg.norm(np.diff(plan.xy[plan.members], axis=1), axis=2).min() > 0.35 * plan.spacing
    assert plan.warnings == ()


@pytest.mark.parametrize("count", [36, 360, 20_000])
def test_a_circle_is_resampled_near_the_spacing_and_loaded_as_drawn(count):
    plan = plan_of(pinned_round(circle(count), layout={"divisions": 10}))
    assert len(plan.boundary_edges) == len(plan.support_types) == 31
    assert total_load(plan) == pytest.approx(count / 2 * np.sin(2 * np.pi / count), rel=1e-12)


def test_corner_angle_says_which_vertices_are_corners():
    polygon = circle(24)
    assert len(plan_of(pinned_round(polygon, layout={"divisions": 5})).boundary_edges) == 24
    assert len(plan_of(pinned_round(polygon, layout={"divisions": 5}, corner_angle=20)).boundary_edges) == 16


def test_edges_stay_within_a_tenth_of_the_spacing_of_a_tight_curve():
    angles = np.linspace(0, 2 * np.pi, 3000, endpoint=False)
    flower = circle(3000) * (1 + 0.15 * np.cos(9 * angles))[:, None]
    plan = plan_of(pinned_round(flower, layout={"divisions": 6}))
    drawn = shapely.points((flower - plan.frame.origin[:2]) / plan.frame.size)
    assert shapely.distance(shape_of(plan).boundary, drawn).max() <= 0.101 * plan.spacing


def test_a_straight_free_edge_between_supported_arcs_stays_straight_in_single_precision():
    arc, edge = circle(400)[np.r_[300:400, 0:101]] + [2, 0], np.linspace([2, 1], [-2, 1], 300)[1:-1]
    stadium, ends = (
        turned(part, 17).astype(np.float32).tolist() for part in (np.vstack([arc, edge, -arc, -edge]), arc)
    )
    supports = [{"curve": ends}, {"curve": (-np.array(ends)).tolist()}]
    plan = plan_of({"boundary": stadium, "supports": supports, "loads": [{"pressure": 1}]})
    free = ~plan.held_vertically[plan.boundary_edges[:, 1]]
    assert free.sum() > 20
    assert np.abs(boundary_turns(plan)[free]).max() < 1e-13


def test_a_wing_narrower_than_the_spacing_is_kept_and_loaded():
    wing = [[0, 0], [4, 0], [4, 1.3], [8, 1.9], [8, 1.95], [4, 1.35], [4, 4], [0, 4]]
    plan = plan_of(pinned_round(wing, layout={"divisions": 8}))
    assert shape_of(plan).area * 64 == pytest.approx(16.2)
    assert total_load(plan) == pytest.approx(16.2)


def test_a_curved_strip_thinner_than_its_chords_stray_is_kept():
    strip = np.vstack([circle(720)[:300], circle(720, 0.99)[280::-1]])
    plan = plan_of(pinned_round(strip, layout={"divisions": 4}))
    assert shape_of(plan).geom_type == "Polygon"


def test_a_long_thin_diagonal_plan_does_not_fill_its_box():
    problem = pinned_round(turned(rectangle(1000, 1), 45), layout={"spacing": 4})
    assert len(plan_of(problem).xy) == pytest.approx(estimate_nodes(Problem(**problem)), rel=0.35)


@pytest.mark.parametrize("layout", [{"divisions": 316}, {"divisions": 10**9}, {"spacing": 1e-12}])
def test_too_large_comes_before_memory_is_taken(layout):
    problem = square_on_corners(layout=layout)
    assert 241**2 < MAX_NODES < estimate_nodes(Problem(**problem))
    tracemalloc.start()
    error = refusal_of(problem)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (error.code, error.field) == ("too_large", f"layout.{next(iter(layout))}")
    assert "100,000" in error.message
    assert peak < 200_000


@pytest.mark.parametrize(("side", "units", "word"), [(10, "mm", "small"), (12_000, "m", "large")])
def test_an_implausible_size_is_warned_of(side, units, word):
    (warning,) = plan_of(pinned_round(rectangle(side, side), units=units, layout={"divisions": 2})).warnings
    assert word in warning
    assert f"{side} {units}" in warning


def test_a_tolerance_coarser_than_the_grid_is_reduced():
    plan = plan_of(square_on_corners(10, tolerance=5))
    assert (len(plan.xy), len(plan.support_types)) == (121, 4)
    assert "too coarse" in plan.warnings[0]
