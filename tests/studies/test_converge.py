import pytest

from lierne import LierneError, Problem
from lierne.studies.converge import converge, extrapolate
from lierne.studies.models import ConvergenceRow
from tests import paper_problems as paper
from tests.statics import SQUARE, square_on_corners

TABLE_1 = {10: 0.88946, 20: 0.88813, 40: 0.88743, 60: 0.88720, 80: 0.88708, 100: 0.88702, 120: 0.88697}
TABLE_1 |= {140: 0.88694, 160: 0.88692, 180: 0.88690, 200: 0.88689, 220: 0.88688, 240: 0.88687}


def fit(load_paths):
    rows = [
        ConvergenceRow(divisions=n, nodes=0, load_path=v, gap=0, seconds=0) for n, v in load_paths.items()
    ]
    return extrapolate(rows)


def test_the_fit_of_the_papers_table_1_is_its_limit():
    assert fit(TABLE_1).limit == pytest.approx(0.8868, abs=5e-5)


@pytest.mark.parametrize("law", [(2, 3, 1.5), (5e4, -700, 0.8)])
def test_a_power_law_is_recovered(law):
    limit, coefficient, exponent = law
    study = fit({n: limit + coefficient / n**exponent for n in (5, 8, 20, 33)})
    assert (study.limit, study.coefficient, study.exponent) == pytest.approx(law)
    assert study.note is None


def test_coarse_grids_that_go_the_other_way_are_left_out_and_named():
    study = fit({4: 1.0, 6: 1.09, **{n: 1 + 1 / n for n in (10, 20, 40)}})
    assert study.limit == pytest.approx(1, abs=0.1)
    assert "rough" in study.note


def test_values_that_do_not_settle_have_no_limit():
    study = fit({10: 1.0, 20: 2.0, 30: 3.0})
    assert study.limit is None
    assert "finer grids" in study.note


def test_equal_values_are_their_own_limit():
    assert fit(dict.fromkeys((2, 4, 8), 2.5)).limit == 2.5


def test_corner_supports_tend_to_the_papers_limit():
    rounds = []
    study = converge(Problem.model_validate(paper.quarter_on_corner(1)), [20, 6, 12, 8, 16], rounds.append)
    assert [(row.divisions, row.nodes) for row in study.rows] == [
        (n, (n + 1) ** 2) for n in (6, 8, 12, 16, 20)
    ]
    assert 4 * study.limit == pytest.approx(0.8868, abs=1e-4)
    assert max(row.gap for row in study.rows) <= 1e-6
    assert len(rounds) >= 5


def test_a_grid_without_a_vault_is_named_and_the_rest_kept():
    study = converge(Problem.model_validate(square_on_corners()), [1, 2, 4, 6])
    assert [row.divisions for row in study.rows] == [2, 4, 6]
    assert "The grid of 1 is left out" in study.note


def test_stopping_keeps_the_finished_grids():
    def stop_on_the_fine_grid(progress):
        if progress.active_members > 300:
            raise KeyboardInterrupt

    study = converge(Problem.model_validate(square_on_corners()), [2, 4, 12, 14], stop_on_the_fine_grid)
    assert [row.divisions for row in study.rows] == [2, 4]
    assert "Stopped" in study.note


@pytest.mark.parametrize(
    ("problem", "divisions", "code", "field"),
    [
        (square_on_corners(), [4, 8, 8], "invalid_problem", "divisions"),
        (square_on_corners(), [0, 4, 8], "invalid_problem", "divisions"),
        (square_on_corners(), [4, 8, 400], "too_large", "divisions"),
        (square_on_corners(), [4, 8, 10**400], "too_large", "divisions"),
        (square_on_corners(solver={"time_limit": 1e-9}), None, "time_limit", "solver.time_limit"),
        (paper.hexagon(), None, "invalid_problem", "layout"),
    ],
)
def test_refusals(problem, divisions, code, field):
    with pytest.raises(LierneError) as refusal:
        converge(Problem.model_validate(problem), divisions)
    assert (refusal.value.code, refusal.value.field) == (code, field)


def test_the_note_says_what_is_unproven_counted_or_left_out():
    keys = {
        "supports": [{"point": corner, "type": "roller"} for corner in SQUARE],
        "ties": {"stress": 2},
        "heights": [{"at_least": 0.9, "point": [0.5, 0]}],
        "cases": [{"name": "Snow", "worst_half": 1}],
    }
    note = converge(Problem.model_validate(square_on_corners(4, **keys)), [2, 4, 6]).note
    assert "At 2, 4, 6 divisions the vault is not proven" in note
    assert "count the ties" in note and "load cases are not checked" in note
