"""`lierne compare` and `lierne converge`."""

import argparse
import signal
from collections.abc import Callable
from functools import partial
from typing import Any, NoReturn

from lierne.cli.console import printable, report_written
from lierne.cli.outputs import PLOTS, add_output_flag, check_outputs
from lierne.cli.problem_flags import add_problem_flags, load_problem, report_reading
from lierne.errors import invalid
from lierne.formats.writing import replace_file

_OUTPUTS = (".json", ".csv", *PLOTS)


def add_commands(subparsers: argparse._SubParsersAction) -> None:
    compare = subparsers.add_parser(
        "compare",
        help="set the force density method beside layout optimisation",
        description="Solve one problem by the force density method, and optimised with each connectivity.",
        usage="%(prog)s PROBLEM [-o FILE]... [flags]",
    )
    converge = subparsers.add_parser(
        "converge",
        help="solve on ever finer grids, and estimate the limit",
        description="Solve one problem on a series of grids, and estimate the load path that they tend to.",
        usage="%(prog)s PROBLEM [--grids N,N,N] [-o FILE]... [flags]",
    )
    converge.add_argument(
        "--grids", type=_grids, metavar="N,N,N", help="the divisions of three or more grids"
    )
    for parser, run in ((compare, _compare), (converge, _converge)):
        add_problem_flags(parser)
        add_output_flag(parser, _OUTPUTS)
        parser.set_defaults(run=run)


def _grids(text: str) -> list[int]:
    try:
        return [int(part) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected whole numbers, as in 10,20,40 (got {text!a})") from None


def _compare(args: argparse.Namespace) -> int:
    from lierne.studies.compare import compare
    from lierne.studies.plots import draw_comparison
    from lierne.studies.tables import comparison_table

    if args.connectivity:
        raise invalid("--connectivity", "A comparison tries every connectivity. Leave this flag out.")
    return _run(args, compare, comparison_table, draw_comparison)


def _converge(args: argparse.Namespace) -> int:
    from lierne.plan.context import given_points
    from lierne.studies.converge import converge
    from lierne.studies.plots import draw_convergence
    from lierne.studies.tables import convergence_table

    if args.spacing or (args.divisions and not args.grids):
        raise invalid(
            "--grids", "This study takes several grids. Give their divisions, as in --grids 10,20,40."
        )
    # Any number of divisions makes the reader lay a grid over a file that brings its own pattern.
    if args.grids and min(args.grids) > 0 and given_points(load_problem(args).problem):
        args.divisions = min(args.grids)
    return _run(args, partial(converge, divisions=args.grids), convergence_table, draw_convergence)


def _run(args: argparse.Namespace, solve: Callable[..., Any], table: Callable[..., str], draw: Any) -> int:
    from lierne.cli.progress import shown_progress
    from lierne.studies.plots import render_plot
    from lierne.studies.tables import as_csv

    check_outputs(args.output, _OUTPUTS, [args.problem])
    reading = load_problem(args)
    report_reading(reading.account, reading.warnings)
    # Left to itself, a solve would take Ctrl-C as meant for it alone, and the study would go on.
    usual = signal.signal(signal.SIGINT, _interrupt)
    try:
        with shown_progress() as progress:
            study = solve(reading.problem, progress=progress)
    finally:
        signal.signal(signal.SIGINT, usual)
    try:
        for path in args.output:
            if (extension := path.suffix.lower()) in PLOTS:
                replace_file(path, render_plot(draw, study, extension[1:]))
            elif extension == ".csv":
                replace_file(path, as_csv(study))
            else:
                replace_file(path, study.model_dump_json().encode())
    finally:
        print(printable(table(study)))
    for path in args.output:
        report_written(path)
    return 0


def _interrupt(*arguments: object) -> NoReturn:
    raise KeyboardInterrupt
