"""A shell, from the problem to its files and its drawing."""

from collections import Counter

import compas
import pytest

from compas_lierne import LierneError, Problem, Vault
from tests.compas_plugin.plans import square
from tests.compas_plugin.test_brief import drawn


@pytest.fixture(scope="module")
def shell(client):
    problem = square(8, divisions=8, unit_weight=18, shell="auto", smooth=0.02, rise=3)
    problem.add_case("Snow", live=1)
    return compas.json_loads(compas.json_dumps(client.solve(problem)))


def test_the_unit_weight_follows_the_shell():
    keys = {"version": 1, "shell": {"thickness": 0.1, "unit_weight": 18}}
    problem = Problem(unit_weight=18, shell=0.1)
    assert problem.__data__ == Problem(shell=0.1, unit_weight=18).__data__ == keys
    problem.shell = None
    assert problem.__data__ == {"version": 1, "self_weight": {"unit_weight": 18}}


def test_a_shell_has_forces_in_its_faces_and_no_straight_members(shell):
    assert (
        shell.is_shell and shell.graph.number_of_edges() == shell.check_graph("Snow").number_of_edges() == 0
    )
    assert shell.mesh.faces_attributes(["n1", "n2"]) == shell.shell["principal_forces"]
    assert len(shell.thrust_lines) == len(shell.shell["lines"]) > 0
    for convert in (shell.to_fd_arguments, shell.to_form_diagram):
        with pytest.raises(LierneError, match="straight members"):
            convert()


def test_its_summary_leads_with_the_verdict_and_the_envelope(shell):
    text = str(shell)
    verdict, body, thrust, *_ = text.splitlines()
    assert verdict == f"Case 'Snow': stands, needs {shell.governing_check['required_thickness']:g} m."
    assert body.startswith(f"Shell: {shell.shell['thickness']:g} m thick")
    assert body.endswith(f"{shell.shell['mass']:.0f} kg") and thrust.startswith("Most thrust")
    heaviest = max(footing["vertical"] for footing in shell.envelope["footings"])
    assert f"{heaviest:.1f} kN, under 'Snow'" in text and heaviest > shell.footings[0]["vertical"]
    assert "Buckling" in text and "Solid" not in text and "% material" not in text


def test_it_goes_to_the_service_and_comes_back_whole(client, shell, tmp_path):
    client.export(shell, tmp_path / "shell.compas.json")
    result = shell.to_result()
    assert len(result["members"]) == len(result["thrusts"]) == len(result["areas"]) > 0
    assert Vault.from_json(tmp_path / "shell.compas.json").to_result() == result


def test_it_is_drawn_as_a_surface_with_lines_and_its_case_as_marks(shell, tmp_path):
    names = Counter(part["Name"] for part in drawn(shell, tmp_path, show_members=True, case="Snow"))
    check = shell.governing_check
    assert names == {
        "Hall.surface": 1,
        "Hall.thrust_line": len(shell.thrust_lines),
        "Hall.reaction": 4,
        "Hall.live": sum(share > 0 for share in check["loaded"]),
        "Hall.hinge": len(check["touches"]),
    }


def test_an_overstressed_shell_says_so_first(client):
    vault = client.solve(square(8, divisions=4, unit_weight=18, shell=0.1, stress=0.001))
    assert str(vault).startswith("OVERSTRESSED")
