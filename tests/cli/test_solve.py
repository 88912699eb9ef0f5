import json
import os
import re
from pathlib import Path

import pytest

from lierne import LierneError, Result
from lierne.cli.console import report_error
from tests.statics import assert_stands, square_on_corners


def result_in(name):
    return Result.model_validate_json(Path(name).read_bytes())


@pytest.fixture
def no_solving(monkeypatch):
    monkeypatch.setattr("lierne.pipeline.solve", lambda *_, **__: pytest.fail("solved before refusing"))


def test_the_papers_square_from_file_to_summary_and_files(command, square):
    ran = command("solve square.json --divisions 16 -o vault.json -o vault.OBJ")
    assert ran.status == 0
    assert re.match(r"It is in balance, .* No other load case is checked.\n\n  Volume .*\n  Thrust ", ran.out)
    assert ran.out.index("Support at") < ran.out.index("\nOptimal: within 0.0")
    assert re.search(r"Load path +0\.8900\d\d kN·m", ran.out)
    assert len(re.findall(r"\([01], [01], 0\) +pin +0\.1\d+ +0\.2500\n", ran.out)) == 4
    assert ran.out.endswith("Wrote vault.json\nWrote vault.OBJ\n")
    assert_stands(square_on_corners(16), result_in("vault.json"))
    assert sorted(path.name for path in Path().iterdir()) == ["square.json", "vault.OBJ", "vault.json"]


def test_the_summary_gives_prices_mass_and_carbon(command, square):
    flags = "--stress 0.001 --rise 0.25 --solid 0.02 --density 2000 --carbon-factor 0.1"
    ran = command(f"solve square.json {flags} -o vault.json -o vault.stl")
    result = result_in("vault.json")
    assert ran.status == 0
    assert "\nLocally optimal: no small change saves material" in ran.out
    assert re.search(r"Rise +0\.250\d m", ran.out)
    assert f"{result.volume * 2:.2f} t, {result.volume * 200:.0f} kgCO₂e" in ran.out
    assert re.search(rf"Thickness +20 mm\n  Solid +\S+ m³, {result.solid.volume * 2000:.1f} kg", ran.out)
    (percent,) = re.findall(r"The chosen rise takes ([\d.]+)% more material", ran.out)
    assert float(percent) == pytest.approx(100 * result.prices[0].extra_material, abs=0.005)


def test_warnings_are_printed_once_and_saved(command, square):
    Path("plan.obj").write_text("v 0 0 0\nv 4 0 0\nv 4 4 0\nv 0 4 0\nf 1 2 3 4\n", encoding="utf-8")
    ran = command("solve plan.obj --divisions 4 --pressure 1 --supports corners -o vault.json")
    warnings = result_in("vault.json").warnings
    assert warnings
    assert re.findall(r"^warning: (.*)", ran.err, re.MULTILINE) == warnings


def test_an_impossible_vault_gives_code_field_and_points_and_keeps_the_old_file(command, square):
    problem = square_on_corners(4)
    square.write_text(json.dumps({**problem, "supports": problem["supports"][:3]}), encoding="utf-8")
    Path("vault.json").write_bytes(b"old")
    ran = command("solve square.json -o vault.json")
    assert (ran.status, ran.out) == (2, "")
    assert re.search(r"error: no_equilibrium: .+\n  field: supports\n  points: .*\(0, 1, 0\)", ran.err)
    assert Path("vault.json").read_bytes() == b"old"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("square.json -o vault.dwg", "cannot_write: vault.dwg names no known format"),
        ("square.json -o vault.json -o missing/vault.png", "there is no folder"),
        ("square.json -o square.json", "is the input"),
        ("square.json -o ./link.json", "is the input"),
        ("square.json -o vault.stl", "--solid"),
        ("missing.json", "invalid_problem: There is no file missing.json"),
        (".", "is a folder"),
        ("square.json --rise 0", "--rise: must be greater than 0"),
        ("square.json --time-limit=-1", "field: --time-limit"),
        ("square.json --supports edges", "'boundary', 'corners' or 'points'"),
        ("square.json --rise 3m", "without a unit"),
        ("square.json --pressure nan", "expected a number"),
        ("square.json --divisions 4 --spacing 1", "not both"),
    ],
)
def test_mistakes_are_refused_before_solving(command, square, no_solving, line, words):
    os.link(square, "link.json")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    ran = command(f"solve {line}")
    assert ran.status == 2
    assert words in ran.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_one_file_that_fails_does_not_lose_the_others(command, square, monkeypatch):
    from lierne.pipeline import solve

    def solve_while_the_folder_goes(problem, progress):
        Path("gone").rmdir()
        return solve(problem, progress)

    Path("gone").mkdir()
    monkeypatch.setattr("lierne.pipeline.solve", solve_while_the_folder_goes)
    ran = command("solve square.json -o gone/vault.obj -o vault.json")
    assert ran.status == 2
    assert "vault.obj cannot be written" in ran.err
    assert result_in("vault.json").status == "optimal"


@pytest.mark.parametrize("compiled", [True, False])
def test_a_first_run_says_why_it_is_slow(command, square, monkeypatch, compiled):
    monkeypatch.setattr("lierne.pipeline.is_compiled", lambda package: compiled)
    assert ("Compiling" in command("solve square.json").err) != compiled


@pytest.mark.parametrize(
    ("failure", "status", "words"), [(KeyboardInterrupt, 130, "Stopped."), (MemoryError, 2, "too_large")]
)
def test_a_stop_gives_no_traceback(command, square, monkeypatch, failure, status, words):
    def fail(*_, **__):
        raise failure

    monkeypatch.setattr("lierne.pipeline.solve", fail)
    ran = command("solve square.json")
    assert ran.status == status
    assert words in ran.err


def test_a_users_text_cannot_drive_the_terminal_and_far_points_keep_their_figures(capsys):
    report_error(LierneError("invalid_problem", "Layer \x1b[2J\r", None, [[412345678.125, -1e-9]] * 12))
    err = capsys.readouterr().err
    assert r"Layer \x1b[2J\r" in err
    assert err.endswith("(412345678.125, 0) and 2 more\n")


def test_the_kind_of_grid_is_chosen_and_named(command, square):
    assert re.search(r"Grid +square\n", command("solve square.json").out)
    ran = command("solve square.json --grid auto -o vault.json")
    assert re.search(r"Grid +fitted\n", ran.out)
    assert len(result_in("vault.json").nodes) == 25


def test_verbose_prints_a_row_for_each_round_and_leaves_the_summary_alone(command, square):
    ran = command("solve square.json --rise 0.8 --verbose -o vault.json")
    rows = re.findall(r"^ +(\d+) +\d+ +[\d.]+ +\S+ +[\d.]+ s$", ran.err, re.MULTILINE)
    assert ran.err.startswith("Round")
    assert list(map(int, rows)) == list(range(1, result_in("vault.json").stats.rounds + 1))
    assert ran.out.startswith("It is in balance") and "Round" not in ran.out
    assert command("solve square.json").err == ""
