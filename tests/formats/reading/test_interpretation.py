"""What is made of a drawing. DXF stands in for every format here."""

import math

import pytest

import lierne
from lierne.formats.reading.layers import role_of
from tests.formats.reading.drawings import (
    area,
    box,
    grid_lines,
    new_dxf,
    quads,
    read,
    read_pinned,
    refusal,
    sides,
    support_points,
)

OUTLINE, HOLE = box(0, 0, 10, 10), box(4, 4, 6, 6)
CORNERS = [[0, 0, 0], [0, 10, 0], [10, 0, 0], [10, 10, 0]]
SUPPORTS = {"layer": "Supports"}


@pytest.mark.parametrize(
    ("layer", "role"),
    [
        ("BOUNDARY", "boundary"),
        ("S-VAULT-outline", "boundary"),
        ("vaultHoles", "hole"),
        ("hOlEs", "hole"),
        ("Hole outlines", "hole"),
        ("02_Supports", "pin"),
        ("Boundary supports", "pin"),
        ("Supports::East", "pin"),
        ("Supports::Rollers", "roller"),
        ("Supports::Text", "ignore"),
        ("A-ANNO-DIMS", "ignore"),
        ("Whole building", None),
        ("Mapping", None),
    ],
)
def test_layer_names(layer, role):
    assert role_of(layer) == role


@pytest.mark.parametrize(
    "lines",
    [
        sides(OUTLINE),
        [(end, start) for start, end in sides(OUTLINE)[:2]] + sides(OUTLINE)[2:],
        [*sides(OUTLINE), *sides(OUTLINE)[:2], ((3, 0), (3, 0)), ((2, 0), (7, 0))],
        [((-0.2, 0), (10.2, 0)), ((10, -0.2), (10, 10.2)), ((10.2, 10), (-0.2, 10)), ((0, 10.2), (0, -0.2))],
        [*sides(OUTLINE), ((0, 0), (3, 1))],
        [*sides(OUTLINE), ((-1, 5), (11, 5)), ((5, -1), (5, 11))],
        [*sides(OUTLINE), ((1e6, 1e6), (1e6 + 1, 1e6))],
    ],
    ids=["tidy", "reversed", "doubled", "overshooting", "spur", "centre lines", "stray"],
)
def test_loose_lines_join_into_an_outline_and_its_hole(lines):
    reading = read_pinned(new_dxf(lines=lines + sides(HOLE)), supports="corners")
    assert area(reading) == pytest.approx(96)
    assert support_points(reading) == CORNERS


def test_a_small_gap_is_closed_with_a_warning():
    reading = read_pinned(new_dxf(HOLE, lines=[((0.02, 0), (10, 0)), *sides(OUTLINE)[1:]]))
    assert area(reading) == pytest.approx(96, abs=0.11)
    assert "gap of 0.02" in reading.warnings[0]


def test_a_wide_gap_is_shown_rather_than_the_hole_taken_for_the_plan():
    error = refusal(new_dxf(HOLE, lines=[((0.3, 0), (10, 0)), *sides(OUTLINE)[1:]]))
    assert "gap of 0.3" in error.message
    assert sorted(error.points) == [[0, 0], [0.3, 0]]


def test_an_open_outline_that_dwarfs_a_closed_curve_inside_it_is_refused():
    error = refusal(new_dxf(HOLE, lines=sides(OUTLINE)[1:]), pressure=1, supports="boundary")
    assert "does not close" in error.message
    assert sorted(error.points) == [[0, 0], [10, 0]]


def test_an_open_curve_on_the_boundary_layer_is_refused():
    assert "Close the outline" in refusal(new_dxf(lines=sides(OUTLINE)[2:], layer="boundary")).message


def test_a_repeated_outline_is_one_and_a_hole_may_touch_it():
    assert area(read_pinned(new_dxf(OUTLINE, OUTLINE[::-1], box(0, 4, 2, 6), HOLE, HOLE))) == pytest.approx(
        92
    )


