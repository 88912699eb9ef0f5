import argparse
import dataclasses
import json
import re
from pathlib import Path

import ezdxf
import pytest

from lierne import Problem, __version__
from lierne.cli import build_parser
from lierne.cli.problem_flags import add_override_flags, overrides_from
from lierne.examples import example_files
from lierne.formats.reading import Overrides
from lierne.formats.writing import FORMATS
from lierne.service.limits import Limits
from lierne.settings import flag_of

MANUAL = Path(__file__).parents[2] / "docs" / "command.md"


def test_version(command):
    assert command("--version").out == f"lierne {__version__}\n"


def test_no_command_shows_the_help(command):
    ran = command("")
    assert ran.status == 2
    assert "To begin" in ran.err


@pytest.mark.parametrize("name", ["solve", "convert", "examples", "serve", "grasshopper build"])
def test_each_command_has_help(command, name):
    assert command(f"{name} --help").out.startswith(f"usage: lierne {name}")


def test_every_override_is_a_flag():
    parser = argparse.ArgumentParser()
    add_override_flags(parser)
    assert set(vars(parser.parse_args([]))) == set(Overrides.model_fields)
    assert overrides_from(parser.parse_args([])) == Overrides()


def test_the_manual_names_every_flag_and_format():
    manual = MANUAL.read_text(encoding="utf-8")
    names = [*map(flag_of, Overrides.model_fields), *(kind.extension for kind in FORMATS.values())]
    assert [name for name in names if f"`{name}" not in manual] == []


def test_convert_prints_the_problem_with_the_flags_applied(command, square):
    ran = command(
        "convert square.json --pressure 2.5 --units Feet --spacing 0.2 --connectivity adjacent --stress 5"
        " --rise 0.3 --self-weight 24 --shell 0.01 --planar --simplify 2% --solid 0.02 --density 2400"
        " --carbon-factor 0.12 --tolerance 1e-3 --time-limit 9 --backend clarabel"
    )
    assert json.loads(ran.out) == {
        **json.loads(square.read_bytes()),
        "version": 1,
        "units": "ft",
        "loads": [{"pressure": 2.5}],
        "stress": 5,
        "layout": {"spacing": 0.2, "connectivity": "adjacent", "planar": True, "simplify": 0.02},
        "rise": 0.3,
        "self_weight": {"unit_weight": 24, "thickness": 0.01},
        "material": {"density": 2400, "carbon_factor": 0.12},
        "solid": {"thickness": 0.02},
        "solver": {"tolerance": 1e-3, "time_limit": 9, "backend": "clarabel"},
    }


def test_a_converted_drawing_solves_as_the_drawing_does(command, square):
    drawing = ezdxf.new(units=ezdxf.units.MM)
    drawing.modelspace().add_lwpolyline([(0, 0), (6000, 0), (6000, 4000), (0, 4000)], close=True)
    drawing.saveas("plan.dxf")
    flags = "--pressure 2 --supports corners --divisions 6"
    ran = command(f"convert plan.dxf {flags} -o plan.json")
    assert ran.out.splitlines() == [
        'Plan: an outline, 6000 by 4000 mm, from layer "0".',
        "Pattern: none, so a grid is laid.",
        "Supports: pins at the corners, as asked.",
        "Left out: nothing.",
        "Read a plan of 6,000 × 4,000 mm, 4 point supports, 1 load.",
        "Wrote plan.json",
    ]
    assert Problem.model_validate_json(Path("plan.json").read_bytes()).units == "mm"
    assert (
        command(f"solve plan.dxf {flags} -o a.csv").status == command("solve plan.json -o b.csv").status == 0
    )
    assert Path("a.csv").read_bytes() == Path("b.csv").read_bytes()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("convert square.json --units mm", "The plan is 1 mm across, which is very small"),
        ("solve square.json --units mm", "The plan is 1 mm across, which is very small"),
        ("convert square.json --rise 400", "A rise of 400 m is very large for a plan 1 m across"),
        ("convert square.json --self-weight 24 --shell 1e-5", "A shell's thickness of 1e-05 m is very small"),
        ("convert square.json --solid 20", "A solid's thickness of 20 m is very large"),
    ],
)
def test_a_length_in_the_wrong_unit_is_warned_of_once(command, square, line, words):
    ran = command(line)
    assert (ran.status, ran.err.count(words)) == (0, 1)


@pytest.mark.parametrize(
    ("output", "words"), [("square.json", "is the input"), ("plan.dxf", "one of .json, .png")]
)
def test_convert_refuses_a_bad_output(command, square, output, words):
    before = square.read_bytes()
    ran = command(f"convert square.json --divisions 9 -o {output}")
    assert ran.status == 2
    assert words in ran.err
    assert [path.read_bytes() for path in Path().iterdir()] == [before]


def test_examples_are_listed(command):
    listed = re.findall(r"^(\S+)  +\S+ × ", command("examples").out, re.MULTILINE)
    assert listed == list(example_files())
    assert "pavilion" in listed


def test_examples_are_copied_but_never_over_an_edit(command, square):
    assert command("examples new/vaults").status == 0
    copy = Path("new/vaults/pavilion.json")
    assert copy.read_bytes() == example_files()["pavilion"].read_bytes()
    assert copy.with_name("http_python.py").is_file()
    copy.write_bytes(b"mine")
    assert f"Kept {copy}" in command("examples new/vaults").out
    assert copy.read_bytes() == b"mine"


@pytest.mark.parametrize(
    "line", ["examples square.json", "examples square.json/a", "grasshopper build square.json"]
)
def test_a_file_is_no_folder(command, square, line):
    ran = command(line)
    assert ran.status == 2
    assert re.match(r"error: .*square\.json", ran.err)


def test_serve_passes_on_every_flag(command, monkeypatch):
    calls = []
    monkeypatch.setattr("lierne.service.server.serve", lambda **options: calls.append(options))
    limits = {field.name: number for number, field in enumerate(dataclasses.fields(Limits), start=1)}
    flags = " ".join(f"{flag_of(name)} {value}" for name, value in limits.items())
    assert (
        command("serve").status == command(f"serve --host localhost --port 0 --token t {flags}").status == 0
    )
    assert calls == [
        {"host": "127.0.0.1", "port": 8642, "token": None, "limits": Limits()},
        {"host": "localhost", "port": 0, "token": "t", "limits": Limits(**limits)},
    ]


@pytest.mark.parametrize("port", ["65536", "-1", "http"])
def test_a_bad_port_is_refused(port, capsys):
    with pytest.raises(SystemExit):
        build_parser().parse_args(["serve", f"--port={port}"])
    assert "up to 65535" in capsys.readouterr().err


def test_grasshopper_build_lists_what_it_wrote(command, square):
    written = [
        Path(name) for name in re.findall(r"^Wrote (.*)", command("grasshopper build out").out, re.MULTILINE)
    ]
    assert {path.suffix for path in written} >= {".ghuser", ".yak", ".ghx"}
    assert all(path.is_file() for path in written)


@pytest.mark.parametrize(
    ("action", "paths", "words"),
    [
        ("install", ["Solve.ghuser"], "Wrote Solve.ghuser\nStart Rhino again"),
        ("uninstall", ["Solve.ghuser"], "Removed Solve.ghuser"),
        ("uninstall", [], "not installed"),
    ],
)
def test_grasshopper_install_and_uninstall_say_what_they_did(command, monkeypatch, action, paths, words):
    monkeypatch.setattr(f"lierne_grasshopper.commands.{action}", lambda: list(map(Path, paths)))
    assert words in command(f"grasshopper {action}").out
