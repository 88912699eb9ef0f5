"""A drawn sheet as a PNG of 256 colours, which takes a third of the space of a full-colour one."""

import io

import numpy as np
from PIL import Image

from lierne.formats.writing.vault_geometry import ramp

_SWATCH_ROWS = 100


def indexed_png(drawn: bytes) -> bytes:
    pixels = np.asarray(Image.open(io.BytesIO(drawn)).convert("RGB"))
    height, width, _ = pixels.shape
    # The palette goes to the commonest colours. Without a swatch, the rare strong members would share one.
    swatch = np.tile(ramp(np.linspace(0, 1, width)).astype(np.uint8), (_SWATCH_ROWS, 1, 1))
    indexed = Image.fromarray(np.vstack([pixels, swatch])).quantize(kmeans=20_000)
    file = io.BytesIO()
    indexed.crop((0, 0, width, height)).save(file, "png")
    return file.getvalue()
