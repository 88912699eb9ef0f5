import numpy as np
import pytest
import shapely

from lierne.problem import Load
from tests.plan.random_plans import random_problem
from tests.plan.soundness import node_at, nodes_of, pinned_round, plan_of, refusal_of, total_load
from tests.plan.untidy_plans import square_mesh
from tests.statics import METRES, SQUARE, square_on_corners


def weights(*loads, **keys):
    """The downward load on each node of a 4 × 4 unit square, in rows from the bottom."""
    return -plan_of(square_on_corners(4, loads=list(loads), **keys)).loads[:, 2].reshape(5, 5)


def test_a_pressure_gives_edges_a_half_and_corners_a_quarter():
    widths = np.array([0.5, 1, 1, 1, 0.5]) / 4
    assert weights({"pressure": 2}, {"pressure": 1}) == pytest.approx(3 * np.outer(widths, widths))


@pytest.mark.parametrize("seed", range(6))
def test_shares_are_the_clipped_voronoi_cells(seed):
    problem = random_problem(seed) | {"loads": [{"pressure": 1}]}
    plan = plan_of(problem)
    drawn = shapely.Polygon(problem["boundary"], problem["holes"])
    drawn = shapely.transform(drawn, lambda xy: (xy - plan.frame.origin[:2]) / plan.frame.size)
    # Shaken, because GEOS cannot be trusted with four points on a circle.
    sites = shapely.multipoints(plan.xy + np.random.default_rng(0).normal(0, 1e-9, plan.xy.shape))
    cells = shapely.get_parts(shapely.voronoi_polygons(sites, ordered=True))
    areas = shapely.area(shapely.intersection(cells, drawn))
    assert -plan.loads[:, 2] == pytest.approx(areas * plan.frame.metres**2, rel=1e-5)


def test_a_patch_partly_off_the_plan_loads_only_the_cells_under_it():
    found = weights({"pressure": 16, "region": [[-1, -1], [0.375, -1], [0.375, 0.25], [-1, 0.25]]})
    assert found[:2, :2] == pytest.approx(np.array([[0.25, 0.5], [0.25, 0.5]]))
    assert np.count_nonzero(found) == 4


def test_a_line_load_midway_between_two_rows_is_shared_equally():
    found = weights({"force_per_length": 8, "curve": [[0, 0.375], [1, 0.375]]})
    assert found[1:3] == pytest.approx(np.tile([0.5, 1, 1, 1, 0.5], (2, 1)))
    assert np.count_nonzero(found) == 10


@pytest.mark.parametrize(
    ("load", "total", "loaded"),
    [
        ({"force_per_length": 1, "curve": [[0, 0], [1, 1]]}, 2**0.5, 5),
        ({"pressure": 1, "region": [[0, 0], [0.375001, 0], [0.375001, 1], [0, 1]]}, 0.375001, 10),
    ],
)
def test_a_cell_that_a_load_only_grazes_leaves_its_part_to_a_neighbour(load, total, loaded):
    found = weights(load)
    assert (found.sum(), np.count_nonzero(found)) == (pytest.approx(total, rel=1e-12), loaded)


@pytest.mark.parametrize("off", [0, 5e-5])
def test_a_line_load_on_an_edge_is_kept_whole(off):
    assert weights({"force_per_length": 4, "curve": [[0, -off], [1, -off]]})[0] == pytest.approx(
        [0.5, 1, 1, 1, 0.5]
    )


def test_the_part_of_a_line_load_off_the_plan_is_dropped_with_a_warning():
    line = {"force_per_length": 2, "curve": [[0.5, 0.5, 0], [1.25, 0.5, 9]]}
    plan = plan_of(square_on_corners(4, loads=[line]))
    assert total_load(plan) == pytest.approx(1)
    assert plan.warnings == ("0.25 m of loads[0] is off the plan and was left out.",)


@pytest.mark.parametrize("units", list(METRES))
def test_loads_are_in_kilonewtons_and_metres_whatever_the_units(units):
    side = 3 / METRES[units]
    loads = [
        {"pressure": [1, 0, -2]},
        {"force_per_length": [0, 1, -1], "curve": [[0, 0], [side, 0]]},
        {"force": 5, "point": [side / 2, side / 2]},
    ]
    plan = plan_of(pinned_round(np.array(SQUARE) * side, units=units, loads=loads, layout={"divisions": 3}))
    assert plan.loads.sum(axis=0) == pytest.approx([9, 3, -26])


