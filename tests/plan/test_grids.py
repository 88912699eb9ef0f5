"""Grids that follow the plan."""

import tracemalloc

import numpy as np
import pytest
import shapely
from scipy.spatial import KDTree

import lierne
from lierne.geometry import distinct_pairs, edge_keys, sides
from lierne.geometry.symmetry import mirroring, turning
from lierne.plan import build_plan, divisions_of, estimate_nodes, with_divisions
from lierne.plan.context import plan_context
from lierne.plan.grids.choice import choose_grid
from lierne.problem import Problem
from lierne.studies.converge import converge
from tests.plan.random_plans import random_problem
from tests.plan.shapes import (
    ELL,
    SHAPES,
    between,
    closed,
    hall,
    moved,
    on_corners,
    rectangle,
    standing,
    symmetric_problem,
    walled,
)
from tests.plan.soundness import boundary_turns, node_at, nodes_of, plan_of, refusal_of
from tests.plan.untidy_plans import circle, untidy_problem
from tests.statics import assert_stands

KINDS = ["square", "fitted", "rings", "strip", "auto"]


def barrel(long, wide):
    return between(*rectangle(long, wide)[[[0, 1], [3, 2]]])


def images(plan, centre, matrix):
    """The node that each node is moved onto, and how far the worst one misses it, in plan units."""
    arms = nodes_of(plan) - centre
    distances, image = KDTree(arms).query(arms @ matrix)
    return image, distances.max() / plan.frame.size


def moves_of(problem, turns, mirrored):
    """The plan's centre, with its turn and its mirror. The mirror is found by trying every half degree."""
    area = shapely.Polygon(problem["boundary"], problem["holes"])
    centre = np.array(area.centroid.coords[0])
    arms = shapely.get_coordinates(area) - centre
    tree = KDTree(arms)
    mirrors = [mirroring(angle) for angle in np.radians(np.arange(0, 180, 0.5))]
    mirror = min(mirrors, key=lambda matrix: tree.query(arms[::3] @ matrix)[0].max())
    return centre, [turning(2 * np.pi / turns), *[mirror] * mirrored]


def assert_no_convex_free_edge(plan):
    free = ~plan.held_horizontally.any(axis=(1, 2))[plan.boundary_edges[:, 1]]
    assert boundary_turns(plan)[free].max(initial=0) < 1e-12


@pytest.mark.parametrize("name", SHAPES)
def test_a_symmetric_problem_gets_symmetric_nodes_loads_and_neighbours_wherever_it_lies(name):
    drawn, kind, turns, mirrored = SHAPES[name]
    problem = moved(drawn, decimals=6)
    plan = plan_of(problem)
    assert (plan.grid, plan.warnings) == (kind, ())
    assert len(plan.xy) == len(build_plan(Problem(**drawn)).xy) < 1500
    assert estimate_nodes(Problem(**problem)) == pytest.approx(len(plan.xy), rel=0.05)
    assert_no_convex_free_edge(plan)
    centre, moves = moves_of(problem, turns, mirrored)
    for matrix in moves:
        image, miss = images(plan, centre, matrix)
        assert miss < 1e-6
        assert plan.loads[image] == pytest.approx(plan.loads, rel=2e-3)
        assert np.array_equal(plan.held_vertically[image], plan.held_vertically)
        assert np.array_equal(distinct_pairs(image[plan.members]), plan.members)
    edges = sides(plan.triangles)
    assert np.isin(edge_keys(images(plan, centre, moves[0])[0][edges]), edge_keys(edges)).all()


@pytest.mark.parametrize("seed", range(10))
def test_random_symmetric_problems_get_symmetric_nodes(seed):
    drawn, turns, mirrored = symmetric_problem(seed)
    problem = moved(drawn, decimals=6)
    plan = plan_of(problem)
    centre, moves = moves_of(problem, turns, mirrored)
    assert max(images(plan, centre, matrix)[1] for matrix in moves) < 2e-6


@pytest.mark.parametrize("name", ["bent corridor", "ellipse", "hexagon with an oculus", "hall"])
def test_a_symmetric_problem_gets_a_symmetric_vault(name):
    drawn, _, turns, mirrored = SHAPES[name]
    problem = moved(drawn, decimals=6)
    result = lierne.solve(problem)
    assert_stands(problem, result)
    centre, moves = moves_of(problem, turns, mirrored)
    nodes = np.array(result.nodes) - [*centre, 0]
    for matrix in moves:
        assert KDTree(nodes).query(np.c_[nodes[:, :2] @ matrix, nodes[:, 2]])[0].max() < 1e-3 * result.rise


