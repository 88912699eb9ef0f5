"""Shells, verdicts and the envelope, as the result components give them."""

import json
from copy import copy, deepcopy

import pytest
from rhino3dm import UnitSystem

from tests.grasshopper.drawing import corners, small_solve
from tests.grasshopper.test_saved_definitions import SAVED
from tests.rhino_stand_in import xyz


@pytest.fixture
def shell(canvas):
    """In metres, from a model in decimetres. Too thin for the crowd, and tied on rollers."""
    canvas.model.ModelUnitSystem = UnitSystem.Decimeters
    solve = small_solve(
        canvas,
        span=80.0,
        divisions=8,
        supports=canvas.feed("Support", points=corners(80.0), kind="roller"),
        shell=canvas.feed("Shell", unit_weight=18, thickness=0.6),
        ties=canvas.feed("Ties", stress=300),
        cases=[canvas.feed("Load Case", name="bare"), canvas.feed("Load Case", name="crowd", live=3)],
        rise=25,
        wait=True,
    )
    canvas.solve()
    return solve.one("vault")


def shown(canvas, name, vault, **inputs):
    placed = canvas.place(name, vault=vault, **inputs)
    placed.solve()
    assert not placed.said("error")
    return placed


def holding(vault, result):
    changed = copy(vault)
    changed.data = result
    return changed


def test_a_shell_has_lines_of_thrust_and_no_members(canvas, shell):
    figures = shell.data["shell"]
    vault, preview = shown(canvas, "Vault", shell), shown(canvas, "Preview", shell)
    assert vault["members"] == vault["forces"] == vault["ribs"] == preview["widths"] == []
    assert len(vault["thrust_lines"]) == len(figures["lines"]) > 0
    assert (vault.one("volume"), vault.one("mass")) == (figures["volume"], figures["mass"])
    assert vault.one("thickness") == pytest.approx(0.6)
    summary = vault.one("summary")
    assert summary.count("Volume of the shell") == summary.count("Buckling") == 1
    assert "Members" not in summary and "material" not in summary
    segments = sum(len(line) - 1 for line in figures["lines"])
    assert preview.one("mesh").Faces.Count == len(shell.data["mesh"]["faces"]) + 6 * segments
    assert "0 kN/m" in preview["legend"]
    assert "Shell Forces" in shown(canvas, "Force Diagram", shell).said("warning")

    shown(canvas, "Bake", shell, bake=True)
    assert len(canvas.model.on_layer("Lierne::Thrust lines")) == len(figures["lines"])
    assert "Lierne::Members" not in canvas.model.layers


def test_a_shells_forces_and_bearings(canvas, shell):
    figures = shell.data["shell"]
    forces = shown(canvas, "Shell Forces", shell)
    assert list(map(list, zip(forces["greater"], forces["lesser"]))) == figures["principal_forces"]
    for line, direction in zip(forces["directions"], figures["directions"]):
        assert [(b - a) / line.Length for a, b in zip(xyz(line.From), xyz(line.To))] == pytest.approx(
            direction
        )
    assert forces["bearing_widths"] == pytest.approx([10 * each["width"] for each in figures["bearings"]])
    assert xyz(forces["bearings"][2]) == pytest.approx((80, 80, 0), abs=1e-6)
    assert len(forces["directions"]) == len(forces["greater"]) and forces.one("stress") == figures["stress"]


def test_check_gives_the_solvers_verdict_and_shows_where_the_load_stood(canvas, shell):
    crowd = shell.data["checks"][1]
    check = shown(canvas, "Check", shell)
    assert check["verdicts"] == ["stands", "too thin"]
    assert check["thicknesses"] == pytest.approx([0, 10 * crowd["required_thickness"]])
    assert (
        check["summary"][0]
        == check.said("warning")
        == f"crowd: too thin, needs {crowd['required_thickness']:g} m."
    )
    assert 0 < len(check["loaded"]) == sum(share > 0 for share in crowd["loaded"]) < len(check["offsets"])

    preview = shown(canvas, "Preview", check.one("network"))
    assert preview["legend"][0] == "crowd" and {"At the top", "Live load"} < set(preview["legend"])
    assert preview.one("mesh").Faces.Count == len(shell.data["mesh"]["faces"])
    network = shown(canvas, "Vault", check.one("network"))
    assert network["members"] == []
    assert sum(each.Z for each in network["reactions"]) == pytest.approx(-sum(z for *_, z in crowd["loads"]))

    unknown = canvas.place("Check", vault=shell, case="wind")
    unknown.solve()
    assert "Choose one of: bare, crowd" in unknown.said("error")


def test_ties_and_footings_are_those_of_the_worst_case(canvas, shell):
    envelope = shell.data["envelope"]
    ties, footings = shown(canvas, "Tie Forces", shell), shown(canvas, "Footings", shell)
    assert ties["forces"] == envelope["ties"]["forces"]
    assert min(ties["forces"]) > 1.5 * max(shell.data["ties"]["forces"])
    assert footings["verticals"] == [foot["vertical"] for foot in envelope["footings"]]
    assert footings["vertical_cases"] == ["crowd"] * 4 and not footings.messages

    lifted = deepcopy(shell.data)
    lifted["envelope"]["footings"][1].update(least_vertical=-5, least_vertical_case="wind")
    lifted["envelope"]["missing_cases"] = ["storm"]
    for text in (
        shown(canvas, "Footings", holding(shell, lifted)).said("warning"),
        shown(canvas, "Vault", holding(shell, lifted)).one("summary"),
    ):
        assert "UPLIFT at footing 1: 5 kN, under wind" in text and "leave out these cases: storm" in text


def test_a_shells_price_is_not_called_material(canvas, shell):
    lines = shown(canvas, "Prices", shell)["summary"]
    assert lines and all("shell volume" in line and "material" not in line for line in lines)


def test_an_older_solvers_result_never_passes(canvas, shell):
    old = holding(shell, json.loads((SAVED / "version_1_brief_result.json").read_bytes()))
    check = shown(canvas, "Check", old)
    assert set(check["verdicts"]) <= {"too thin", "not verified"} and set(check["thicknesses"]) == {None}
    assert shown(canvas, "Preview", check.one("network"))["widths"]
    assert shown(canvas, "Tie Forces", old)["forces"] == old.data["ties"]["forces"]
    assert "leave out" in shown(canvas, "Footings", old).said("warning")
    assert "leave out" in shown(canvas, "Vault", old).one("summary")


def test_an_overstressed_shell_says_so_first(canvas):
    shell = canvas.feed("Shell", unit_weight=18, thickness=0.1)
    solve = small_solve(canvas, shell=shell, material=canvas.feed("Material", stress=0.001), wait=True)
    canvas.solve()
    assert shown(canvas, "Vault", solve.one("vault")).one("summary").startswith("OVERSTRESSED")
