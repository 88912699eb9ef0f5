"""A shell's blocks, from the problem to their files and their drawing."""

import compas
import pytest

from compas_lierne import Problem, Vault
from tests.compas_plugin.plans import SAVED, square
from tests.compas_plugin.test_brief import drawn

RED = [216, 30, 30]


@pytest.fixture(scope="module")
def vault(client):
    problem = square(6, divisions=8, rise=2, shell=0.15, unit_weight=23, block_size=0.8, friction=0.7)
    problem.add_case("Snow")
    problem.add_case("Wind")
    return client.solve(problem)


@pytest.fixture
def failing(vault):
    result = vault.to_result()
    result["blocks"]["checks"][0].update(verdict="not_verified")
    result["blocks"]["checks"][1].update(verdict="falls", moving=[20])
    return Vault.from_result(result)


def test_the_settings_are_keys_of_the_shell_and_can_be_taken_back():
    problem = Problem(block_size=0.7, friction=0.5, centring_spacing=1, shell=0.1)
    assert problem.__data__["shell"] == {
        "thickness": 0.1,
        "blocks": {"size": 0.7, "friction": 0.5, "centring_spacing": 1},
    }
    assert problem.friction == 0.5
    problem.block_size = problem.friction = problem.centring_spacing = None
    assert problem.__data__["shell"] == {"thickness": 0.1} and problem.block_size is None


def test_blocks_are_closed_named_meshes(vault):
    cut, blocks = vault.figures["blocks"], vault.blocks
    assert [block.name for block in blocks] == cut["names"] != []
    assert all(block.is_closed() for block in blocks)
    for name, key in {
        "course": "courses",
        "mass": "masses",
        "stock": "stocks",
        "is_support": "fixed",
    }.items():
        assert [block.attributes[name] for block in blocks] == cut[key]
    assert Vault.from_json(SAVED / "version_1_result.json").blocks == []


def test_a_round_trip_loses_nothing(client, vault, tmp_path):
    result = vault.to_result()
    assert compas.json_loads(compas.json_dumps(vault)).to_result() == result
    client.export(vault, tmp_path / "vault.json")
    client.export(vault, tmp_path / "vault.compas.json")
    assert compas.json_load(tmp_path / "vault.json") == result
    assert Vault.from_json(tmp_path / "vault.compas.json").to_result() == result
    plain = compas.json_load(tmp_path / "vault.compas.json")["blocks"]
    assert [block.attributes["name"] for block in plain] == result["blocks"]["names"]


def test_the_table_of_blocks_is_exported_by_its_extension(client, vault, tmp_path):
    client.export(vault, tmp_path / "hall.blocks.csv")
    assert len((tmp_path / "hall.blocks.csv").read_text("utf-8").splitlines()) == 1 + len(vault.blocks)


def test_blocks_that_do_not_stand_lead_the_summary(vault, failing):
    assert str(vault).startswith("Case") and "stand under the problem's loads, 'Snow', 'Wind'." in str(vault)
    assert str(failing).splitlines()[:2] == [
        "THE BLOCKS FALL under 'Wind'.",
        "The blocks are NOT VERIFIED under 'Snow'.",
    ]
    assert "stand under the problem's loads." in str(failing) and str(failing).count("not a guarantee") == 1


def test_the_scene_draws_them_in_red_where_they_move(failing, tmp_path):
    def meshes(**options):
        return {part["Name"]: part for part in drawn(failing, tmp_path, **options) if "faces" in part}

    cut = failing.figures["blocks"]
    own, wind = meshes(), meshes(case="Wind")
    assert list(own) == [f"Hall.block.{name}" for name in cut["names"]]
    assert [float(part["mass_kg"]) for part in own.values()] == cut["masses"]
    assert RED not in [part["ObjectColor"] for part in own.values()]
    assert [name for name, part in wind.items() if part["ObjectColor"] == RED] == [list(own)[20]]
    assert list(meshes(show_blocks=False)) == ["Hall.surface"]