@pytest.mark.parametrize("grid", [None, "auto", "fitted"])
def test_a_square_gets_the_nodes_of_twenty_divisions(grid):
    problem = on_corners(rectangle(10, 10))
    plan = plan_of(problem | {"layout": {"grid": grid}})
    assert plan.xy == pytest.approx(plan_of(problem | {"layout": {"divisions": 20}}).xy, abs=1e-15)
    assert plan.potential_members == 59456


@pytest.mark.parametrize("layout", [{"divisions": 20}, {"spacing": 3}, {"grid": "square"}])
def test_divisions_or_spacing_alone_keep_the_square_grid_with_a_warning_if_it_is_too_coarse(layout):
    plan = plan_of(barrel(60, 7) | {"layout": layout})
    assert plan.grid == "square"
    assert np.unique(nodes_of(plan)[:, 1].round(9)).tolist() == [0, 3, 7]
    (warning,) = plan.warnings
    assert "too coarse for a span of 7 m" in warning
    assert "spacing" in warning


@pytest.mark.parametrize(("long", "wide"), [(60, 7), (13, 5), (400, 6)])
def test_a_barrel_is_parabolic_arches_over_eight_cells(long, wide):
    result = lierne.solve(moved(barrel(long, wide)))
    # An arch's least load path is w L² / √3. Lumping its load on n cells takes off a share of 1 / 2n².
    assert result.load_path == pytest.approx(long * wide**2 * np.sqrt((1 - 1 / 8**2) / 3), rel=1e-5)
    assert {len(rib) for rib in result.ribs} == {9}
    assert len(result.nodes) < 1300


@pytest.mark.parametrize(("inner", "degrees"), [(7, 60), (7, 90), (4, 180), (9, 300)])
def test_part_of_a_ring_is_radial_arches_up_to_its_open_ends(inner, degrees):
    result = lierne.solve(moved(between(circle(360, 12)[: degrees + 1], circle(360, inner)[: degrees + 1])))
    assert len(result.ribs) * len(result.ribs[0]) == len(result.nodes)


def test_a_dome_is_radial_arches():
    result = lierne.solve(walled(circle(720, 10)))
    # Each diameter carries a load that grows with the radius: 2π p R³ / √5 in all.
    assert result.load_path == pytest.approx(2 * np.pi * 10**3 / np.sqrt(5), rel=5e-3)
    assert (result.stats.grid, len(result.ribs)) == ("rings", 24)


def test_fitted_lines_pass_through_the_columns_with_eight_cells_to_each_bay():
    xs, ys = [0, 5.3, 12.9, 17], [0, 6.1, 10.4]
    plan = plan_of(hall(xs, ys))
    columns, rows = (np.unique(nodes_of(plan)[:, axis].round(9)) for axis in (0, 1))
    assert len(plan.xy) == len(columns) * len(rows)
    for lines, wanted in ((columns, xs), (rows, ys)):
        assert np.isin(wanted, lines).all()
        assert np.diff(np.searchsorted(lines, wanted)).min() >= 8


@pytest.mark.parametrize("high", [6.1, 6.4, 6.5, 6.9])
def test_a_fitted_grid_has_no_thin_last_row(high):
    plan = plan_of(walled(rectangle(10, high)) | {"layout": {"grid": "fitted", "divisions": 10}})
    rows = np.diff(np.unique(nodes_of(plan)[:, 1].round(9)))
    assert rows == pytest.approx(np.full(int(high + 0.5), high / int(high + 0.5)))


def test_a_small_porch_does_not_refine_the_whole_plan():
    porch = [[0, 0], [9, 0], [9, -2], [11, -2], [11, 0], [20, 0], [20, 20], [0, 20]]
    assert len(plan_of(walled(np.array(porch))).xy) < 500


def test_a_vast_hall_stops_refining_and_says_so():
    plan = build_plan(Problem(**hall(np.arange(0, 101, 5), np.arange(0, 101, 5))))
    assert len(plan.xy) < 7000
    assert "too coarse for a span of 5 m" in plan.warnings[0]


def test_where_a_round_wall_starts_or_is_cut_plays_no_part():
    rim = circle(720, 10)
    cut = standing(
        np.roll(rim, 50, axis=0), [rim[7:300], closed(rim)[np.r_[299:720, 0:8]], closed(circle(360, 4))]
    )
    plan = plan_of(cut)
    assert images(plan, np.zeros(2), turning(np.pi / 6))[1] < 1e-9


def test_spokes_pass_through_a_ring_of_columns():
    plan = plan_of(walled(circle(720, 10), points=circle(7, 5) @ turning(0.3)))
    assert plan.grid == "rings"
    assert images(plan, np.zeros(2), turning(2 * np.pi / 7))[1] < 1e-9
    assert plan.held_vertically[node_at(plan, 5 * turning(0.3)[0])]


