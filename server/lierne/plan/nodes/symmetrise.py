"""Nodes that are symmetric but for small errors, made exactly so."""

from dataclasses import replace
from math import gcd

import numpy as np

from lierne.arrays import Floats, Indices, Mask
from lierne.geometry import ON_LINE, norm
from lierne.geometry.symmetry import mirroring, turning
from lierne.plan.grids.lines import LineGrid
from lierne.plan.nodes.straighten import straighten
from lierne.plan.outline.resampling import Outline, shape_within

EXACT = 1e-13
# With more nodes than this share lacking an image, the grid was not meant to have the symmetry.
MOST_ODD = 0.05


def symmetrised(outline: Outline, grid_points: Floats, grid: LineGrid) -> tuple[Outline, Floats]:
    """Each node at the mean of its images. Grid points that lack an image are left out.

    Nothing changes if a node of the outline, or an anchor, lacks one.
    """
    symmetry = grid.footprint.symmetry
    turns = gcd(symmetry.turns, grid.turns)
    moves = [(turning(2 * np.pi / turns), turns)]
    if symmetry.mirror is not None:
        moves.append((mirroring(symmetry.mirror), 2))
    xy = np.vstack([outline.xy, outline.inner, grid_points])
    fixed = len(xy) - len(grid_points)
    arms = xy - symmetry.centre
    images = [_images(arms, matrix, grid.room / 3) for matrix, _ in moves]
    odd = _lacking_an_image(images)
    if odd[:fixed].any() or odd.mean() > MOST_ODD:
        return outline, grid_points
    for (matrix, count), image in zip(moves, images, strict=True):
        arms = _mean_of_images(arms, image, matrix, count)
    moved = arms + symmetry.centre
    if norm(moved - xy)[~odd].max() < EXACT:
        return outline, grid_points[~odd[fixed:]]
    # The mean of two rows that are straight, but not quite each other's image, is not quite straight.
    edges = outline.boundary_edges
    on_outline = straighten(moved[: len(outline.xy)], edges, edges, 100 * ON_LINE)
    shape = shape_within(on_outline, edges)
    if shape is None:
        return outline, grid_points
    exact = replace(outline, xy=on_outline, shape=shape, inner=moved[len(outline.xy) : fixed])
    return exact, moved[fixed:][~odd[fixed:]]


def _images(arms: Floats, matrix: Floats, nearness: float) -> Indices:
    """The node that each is moved onto; −1 where there is none."""
    from scipy.spatial import KDTree

    distances, nearest = KDTree(arms).query(arms @ matrix, 2)
    is_clear = distances[:, 0] <= np.minimum(nearness, distances[:, 1] / 4)
    return np.where(is_clear, nearest[:, 0], -1)


def _lacking_an_image(images: list[Indices]) -> Mask:
    """Those without one, and all that are moved onto these in turn."""
    odd = np.min(images, axis=0) < 0
    while (spread := odd[np.array(images)].any(axis=0) & ~odd).any():
        odd |= spread
    return odd


def _mean_of_images(arms: Floats, image: Indices, matrix: Floats, count: int) -> Floats:
    total = arms
    for _ in range(count - 1):
        total = arms + total[image] @ matrix.T
    return total / count
