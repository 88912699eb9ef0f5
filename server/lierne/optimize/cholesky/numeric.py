"""The arithmetic of the factorisation, a panel at a time. `block` is the number of unknowns a node."""

from collections.abc import Callable
from typing import Any

import llvmlite.binding
import numpy as np
from numba import types
from numba.extending import get_cython_function_address

from lierne.arrays import Floats, Indices
from lierne.optimize.cholesky.symbolic import Panels
from lierne.optimize.compiled import kernel


def _fortran(library: str, name: str, arguments: int) -> Callable[..., None]:
    """SciPy's own BLAS or LAPACK routine, linked by name so that the kernels that call it can be cached."""
    address = get_cython_function_address(f"scipy.linalg.cython_{library}", name)
    llvmlite.binding.add_symbol(f"lierne_{name}", address)
    routine: Any = types.ExternalFunction(f"lierne_{name}", types.void(*[types.intp] * arguments))
    return routine


_dgemm = _fortran("blas", "dgemm", 13)
_dsyrk = _fortran("blas", "dsyrk", 10)
_dtrsm = _fortran("blas", "dtrsm", 11)
_dpotrf = _fortran("lapack", "dpotrf", 5)


class Scratch:
    """One thread's working memory. Fortran takes even its letters and numbers by address."""

    def __init__(self, panels: Panels, block: int) -> None:
        self.arrays = (
            np.empty(int(np.diff(panels.entry_start).max()) * block**2),
            np.empty(len(panels.panel_of), np.int64),
            np.zeros(5, np.int32),
            np.frombuffer(bytearray(b"LUTN"), np.uint8),
            np.array([-1.0, 0.0, 1.0]),
        )


@kernel
def eliminate(
    panels: Panels, block: int, values: Floats, first: int, last: int, since: int, until: int, scratch: tuple
) -> bool:
    """Apply the updates in [since, until) to the panels in [first, last), and factorise each that is then
    complete. False if a pivot is not positive."""
    for panel in range(first, last):
        begin = panels.update_start[panel]
        end = panels.update_start[panel + 1]
        for at in range(panels.row_start[panel], panels.row_start[panel + 1]):
            scratch[1][panels.rows[at]] = at - panels.row_start[panel]
        for update in range(max(begin, since), min(end, until)):
            _subtract(panels, block, values, panel, update, scratch)
        if end <= until and not _factorise(panels, block, values, panel, scratch):
            return False
    return True


@kernel
def _subtract(panels: Panels, block: int, values: Floats, panel: int, update: int, scratch: tuple) -> None:
    product, local, sizes, letters, scalars = scratch
    source = panels.updates[update, 0]
    top = panels.updates[update, 1]
    split = panels.updates[update, 2]
    rows = panels.rows[top : panels.row_start[source + 1]]
    depth = block * (panels.columns[source + 1] - panels.columns[source])
    width = block * (panels.columns[panel + 1] - panels.columns[panel])
    across = block * (split - top)
    down = block * len(rows)
    factor = np.intp(values.ctypes.data) + 8 * block * (
        block * panels.entry_start[source] + depth * (top - panels.row_start[source])
    )
    target = block * block * panels.entry_start[panel]

    # Within a separator the rows line up, and the product can be added where it belongs.
    corner = block * local[rows[0]]
    in_place = local[rows[-1]] - local[rows[0]] == len(rows) - 1
    out = np.intp(values.ctypes.data) + 8 * (target + corner * width + corner)
    if not in_place:
        out = np.intp(product.ctypes.data)
    stride = width if in_place else across
    square = across if across >= 32 else 0
    sizes[0] = across
    sizes[1] = down - square
    sizes[2] = depth
    sizes[3] = stride
    size = np.intp(sizes.ctypes.data)
    letter = np.intp(letters.ctypes.data)
    minus = np.intp(scalars.ctypes.data)
    upper = letter + 1
    turned = letter + 2
    plain = letter + 3
    keep = minus + (16 if in_place else 8)
    if square:
        _dsyrk(upper, turned, size, size + 8, minus, factor, size + 8, keep, out, size + 12)
    lower = factor + 8 * square * depth
    out = out + 8 * square * stride
    _dgemm(
        turned,
        plain,
        size,
        size + 4,
        size + 8,
        minus,
        factor,
        size + 8,
        lower,
        size + 8,
        keep,
        out,
        size + 12,
    )
    if not in_place:
        _scatter(values[target:], width, product, rows, split - top, local, block)


@kernel
def _scatter(
    target: Floats, width: int, product: Floats, rows: Indices, shared: int, local: Indices, block: int
) -> None:
    unbroken = local[rows[shared - 1]] - local[rows[0]] == shared - 1
    for row in range(len(rows)):
        count = min(row + 1, shared)
        for part in range(block):
            # Unsigned indices spare the test for negative ones, which would stop vectorisation.
            to = np.uint64((block * local[rows[row]] + part) * width)
            origin = np.uint64((block * row + part) * block * shared)
            if unbroken:
                to += np.uint64(block * local[rows[0]])
                for along in range(np.uint64(block * count)):
                    target[to + along] += product[origin + along]
            else:
                for column in rows[:count]:
                    at = to + np.uint64(block * local[np.uint64(column)])
                    target[at] += product[origin]
                    if block > 1:
                        target[at + np.uint64(1)] += product[origin + np.uint64(1)]
                    if block > 2:
                        target[at + np.uint64(2)] += product[origin + np.uint64(2)]
                    origin += np.uint64(block)


@kernel
def _factorise(panels: Panels, block: int, values: Floats, panel: int, scratch: tuple) -> bool:
    _, _, sizes, letters, scalars = scratch
    width = block * (panels.columns[panel + 1] - panels.columns[panel])
    sizes[0] = width
    sizes[1] = block * (panels.row_start[panel + 1] - panels.row_start[panel]) - width
    size = np.intp(sizes.ctypes.data)
    letter = np.intp(letters.ctypes.data)
    one = np.intp(scalars.ctypes.data) + 16
    square = np.intp(values.ctypes.data) + 8 * block * block * panels.entry_start[panel]
    _dpotrf(letter + 1, size, square, size, size + 16)
    if sizes[4]:
        return False
    _dtrsm(
        letter,
        letter + 1,
        letter + 2,
        letter + 3,
        size,
        size + 4,
        one,
        square,
        size,
        square + 8 * width**2,
        size,
    )
    return True
