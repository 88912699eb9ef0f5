import csv
import os
import shutil
import socket
from pathlib import Path

import pytest
from distributed import LocalCluster

from lierne import LierneError, Problem, solve
from lierne.studies.batch import cluster, results_table
from lierne.studies.batch.cases import BatchRun, solve_case
from lierne.studies.batch.processes import solve_locally
from lierne.studies.batch.results_table import ResultsTable
from lierne.studies.batch.saved_table import COLUMNS
from lierne.studies.batch.sweep import parse_sweep, with_value
from lierne.studies.tables import batch_table
from tests.dying_processes import processes_die_while_starting  # noqa: F401
from tests.statics import SQUARE, square_on_corners

PROBLEM = Problem.model_validate(square_on_corners(16))
IMPOSSIBLE = Problem.model_validate(square_on_corners(4, supports=[{"point": p} for p in SQUARE[:3]]))
FIGURES = {"status": "optimal", "load_path_kNm": "890", "volume_m3": "0.89", "rise": "6"}


class Crash:
    """Ends the process that receives it, as running out of memory would."""

    def __reduce__(self):
        return os._exit, (1,)


def outcomes(answers):
    return {case.name: row.get("error") or round(float(row["load_path_kNm"]), 4) for case, row in answers}


def test_a_process_that_dies_loses_only_its_own_case():
    cases = [BatchRun("crash", Crash()), BatchRun("impossible", IMPOSSIBLE), BatchRun("square", PROBLEM)]
    expected = {"crash": "worker_lost", "impossible": "no_equilibrium", "square": 0.8900}
    assert outcomes(solve_locally(cases, workers=1)) == expected


@pytest.mark.usefixtures("processes_die_while_starting")
def test_a_process_that_dies_while_starting_is_noticed_even_if_its_case_would_fill_the_pipe():
    cases = [BatchRun("small", PROBLEM), BatchRun("large", bytes(10**7))]
    assert outcomes(solve_locally(cases, workers=2)) == {"small": "worker_lost", "large": "worker_lost"}


def test_a_dask_cluster_gives_the_same_answers():
    cases = [BatchRun("impossible", IMPOSSIBLE), BatchRun("square", PROBLEM)]
    with LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as local:
        answers = outcomes(cluster.solve_on_cluster(cases, local.scheduler_address))
    assert answers == {"impossible": "no_equilibrium", "square": 0.8900}


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(LierneError, match=address):
            next(cluster.solve_on_cluster([BatchRun("square", PROBLEM)], address))


@pytest.mark.parametrize(
    ("text", "key", "values"),
    [
        ("rise=2,3.5,2", "rise", [2, 3.5]),
        ("--Time-Limit = 0.1:0.3:3", "time_limit", [0.1, 0.2, 0.3]),
        ("simplify=1%,2%", "simplify", [0.01, 0.02]),
        ("connectivity=full, adjacent", "connectivity", ["full", "adjacent"]),
        ("planar=False,true", "planar", [False, True]),
        ("supports[0].point[2]=-1:1:3", "supports[0].point[2]", [-1, 0, 1]),
    ],
)
def test_sweeps(text, key, values):
    assert parse_sweep(text) == (key, values)


@pytest.mark.parametrize(
    "text", ["rise", "=1", "rise=1,,2", "rise=1:2", "rise=1:2:0.5", "rise=1:nan:3", "a b=1"]
)
def test_malformed_sweeps_show_the_right_form(text):
    with pytest.raises(LierneError, match="KEY=FROM:TO:COUNT"):
        parse_sweep(text)


def test_a_path_reaches_any_value():
    assert with_value(PROBLEM, "supports[1].point[2]", 3).supports[1].point == [1, 0, 3]
    assert with_value(PROBLEM, "solver.tolerance", 0.1).solver.tolerance == 0.1
    for path in ("loads[1].pressure", "boundary.x", "layout.divisions.x", "layout.angel"):
        with pytest.raises(LierneError):
            with_value(PROBLEM, path, 1)


