"""The scripts in the built .ghuser files, wired as in the examples, against the real service."""

import math
from collections import Counter

import pytest
import rhino3dm
from rhino3dm import Point3d, UnitSystem

from tests.grasshopper.drawing import PAPERS_LOAD_PATH
from tests.rhino_stand_in import xyz


def solved(canvas, example, units=UnitSystem.Millimeters):
    canvas.model.ModelUnitSystem = units
    placed = canvas.open(example)
    canvas.settle()
    assert [each.said("error") for each in placed.values() if each.said("error")] == []
    return placed


def enclosed_volume(mesh):
    places = [xyz(vertex) for vertex in mesh.Vertices.ToPoint3dArray()]
    volume = 0
    for face in map(mesh.Faces.GetFace, range(mesh.Faces.Count)):
        for a, b, c in (map(places.__getitem__, half) for half in (face[:3], (face.A, face.C, face.D))):
            volume += sum(a[k] * (b[k - 2] * c[k - 1] - b[k - 1] * c[k - 2]) for k in range(3)) / 6
    return volume


@pytest.mark.parametrize("units", [UnitSystem.Millimeters, UnitSystem.Feet, UnitSystem.Yards])
def test_the_first_vault_is_the_papers_in_any_units(canvas, units):
    placed = solved(canvas, "lierne-first-vault.ghx", units)
    vault, metres = placed["Vault"], UnitSystem.UnitScale(units, UnitSystem.Meters)
    assert not any(each.messages for each in placed.values()) and placed["Solve"].one("current") is True
    assert vault.one("load_path") / (2.5 * 12**3) == pytest.approx(PAPERS_LOAD_PATH, rel=1e-4)
    carried = sum(line.Length * metres * force for line, force in zip(vault["members"], vault["forces"]))
    assert carried == pytest.approx(vault.one("load_path"))
    box = vault.one("mesh").shape.GetBoundingBox()
    assert xyz(box.Max) == pytest.approx((12 / metres, 12 / metres, vault.one("rise")))
    assert sum(reaction.Z for reaction in vault["reactions"]) == pytest.approx(2.5 * 12**2)
    assert vault["thrusts"] == pytest.approx([math.hypot(each.X, each.Y) for each in vault["reactions"]])
    assert len(vault["support_points"]) == 4 and vault["areas"] == pytest.approx(
        [f / 1e3 for f in vault["forces"]]
    )
    runs = [rib.shape.TryGetPolyline() for rib in vault["ribs"]]
    assert sum(run.Length for run in runs) == pytest.approx(sum(line.Length for line in vault["members"]))
    assert vault.one("summary").startswith("It is in balance") and "Load path: 3,845 kN·m" in vault.one(
        "summary"
    )


def test_the_preview_sizes_and_colours_members_by_force(canvas):
    placed = solved(canvas, "lierne-first-vault.ghx")
    preview, forces = placed["Preview"], placed["Vault"]["forces"]
    bars, widths = preview.one("mesh"), preview["widths"]
    assert bars.shape.IsValid and len(bars.shape.VertexColors) == len(bars.shape.Vertices)
    assert [width**2 for width in widths] == pytest.approx([200**2 * force / max(forces) for force in forces])
    lengths = [line.Length for line in placed["Vault"]["members"]]
    assert enclosed_volume(bars) == pytest.approx(sum(w**2 * length for w, length in zip(widths, lengths)))
    lightness = [sum(colour) for colour in preview["colours"]]
    assert lightness[forces.index(max(forces))] == min(lightness) < max(lightness) / 2


