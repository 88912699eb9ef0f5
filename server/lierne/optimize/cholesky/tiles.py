"""The innermost loops, on tiles of `ROWS` × `LANES` numbers that stay in the processor's registers.

Numba cannot be made to keep a tile there, and BLAS spends longer on entering most of these small products
than on their arithmetic. So they are written in LLVM's vectors, which it maps to those of any processor.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

ROWS = 6
LANES = 8

_FUSED = ("contract",)
# Callers leave out the first argument, which a type checker cannot know.
_intrinsic: Callable[[Any], Callable[..., None]] = intrinsic


class _Code:
    """Emits instructions for one kind of `number`. An array is the address of its first number."""

    def __init__(self, builder: ir.IRBuilder, number: ir.Type) -> None:
        self.builder = builder
        self.vector = ir.VectorType(number, LANES)

    def past(self, address: ir.Value, offset: ir.Value | int) -> ir.Value:
        return self.builder.gep(address, [ir.IntType(64)(offset) if isinstance(offset, int) else offset])

    def number(self, address: ir.Value, offset: ir.Value | int) -> ir.Value:
        return self.builder.load(self.past(address, offset))

    def rows(self, values: ir.Value, starts: ir.Value, first: ir.Value) -> list[ir.Value]:
        return [self.past(values, self.number(self.past(starts, first), row)) for row in range(ROWS)]

    def load(self, address: ir.Value) -> ir.Value:
        return self.builder.load(self.builder.bitcast(address, self.vector.as_pointer()), align=4)

    def store(self, lanes: ir.Value, address: ir.Value) -> None:
        self.builder.store(lanes, self.builder.bitcast(address, self.vector.as_pointer()), align=4)

    def repeated(self, number: ir.Value) -> ir.Value:
        return self.one_lane(self.builder.insert_element(self.vector(None), number, ir.IntType(32)(0)), 0)

    def one_lane(self, lanes: ir.Value, lane: int) -> ir.Value:
        return self.builder.shuffle_vector(lanes, lanes, ir.VectorType(ir.IntType(32), LANES)([lane] * LANES))

    def less_product(self, lanes: ir.Value, first: ir.Value, second: ir.Value) -> ir.Value:
        return self.builder.fsub(lanes, self.builder.fmul(first, second, flags=_FUSED), flags=_FUSED)


def _emitting(emit: Callable[..., None], *kinds: types.Type) -> tuple[Any, Callable[..., Any]]:
    """What Numba wants of an intrinsic: its signature, and the function that writes it."""

    def write(context: Any, builder: ir.IRBuilder, signature: Any, given: list[ir.Value]) -> Any:
        arguments = [
            context.make_array(kind)(context, builder, value).data if isinstance(kind, types.Array) else value
            for kind, value in zip(signature.args, given, strict=True)
        ]
        emit(_Code(builder, context.get_value_type(signature.args[0].dtype)), *arguments)
        return context.get_dummy_value()

    return types.void(*[kind if isinstance(kind, types.Array) else types.intp for kind in kinds]), write


def _subtracting(count: int) -> Callable[..., None]:
    """For `ROWS` rows r from `row`, `count` strips s from `strip`, and each lane j:

    values[targets[r] + strips[s] + j]  −=  Σ values[sources[r] + k] × packed[s, k, j],   k < depth
    """

    @_intrinsic
    def subtract(
        _: Any,
        values: Any,
        targets: Any,
        sources: Any,
        row: Any,
        packed: Any,
        depth: Any,
        strips: Any,
        strip: Any,
    ) -> Any:
        kinds = (values, targets, sources, row, packed, depth, strips, strip)
        return _emitting(partial(_subtract_products, count), *kinds)

    return subtract


subtract_products = _subtracting(1)
# In single precision, two strips fit in the registers.
subtract_twin_products = _subtracting(2)


def _subtract_products(count: int, code: _Code, *arguments: ir.Value) -> None:
    values, targets, sources, row, packed, depth, strips, strip = arguments
    builder = code.builder
    factors = code.rows(values, sources, row)
    size = builder.mul(depth, depth.type(LANES))
    numbers = [builder.add(strip, strip.type(each)) for each in range(count)]
    starts = [code.past(packed, builder.mul(number, size)) for number in numbers]
    sums = [[cgutils.alloca_once_value(builder, code.vector(None)) for _ in factors] for _ in numbers]
    with cgutils.for_range(builder, depth) as loop:
        facing = [code.load(code.past(start, builder.mul(loop.index, depth.type(LANES)))) for start in starts]
        for factor, *totals in zip(factors, *sums, strict=True):
            weight = code.repeated(code.number(factor, loop.index))
            for lanes, total in zip(facing, totals, strict=True):
                builder.store(code.less_product(builder.load(total), weight, lanes), total)
    for number, totals in zip(numbers, sums, strict=True):
        addresses = code.rows(code.past(values, code.number(strips, number)), targets, row)
        for address, total in zip(addresses, totals, strict=True):
            code.store(builder.fadd(code.load(address), builder.load(total)), address)


@_intrinsic
def divide_by_triangle(_: Any, values: Any, targets: Any, row: Any, column: Any, triangle: Any) -> Any:
    """Substitution along `ROWS` rows from `row`, each being the lanes x at values[targets[r] + column].

    For each k in turn but the last, x −= x[k] × triangle[k]. Then x ×= the triangle's last row.
    """
    return _emitting(_divide_by_triangle, values, targets, row, column, triangle)


def _divide_by_triangle(code: _Code, *arguments: ir.Value) -> None:
    values, targets, row, column, triangle = arguments
    addresses = code.rows(code.past(values, column), targets, row)
    tile = [code.load(address) for address in addresses]
    for lane in range(LANES - 1):
        multiples = code.load(code.past(triangle, lane * LANES))
        tile = [code.less_product(lanes, code.one_lane(lanes, lane), multiples) for lanes in tile]
    scales = code.load(code.past(triangle, (LANES - 1) * LANES))
    for address, lanes in zip(addresses, tile, strict=True):
        code.store(code.builder.fmul(lanes, scales), address)
