"""`lierne serve`."""

import argparse
import dataclasses

from lierne.cli.problem_flags import number
from lierne.service.limits import Limits
from lierne.settings import flag_of


def add_commands(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "serve",
        help="start the local service and its viewer",
        description="Start the service that Grasshopper, COMPAS and the viewer call. Ctrl-C stops it.",
    )
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
    parser.add_argument(
        "--port", type=port, default=8642, metavar="N", help="0 takes any free port (default: %(default)s)"
    )
    parser.add_argument(
        "--token", help="secret that callers must send; needed beyond loopback (default: LIERNE_TOKEN)"
    )
    group = parser.add_argument_group("limits")
    defaults = Limits()
    for field in dataclasses.fields(Limits):
        group.add_argument(
            flag_of(field.name),
            type=int if field.type is int else number,
            default=getattr(defaults, field.name),
            metavar="N",
            help=f"{field.metadata['help'].replace('%', '%%')} (default: %(default)s)",
        )
    parser.set_defaults(run=run)


def port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"expected a whole number up to 65535 (got {text!a})")
    return int(text)


def run(args: argparse.Namespace) -> int:
    from lierne.service.server import serve

    limits = Limits(**{field.name: getattr(args, field.name) for field in dataclasses.fields(Limits)})
    serve(host=args.host, port=args.port, token=args.token, limits=limits)
    return 0
