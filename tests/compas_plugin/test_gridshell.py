"""A gridshell, from the problem to its files and its drawing."""

from zipfile import is_zipfile

import compas
import pytest

from compas_lierne import LierneError, Problem, Vault
from compas_lierne.network import ordered_members
from tests.compas_plugin.plans import SAVED, square
from tests.compas_plugin.test_brief import drawn


@pytest.fixture(scope="module")
def vault(client):
    return client.solve(square(6, rise=2, gridshell="timber", cell=1.5, gridshell_pattern="quads"))


def test_the_settings_are_keys_of_the_gridshell():
    problem = Problem(gridshell={"density": 9}, buckling_factor=3, deflection_limit=300, sections=2)
    assert problem.__data__["gridshell"] == {
        "material": {"density": 9},
        "buckling_factor": 3,
        "deflection_limit": 300,
        "sections": 2,
    }
    with pytest.raises(LierneError, match="gridshell_pattern"):
        Problem(pattern="quads")


def test_the_frame_is_a_graph_with_sections_and_utilisations(vault):
    data, frame = vault.figures["gridshell"], vault.gridshell
    members = ordered_members(frame)
    assert [list(member) for member in members] == data["members"]
    assert frame.edges_attribute("section", keys=members) == data["sections"]
    assert frame.edges_attribute("utilisation", keys=members) == data["utilisations"]
    mass = sum(
        frame.edge_length(edge) * own["section"]["width"] * own["section"]["depth"]
        for edge, own in frame.edges(data=True)
    )
    assert mass * data["material"]["density"] == pytest.approx(frame.attributes["mass"])
    assert len(list(frame.nodes_where(is_support=True))) == 4
    assert set(map(frozenset, vault.panes.edges())) == set(map(frozenset, members))


def test_a_round_trip_loses_nothing(client, vault, tmp_path):
    assert compas.json_loads(compas.json_dumps(vault)).to_result() == vault.to_result()
    for file in ("a.compas.json", "a.xlsx", "a.members.csv"):
        client.export(vault, tmp_path / file)
    assert Vault.from_json(tmp_path / "a.compas.json").to_result() == vault.to_result()
    assert compas.json_load(tmp_path / "a.compas.json")["gridshell"].__data__ == vault.gridshell.__data__
    assert is_zipfile(tmp_path / "a.xlsx") and "M1" in (tmp_path / "a.members.csv").read_text("utf-8")


def test_saved_ribs_have_no_frame_and_say_that_they_ignore_buckling():
    ribs = Vault.from_json(SAVED / "version_1_result.json")
    assert ribs.gridshell is None and ribs.panes is None
    assert str(ribs).startswith("It is in balance") and "ignores buckling" in str(ribs)


def test_the_summary_and_the_scene_are_of_the_frame(vault, tmp_path):
    data = vault.figures["gridshell"]
    verdict, *sections, mass = str(vault).partition("\nMost thrust")[0].splitlines()
    assert "within its limits" in verdict and mass.startswith(f"Mass: {data['mass']:.0f} kg")
    assert sum(int(line.split(" of rectangle ")[0]) for line in sections) == len(data["members"])
    assert str(vault).count("not a code check") == 1 and "load path" not in str(vault)
    panes, *members = drawn(vault, tmp_path, show_members=True)
    assert panes["Name"] == "Hall.panes" and len(panes["faces"]) == len(data["faces"])
    assert [float(member["utilisation"]) for member in members] == data["utilisations"]
    assert [float(member["depth"]) for member in members] == [each["depth"] for each in data["sections"]]
