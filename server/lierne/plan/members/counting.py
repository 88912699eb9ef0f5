"""How many members full connectivity has to choose from, without listing them."""

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.geometry import norm
from lierne.plan.nodes.model import Nodes
from lierne.plan.outline.region import pairs_inside

VIEWPOINTS = 6
SIGHT_LINES = 150
SAME_DIRECTION = 1e-10


def count_potential_members(nodes: Nodes) -> int:
    """Exact for a grid on a rectangle; elsewhere estimated from what a few nodes can see."""
    if nodes.grid and (exact := _on_rectangle(nodes.grid.to_cells(nodes.xy))):
        return exact
    xy = nodes.xy[nodes.used]
    # Multiples of the golden ratio spread evenly and never fall in step with a grid's rows.
    spread = (np.arange(1, SIGHT_LINES + 1) * 0.6180339887 % 1 * len(xy)).astype(np.int64)
    viewpoints = spread[:VIEWPOINTS]
    if len(xy) <= VIEWPOINTS:
        viewpoints = np.arange(len(xy))
    unblocked = np.mean([len(_seen_from(xy, node)) for node in viewpoints]) * len(xy) / 2
    if nodes.shape.area < (1 - 1e-9) * nodes.shape.convex_hull.area:
        pairs = np.column_stack([np.linspace(0, len(xy) - 1, len(spread)).astype(np.int64), spread])
        unblocked *= pairs_inside(nodes.shape, xy, pairs[pairs[:, 0] != pairs[:, 1]]).mean()
    return round(unblocked)


def _on_rectangle(cells: Floats) -> int | None:
    """For whole rows and columns, of which the last may be off the grid."""
    rounded = np.round(cells, 4)
    whole = (rounded == np.rint(cells)).all(axis=1)
    columns, rows = (len(np.unique(rounded[:, axis])) for axis in (0, 1))
    if columns * rows != len(cells) or not whole.any():
        return None
    wide, high = np.rint(cells[whole].max(axis=0)).astype(int) + 1
    if wide * high != whole.sum() or columns > wide + 1 or rows > high + 1:
        return None
    across, up = np.indices((wide, high))
    # A step with no common factor passes no node. A slanting one fits both ways.
    fits = (wide - across) * (high - up) * np.where((across > 0) & (up > 0), 2, 1)
    seen = (whole[_seen_from(cells, node)] for node in np.flatnonzero(~whole).tolist())
    return round(fits[np.gcd(across, up) == 1].sum() + sum((len(ends) + ends.sum()) / 2 for ends in seen))


def _seen_from(xy: Floats, node: int) -> Indices:
    """The nearest node in each direction."""
    others = np.delete(np.arange(len(xy)), node)
    spans = xy[others] - xy[node]
    # The angles jump at an odd direction, in which no row of nodes lies.
    angles = (np.arctan2(spans[:, 1], spans[:, 0]) + 0.1234) % (2 * np.pi)
    distances = norm(spans)
    order = np.argsort(angles)
    new_direction = np.diff(angles[order], prepend=-4) > SAME_DIRECTION
    least = np.minimum.reduceat(distances[order], np.flatnonzero(new_direction))
    return others[order[distances[order] == least[np.cumsum(new_direction) - 1]]]
