"""What programs and saved files may rely on. Add to these lists and files; never take from them."""

import argparse
import inspect
import json
from pathlib import Path

import httpx
import pytest

import compas_lierne
import lierne
from lierne.cli import build_parser
from lierne.formats.reading import read_problem
from lierne.formats.writing import FORMATS, render
from tests.live_service import service  # noqa: F401
from tests.statics import assert_stands

SAVED = Path(__file__).parent / "saved"


def saved(name):
    return json.loads((SAVED / name).read_bytes())


def includes(now, then):
    """Whether `now` has all of `then`: a later release may add keys, but nothing else may differ."""
    if isinstance(then, dict):
        return all(key in now and includes(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(includes, now, then))
    return now == then


def surface(url):
    """Every public name, by the place where it is found."""
    (commands,) = (each for each in build_parser()._actions if isinstance(each, argparse._SubParsersAction))
    found = {
        "lierne": [name for name in lierne.__all__ if getattr(lierne, name)],
        "lierne.solve": list(inspect.signature(lierne.solve).parameters),
        "LierneError": [*vars(lierne.LierneError("", "")), lierne.LierneError.to_dict.__name__],
        "compas_lierne": [name for name in compas_lierne.__all__ if getattr(compas_lierne, name)],
        "formats": [f"{name} {each.extension}" for name, each in FORMATS.items()],
    }
    waiting = list(commands.choices.items())
    for name, parser in waiting:
        found[f"lierne {name}"] = [flag for action in parser._actions for flag in action.option_strings]
        for action in parser._actions:
            if isinstance(action, argparse._SubParsersAction):
                waiting += [(f"{name} {inner}", each) for inner, each in action.choices.items()]
    for model in (lierne.Problem, lierne.Result, lierne.Progress):
        schema = model.model_json_schema()
        for name, part in {model.__name__: schema, **schema.get("$defs", {})}.items():
            found[name] = list(part["properties"])
    for path, methods in httpx.get(f"{url}/openapi.json", trust_env=False).json()["paths"].items():
        for method, operation in methods.items():
            found[f"{method.upper()} {path}"] = [each["name"] for each in operation.get("parameters", [])]
    return found


def test_every_promised_name_is_still_there(service):  # noqa: F811
    now = surface(service.url)
    gone = {place: set(names) - set(now.get(place, ())) for place, names in saved("names.json").items()}
    assert {place: names for place, names in gone.items() if names or place not in now} == {}


@pytest.mark.parametrize("name", ["grid", "mesh", "net", "brief", "shell", "gridshell"])
def test_a_version_1_problem_opens_whole_and_solves(name):
    file = f"version_1_{name}_problem.json"
    problem = read_problem((SAVED / file).read_bytes(), file).problem
    assert includes(problem.model_dump(mode="json"), saved(file))
    assert_stands(saved(file), lierne.solve(problem))


@pytest.mark.parametrize("file", ["version_1_result.json", "version_1_brief_result.json"])
def test_a_version_1_result_opens_whole_and_can_be_written(file):
    then = saved(file)
    result = lierne.Result.model_validate(then)
    assert includes(result.to_dict(), then)
    assert includes(json.loads(render(result, "json")), then)
    ties = then.get("ties", {}).get("members", [])
    assert render(result, "csv").count(b"\n") == 1 + len(then["members"]) + len(then["supports"]) + len(ties)


@pytest.mark.parametrize(
    ("name", "table", "parts"), [("shell", "blocks", "names"), ("gridshell", "members", "cutting_list")]
)
def test_a_saved_shell_or_gridshell_opens_whole_with_its_verdicts(name, table, parts):
    then = saved(f"version_1_{name}_result.json")
    result = lierne.Result.model_validate(then)
    assert includes(result.to_dict(), then)
    assert includes(json.loads(render(result, "json")), then)
    assert render(result, table).count(b"\n") == 1 + len((then["blocks"] or then["gridshell"])[parts])
