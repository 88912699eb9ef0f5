"""The blocks, painted from the back to the front."""

from collections.abc import Callable

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb

from lierne.arrays import Floats
from lierne.formats.writing.blocks import worst_loading
from lierne.formats.writing.picture.scene import Scene
from lierne.formats.writing.picture.sheet import ALARM, MOST_VECTORS, Sheet
from lierne.result import Blocks

SPRINGER = "#8fb0ab"
_STONE = "#faf0da"
_JOINT = "#5c5148"


def draw_blocks(
    sheet: Sheet, scene: Scene, camera: Floats, lamp: Floats, place: Callable[[Floats], Floats]
) -> None:
    """`place` puts points, in spans, on the sheet. `lamp` is the way to the light."""
    faces, blocks = scene.block_faces, scene.result.blocks
    assert blocks
    flat = place(scene.in_spans(faces.vertices))
    is_seen = (faces.normals @ camera[2] > 0) & ~faces.in_joints()
    seen = np.flatnonzero(is_seen)
    fills = _colours(blocks)[faces.block[seen]] * (0.78 + 0.22 * faces.normals[seen] @ lamp)[:, None]
    edges, face = faces.arrises()
    edges, face = edges[is_seen[face]], face[is_seen[face]]

    # An edge is a polygon with no area, so that one collection keeps it in turn with the faces.
    polygons = flat[np.vstack([faces.quads[seen], edges[:, [0, 1, 1, 0]]])]
    colours = np.vstack([fills, np.tile(to_rgb(_JOINT), (len(edges), 1))]).clip(0, 1)
    is_an_edge = np.arange(len(polygons)) >= len(seen)
    owner = faces.block[np.concatenate([seen, face])]
    # The shell has one height over each point of the plan, so what is nearer in plan is in front.
    nearness = np.bincount(faces.block, faces.centres[:, :2] @ camera[2, :2]) / np.bincount(faces.block)
    order = np.lexsort([is_an_edge, owner, nearness[owner]])
    width = np.clip(0.02 * np.ptp(flat[:, 0]) / np.sqrt(len(blocks.names)), 0.25, 0.7)
    painted = PolyCollection(
        list(polygons[order]),
        facecolors=colours[order],
        edgecolors="face",
        linewidths=np.where(is_an_edge, width, 0.25)[order],
        joinstyle="round",
        snap=False,
        zorder=1,
        rasterized=len(polygons) > MOST_VECTORS,
    )
    sheet.axes.add_collection(painted)


def _colours(blocks: Blocks) -> Floats:
    colours = np.where(np.array(blocks.fixed)[:, None], to_rgb(SPRINGER), to_rgb(_STONE))
    colours[worst_loading(blocks).moving] = to_rgb(ALARM)
    return colours