def test_every_control_and_output(canvas, tmp_path):
    placed = solved(canvas, "lierne-controls.ghx")
    vault, solid, diagram, prices = (placed[name] for name in ("Vault", "Solid", "Force Diagram", "Prices"))
    assert sorted(point.Z for point in vault["support_points"]) == pytest.approx([0, 0, 0, 1000], abs=1e-6)
    assert vault.one("rise") == pytest.approx(4000, rel=1e-3)

    shell_weight = sum(reaction.Z for reaction in vault["reactions"]) - 12**2
    assert shell_weight > 24 * 0.08 * 12**2 and shell_weight == pytest.approx(
        24 * solid.one("volume"), rel=0.05
    )
    assert vault.one("volume") == pytest.approx(vault.one("load_path") / 5000)
    for weighed in (vault, solid):
        assert weighed.one("mass") == pytest.approx(2400 * weighed.one("volume"))
        assert weighed.one("carbon") == pytest.approx(0.12 * weighed.one("mass"))
    assert solid.one("solid").shape.IsClosed
    assert enclosed_volume(solid.one("solid")) / 1e9 == pytest.approx(solid.one("volume"), rel=1e-3)

    assert len(diagram["edges"]) == len(vault["members"])
    for edge, thrust, member, force in zip(
        diagram["edges"], diagram["thrusts"], vault["members"], vault["forces"]
    ):
        pushed = [(b - a) / member.Length * force for a, b in zip(xyz(member.From)[:2], xyz(member.To))]
        drawn = [(b - a) / diagram.one("units_per_kn") for a, b in zip(xyz(edge.From)[:2], xyz(edge.To))]
        assert min(math.dist(pushed, drawn), math.dist(pushed, [-part for part in drawn])) < 1e-4
        assert thrust == pytest.approx(math.hypot(*pushed), abs=1e-4) and edge.From.X > 12000

    assert Counter(prices["controls"]) == Counter(["rise", "simplify", "planar"])
    assert len(prices["extra_material"]) == len(prices["members_before"]) == len(prices["members_after"]) == 3
    simplified = prices["controls"].index("simplify")
    assert prices["members_after"][simplified] < 0.9 * prices["members_before"][simplified]
    assert "Price of rise" in vault.one("summary")

    canvas.FilePath = str(tmp_path / "design.gh")
    assert placed["Export"].one("written") is None
    canvas.drag("write", True)
    assert placed["Export"].one("written") == str(tmp_path / "vault.3dm")
    assert (
        rhino3dm.File3dm.Read(str(tmp_path / "vault.3dm")).Settings.ModelUnitSystem == UnitSystem.Millimeters
    )

    diagram.set(centre=Point3d(0, 0, 5), scale=2)
    canvas.solve()
    assert [edge.Length for edge in diagram["edges"]] == pytest.approx(
        [2 * each for each in diagram["thrusts"]]
    )
    assert {edge.From.Z for edge in diagram["edges"]} == {5}


def test_the_stone_shell_is_as_thick_as_snow_needs_and_its_blocks_stand(canvas):
    placed = solved(canvas, "lierne-blocks.ghx")
    vault, blocks = placed["Vault"], placed["Blocks"]
    assert vault.one("thickness") >= placed["Check"].one("thicknesses") > 0
    assert blocks.one("verdict") == "stands" and not any(each.said("warning") for each in placed.values())
    headings = [row.split(":")[0] for row in vault.one("summary").splitlines()]
    assert headings[:3] == ["snow", "The blocks stand.", "Thickness of the shell"]
    later = [headings.index(each) for each in ("Mass of the shell", "Most thrust on a footing", "Load path")]
    assert later == sorted(later)


def test_the_gridshell_is_sized_for_snow(canvas):
    placed = solved(canvas, "lierne-gridshell.ghx")
    frame = placed["Frame"]
    assert max(frame["utilisations"]) <= 1 and frame.one("buckling_factor") >= 4
    rows = dict(row.split(": ", 1) for row in frame["summary"] if row.startswith("Most"))
    assert rows["Most weight on a footing"].endswith("under snow")
    assert "Most thrust along a curve" in rows and "Most thrust on a footing" not in rows
    assert not any(each.said("warning") for each in placed.values())


