"""What `lierne solve` says about footings, ties, shells and load cases."""

import json
import math
import re
from pathlib import Path

import pytest

import lierne
from lierne.cli.summary import summary
from lierne.formats.writing.figures import rounded
from lierne.result import Check, Envelope, Result, ShellQuantities
from tests.statics import square_on_corners


def rectangle(width, depth, **keys):
    return {"boundary": [[0, 0], [width, 0], [width, depth], [0, depth]], "loads": [{"pressure": 2}], **keys}


def test_the_column_that_carries_most_is_listed_though_it_takes_least_thrust():
    columns = [{"point": [x, y]} for x in range(0, 17, 4) for y in range(0, 17, 4)]
    loads = [{"pressure": 2}, {"point": [8, 8], "force": 100}]
    result = lierne.solve(rectangle(16, 16, supports=columns, loads=loads, layout={"divisions": 8}))
    said = summary(result)
    # Many vaults are as light, and they share the pressure among the columns differently.
    listed = re.search(r"\(8, 8, 0\) +pin +0\.0 +([\d.]+)\n", said)
    assert float(listed[1]) == pytest.approx(max(force[2] for force in result.reactions), abs=0.05)
    assert said.count(" pin ") == 12 and "and 13 more" in said


def test_a_wall_is_one_row_with_its_figures_per_metre():
    walls = [{"curve": [[0, y], [12, y]]} for y in (0, 8)]
    said = summary(lierne.solve(rectangle(12, 8, supports=walls, rise=2, layout={"divisions": 6})))
    # A parabola's thrust is pressure × span² / (8 × rise).
    rows = re.findall(r"\(6, [08], 0\) +pin +(.*)", said)
    assert [[float(cell) for cell in row.split()] for row in rows] == [
        pytest.approx([12, 96, 96, 8, 8], rel=3e-3)
    ] * 2


def test_a_shell_leads_the_figures_and_ties_have_their_own(command, square):
    flags = "--ties 0.01 --tie-cost 0.01 --tie-density 100 --tie-carbon-factor 2"
    ran = command(f"solve square.json --self-weight 20 --shell 0.05 --max-thrust 0 {flags} -o vault.json")
    result = json.loads(Path("vault.json").read_bytes())
    shell, ties = result["shell"], result["ties"]
    leading = rf"  Thickness +50 mm\n  Shell +{shell['volume']:#.4g} m³\n  Thrust +none on the supports\n"
    assert re.match(leading, ran.out.split("\n\n")[1])
    figures = re.search(
        r"Ties +4, up to (\S+) kN on (\S+) mm²; (\S+) m³, (\S+) kg, (\S+) kgCO₂e", ran.out
    ).groups()
    force = max(ties["forces"])
    expected = [force, force * 1e5, 0.4 * force, 40 * force, 80 * force]
    assert [float(figure.replace(",", "")) for figure in figures] == pytest.approx(expected, rel=6e-3)


@pytest.fixture(scope="module")
def said_of():
    """The summary's first paragraph, for a 120 mm shell whose cases have these verdicts and thicknesses."""
    result = lierne.solve(square_on_corners(2))

    def said(needs, units="m", has=0.12, **keys):
        checks = [
            Check(name=name, verdict=verdict, required_thickness=need, thickness=0.001, **keys)
            for name, (verdict, need) in needs.items()
        ]
        shell = ShellQuantities(thickness=has, area=1, volume=1) if has else None
        changed = result.model_copy(update={"checks": checks, "shell": shell, "units": units})
        return summary(changed).split("\n\n")[0].splitlines()

    return said


def test_what_is_not_verified_leads_then_what_is_too_thin_then_the_thickest(said_of):
    needs = {
        "calm": ("stands", 0),
        "crowd": ("stands", 0.081),
        "snow": ("too_thin", 0.14),
        "gale": ("not_verified", None),
    }
    assert said_of(needs) == [
        "NOT VERIFIED. Gale: not verified.",
        "  TOO THIN. Snow needs 140 mm; the shell has 120.",
        "  Crowd needs 81 mm; the shell has 120.",
        "  Calm needs no thickness.",
    ]


@pytest.mark.parametrize(
    ("need", "keys", "words"),
    [
        (("stands", 0.0855), {"has": 0.0855}, "Snow needs 85.5 mm; the shell has 85.5."),
        ((None, 1401), {"has": None, "units": "mm", "half": "west"}, "Snow on the west half needs 1,401 mm."),
        (("stands", 4.3 / 12), {"has": 0.5, "units": "ft"}, "Snow needs 4.3 in; the shell has 6."),
        (("too_thin", None), {}, "TOO THIN. Snow: too thin."),
    ],
)
def test_the_thickness_is_the_results_own(said_of, need, keys, words):
    assert said_of({"Snow": need}, **keys)[-1].strip() == words


