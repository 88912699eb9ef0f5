"""A component's self-contained script: imports, the shared code that it uses, its own, and Rhino's class."""

import ast
from collections import Counter
from functools import cache
from pathlib import Path
from typing import NamedTuple

from lierne_grasshopper.builder.component import PACKAGE, Component, Parameter

_ALWAYS_IMPORTED = ("import Grasshopper", "import Rhino", "import System")
# A function that a component may define, the method from which Rhino calls it, and their arguments.
_HOOKS = (
    ("before_solution", "BeforeRunScript", ()),
    ("after_solution", "AfterRunScript", ()),
    ("draw_in_viewport", "DrawViewportWires", ("args",)),
)


class _Module(NamedTuple):
    needs: list[Path]
    imports: list[str]
    names: list[str]
    code: str


def script_of(component: Component, version: str) -> str:
    modules = [_read(path) for path in _in_order([PACKAGE / "runtime" / "wires.py", component.source])]
    names = [name for module in modules for name in module.names]
    imports = {*_ALWAYS_IMPORTED, *(line for module in modules for line in module.imports)}
    # Rhino may bind parameters among the script's globals, so those must not clash either.
    parameters = {parameter.name for parameter in component.inputs + component.outputs}
    imported = [line.split("#")[0].split()[-1] for line in imports]
    clashes = [name for name, count in Counter([*names, *parameters, *imported]).items() if count > 1]
    if clashes:
        raise ValueError(f"{component.name} would define {', '.join(clashes)} twice")
    parts = [
        f'#! python 3\n"""{component.full_name} {version}, built by `lierne grasshopper build`."""\n\n'
        + "\n".join(sorted(imports, key=lambda line: (line.startswith("from"), line))),
        *(module.code for module in modules),
        _rhino_class(component, names),
    ]
    # Escapes mean the same inside string literals, and do not depend on the encoding that Rhino assumes.
    return "\n\n\n".join(parts).encode("ascii", "backslashreplace").decode() + "\n"


def _in_order(paths: list[Path]) -> list[Path]:
    """Each module once, after those it needs."""
    return list(dict.fromkeys(each for path in paths for each in [*_in_order(_read(path).needs), path]))


@cache
def _read(path: Path) -> _Module:
    text = path.read_text(encoding="utf-8")
    lines = text.splitlines()
    needs = []
    imports = []
    names = []
    header_end = 0
    for node in ast.parse(text).body:
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith(PACKAGE.name):
            needs.append(PACKAGE.parent.joinpath(*str(node.module).split(".")).with_suffix(".py"))
        elif isinstance(node, ast.ImportFrom):
            imports += [f"from {node.module} import {alias.name}" for alias in node.names]
        elif isinstance(node, ast.Import):
            imports.append(lines[node.lineno - 1])
        else:
            names += _defined_by(node)
            continue
        header_end = node.end_lineno or node.lineno
    return _Module(needs, imports, names, "\n".join(lines[header_end:]).strip())


def _defined_by(node: ast.stmt) -> list[str]:
    if isinstance(node, (ast.FunctionDef, ast.ClassDef)):
        return [node.name]
    return [
        name.id for name in ast.walk(node) if isinstance(name, ast.Name) and isinstance(name.ctx, ast.Store)
    ]


def _rhino_class(component: Component, names: list[str]) -> str:
    """Rhino's editor matches the signature to the parameters, so it is spelt the editor's way."""
    signature = ", ".join(["self", *map(_argument, component.inputs)])
    values = ", ".join(f'"{parameter.name}": {parameter.name}' for parameter in component.inputs)
    lists = {each.name: each.python_type != "Any" for each in component.inputs if each.is_list}
    lines = [
        "class LierneComponent(Grasshopper.Kernel.GH_ScriptInstance):",
        f"    def RunScript({signature}):",
        f"        return guarded(run, {{{values}}}, {lists}, {len(component.outputs)})",
    ]
    for function, method, arguments in _HOOKS:
        if function in names:
            lines += ["", f"    def {method}({', '.join(['self', *arguments])}):"]
            lines += [f"        {function}({', '.join(arguments)})"]
    return "\n".join(lines)


def _argument(parameter: Parameter) -> str:
    dotnet_type = parameter.hint.dotnet_type
    spelt = dotnet_type if dotnet_type.startswith("Rhino") else parameter.python_type.replace("Any", "object")
    if parameter.is_list:
        return f"{parameter.name}: System.Collections.Generic.List[{spelt}]"
    return parameter.name if spelt == "object" else f"{parameter.name}: {spelt}"
