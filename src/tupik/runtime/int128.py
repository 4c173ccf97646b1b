"""A 128-bit integer for compiled kernels. Importing this tells Numba of it.

Any sum, product or comparison with one such operand has 128 bits. It never converts to 64 bits
unasked, so an operation that has no such form fails to compile.
"""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.typeconv import Conversion
from numba.extending import intrinsic, lower_cast, models, overload, register_model

WORD, DOUBLE_WORD = ir.IntType(64), ir.IntType(128)

_overload = partial(overload, strict=False, jit_options={"forceinline": True})


class Int128(types.Type):  # type: ignore[misc]
    """No `Integer`: Numba would ask NumPy, which has no such type, how to mix it with others."""

    def unify(self, context: Any, other: Any) -> Any:
        return self if isinstance(other, types.Integer | types.Boolean) else None

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Integer | types.Boolean) else None


int128 = Int128("int128")


@register_model(Int128)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, DOUBLE_WORD)


@lower_cast(types.Boolean, Int128)
@lower_cast(types.Integer, Int128)
def _from_integer(context: Any, builder: Any, kind: Any, _: Any, number: Any) -> Any:
    if isinstance(kind, types.Literal):
        return DOUBLE_WORD(int(kind.literal_value))
    return (builder.sext if getattr(kind, "signed", False) else builder.zext)(number, DOUBLE_WORD)


@lower_cast(Int128, types.Integer)
def _to_integer(context: Any, builder: Any, _: Any, kind: Any, number: Any) -> Any:
    return builder.trunc(number, ir.IntType(kind.bitwidth))


@lower_cast(Int128, types.Boolean)
def _to_truth(context: Any, builder: Any, _: Any, __: Any, number: Any) -> Any:
    return builder.icmp_signed("!=", number, DOUBLE_WORD(0))


@lower_cast(Int128, types.Float)
def _to_float(context: Any, builder: Any, _: Any, __: Any, number: Any) -> Any:
    """By halves, since the instruction for 128 bits would need a library."""
    low = builder.trunc(number, WORD)
    high = builder.trunc(
        builder.ashr(builder.sub(number, builder.sext(low, DOUBLE_WORD)), DOUBLE_WORD(64)), WORD
    )
    upper, lower = (builder.sitofp(half, ir.DoubleType()) for half in (high, low))
    return builder.fadd(builder.fmul(upper, ir.DoubleType()(2.0**64)), lower)


def _define(operations: list[Callable[..., Any]], result: Any, emit: Callable[..., Any]) -> None:
    """Give operators their 128-bit form."""

    @intrinsic
    def apply(context: Any, a: Any, b: Any) -> Any:
        return result(int128, int128), lambda _, builder, __, operands: emit(builder, *operands)

    def implement(a: Any, b: Any) -> Callable[..., Any] | None:
        integers = all(isinstance(one, types.Integer | types.Boolean | Int128) for one in (a, b))
        return (lambda a, b: apply(a, b)) if integers and int128 in (a, b) else None

    for operation in operations:
        _overload(operation)(implement)


_INSTRUCTIONS = {"add": "add", "sub": "sub", "mul": "mul", "and": "and_", "or": "or_", "xor": "xor"}

for _name, _instruction in (_INSTRUCTIONS | {"lshift": "shl", "rshift": "ashr"}).items():
    _define(
        [getattr(operator, f"__{_name}__"), getattr(operator, f"__i{_name}__")],
        int128,
        lambda builder, a, b, instruction=_instruction: getattr(builder, instruction)(a, b),
    )

for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    _define(
        [getattr(operator, _name)],
        types.boolean,
        lambda builder, a, b, sign=_sign: builder.icmp_signed(sign, a, b),
    )


@_overload(operator.neg)
def _negative(a: Any) -> Callable[..., Any] | None:
    return (lambda a: 0 - a) if a == int128 else None


@_overload(min)
def _least(a: Any, b: Any) -> Callable[..., Any] | None:
    return (lambda a, b: _selected(a < b, a, b)) if int128 in (a, b) else None


@_overload(max)
def _greatest(a: Any, b: Any) -> Callable[..., Any] | None:
    return (lambda a, b: _selected(a > b, a, b)) if int128 in (a, b) else None


@_overload(bool)
def _truth(a: Any) -> Callable[..., Any] | None:
    return (lambda a: a != 0) if a == int128 else None


@intrinsic
def _selected(context: Any, condition: Any, a: Any, b: Any) -> Any:
    return int128(types.boolean, int128, int128), lambda _, builder, __, operands: builder.select(*operands)


@intrinsic
def _rounded(context: Any, number: Any) -> Any:
    return types.float64(types.float64), lambda _, __, ___, operands: operands[0]


@_overload(float)
def _float(a: Any) -> Callable[..., Any] | None:
    return (lambda a: _rounded(a)) if a == int128 else None
