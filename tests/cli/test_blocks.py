"""Blocks through the command: their flags, their summary, and the studies."""

import csv
import json
from pathlib import Path

import pytest

from lierne import Problem, Result
from lierne.cli.summary import summary
from lierne.result import Check
from lierne.studies.converge import converge
from tests.cut_vaults import falling_under_a_case, on_corners, standing, with_blocks


@pytest.fixture
def cut(square):
    Path("cut.json").write_text(json.dumps(on_corners()), encoding="utf-8")


def test_flags_cut_a_plain_plan(command, square):
    ran = command(
        "convert square.json --blocks 0.2 --friction 0.7 --centring 0.3 --masonry 0.1 --self-weight 20"
    )
    assert json.loads(ran.out)["shell"]["blocks"] == {"size": 0.2, "friction": 0.7, "centring_spacing": 0.3}


def test_a_problems_blocks_survive_other_flags(command, cut):
    shell = json.loads(command("convert cut.json --masonry 0.2 --friction 0.5").out)["shell"]
    assert (shell["thickness"], shell["blocks"]) == (0.2, {"size": 0.55, "friction": 0.5})


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ("--blocks 0.2", "thickness with --masonry."),
        ("--friction 0.5", "thickness with --masonry."),
        ("--blocks 0.2 --shell 0.1 --self-weight 20", "--masonry, in place of --shell"),
        ("--blocks 0.2 --masonry 0.1", "add --self-weight"),
        (
            "--centring 1 --masonry 0.1 --self-weight 20",
            "--centring is for blocks: give their size with --blocks",
        ),
        ("--blocks 0", "--blocks: "),
        ("-o a.blocks.csv", "size with --blocks"),
        ("-o a.assembly.json", "size with --blocks"),
        ("--masonry 0.1 --self-weight 20 -o a.centring.dxf", "size with --blocks"),
    ],
)
def test_what_is_missing_is_named_before_the_solve(command, square, flags, advice):
    ran = command(f"solve square.json {flags}")
    assert ran.status == 2 and advice in ran.err and ran.out == ""


def test_a_solve_writes_the_files_and_sums_up_the_blocks(command, cut):
    ran = command("solve cut.json -o a.json -o a.blocks.csv -o a.assembly.json -o a.centring.dxf")
    blocks = Result.model_validate_json(Path("a.json").read_bytes()).blocks
    assert ran.status == 0 and "is checked.\n\nThe blocks stand under the problem's loads.\n" in ran.out
    assert f"{len(blocks.names)} in {blocks.courses[-1]} courses, with 4 springers" in ran.out
    mass, name = max(zip(blocks.masses, blocks.names, strict=True), key=lambda each: each[0])
    assert f"the heaviest is {name}, at {mass:.3g}" in ran.out
    assert f"{blocks.friction_needed:g} needed under the problem's loads, 0.6 given" in ran.out
    assert "rigid and uncrushable" in ran.out and "not a guarantee" in ran.out
    assert Path("a.blocks.csv").read_bytes().count(b"\n") == 1 + len(blocks.names)
    assert b"compas_assembly" in Path("a.assembly.json").read_bytes()
    assert b"Key plan" in Path("a.centring.dxf").read_bytes()


def test_whatever_does_not_stand_leads_the_summary():
    def opening(result, verdict):
        check = Check(name="snow", verdict=verdict, thickness=0.1, required_thickness=0.1)
        return summary(result.model_copy(update={"checks": [check]})).splitlines()[:3]

    assert opening(falling_under_a_case(), "stands") == [
        "THE BLOCKS FALL under Snow.",
        "  THE BLOCKS ARE NOT VERIFIED under Wind.",
        "  The blocks stand under the problem's loads and Crowd.",
    ]
    assert "It stands" not in summary(falling_under_a_case())
    assert opening(standing(), "too_thin")[0].startswith("TOO THIN")
    unknown = with_blocks(standing(), verdict="not_verified", friction_needed=None)
    assert opening(unknown, "stands")[0] == "THE BLOCKS ARE NOT VERIFIED under the problem's loads."


def test_a_batch_shows_blocks_that_fall(command, cut):
    ran = command("batch cut.json --sweep friction=0.05,0.6 --workers 1 -o rows.csv")
    rows = csv.DictReader(Path("rows.csv").read_text(encoding="utf-8-sig").splitlines())
    assert {row["value"]: row["verdict"] for row in rows} == {"0.05": "blocks_fall", "0.6": ""}
    assert "friction = 0.05: THE BLOCKS FALL under" in ran.out


def test_a_convergence_study_cuts_no_blocks():
    study = converge(Problem(**on_corners(size=0.001)), [4, 6, 8])
    assert len(study.rows) == 3 and "No blocks are cut" in study.note
