"""A sheet of paper to draw on, measured in points from its lower left corner."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import shapely
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

from lierne.arrays import Floats
from lierne.formats.writing.vault_geometry import LAYER_COLOURS, ramp

WIDTH = 1000
HEIGHT = 600
PAPER = "#fcfaf6"
STONE = "#f1eadd"
TEAL = "#0d6f6e"
TIE = to_hex(np.divide(LAYER_COLOURS["Ties"], 255).tolist())
LIMIT = "#3d8b1f"
ALARM = "#c4161c"
INK = "#26211f"
GREY = "#716860"
FAINT = "#a89f93"
RULE = "#d9d2c6"
BACKING = {"facecolor": PAPER, "alpha": 0.85, "linewidth": 0, "pad": 1}
# Polygons. More would make an SVG slow to open.
MOST_VECTORS = 20_000
MARKERS = {"pin": "^", "roller": "o", "symmetry": "D"}


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    def inset(self, margin: float) -> "Box":
        return Box(self.left + margin, self.bottom + margin, self.right - margin, self.top - margin)

    def scale_for(self, points: Floats) -> float:
        """The largest scale at which `points` fit."""
        room = np.array([self.right - self.left, self.top - self.bottom])
        return float(1 / (np.ptp(points.reshape(-1, 2), axis=0) / room).max())

    def fit(self, points: Floats) -> Callable[[Floats], Floats]:
        """The map that centres `points` in the box at that scale."""
        flat = points.reshape(-1, 2)
        scale = self.scale_for(points)
        middle = (flat.min(axis=0) + flat.max(axis=0)) / 2
        centre = np.array([self.left + self.right, self.bottom + self.top]) / 2
        return lambda xy: (xy - middle) * scale + centre


def width_of(words: str, size: float, weight: str = "normal") -> float:
    font = FontProperties(size=size, weight=weight)
    return text_to_path.get_text_width_height_descent(words, font, ismath=False)[0]


def can_draw(words: str) -> bool:
    """Whether the font has every character."""
    font = get_font(findfont(FontProperties()))
    return all(font.get_char_index(ord(sign)) for sign in words)


class Sheet:
    """What is drawn later lies on top. Without pyplot, so it needs no display and leaves no state."""

    def __init__(self, below: float = 0) -> None:
        """It reaches `below` points under that corner."""
        self.figure = Figure(figsize=(WIDTH / 72, (HEIGHT + below) / 72), facecolor=PAPER)
        self.axes = self.figure.add_axes((0, 0, 1, 1), xlim=(0, WIDTH), ylim=(-below, HEIGHT))
        self.axes.set_axis_off()

    def text(
        self, x: float, y: float, words: str, size: float = 10, colour: str = GREY, **style: Any
    ) -> float:
        """Returns the width of the words."""
        self.axes.text(x, y, words, size=size, color=colour, zorder=1, parse_math=False, **style)
        return width_of(words, size, style.get("weight", "normal"))

    def paragraph(self, box: Box, words: str, size: float = 10, colour: str = GREY) -> Box:
        """From the top of the box, wrapped to its width. Returns the room that is left in it."""
        lines: list[str] = []
        for word in words.split():
            if lines and width_of(f"{lines[-1]} {word}", size) <= box.right - box.left:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
        leading = 1.45 * size
        for row, line in enumerate(lines):
            self.text(box.left, box.top - size - leading * row, line, size, colour)
        return box._replace(top=box.top - leading * len(lines))

    def heading(self, box: Box, words: str) -> Box:
        """Title a panel, and return the room that is left in it."""
        self.text(box.left, box.top - 9, words, 11, INK)
        self.lines([[(box.left, box.top - 16), (box.right, box.top - 16)]], RULE, 0.7)
        return box._replace(top=box.top - 20)

    def lines(self, lines: Any, colours: Any, widths: Any, **style: Any) -> None:
        style = {"capstyle": "round", "joinstyle": "round", "snap": False, "zorder": 1, **style}
        self.axes.add_collection(LineCollection(lines, colors=colours, linewidths=widths, **style))

    def members(self, lines: Floats, weights: Floats, boldest: float, **style: Any) -> None:
        """Lines coloured by weight and as wide as their diameter, the strongest on top."""
        order = np.argsort(weights, kind="stable")
        widths = (boldest * weights[order]).clip(min=0.25)
        self.lines(lines[order], ramp(weights[order]) / 255, widths, **style)

    def ties(self, lines: Floats, widths: Floats | float) -> None:
        """Edged in the paper's colour, so that they stand out from the members in grey print too."""
        self.lines(lines, PAPER, widths + 1.4, capstyle="butt")
        self.lines(lines, TIE, widths)

    def polygons(self, polygons: Any, colours: Any) -> None:
        filled = PolyCollection(polygons, facecolors=colours, edgecolors="face", linewidths=0.6, zorder=1)
        self.axes.add_collection(filled)

    def region(self, shape: shapely.Geometry, **style: Any) -> None:
        """Any polygons, with their holes left open."""
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
        paths = [Path(shapely.get_coordinates(ring), closed=True) for ring in rings]
        self.axes.add_artist(PathPatch(Path.make_compound_path(*paths), zorder=1, **style))

    def arrows(self, arrows: Floats, width: float) -> None:
        """From each line's first point to its second."""
        spans = arrows[:, 1] - arrows[:, 0]
        lengths = np.linalg.norm(spans, axis=1, keepdims=True)
        seen = lengths[:, 0] > 1
        tails = arrows[seen, 0]
        tips = arrows[seen, 1]
        heads = spans[seen] * np.minimum(5.5 * width / lengths[seen], 0.6)
        wings = heads[:, ::-1] * [0.33, -0.33]
        self.lines(np.stack([tails, tips - heads], axis=1), TEAL, width)
        self.polygons(np.stack([tips, tips - heads + wings, tips - heads - wings], axis=1), TEAL)

    def supports(self, points: Floats, kinds: np.ndarray, size: float) -> None:
        for kind, marker in MARKERS.items():
            x, y = points[kinds == kind].T
            style: dict[str, Any]
            if kind == "pin":
                style = {"ms": size, "mfc": TEAL, "mec": PAPER, "mew": size / 12}
            else:
                style = {"ms": max(0.6 * size, 3.6), "mfc": PAPER, "mec": TEAL, "mew": 0.8}
            self.axes.plot(x, y, marker, zorder=1, **style)
