"""Which way is up, in a format that does not say."""

from dataclasses import replace

import numpy as np

from lierne.formats.reading.drawing import Drawing
from lierne.formats.reading.interpretation.meshes import is_sheet, merged

_Y_UP_TO_Z_UP = np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])


def turn_upright(drawing: Drawing) -> None:
    if drawing.may_have_y_up and _is_y_up(drawing):
        drawing.shapes = [replace(shape, points=shape.points @ _Y_UP_TO_Z_UP) for shape in drawing.shapes]
        drawing.warnings.append("The file has y up, so it was turned: (x, y, z) is now (x, -z, y).")


def _is_y_up(drawing: Drawing) -> bool:
    """z is up unless the drawing makes sense as a plan only from along y."""
    if not drawing.shapes:
        return False
    _, depth, height = np.ptp(np.concatenate([shape.points for shape in drawing.shapes]), axis=0)
    if meshes := [shape for shape in drawing.shapes if shape.kind == "mesh"]:
        vertices, faces = merged(meshes)
        if is_sheet(vertices, faces):
            return False
        return is_sheet(vertices @ _Y_UP_TO_Z_UP, faces) or depth < height / 4
    return depth < 1e-4 * height