def test_a_load_on_every_vertex_reaches_its_own_node():
    vertices, faces = square_mesh(12)
    loads = [{"point": point, "force": k + 1} for k, point in enumerate((vertices + 1e-8).tolist())]
    plan = plan_of(
        square_on_corners(loads=loads, layout={"mesh": {"vertices": vertices.tolist(), "faces": faces}})
    )
    assert (-plan.loads[:, 2]).tolist() == list(range(1, 170))
    assert nodes_of(plan) == pytest.approx(vertices)


def test_point_loads_at_one_place_add():
    plan = plan_of(square_on_corners(4, loads=[{"point": [0.4, 0.4], "force": 1}] * 2))
    assert plan.loads[node_at(plan, [0.4, 0.4]), 2] == -2


def test_a_point_load_off_the_plan_is_refused():
    error = refusal_of(square_on_corners(4, loads=[{"pressure": 1}, {"point": [2, 0], "force": 1}]))
    assert (error.field, error.points) == ("loads[1].point", [[2, 0]])


@pytest.mark.parametrize("pressure", [-1, [0, 0, 1]])
def test_a_net_upward_load_is_refused_with_the_sign_convention(pressure):
    error = refusal_of(square_on_corners(4, loads=[{"pressure": pressure}]))
    assert (error.code, error.field) == ("invalid_problem", "loads")
    assert "1 kN upward" in error.message
    assert "positive number acts downward" in error.message


@pytest.mark.parametrize(
    "loads",
    [
        [{"pressure": 0}],
        [{"pressure": 0.1}, {"pressure": 0.2}, {"pressure": -0.3}],
        [{"pressure": 1, "region": [[2, 2], [3, 2], [3, 3]]}],
        [{"force_per_length": 1, "curve": [[2, 2], [3, 2]]}],
    ],
)
def test_no_load_is_refused_unless_a_shell_weighs_something(loads):
    assert "no load" in refusal_of(square_on_corners(4, loads=loads, self_weight={"unit_weight": 24})).message
    assert weights(*loads, self_weight={"unit_weight": 24, "thickness": 0.1}) == pytest.approx(
        np.zeros((5, 5))
    )


def test_a_shell_may_outweigh_an_uplift():
    assert weights(
        {"pressure": -1}, self_weight={"unit_weight": 24, "thickness": 0.1}
    ).sum() == pytest.approx(-1)


def test_a_line_load_that_doubles_back_counts_once():
    once = weights({"force_per_length": 1, "curve": [[0, 0.3], [1, 0.3]]})
    assert weights({"force_per_length": 1, "curve": [[0, 0.3], [1, 0.3], [0.5, 0.3]]}) == pytest.approx(once)


@pytest.mark.parametrize("rim", [[], [[0, 1], [1, 2], [2, 3], [3, 0]]])
@pytest.mark.parametrize("load", [{"pressure": 1}, {"force": 1, "point": [0.5, 0.5]}])
def test_members_that_only_cross_are_refused_with_the_missing_node(rim, load):
    layout = {"nodes": SQUARE, "members": [[0, 2], [1, 3], *rim]}
    error = refusal_of(square_on_corners(boundary=None, layout=layout, loads=[load]))
    assert (error.field, error.points) == ("layout.members", [[0.5, 0.5]])
    assert "Add a node at each crossing" in error.message


def test_other_loads_are_lumped_on_the_same_nodes_under_their_own_name():
    problem = pinned_round([[0, 0], [4, 0], [4, 4], [0, 4]], layout={"divisions": 4})
    plan, warnings = plan_of(problem), []
    loads = [Load(pressure=2), Load(point=[1.1, 1], force=5)]
    expected = 2 * plan.loads
    expected[node_at(plan, [1, 1]), 2] -= 5
    assert plan.lump_loads(loads, "cases[0].loads", warnings) == pytest.approx(expected)
    assert warnings == ["cases[0].loads[1] at (1.1, 1) was moved 0.1 m to the nearest node."]
    assert plan.warnings == ()
