"""A gridshell's members at their real size, with its panes, painted from the back to the front."""

from collections.abc import Callable

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb

from lierne.arrays import Floats
from lierne.formats.writing.gridshell import sections_used
from lierne.formats.writing.member_solids import TUBE_SIDES, solid_between
from lierne.formats.writing.picture.scene import Scene
from lierne.formats.writing.picture.sheet import MOST_VECTORS, Sheet
from lierne.formats.writing.vault_geometry import ramp

_GLASS = "#cfe3ea"
_OPACITY_OF_GLASS = 0.5
# Enough to put the ties under the rest when they are seen from above.
_WEIGHT_OF_HEIGHT = 1e-3


def section_colours(count: int) -> Floats:
    """From the heaviest to the lightest."""
    return colormaps["viridis"](np.linspace(0.02, 0.86, count))[:, :3]


def by_section(scene: Scene) -> Floats:
    """Each member's colour."""
    assert scene.frame
    used = sections_used(scene.frame, scene.result.units)
    colours = np.zeros((len(scene.frame.members), 3))
    for section, colour in zip(used, section_colours(len(used)), strict=True):
        colours[section.members] = colour
    return colours


def by_utilisation(scene: Scene) -> Floats:
    assert scene.frame
    return ramp(np.array(scene.frame.utilisations)) / 255


def draw_frame(
    sheet: Sheet, scene: Scene, colours: Floats, eye: Floats, lamp: Floats, place: Callable[[Floats], Floats]
) -> None:
    """`place` puts points, in spans, on the sheet. `eye` and `lamp` are the ways to those."""
    frame = scene.frame
    assert frame
    panes = scene.points[[[*face, face[-1]][:4] for face in frame.faces]]
    glass = np.outer(0.9 + 0.1 * _normals(panes) @ lamp, to_rgb(_GLASS))
    polygons = [panes]
    fills = [np.pad(glass, [(0, 0), (0, 1)], constant_values=_OPACITY_OF_GLASS)]
    # The frame has one height over each point of the plan, so what is nearer in plan is in front.
    # A pane goes by its furthest corner, and so under its own members.
    forward = eye * [1, 1, _WEIGHT_OF_HEIGHT]
    nearness = [(panes @ forward).min(axis=1)]
    for ends, section, colour in zip(frame.members, frame.sections, colours, strict=True):
        vertices, faces = solid_between(scene.nodes[list(ends)], section)
        # A rectangle has fewer faces, and so keeps its ends.
        outside = scene.in_spans(vertices)[faces[:TUBE_SIDES]]
        seen = outside[_normals(outside) @ eye > 0]
        shaded = np.outer(0.86 + 0.24 * _normals(seen) @ lamp, colour).clip(0, 1)
        polygons.append(seen)
        fills.append(np.pad(shaded, [(0, 0), (0, 1)], constant_values=1))
        nearness.append(np.full(len(seen), scene.points[list(ends)].mean(axis=0) @ forward))
    order = np.argsort(np.concatenate(nearness), kind="stable")
    painted = PolyCollection(
        list(place(np.vstack(polygons)[order])),
        facecolors=np.vstack(fills)[order],
        edgecolors="face",
        linewidths=np.where(order < len(panes), 0, 0.25),
        snap=False,
        zorder=1,
        rasterized=len(order) > MOST_VECTORS,
    )
    sheet.axes.add_collection(painted)


def _normals(quads: Floats) -> Floats:
    normals = np.cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1])
    return normals / np.linalg.norm(normals, axis=1, keepdims=True).clip(min=1e-300)
