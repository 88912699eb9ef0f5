"""The plan, and the force diagram."""

import numpy as np

from lierne.arrays import Floats
from lierne.formats.writing.figures import rounded
from lierne.formats.writing.picture.blocks import draw_blocks
from lierne.formats.writing.picture.frame import by_section, draw_frame
from lierne.formats.writing.picture.limits import LimitsPicture
from lierne.formats.writing.picture.scene import Scene
from lierne.formats.writing.picture.sheet import BACKING, GREY, INK, STONE, TEAL, Box, Sheet
from lierne.formats.writing.vault_geometry import round_below

LONGEST_ARROW = 20


def draw_plan(sheet: Sheet, scene: Scene, limits: LimitsPicture, panel: Box) -> None:
    box = sheet.heading(panel, "Plan, by section" if scene.frame else "Plan").inset(LONGEST_ARROW + 8)
    xy = scene.points[:, :2]
    place = box.fit(xy)
    flat = place(xy)
    scale = box.scale_for(xy)
    above = np.array([0, 0, 1])
    if scene.frame:
        draw_frame(sheet, scene, by_section(scene), above, above, lambda points: place(points[..., :2]))
    elif scene.result.blocks:
        draw_blocks(sheet, scene, np.eye(3), above, lambda points: place(points[:, :2]))
    else:
        sheet.region(scene.cover(flat), facecolor=STONE, edgecolor=GREY, linewidth=0.5)
    alpha = 0.35 if scene.result.blocks else None  # or they would pass for joints
    sheet.members(place(scene.strokes[..., :2]), scene.weights, scene.boldest(scale), alpha=alpha)
    if not scene.frame:  # whose ties are among its members
        sheet.ties(flat[scene.ties], 0.7 * scene.tie_widths)
    if scene.has_thrust:
        _draw_thrusts(sheet, scene, flat[scene.supported])
    sheet.supports(flat[scene.supported], scene.kinds, scene.marker_size(scale))
    limits.draw_in_plan(sheet, place)
    _draw_scale(sheet, panel, scale / scene.size, scene.result.units)


def draw_force_diagram(sheet: Sheet, scene: Scene, panel: Box) -> None:
    box = sheet.heading(panel, "Force diagram").inset(10)
    sheet.members(box.fit(scene.diagram)(scene.diagram), scene.weights, 1.1)
    _draw_scale(sheet, panel, box.scale_for(scene.diagram), "kN")


def _draw_thrusts(sheet: Sheet, scene: Scene, places: Floats) -> None:
    """How the vault pushes on each pin."""
    pinned = scene.kinds == "pin"
    pushes = -scene.reactions[pinned, :2]
    places = places[pinned]
    thrusts = np.linalg.norm(pushes, axis=1)
    tips = places + pushes * LONGEST_ARROW / thrusts.max()
    sheet.arrows(np.stack([places, tips], axis=1), 1.1 if scene.has_few_supports else 0.7)
    # The headline has the worst case's, and a wall's per metre. One node's would understate them.
    if scene.result.checks or not scene.has_few_supports:
        return
    labelled: list[Floats] = []
    for support in np.argsort(-thrusts, kind="stable"):
        points_up = pushes[support, 1] > -0.1 * thrusts[support]
        at = tips[support] + [0, 7 if points_up else -12]
        if thrusts[support] > 1e-3 * thrusts.max() and all(
            (abs(at - other) > [44, 11]).any() for other in labelled
        ):
            labelled.append(at)
            sheet.text(
                at[0], at[1], f"{rounded(thrusts[support], 3)} kN", 8.5, TEAL, ha="center", bbox=BACKING
            )


def _draw_scale(sheet: Sheet, panel: Box, points_per_unit: float, unit: str) -> None:
    length = round_below(70 / points_per_unit)
    left = panel.right - length * points_per_unit
    y = panel.top - 7
    sheet.lines([[(left, y + 4), (left, y), (panel.right, y), (panel.right, y + 4)]], INK, 0.7)
    sheet.text(left - 6, y - 1.5, f"{length:,.10g} {unit}", 9, ha="right")
