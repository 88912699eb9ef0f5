"""Where the factor has entries: the order of the nodes, and their grouping into dense panels."""

from typing import NamedTuple

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.compiled import kernel
from lierne.optimize.graph import neighbours

# In nodes. Wide enough for matrix products at full speed, narrow enough for threads to share a separator.
_WIDEST_PANEL = 64


class Panels(NamedTuple):
    """Runs of columns that share their rows. Nodes are numbered in the order of elimination."""

    columns: Indices  # (p + 1,) each panel's first node
    row_start: Indices  # (p + 1,) into `rows`
    rows: Indices  # each panel's own nodes, then those below them, ascending
    entry_start: Indices  # (p + 1,) in node blocks; a panel is stored row by row
    update_start: Indices  # (p + 1,) into `updates`
    updates: Indices  # (u, 3) an earlier panel, and the range of its `rows` that are this one's columns
    panel_of: Indices  # (n,)


def analyse(edges: Indices, order: Indices) -> tuple[Indices, Panels]:
    """Each node's place in the elimination, which is `order` regrouped by subtree, and the panels."""
    count = len(order)
    place = np.argsort(order)
    parent, below = _elimination_tree(*neighbours(count, place[edges]))
    regrouped = _postorder(parent, np.argsort(below, kind="stable"))
    former = np.argsort(regrouped)
    place = regrouped[place]
    below = below[former]
    parent = np.where(parent < 0, -1, regrouped[parent])[former]

    columns = _group_columns(parent, below)
    widths = np.diff(columns)
    heights = widths + below[columns[1:] - 1]
    row_start = _starts(heights)
    panel_of = np.repeat(np.arange(len(widths)), widths)
    rows = _panel_rows(*neighbours(count, place[edges]), parent, columns, panel_of, row_start)

    source = np.repeat(np.arange(len(widths)), heights)
    target = panel_of[rows]
    runs = np.flatnonzero(np.diff(source * len(widths) + target, prepend=-1, append=-1))
    updates = np.column_stack([source[runs[:-1]], runs[:-1], runs[1:]])
    updates = updates[updates[:, 0] != target[updates[:, 1]]]
    updated = target[updates[:, 1]]
    update_start = _starts(np.bincount(updated, minlength=len(widths)))
    updates = updates[np.argsort(updated, kind="stable")]
    return place, Panels(columns, row_start, rows, _starts(widths * heights), update_start, updates, panel_of)


def panel_work(panels: Panels) -> Floats:
    """Floating-point operations that each panel causes, at one unknown a node."""
    width = np.diff(panels.columns).astype(float)
    height = np.diff(panels.row_start)
    return width * (height**2 - height * width + width**2 / 3)


def _starts(sizes: Indices) -> Indices:
    return np.concatenate([[0], np.cumsum(sizes)])


@kernel
def _elimination_tree(start: Indices, adjacent: Indices) -> tuple[Indices, Indices]:
    """Each column's parent, and its number of entries below the diagonal."""
    count = len(start) - 1
    parent = np.full(count, -1)
    below = np.full(count, 0)
    seen = np.full(count, -1)
    for row in range(count):
        seen[row] = row
        for column in adjacent[start[row] : start[row + 1]]:
            while column < row and seen[column] != row:
                seen[column] = row
                below[column] += 1
                if parent[column] < 0:
                    parent[column] = row
                column = parent[column]
    return parent, below


@kernel
def _postorder(parent: Indices, shortest_first: Indices) -> Indices:
    """New numbers that keep each subtree together, with the tallest child next to its parent."""
    count = len(parent)
    size = np.full(count, 1)
    offset = np.full(count, 0)
    filled = np.full(count + 1, 0)
    for node in range(count):
        if parent[node] >= 0:
            size[parent[node]] += size[node]
    for node in shortest_first:
        offset[node] = filled[parent[node]]
        filled[parent[node]] += size[node]
    for node in range(count - 1, -1, -1):
        if parent[node] >= 0:
            offset[node] += offset[parent[node]]
    for node in range(count):
        offset[node] += size[node] - 1
    return offset


@kernel
def _group_columns(parent: Indices, below: Indices) -> Indices:
    """A column joins the panel before it while that stores few zeros."""
    columns = np.full(len(parent) + 1, 0)
    panels = 0
    width = 0
    zeros = 0
    for node in range(len(parent)):
        joins = node > 0 and parent[node - 1] == node and width < _WIDEST_PANEL
        if joins:
            zeros += width * (below[node] + 1 - below[node - 1])
            share = zeros / ((width + 1) * (below[node] + 1 + width / 2))
            if width < 4:
                joins = share <= 0.5
            elif width < 16:
                joins = share <= 0.25
            else:
                joins = share <= 0.08
        if not joins:
            columns[panels] = node
            panels = panels + 1
            width = 0
            zeros = 0
        width += 1
    columns[panels] = len(parent)
    return columns[: panels + 1]


@kernel
def _panel_rows(
    start: Indices,
    adjacent: Indices,
    parent: Indices,
    columns: Indices,
    panel_of: Indices,
    row_start: Indices,
) -> Indices:
    rows = np.full(row_start[-1], 0)
    filled = np.full(len(columns), 0)
    seen = np.full(len(columns), -1)
    for row in range(len(parent)):
        for at in range(start[row] - 1, start[row + 1]):
            column = row if at < start[row] else adjacent[at]
            while 0 <= column <= row and seen[panel_of[column]] != row:
                panel = panel_of[column]
                seen[panel] = row
                rows[row_start[panel] + filled[panel]] = row
                filled[panel] += 1
                column = parent[columns[panel + 1] - 1]
    return rows
