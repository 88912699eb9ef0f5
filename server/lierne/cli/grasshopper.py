"""`lierne grasshopper`."""

import argparse
from pathlib import Path

from lierne.cli.console import printable, report_written


def add_commands(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "grasshopper",
        help="install, remove or build the Grasshopper components",
        description="The Grasshopper components, for Rhino 8.18 and later.",
    )
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)
    actions.add_parser("install", help="put the components where Grasshopper looks").set_defaults(run=install)
    actions.add_parser("uninstall", help="remove them again").set_defaults(run=uninstall)
    building = actions.add_parser("build", help="write the package for Rhino, with the examples, to DIR")
    building.add_argument("folder", type=Path, metavar="DIR", help="made if missing")
    building.set_defaults(run=build)


def build(args: argparse.Namespace) -> int:
    from lierne_grasshopper import commands

    for path in commands.build(args.folder):
        report_written(path)
    return 0


def install(args: argparse.Namespace) -> int:
    from lierne_grasshopper import commands

    for path in commands.install():
        report_written(path)
    print("Start Rhino again: the components are on Grasshopper's Lierne tab.")
    return 0


def uninstall(args: argparse.Namespace) -> int:
    from lierne_grasshopper import commands

    removed = [f"Removed {printable(path)}" for path in commands.uninstall()]
    print("\n".join(removed) or "The components were not installed.")
    return 0
