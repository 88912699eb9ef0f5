"""Draws the Grasshopper page's diagrams from the example definitions: `python docs/images/wiring.py`.

Only wired parameters are drawn. Example Plan is not on the ribbon, so what it gives is drawn as what a
reader would wire in its place.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from uuid import UUID

from lierne_grasshopper.archive.ghx import read_ghx
from lierne_grasshopper.archive.tree import Chunk
from lierne_grasshopper.builder.examples import example_files

EXAMPLES = ("first-vault", "blocks", "gridshell")
OWN_GEOMETRY = {"boundary": "your outline", "corners": "your points"}
ROW = 22
GAP = 12
MARGIN = 16
# The left edge and the width of each column, by its number of wires from Solve.
COLUMNS = {-2: (16, 96), -1: (136, 156), 0: (380, 130), 1: (552, 140), 2: (716, 68)}
WIDTH = 800
# The background is opaque, so that the diagram reads the same on a light page and a dark one.
STYLE = """
text { font: 13px Helvetica, Arial, sans-serif; fill: #22262e }
rect { stroke: #59606b }
path { fill: none; stroke: #59606b; stroke-width: 1.6 }
circle { fill: #fff; stroke: #22262e }
.canvas { fill: #eceae4; stroke: #c9c6bd }
.component, .slider { fill: #fff }
.panel { fill: #fff3a8 }
.geometry { fill: #d5e8f7 }
.band { fill: #3a414d }
.name { fill: #fff; font-weight: bold }
"""


@dataclass(eq=False)
class Box:
    kind: str
    name: str
    inputs: list[str] = field(default_factory=list)
    outputs: list[str] = field(default_factory=list)
    column: int = 0
    top: float = 0

    @property
    def height(self) -> int:
        return ROW * (1 + max(len(self.inputs), len(self.outputs)))

    def level(self, names: list[str], name: str) -> float:
        """Of a parameter. A box that is not a component has one row, and no names."""
        return self.top + ROW * (names.index(name) + 1.5 if names else 0.5)


@dataclass
class Wire:
    source: Box
    output: str
    target: Box
    input: str


def diagrams() -> dict[str, str]:
    files = example_files("")
    return {f"wiring-{name}.svg": svg_of(list(wires_in(files[f"lierne-{name}.ghx"]))) for name in EXAMPLES}


def wires_in(ghx: bytes) -> Iterator[Wire]:
    """A definition lists each object after those that feed it."""
    sources: dict[UUID, tuple[Box, str]] = {}
    for entry in read_ghx(ghx).child("Definition").child("DefinitionObjects").chunks:
        saved = entry.child("Container")
        if not saved.children("Script"):
            box = control_box(saved)
            sources[saved["InstanceGuid"]] = box, ""
            yield from (Wire(*sources[source], box, "") for source in sources_of(saved))
            continue
        parameters = saved.child("ParameterData")
        feeds = [
            (sources[source], each["Name"])
            for each in parameters.children("InputParam")
            for source in sources_of(each)
        ]
        outputs = {each["InstanceGuid"]: each["Name"] for each in parameters.children("OutputParam")}
        if saved["NickName"] == "Example Plan":
            own = {name: Box("geometry", words) for name, words in OWN_GEOMETRY.items()}
            own |= {name.removesuffix("_m"): Box("slider", f"{box.name} m") for (box, _), name in feeds}
            sources |= {key: (own[name], "") for key, name in outputs.items() if name in own}
        else:
            box = Box("component", saved["NickName"])
            sources |= {key: (box, name) for key, name in outputs.items()}
            yield from (Wire(*source, box, name) for source, name in feeds)


def sources_of(saved: Chunk) -> list[UUID]:
    return [item.value for item in saved.items if item.name == "Source"]


def control_box(saved: Chunk) -> Box:
    if saved["Name"] == "Number Slider":
        return Box("slider", f"{saved.child('Slider')['Value']:g}")
    return Box("panel", saved["UserText"] or "Panel")


def arrange(wires: list[Wire]) -> list[Box]:
    """What feeds Solve stands to its left and what it feeds to its right, in the order of the wires."""
    for wire in wires:
        for names, name in ((wire.source.outputs, wire.output), (wire.target.inputs, wire.input)):
            if name and name not in names:
                names.append(name)
    solve = next(wire.target for wire in wires if wire.target.name == "Solve")
    left = stack([wire.source for wire in wires if wire.target is solve], -1)
    right = stack([wire.target for wire in wires if wire.source is solve], 1)
    height = max(boxes[-1].top + boxes[-1].height for boxes in (left, right))
    for boxes in (left, [solve], right):
        lift = MARGIN + (height - boxes[-1].top - boxes[-1].height) / 2
        for box in boxes:
            box.top += lift
    outer = []
    for wire in wires:
        if wire.target in left:
            wire.source.column = -2
            wire.source.top = wire.target.level(wire.target.inputs, wire.input) - ROW / 2
            outer.append(wire.source)
        elif wire.source in right:
            wire.target.column = 2
            wire.target.top = wire.source.level(wire.source.outputs, wire.output) - ROW / 2
            outer.append(wire.target)
    return [*left, solve, *right, *outer]


def stack(boxes: list[Box], column: int) -> list[Box]:
    distinct = list(dict.fromkeys(boxes))
    top = 0
    for box in distinct:
        box.column, box.top = column, top
        top += box.height + GAP
    return distinct


def svg_of(wires: list[Wire]) -> str:
    boxes = arrange(wires)
    height = max(box.top + box.height for box in boxes) + MARGIN
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height:g}" width="{WIDTH}">',
        f"<style>{STYLE}</style>",
        f'<rect class="canvas" x="0.5" y="0.5" width="{WIDTH - 1}" height="{height - 1:g}" rx="8"/>',
        *(element for box in boxes for element in box_elements(box)),
        *(element for wire in wires for element in wire_elements(wire)),
        "</svg>\n",
    ]
    return "\n".join(lines)


def box_elements(box: Box) -> Iterator[str]:
    left, width = COLUMNS[box.column]
    place = f'x="{left}" y="{box.top + 1:g}" width="{width}" rx="4"'
    is_component = box.kind == "component"
    yield f'<rect class="{box.kind}" {place} height="{box.height - 2}"/>'
    if is_component:
        yield f'<rect class="band" {place} height="{ROW - 2}"/>'
    yield text(box.name, left + width / 2, box.top + ROW / 2, "middle", "name" if is_component else "value")
    for names, x, anchor in ((box.inputs, left + 9, "start"), (box.outputs, left + width - 9, "end")):
        yield from (text(name, x, box.level(names, name), anchor, "parameter") for name in names)


def wire_elements(wire: Wire) -> Iterator[str]:
    start = sum(COLUMNS[wire.source.column]), wire.source.level(wire.source.outputs, wire.output)
    end = COLUMNS[wire.target.column][0], wire.target.level(wire.target.inputs, wire.input)
    bend = (start[0] + end[0]) / 2
    first, *rest = (f"{x:g} {y:g}" for x, y in (start, (bend, start[1]), (bend, end[1]), end))
    yield f'<path d="M{first} C{" ".join(rest)}"/>'
    yield from (f'<circle cx="{x}" cy="{y:g}" r="3"/>' for x, y in (start, end))


def text(words: str, x: float, y: float, anchor: str, style: str) -> str:
    return f'<text class="{style}" x="{x:g}" y="{y + 4.5:g}" text-anchor="{anchor}">{escape(words)}</text>'


if __name__ == "__main__":
    for file, svg in diagrams().items():
        Path(__file__).with_name(file).write_bytes(svg.encode("utf-8"))
