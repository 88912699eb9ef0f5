"""Draws the manual's pictures of vaults: `python -m docs.images.pictures`."""

import io
import json
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import lierne
from lierne.cli import main
from lierne.examples import example_files
from lierne.formats.writing import render
from lierne.formats.writing.picture.limits import LimitsPicture
from lierne.formats.writing.picture.png import indexed_png
from lierne.formats.writing.picture.scene import Scene
from lierne.formats.writing.picture.sheet import HEIGHT, INK, WIDTH, Box, Sheet
from lierne.formats.writing.picture.vault_view import draw_axonometric
from tests.tutorial import PLAN, STEPS

FOLDER = Path(__file__).parent
COLUMNS = 3
ROW_HEIGHT = 250
EXAMPLES = {
    "pavilion": "A pavilion with an oculus",
    "dome-on-a-ring": "A brick dome on a ring beam",
    "doorways": "Headroom at two doorways",
    "tied-floor": "A tied concrete floor",
    "hall": "A stone hall on twelve columns",
    "footbridge": "A footbridge",
}
WAYS: dict[str, dict[str, Any]] = {
    "Ribs of least material": {},
    "A masonry shell, in blocks": {"shell": {"thickness": 0.115, "unit_weight": 18, "blocks": {"size": 0.6}}},
    "A timber gridshell": {"gridshell": {"material": "timber", "cell": 0.8, "pattern": "triangles"}},
}


def example(name: str) -> dict[str, Any]:
    return json.loads(example_files()[name].read_bytes())


def gallery(problems: dict[str, dict[str, Any]]) -> bytes:
    """Each under its caption."""
    height = ROW_HEIGHT * len(problems) // COLUMNS
    sheet = Sheet(below=height - HEIGHT)
    for number, (caption, problem) in enumerate(problems.items()):
        row, column = divmod(number, COLUMNS)
        left = column * WIDTH / COLUMNS
        top = HEIGHT - row * ROW_HEIGHT
        panel = Box(left, top - ROW_HEIGHT, left + WIDTH / COLUMNS, top).inset(14)
        scene = Scene(lierne.solve(problem))
        draw_axonometric(sheet, scene, LimitsPicture(scene), panel._replace(bottom=panel.bottom + 24))
        sheet.text((panel.left + panel.right) / 2, panel.bottom + 8, caption, 13, INK, ha="center")
    picture = io.BytesIO()
    sheet.figure.savefig(picture, format="tiff", dpi=144)
    return indexed_png(picture.getvalue())


def of_the_tutorial() -> dict[str, bytes]:
    with TemporaryDirectory() as folder, chdir(folder):
        Path("plan.json").write_text(PLAN, encoding="utf-8")
        for lines, _ in STEPS:
            for line in lines:
                main(line.split())
        return {f"tutorial-{path.name}": path.read_bytes() for path in Path().glob("*.png")}


if __name__ == "__main__":
    plan = json.loads(PLAN) | {"rise": 3}
    pictures = {
        "ways.png": gallery({caption: plan | keys for caption, keys in WAYS.items()}),
        "range.png": gallery({caption: example(name) for name, caption in EXAMPLES.items()}),
        "pavilion.png": render(lierne.solve(example("pavilion")), "png"),
        **of_the_tutorial(),
    }
    for name, picture in pictures.items():
        (FOLDER / name).write_bytes(picture)
