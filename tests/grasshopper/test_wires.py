"""Nothing that is wired in is left out of a vault unnoticed."""

import json

import pytest
from rhino3dm import Point3d

from tests.grasshopper.drawing import corners, small_solve, square
from tests.grasshopper.wire_stand_in import Wire


def pressure_and_point_loads(canvas, points):
    return [canvas.feed("Load", pressure=2), canvas.feed("Load", force=10, point=Wire(points))]


def loads_of_each(solve):
    return [len(json.loads(text)["loads"]) for text in solve["problem"]]


def test_loads_on_unlike_paths_solve_nothing_until_they_are_flattened(lone_canvas):
    loads = pressure_and_point_loads(lone_canvas, {(0, 0): [Point3d(5, 5, 0), Point3d(2, 2, 0)]})
    solve = small_solve(lone_canvas, loads=loads)
    lone_canvas.solve()
    assert solve["problem"] == [None, None]
    assert "{0} and {0;0}" in solve.said("warning") and "Flatten" in solve.said("warning")

    solve.inputs["loads"].is_flattened = True
    solve.ExpireSolution(False)
    lone_canvas.solve()
    assert loads_of_each(solve) == [3] and not solve.said("warning")


def test_a_batch_in_which_one_vault_misses_a_wire_is_solved_with_a_warning(lone_canvas):
    loads = pressure_and_point_loads(lone_canvas, [[Point3d(5, 5, 0)], [Point3d(2, 2, 0)]])
    solve = small_solve(lone_canvas, loads=loads)
    lone_canvas.solve()
    assert loads_of_each(solve) == [2, 1] and '"loads" has no branch {1}' in solve.said("warning")


def test_unlike_paths_that_were_merged_upstream_are_pointed_out(lone_canvas):
    solve = small_solve(lone_canvas, supports=Wire({(0,): corners()[:2], (0, 0): corners()[2:]}))
    lone_canvas.solve()
    assert '"supports" has unlike paths' in solve.said("warning")


def test_a_batch_whose_wires_agree_is_left_alone(lone_canvas):
    loads = [lone_canvas.feed("Load", pressure=[[1], [2]]), lone_canvas.feed("Load", pressure=[[3], [4]])]
    solve = small_solve(lone_canvas, loads=loads, supports=Wire({(0, 0, 0): corners()}))
    lone_canvas.solve()
    assert loads_of_each(solve) == [2, 2] and not solve.said("warning")


@pytest.mark.parametrize(
    ("component", "name", "others"),
    [
        ("Solve", "loads", {"boundary": square(), "supports": corners()}),
        ("Converge", "divisions", {"boundary": square(), "supports": corners()}),
        ("Layout", "lines", {}),
        ("Layout", "points", {}),
        ("Ties", "curves", {"stress": 300}),
        ("Load Case", "loads", {"name": "snow"}),
    ],
)
def test_no_default_stands_in_for_an_empty_wire(lone_canvas, component, name, others):
    placed = lone_canvas.place(component, **others, **{name: Wire()})
    lone_canvas.solve()
    assert f'on the wire into "{name}"' in placed.said("warning")
    assert all(placed[output] == [None] for output in placed.outputs)


def test_an_empty_wire_of_holes_means_no_holes(lone_canvas):
    solve = small_solve(lone_canvas, holes=Wire())
    lone_canvas.solve()
    assert "holes" not in json.loads(solve.one("problem"))


def test_a_null_among_points_does_not_become_a_support_at_the_origin(lone_canvas):
    support = lone_canvas.place("Support", points=[Point3d(5, 5, 0), None])
    lone_canvas.solve()
    assert '"points" holds a null' in support.said("warning") and support["supports"] == [None]


@pytest.mark.parametrize(("major", "minor", "is_warned"), [(8, 17, True), (8, 18, False), (9, 0, False)])
def test_an_old_rhino_is_warned(lone_canvas, major, minor, is_warned):
    version = lone_canvas.modules["Rhino"].RhinoApp.Version
    version.Major = major
    version.Minor = minor
    load = lone_canvas.place("Load", pressure=[1, 2])
    lone_canvas.solve()
    assert load.said("warning").count("Rhino 8.18 or later") == is_warned
