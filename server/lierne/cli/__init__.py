"""The `lierne` command. Its modules import heavy libraries only once a command runs."""

import argparse
import os
import sys
from collections.abc import Sequence

from lierne import __version__
from lierne.cli import convert, doctor, examples, grasshopper, serve, solve, studies
from lierne.cli.console import REFUSED, discard_output, is_closed_pipe, report_error, tolerate_any_encoding
from lierne.errors import LierneError

INTERRUPTED = 130
PIPE_CLOSED = 141


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lierne",
        description="Find a vault in pure compression: ribs of least material, a shell or a gridshell.",
        epilog="To begin: lierne examples vaults, then lierne solve vaults/pavilion.json -o pavilion.png",
    )
    parser.add_argument("--version", action="version", version=f"lierne {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for module in (solve, convert, studies, examples, serve, grasshopper, doctor):
        module.add_commands(subparsers)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    # threadpoolctl cannot limit Apple's Accelerate. It reads this as it loads, here and in every worker.
    os.environ.setdefault("VECLIB_MAXIMUM_THREADS", "1")
    tolerate_any_encoding()
    try:
        try:
            return _run(arguments)
        finally:
            sys.stdout.flush()
    except OSError as error:
        if is_closed_pipe(error):
            discard_output()
            return PIPE_CLOSED
        place = f"{error.filename}: " if error.filename else ""
        report_error(LierneError("system_error", f"{place}{error.strerror or error}"))
        return REFUSED


def _with_points_attached(arguments: Sequence[str]) -> list[str]:
    """argparse would take -3,4 for a flag."""
    attached: list[str] = []
    for argument in arguments:
        if attached[-1:] == ["--at"] and "," in argument:
            attached[-1] += f"={argument}"
        else:
            attached.append(argument)
    return attached


def _run(arguments: Sequence[str] | None) -> int:
    parser = build_parser()
    args = parser.parse_args(_with_points_attached(sys.argv[1:] if arguments is None else arguments))
    if "run" not in args:
        parser.print_help(sys.stderr)
        return REFUSED
    try:
        status: int = args.run(args)
    except LierneError as error:
        report_error(error)
        return REFUSED
    except MemoryError:
        report_error(LierneError("too_large", "The computer ran out of memory. Use fewer divisions."))
        return REFUSED
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return INTERRUPTED
    return status
