"""What scripts and saved files may rely on. Add to these lists and files; never edit them."""

import inspect
import json
import lzma

import compas
import pytest

import compas_lierne
from compas_lierne import Problem, Vault
from compas_lierne.loads import Case
from compas_lierne.scene.parts import VaultObject
from tests.compas_plugin.plans import SAVED, outline, square
from tests.compas_plugin.test_brief import without_guids

CLASSES = [*(getattr(compas_lierne, name) for name in compas_lierne.__all__), Case, VaultObject]


def arguments_of(member):
    """None for an attribute."""
    if not (inspect.isfunction(member) or inspect.ismethod(member)):
        return None
    return [
        name for name, each in inspect.signature(member).parameters.items() if each.kind != each.VAR_KEYWORD
    ]


def cut_shell():
    problem = square(4, divisions=8, rise=1.5, shell=0.15, unit_weight=23, block_size=0.7, friction=0.7)
    problem.add_case("Snow", live=0.5)
    return problem


def tied_gridshell():
    problem = Problem(
        outline(4), rise=1.5, gridshell="steel", cell=1, gridshell_pattern="quads", tie_stress=300
    )
    for corner in outline(4).points:
        problem.add_point_support(corner, "roller")
    problem.add_pressure(1)
    problem.add_case("Snow", live=0.5)
    return problem


def test_every_promised_name_keeps_its_arguments_in_their_order():
    classes = {each.__name__: each for each in CLASSES}
    for name, then in json.loads((SAVED / "names.json").read_bytes()).items():
        owner, member = name.split(".")
        now = arguments_of(getattr(classes[owner], member))
        assert (now and now[: len(then)]) == then, name


@pytest.mark.parametrize(("name", "problem"), [("blocks", cut_shell()), ("gridshell", tied_gridshell())])
def test_a_problem_and_its_vault_that_were_saved_open_whole(name, problem):
    text = lzma.decompress((SAVED / f"version_1_{name}.json.xz").read_bytes()).decode("utf-8")
    saved = compas.json_loads(text)
    assert saved["problem"].__data__ == problem.__data__
    assert without_guids(compas.json_dumps(saved)) == without_guids(text)
    assert "under 'Snow'" in str(saved["vault"])
    bare = compas.json_dumps(saved["vault"].__data__)
    assert Vault.from_jsonstring(bare).to_result() == saved["vault"].to_result()
