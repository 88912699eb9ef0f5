"""The PROBLEM argument, and the flags that supply or override what its file holds."""

import argparse
import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lierne.errors import LierneError, invalid

if TYPE_CHECKING:
    from lierne.formats.reading import Overrides, Reading


def number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"expected a number such as 2.5, without a unit (got {text!a})")
    return value


def share(text: str) -> float:
    return number(text[:-1]) / 100 if text.endswith("%") else number(text)


def _flag(metavar: str, purpose: str, kind: Any = number) -> dict[str, Any]:
    return {"metavar": metavar, "help": purpose, "type": kind}


# One flag for each field of Overrides, which is not imported here because pydantic is slow to load.
_GROUPS: dict[str, dict[str, dict[str, Any]]] = {
    "plan and load": {
        "pressure": _flag("KN/M2", "downward load on the whole plan"),
        "supports": _flag("boundary|corners", "pin the whole outline, or its corners", str),
        "units": _flag("m|cm|mm|ft|in", "what the file's coordinates are in", str),
        "plan": _flag("N", "which plan to take from a drawing that holds several, from 1", int),
        "stress": _flag("MPA", "allowable compression"),
    },
    "layout": {
        "divisions": _flag("N", "grid cells along the plan's longer side", int),
        "spacing": _flag("LENGTH", "grid spacing, instead of --divisions"),
        "connectivity": _flag("full|adjacent|pattern", "which pairs of nodes may become members", str),
    },
    "controls (lengths are in the problem's units)": {
        "rise": _flag("LENGTH", "height of the crown above the lowest support"),
        "self_weight": _flag("KN/M3", "unit weight: the vault also carries its own members"),
        "shell": _flag("LENGTH", "with --self-weight: weigh a shell this thick instead of the members"),
        "planar": {
            "action": argparse.BooleanOptionalAction,
            "help": "no members cross in plan; also gives the force diagram",
        },
        "simplify": _flag("SHARE", "extra material to spend on fewer members, as 0.01 or 1%%", share),
    },
    "quantities": {
        "solid": _flag("LENGTH", "thicken the surface into a closed solid"),
        "density": _flag("KG/M3", "report the mass"),
        "carbon_factor": _flag("KGCO2E/KG", "with --density: report the embodied carbon"),
    },
    "solver": {
        "tolerance": _flag("GAP", "largest gap that counts as optimal, as 1e-4 or 0.01%%", share),
        "time_limit": _flag("SECONDS", "stop here, with the best vault so far"),
        "backend": _flag("NAME", "auto, nodal, or a cvxpy cone solver such as clarabel", str),
    },
}


def flag_of(field: str) -> str:
    return f"--{field.replace('_', '-')}"


def add_override_flags(parser: argparse.ArgumentParser) -> None:
    for title, flags in _GROUPS.items():
        group = parser.add_argument_group(title)
        for field, options in flags.items():
            group.add_argument(flag_of(field), **options)


def add_problem_flags(parser: argparse.ArgumentParser) -> None:
    """The positional `problem` (a path) and every override."""
    parser.add_argument(
        "problem",
        type=Path,
        metavar="PROBLEM",
        help="a problem (.json), a drawing (.3dm, .dxf) or a pattern (.obj, COMPAS or RhinoVAULT .json)",
    )
    add_override_flags(parser)


def overrides_from(args: argparse.Namespace) -> "Overrides":
    from lierne.formats.reading.overrides import Overrides

    given = {field: getattr(args, field) for flags in _GROUPS.values() for field in flags}
    try:
        return Overrides(**given)
    except LierneError as error:
        if error.field not in given:
            raise
        flag = flag_of(error.field)
        raise invalid(flag, error.message.replace(error.field, flag, 1)) from None


def load_problem(args: argparse.Namespace) -> "Reading":
    """The problem in the file `args.problem`, with the flags applied, and all that is doubtful about it."""
    from lierne.formats.reading import Reading, read_problem
    from lierne.plan.context import plan_context

    overrides = overrides_from(args)
    problem, warnings = read_problem(read_input(args.problem), args.problem.name, overrides)
    return Reading(problem, warnings + plan_context(problem).warnings)


def read_input(path: Path) -> bytes:
    if path.is_dir():
        raise invalid(None, f"{path} is a folder. Name the problem's file inside it.")
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise invalid(
            None, f"There is no file {path}. For problems to start from, run: lierne examples vaults"
        ) from None
    except OSError as error:
        raise invalid(None, f"{path} cannot be read: {error.strerror}.") from None
