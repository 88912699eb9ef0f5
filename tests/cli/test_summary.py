"""What `lierne solve` says about footings, ties, shells and load cases."""

import json
import math
import re
from pathlib import Path

import pytest

import lierne
from lierne.cli.summary import summary
from lierne.result import Check, ShellQuantities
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
    assert re.match(
        rf"  Shell +{shell['volume']:#.4g} m³ at 0.05 m thick\n  Network ", ran.out.split("\n\n")[1]
    )
    figures = re.search(
        r"Ties +4, up to (\S+) kN on (\S+) mm²; (\S+) m³, (\S+) kg, (\S+) kgCO₂e", ran.out
    ).groups()
    force = max(ties["forces"])
    expected = [force, force * 1e5, 0.4 * force, 40 * force, 80 * force]
    assert [float(figure.replace(",", "")) for figure in figures] == pytest.approx(expected, rel=6e-3)


@pytest.fixture(scope="module")
def said_of():
    """The summary's first paragraph, for a 120 mm shell whose cases need these thicknesses."""
    result = lierne.solve(square_on_corners(2))

    def said(needs, units="m", has=0.12, **keys):
        checks = [
            Check(name=name, thickness=need, factor=has / need if need and has else None, **keys)
            for name, need in needs.items()
        ]
        shell = ShellQuantities(thickness=has, area=1, volume=1) if has else None
        changed = result.model_copy(update={"checks": checks, "shell": shell, "units": units})
        return summary(changed).split("\n\n")[0].splitlines()

    return said


def test_the_governing_case_leads(said_of):
    assert said_of({"crowd": 0.0801, "snow": 0.14}, half="west") == [
        "TOO THIN. Snow on the west half needs 140 mm; the shell has 120.",
        "  Crowd on the west half needs 81 mm; the shell has 120.",
    ]


def test_none_found_comes_first_and_is_not_called_impossible(said_of):
    first, second = said_of({"Snow": 0.5, "Gale": None})
    assert first == "NONE FOUND. Gale: the vault is not shown to stand, nor to fall."
    assert second.startswith("  TOO THIN. Snow")


@pytest.mark.parametrize(
    ("need", "keys", "words"),
    [
        (0.1201, {}, "TOO THIN. Snow needs 121 mm; the shell has 120."),
        (0.0853, {"has": 0.0855}, "Snow needs 85.5 mm; the shell has 85.5."),
        (1400.2, {"has": None, "units": "mm"}, "Snow needs 1,401 mm."),
        (0.351, {"has": 0.5, "units": "ft"}, "Snow needs 4.3 in; the shell has 6."),
        (0, {}, "Snow needs no thickness."),
        (
            0.074,
            {"surface_thickness": 0.2791},
            "NOT SHOWN. Snow needs 74 mm along the members, 280 within the surface; the shell has 120.",
        ),
    ],
)
def test_rounding_never_hides_or_invents_a_shortfall(said_of, need, keys, words):
    assert said_of({"Snow": need}, **keys) == [words]


def test_a_proviso_follows_its_case(said_of):
    assert said_of({"Snow": 0.1}, note="Some members stray.")[1] == "    Some members stray."


def test_a_name_cannot_drive_the_terminal_or_forge_a_line(said_of):
    (line,) = said_of({"a\x1b[2J\nOptimal\u202e": 0.2})
    assert line.startswith(r"TOO THIN. A\x1b[2J Optimal\u202e needs")


def test_live_load_from_the_flag_to_the_first_line(command, square):
    ran = command("solve square.json --live 1.5 --solid 0.001 -o vault.json")
    (check,) = json.loads(Path("vault.json").read_bytes())["checks"]
    governing = f"Live load on the {check['half']} half"
    needs = math.ceil(1000 * check["thickness"])
    assert ran.status == 0 and ran.out.startswith(
        f"TOO THIN. {governing} needs {needs} mm; the solid has 1.\n"
    )
