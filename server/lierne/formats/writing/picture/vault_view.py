"""The vault from outside: its surface, and the members and supports that the surface does not hide."""

from collections.abc import Callable

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.tri import Triangulation

from lierne.arrays import Floats
from lierne.formats.writing.figures import rounded
from lierne.formats.writing.picture.blocks import draw_blocks
from lierne.formats.writing.picture.frame import by_utilisation, draw_frame
from lierne.formats.writing.picture.limits import LimitsPicture
from lierne.formats.writing.picture.scene import Scene
from lierne.formats.writing.picture.sheet import FAINT, GREY, PAPER, RULE, TIE, Box, Sheet
from lierne.formats.writing.picture.visibility import Visibility, camera_for, signed_areas

Placing = Callable[[Floats], Floats]

# Degrees. The turn is far enough from 45 that a square's diagonals do not line up with the view.
TURN = 25
TILT = 23
# How many times more a barrel's forces climb across it than along it.
_BARREL = 3
# Towards each light: to the viewer's right, away from the viewer, and up.
SUN = np.array([-0.2, -0.12, 1.0])
LAMP = np.array([-0.72, -0.2, 0.66])
_SHADE = LinearSegmentedColormap.from_list("shade", [PAPER, "#e6e0d7"])
_STONE = LinearSegmentedColormap.from_list("stone", ["#7d7268", "#b6a794", "#e2d3b9", "#fcf6e6"])


def draw_axonometric(sheet: Sheet, scene: Scene, limits: LimitsPicture, box: Box) -> float:
    """Returns the width of the strongest member, in points."""
    camera = camera_for(scene.points, TURN, TILT)
    points = scene.points
    feet = scene.points * [1, 1, 0]
    shadow = points - points[:, 2:] * _in_world(SUN, camera)
    place, scale = _framed(box, np.vstack([points, feet, shadow, limits.points]), camera)
    _draw_ground(sheet, scene, place(feet), place(shadow))
    boldest = _draw_vault(sheet, scene, camera, place, scale)
    limits.draw_in_space(sheet, place)
    return boldest


def draw_elevation(sheet: Sheet, scene: Scene, limits: LimitsPicture, panel: Box) -> None:
    box = sheet.heading(panel, "Elevation").inset(14)
    camera = _facing_the_arch(scene)
    shown = np.vstack([scene.points, limits.points])
    place, scale = _framed(box.inset(12)._replace(bottom=box.bottom, top=box.top), shown, camera)
    flat = place(scene.points)
    ground = flat[scene.supported, 1].min()
    crown = flat[flat[:, 1].argmax()]
    left = flat[:, 0].min() - 10
    right = flat[:, 0].max() + 20
    sheet.lines([[(left, ground), (right + 6, ground)], [crown, (right + 6, crown[1])]], RULE, 0.7)
    ticks = [[(right - 2, y - 2), (right + 2, y + 2)] for y in (ground, crown[1])]
    sheet.lines([[(right, ground), (right, crown[1])], *ticks], GREY, 0.7)
    sheet.text(
        right + 6, crown[1] + 4, f"{rounded(scene.result.rise, 3)} {scene.result.units}", 8.5, ha="right"
    )
    _draw_vault(sheet, scene, camera, place, scale)
    limits.draw_in_elevation(sheet, place)


def _facing_the_arch(scene: Scene) -> Floats:
    """The long side, unless the vault hardly slopes along it, as a barrel does not."""
    side, end = (camera_for(scene.points, turn, 0) for turn in (0, 90))
    spans = np.diff(scene.points[np.array(scene.result.members)], axis=1)[:, 0]
    along, across = (np.abs(spans @ camera[0] * spans[:, 2]) @ scene.result.forces for camera in (side, end))
    return end if across > _BARREL * along else side


def _in_world(direction: Floats, camera: Floats) -> Floats:
    return direction @ np.array([camera[0], np.cross([0, 0, 1], camera[0]), [0, 0, 1]])


def _framed(box: Box, points: Floats, camera: Floats) -> tuple[Placing, float]:
    extent = points @ camera[:2].T
    fit = box.fit(extent)
    return lambda xyz: fit(xyz @ camera[:2].T), box.scale_for(extent)