def test_a_self_crossing_outline_is_refused_at_its_crossing():
    with pytest.raises(lierne.LierneError) as caught:
        area(read_pinned(new_dxf([(0, 0), (10, 10), (10, 0), (0, 10)])))
    assert caught.value.points == [[5, 5]]


def test_named_layers_shut_out_the_rest_and_say_so():
    document = new_dxf(box(-5, -5, 30, 30), box(1, 1, 2, 2), layer="Furniture")
    space = document.modelspace()
    space.add_lwpolyline(OUTLINE, close=True, dxfattribs={"layer": "BOUNDARY"})
    space.add_lwpolyline(box(9, 4, 11, 6), close=True, dxfattribs={"layer": "holes"})
    reading = read_pinned(document)
    assert area(reading) == pytest.approx(98)
    assert '"Furniture" was left out' in reading.warnings[0]


@pytest.mark.parametrize("layer", ["Supports", "Courtyard"])
def test_a_plan_drawn_on_one_other_layer_alone_is_still_a_plan(layer):
    assert area(read_pinned(new_dxf(OUTLINE, layer=layer))) == pytest.approx(100)


def test_several_plans_are_listed_and_each_keeps_its_own_supports_and_holes():
    document = new_dxf(OUTLINE, HOLE, box(20, 0, 40, 10), box(50, 0, 50.2, 0.2))
    for corner in OUTLINE + box(20, 0, 40, 10):
        document.modelspace().add_point(corner, SUPPORTS)
    error = refusal(document)
    assert (error.field, error.points) == ("plan", [[30, 5], [5, 5]])
    assert "2: outline with 1 hole, 10 by 10, centred at (5, 5)" in error.message
    second = read(document, plan=2, pressure=1)
    assert (area(second), support_points(second)) == (pytest.approx(96), CORNERS)
    assert "too small" in second.warnings[0]
    assert "no plan 3" in refusal(document, plan=3).message


def test_an_island_in_a_hole_is_another_plan():
    document = new_dxf(OUTLINE, box(2, 2, 8, 8), HOLE)
    assert [area(read_pinned(document, plan=plan)) for plan in (1, 2)] == pytest.approx([64, 4])


LONG_LINES = [line for at in (0, 2.5, 5, 7.5, 10) for line in (((at, 0), (at, 10)), ((0, at), (10, at)))]
CELLS = [[quads(4)[0][corner][:2] for corner in face] for face in quads(4)[1]]


@pytest.mark.parametrize(
    "document",
    [
        new_dxf(lines=grid_lines(4)),
        new_dxf(lines=grid_lines(4) * 2),
        new_dxf(lines=LONG_LINES),
        new_dxf(OUTLINE, lines=LONG_LINES[2:-2]),
        new_dxf(*CELLS),
    ],
    ids=["short lines", "doubled", "long lines", "in an outline", "cells"],
)
def test_a_net_of_lines_is_the_pattern(document):
    reading = read_pinned(document, supports="corners")
    layout = reading.problem.layout
    assert (len(layout.nodes), len(layout.members), support_points(reading)) == (25, 40, CORNERS)


def test_a_net_without_edge_members_stands_on_its_loose_ends():
    points = support_points(read_pinned(new_dxf(lines=LONG_LINES[2:-2])))
    assert len(points) == 12
    assert all(x % 10 == 0 or y % 10 == 0 for x, y, _ in points)


def test_hoops_drawn_as_circles_become_chords_between_the_ribs():
    turns = [math.tau * (rib + 0.3) / 8 for rib in range(8)]
    document = new_dxf(lines=[((0, 0), (6 * math.cos(turn), 6 * math.sin(turn))) for turn in turns])
    for radius in (2, 4, 6):
        document.modelspace().add_circle((0, 0), radius)
    layout = read_pinned(document).problem.layout
    assert (len(layout.nodes), len(layout.members)) == (25, 48)