@pytest.mark.parametrize(
    ("verdicts", "has", "opening"),
    [
        ([], 0.12, "It is in balance, in pure compression, under the problem's loads. No other load case"),
        (
            [None],
            None,
            "It is in balance, in pure compression, under the problem's loads. It has no thickness",
        ),
        (["stands", "stands"], 0.12, "It stands under the problem's loads and every case."),
        (["stands", "too_thin"], 0.12, "TOO THIN."),
        (["stands", "not_verified"], 0.12, "NOT VERIFIED."),
    ],
)
def test_it_is_said_to_stand_only_if_there_are_cases_and_each_passes(said_of, verdicts, has, opening):
    lines = said_of({f"case {n}": (verdict, 0.1) for n, verdict in enumerate(verdicts)}, has=has)
    assert lines[0].startswith(opening)
    assert not any("It stands" in line for line in lines[1:])


@pytest.mark.parametrize("allowed", [0.01, 10])
def test_a_shell_that_is_overstressed_is_not_said_to_stand(allowed):
    shell = {"thickness": 0.02, "unit_weight": 18}
    result = lierne.solve(square_on_corners(6, shell=shell, stress=allowed))
    passed = Check(name="snow", verdict="stands", required_thickness=0.01, thickness=0.01, factor=2.09)
    said = summary(result.model_copy(update={"checks": [passed]}))
    is_warned = any(each.startswith("OVERSTRESSED") for each in result.warnings)
    assert said.startswith("OVERSTRESSED") == is_warned == (allowed == 0.01)
    assert ("It stands" in said) != is_warned
    assert "20 mm, a geometric safety factor of 2\n" in said


def test_the_thrust_on_a_closed_wall_is_given_per_metre():
    problem = rectangle(8, 8, layout={"divisions": 6})
    wall = {"curve": [*problem["boundary"], [0, 0]]}
    result = lierne.solve(problem | {"supports": [wall]})
    assert result.footings[0].thrust == pytest.approx(0, abs=1e-4)
    assert f"Thrust  up to {rounded(result.footings[0].thrust_per_metre, 3)} kN/m\n" in summary(result)


def test_a_proviso_follows_its_case(said_of):
    assert said_of({"Snow": ("not_verified", None)}, note="Time ran out.")[1] == "    Time ran out."


def test_a_name_cannot_drive_the_terminal_or_forge_a_line(said_of):
    (line,) = said_of({"a\x1b[2J\nOptimal\u202e": ("too_thin", 0.2)})
    assert line.startswith(r"TOO THIN. A\x1b[2J Optimal\u202e needs")


def test_a_shell_is_sized_from_flags_and_summarised_as_a_shell(command, square):
    flags = "--divisions 8 --rise 0.3 --masonry auto --self-weight 20 --live 1 --min-thickness 0.005"
    ran = command(f"solve square.json {flags} -o vault.json -o vault.stl")
    result = Result.model_validate_json(Path("vault.json").read_bytes())
    needs, has = 1000 * result.checks[0].required_thickness, 1000 * result.shell.thickness
    assert ran.status == 0 and ran.out.startswith("It stands")
    assert ran.out.splitlines()[1] == f"  Live load needs {needs:g} mm; the shell has {has:g}."
    assert Path("vault.stl").stat().st_size == 84 + 50 * len(result.solid.faces)
    assert ran.out.count("Buckling") == 1 and f"{rounded(result.shell.stress, 3)} MPa" in ran.out
    assert not re.search("Solid|Members|Network|(more|less) material", ran.out)
    (rise,) = (price for price in result.prices if price.control == "rise")
    assert f"thrust from {rounded(rise.thrust_before, 3)} to {rounded(rise.thrust_after, 3)} kN" in ran.out
    row = re.search(r"\(0, 0, 0\) +pin +(\S+) +Live load +(\S+) +Live load +(\d+)\n", ran.out)
    worst = result.envelope.footings[0]
    assert [float(row[1]), float(row[2])] == pytest.approx([worst.thrust, worst.vertical], abs=1e-3)
    assert int(row[3]) == math.ceil(1000 * result.shell.bearings[0].width)


def test_uplift_and_the_cases_that_the_envelope_lacks_are_named():
    result = lierne.solve(square_on_corners(2, cases=[{"name": "gale"}]))
    first, *others = result.envelope.footings
    lifted = first.model_copy(update={"least_vertical": -0.125, "least_vertical_case": "gust"})
    envelope = Envelope(footings=[lifted, *others], missing_cases=["gale"])
    said = summary(result.model_copy(update={"envelope": envelope}))
    assert "Footings, in the worst case, leaving out Gale:" in said
    assert re.search(r"Uplift, kN +under\n.* 0\.1250* +Gust\n", said)


def test_a_result_of_an_earlier_release_does_not_claim_the_worst_case():
    saved = Path(__file__).parents[1] / "saved" / "version_1_brief_result.json"
    said = summary(Result.model_validate_json(saved.read_bytes()))
    assert said.startswith("NOT VERIFIED.") and "Footings, under the problem's loads alone:" in said
