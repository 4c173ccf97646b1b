"""From the caller's numbers to integers over one denominator, and back, without rounding."""

import math
import re
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal, InvalidOperation
from enum import IntEnum
from fractions import Fraction
from itertools import compress, count, repeat
from numbers import Integral, Rational
from typing import Any, NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints, integer_array, times
from tupik.model.decimals import EXACT
from tupik.model.errors import InputError
from tupik.model.instance import Number

Scalar = Number | str | np.number[Any]
Numbers = Iterable[Scalar]

# A few characters of exponent, or many unlike denominators, could otherwise ask for gigabytes of digits.
MAX_EXPONENT = 1000
MAX_DENOMINATOR_DIGITS = 2500
_MAX_DENOMINATOR = 10**MAX_DENOMINATOR_DIGITS

# `int` refuses a text of too many digits, and a program may set that limit as low as 640.
_LONG_TEXT = 600

_NOT_POSITIONAL = re.compile("[eEnN]")  # an exponent, a NaN or an infinity
_NOT_SEQUENCES = (str, bytes, Mapping, Set)  # these can be gone through, but hold no numbers by position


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
            places = Decimal(self.denominator).adjusted()  # the denominator is a power of ten
            return Decimal(units).scaleb(-places, EXACT)
        try:
            return units / self.denominator
        except OverflowError:
            return math.inf if units > 0 else -math.inf

    def restore_with_bound(self, units: int, bound: int) -> tuple[Number, Number]:
        """An objective and its bound, which may lie on either side, in the caller's kind.

        A bound that is reached is the objective itself. Any other is rounded away from the objective, so
        that it stays true as a float.
        """
        objective = self.restore(units)
        if bound == units:
            return objective, objective
        if self.kind is not Kind.FLOAT:
            return objective, self.restore(bound)
        if bound > units:
            return objective, self._float_at_least(bound)
        return objective, 0.0 - self._float_at_least(-bound)  # a plain minus could give -0.0

    def _float_at_least(self, units: int) -> float:
        """The float nearest to `units`, or the next one if its shortest decimal falls short."""
        nearest = float(self.restore(units))
        if math.isfinite(nearest) and self.floor(rational(nearest, "bound")) < units:
            return math.nextafter(nearest, math.inf)
        return nearest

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
        if isinstance(numbers, _NOT_SEQUENCES) or not isinstance(numbers, Iterable):
            raise InputError(f"{name} must be a sequence of numbers, not {type(numbers).__name__}")
        if not hasattr(numbers, "__array__"):
            return _from_list(list(numbers), name)
        if isinstance(numbers, np.ndarray):  # of a subclass, which may be a masked array
            mask = np.asarray(getattr(numbers, "mask", False))
            if mask.any():
                raise InputError(f"{name}[{mask.argmax()}] is masked: it has no value")
        numbers = np.asarray(numbers)
    if numbers.ndim != 1:
        raise InputError(f"{name} must have one dimension, not {numbers.ndim}")
    if numbers.dtype.kind in "ib":  # signed integers or booleans
        if not numbers.flags.carray:
            numbers = numbers.copy()  # one memory layout keeps each kernel to one compiled form
        return Column(integer_array(numbers), _WHOLE)
    # `tolist` is quick, but would turn a float of another width into a double, which has other digits.
    keeps_its_digits = numbers.dtype.kind in "uOU" or numbers.dtype == np.float64
    return _from_list(numbers.tolist() if keeps_its_digits else list(numbers), name)


def rational(number: Scalar, name: str) -> int | Fraction:
    """One number, such as a capacity, exactly."""
    if type(number) is int:
        return number
    exact, _ = _exact(number, name)
    fraction = Fraction(exact)
    return fraction.numerator if fraction.denominator == 1 else fraction


def whole(number: object, name: str, least: int) -> int:
    """A checked count, such as that of samples or shards."""
    if not isinstance(number, Integral) or int(number) < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {number!r}")
    return int(number)


def is_infinite(number: object) -> bool:
    """Whether a number is plus or minus infinity."""
    if isinstance(number, Decimal):
        return number.is_infinite()
    return isinstance(number, float | np.floating) and math.isinf(number)