def test_the_axes_of_a_structural_grid_are_not_a_pattern():
    axes = [line for at in (2, 5, 8) for line in (((at, -1), (at, 11)), ((-1, at), (11, at)))]
    reading = read_pinned(new_dxf(OUTLINE, lines=axes))
    assert reading.problem.layout.nodes is None
    assert '"Pattern"' in reading.warnings[0]


def test_a_named_pattern_goes_with_a_named_boundary():
    document = new_dxf(lines=LONG_LINES[2:-2], layer="Pattern")
    document.modelspace().add_lwpolyline(OUTLINE, close=True, dxfattribs={"layer": "Boundary"})
    reading = read_pinned(document)
    assert (len(reading.problem.layout.members), area(reading)) == (24, pytest.approx(100))


@pytest.mark.parametrize("layer", ["0", "Boundary"])
def test_a_mesh_with_a_hole_and_its_outline_are_one_plan(layer):
    document = new_dxf(OUTLINE, layer=layer)
    with document.modelspace().add_mesh().edit_data() as mesh:
        mesh.vertices, faces = quads(5)
        mesh.faces = faces[:12] + faces[13:]
    reading = read_pinned(document)
    assert (len(reading.problem.layout.mesh.faces), area(reading)) == (24, pytest.approx(96))


def test_points_circles_columns_crosses_and_symbols_mark_supports():
    document = new_dxf(OUTLINE)
    space = document.modelspace()
    space.add_point((0, 0, 1), SUPPORTS)
    space.add_point((7, 7))
    space.add_circle((5, 0), 0.2, SUPPORTS)
    space.add_lwpolyline(box(9.6, 9.6, 10, 10), close=True, dxfattribs=SUPPORTS)
    space.add_line((-0.2, 4.8), (0.2, 5.2), SUPPORTS)
    space.add_line((-0.2, 5.2), (0.2, 4.8), SUPPORTS)
    document.blocks.new("pin").add_lwpolyline([(0, 0), (-0.2, -0.4), (0.2, -0.4)], close=True)
    space.add_blockref("pin", (8, 0), SUPPORTS)
    assert support_points(read(document, pressure=1)) == [
        [0, 0, 1],
        [0, 5, 0],
        [5, 0, 0],
        [8, 0, 0],
        [10, 10, 0],
    ]


def test_short_walls_and_the_rim_of_a_small_hole_stay_curves():
    document = new_dxf(OUTLINE)
    space = document.modelspace()
    space.add_line((0, 0), (0.5, 0), SUPPORTS)
    space.add_line((0, 0), (0, 0.5), SUPPORTS)
    space.add_circle((5, 5), 0.3)
    space.add_circle((5, 5), 0.3, {"layer": "Rollers"})
    wall, rim = read(document, pressure=1).problem.supports
    assert (wall.type, len(wall.curve)) == ("pin", 3)
    assert (rim.type, rim.curve[0]) == ("roller", rim.curve[-1])


def test_a_quarter_with_one_polyline_for_both_symmetry_lines_gives_the_papers_figure():
    document = new_dxf(box(0, 0, 500, 500), units=4)
    document.modelspace().add_point((0, 0), SUPPORTS)
    document.modelspace().add_lwpolyline([(500, 0), (500, 500), (0, 500)], dxfattribs={"layer": "Symmetry"})
    result = lierne.solve(read(document, pressure=1, divisions=8).problem)
    assert 4 * result.load_path == pytest.approx(0.890042, rel=1e-4)


def test_a_drawing_without_supports_names_the_flag_and_the_layer():
    message = refusal(new_dxf(OUTLINE)).message
    assert all(words in message for words in ("--supports boundary", 'layer named "Supports"', "--pressure"))


def test_a_circle_has_no_corners():
    document = new_dxf()
    document.modelspace().add_circle((0, 0), 5)
    assert "no corners" in refusal(document, supports="corners").message


def test_a_drawing_made_in_elevation_is_refused():
    document = new_dxf(lines=[((a, 0, b), (c, 0, d)) for (a, b), (c, d) in sides(OUTLINE)])
    assert "Top view" in refusal(document).message
