import json
import subprocess
import sys

import numpy as np
import pytest
from compas import json_dumps, json_load, json_loads
from compas_fd.solvers import fd_numpy

from compas_lierne import Comparison, Convergence, LierneError, Problem, Vault
from tests.compas_plugin.plans import SAVED, barrel, courtyard, pointed, pushed, quarter, square, two_bars


@pytest.mark.parametrize(
    "problem",
    [
        square(12000, units="mm", divisions=6),
        square(10, levels=(0, 1, 3, 0.5), divisions=4),
        courtyard(unit_weight=24, shell_thickness=0.1),
        pointed(),
        pushed(),
        barrel(),
        quarter(),
        two_bars(),
    ],
    ids=["millimetres", "levels", "webs", "unused nodes", "pushed", "barrel", "symmetry", "no area"],
)
def test_compas_fd_finds_our_shape_from_our_force_densities(client, problem):
    vault = client.solve(problem)
    arguments, ours = vault.to_fd_arguments(), vault.to_result()
    nodes, reactions = (np.array(ours[key])[np.unique(ours["members"])] for key in ("nodes", "reactions"))
    forgotten = np.zeros_like(nodes)
    forgotten[arguments["fixed"]] = nodes[arguments["fixed"]]
    theirs = fd_numpy(**{**arguments, "vertices": forgotten})
    assert len(arguments["fixed"]) < len(nodes)
    assert np.abs(theirs.vertices - nodes).max() < 1e-6 * vault.rise
    assert -theirs.forces.ravel() == pytest.approx(ours["forces"], rel=1e-5)
    assert np.abs(theirs.residuals + reactions).max() < 1e-6 * np.abs(ours["loads"]).sum()


def test_the_graph_and_the_mesh_share_their_keys_and_attributes(full_vault):
    graph, mesh = full_vault.graph, full_vault.mesh
    names = ["x", "y", "z", "px", "py", "pz", "rx", "ry", "rz", "is_support", "support", "thrust"]
    assert graph.nodes_attributes(names) == mesh.vertices_attributes(names)
    assert sum(graph.nodes_attribute("pz")) == pytest.approx(-64)
    supports = list(graph.nodes_where(is_support=True))
    assert graph.nodes_attribute("rz", keys=supports) == pytest.approx([16] * 4, rel=1e-4)
    for node in supports:
        rx, ry, thrust = graph.node_attributes(node, ["rx", "ry", "thrust"])
        assert thrust == pytest.approx(np.hypot(rx, ry))
    assert graph.edges_attribute("area") == pytest.approx(np.array(graph.edges_attribute("force")) / 1000)


def test_the_solid_the_mass_and_the_carbon(full_vault):
    solid = full_vault.solid
    assert solid.is_closed()
    assert solid.attributes["volume"] == pytest.approx(full_vault.mesh.area() / 1e6 * 0.1)
    assert solid.attributes["carbon"] == pytest.approx(solid.attributes["volume"] * 240)
    assert (full_vault.mass, full_vault.carbon) == pytest.approx(np.array([2400, 240]) * full_vault.volume)


def test_each_member_names_its_edge_of_the_force_diagram(full_vault):
    graph, diagram = full_vault.graph, full_vault.force_diagram
    for member, attributes in graph.edges(data=True):
        thrust = graph.edge_vector(member) * attributes["force_density"]
        assert diagram.has_edge(attributes["reciprocal"], directed=False)
        assert list(diagram.edge_vector(attributes["reciprocal"])) == pytest.approx(
            [*thrust[:2], 0], abs=1e-5
        )


def test_a_vault_survives_json(full_vault):
    loaded = json_loads(json_dumps({"roof": full_vault}))["roof"]
    assert (type(loaded), loaded.guid) == (Vault, full_vault.guid)
    assert loaded.to_result() == full_vault.to_result()


def test_a_copy_is_its_own(full_vault):
    copy = full_vault.copy()
    copy.graph.node_attribute(0, "z", 99)
    assert full_vault.graph.node_attribute(0, "z") != 99


def test_the_services_compas_file_opens_with_compas_alone_and_is_a_whole_vault(client, full_vault, tmp_path):
    path = tmp_path / "vault.compas.json"
    client.export(full_vault, path)
    script = (
        "import sys, compas; sys.modules['compas_lierne'] = None\n"
        "saved = compas.json_load(sys.argv[1])\n"
        "print(saved['graph'].number_of_edges(), saved['mesh'].number_of_faces())"
    )
    printed = subprocess.check_output([sys.executable, "-c", script, path], text=True)
    assert printed.split() == [
        str(full_vault.graph.number_of_edges()),
        str(full_vault.mesh.number_of_faces()),
    ]
    assert Vault.from_json(path).to_result() == full_vault.to_result()


def test_the_services_compas_file_is_read_back_as_a_problem(client, full_vault, tmp_path):
    client.export(full_vault, tmp_path / "vault.compas.json")
    again = client.solve(client.convert(tmp_path / "vault.compas.json"))
    assert (again.units, again.load_path) == ("mm", pytest.approx(full_vault.load_path, rel=1e-4))


def test_the_thrust_on_a_closed_wall_is_printed_per_metre(client):
    printed = str(client.solve(pointed()))
    assert "Most thrust along a curve" in printed and "Most thrust on a footing" not in printed


def test_files_saved_by_version_1_still_load():
    saved = json_load(SAVED / "version_1.json")
    assert {name: type(item) for name, item in saved.items()} == {
        "problem": Problem,
        "vault": Vault,
        "comparison": Comparison,
        "convergence": Convergence,
    }
    result = json.loads((SAVED / "version_1_result.json").read_text(encoding="utf-8"))
    assert saved["vault"].to_result() == result
    assert Vault.from_json(SAVED / "version_1.compas.json").to_result() == result
    assert Vault.from_json(SAVED / "version_1_result.json").to_result() == result
    assert (saved["problem"].divisions, saved["problem"].planar) == (2, True)
    assert saved["comparison"].graph("full").number_of_nodes() == 9
    assert [row["divisions"] for row in saved["convergence"].rows] == [2, 4, 6]


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        (Vault, '{"version": 2}', "Update compas_lierne"),
        (Problem, '{"version": 2}', "Update compas_lierne"),
        (Vault, '{"boundary": []}', "not a Vault"),
        (Problem, '{\n"rise": }', "line 2"),
        (Comparison, "[]", "not a Comparison"),
    ],
)
def test_a_later_version_or_another_kind_of_file_is_refused(kind, text, words):
    with pytest.raises(LierneError, match=words):
        kind.from_jsonstring(text)
