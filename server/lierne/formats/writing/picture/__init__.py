"""One sheet: key figures, the vault, its plan, its elevation or force diagram, a legend, and load cases."""

import io
import threading
from typing import Any

import matplotlib.style
import numpy as np

from lierne.formats.writing.picture.captions import draw_figures, draw_legend
from lierne.formats.writing.picture.cases import draw_cases
from lierne.formats.writing.picture.flat_views import draw_force_diagram, draw_plan
from lierne.formats.writing.picture.frame_band import draw_frame_band
from lierne.formats.writing.picture.limits import LimitsPicture
from lierne.formats.writing.picture.png import indexed_png
from lierne.formats.writing.picture.scene import Scene
from lierne.formats.writing.picture.sheet import HEIGHT, WIDTH, Box, Sheet
from lierne.formats.writing.picture.vault_view import draw_axonometric, draw_elevation
from lierne.result import Result

PIXELS_PER_POINT = 2
MARGIN = 36
GUTTER = 40
SIDE = 290
LONG_PLAN = 2.5
CASES_HEIGHT = 320
# matplotlib's settings are shared by all threads, and the service draws on several.
_ONE_AT_A_TIME = threading.Lock()


def render_png(result: Result) -> bytes:
    return indexed_png(_render(result, "tiff"))


def render_svg(result: Result) -> bytes:
    return _render(result, "svg", metadata={"Date": None})


def _render(result: Result, kind: str, **options: Any) -> bytes:
    """The same bytes every time, whatever the user's own matplotlib settings."""
    file = io.BytesIO()
    with _ONE_AT_A_TIME, matplotlib.style.context(["default", {"svg.hashsalt": "lierne"}]):
        _compose(Scene(result)).figure.savefig(file, format=kind, dpi=72 * PIXELS_PER_POINT, **options)
    return file.getvalue()


def _compose(scene: Scene) -> Sheet:
    result = scene.result
    sheet = Sheet(below=CASES_HEIGHT if result.checks or scene.frame else 0)
    limits = LimitsPicture(scene)
    page = Box(0, 0, WIDTH, HEIGHT).inset(MARGIN)
    vault, plan, third = _panels(scene, page)
    under_figures = draw_figures(sheet, result, vault._replace(top=page.top))
    boldest = draw_axonometric(
        sheet, scene, limits, vault._replace(top=min(vault.top, under_figures.top - 14))
    )
    draw_plan(sheet, scene, limits, plan)
    if draw_legend(sheet, scene, page._replace(bottom=24), boldest) > third.left:
        third = third._replace(bottom=max(third.bottom, 50))
    if len(scene.diagram):
        draw_force_diagram(sheet, scene, third)
    else:
        draw_elevation(sheet, scene, limits, third)
    band = page._replace(bottom=24 - CASES_HEIGHT, top=0)
    if scene.frame:
        split = band.right - SIDE
        draw_frame_band(sheet, scene, band._replace(right=split - GUTTER), band._replace(left=split))
    elif result.checks:
        draw_cases(sheet, scene, band)
    return sheet


def _panels(scene: Scene, page: Box) -> tuple[Box, Box, Box]:
    """Boxes for the vault, the plan and a third view. A long plan goes below the vault, not beside it."""
    body = page._replace(bottom=page.bottom + 40, top=page.top - 110)
    width, depth = np.ptp(scene.points[:, :2], axis=0)
    if width > LONG_PLAN * depth:
        below = body._replace(bottom=body.bottom - 20, top=body.bottom + 130)
        split = below.right - SIDE
        vault = body._replace(bottom=below.top + 20)
        return vault, below._replace(right=split - GUTTER), below._replace(left=split)
    beside = page._replace(left=page.right - SIDE, bottom=24)
    split = beside.bottom + 225
    vault = body._replace(right=beside.left - GUTTER)
    return vault, beside._replace(bottom=split + 14), beside._replace(top=split)
