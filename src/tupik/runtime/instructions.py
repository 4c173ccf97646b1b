"""Each primitive in LLVM instructions. Importing this tells Numba of them, and of states."""

import ctypes
from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.extending import lower_builtin, models, register_model, type_callable, typeof_impl

from tupik.runtime import primitives
from tupik.runtime.int128 import int128
from tupik.runtime.pairs import Pairs
from tupik.runtime.state import Big, PairedRecord, Record

_Emitter = Callable[..., Any]
_CELLS = types.int64[::1]


class _PairedRecord(types.Record):  # type: ignore[misc]
    """A record with fields that NumPy has no type for."""

    @property
    def dtype(self) -> Any:
        return np.dtype(f"V{self.size}")


def _type_of_record(record: PairedRecord, _: Any) -> Any:
    kinds = {Big: int128, float: types.float64, int: types.int64}
    fields = [(name, {"type": kinds[kind], "offset": offset}) for name, kind, offset in record.layout]
    return _PairedRecord(fields, ctypes.sizeof(record), aligned=False)


register_model(_PairedRecord)(models.RecordModel)
typeof_impl.register(PairedRecord)(_type_of_record)
typeof_impl.register(Record)(lambda record, _: from_dtype(np.dtype(type(record))))
typeof_impl.register(Pairs)(
    lambda pairs, _: types.Array(int128, pairs.ndim, "C" if pairs.flags.c_contiguous else "A")
)


def _instructions(primitive: Callable[..., Any], *signatures: Any) -> Callable[[_Emitter], None]:
    """Give a primitive its compiled form: the decorated function emits LLVM instructions.

    The last signature serves if any operand has 128 bits.
    """

    def define(emit: _Emitter) -> None:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            if signature.args[0] == _CELLS:  # an array and an index become the cell's address
                cells = context.make_array(_CELLS)(context, builder, values[0])
                values = builder.gep(cells.data, [values[1]]), *values[2:]
            return emit(builder, *values) or context.get_dummy_value()

        type_callable(primitive)(lambda _: wraps(primitive)(lambda *kinds: signatures[-(int128 in kinds)]))
        for signature in signatures:
            lower_builtin(primitive, *signature.args)(lower)

    return define


@_instructions(primitives.product_at_least, types.boolean(*[types.int64] * 4), types.boolean(*[int128] * 4))
def _product_at_least(builder: Any, *factors: Any) -> Any:
    a, b, c, d = (builder.sext(factor, ir.IntType(2 * factor.type.width)) for factor in factors)
    return builder.icmp_signed(">=", builder.mul(a, b), builder.mul(c, d))


@_instructions(
    primitives.choose,
    types.int64(types.boolean, types.int64, types.int64),
    int128(types.boolean, int128, int128),
)
def _choose(builder: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    chosen = builder.select(condition, if_true, if_false)
    chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
    return chosen


@_instructions(primitives.wide, int128(int128))
def _wide(builder: Any, number: Any) -> Any:
    return number


@_instructions(primitives.narrow, types.int64(types.int64), types.int64(int128))
def _narrow(builder: Any, number: Any) -> Any:
    return builder.trunc(number, ir.IntType(64))


@_instructions(primitives.at, types.uint64(types.int64), types.uint64(int128))
def _at(builder: Any, index: Any) -> Any:
    return builder.trunc(index, ir.IntType(64))


@_instructions(primitives.shared_read, types.int64(_CELLS, types.int64))
def _shared_read(builder: Any, cell: Any) -> Any:
    return builder.load_atomic(cell, "acquire", 8)


@_instructions(primitives.shared_write, types.none(_CELLS, types.int64, types.int64))
def _shared_write(builder: Any, cell: Any, number: Any) -> None:
    builder.store_atomic(number, cell, "release", 8)


@_instructions(primitives.shared_add, types.int64(_CELLS, types.int64, types.int64))
def _shared_add(builder: Any, cell: Any, amount: Any) -> Any:
    return builder.atomic_rmw("add", cell, amount, "acq_rel")


@_instructions(primitives.lowest_bit, types.int64(types.int64))
def _lowest_bit(builder: Any, word: Any) -> Any:
    return builder.cttz(word, ir.IntType(1)(0))
