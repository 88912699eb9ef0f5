"""Which line segments come near one another, found without comparing all with all."""

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.geometry import extent, whole_numbers

# An irrational shift keeps the nodes of a regular grid off the cells' borders.
_SHIFT = 2**0.5 - 1
_OVERLAP = 1e-6


def segments_by_cell(starts: Floats, ends: Floats) -> tuple[Indices, Indices]:
    """Each cell of a grid and segment that passes through it, in order of both."""
    cell, segment = _cells_passed(starts, ends)
    return np.divmod(np.sort(cell * len(starts) + segment), len(starts))


def _cells_passed(starts: Floats, ends: Floats) -> tuple[Indices, Indices]:
    """Each (cell, segment) where the segment passes through the cell, found column by column."""
    points = np.concatenate([starts, ends])
    across = int(np.sqrt(len(starts))) + 1
    x, y = ((axis - axis.min()) * (across / extent(points)) + _SHIFT for axis in points.T)
    x0, x1 = x.reshape(2, -1)
    y0, y1 = y.reshape(2, -1)
    y0, y1 = np.where(x0 <= x1, y0, y1), np.where(x0 <= x1, y1, y0)
    x0, x1 = np.minimum(x0, x1) - _OVERLAP, np.maximum(x0, x1) + _OVERLAP

    segment, column = _cells_from(x0, x1)
    slope = ((y1 - y0) / (x1 - x0))[segment]
    x0, x1, y0 = x0[segment], x1[segment], y0[segment]
    enters = y0 + slope * (np.maximum(column - 2 * _OVERLAP, x0) - x0)
    leaves = y0 + slope * (np.minimum(column + 1 + 2 * _OVERLAP, x1) - x0)
    low = np.minimum(enters, leaves) - _OVERLAP
    high = np.maximum(enters, leaves) + _OVERLAP
    strip, row = _cells_from(low, high)
    return column[strip] * (across + 1) + row, segment[strip]


def _cells_from(lows: Floats, highs: Floats) -> tuple[Indices, Indices]:
    firsts = lows.astype(np.int64)
    return whole_numbers(firsts, highs.astype(np.int64) - firsts + 1)
