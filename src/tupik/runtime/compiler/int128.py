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

WORD = ir.IntType(64)
DOUBLE_WORD = ir.IntType(128)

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


# Conversions


@lower_cast(types.Boolean, Int128)
@lower_cast(types.Integer, Int128)
def _from_integer(context: Any, builder: Any, from_type: Any, to_type: Any, number: Any) -> Any:
    if isinstance(from_type, types.Literal):
        return DOUBLE_WORD(int(from_type.literal_value))
    if getattr(from_type, "signed", False):
        return builder.sext(number, DOUBLE_WORD)
    return builder.zext(number, DOUBLE_WORD)


@lower_cast(Int128, types.Integer)
def _to_integer(context: Any, builder: Any, from_type: Any, to_type: Any, number: Any) -> Any:
    return builder.trunc(number, ir.IntType(to_type.bitwidth))


@lower_cast(Int128, types.Boolean)
def _to_truth(context: Any, builder: Any, from_type: Any, to_type: Any, number: Any) -> Any:
    return builder.icmp_signed("!=", number, DOUBLE_WORD(0))


@lower_cast(Int128, types.Float)
def _to_float(context: Any, builder: Any, from_type: Any, to_type: Any, number: Any) -> Any:
    """By halves, since the instruction for 128 bits would need a library.

    The number is high·2⁶⁴ + low with both halves signed, so a small negative number has a high half of 0.
    """
    double = ir.DoubleType()
    low = builder.trunc(number, WORD)
    rest = builder.sub(number, builder.sext(low, DOUBLE_WORD))
    high = builder.trunc(builder.ashr(rest, DOUBLE_WORD(64)), WORD)
    upper = builder.sitofp(high, double)
    lower = builder.sitofp(low, double)
    return builder.fadd(builder.fmul(upper, double(2.0**64)), lower)


# Operators. An intrinsic returns its signature, to which Numba converts the operands, and a code generator.


def _define(operations: list[Callable[..., Any]], result_type: Any, emit: Callable[..., Any]) -> None:
    """Give operators their 128-bit form, whose instruction `emit` writes."""

    @intrinsic
    def apply(context: Any, a: Any, b: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
            return emit(builder, *operands)

        return result_type(int128, int128), generate

    def implement(a: Any, b: Any) -> Callable[..., Any] | None:
        are_integers = all(isinstance(kind, types.Integer | types.Boolean | Int128) for kind in (a, b))
        if are_integers and int128 in (a, b):
            return lambda a, b: apply(a, b)
        return None

    for operation in operations:
        _overload(operation)(implement)


def _define_arithmetic(instruction: str, *operations: Callable[..., Any]) -> None:
    _define(list(operations), int128, lambda builder, a, b: getattr(builder, instruction)(a, b))


def _define_comparison(sign: str, operation: Callable[..., Any]) -> None:
    _define([operation], types.boolean, lambda builder, a, b: builder.icmp_signed(sign, a, b))


_define_arithmetic("add", operator.add, operator.iadd)
_define_arithmetic("sub", operator.sub, operator.isub)
_define_arithmetic("mul", operator.mul, operator.imul)
_define_arithmetic("and_", operator.and_, operator.iand)
_define_arithmetic("or_", operator.or_, operator.ior)
_define_arithmetic("xor", operator.xor, operator.ixor)
_define_arithmetic("shl", operator.lshift, operator.ilshift)
_define_arithmetic("ashr", operator.rshift, operator.irshift)

_define_comparison("<", operator.lt)
_define_comparison("<=", operator.le)
_define_comparison(">", operator.gt)
_define_comparison(">=", operator.ge)
_define_comparison("==", operator.eq)
_define_comparison("!=", operator.ne)


# Functions. An overload gets the operands' types, and returns the source to compile or None to decline.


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


@_overload(float)
def _float(a: Any) -> Callable[..., Any] | None:
    return (lambda a: _rounded(a)) if a == int128 else None


@intrinsic
def _selected(context: Any, condition: Any, a: Any, b: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        return builder.select(*operands)

    return int128(types.boolean, int128, int128), generate


@intrinsic
def _rounded(context: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        return operands[0]  # which `_to_float` has converted already, to suit the signature

    return types.float64(types.float64), generate
