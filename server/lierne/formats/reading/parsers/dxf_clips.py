"""What shows of a block that has been clipped."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import shapely
from ezdxf.xclip import XClip

from lierne.formats.reading.drawing import Shape
from lierne.geometry.linework import submesh

_FAR = 1e5


def clip_of(insert: Any) -> Callable[[Shape], list[Shape]] | None:
    if not insert.has_extension_dict or not (clip := XClip(insert)).is_clipping_enabled:
        return None
    path = clip.get_block_clipping_path()
    corners = [(corner.x, corner.y) for corner in path.inner_polygon()]
    if len(set(corners)) < 3 or not np.isfinite(corners).all():
        return None
    window = shapely.make_valid(shapely.Polygon(corners), method="structure", keep_collapsed=False)
    if path.is_inverted_clip:
        window = window.envelope.buffer(_FAR * window.length, join_style="mitre") - window
    shapely.prepare(window)
    return partial(_inside, window)


def _inside(window: shapely.Geometry, shape: Shape) -> list[Shape]:
    if shape.kind == "mesh":
        shown = shapely.intersects_xy(window, *shape.points[:, :2].T)
        vertices, faces = submesh(shape.points, [face for face in shape.faces if shown[face].all()])
        return [replace(shape, points=vertices, faces=faces)] if faces else []
    if len(shape.points) == 1:
        return [shape] if shapely.intersects_xy(window, *shape.points[0, :2]) else []
    line = shapely.linestrings(shape.points)
    if window.covers(line):
        return [shape]
    parts = shapely.get_parts(shapely.line_merge(window.intersection(line)))
    return [replace(shape, points=shapely.get_coordinates(part, include_z=True)) for part in parts]
