import numpy as np
import pytest

from tests.plan.soundness import (
    node_at,
    nodes_of,
    pinned_round,
    plan_of,
    refusal_of,
    shape_of,
    stays_inside,
    total_load,
)
from tests.plan.untidy_plans import circle, edges_of, square_mesh, turned
from tests.statics import SQUARE, square_on_corners

VERTICES, FACES = square_mesh(4)
EDGES = [list(edge) for edge in edges_of(FACES)]


def on_mesh(vertices=VERTICES, faces=FACES, connectivity=None, **keys):
    layout = {"mesh": {"vertices": vertices.tolist(), "faces": faces}, "connectivity": connectivity}
    return square_on_corners(layout=layout, boundary=None) | keys


def on_net(nodes=VERTICES, members=EDGES, connectivity=None, **keys):
    layout = {"nodes": np.asarray(nodes).tolist(), "members": members, "connectivity": connectivity}
    return square_on_corners(layout=layout, boundary=None) | keys


@pytest.mark.parametrize("problem", [on_mesh, on_net])
def test_the_pattern_is_the_default_and_keeps_the_callers_numbers(problem):
    plan = plan_of(problem())
    assert nodes_of(plan).tolist() == VERTICES.tolist()
    assert (plan.members.tolist(), plan.full, plan.warnings) == (EDGES, False, ())
    assert plan.loads == pytest.approx(plan_of(square_on_corners(4)).loads)


@pytest.mark.parametrize("problem", [on_mesh, on_net])
def test_adjacent_adds_the_diagonals_of_each_face(problem):
    assert len(plan_of(problem(connectivity="adjacent")).members) == len(EDGES) + 2 * len(FACES)


def test_adjacent_joins_the_far_corners_of_two_triangles_only_inside_the_plan():
    kite, dart = (np.array([[0, 0], [1, 0], corner, [0, 1]]) for corner in ([1, 1], [0.3, 0.3]))
    keys = {"faces": [[0, 1, 2], [0, 2, 3]], "connectivity": "adjacent", "supports": [{"point": [0, 0]}]}
    assert [1, 3] in plan_of(on_mesh(kite, **keys)).members.tolist()
    assert [1, 3] not in plan_of(on_mesh(dart, **keys)).members.tolist()


def test_an_unwelded_mesh_of_mixed_winding_is_the_clean_mesh_with_idle_twins():
    loose = VERTICES[np.ravel(FACES)] + np.random.default_rng(0).normal(0, 1e-7, (64, 2))
    faces = [list(range(4 * k, 4 * k + 4))[:: (-1) ** k] for k in range(16)]
    plan, clean = plan_of(on_mesh(loose, faces)), plan_of(on_mesh())
    firsts = np.unique(FACES, return_index=True)[1]
    assert plan.xy.tolist() == plan.xy[firsts[np.ravel(FACES)]].tolist()
    assert sorted(map(sorted, np.ravel(FACES)[plan.members].tolist())) == EDGES
    assert plan.loads[firsts] == pytest.approx(clean.loads, rel=1e-4)
    assert (np.count_nonzero(plan.loads), len(plan.support_types), plan.warnings) == (25, 4, ())


def test_repeated_and_collapsed_faces_change_nothing():
    faces = [*FACES, FACES[0][::-1], [3, 3, 4, 4], [*FACES[5], FACES[5][-1]]]
    assert plan_of(on_mesh(faces=faces)).members.tolist() == EDGES


def test_a_vertex_on_another_faces_edge_cuts_that_edge():
    vertices = np.array([*SQUARE, [0.5, 0], [0.5, 1], [0.5 + 1e-6, 0.5], [1, 0.5]])
    plan = plan_of(on_mesh(vertices, [[0, 4, 5, 3], [4, 1, 7, 6], [6, 7, 2, 5]]))
    assert [4, 5] not in plan.members.tolist()
    assert (len(plan.boundary_edges), total_load(plan)) == (7, pytest.approx(1))


def test_loose_members_with_duplicates_zero_lengths_and_t_junctions():
    long_lines = [[5 * k, 5 * k + 4] for k in range(5)] + [[k, 20 + k] for k in range(5)]
    assert plan_of(on_net(members=[*EDGES[::2], [3, 3], [1, 0], *long_lines])).members.tolist() == EDGES


def test_a_hole_in_a_mesh_stays_open():
    plan = plan_of(on_mesh(faces=FACES[:5] + FACES[6:], connectivity="full"))
    assert total_load(plan) == pytest.approx(15 / 16)
    assert stays_inside(plan)


def test_bare_nodes_span_their_hull_with_full_connectivity():
    plan = plan_of(on_net(members=None))
    assert (plan.full, len(plan.boundary_edges), total_load(plan)) == (True, 16, pytest.approx(1))


@pytest.mark.parametrize("members", [[[0, 2], [2, 1]], None])
def test_nodes_in_a_line_have_no_area(members):
    supports, loads = (
        [{"point": [0, 0]}, {"point": [3, 3]}],
        [{"force_per_length": 1, "curve": [[0, 0], [3, 3]]}],
    )
    plan = plan_of(on_net([[0, 0], [3, 3], [2, 2]], members, "full", supports=supports, loads=loads))
    assert (plan.members.tolist(), plan.full, len(plan.triangles)) == ([[0, 2], [1, 2]], False, 0)
    assert -plan.loads[:, 2] == pytest.approx(np.array([1, 0.5, 1.5]) * np.sqrt(2))


