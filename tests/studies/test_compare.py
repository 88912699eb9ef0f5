import numpy as np
import pytest
from compas_fd.solvers import fd_numpy

from lierne import LierneError, Problem
from lierne.studies.compare import compare
from tests import paper_problems as paper
from tests.statics import SQUARE, square_on_corners


def rows_of(problem):
    return {row.method: row for row in compare(Problem.model_validate(problem)).rows}


def carried(row):
    """The downward load that the members' forces balance at each node, kN."""
    nodes, members = np.array(row.nodes), np.array(row.members)
    spans = nodes[members[:, 1]] - nodes[members[:, 0]]
    pushes = spans * (row.forces / np.linalg.norm(spans, axis=1))[:, None]
    total = np.zeros_like(nodes)
    np.add.at(total, members[:, 1], pushes)
    np.add.at(total, members[:, 0], -pushes)
    return total


@pytest.fixture(scope="module")
def hexagon():
    return rows_of(paper.hexagon())


@pytest.mark.parametrize(("pattern", "printed"), [(1, 0.51472), (4, 0.52336)])
def test_table_2_best_uniform_force_density(pattern, printed):
    rows = rows_of(paper.square_pattern(pattern))
    assert rows["fdm"].load_path == pytest.approx(printed, abs=5e-6)
    assert rows["fdm"].extra_material == pytest.approx(printed / 0.43730 - 1, abs=1e-4)
    assert "fdm_stiff_edges" not in rows


@pytest.mark.parametrize(("pattern", "printed", "ours"), [(2, 0.57468, 0.57460), (3, 0.49568, 0.49588)])
def test_table_2_patterns_that_drift_come_near_but_do_not_reproduce(pattern, printed, ours):
    load_path = rows_of(paper.square_pattern(pattern))["fdm"].load_path
    assert load_path == pytest.approx(ours, abs=5e-6)
    assert load_path == pytest.approx(printed, rel=5e-4)


@pytest.mark.parametrize(("point_load", "printed"), [(0, 2.6081), (1, 5.2027)])
def test_table_2_octagon(point_load, printed):
    assert rows_of(paper.octagon(point_load))["fdm"].load_path == pytest.approx(printed, abs=5e-5)


def test_fig_14_volume_per_area(hexagon):
    # The paper prints 0.349 and 1.1603 for the uniform net; those two do not reproduce.
    extra = {"fdm": 0.348, "fdm_stiff_edges": 0.256, "fdm_stiff_ribs": 0.175}
    extra |= {"pattern": 0.025, "adjacent": 0.002, "full": 0}
    assert {method: row.extra_material for method, row in hexagon.items()} == pytest.approx(extra, abs=5e-4)
    assert hexagon["fdm"].load_path == pytest.approx(1.1593, abs=5e-5)
    assert hexagon["fdm"].note == "It covers 29% of the plan's area."


def test_the_net_is_the_one_compas_fd_finds_in_three_dimensions(hexagon):
    row, drawn = hexagon["fdm_stiff_ribs"], np.array(hexagon["full"].nodes) * [1, 1, 0]
    nodes, members = np.array(row.nodes), np.array(row.members)
    densities = row.forces / np.linalg.norm(nodes[members[:, 1]] - nodes[members[:, 0]], axis=1)
    assert set((densities / densities.min()).round(6)) == {1, 10}
    theirs = fd_numpy(
        vertices=drawn,
        fixed=np.flatnonzero(np.hypot(*drawn[:, :2].T) > 0.999).tolist(),
        edges=row.members,
        forcedensities=densities.tolist(),
        loads=carried(row) * [0, 0, 1],
    )
    assert theirs.vertices == pytest.approx(nodes, abs=1e-9)


def test_a_quarter_between_mirror_lines_is_a_quarter_of_the_whole():
    quarter, whole = rows_of(paper.quarter_on_corner(4)), rows_of(square_on_corners(8))
    for method in ("fdm", "fdm_stiff_edges", "full"):
        assert 4 * quarter[method].load_path == pytest.approx(whole[method].load_path, rel=1e-4)
        assert quarter[method].volume_per_area == pytest.approx(whole[method].volume_per_area, rel=1e-4)


