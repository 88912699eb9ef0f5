"""A triangulation of the plan that can be made to hold a given edge."""

from collections.abc import Iterator
from math import hypot

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.geometry import extent

# A node nearer to a line than this share of the plan's size lies on it.
COLLINEAR = 1e-12


class Triangulation:
    """Anticlockwise triangles. Plain lists and dicts, since every step touches only a few nodes."""

    def __init__(self, xy: Floats, triangles: Indices) -> None:
        self._x, self._y = xy.T.tolist()
        self._on_line = COLLINEAR * extent(xy)
        # _fans[a][b] is the third corner of the triangle on the left of the side from a to b.
        self._fans: list[dict[int, int]] = [{} for _ in range(len(xy))]
        fans = self._fans
        for a, b, c in triangles.tolist():
            fans[a][b], fans[b][c], fans[c][a] = c, a, b

    def triangles(self) -> Indices:
        corners = [
            node
            for a, fan in enumerate(self._fans)
            for b, c in fan.items()
            if b > a < c
            for node in (a, b, c)
        ]
        return np.array(corners, dtype=np.int64).reshape(-1, 3)

    def walk(self, start: int, goal: int) -> Iterator[tuple[int, int]]:
        """The edges, as (left end, right end), that the line from `start` to `goal` crosses.

        The first node that lies on the line ends the walk as (node, node). A line that leaves the
        triangles ends without one.
        """
        x = self._x
        y = self._y
        fans = self._fans
        x0, y0 = x[start], y[start]
        dx, dy = x[goal] - x0, y[goal] - y0
        margin = self._on_line * hypot(dx, dy)
        for right, left in fans[start].items():
            right_offset = dx * (y[right] - y0) - dy * (x[right] - x0)
            if right_offset > margin:
                continue
            left_offset = dx * (y[left] - y0) - dy * (x[left] - x0)
            if left_offset < -margin:
                continue
            if right_offset < -margin and left_offset > margin:
                break
            node = right if right_offset >= -margin else left
            if dx * (x[node] - x0) + dy * (y[node] - y0) > 0:
                yield node, node
                return
        else:
            return
        while True:
            yield left, right
            node = fans[left].get(right, -1)
            if node < 0:
                return
            offset = dx * (y[node] - y0) - dy * (x[node] - x0)
            if offset > margin:
                left = node
            elif offset < -margin:
                right = node
            else:
                yield node, node
                return

    def across(self, tip: int) -> int:
        """The node that faces `tip` from beyond its only triangle; `tip` itself if there is none."""
        if len(self._fans[tip]) != 1:
            return tip
        ((right, left),) = self._fans[tip].items()
        return self._fans[left].get(right, tip)

    def join(self, start: int, end: int, crossed: list[tuple[int, int]]) -> None:
        """Replace the edges that a walk from `start` to `end` crossed, so that the two are neighbours."""
        fans = self._fans
        port = [start]
        starboard = [start]
        for left, right in crossed:
            del fans[left][right], fans[right][left]
            if left != port[-1]:
                port.append(left)
            if right != starboard[-1]:
                starboard.append(right)
        self._fill([*port, end])
        self._fill([end, *reversed(starboard)])

    def _fill(self, chain: list[int]) -> None:
        """Delaunay triangles between the line from first to last and the nodes, all on its left, between."""
        x = self._x
        y = self._y
        fans = self._fans
        gaps = [(0, len(chain) - 1)]
        while gaps:
            first, last = gaps.pop()
            a, b = chain[first], chain[last]
            best = first + 1
            if last - first > 2:
                xa, ya, xb, yb, least = x[a], y[a], x[b], y[b], np.inf
                for place in range(first + 1, last):
                    node = chain[place]
                    ax, ay, bx, by = xa - x[node], ya - y[node], xb - x[node], yb - y[node]
                    area = ax * by - ay * bx
                    if area <= 0:
                        continue
                    cotangent = (ax * bx + ay * by) / area
                    # A chain may run out along an edge and back, and so pass a node twice.
                    if cotangent < least or (
                        node == chain[best] and self._is_left(a, node, chain[place - 1])
                    ):
                        best = place
                        least = cotangent
                if best - first > 1:
                    gaps.append((first, best))
                if last - best > 1:
                    gaps.append((best, last))
            c = chain[best]
            fans[a][b], fans[b][c], fans[c][a] = c, a, b

    def _is_left(self, a: int, b: int, node: int) -> bool:
        x, y = self._x, self._y
        return (x[b] - x[a]) * (y[node] - y[a]) > (y[b] - y[a]) * (x[node] - x[a])