def test_a_row_counts_as_solved_until_its_problem_changes(tmp_path):
    path, case, other = tmp_path / "runs.csv", BatchRun("=é,\n\udcff", PROBLEM), BatchRun("other", PROBLEM)
    ResultsTable(path, [case]).record(case, FIGURES)
    ResultsTable(path, [other]).record(other, {"status": "failed"})
    results = ResultsTable(path, [case, other])
    assert results.is_solved(case)
    assert not results.is_solved(other)
    assert not results.is_solved(BatchRun(case.name, IMPOSSIBLE))


@pytest.mark.parametrize("damage", ["", "nan", "inf", "#VALUE!", "1,890"])
def test_a_row_with_a_damaged_figure_is_solved_again(tmp_path, damage):
    path, case = tmp_path / "runs.csv", BatchRun("square", PROBLEM)
    ResultsTable(path, [case]).record(case, FIGURES | {"load_path_kNm": damage})
    assert not ResultsTable(path, [case]).is_solved(case)


@pytest.mark.parametrize("content", [b"cost,item\n5,brick\n", b"\xff\xfe\x00", b"name;swept;value\n"])
def test_another_file_is_never_taken_for_a_table(tmp_path, content):
    (tmp_path / "runs.csv").write_bytes(content)
    with pytest.raises(LierneError, match="untouched"):
        ResultsTable(tmp_path / "runs.csv", [])


