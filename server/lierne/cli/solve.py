"""`lierne solve`."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from lierne.cli.console import REFUSED, report_error, report_warnings, report_written
from lierne.cli.outputs import add_output_flag, check_outputs
from lierne.cli.problem_flags import add_problem_flags, load_problem, report_reading
from lierne.errors import LierneError, invalid
from lierne.formats.writing import EXTENSIONS, check_parts, format_of, parts_of, save

if TYPE_CHECKING:
    from lierne.problem import Problem
    from lierne.result import Result


def add_commands(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "solve",
        help="find the vault for a problem or a drawing",
        description="Find the vault, print a summary and write files. Ctrl-C keeps the best vault so far.",
        usage="%(prog)s PROBLEM [-o FILE]... [flags]",
    )
    add_problem_flags(parser)
    add_output_flag(parser, EXTENSIONS)
    parser.add_argument(
        "--verbose", action="store_true", help="Print each round, and each fallback that is taken."
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from lierne.cli.summary import summary

    check_outputs(args.output, EXTENSIONS, [args.problem])
    reading = load_problem(args)
    for path in args.output:
        _check_contents(format_of(path), reading.problem)
    # Said first: a guess made in reading is often why a problem is then refused.
    report_reading(reading.account, reading.warnings)
    result = _solve(reading.problem, verbose=args.verbose)
    fresh = [warning for warning in result.warnings if warning not in reading.warnings]
    recorded = result.model_copy(update={"warnings": [*reading.warnings, *fresh]})
    # Saved before anything is printed, so that a closed pipe cannot cost the files.
    failures = {path: _try_to_save(recorded, path) for path in args.output}
    print(summary(result))
    report_warnings(fresh)
    for path, failure in failures.items():
        if failure is None:
            report_written(path)
        else:
            report_error(failure)
    return REFUSED if any(failures.values()) else 0


def _check_contents(name: str, problem: "Problem") -> None:
    """Refuse a format that the result could not fill."""
    if name == "stl" and not (problem.solid or problem.shell or problem.gridshell):
        raise invalid("--solid", "An .stl file holds a solid. Give its thickness with --solid.")
    check_parts(name, parts_of(problem), by_flag=True)


def _solve(problem: "Problem", *, verbose: bool) -> "Result":
    from lierne.cli.progress import shown_log, shown_progress
    from lierne.pipeline import is_compiled, solve

    # Every solve needs these. One that never needs the rest must not say this each time.
    if not is_compiled("lierne.optimize.cholesky"):
        print("Compiling the solver for this computer. It takes up to a minute, once.", file=sys.stderr)
    with shown_log() if verbose else shown_progress() as progress:
        return solve(problem, progress=progress)


def _try_to_save(result: "Result", path: Path) -> LierneError | None:
    try:
        save(result, path)
    except LierneError as error:
        return error
    return None
