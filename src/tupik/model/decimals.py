"""Decimal arithmetic and spelling that no setting of the caller's can change."""

from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal, InvalidOperation
from fractions import Fraction

from tupik.model.instance import Number

# Every field is given: one left out would come from `decimal.DefaultContext`, which programs may alter.
EXACT = Context(
    prec=MAX_PREC,
    rounding=ROUND_HALF_EVEN,
    Emin=MIN_EMIN,
    Emax=MAX_EMAX,
    capitals=1,
    clamp=0,
    flags=[],
    traps=[InvalidOperation],
)
"""Adds, subtracts and multiplies without rounding."""

# `str` refuses an int of too many digits, and a program may set that limit as low as 640. This is 603.
_MOST_BITS_FOR_STR = 2000


def simplest(number: Fraction) -> int | Decimal | Fraction:
    """The same number as an int, or else as a decimal, if it is one.

    >>> [simplest(Fraction(1, parts)) for parts in (1, 8, 3)]
    [1, Decimal('0.125'), Fraction(1, 3)]
    """
    numerator, denominator = number.as_integer_ratio()
    if denominator == 1:
        return numerator
    places = denominator.bit_length()  # no fewer than its factors of 2, or of 5
    units, rest = divmod(numerator * 10**places, denominator)
    if rest:
        return number
    return Decimal(units).scaleb(-places, EXACT).normalize(EXACT)


def number_text(number: Number) -> str:
    """Every digit of a number, with no grouping. A fraction whose decimal never ends keeps its bar.

    >>> [number_text(n) for n in (10**21, Decimal("1E-7"), Fraction(1, 8), Fraction(1, 3))]
    ['1000000000000000000000', '0.0000001', '0.125', '1/3']
    """
    if isinstance(number, Fraction):
        number = simplest(number)
    if isinstance(number, Fraction):
        return f"{number_text(number.numerator)}/{number_text(number.denominator)}"
    if isinstance(number, int) and number.bit_length() > _MOST_BITS_FOR_STR:
        number = Decimal(number)
    return f"{number:f}" if isinstance(number, Decimal) else str(number)
