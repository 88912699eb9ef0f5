"""A drawing's bytes as shapes that stand upright, in units that a problem can have."""

from typing import NamedTuple

from lierne.formats.reading.drawing import Drawing
from lierne.formats.reading.interpretation.drawing_units import convert_units
from lierne.formats.reading.interpretation.upright import Up, turn_upright
from lierne.formats.reading.layers import LayerRoles
from lierne.formats.reading.overrides import Overrides
from lierne.formats.reading.parsers import DrawingFormat


class Opened(NamedTuple):
    drawing: Drawing
    units: str | None
    up: Up


def open_drawing(data: bytes, kind: DrawingFormat, overrides: Overrides) -> Opened:
    roles = LayerRoles(overrides.layer or ())
    drawing = kind.parse(data, roles)
    roles.check_names([*(shape.layer for shape in drawing.shapes), *drawing.hidden, *drawing.ignored])
    up = turn_upright(drawing, overrides.up)
    return Opened(drawing, overrides.units or convert_units(drawing), up)
