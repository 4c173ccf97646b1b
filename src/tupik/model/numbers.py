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

_NOT_POSITIONAL = re.compile("[eEnN]")  # an exponent, a NaN or an infinity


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
            return Decimal(units).scaleb(-Decimal(self.denominator).adjusted(), EXACT)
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
    exact = Fraction(_exact(number, name)[0])
    return exact.numerator if exact.denominator == 1 else exact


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


def is_infinite(number: object) -> bool:
    """Whether a number is plus or minus infinity."""
    if isinstance(number, Decimal):
        return number.is_infinite()
    return isinstance(number, float | np.floating) and math.isinf(number)


def open_copies(quantities: Numbers | float, items: int) -> tuple[Ints, Flags | None]:
    """Like `copies`, where `math.inf` may stand for one or for all: those count 0, and are flagged."""
    if is_infinite(quantities):
        quantities = [quantities] * items  # type: ignore[list-item]
    if getattr(getattr(quantities, "dtype", None), "kind", "") not in tuple("iub") and isinstance(
        quantities, Iterable
    ):
        listed = quantities if isinstance(quantities, str | bytes | Mapping | Set) else list(quantities)
        endless = [is_infinite(one) and one > 0 for one in listed] if set(map(type, listed)) != {int} else []  # type: ignore[operator]
        if any(endless):
            return copies(
                [0 if flag else one for one, flag in zip(listed, endless, strict=True)], items
            ), np.array(endless)
        quantities = quantities if hasattr(quantities, "__array__") else listed
    return copies(quantities, items), None  # type: ignore[arg-type]


def whole(number: object, name: str, least: int) -> int:
    """A checked count, such as that of samples or shards."""
    if not isinstance(number, Integral) or int(number) < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {number!r}")
    return int(number)


def _from_list(numbers: list[Any], name: str) -> Column:
    types = set(map(type, numbers))
    if types <= {int}:
        return Column(integer_array(numbers), _WHOLE)
    if types in ({float}, {Decimal}):
        return _from_decimals(numbers, name, Kind.FLOAT if float in types else Kind.DECIMAL)
    exact, kinds = zip(*(_exact(number, f"{name}[{at}]") for at, number in enumerate(numbers)), strict=True)
    if max(kinds) is not Kind.FRACTION:
        return _from_decimals(list(map(Decimal, exact)), name, max(kinds))
    fractions, common = list(map(Fraction, exact)), 1
    for denominator in {fraction.denominator for fraction in fractions}:
        common = _checked(math.lcm(common, denominator), name)
    units = [fraction.numerator * (common // fraction.denominator) for fraction in fractions]
    return Column(integer_array(units), Scale(common, Kind.FRACTION))


def _from_decimals(numbers: list[float] | list[Decimal], name: str, kind: Kind) -> Column:
    """Scale by a power of ten, working on the numbers' texts with no Python step for each."""
    texts = list(map(str, numbers))
    for at in (
        compress(count(), map(_NOT_POSITIONAL.search, texts))
        if _NOT_POSITIONAL.search("".join(texts))
        else ()
    ):
        texts[at] = format(_exact(numbers[at], f"{name}[{at}]")[0], "f")
    if kind is Kind.FLOAT:
        texts = list(map(str.removesuffix, texts, repeat(".0")))
    lengths = np.fromiter(map(len, texts), np.int64, len(texts))
    points = np.fromiter(map(str.find, texts, repeat(".")), np.int64, len(texts))
    places = np.where(points < 0, 0, lengths - points - 1)
    most = int(places.max())
    denominator = _checked(10 ** min(most, MAX_DENOMINATOR_DIGITS + 1), name)
    digits = map(str.replace, texts, repeat("."), repeat(""))
    wholes = list(
        map(int, digits if lengths.max() < 600 else map(Decimal, digits))
    )  # int() limits a text's length
    powers = integer_array([10**power for power in range(most - int(places.min()) + 1)])
    return Column(times(integer_array(wholes), powers[most - places]), Scale(denominator, kind))


def _digits(number: float | np.floating[Any] | str | Decimal) -> str | Decimal:
    """A float's shortest decimal. `str` would obey NumPy's print options, or a subclass's own idea."""
    if isinstance(number, float):
        return float.__repr__(number)
    if isinstance(number, np.floating):
        return np.format_float_positional(number, unique=True, trim="0")
    return number


def _checked(denominator: int, name: str) -> int:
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
        return decimal, Kind.DECIMAL if isinstance(number, str | Decimal) else Kind.FLOAT
    if isinstance(number, Rational) and not isinstance(number, np.generic):
        return Fraction(number), Kind.FRACTION
    raise InputError(f"{name} is {number!r:.40}, not a number")


def on_one_scale(*columns: Column) -> tuple[list[Ints], Scale]:
    """The columns' numbers over one denominator."""
    scale = Scale(math.lcm(*(own.denominator for _, own in columns)), max(own.kind for _, own in columns))
    return [times(units, scale.denominator // own.denominator) for units, own in columns], scale


def not_negative(numbers: Column, name: str) -> Column:
    """The same column, or an error at its first negative number."""
    for place in np.flatnonzero(numbers.units < 0)[:1].tolist():
        raise InputError(
            f"{name}[{place}] must be zero or more, not {numbers.scale.restore(int(numbers.units[place]))}"
        )
    return numbers
