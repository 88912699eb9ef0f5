import numpy as np
import pytest

from tests.plan.soundness import node_at, nodes_of, pinned_round, plan_of, refusal_of
from tests.plan.untidy_plans import circle, turned
from tests.statics import SQUARE, square_on_corners


def with_supports(*supports, divisions=8, **keys):
    return square_on_corners(divisions, supports=list(supports), **keys)


def test_three_supports_mean_exactly_three():
    plan = plan_of(with_supports(*({"point": corner} for corner in SQUARE[:3] * 2)))
    assert nodes_of(plan)[plan.held_vertically].tolist() == [[0, 0], [1, 0], [1, 1]]


def test_the_strongest_support_at_a_node_names_it():
    plan = plan_of(with_supports({"curve": [[0, 0], [1, 0]], "type": "roller"}, {"point": [0, 0]}))
    corner, middle = node_at(plan, [0, 0]), node_at(plan, [0.5, 0])
    assert (plan.support_types[corner], plan.support_types[middle]) == ("pin", "roller")
    assert plan.held_horizontally[corner].tolist() == [[1, 0], [0, 1]]
    assert not plan.held_horizontally[middle].any()
    assert plan.held_vertically.sum() == 9


def test_symmetry_lines_hold_their_normals_at_any_angle():
    a, b, c = turned([[0, 0], [1, 0], [1, 1]], 33).tolist()
    mirrors = [{"curve": line, "type": "symmetry"} for line in ([b, c], [c, a], [a, c])]
    plan = plan_of(with_supports({"point": a}, *mirrors, boundary=[a, b, c]))
    normal = turned([1, -1], 33) / np.sqrt(2)
    on_diagonal = np.flatnonzero(np.abs(nodes_of(plan) @ normal) < 1e-15)
    between = np.setdiff1d(on_diagonal, [node_at(plan, a), node_at(plan, c)])
    assert len(between) > 5
    assert np.abs(plan.held_horizontally[between] - np.outer(normal, normal)).max() < 1e-14
    assert plan.held_horizontally[node_at(plan, c)].tolist() == [[1, 0], [0, 1]]
    assert plan.held_vertically.sum() == 1


@pytest.mark.parametrize("curve", [[[1, 0], [1, 1], [0, 1]], [[1, 0], [1, 0]]])
def test_a_symmetry_line_must_be_straight(curve):
    error = refusal_of(with_supports({"point": [0, 0]}, {"curve": curve, "type": "symmetry"}))
    assert (error.field, "straight" in error.message) == ("supports[1].curve", True)


def test_levels_follow_a_sloping_curve_and_a_gable_keeps_its_peak():
    plan = plan_of(
        with_supports({"curve": [[0, 0, 20], [0.44, 0, 20.5], [1, 0, 20.1]]}, {"point": [0, 1, 19]})
    )
    x, y = nodes_of(plan)[plan.held_vertically].T
    heights = plan.frame.origin[2] + plan.levels[plan.held_vertically] * plan.frame.size
    assert heights == pytest.approx(np.where(y > 0.5, 19, np.interp(x, [0, 0.44, 1], [20, 20.5, 20.1])))
    assert (plan.frame.origin[2], heights.max()) == pytest.approx((19, 20.5))


def test_levels_that_differ_by_rounding_are_one_level():
    plan = plan_of(with_supports(*({"point": [*corner, 20 + 1e-6 * k]} for k, corner in enumerate(SQUARE))))
    assert not plan.levels.any()


def test_two_levels_at_one_node():
    wall = {"curve": [[0, 0], [1, 0]]}
    error = refusal_of(with_supports(wall, {"point": [1, 0, 3]}))
    assert (error.field, error.points) == ("supports[1]", [[1, 0]])
    nearly = plan_of(with_supports(wall, {"point": [1, 0, 0.001]}))
    assert not nearly.levels.any()
    assert "levels differ by 0.001 m" in nearly.warnings[0]


@pytest.mark.parametrize(
    ("point", "keys"), [([-0.002, 0], {}), ([0.002, 0.001], {}), ([0, -0.02], {"tolerance": 0.03})]
)
def test_a_support_that_just_misses_a_corner_is_snapped_with_a_warning(point, keys):
    plan = plan_of(with_supports({"point": [1, 1]}, {"point": point}, **keys))
    assert len(plan.xy) == 81
    assert plan.held_vertically[node_at(plan, [0, 0])]
    (warning,) = plan.warnings
    assert warning.startswith("supports[1]")
    assert "was moved 0.0" in warning


@pytest.mark.parametrize(
    ("support", "field"),
    [({"point": [3, 3]}, "point"), ({"point": [0.5, 0.5]}, "point"), ({"curve": [[2, 0], [2, 1]]}, "curve")],
)
def test_a_support_off_the_plan_is_refused(support, field):
    error = refusal_of(with_supports({"point": [0, 0]}, support, holes=[circle(4, 0.2, (0.5, 0.5)).tolist()]))
    assert (error.code, error.field) == ("invalid_problem", f"supports[1].{field}")
    assert np.ravel(error.points) == pytest.approx(np.ravel(support[field]))
    assert "off the plan" in error.message


def test_a_wall_across_the_plan_gets_nodes_from_edge_to_edge():
    plan = plan_of(with_supports({"curve": [[-1, 0.1], [2, 0.7]]}))
    x, y = nodes_of(plan)[plan.held_vertically].T
    assert np.sort(x) == pytest.approx(np.linspace(0, 1, 9))
    assert y == pytest.approx(0.3 + 0.2 * x)
    assert plan.warnings == ("Part of supports[0] is off the plan and holds nothing.",)
    assert np.linalg.norm(np.diff(plan.xy[plan.members], axis=1), axis=2).min() > 0.35 * plan.spacing


def test_a_ring_wall_inside_the_plan_gets_nodes_all_round():
    ring = circle(300, 0.3, (0.5, 0.5)).tolist()
    plan = plan_of(with_supports({"curve": [*ring, ring[0]]}))
    assert np.hypot(*plan.xy[plan.held_vertically].T) == pytest.approx(np.full(15, 0.3), abs=1e-4)


def test_a_support_curve_drawn_with_other_points_still_holds_the_outline():
    problem = pinned_round(circle(50), layout={"divisions": 8}) | {"boundary": circle(1000).tolist()}
    plan = plan_of(problem)
    assert np.flatnonzero(plan.held_vertically).tolist() == sorted(plan.boundary_edges[:, 0])
