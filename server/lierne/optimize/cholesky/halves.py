"""A substitution is bound by memory, so two threads take half each. One gives the same digits."""

from collections.abc import Callable

import numpy as np

from lierne.arrays import Floats, Indices, Reals
from lierne.compiled import side_by_side, thread_count
from lierne.optimize.cholesky.substitution import backward, forward
from lierne.optimize.cholesky.symbolic import Panels, first_descendants

# Entries of the factor below which waking a thread costs more than it saves.
WORTH_HALVING = 2.5e6
_EVEN_ENOUGH = 1.15
_MOST_SPLITS = 60


class Halves:
    """Two sets of subtrees that share no column, and the panels above them."""

    def __init__(self, panels: Panels) -> None:
        self._panels = panels
        side = _sides(panels)
        self._first, self._second, self._above = (np.flatnonzero(side == each) for each in range(3))
        self._is_second = np.repeat(side[panels.panel_of] == 1, panels.block)

    def solve(self, values: Reals, signs: Floats, vector: Floats) -> None:
        """In place."""
        panels = self._panels
        # Both halves take from the rows above them, so the second has a vector of its own.
        second = vector * self._is_second
        vector -= second
        _both(
            lambda: forward(panels, self._first, values, vector),
            lambda: forward(panels, self._second, values, second),
        )
        vector += second
        forward(panels, self._above, values, vector)
        vector *= signs
        backward(panels, self._above, values, vector)
        _both(
            lambda: backward(panels, self._first, values, vector),
            lambda: backward(panels, self._second, values, vector),
        )


def _both(first: Callable[[], None], second: Callable[[], None]) -> None:
    if thread_count() == 1:
        first()
        second()
        return
    with side_by_side() as start:
        start(first)
        second()


def _sides(panels: Panels) -> Indices:
    """0 or 1 for each panel of a half, and 2 above. The largest subtree is split until the halves match."""
    first = first_descendants(panels)
    starts = panels.entry_start.tolist()

    def roots_in(begin: int, end: int) -> list[int]:
        roots = []
        while end > begin:
            roots.append(end - 1)
            end = first[end - 1]
        return roots

    def size(root: int) -> int:
        return starts[root + 1] - starts[first[root]]

    roots = roots_in(0, len(first))
    side = np.empty(len(first), np.int64)
    for _ in range(_MOST_SPLITS):
        roots.sort(key=size, reverse=True)
        side[:] = 2
        loads = [0, 0]
        for root in roots:
            lighter = int(loads[1] < loads[0])
            loads[lighter] += size(root)
            side[first[root] : root + 1] = lighter
        if max(loads) <= _EVEN_ENOUGH * min(loads):
            break
        roots[:1] = roots_in(first[roots[0]], roots[0])
    return side
