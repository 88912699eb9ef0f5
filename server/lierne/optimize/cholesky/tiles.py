"""The innermost loops, on tiles of `ROWS` × `LANES` numbers that stay in the processor's registers.

Numba cannot be made to keep a tile there, and BLAS spends longer on entering most of these small products than
on their arithmetic. So they are written in LLVM's vectors, which it maps to those of any processor.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

ROWS = 6
LANES = 8

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_FUSED = ("contract",)


class _Code:
    """Emits instructions. An array is the address of its first number."""

    def __init__(self, builder: ir.IRBuilder) -> None:
        self.builder = builder

    def past(self, address: ir.Value, offset: ir.Value | int) -> ir.Value:
        return self.builder.gep(address, [ir.IntType(64)(offset) if isinstance(offset, int) else offset])

    def number(self, address: ir.Value, offset: ir.Value | int) -> ir.Value:
        return self.builder.load(self.past(address, offset))

    def rows(self, values: ir.Value, starts: ir.Value, first: ir.Value) -> list[ir.Value]:
        return [self.past(values, self.number(self.past(starts, first), row)) for row in range(ROWS)]

    def load(self, address: ir.Value) -> ir.Value:
        return self.builder.load(self.builder.bitcast(address, _VECTOR.as_pointer()), align=8)

    def store(self, lanes: ir.Value, address: ir.Value) -> None:
        self.builder.store(lanes, self.builder.bitcast(address, _VECTOR.as_pointer()), align=8)

    def repeated(self, number: ir.Value) -> ir.Value:
        return self.one_lane(self.builder.insert_element(_VECTOR(None), number, ir.IntType(32)(0)), 0)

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
        emit(_Code(builder), *arguments)
        return context.get_dummy_value()

    return types.void(*[kind if isinstance(kind, types.Array) else types.intp for kind in kinds]), write


@intrinsic
def subtract_products(
    _: Any, values: Any, targets: Any, sources: Any, row: Any, column: Any, packed: Any, at: Any, depth: Any
) -> Any:
    """For `ROWS` rows r from `row`, and each lane j:

    values[targets[r] + column + j]  −=  Σ values[sources[r] + k] × packed[at + k × LANES + j],   k < depth
    """
    return _emitting(_subtract_products, values, targets, sources, row, column, packed, at, depth)


def _subtract_products(code: _Code, *arguments: ir.Value) -> None:
    values, targets, sources, row, column, packed, at, depth = arguments
    builder = code.builder
    factors = code.rows(values, sources, row)
    sums = [cgutils.alloca_once_value(builder, _VECTOR(None)) for _ in factors]
    with cgutils.for_range(builder, depth) as loop:
        lanes = code.load(code.past(code.past(packed, at), builder.mul(loop.index, depth.type(LANES))))
        for factor, total in zip(factors, sums, strict=True):
            weight = code.repeated(code.number(factor, loop.index))
            builder.store(code.less_product(builder.load(total), weight, lanes), total)
    for target, total in zip(code.rows(code.past(values, column), targets, row), sums, strict=True):
        code.store(builder.fadd(code.load(target), builder.load(total)), target)


@intrinsic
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
