"""`lierne convert`."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from lierne.cli.console import report_written
from lierne.cli.outputs import check_outputs
from lierne.cli.problem_flags import (
    add_problem_flags,
    load_problem,
    overrides_from,
    read_input,
    report_reading,
)
from lierne.errors import LierneError
from lierne.formats.writing import replace_file

LINE_LENGTH = 100
EXTENSIONS = (".json", ".png")


def add_commands(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "convert",
        help="turn a drawing or a pattern into a problem file",
        description="Write the problem that `lierne solve` would solve, to check it or to edit it.",
        usage="%(prog)s PROBLEM [-o FILE]... [flags]",
    )
    add_problem_flags(parser)
    purpose = "the problem as .json, or a .png of the reading; repeat for both (default: print it)"
    parser.add_argument(
        "-o", "--output", type=Path, action="append", default=[], metavar="FILE", help=purpose
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from lierne.cli.summary import describe

    check_outputs(args.output, EXTENSIONS, [args.problem])
    pictures = [path for path in args.output if path.suffix.lower() == ".png"]
    problems = [path for path in args.output if path not in pictures]
    if pictures:
        _draw(args, pictures, is_all=not problems)
    if pictures and not problems:
        return 0
    reading = load_problem(args)
    text = _editable(reading.problem.to_dict())
    if not problems:
        report_reading(reading.account, reading.warnings, sys.stderr)
        print(text)
        return 0
    for path in problems:
        replace_file(path, f"{text}\n".encode())
    report_reading(reading.account, reading.warnings)
    print(f"Read a plan of {describe(reading.problem)}.")
    for path in problems:
        report_written(path)
    return 0


def _draw(args: argparse.Namespace, paths: list[Path], is_all: bool) -> None:
    """A picture needs no loads or supports. Where there is no plan either, it shows the refusal."""
    from lierne.formats.reading.files import Draft, read_draft
    from lierne.formats.reading.underlay import read_underlay
    from lierne.formats.reading_picture import render_reading

    file = (read_input(args.problem), args.problem.name, overrides_from(args))
    underlay, _ = read_underlay(*file)
    try:
        outcome: Draft | LierneError = read_draft(*file)
    except LierneError as error:
        outcome = error
    picture = render_reading(args.problem.name, underlay, outcome)
    if is_all and not isinstance(outcome, LierneError):
        report_reading(outcome.account, list(dict.fromkeys(outcome.warnings)))
    for path in paths:
        replace_file(path, picture)
        report_written(path)
    if isinstance(outcome, LierneError):
        raise outcome


def _editable(data: Any, indent: str = "") -> str:
    """JSON that opens out only what is too long for a line; `json.dumps` gives every number its own."""
    flat = json.dumps(data)
    if len(indent + flat) <= LINE_LENGTH or not isinstance(data, dict | list):
        return flat
    inner = indent + "  "
    if isinstance(data, dict):
        items = [f"{inner}{json.dumps(key)}: {_editable(value, inner)}" for key, value in data.items()]
    else:
        items = [inner + _editable(value, inner) for value in data]
    return f"{flat[0]}\n" + ",\n".join(items) + f"\n{indent}{flat[-1]}"