def test_the_tied_floor_puts_no_thrust_on_its_columns(canvas):
    placed = solved(canvas, "lierne-tied-floor.ghx")
    ties, footings, vault = (placed[name] for name in ("Tie Forces", "Footings", "Vault"))
    assert vault.one("rise") == pytest.approx(750, rel=1e-3)
    assert [line.Length for line in ties["lines"]] == pytest.approx([7500] * 4)
    assert ties["areas"] == pytest.approx([force / 300e3 for force in ties["forces"]])
    assert ties.one("mass") == pytest.approx(7850 * 7.5 * sum(ties["areas"]))
    assert footings["thrusts"] == pytest.approx([0] * 4, abs=1e-3)
    assert footings["verticals"] == pytest.approx([(4 + 24 * 0.08) * 7.5**2 / 4] * 4, rel=0.02)
    assert {(round(point.X, 6), round(point.Y, 6)) for point in footings["points"]} == {
        (x, y) for x in (0, 7500) for y in (0, 7500)
    }
    assert "Mass of the ties" in vault.one("summary") and "Tie" in placed["Preview"]["legend"]


def test_the_domes_ring_holds_the_thrust_that_its_wall_does_not(canvas):
    placed = solved(canvas, "lierne-dome-on-a-ring.ghx", UnitSystem.Meters)
    ties, footings = placed["Tie Forces"], placed["Footings"]
    assert sum(line.Length for line in ties["lines"]) == pytest.approx(math.pi * 24, rel=0.01)
    assert footings.one("thrusts_per_metre") == pytest.approx(0, abs=1e-3)
    assert footings.one("verticals") > (1 + 24 * 0.1) * math.pi * 12**2
    assert max(ties["forces"]) == pytest.approx(min(ties["forces"]), rel=0.05)


def test_the_pavilion_keeps_its_doorways_and_is_checked_under_snow(canvas):
    placed = solved(canvas, "lierne-pavilion.ghx")
    vault, check = placed["Vault"], placed["Check"]
    vertices = list(vault.one("mesh").Vertices.ToPoint3dArray())
    over_doorway = [at.Z for at in vertices if abs(at.Y) < 1 and 5000 <= at.X <= 7000]
    assert min(over_doorway) > 2800 - 12 and vault.one("rise") < 3400 + 12
    assert check["names"] == ["snow"] and check["hinges"] and not check.messages
    assert check["verdicts"] == ["stands"] and 0 < check.one("thicknesses") <= vault.one("thickness")
    assert vault["members"] == [] and vault["thrust_lines"] and not placed["Solve"].said("warning")


def test_compare_gives_each_method_its_figures_and_its_network(canvas):
    placed = solved(canvas, "lierne-compare.ghx")
    compare = placed["Compare"]
    extra = dict(zip(compare["methods"], compare["extra_material"]))
    assert compare.one("current") is True and extra["fdm"] > extra["pattern"] > extra[
        "full"
    ] == pytest.approx(0, abs=1e-4)
    assert len(placed["Preview"]["mesh"]) == len(extra)
    vault = canvas.place("Vault", vault=compare.outputs["vaults"])
    canvas.solve()
    for one, many in (("load_path", "load_paths"), ("volume", "volumes"), ("rise", "rises")):
        assert vault[one] == compare[many]
    boxes = [mesh.shape.GetBoundingBox() for mesh in placed["Preview"]["mesh"] if mesh]
    assert len(boxes) > 2 and all(left.Max.X < right.Min.X for left, right in zip(boxes, boxes[1:]))
    assert max(line.To.Z for line in vault["members"]) == pytest.approx(
        max(filter(None, compare["rises"])), rel=0.05
    )


def test_converge_fits_the_grids_and_follows_their_sliders(canvas):
    study = solved(canvas, "lierne-converge.ghx")["Converge"]
    assert study["grids"] == [12, 16, 24]
    assert study["load_paths"][1] == pytest.approx(1000 * PAPERS_LOAD_PATH, rel=1e-4)
    limit, coefficient, exponent = map(study.one, ("limit", "coefficient", "exponent"))
    assert [limit + coefficient / n**exponent for n in study["grids"]] == pytest.approx(study["load_paths"])
    assert limit == pytest.approx(886.8, rel=2e-3)
    canvas.drag("fine", 4)
    canvas.settle()
    assert study["grids"] == [4, 12, 16] and study.one("current") is True