def rows_in(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_a_table_of_version_1_opens_whole_and_gains_the_later_columns(tmp_path):
    path = Path(shutil.copy(Path(__file__).parents[1] / "saved" / "version_1_batch.csv", tmp_path))
    before = rows_in(path)
    case = BatchRun("new", PROBLEM)
    ResultsTable(path, [case]).record(case, {**FIGURES, "governing_case": "=1+1"})
    *kept, added = rows_in(path)
    assert before and all(then.items() < now.items() for then, now in zip(before, kept, strict=True))
    assert added["governing_case"] == "'=1+1"
    assert ResultsTable(path, [case]).is_solved(case)


@pytest.mark.parametrize("version", ["2", "3", "3_gridshell"])
def test_a_table_of_a_later_version_opens_whole(tmp_path, version):
    path = Path(shutil.copy(Path(__file__).parents[1] / "saved" / f"version_{version}_batch.csv", tmp_path))
    (before,) = rows_in(path)
    case = BatchRun("new", PROBLEM)
    ResultsTable(path, [case]).record(case, FIGURES)
    assert before.items() <= rows_in(path)[0].items()


def test_a_users_own_title_and_columns_are_kept(tmp_path):
    path, cases = tmp_path / "runs.csv", [BatchRun(name, PROBLEM) for name in "abc"]
    ResultsTable(path, cases).record(cases[0], FIGURES)
    ResultsTable(path, cases).record(cases[1], {"status": "failed"})
    header, *rows = csv.reader(path.read_text(encoding="utf-8-sig").splitlines())
    lines = [["Hall, stage 2"], [], ["Cost", *header], *(["1,5", *row, "ask Jo"] for row in rows)]
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows(lines)
    table = ResultsTable(path, cases)
    assert [table.is_solved(case) for case in cases] == [True, False, False]
    for case in cases[1:]:
        table.record(case, FIGURES)
    table.close()
    title, header, *rows = csv.reader(path.read_text(encoding="utf-8-sig").splitlines())
    assert (title, header) == (["Hall, stage 2"], [*COLUMNS, "Cost", ""])
    assert [(row[0], *row[-2:]) for row in rows] == [
        ("a", "1,5", "ask Jo"),
        ("b", "1,5", "ask Jo"),
        ("c", "", ""),
    ]


def row_and_result(divisions, **keys):
    crowd = {"name": "crowd", "loads": [{"pressure": 1}, {"point": [0.25, 0.5], "force": 1}]}
    problem = Problem.model_validate(square_on_corners(divisions, cases=[{"name": "calm"}, crowd], **keys))
    row = solve_case(BatchRun("vault", problem))
    assert row.keys() <= set(COLUMNS)
    return {**dict.fromkeys(COLUMNS, ""), **row, "name": "vault"}, solve(problem)


def test_a_row_has_the_shell_the_worst_ties_and_the_governing_case():
    row, result = row_and_result(
        8,
        supports=[{"point": corner, "type": "roller"} for corner in SQUARE],
        ties={"stress": 2, "density": 8000},
        shell={"unit_weight": 20, "thickness": 0.01},
    )
    assert 0.01 < float(row["shell_volume_m3"]) < 0.03 and not row["solid_volume_m3"]
    assert float(row["ties_mass_kg"]) == pytest.approx(result.envelope.ties.mass)
    assert float(row["largest_tie_force_kN"]) == pytest.approx(max(result.envelope.ties.forces))
    assert float(row["thickness_needed"]) == pytest.approx(result.checks[1].required_thickness)
    table = batch_table([row])
    assert "Thickness needed" in table and table.endswith("vault: TOO THIN: Crowd.")


def test_a_row_that_is_not_verified_has_no_thickness_and_no_factor():
    row, result = row_and_result(4, solid={"thickness": 2})
    assert (row["verdict"], row["thickness_needed"], row["thickness_factor"]) == ("not_verified", "", "")
    assert "vault: NOT VERIFIED: " in batch_table([row])
    thrust = max(footing.thrust for footing in result.envelope.footings)
    assert [float(row["largest_thrust_kN"]), float(row["worst_thrust_kN"])] == pytest.approx([thrust] * 2)
    assert row["worst_thrust_case"] == ""  # so thick a vault carries the crowd with less than its own thrust


SWEPT = [BatchRun("Süd; 1,5", PROBLEM, "rise", value) for value in ("2.5", "1e-05", "True")]


@pytest.mark.parametrize(("delimiter", "encoding"), [(";", "cp1252"), ("\t", "utf-16"), (",", "utf-8")])
def test_a_table_that_a_spreadsheet_saved_again_is_read(tmp_path, delimiter, encoding):
    path = tmp_path / "runs.csv"
    results = ResultsTable(path, SWEPT)
    for case in SWEPT:
        results.record(case, FIGURES)
    respelt = {"1e-05": "1E-05", "True": "TRUE"} | (
        {"2.5": "2,5", "0.89": "0,89"} if delimiter == ";" else {}
    )
    lines = [[respelt.get(cell, cell) for cell in row.values()] for row in rows_in(path)]
    header = [column.upper() for column in COLUMNS]
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(
            line[::-1] for line in [header, *lines, [""] * len(header)]
        )
    again = ResultsTable(path, SWEPT)
    assert [again.is_solved(case) for case in SWEPT] == [True] * 3
    again.record(SWEPT[2], FIGURES)
    assert [(row["name"], row["volume_m3"]) for row in rows_in(path)] == [("Süd; 1,5", "0.89")] * 3


def test_rows_are_added_one_by_one_and_put_in_order_at_the_end(tmp_path, monkeypatch):
    path = tmp_path / "runs.csv"
    rewrites = []
    replace = results_table.replace_file
    monkeypatch.setattr(results_table, "replace_file", lambda *given: rewrites.append(replace(*given)))
    results = ResultsTable(path, SWEPT)
    for case in SWEPT[::-1]:
        results.record(case, FIGURES)
    assert (len(rewrites), len(rows_in(path))) == (1, 3)
    torn = tmp_path / "torn.csv"
    torn.write_bytes(path.read_bytes()[:-30])
    assert [ResultsTable(torn, SWEPT).is_solved(case) for case in SWEPT] == [False, True, True]
    results.close()
    assert [row["value"] for row in rows_in(path)] == [case.value for case in SWEPT]


def test_a_locked_table_loses_no_row(tmp_path, monkeypatch):
    path = tmp_path / "runs.csv"
    results = ResultsTable(path, SWEPT)
    results.record(SWEPT[0], FIGURES)
    unlocked = Path.open

    def open_unless_locked(file, mode="r", **options):
        if file.name == path.name and "r" not in mode:
            raise PermissionError
        return unlocked(file, mode, **options)

    with monkeypatch.context() as locked:
        locked.setattr(Path, "open", open_unless_locked)
        results.record(SWEPT[1], FIGURES)
        results.record(SWEPT[2], FIGURES)
        results.close()
    assert (results.is_waiting, len(rows_in(path))) == (True, 1)
    rerun = ResultsTable(path, SWEPT)
    assert all(map(rerun.is_solved, SWEPT))
    rerun.close()
    assert (list(tmp_path.iterdir()), len(rows_in(path))) == ([path], 3)
