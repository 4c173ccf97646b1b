"""From the caller's numbers to integers over one denominator, and back, without rounding."""

import math
import operator
from collections.abc import Iterable, Mapping, Set
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal, InvalidOperation
from enum import IntEnum
from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple

import numpy as np

from tupik.model.arrays import Ints, integer_array
from tupik.model.errors import InputError
from tupik.model.instance import Number

Scalar = Number | str | np.number[Any]
Numbers = Iterable[Scalar]

# A few characters of exponent, or many unlike denominators, could otherwise ask for gigabytes of digits.
MAX_EXPONENT = 1000
MAX_DENOMINATOR_DIGITS = 2500
_MAX_DENOMINATOR = 10**MAX_DENOMINATOR_DIGITS

_UNROUNDED = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN)


class Kind(IntEnum):
    """The type that totals come back in. A mixed input takes the highest of its kinds."""

    INT = 0
    FLOAT = 1
    DECIMAL = 2
    FRACTION = 3


class Scale(NamedTuple):
    """What one unit of a column's integers stands for."""

    denominator: int = 1
    kind: Kind = Kind.INT

    def restore(self, units: int) -> Number:
        """`units` in the caller's kind: exact, but for a float, which is the nearest one."""
        if self.kind is Kind.INT:
            return units
        if self.kind is Kind.FRACTION:
            return Fraction(units, self.denominator)
        if self.kind is Kind.DECIMAL:
            return Decimal(units).scaleb(-Decimal(self.denominator).adjusted(), _UNROUNDED)
        try:
            return units / self.denominator
        except OverflowError:
            return math.inf if units > 0 else -math.inf

    def restore_bound(self, units: int) -> Number:
        """Like `restore`, but never below `units`, so that an upper bound stays true."""
        bound = self.restore(units)
        if isinstance(bound, float) and math.isfinite(bound) and self.floor(rational(bound, "bound")) < units:
            return math.nextafter(bound, math.inf)
        return bound

    def floor(self, number: int | Fraction) -> int:
        """The most whole units that do not exceed `number`."""
        return number.numerator * self.denominator // number.denominator

    def ceil(self, number: int | Fraction) -> int:
        """The fewest whole units that reach `number`."""
        return -self.floor(-number)


class Column(NamedTuple):
    """The caller's numbers, exactly: number i is `units[i] / scale.denominator`."""

    units: Ints
    scale: Scale


_WHOLE = Scale()


def column(numbers: Numbers, name: str) -> Column:
    """Scale `numbers` to integers. Errors name the item as `name[position]`.

    >>> column([0.1, 0.25, 3], "weights").units.tolist()
    [10, 25, 300]
    """
    if type(numbers) is not np.ndarray:
        if isinstance(numbers, str | bytes | Mapping | Set) or not isinstance(numbers, Iterable):
            raise InputError(f"{name} must be a sequence of numbers, not {type(numbers).__name__}")
        if isinstance(numbers, np.ndarray) and (mask := np.asarray(getattr(numbers, "mask", False))).any():
            raise InputError(f"{name}[{mask.argmax()}] is masked: it has no value")
        if not hasattr(numbers, "__array__"):
            return _from_list(list(numbers), name)
        numbers = np.asarray(numbers)
    if numbers.ndim != 1:
        raise InputError(f"{name} must have one dimension, not {numbers.ndim}")
    if numbers.dtype.kind in "ib":
        # One memory layout keeps each kernel to one compiled form.
        return Column(integer_array(numbers if numbers.flags.carray else numbers.copy()), _WHOLE)
    keeps_its_digits = numbers.dtype.kind in "uOU" or numbers.dtype == np.float64
    return _from_list(numbers.tolist() if keeps_its_digits else list(numbers), name)


def rational(number: Scalar, name: str) -> int | Fraction:
    """One number, such as a capacity, exactly."""
    if type(number) is int:
        return number
    try:
        numerator, denominator, _ = _ratio(number)
    except ValueError as cause:
        raise InputError(f"{name} {cause}") from None
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def copies(quantities: Numbers, items: int) -> Ints:
    """Checked quantities: one whole number, zero or more, for each of the `items`."""
    units, scale = column(quantities, "quantities")
    if len(units) != items:
        raise InputError(f"there are {items} weights but {len(units)} quantities")
    if scale.denominator > 1:
        units = units.astype(object)
    wrong = np.flatnonzero((units < 0) | (units % scale.denominator != 0))
    if len(wrong):
        found = scale.restore(int(units[wrong[0]]))
        raise InputError(f"quantities[{wrong[0]}] must be a whole number, zero or more, not {found}")
    return integer_array(units // scale.denominator)


def _from_list(numbers: list[Any], name: str) -> Column:
    if set(map(type, numbers)) <= {int}:
        return Column(integer_array(numbers), _WHOLE)
    ratios = []
    try:
        for number in numbers:
            ratios.append(_ratio(number))
    except ValueError as cause:
        raise InputError(f"{name}[{len(ratios)}] {cause}") from None
    common = 1
    for denominator in {ratio[1] for ratio in ratios}:
        common = math.lcm(common, denominator)
        if common > _MAX_DENOMINATOR:
            raise InputError(f"{name} need a common denominator of over {MAX_DENOMINATOR_DIGITS} digits")
    units = [numerator * (common // denominator) for numerator, denominator, _ in ratios]
    return Column(integer_array(units), Scale(common, max(ratio[2] for ratio in ratios)))


def _ratio(number: Any) -> tuple[int, int, Kind]:
    """Numerator, denominator and kind. Floats and decimals keep a power of ten below the line."""
    if isinstance(number, float | np.floating):
        if not -math.inf < number < math.inf:
            raise ValueError(f"is {number}, not a finite number")
        return *_decimal_ratio(str(number).removesuffix(".0")), Kind.FLOAT
    if isinstance(number, str):
        try:
            number = Decimal(number)
        except InvalidOperation:
            raise ValueError(f"is {number[:40]!r}, not a number") from None
    if isinstance(number, Decimal):
        if not number.is_finite():
            raise ValueError(f"is {number}, not a finite number")
        return *_decimal_ratio(str(number).lower()), Kind.DECIMAL
    if isinstance(number, int | np.integer | np.bool_):
        return int(number), 1, Kind.INT
    if isinstance(number, Rational):
        return operator.index(number.numerator), operator.index(number.denominator), Kind.FRACTION
    raise ValueError(f"is {number!r:.40}, not a number")


def _decimal_ratio(text: str) -> tuple[int, int]:
    mantissa, _, exponent = text.partition("e")
    whole, _, fraction = mantissa.partition(".")
    places = len(fraction)
    if exponent:
        if abs(int(exponent)) > MAX_EXPONENT:
            raise ValueError(f"is {text:.40}, whose exponent is beyond ±{MAX_EXPONENT}")
        places -= int(exponent)
    digits = whole + fraction
    numerator = int(digits) if len(digits) < 600 else int(Decimal(digits))  # int() limits its text's length
    return (numerator, 10**places) if places >= 0 else (numerator * 10**-places, 1)
