import json
import subprocess
import sys

import pytest

from lierne import LierneError, Problem
from lierne.formats.reading import Overrides
from tests.formats.reading.drawings import area, box, quads, read, refusal, support_points
from tests.statics import square_on_corners

SQUARE = square_on_corners()
TEXT = json.dumps(SQUARE, indent=1)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_any_encoding_and_line_end_gives_the_same_problem(encoding, newline):
    assert read(TEXT.replace("\n", newline).encode(encoding)) == (Problem(**SQUARE), [], None)


@pytest.mark.parametrize("units", ["MM", "millimeters", " Millimetres "])
def test_names_are_read_in_any_spelling(units):
    problem = read(square_on_corners(units=units, supports=[{"point": [0, 0], "type": "Pin"}])).problem
    assert (problem.units, problem.supports[0].type) == ("mm", "pin")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{\r\n"stress": 1\r\n"rise": 2}', "line 3, column 1"),
        ('{\n"holes": [1,\n]}', "Remove the comma"),
        ('{"stress": 1,}', "Remove the comma"),
        ('{\n// span\n"stress": 1}', "no comments"),
        ("{“stress”: 1}", "straight double quotes"),
        ("```json\n{}\n```", "backticks"),
        ('{"planar": True}', "lower case"),
        ('{"boundary": [[0, 0]', "ends too soon"),
        ('{"loads": [], "loads": []}', '"loads" stands twice'),
        ("[" * 100_000, "nested"),
        ('{"stress": ' + "9" * 5000 + "}", "digits"),
        ("[[0, 0], [1, 0], [1, 1]]", "A problem is one object"),
        ('{"boundry": []}', 'Did you mean "boundary"'),
        ('{"load_path": 1, "members": [], "forces": []}', "a result, not a problem"),
        (" \n", "empty"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_named(text, words):
    assert words in refusal(text, "plan.json").message


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("plan.dwg", b"\0\1", "Save it as DXF"),
        ("renamed.dxf", b"AC1032\0\0", "Save it as DXF"),
        ("C:\\work\\model.SKP", b"\xff\xfe\xff", '"model.SKP" is a model'),
        ("plan.3dm", b"version https://git-lfs", "not a Rhino file"),
        ("photo.png", b"\x89PNG", ".3dm, .dxf or .obj"),
    ],
)
def test_other_formats_are_told_what_to_save(name, data, words):
    assert words in refusal(data, name).message


def test_a_problem_saved_by_compas_is_a_problem():
    assert read({"dtype": "compas_lierne.problem/Problem", "data": SQUARE}).problem == Problem(**SQUARE)


def test_every_override_reaches_its_key():
    given = {"units": "FT", "stress": 3, "rise": 2, "pressure": 4}
    given |= {"spacing": 0.25, "connectivity": "adjacent", "planar": True, "simplify": 0.01}
    given |= {"backend": "Clarabel", "tolerance": 1e-3, "time_limit": 9, "self_weight": 24, "shell": 0.1}
    given |= {"solid": 0.2, "density": 2400, "carbon_factor": 0.12}
    assert read(SQUARE, **given).problem == Problem(
        **SQUARE
        | {
            "units": "ft",
            "stress": 3,
            "rise": 2,
            "loads": [{"pressure": 4}],
            "layout": {"spacing": 0.25, "connectivity": "adjacent", "planar": True, "simplify": 0.01},
            "solver": {"backend": "clarabel", "tolerance": 1e-3, "time_limit": 9},
            "self_weight": {"unit_weight": 24, "thickness": 0.1},
            "solid": {"thickness": 0.2},
            "material": {"density": 2400, "carbon_factor": 0.12},
        }
    )


def test_an_override_leaves_the_rest_of_its_section():
    saved = square_on_corners(layout={"spacing": 0.1, "angle": 30}, self_weight={"unit_weight": 20})
    problem = read(saved, divisions=4, shell=0.1).problem
    assert problem.to_dict()["layout"] == {"divisions": 4, "angle": 30}
    assert (problem.self_weight.unit_weight, problem.self_weight.thickness) == (20, 0.1)


def test_a_pressure_that_replaces_other_loads_says_so():
    reading = read(square_on_corners(loads=[{"point": [0.5, 0.5], "force": 9}]), pressure=2)
    assert reading.problem.to_dict()["loads"] == [{"pressure": 2}]
    assert "replaces all the file's loads" in reading.warnings[0]
    assert read(SQUARE, pressure=2).warnings == []


@pytest.mark.parametrize(
    ("overrides", "field", "words"),
    [
        ({"shell": 0.1}, "self_weight", "--self-weight"),
        ({"carbon_factor": 0.1}, "material", "--density"),
        ({"plan": 2}, "plan", "no plan 2"),
        ({"divisions": 4, "spacing": 1}, "spacing", "not both"),
        ({"pressure": float("nan")}, "pressure", "finite"),
    ],
)
def test_overrides_that_cannot_apply_are_refused(overrides, field, words):
    error = refusal(SQUARE, **overrides)
    assert error.field == field
    assert words in error.message


def test_overrides_refuse_in_the_contracts_form():
    with pytest.raises(LierneError, match="supports"):
        Overrides(supports="edges")


def test_missing_supports_and_loads_are_named_together_with_their_flags():
    both = refusal({"boundary": box(0, 0, 1, 1)})
    assert both.field == "supports"
    assert "--supports boundary" in both.message
    assert "--pressure" in both.message
    assert refusal({"boundary": box(0, 0, 1, 1)}, supports="corners").field == "loads"
    assert (
        read({"boundary": box(0, 0, 1, 1)}, supports="corners", self_weight=24, shell=0.1).problem.loads == []
    )


def test_corners_are_where_the_outline_turns_and_keep_their_level():
    outline = [[0, 0, 2], [2, 0, 2], [4, 0, 3], [4, 0, 3], [4, 4, 2], [0, 4, 2], [0, 0, 2]]
    reading = read({"boundary": outline}, supports="corners", pressure=1)
    assert support_points(reading) == [[0, 0, 2], [0, 4, 2], [4, 0, 3], [4, 4, 2]]


def test_the_boundary_of_a_mesh_leaves_its_hole_free_and_a_grid_keeps_the_hole():
    vertices, faces = quads(5)
    saved = {"layout": {"mesh": {"vertices": vertices, "faces": faces[:12] + faces[13:]}}}
    reading = read(saved, supports="boundary", pressure=1, divisions=8)
    (support,) = reading.problem.supports
    assert len(support.curve) == 21
    assert all(x % 10 == 0 or y % 10 == 0 for x, y, _ in support.curve)
    assert reading.problem.to_dict()["layout"] == {"divisions": 8}
    assert area(reading) == pytest.approx(96)


def test_an_arch_stands_on_its_ends_and_has_no_grid():
    arch = {"layout": {"nodes": [[0, 0], [1, 0], [2, 0, 1]], "members": [[0, 1], [1, 2]]}}
    for supports in ("boundary", "corners"):
        assert support_points(read(arch, supports=supports, pressure=1)) == [[0, 0, 0], [2, 0, 1]]
    assert "one outline" in refusal(arch, divisions=4).message


def test_reading_a_problem_loads_no_heavy_library():
    script = (
        "import sys; from lierne.formats.reading import read_problem;"
        "read_problem(sys.stdin.buffer.read(), 'a.json');"
        "print(*{'numpy', 'shapely', 'ezdxf', 'rhino3dm'} & set(sys.modules))"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", script], input=TEXT.encode(), capture_output=True, check=True
    )
    assert loaded.stdout.split() == []
