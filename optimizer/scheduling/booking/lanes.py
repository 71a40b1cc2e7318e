"""Vector instructions on 64 days of a pool at once. A set of those days is a 64-bit mask, lowest bit first.

They are written in LLVM's portable vector types, which it turns into the widest instructions that the processor has.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from optimizer.jit import inline

BLOCK = 32  # reads begin at multiples of this, so that each finds what the last write left in the store buffer
LANES = 64

_COUNTS = ir.VectorType(ir.IntType(16), LANES)
_FLAGS = ir.VectorType(ir.IntType(1), LANES)
_MASK = ir.IntType(LANES)


def _address(context: Any, builder: Any, array_type: Any, array: Any, offset: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [offset]), _COUNTS.as_pointer())


def _in_every_lane(builder: Any, units: Any) -> Any:
    first = builder.insert_element(_COUNTS(ir.Undefined), builder.trunc(units, ir.IntType(16)), ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))


@intrinsic
def days_with(_: Any, counts: Any, offset: Any, units: Any) -> Any:
    """The days from `offset` on which the count is at least `units`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        have = builder.load(_address(context, builder, signature.args[0], args[0], args[1]), align=2)
        return builder.bitcast(builder.icmp_signed(">=", have, _in_every_lane(builder, args[2])), _MASK)

    return types.int64(counts, types.int64, types.int64), generate


@intrinsic
def add_on(_: Any, counts: Any, offset: Any, days: Any, units: Any) -> Any:
    """Adds `units` to the count on the given days from `offset`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _address(context, builder, signature.args[0], args[0], args[1])
        change = builder.select(builder.bitcast(args[2], _FLAGS), _in_every_lane(builder, args[3]), _COUNTS(None))
        builder.store(builder.add(builder.load(address, align=2), change), address, align=2)
        return context.get_dummy_value()

    return types.void(counts, types.int64, types.int64, types.int64), generate


def _on_mask(emit: Callable[[Any, Any], Any]) -> Any:
    def operation(_: Any, days: Any) -> Any:
        return types.int64(types.int64), lambda context, builder, signature, args: emit(builder, args[0])

    return intrinsic(operation)


first_day = _on_mask(lambda builder, days: builder.cttz(days, ir.IntType(1)(0)))
last_day = _on_mask(lambda builder, days: builder.sub(_MASK(63), builder.ctlz(days, ir.IntType(1)(0))))
count_days = _on_mask(lambda builder, days: builder.ctpop(days))


@intrinsic
def shift_down(_: Any, days: Any, count: Any) -> Any:
    """Unlike `>>`, it never takes the last day's bit for a sign."""
    return types.int64(types.int64, types.int64), lambda context, builder, signature, args: builder.lshr(*args)


@inline
def span(first: int, count: int) -> int:
    """`count` days from `first`, for a count from 1 to 64."""
    days: int = shift_down(-1, LANES - count) << first
    return days


@inline
def run_starts(days: int, length: int) -> int:
    """The days that begin an unbroken run of `length` of the given ones, for a length from 1 to BLOCK."""
    left = length - 1
    for doubling in range(5):
        step = min(1 << doubling, left)
        days &= shift_down(days, step)
        left -= step
    return days
