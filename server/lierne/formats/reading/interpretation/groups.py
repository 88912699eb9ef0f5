"""Things that hang together."""

from collections.abc import Sequence

import numpy as np
import shapely

from lierne.arrays import Floats, Indices
from lierne.geometry import components


def rows_by_label(labels: Indices) -> dict[int, Indices]:
    order = np.argsort(labels, kind="stable")
    distinct, starts = np.unique(labels[order], return_index=True)
    return dict(zip(distinct.tolist(), np.split(order, starts[1:]), strict=False))


def line_strings(lines: Sequence[Floats]) -> np.ndarray:
    if not len(lines):
        return np.empty(0, object)
    owners = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    return shapely.linestrings(np.concatenate(lines), indices=owners)


def extents(geometries: np.ndarray) -> Floats:
    """The longer side of each one's bounding box."""
    bounds = shapely.bounds(geometries)
    return (bounds[..., 2:] - bounds[..., :2]).max(axis=-1)


def clusters(geometries: np.ndarray, reach: float | Floats) -> list[Indices]:
    """Groups in which each is within `reach` of another."""
    pairs = shapely.STRtree(geometries).query(geometries, predicate="dwithin", distance=reach)
    return list(rows_by_label(components(len(geometries), pairs.T)).values())


def largest_extent(lines: Sequence[Floats]) -> float:
    """The size of the biggest thing drawn. A stray line far away does not count towards it."""
    boxes = np.array([[line[:, :2].min(axis=0), line[:, :2].max(axis=0)] for line in lines])
    margins = np.ptp(boxes, axis=1).max(axis=1)[:, None, None] * np.array([[-0.1], [0.1]])
    widened = shapely.linestrings(boxes + margins)
    labels = components(len(lines), shapely.STRtree(widened).query(widened).T)
    return max(np.ptp(boxes[rows], axis=(0, 1)).max() for rows in rows_by_label(labels).values())
