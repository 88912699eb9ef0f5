"""A gridshell through the command: its flags, its summary, and the studies."""

import json
import re
from pathlib import Path

import pytest

from lierne import Problem
from lierne.cli.summary import summary
from lierne.studies.batch.cases import BatchRun, solve_case
from lierne.studies.batch.results_table import ResultsTable
from lierne.studies.tables import batch_table
from tests.framed_vaults import of_steel, of_timber_on_ties, on_corners


@pytest.fixture
def roof(square):
    Path("roof.json").write_text(json.dumps(on_corners()), encoding="utf-8")


def test_flags_frame_a_plain_plan(command, square):
    flags = "--cell 0.2 --pattern quads --buckling-factor 5 --deflection-limit 300 --sections 2"
    assert json.loads(command(f"convert square.json --gridshell Timber {flags}").out)["gridshell"] == {
        "material": "timber",
        "cell": 0.2,
        "pattern": "quads",
        "buckling_factor": 5,
        "deflection_limit": 300,
        "sections": 2,
    }


def test_a_problems_gridshell_survives_other_flags(command, roof):
    asked = json.loads(command("convert roof.json --cell 2").out)["gridshell"]
    assert (asked["cell"], asked["pattern"]) == (2, "triangles")


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ("--cell 0.2", "--cell is for a gridshell: add --gridshell steel"),
        ("--gridshell oak", "--gridshell: "),
        ("--gridshell steel --buckling-factor 0.5", "--buckling-factor: "),
        ("--gridshell steel --planar", "Leave it out"),
        ("--gridshell steel --self-weight 20", "weighs itself"),
        ("-o a.xlsx", "steel or timber with --gridshell"),
        ("-o a.members.csv", "steel or timber with --gridshell"),
    ],
)
def test_what_is_wrong_is_named_before_the_solve(command, square, flags, advice):
    ran = command(f"solve square.json {flags}")
    assert (ran.status, ran.out) == (2, "")
    assert advice in ran.err


def test_ribs_point_to_a_gridshell_which_then_gives_its_files(command, square):
    (line,) = (line for line in command("solve square.json").out.splitlines() if "ignores buckling" in line)
    assert "--gridshell" in line
    ran = command("solve square.json --gridshell steel --divisions 2 -o a.xlsx -o a.members.csv -o a.stl")
    assert ran.status == 0 and "ignores buckling" not in ran.out
    assert Path("a.xlsx").read_bytes().startswith(b"PK")
    assert Path("a.members.csv").read_bytes().startswith(b"mark,section,")


def test_the_summary_is_of_the_frame_and_not_of_the_network():
    result = of_timber_on_ties()
    masses = {"triangles": 1234.0, "quads": result.gridshell.mass, "network": None}
    frame = result.gridshell.model_copy(update={"masses": masses})
    said = summary(result.model_copy(update={"gridshell": frame}))
    assert re.match(r"The frame passes its checks .*\n\n  Gridshell +quads,", said)
    for words in (
        f"{frame.mass:.0f} kg, {frame.mass_per_area:.1f} kg/m²",
        f"at {frame.buckling_factor:.2f} times the factored loads",
        f"up to {frame.utilisation:.0%} of 12 MPa",
        f"up to {1000 * frame.deflection:.1f} mm",
        "triangles 1.23 t; network too weak in any listed section",
        "Footings, in the worst case, unfactored",
        f"{result.envelope.footings[0].vertical:.2f}",
    ):
        assert words in said
    assert said.count("Rectangle") == len({(each.width, each.depth) for each in frame.sections})
    assert said.count("a first sizing, not a code check: joints, imperfections and fire are left out") == 1
    assert not any(words in said for words in ("Volume", "Load path", "ptimal", "material"))


@pytest.mark.parametrize("study", ["compare", "converge"])
def test_studies_of_the_load_path_refuse_it(command, roof, study):
    ran = command(f"{study} roof.json")
    assert ran.status == 2 and "says nothing of a gridshell's mass" in ran.err


def test_a_batch_has_the_frames_figures_and_carries_on(tmp_path):
    run = BatchRun("roof", Problem(**on_corners()))
    ResultsTable(tmp_path / "rows.csv", [run]).record(run, solve_case(run))
    table = ResultsTable(tmp_path / "rows.csv", [run])
    row = table.row(run)
    frame = of_steel().gridshell
    figures = {
        "mass_kg": frame.mass,
        "volume_m3": frame.mass / 7850,
        "carbon_kgCO2e": frame.carbon,
        "members": len(frame.members),
        "mass_kg_per_m2": frame.mass_per_area,
        "buckling_factor": frame.buckling_factor,
    }
    assert {column: float(row[column]) for column in figures} == pytest.approx(figures, rel=1e-3)
    assert (row["pattern"], row["status"], row["largest_force_kN"]) == ("triangles", "feasible", "")
    assert "Mass, kg" in batch_table([row]) and f"{frame.mass:.1f}" in batch_table([row])
    assert table.is_solved(run)