def copies(quantities: Numbers, items: int) -> Ints:
    """Checked quantities: one whole number, zero or more, for each of the `items`."""
    units, scale = column(quantities, "quantities")
    if len(units) != items:
        raise InputError(f"there are {items} weights but {len(units)} quantities")
    if scale.denominator > 1:
        units = units.astype(object)  # the denominator may not fit in a word
    wrong = np.flatnonzero((units < 0) | (units % scale.denominator != 0))
    if len(wrong):
        position = wrong[0]
        quantity = scale.restore(int(units[position]))
        raise InputError(f"quantities[{position}] must be a whole number, zero or more, not {quantity}")
    return integer_array(units // scale.denominator)


def open_copies(quantities: Numbers | float, items: int) -> tuple[Ints, Flags | None]:
    """Like `copies`, where `math.inf` may stand for one or for all: those count 0, and are flagged."""
    given: Any = [quantities] * items if is_infinite(quantities) else quantities
    dtype = getattr(given, "dtype", None)
    is_integer_array = getattr(dtype, "kind", "") in ("i", "u", "b")
    if is_integer_array or not isinstance(given, Iterable):
        return copies(given, items), None

    # An iterator can be gone through only once. What is no sequence is kept, for `copies` to refuse.
    listed: Any = given if isinstance(given, _NOT_SEQUENCES) else list(given)
    if set(map(type, listed)) != {int}:
        unlimited = [is_infinite(quantity) and quantity > 0 for quantity in listed]
        if any(unlimited):
            finite = [0 if flag else quantity for quantity, flag in zip(listed, unlimited, strict=True)]
            return copies(finite, items), np.array(unlimited)
    return copies(given if hasattr(given, "__array__") else listed, items), None


def on_one_scale(*columns: Column) -> tuple[list[Ints], Scale]:
    """The columns' numbers over one denominator."""
    denominator = math.lcm(*(scale.denominator for _, scale in columns))
    kind = max(scale.kind for _, scale in columns)
    rescaled = [times(units, denominator // scale.denominator) for units, scale in columns]
    return rescaled, Scale(denominator, kind)


def not_negative(numbers: Column, name: str) -> Column:
    """The same column, or an error at its first negative number."""
    negative = np.flatnonzero(numbers.units < 0)
    if len(negative):
        position = negative[0]
        number = numbers.scale.restore(int(numbers.units[position]))
        raise InputError(f"{name}[{position}] must be zero or more, not {number}")
    return numbers


def _from_list(numbers: list[Any], name: str) -> Column:
    """Lists of one common type go whole. In any other, each number is judged by itself."""
    types = set(map(type, numbers))
    if types <= {int}:
        return Column(integer_array(numbers), _WHOLE)
    if types == {float}:
        return _from_decimals(numbers, name, Kind.FLOAT)
    if types == {Decimal}:
        return _from_decimals(numbers, name, Kind.DECIMAL)
    judged = (_exact(number, f"{name}[{position}]") for position, number in enumerate(numbers))
    exact, kinds = zip(*judged, strict=True)
    kind = max(kinds)
    if kind is Kind.FRACTION:
        return _from_fractions(list(map(Fraction, exact)), name)
    return _from_decimals(list(map(Decimal, exact)), name, kind)


def _from_fractions(fractions: list[Fraction], name: str) -> Column:
    """Scale by the least common denominator, which is checked as it grows."""
    common = 1
    for denominator in {fraction.denominator for fraction in fractions}:
        common = _checked_denominator(math.lcm(common, denominator), name)
    units = [fraction.numerator * (common // fraction.denominator) for fraction in fractions]
    return Column(integer_array(units), Scale(common, Kind.FRACTION))


def _from_decimals(numbers: list[float] | list[Decimal], name: str, kind: Kind) -> Column:
    """Scale by a power of ten, working on the numbers' texts with no Python step for each."""
    texts = list(map(str, numbers))
    if _NOT_POSITIONAL.search("".join(texts)):
        # Write out the numbers that have an exponent. `_exact` refuses a NaN or an infinity.
        for position in compress(count(), map(_NOT_POSITIONAL.search, texts)):
            exact, _ = _exact(numbers[position], f"{name}[{position}]")
            texts[position] = format(exact, "f")
    if kind is Kind.FLOAT:
        texts = list(map(str.removesuffix, texts, repeat(".0")))

    # The number with the most decimal places sets the denominator.
    lengths = np.fromiter(map(len, texts), np.int64, len(texts))
    points = np.fromiter(map(str.find, texts, repeat(".")), np.int64, len(texts))
    places = np.where(points < 0, 0, lengths - points - 1)
    most_places = int(places.max())
    denominator = _checked_denominator(10 ** min(most_places, MAX_DENOMINATOR_DIGITS + 1), name)

    # Without its point each text is an integer, which lacks a zero for each place that it is short of.
    digits: Iterable[str | Decimal] = map(str.replace, texts, repeat("."), repeat(""))
    if lengths.max() >= _LONG_TEXT:
        digits = map(Decimal, digits)
    unpadded = integer_array(list(map(int, digits)))
    most_zeros = most_places - int(places.min())
    powers = integer_array([10**zeros for zeros in range(most_zeros + 1)])
    return Column(times(unpadded, powers[most_places - places]), Scale(denominator, kind))


def _checked_denominator(denominator: int, name: str) -> int:
    if denominator > _MAX_DENOMINATOR:
        raise InputError(f"{name} need a common denominator of over {MAX_DENOMINATOR_DIGITS} digits")
    return denominator


def _exact(number: Any, name: str) -> tuple[int | Decimal | Fraction, Kind]:
    """One finite number as a built-in exact type, and its kind. A float means its shortest decimal."""
    if isinstance(number, int | np.integer | np.bool_) and not isinstance(number, np.timedelta64):
        return int(number), Kind.INT
    if isinstance(number, float | np.floating | str | Decimal):
        try:
            decimal = Decimal(_digits(number), EXACT)
        except InvalidOperation:
            raise InputError(f"{name} is {number!r:.40}, not a number") from None
        if not decimal.is_finite():
            raise InputError(f"{name} is {number}, not a finite number")
        if "E" in EXACT.to_sci_string(decimal) and abs(decimal.adjusted()) > MAX_EXPONENT:
            raise InputError(f"{name} is {number!s:.40}, whose exponent is beyond ±{MAX_EXPONENT}")
        kind = Kind.DECIMAL if isinstance(number, str | Decimal) else Kind.FLOAT
        return decimal, kind
    if isinstance(number, Rational) and not isinstance(number, np.generic):
        return Fraction(number), Kind.FRACTION
    raise InputError(f"{name} is {number!r:.40}, not a number")


def _digits(number: float | np.floating[Any] | str | Decimal) -> str | Decimal:
    """A float's shortest decimal. `str` would obey NumPy's print options, or a subclass's own idea."""
    if isinstance(number, float):
        return float.__repr__(number)
    if isinstance(number, np.floating):
        return np.format_float_positional(number, unique=True, trim="0")
    return number