def test_an_angle_turns_the_grid():
    plan = plan_of(walled(rectangle(10, 10)) | {"layout": {"angle": 30}})
    inner = nodes_of(plan)[~plan.held_vertically] @ turning(np.radians(-30))
    assert len(np.unique(inner[:, 0].round(6))) < 21


@pytest.mark.parametrize("divisions", [1, 2])
def test_a_strip_with_pointed_ends_keeps_a_line_between_them(divisions):
    plan = plan_of(walled(circle(4) * [10, 2]) | {"layout": {"grid": "strip", "divisions": divisions}})
    assert (plan.grid, len(plan.xy) - len(plan.support_types)) == ("strip", 1)


def test_a_plan_without_long_sides_is_no_strip():
    plan = plan_of(on_corners(rectangle(10, 10)) | {"layout": {"grid": "strip"}})
    assert plan.grid == "fitted"
    assert "no two long sides" in plan.warnings[0]


def test_a_grid_does_not_go_with_the_callers_nodes():
    with pytest.raises(lierne.LierneError) as caught:
        Problem(**walled(ELL) | {"layout": {"grid": "auto", "nodes": ELL.tolist()}})
    assert caught.value.field == "layout.grid"


@pytest.mark.parametrize("grid", KINDS)
def test_every_kind_is_counted_refined_and_limited(grid):
    problem = Problem(**SHAPES["stadium"][0] | {"layout": {"grid": grid}})
    finer = with_divisions(problem, 2 * divisions_of(problem))
    plan, finer_plan = build_plan(problem), build_plan(finer)
    assert finer_plan.grid == plan.grid
    assert 2.5 < len(finer_plan.xy) / len(plan.xy) < 5
    assert estimate_nodes(finer) == pytest.approx(len(finer_plan.xy), rel=0.1)
    tracemalloc.start()
    error = refusal_of(with_divisions(problem, 10**8).to_dict())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (error.code, error.field) == ("too_large", "layout.divisions")
    assert peak < 5e6


def test_a_barrel_converges_on_its_closed_form():
    study = converge(Problem(**barrel(24, 6)))
    assert [row.divisions for row in study.rows] == [16, 24, 32, 48, 64]
    assert study.limit == pytest.approx(24 * 6**2 / np.sqrt(3), rel=2e-4)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("grid", KINDS[1:])
def test_every_kind_is_sound_on_plans_that_it_does_not_suit(grid):
    for seed in range(4):
        assert_no_convex_free_edge(
            plan_of(random_problem(seed) | {"layout": {"grid": grid, "divisions": 3 + seed}})
        )
    for seed in range(12):
        try:
            plan_of(untidy_problem(seed) | {"layout": {"grid": grid, "divisions": 6}})
        except lierne.LierneError as error:
            assert error.message.startswith(error.field)


@pytest.mark.parametrize("cut", range(300, 304))
def test_a_node_beside_the_joint_of_two_walls_draws_no_warning(cut):
    rim = closed(circle(720, 10))
    assert plan_of(standing(rim[:-1], [rim[: cut + 1], rim[cut:]])).warnings == ()


def test_walls_that_are_drawn_piece_by_piece_get_the_same_arches():
    problem = SHAPES["curved corridor"][0]
    pieces = [wall["curve"][k : k + 2] for wall in problem["supports"] for k in range(36)]
    result = lierne.solve(standing(problem["boundary"], pieces))
    assert {len(rib) for rib in result.ribs} == {9}
    assert result.warnings == []


def test_skylights_do_not_refine_the_plan_but_piers_do():
    holes = [np.add(rectangle(1, 1), [x, y]) for x in (4, 10, 16) for y in (4, 10, 16)]
    skylights = walled(rectangle(21, 21), holes)
    piers = standing(skylights["boundary"], map(closed, [skylights["boundary"], *holes]), holes=holes)
    assert divisions_of(Problem(**skylights)) == 20
    assert divisions_of(Problem(**piers)) > 25


def test_spokes_run_to_the_corners_of_a_polygonal_oculus():
    assert len(lierne.solve(walled(circle(24, 10), [circle(24, 2.5)])).ribs) == 24 + 1


@pytest.mark.parametrize("name", ["bent corridor", "skew barrel", "dome"])
def test_the_grids_own_lines_carry_the_best_vault(name):
    problem = SHAPES[name][0]
    on_lines = lierne.solve(problem | {"layout": {"connectivity": "pattern"}})
    assert on_lines.load_path == pytest.approx(lierne.solve(problem).load_path, rel=1e-3)


@pytest.mark.parametrize("name", SHAPES)
def test_a_plan_is_plainly_wide_only_where_its_span_says_so(name):
    footprint = choose_grid(plan_context(Problem(**SHAPES[name][0]))).footprint
    assert footprint.spans_over(0.5 * footprint.span)
    assert not footprint.spans_over(1.001 * footprint.span)
