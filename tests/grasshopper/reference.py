"""Rewrites the manual's component reference from the built files: `python -m tests.grasshopper.reference`."""

import tempfile
from pathlib import Path

from lierne_grasshopper.archive.binary import read_binary
from lierne_grasshopper.builder.component import PANELS, read_component
from lierne_grasshopper.commands import build
from tests.grasshopper.script_stand_in import inner_chunk

MANUAL = Path(__file__).parents[2] / "docs" / "grasshopper.md"
MARKER = "<!-- Written by: python -m tests.grasshopper.reference -->\n"


def parameters_of(ghuser, side):
    return inner_chunk(ghuser).child("ParameterData").children(f"{side}Param")


def row_of(ghuser):
    outer = read_binary(ghuser.read_bytes())
    sides = [
        ", ".join(f"`{each['Name']}`" for each in parameters_of(ghuser, side)) for side in ("Input", "Output")
    ]
    return f"| **{outer['NickName']}** | {outer['Description']} | {' | '.join(sides)} |"


def with_reference(manual, built):
    lines = []
    for panel, names in PANELS.items():
        lines += ["", f"### {panel.split()[1]}", "", "| Component | What it does | Inputs | Outputs |"]
        lines += ["|---|---|---|---|", *(row_of(built / read_component(name).file_name) for name in names)]
    return manual.partition(MARKER)[0] + MARKER + "\n".join(lines) + "\n"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        build(Path(folder), "0.0.0")
        MANUAL.write_bytes(with_reference(MANUAL.read_text(encoding="utf-8"), Path(folder)).encode("utf-8"))
