"""The arithmetic of the factorisation, a panel at a time. `block` is the number of unknowns a node."""

from collections.abc import Callable
from typing import Any, NamedTuple

import llvmlite.binding
import numpy as np
from numba import types
from numba.extending import get_cython_function_address

from lierne.arrays import Floats, Indices
from lierne.compiled import kernel
from lierne.optimize.cholesky.symbolic import Panels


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


class Scratch(NamedTuple):
    """One thread's working memory. Fortran takes even its letters and numbers by address."""

    product: Floats
    signed: Floats  # some rows of the factor, times the signs of their columns
    local: Indices  # each node's row in the panel being updated
    sizes: np.ndarray
    letters: np.ndarray
    scalars: Floats


def new_scratch(panels: Panels, block: int) -> Scratch:
    return Scratch(
        product=np.empty(int(np.diff(panels.entry_start).max()) * block**2),
        signed=np.empty((int(np.diff(panels.columns).max()) * block) ** 2),
        local=np.empty(len(panels.panel_of), np.int64),
        sizes=np.zeros(5, np.int32),
        letters=np.frombuffer(bytearray(b"LUTN"), np.uint8),
        scalars=np.array([-1.0, 0.0, 1.0]),
    )


@kernel
def eliminate(
    panels: Panels,
    block: int,
    values: Floats,
    signs: Floats,
    first: int,
    last: int,
    since: int,
    until: int,
    scratch: Scratch,
) -> bool:
    """Apply the updates in [since, until) to the panels in [first, last), and factorise each that is then
    complete. False if a pivot is nil or, without `signs` to record it in, negative."""
    for panel in range(first, last):
        begin = panels.update_start[panel]
        end = panels.update_start[panel + 1]
        for at in range(panels.row_start[panel], panels.row_start[panel + 1]):
            scratch.local[panels.rows[at]] = at - panels.row_start[panel]
        for update in range(max(begin, since), min(end, until)):
            _subtract(panels, block, values, signs, panel, update, scratch)
        if end <= until and not _factorise(panels, block, values, signs, panel, scratch):
            return False
    return True


@kernel
def _subtract(
    panels: Panels, block: int, values: Floats, signs: Floats, panel: int, update: int, scratch: Scratch
) -> None:
    product, signed, local, sizes, letters, scalars = scratch
    source = panels.updates[update, 0]
    top = panels.updates[update, 1]
    split = panels.updates[update, 2]
    rows = panels.rows[top : panels.row_start[source + 1]]
    depth = block * (panels.columns[source + 1] - panels.columns[source])
    width = block * (panels.columns[panel + 1] - panels.columns[panel])
    across = block * (split - top)
    down = block * len(rows)
    origin = block * (block * panels.entry_start[source] + depth * (top - panels.row_start[source]))
    factor = np.intp(values.ctypes.data) + 8 * origin
    target = block * block * panels.entry_start[panel]

    # Within a separator the rows line up, and the product can be added where it belongs.
    corner = block * local[rows[0]]
    in_place = local[rows[-1]] - local[rows[0]] == len(rows) - 1
    if in_place:
        out = np.intp(values.ctypes.data) + 8 * (target + corner * width + corner)
        stride = width
        keep = np.intp(scalars.ctypes.data) + 16
    else:
        out = np.intp(product.ctypes.data)
        stride = across
        keep = np.intp(scalars.ctypes.data) + 8

    left = factor
    square = 0
    if len(signs):
        _times_signs(values[origin:], across, depth, signs[block * panels.columns[source] :], signed)
        left = np.intp(signed.ctypes.data)
    elif across >= 32:
        square = across
    sizes[0] = across
    sizes[1] = down - square
    sizes[2] = depth
    sizes[3] = stride
    m = np.intp(sizes.ctypes.data)
    n = m + 4
    k = m + 8
    upper = np.intp(letters.ctypes.data) + 1
    turned = upper + 1
    plain = upper + 2
    minus = np.intp(scalars.ctypes.data)
    if square:
        _dsyrk(upper, turned, m, k, minus, factor, k, keep, out, m + 12)
    lower = factor + 8 * square * depth
    _dgemm(turned, plain, m, n, k, minus, left, k, lower, k, keep, out + 8 * square * stride, m + 12)
    if not in_place:
        _scatter(values[target:], width, product, rows, split - top, local, block)


@kernel
def _times_signs(matrix: Floats, rows: int, width: int, signs: Floats, out: Floats) -> None:
    for row in range(rows):
        line = np.uint64(row * width)
        for column in range(np.uint64(width)):
            out[line + column] = matrix[line + column] * signs[column]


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
                    if block > 3:
                        target[at + np.uint64(3)] += product[origin + np.uint64(3)]
                    origin += np.uint64(block)


@kernel
def _factorise(
    panels: Panels, block: int, values: Floats, signs: Floats, panel: int, scratch: Scratch
) -> bool:
    width = block * (panels.columns[panel + 1] - panels.columns[panel])
    below = block * (panels.row_start[panel + 1] - panels.row_start[panel]) - width
    corner = block * block * panels.entry_start[panel]
    own_signs = signs[block * panels.columns[panel] :]
    scratch.sizes[0] = width
    scratch.sizes[1] = below
    size = np.intp(scratch.sizes.ctypes.data)
    left = np.intp(scratch.letters.ctypes.data)
    upper = left + 1
    turned = left + 2
    plain = left + 3
    one = np.intp(scratch.scalars.ctypes.data) + 16
    square = np.intp(values.ctypes.data) + 8 * corner
    if len(signs):
        if not _signed_cholesky(values[corner:], width, own_signs, scratch.signed):
            return False
    else:
        _dpotrf(upper, size, square, size, size + 16)
        if scratch.sizes[4]:
            return False
    _dtrsm(left, upper, turned, plain, size, size + 4, one, square, size, square + 8 * width**2, size)
    if len(signs):
        rest = values[corner + width**2 :]
        _times_signs(rest, below, width, own_signs, rest)
    return True


@kernel
def _signed_cholesky(square: Floats, width: int, signs: Floats, signed_row: Floats) -> bool:
    """L S Lᵀ in place, with each S ±1. LAPACK has no such routine that keeps the order of the rows."""
    for pivot in range(np.uint64(width)):
        line = pivot * np.uint64(width)
        value = square[line + pivot]
        for column in range(pivot):
            signed_row[column] = square[line + column] * signs[column]
            value -= square[line + column] * signed_row[column]
        if not 0 < abs(value) < np.inf:
            return False
        signs[pivot] = np.sign(value)
        square[line + pivot] = np.sqrt(abs(value))
        inverse = signs[pivot] / square[line + pivot]
        for row in range(pivot + np.uint64(1), np.uint64(width)):
            other = row * np.uint64(width)
            value = square[other + pivot]
            for column in range(pivot):
                value -= square[other + column] * signed_row[column]
            square[other + pivot] = value * inverse
    return True
