"""A shell is written as a shell, and its ties and footings as the worst case needs them."""

import csv
import io

import ezdxf
import numpy as np
import pytest
import rhino3dm

import lierne
from lierne.formats.reading import read_problem
from lierne.formats.reading.overrides import Overrides
from lierne.formats.writing import render
from lierne.formats.writing.picture.scene import Scene
from lierne.formats.writing.picture.visibility import highest
from tests.formats.writing.test_picture import words_in
from tests.formats.writing.test_read_back import OF_ANY_VAULT, xyz

CORNERS = [[0, 0], [6, 0], [6, 6], [0, 6]]
LAYERS = {"Surface", "Solid", "Thrust lines", "Ties", "Supports", "Reactions"}


@pytest.fixture(scope="module")
def shell():
    return lierne.solve(
        {
            "boundary": CORNERS,
            "supports": [{"point": corner, "type": "roller"} for corner in CORNERS],
            "shell": {"thickness": 0.15, "unit_weight": 20},
            "ties": {"stress": 300},
            "rise": 2,
            "layout": {"divisions": 8},
            "cases": [{"name": "=crowd\n" + "雪" * 190, "live": 2}],
        }
    )


def test_3dm(shell):
    model = rhino3dm.File3dm.FromByteArray(render(shell, "3dm"))
    layers = {layer.Name: [] for layer in model.Layers}
    for item in model.Objects:
        layers[model.Layers[item.Attributes.LayerIndex].Name].append(item)
    assert set(layers) == LAYERS
    lines = [item.Geometry for item in layers["Thrust lines"]]
    assert [[xyz(line.Point(k)) for k in range(line.PointCount)] for line in lines] == shell.shell.lines
    assert layers["Surface"][0].Attributes.GetUserString("thickness_m") == "0.15"
    forces = [float(tie.Attributes.GetUserString("force_kN")) for tie in layers["Ties"]]
    assert forces == shell.envelope.ties.forces and min(forces) > 1.2 * max(shell.ties.forces)


def test_dxf(shell):
    layers = ezdxf.read(io.StringIO(render(shell, "dxf").decode())).modelspace().groupby("layer")
    assert set(layers) == LAYERS
    assert [[point.xyz for point in line.points()] for line in layers["Thrust lines"]] == shell.shell.lines
    tags = [tag.value for tag in layers["Supports"][0].get_xdata("LIERNE")]
    assert max(len(tag.encode()) for tag in tags) <= 255
    figures = dict(tag.split("=", 1) for tag in tags)
    assert float(figures["footing_vertical_kN"]) == shell.envelope.footings[int(figures["footing"])].vertical


def test_obj(shell):
    text = render(shell, "obj").decode()
    vertices = [tuple(map(float, line.split()[1:])) for line in text.splitlines() if line.startswith("v ")]
    parts = {name: rest for name, *rest in map(str.splitlines, text.split("\no ")[1:])}
    assert list(parts) == ["surface", "solid", "thrust_lines", "ties"]
    lines = [[vertices[int(index) - 1] for index in line.split()[1:]] for line in parts["thrust_lines"]]
    assert lines == shell.shell.lines


def test_csv_has_faces_and_no_members(shell):
    rows = list(csv.DictReader(io.StringIO(render(shell, "csv").decode())))
    assert {row["type"] for row in rows} == {"face", "tie", "roller"}
    faces = [(float(row["greater_kN_per_m"]), float(row["lesser_kN_per_m"])) for row in rows if row["face"]]
    assert faces == shell.shell.principal_forces
    support = rows[-1]
    assert support["footing_vertical_case"].startswith("'=crowd 雪")
    assert float(support["bearing_width_m"]) == shell.shell.bearings[int(support["footing"])].width


@pytest.mark.parametrize("name", ["3dm", "dxf", "obj"])
def test_a_written_shell_is_read_back_as_its_surface(shell, name):
    overrides = Overrides(pressure=1, supports="corners", ties=300)
    mesh = read_problem(render(shell, name), f"vault.{name}", overrides).problem.layout.mesh
    assert len(mesh.faces) == len(shell.mesh.faces)
    assert np.ptp(mesh.vertices, axis=0)[:2] == pytest.approx([6, 6])


def test_the_picture_draws_on_the_surface_and_shows_the_live_load(shell):
    scene = Scene(shell)
    ends = scene.strokes.reshape(-1, 3)
    assert highest(scene.points[scene.triangles], ends) == pytest.approx(ends[:, 2], abs=1e-6)
    words = words_in(render(shell, "svg"))
    assert {"Compression, kN/m", "Thickness", "Live load"} <= set(words)
    assert "Stress: up to" in " ".join(words) and "members" not in " ".join(words)
    assert " ".join(words).count("Buckling") == 1


@pytest.mark.parametrize("name", sorted(OF_ANY_VAULT))
def test_a_shell_without_lines_is_written_in_every_format(shell, name):
    bare = shell.model_copy(update={"shell": shell.shell.model_copy(update={"lines": []})})
    assert len(render(bare, name)) > 100