def test_a_leg_that_stands_out_of_a_net_is_a_member_outside_its_area():
    plan = plan_of(on_net([*VERTICES, [-0.5, -0.5]], [*EDGES, [25, 0]], supports=[{"point": [-0.5, -0.5]}]))
    assert [0, 25] in plan.members.tolist()
    assert (list(plan.support_types), 25 in plan.triangles, total_load(plan)) == (
        [25],
        False,
        pytest.approx(1),
    )


def test_a_node_in_no_member_is_left_out_with_a_warning_unless_connectivity_is_full():
    nodes = [*VERTICES, [0.4, 0.35]]
    pattern, full = plan_of(on_net(nodes)), plan_of(on_net(nodes, connectivity="full"))
    assert not pattern.loads[25].any()
    assert "(0.4, 0.35)" in pattern.warnings[0]
    assert (full.loads[25].any(), full.warnings) == (True, ())


def test_points_between_the_callers_nodes_go_to_the_nearest_with_a_warning():
    plan = plan_of(on_mesh(supports=[{"point": [0.3, 0]}], loads=[{"point": [0.5, 0.55], "force": 1}]))
    assert (list(plan.support_types), plan.loads[12, 2], len(plan.xy)) == ([1], -1, 25)
    assert plan.warnings == (
        "supports[0] at (0.3, 0) was moved 0.05 m to the nearest node.",
        "loads[0] at (0.5, 0.55) was moved 0.05 m to the nearest node.",
    )


def test_a_support_curve_between_the_rows_is_refused():
    assert "passes through no node" in refusal_of(on_mesh(supports=[{"curve": [[0, 0.1], [1, 0.1]]}])).message


def test_a_mesh_of_a_curved_boundary_keeps_its_rim_and_takes_the_true_load():
    fan = [[12, k, (k + 1) % 12] for k in range(12)]
    mesh = {"vertices": [*circle(12).tolist(), [0, 0]], "faces": fan}
    plan = plan_of(pinned_round(circle(360), layout={"mesh": mesh}))
    assert (len(plan.xy), len(plan.support_types), plan.warnings) == (13, 12, ())
    assert total_load(plan) == pytest.approx(180 * np.sin(np.pi / 180))


def test_a_hole_drawn_over_a_mesh_cuts_its_members():
    plan = plan_of(on_mesh(holes=[[[0.4, 0.4], [0.6, 0.4], [0.6, 0.6], [0.4, 0.6]]]))
    assert plan.members.tolist() == [edge for edge in EDGES if 12 not in edge]
    assert not plan.loads[[12, 25, 26, 27, 28]].any()
    assert (total_load(plan), shape_of(plan).area) == pytest.approx((0.96, 0.96))
    assert len(plan.warnings) == 2


def test_bare_nodes_keep_within_a_boundary():
    ell = [[0, 0], [1, 0], [1, 0.5], [0.6, 0.5], [0.6, 1], [0, 1]]
    plan = plan_of(on_net(members=None, boundary=ell, supports=[{"point": [0, 0]}]))
    assert nodes_of(plan)[:25].tolist() == VERTICES.tolist()
    assert node_at(plan, [0.6, 0.5]) >= 25
    assert (total_load(plan), shape_of(plan).area) == pytest.approx((0.8, 0.8))


@pytest.mark.parametrize("rounded", [np.float32, lambda xy: np.round(xy, 6), lambda xy: np.round(xy, 5)])
def test_rounded_rows_and_diagonals_are_made_exactly_straight(rounded):
    vertices, faces = square_mesh(8)
    triangles = [face for a, b, c, d in faces for face in ([a, b, c], [a, c, d])]
    given = rounded(turned(vertices, 21) + 3).astype(float)
    plan = plan_of(on_mesh(given, triangles, supports=[{"point": given[0].tolist()}]))
    grid = plan.xy.reshape(9, 9, 2)
    for row in [*grid, *grid.transpose(1, 0, 2), *(np.diagonal(grid, k).T for k in range(-6, 7))]:
        assert np.linalg.svd(row - row.mean(axis=0))[1][1] < 1e-14
    assert np.abs(nodes_of(plan) - given).max() < 2e-5


def test_a_fine_curved_pattern_is_left_as_it_is():
    rings = np.vstack([circle(400), circle(400, 0.97)])
    faces = [[k, (k + 1) % 400, 400 + (k + 1) % 400, 400 + k] for k in range(400)]
    plan = plan_of(on_mesh(rings, faces, supports=[{"point": [1, 0]}]))
    assert np.abs(nodes_of(plan) - rings).max() < 1e-15


def test_three_inner_nodes_that_are_nearly_in_line_by_chance_are_left_as_they_are():
    vertices, faces = square_mesh(6)
    inner = (vertices % 1 > 0).all(axis=1)
    vertices[inner] += np.random.default_rng(0).uniform(-0.04, 0.04, (25, 2))
    vertices[24] = (vertices[23] + vertices[25]) / 2 + [0, 5e-5]
    assert np.abs(nodes_of(plan_of(on_mesh(vertices, faces))) - vertices).max() < 1e-15
