import io
import math

import ezdxf
import pytest
import shapely
from ezdxf.render import MeshBuilder

import lierne
from lierne.examples import example_files
from lierne.formats.reading import drawing
from lierne.plan.outline.drawn import plan_as_drawn
from tests.formats.reading.drawings import (
    area,
    as_bytes,
    box,
    new_dxf,
    quads,
    read,
    read_pinned,
    refusal,
    sides,
    support_points,
)
from tests.statics import assert_stands

OUTLINE = box(0, 0, 10, 10)
MIRRORED = {"extrusion": (0, 0, -1)}


def drawn(draw):
    document = new_dxf()
    draw(document.modelspace())
    return read_pinned(document)


def half_disc(space):
    space.add_arc((0, 0), 5, 270, 90)
    space.add_line((0, 5), (0, -5))


def half_ellipse(space):
    space.add_ellipse((0, 0), (5, 0), 0.4, math.pi, math.tau)
    space.add_line((5, 0), (-5, 0))


def parabola(space):
    space.add_open_spline([(0, 0), (3, 6), (6, 0)], degree=2)
    space.add_line((0, 0), (6, 0))


def hatch(space):
    paths = space.add_hatch().paths
    paths.add_polyline_path(OUTLINE)
    paths.add_edge_path().add_arc((5, 5), 1)


@pytest.mark.parametrize(
    ("draw", "expected"),
    [
        (lambda space: space.add_circle((3, 4), 5), 25 * math.pi),
        (lambda space: space.add_ellipse((3, 4), (3, 4), 0.5), 12.5 * math.pi),
        (lambda space: space.add_lwpolyline([(0, 0, 1), (10, 0, 1)], "xyb", close=True), 25 * math.pi),
        (
            lambda space: space.add_lwpolyline(
                [(0, 0, 0), (10, 0, 0), (10, 8, 0), (0, 8, -1)], "xyb", close=True
            ),
            80 - 8 * math.pi,
        ),
        (
            lambda space: space.add_polyline2d(
                [(0, 0, 0), (5, 0, math.tan(3 * math.pi / 8)), (0, -5, 0)], "xyb", close=True
            ),
            18.75 * math.pi,
        ),
        (lambda space: space.add_polyline3d([(0, 0, 1), (4, 0, 2), (0, 3, 1)], close=True), 6),
        # The periodic quadratic on a square's corners is four parabolas between the middles of its sides.
        (
            lambda space: space.add_spline().set_closed([(x, y, 0) for x, y in OUTLINE], degree=2),
            50 + 4 * 12.5 * 2 / 3,
        ),
        (half_disc, 12.5 * math.pi),
        (half_ellipse, 5 * math.pi),
        (parabola, 12),
        (hatch, 100 - math.pi),
    ],
)
def test_curves_enclose_their_true_area(draw, expected):
    assert area(drawn(draw)) == pytest.approx(expected, rel=1e-4)


def test_a_spline_passes_through_its_fit_points():
    points = [(0, 0), (6, -1), (9, 4), (3, 7), (0, 0)]
    outline = plan_as_drawn(drawn(lambda space: space.add_spline(points)).problem).boundary
    assert shapely.distance(outline, shapely.points(points)).max() < 1e-3


def test_mirrored_entities_and_their_elevation_are_in_world_axes():
    def draw(space):
        space.add_lwpolyline([(2, 0), (8, 0), (8, 4), (2, 4)], dxfattribs=MIRRORED | {"elevation": -3})
        space.add_arc((2, 2, -3), 2, 90, 270, dxfattribs=MIRRORED)

    problem = drawn(draw).problem
    assert plan_as_drawn(problem).bounds == pytest.approx((-8, 0, 0, 4))
    assert {z for _, _, z in problem.boundary} == {3}


def test_nested_scaled_and_arrayed_blocks_take_the_layer_they_are_put_on():
    document = new_dxf()
    document.blocks.new("round", base_point=(1, 1)).add_circle((1, 1), 0.5)
    row = document.blocks.new("row")
    row.add_blockref("round", (2, 2), {"layer": "Holes", "xscale": 2}).grid((1, 3), (0, 3))
    row.add_lwpolyline(box(0, 0, 10, 4), close=True)
    row.add_blockref("row", (0, 0))
    document.modelspace().add_blockref("row", (100, 0), {"layer": "Boundary", "rotation": 90})
    plan = plan_as_drawn(read_pinned(document).problem)
    assert plan.bounds == pytest.approx((96, 0, 100, 10))
    assert plan.area == pytest.approx(40 - 1.5 * math.pi, rel=1e-4)


def test_blocks_that_multiply_without_end_are_too_large(monkeypatch):
    monkeypatch.setattr(drawing, "MOST_SHAPES", 500)
    document = new_dxf()
    document.blocks.new("0").add_line((0, 0), (1, 0))
    for level in range(1, 40):
        block = document.blocks.new(str(level))
        for copy in range(2):
            block.add_blockref(str(level - 1), (copy, 0))
    document.modelspace().add_blockref("39", (0, 0))
    assert refusal(document).code == "too_large"