def test_a_method_that_fails_says_why_and_the_rest_go_on():
    rows = rows_of(square_on_corners(6))
    assert rows["pattern"].load_path is rows["pattern"].extra_material is None
    assert "connectivity" in rows["pattern"].note
    assert rows["full"].extra_material == 0 < rows["fdm"].extra_material


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"supports": [{"point": corner, "type": "roller"} for corner in SQUARE]}, "no_equilibrium"),
        ({"supports": [{"point": corner} for corner in SQUARE[::2]]}, "no_equilibrium"),
        ({"supports": [{"point": SQUARE[0]}]}, "no_equilibrium"),
        ({"layout": {"divisions": 1}}, "invalid_problem"),
        ({"solver": {"backend": "unheard_of"}}, "invalid_problem"),
    ],
)
def test_a_problem_that_is_wrong_or_that_no_method_solves_is_refused(changes, code):
    with pytest.raises(LierneError) as refusal:
        rows_of(square_on_corners(8, **changes))
    assert refusal.value.code == code


def test_units_and_stress_scale_every_row():
    square = (np.array(SQUARE) * 10_000 + 5e6).tolist()
    large = square_on_corners(
        6, units="mm", stress=4, boundary=square, supports=[{"point": p} for p in square]
    )
    small = rows_of(square_on_corners(6))
    for method, row in rows_of(large).items():
        if row.volume:
            assert row.volume == pytest.approx(small[method].volume * 1000 / 4, rel=1e-4)
            assert row.volume_per_area == pytest.approx(small[method].volume_per_area * 10 / 4, rel=1e-4)
            assert row.rise == pytest.approx(small[method].rise * 10_000, rel=1e-2)


def test_every_method_meets_the_rise_on_unequal_supports():
    supports = [{"point": [x, y, 0.2 * x]} for x, y in SQUARE]
    rises = [
        row.rise for row in rows_of(square_on_corners(6, supports=supports, rise=0.4)).values() if row.rise
    ]
    assert rises == pytest.approx([0.4] * 5, rel=1e-3)


def test_two_bars_match_the_closed_form_under_a_horizontal_load():
    # Equal densities q put the node at x = 3/2 − 1/(4q), z = 1/(2q): V = 9q/2 + 5/(8q), least at 3√5/2.
    rows = rows_of(
        {
            "supports": [{"point": [0, 0]}, {"point": [3, 0]}],
            "loads": [{"point": [2, 0], "force": [0.5, 0, -1]}],
            "layout": {"nodes": [[0, 0], [2, 0], [3, 0]], "members": [[0, 1], [1, 2]]},
        }
    )
    assert rows["fdm"].load_path == pytest.approx(3 * 5**0.5 / 2)
    assert carried(rows["fdm"])[1] == pytest.approx([-0.5, 0, 1])
    assert rows["fdm"].volume_per_area is None


def test_the_net_carries_the_weight_of_its_own_members():
    problem = paper.square_on_edges(divisions=2) | {"self_weight": {"unit_weight": 200}}
    row = rows_of(problem)["fdm"]
    assert carried(row)[:, 2].max() == pytest.approx(1 / 4 + 200 * row.volume / 2)


def test_a_roller_takes_no_thrust():
    problem = paper.square_on_edges(divisions=6)
    problem["supports"].append({"point": [1 / 3, 0.5], "type": "roller"})
    row = rows_of(problem)["fdm"]
    roller = np.linalg.norm(np.array(row.nodes) - [1 / 3, 0.5, 0], axis=1).argmin()
    assert row.nodes[roller][2] == 0
    assert carried(row)[roller, :2] == pytest.approx([0, 0], abs=1e-9)


def test_a_net_that_folds_over_itself_says_so():
    loads = [{"pressure": 1}, {"point": [0.5, 0.5], "force": [0.5, 0, 0]}]
    assert "not one surface" in rows_of(paper.square_on_edges(divisions=8) | {"loads": loads})["fdm"].note


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"heights": [{"at_most": 0.2}]}, "height limits"),
        ({"supports": [{"point": p, "max_thrust": 0.1} for p in SQUARE]}, "limits on thrust"),
        ({"supports": [{"point": p, "type": "roller"} for p in SQUARE], "ties": {"stress": 2}}, "ties"),
    ],
)
def test_force_density_is_not_ranked_on_a_brief_that_it_would_ignore(keys, named):
    rows = rows_of(square_on_corners(4, **keys))
    assert list(rows) == ["fdm", "pattern", "adjacent", "full"]
    assert rows["fdm"].volume is None and f"takes no {named}." in rows["fdm"].note
    assert rows["full"].load_path > 1.02 * rows_of(square_on_corners(4))["full"].load_path
    assert ("m³ of ties" in (rows["full"].note or "")) == (named == "ties")


def test_a_comparison_says_that_it_leaves_load_cases_out():
    rows = rows_of(square_on_corners(4, cases=[{"name": "Snow", "worst_half": 1}]))
    assert "load cases are not checked" in rows["full"].note
