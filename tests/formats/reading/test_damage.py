"""Whatever happens to a file, reading it and laying it out give a plan or one of the contract's errors."""

import copy
import json
import random
import re

import pytest

from lierne import LierneError
from lierne.formats.reading.parsers import rhino_archive
from lierne.plan import build_plan
from tests.formats.reading.drawings import (
    as_bytes,
    box,
    compas_data,
    grid_lines,
    new_3dm,
    new_dxf,
    obj_text,
    on_layer,
    point,
    polyline,
    quads,
    read,
    rhino_mesh,
    sides,
)
from tests.statics import square_on_corners

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

NUMBERS = [b"0", b"-1", b"1", b"2", b"1e308", b"1e14", b"1e-300", b"nan", b"inf", b"99999999999", b"", b"x"]
VALUES = [None, True, 0, -1, 1e308, 10**400, float("nan"), "", "\ud800", [], {}, [[]], [0, 0, 0], {"0": 0}]
OVERRIDES = [
    {"pressure": 1, "supports": "boundary", "plan": 1},
    {"pressure": 1, "supports": "corners", "divisions": 3, "plan": 1},
    {"pressure": 1},
]


def rich_dxf():
    """The entities alone, so that damage falls on geometry and not on tables."""
    document = new_dxf(lines=sides(box(0, 0, 10, 10)))
    space = document.modelspace()
    space.add_lwpolyline([(1, 1, 0.5), (3, 1, 0), (3, 3, 0)], "xyb", close=True)
    space.add_ellipse((7, 7), (1, 0), 0.5)
    space.add_open_spline([(6, 1), (9, 1), (9, 4), (6, 1)])
    space.add_hatch(dxfattribs={"layer": "Holes"}).paths.add_polyline_path(box(1, 7, 2, 8))
    space.add_polyface().append_face(box(20, 0, 22, 2))
    document.blocks.new("column").add_arc((0, 0), 0.2, 0, 360)
    space.add_blockref("column", (0, 0), {"layer": "Supports"}).grid((2, 2), (10, 10))
    data = as_bytes(document)
    return (
        data[data.index(b"  0\nSECTION\n  2\nBLOCKS") : data.index(b"  0\nSECTION\n  2\nOBJECTS")]
        + b"0\nEOF\n"
    )


def rich_3dm():
    model = new_3dm()
    model.Objects.AddMesh(rhino_mesh(*quads(3)))
    model.Objects.AddCurve(polyline(box(0, 0, 10, 10)), on_layer(model, "Supports"))
    model.Objects.AddLine(point(0, 0), point(3, 1))
    return as_bytes(model)


FILES = {
    "problem.json": lambda: as_bytes(square_on_corners(3)),
    "compas.json": lambda: as_bytes(compas_data()),
    "plan.obj": lambda: as_bytes(obj_text(*quads(3)) + "g Supports\nl 1 4 16\np 13\n"),
    "plan.dxf": rich_dxf,
    "plan.3dm": rich_3dm,
}


def damaged(data, chance):
    start = chance.randrange(len(data))
    end = start + chance.choice([1, 4, 60])
    match chance.randrange(8):
        case 0:
            return data[:start]
        case 1:
            return data[:start] + data[end:]
        case 2:
            return data[:end] + data[start:]
        case 3:
            return data[:start] + chance.randbytes(end - start) + data[end:]
    number = chance.choice(list(re.finditer(rb"[\d.]+", data)))
    return data[: number.start()] + chance.choice(NUMBERS) + data[number.end() :]


def mangled(document, chance):
    """With one value, at any depth, swapped for another of any type."""
    document = holder = copy.deepcopy(document)
    while True:
        key = chance.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        if not holder[key] or not isinstance(holder[key], dict | list) or chance.random() < 0.2:
            holder[key] = chance.choice(VALUES)
            return document
        holder = holder[key]


def scribble(chance):
    """Lines, rings and faces on a coarse lattice, so that they often touch, cross and collapse."""

    def points(count):
        return [
            (chance.randrange(5) + chance.choice([0, 0, 1e-5, 3e-4]), chance.randrange(5))
            for _ in range(count)
        ]

    rows, count = [], 0
    extras = chance.choice([[], sides(box(0, 0, 4, 4)), [(a[:2], b[:2]) for a, b in grid_lines(2, 4)]])
    for shape in [points(chance.randint(2, 5)) for _ in range(chance.randint(1, 6))] + extras:
        rows += [f"v {x} {y} 0" for x, y in shape]
        indices = [str(count + step + 1) for step in range(len(shape))]
        count += len(shape)
        rows.append(
            "g " + chance.choice(["a"] * 9 + ["Boundary", "Holes", "Supports", "Pattern", "Symmetry"])
        )
        closed = ["l", *indices, indices[0]]
        rows.append(
            " ".join(chance.choice([["l", *indices], closed, ["f", *indices] if len(shape) > 2 else closed]))
        )
    return "\n".join(rows).encode()


def outcome(data, name, chance):
    try:
        problem = read(data, name, **chance.choice(OVERRIDES)).problem
        build_plan(problem)
    except LierneError as error:
        assert error.code in ("invalid_problem", "too_large")
        json.dumps(error.to_dict(), allow_nan=False, ensure_ascii=False).encode()
        return "refused"
    return "read"


@pytest.mark.parametrize("name", FILES)
def test_damaged_bytes(name, monkeypatch):
    data, chance = FILES[name](), random.Random(name)
    assert read(data, name, **OVERRIDES[0]).problem.supports
    monkeypatch.setattr(rhino_archive, "SECONDS_TO_OPEN", 1)
    tries = {"plan.3dm": 12, "plan.dxf": 40}.get(name, 80)
    assert "refused" in {outcome(damaged(data, chance), name, chance) for _ in range(tries)}


@pytest.mark.parametrize("name", ["problem.json", "compas.json"])
def test_values_of_the_wrong_type(name):
    document, chance = json.loads(FILES[name]()), random.Random(name)
    assert {outcome(as_bytes(mangled(document, chance)), name, chance) for _ in range(100)} == {
        "read",
        "refused",
    }


def test_scribbles():
    chance = random.Random(0)
    assert {outcome(scribble(chance), "plan.obj", chance) for _ in range(80)} == {"read", "refused"}