def test_annotation_hidden_things_and_paper_space_are_left_out():
    document = new_dxf(OUTLINE)
    space = document.modelspace()
    space.add_text("Vault")
    space.add_linear_dim((0, -2), (0, 0), (10, 0)).render()
    space.add_hatch().paths.add_polyline_path(box(20, 0, 30, 10))
    document.layers.add("Old").off()
    document.layers.add("Supports").freeze()
    for attributes in ({"layer": "OLD"}, {"layer": "Supports"}, {"layer": "Title block"}, {"invisible": 1}):
        space.add_circle((5, 5), 2, attributes)
    document.paperspace().add_circle((5, 5), 2)
    reading = read_pinned(document)
    assert area(reading) == pytest.approx(100)
    assert reading.warnings == ['What is hidden on layer "Supports" was left out.']


def test_what_cannot_be_read_is_named():
    document = new_dxf()
    document.modelspace().add_region().sab = b"ACIS"
    document.add_xref_def("site.dxf", "site")
    document.modelspace().add_blockref("site", (0, 0))
    assert "1 × external reference" in refusal(document).message


@pytest.mark.parametrize("render", ["render_mesh", "render_polyface", "render_3dfaces"])
def test_every_kind_of_mesh_is_the_pattern(render):
    builder = MeshBuilder()
    builder.add_mesh(*quads(3))
    mesh = drawn(getattr(builder, render)).problem.layout.mesh
    assert (len(mesh.vertices), [len(face) for face in mesh.faces]) == (16, [4] * 9)


def test_a_polygon_mesh_is_the_pattern():
    def draw(space):
        mesh = space.add_polymesh((3, 4))
        for cell in range(12):
            mesh.set_mesh_vertex(divmod(cell, 4), divmod(cell, 4))

    assert len(drawn(draw).problem.layout.mesh.faces) == 6


@pytest.mark.parametrize(
    ("code", "units", "side"), [(1, "in", 10), (2, "ft", 10), (4, "mm", 10), (5, "cm", 10), (14, "m", 1)]
)
def test_the_files_units_are_honoured_unless_overridden(code, units, side):
    reading = read_pinned(new_dxf(OUTLINE, units=code))
    assert (reading.problem.units, area(reading)) == (units, pytest.approx(side**2))
    overridden = read_pinned(new_dxf(OUTLINE, units=code), units="m")
    assert (overridden.problem.units, area(overridden)) == ("m", pytest.approx(100))


def test_a_file_without_units_or_without_a_header_says_so():
    lines = "".join(
        f"0\nLINE\n8\n0\n10\n{a}\n20\n{b}\n11\n{c}\n21\n{d}\n" for (a, b), (c, d) in sides(OUTLINE)
    )
    for document in (new_dxf(OUTLINE, units=0), f"0\nSECTION\n2\nENTITIES\n{lines}0\nENDSEC\n0\nEOF"):
        assert "--units" in read_pinned(document).warnings[0]
        assert read_pinned(document, units="mm").warnings == []


def test_binary_utf16_and_padded_windows_lines_read_the_same():
    document, binary = new_dxf(OUTLINE, units=4), io.BytesIO()
    document.write(binary, fmt="bin")
    text = as_bytes(document).decode()
    for data in (binary.getvalue(), text.encode("utf-16"), text.replace("\n", " \r\n").encode("utf-8-sig")):
        assert read_pinned(data) == read_pinned(document)


def test_release_12_with_a_layer_in_a_code_page():
    document = ezdxf.new("R12")
    document.modelspace().add_polyline2d(OUTLINE, close=True, dxfattribs={"elevation": (0, 0, 2)})
    document.modelspace().add_point((0, 0, 2), {"layer": "Supports Süd"})
    reading = read(document, pressure=1)
    assert (reading.problem.boundary[2], support_points(reading)) == ([10, 10, 2], [[0, 0, 2]])


def test_a_file_cut_short_or_with_a_bad_number_is_refused():
    data = as_bytes(new_dxf(OUTLINE, box(4, 4, 6.25, 6)))
    assert "cut short" in refusal(data[: data.index(b"6.25")]).message
    assert "line" in refusal(data.replace(b"6.25", b"6,25")).message
    assert "not finite" in refusal(data.replace(b"6.25", b"nan")).message


def test_the_example_drawing_solves():
    path = next(iter(example_files().values())).with_name("l_courtyard.dxf")
    reading = read(path.read_bytes(), path.name, pressure=3, divisions=12)
    assert (reading.problem.units, len(reading.problem.holes), reading.warnings) == ("mm", 1, [])
    result = lierne.solve(reading.problem)
    assert_stands(reading.problem.to_dict(), result)
    assert (result.status, result.warnings) == ("optimal", [])
    assert sum(support.vertical for support in result.supports) == pytest.approx(
        3 * (24 * 12 + 12 * 8 - 6 * 4)
    )
