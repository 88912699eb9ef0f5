"""The PROBLEM argument, and the flags that supply or override what its file holds."""

import argparse
import math
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from lierne.cli.console import printable, report_warnings
from lierne.errors import LierneError, invalid
from lierne.settings import GROUPS, SETTINGS, Kind, Setting, flag_of

if TYPE_CHECKING:
    from lierne.formats.reading import Overrides, Reading
    from lierne.formats.reading.models import Account


def number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"expected a number such as 2.5, without a unit (got {text!a})")
    return value


def share(text: str) -> float:
    if text.endswith("%"):
        return number(text[:-1]) / 100
    return number(text)


_PARSERS: dict[Kind, Callable[[str], Any]] = {"number": number, "share": share, "count": int, "word": str}


def flag_options(setting: Setting) -> dict[str, Any]:
    """As `add_argument` takes them."""
    purpose = setting.description.replace("%", "%%")
    if setting.kind == "switch":
        return {"action": argparse.BooleanOptionalAction, "help": purpose}
    action = "append" if setting.repeats else "store"
    return {"action": action, "type": _PARSERS[setting.kind], "metavar": setting.metavar, "help": purpose}


def add_override_flags(parser: argparse.ArgumentParser) -> None:
    for title, settings in GROUPS.items():
        group = parser.add_argument_group(title)
        for setting in settings:
            group.add_argument(flag_of(setting.name), **flag_options(setting))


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

    given = {name: getattr(args, name) for name in SETTINGS}
    try:
        return Overrides(**given)
    except LierneError as error:
        name = (error.field or "").partition("[")[0]
        if name not in SETTINGS:
            raise
        reason = error.message.removeprefix(f"{error.field}: ")
        raise invalid(flag_of(name), f"{flag_of(name)}: {reason}") from None


def load_problem(args: argparse.Namespace) -> "Reading":
    """The problem in the file `args.problem`, with the flags applied, and all that is doubtful about it."""
    from lierne.formats.reading import read_problem
    from lierne.plan.context import plan_context

    overrides = overrides_from(args)
    reading = read_problem(read_input(args.problem), args.problem.name, overrides)
    return reading._replace(warnings=reading.warnings + plan_context(reading.problem).warnings)


def report_reading(account: "Account | None", warnings: list[str], file: TextIO | None = None) -> None:
    """Says what was made of a drawing, on standard output unless another `file` is given."""
    for sentence in account.summary if account else ():
        print(printable(sentence), file=file)
    report_warnings(warnings)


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
