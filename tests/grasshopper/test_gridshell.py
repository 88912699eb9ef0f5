"""A gridshell, as the components give it."""

import math
from zipfile import is_zipfile

import pytest
from rhino3dm import UnitSystem

from tests.grasshopper.drawing import corners, small_solve, square
from tests.grasshopper.test_blocks import in_metres
from tests.grasshopper.test_shells import shown
from tests.rhino_stand_in import xyz


def solved(canvas, material):
    """In metres, from a model in decimetres."""
    canvas.model.ModelUnitSystem = UnitSystem.Decimeters
    gridshell = canvas.feed("Gridshell", material=material, cell=15, pattern="triangles")
    inputs = {"boundary": square(60.0), "supports": corners(60.0), "loads": canvas.feed("Load", pressure=1)}
    solve = canvas.place("Solve", gridshell=gridshell, rise=20, wait=True, **inputs)
    canvas.solve()
    assert solve.said("remark").startswith("This is a first sizing") and not solve.said("error")
    return solve.one("vault")


def dot(a, b):
    return sum(x * y for x, y in zip(a, b))


def volume_of(mesh):
    """Positive if its faces look outward."""
    points = [xyz(point) for point in mesh.Vertices.ToPoint3dArray()]
    total = 0
    for face in mesh.shape.Faces:
        for a, b, c in ([points[face[k]] for k in triangle] for triangle in ((0, 1, 2), (0, 2, 3))):
            total += dot(a, [b[k - 2] * c[k - 1] - b[k - 1] * c[k - 2] for k in range(3)]) / 6
    return total


@pytest.mark.parametrize("material", ["steel", "timber"])
def test_each_member_is_a_line_and_a_closed_solid_of_its_section(canvas, material):
    vault = solved(canvas, material)
    data = vault.data["gridshell"]
    frame = shown(canvas, "Frame", vault)
    chords = [[data["nodes"][node] for node in ends] for ends in data["members"]]
    assert [in_metres([line.From, line.To]) for line in frame["members"]] == chords
    assert len(frame["solids"]) == len(frame["sections"]) == len(chords)
    for solid, name, section, chord in zip(frame["solids"], frame["sections"], data["sections"], chords):
        if material == "steel":
            area = 8 * math.sin(math.pi / 8) * section["wall"] * (section["diameter"] - section["wall"])
            assert name == f"Tube {1000 * section['diameter']:.4g} x {1000 * section['wall']:.4g} mm"
        else:
            area = section["width"] * section["depth"]
            levels = [dot(xyz(point), section["up"]) / 10 for point in solid.Vertices.ToPoint3dArray()]
            assert max(levels) - min(levels) == pytest.approx(section["depth"])
        assert solid.shape.IsClosed and volume_of(solid) / 1000 == pytest.approx(area * math.dist(*chord))


def test_the_figures_the_cutting_list_and_the_buckled_shape_are_the_results(canvas):
    vault = solved(canvas, "steel")
    data = vault.data["gridshell"]
    frame = shown(canvas, "Frame", vault, buckle=5)
    for key in ("mass", "mass_per_area", "carbon", "buckling_factor"):
        assert frame.one(key) == data[key]
    assert frame.one("deflection") == pytest.approx(10 * data["deflection"])
    assert frame["utilisations"] == data["utilisations"]
    assert frame.one("panes").Faces.Count == len(data["faces"])
    assert frame["cutting_list"][0].startswith(f"M1: {frame['marks'].count('M1')} of Tube")
    assert len(frame["cutting_list"]) == len(set(frame["marks"]))
    moves = [
        math.dist(xyz(point), [a + (b - a) * step / 4 for a, b in zip(xyz(line.From), xyz(line.To))])
        for curve, line in zip(frame["buckled"], frame["members"])
        for step, point in enumerate(curve.TryGetPolyline()[1])
    ]
    assert max(moves) == pytest.approx(5, rel=1e-3)


def test_no_component_gives_the_thrust_network_for_the_frame(canvas):
    vault = solved(canvas, "timber")
    data = vault.data["gridshell"]
    whole, preview = shown(canvas, "Vault", vault), shown(canvas, "Preview", vault)
    lengths = [math.dist(xyz(line.From), xyz(line.To)) / 10 for line in whole["members"]]
    assert dot(lengths, whole["areas"]) == pytest.approx(whole.one("volume"))
    assert whole.one("mass") == data["mass"] and whole.one("load_path") is None
    assert whole["forces"] == whole["reactions"] == shown(canvas, "Footings", vault)["reactions"] == []
    assert whole.one("summary").count("not a code check") == 1 and "Load path" not in whole.one("summary")

    assert preview["widths"] == pytest.approx([10 * each["width"] for each in data["sections"]])
    assert volume_of(preview.one("mesh")) / 1000 == pytest.approx(whole.one("volume"))
    assert preview.one("mesh").shape.IsValid and whole.one("mesh").shape.IsValid
    painted = preview.one("mesh").shape.VertexColors
    for member, colour in enumerate(preview["colours"]):
        assert tuple(painted[8 * member][:3]) == tuple(colour)
    assert [each for each in preview["legend"] if each] == [
        "Utilisation 0%",
        "25%",
        "50%",
        "75%",
        "100%",
        "Pin",
    ]
    for name in ("Check", "Prices", "Force Diagram"):
        assert "Frame" in shown(canvas, name, vault).said("warning")


def test_saf_and_the_cutting_list_are_exported_and_ribs_are_sent_to_gridshell(canvas, tmp_path):
    vault = solved(canvas, "steel")
    for file in ("a.XLSX", "a.members.csv"):
        shown(canvas, "Export", vault, path=str(tmp_path / file), write=True)
    cutting_list = (tmp_path / "a.members.csv").read_text("utf-8")
    assert is_zipfile(tmp_path / "a.XLSX") and "M1" in cutting_list
    assert all(name in cutting_list for name in shown(canvas, "Frame", vault)["sections"])

    ribs = small_solve(canvas, wait=True).outputs["vault"]
    export = canvas.place("Export", vault=ribs, path=str(tmp_path / "b.xlsx"), write=True)
    frame, whole = (canvas.place(name, vault=ribs) for name in ("Frame", "Vault"))
    canvas.solve()
    assert "Wire Gridshell" in export.said("error") and "Wire Gridshell" in frame.said("warning")
    assert "ignores buckling" in whole.one("summary")
