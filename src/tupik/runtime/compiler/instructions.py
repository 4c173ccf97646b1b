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
from tupik.runtime.compiler.int128 import WORD, int128
from tupik.runtime.pairs import Pairs
from tupik.runtime.state import Big, PairedRecord, Record

_Emitter = Callable[..., Any]
_CELLS = types.int64[::1]
_CELL_ALIGNMENT = 8  # in bytes

# The types that Numba gives to states and to arrays of pairs


class _PairedRecordType(types.Record):  # type: ignore[misc]
    """A record with fields that NumPy has no type for."""

    @property
    def dtype(self) -> Any:
        return np.dtype(f"V{self.size}")


def _type_of_record(record: Record, _: Any) -> Any:
    return from_dtype(np.dtype(type(record)))


def _type_of_paired_record(record: PairedRecord, _: Any) -> Any:
    field_types = {Big: int128, float: types.float64, int: types.int64}
    fields = [(name, {"type": field_types[kind], "offset": offset}) for name, kind, offset in record.layout]
    return _PairedRecordType(fields, ctypes.sizeof(type(record)), aligned=False)


def _type_of_pairs(pairs: Pairs, _: Any) -> Any:
    layout = "C" if pairs.flags.c_contiguous else "A"
    return types.Array(int128, pairs.ndim, layout)


register_model(_PairedRecordType)(models.RecordModel)
typeof_impl.register(Record, _type_of_record)
typeof_impl.register(PairedRecord, _type_of_paired_record)
typeof_impl.register(Pairs, _type_of_pairs)

# The primitives


def _instructions(
    primitive: Callable[..., Any], signature: Any, wide: Any = None
) -> Callable[[_Emitter], None]:
    """Give a primitive its compiled form: the decorated function emits LLVM instructions.

    If any operand has 128 bits, the signature is `wide`, where the primitive has one.
    """

    @wraps(primitive)  # Numba binds the operands by the primitive's own parameters
    def signature_for(*operand_types: Any) -> Any:
        if wide is not None and int128 in operand_types:
            return wide
        return signature

    def define(emit: _Emitter) -> None:
        def lower(context: Any, builder: Any, chosen: Any, operands: Any) -> Any:
            if chosen.args[0] == _CELLS:  # an array and an index become the cell's address
                array, index, *others = operands
                cells = context.make_array(_CELLS)(context, builder, array)
                operands = builder.gep(cells.data, [index]), *others
            result = emit(builder, *operands)
            return context.get_dummy_value() if result is None else result

        type_callable(primitive)(lambda _: signature_for)
        lower_builtin(primitive, *signature.args)(lower)
        if wide is not None:
            lower_builtin(primitive, *wide.args)(lower)

    return define


@_instructions(
    primitives.product_at_least,
    types.boolean(types.int64, types.int64, types.int64, types.int64),
    wide=types.boolean(int128, int128, int128, int128),
)
def _product_at_least(builder: Any, *factors: Any) -> Any:
    a, b, c, d = (builder.sext(factor, ir.IntType(2 * factor.type.width)) for factor in factors)
    return builder.icmp_signed(">=", builder.mul(a, b), builder.mul(c, d))


@_instructions(
    primitives.choose,
    types.int64(types.boolean, types.int64, types.int64),
    wide=int128(types.boolean, int128, int128),
)
def _choose(builder: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    chosen = builder.select(condition, if_true, if_false)
    chosen.set_metadata("unpredictable", builder.module.add_metadata([]))  # or LLVM may make it a branch
    return chosen


@_instructions(primitives.wide, int128(int128))
def _wide(builder: Any, number: Any) -> Any:
    return number  # Numba has widened it already, to suit the signature


@_instructions(primitives.narrow, types.int64(types.int64), wide=types.int64(int128))
def _narrow(builder: Any, number: Any) -> Any:
    return builder.trunc(number, WORD)


@_instructions(primitives.at, types.uint64(types.int64), wide=types.uint64(int128))
def _at(builder: Any, index: Any) -> Any:
    return builder.trunc(index, WORD)


@_instructions(primitives.shared_read, types.int64(_CELLS, types.int64))
def _shared_read(builder: Any, cell: Any) -> Any:
    return builder.load_atomic(cell, "acquire", _CELL_ALIGNMENT)


@_instructions(primitives.shared_write, types.none(_CELLS, types.int64, types.int64))
def _shared_write(builder: Any, cell: Any, number: Any) -> None:
    builder.store_atomic(number, cell, "release", _CELL_ALIGNMENT)


@_instructions(primitives.shared_add, types.int64(_CELLS, types.int64, types.int64))
def _shared_add(builder: Any, cell: Any, amount: Any) -> Any:
    return builder.atomic_rmw("add", cell, amount, "acq_rel")


@_instructions(primitives.lowest_bit, types.int64(types.int64))
def _lowest_bit(builder: Any, word: Any) -> Any:
    zero_is_undefined = ir.IntType(1)(0)  # false
    return builder.cttz(word, zero_is_undefined)