def _draw_ground(sheet: Sheet, scene: Scene, feet: Floats, shadow: Floats) -> None:
    if not len(scene.triangles):
        sheet.lines(feet[scene.members], GREY, 0.5, linestyles=(0, (5, 4)))
        return
    shade = scene.cover(shadow).simplify(0.2)
    for depth in np.linspace(0.1, 1, 10):
        sheet.region(shade.buffer(4 - 8 * depth, quad_segs=4), facecolor=_SHADE(depth), linewidth=0)
    sheet.region(scene.cover(feet), fill=False, edgecolor=FAINT, linewidth=0.5, linestyle=(0, (5, 4)))


def _draw_vault(sheet: Sheet, scene: Scene, camera: Floats, place: Placing, scale: float) -> float:
    supports = scene.points[scene.supported]
    raised = supports[(supports[:, 2] > 1e-3) & (scene.kinds != "symmetry")]
    sheet.lines(place(np.stack([raised * [1, 1, 0], raised], axis=1)), FAINT, 0.5)
    boldest = scene.boldest(scale)
    size = scene.marker_size(scale)
    if scene.frame:
        sheet.supports(place(supports) - [0, size * 0.4], scene.kinds, size)
        draw_frame(sheet, scene, by_utilisation(scene), camera[2], _in_world(LAMP, camera), place)
        return boldest
    visibility = Visibility(scene.points[scene.triangles], camera, 1.5 / scale)
    if scene.result.blocks:
        draw_blocks(sheet, scene, camera, _in_world(LAMP, camera), place)
    else:
        if len(scene.triangles):
            _draw_surface(sheet, scene, visibility, place)
        _draw_members(sheet, scene, visibility, place, boldest)
    if len(scene.ties):
        _draw_ties(sheet, scene, visibility, place)
    seen = visibility.sees(supports)
    sheet.supports(place(supports[seen]) - [0, size * 0.4], scene.kinds[seen], size)
    return boldest


def _draw_members(sheet: Sheet, scene: Scene, visibility: Visibility, place: Placing, boldest: float) -> None:
    parts, member, cut = visibility.seen_parts(scene.strokes)
    # A round end would show on the surface that the member passes behind.
    for which, cap in ((cut, "butt"), (~cut, "round")):
        sheet.members(place(parts[which]), scene.weights[member[which]], boldest, capstyle=cap)


def _draw_ties(sheet: Sheet, scene: Scene, visibility: Visibility, place: Placing) -> None:
    """Dashed where the surface hides them."""
    lines = scene.points[scene.ties]
    sheet.lines(place(lines), TIE, 0.8, linestyles=(0, (4, 3)), capstyle="butt")
    parts, tie, _ = visibility.seen_parts(lines, draped=False)
    sheet.ties(place(parts), scene.tie_widths[tie])


def _draw_surface(sheet: Sheet, scene: Scene, visibility: Visibility, place: Placing) -> None:
    # The surface has one height over each point of the plan, so what is nearer in plan is in front.
    triangles = scene.triangles[
        np.argsort(visibility.corners[..., :2].sum(axis=1) @ visibility.camera[2, :2])
    ]
    corners = scene.points[triangles]
    normals = np.zeros_like(scene.points)
    facing = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    np.add.at(normals, triangles, facing[:, None])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True).clip(min=1e-30)
    light = normals[triangles] @ _in_world(LAMP, visibility.camera)
    flat = place(corners)
    from_above = signed_areas(flat)[:, None] > 0
    tones = np.where(from_above, 0.5 + 0.5 * light, 0.36 - 0.12 * light - 0.3 * corners[..., 2])
    apart = Triangulation(
        flat[..., 0].ravel(), flat[..., 1].ravel(), np.arange(triangles.size).reshape(-1, 3)
    )
    sheet.axes.tripcolor(
        apart, tones.ravel(), shading="gouraud", cmap=_STONE, vmin=0, vmax=1, zorder=1, rasterized=True
    )
    sheet.lines(place(visibility.seen_parts(scene.points[scene.rim])[0]), GREY, 0.6)
    sheet.region(scene.cover(place(scene.points)), fill=False, edgecolor=GREY, linewidth=0.4)
