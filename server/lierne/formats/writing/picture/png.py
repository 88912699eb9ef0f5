"""A drawn sheet as a PNG of 256 colours, which takes a third of the space of a full-colour one."""

import io

import numpy as np
from matplotlib.colors import to_rgba_array
from PIL import Image

from lierne.formats.writing.picture.sheet import ALARM, LIMIT, TIE
from lierne.formats.writing.vault_geometry import ramp

_SWATCH_ROWS = 100
_ACCENT_COLUMNS = 40


def indexed_png(drawn: bytes) -> bytes:
    pixels = np.asarray(Image.open(io.BytesIO(drawn)).convert("RGB"))
    height, width, _ = pixels.shape
    # The palette goes to the commonest colours. Without a swatch, the rare strong members would share one.
    accents = 255 * to_rgba_array([TIE, LIMIT, ALARM])[:, :3].repeat(_ACCENT_COLUMNS, axis=0)
    colours = np.vstack([ramp(np.linspace(0, 1, width - len(accents))), accents])
    swatch = np.tile(colours.astype(np.uint8), (_SWATCH_ROWS, 1, 1))
    indexed = Image.fromarray(np.vstack([pixels, swatch])).quantize(kmeans=20_000)
    file = io.BytesIO()
    indexed.crop((0, 0, width, height)).save(file, "png")
    return file.getvalue()
