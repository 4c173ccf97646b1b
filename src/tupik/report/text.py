"""Names and numbers as text: names take no effect on a terminal, and numbers lose no digit."""

import re
from decimal import Decimal
from fractions import Fraction

from tupik.model.instance import Number
from tupik.model.status import Status

# Control characters, line separators, marks that reorder a line, and halves of surrogate pairs.
_ACTIVE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_VERDICTS = {
    Status.OPTIMAL: "Optimal",
    Status.APPROXIMATE: "Approximate",
    Status.TIME_LIMIT: "Stopped at the time limit",
    Status.MEMORY_LIMIT: "Stopped at the memory limit",
    Status.INTERRUPTED: "Interrupted",
    Status.INFEASIBLE: "Infeasible",
}


def safe(text: str) -> str:
    r"""`text` on one line, with whatever a terminal would obey spelled out.

    >>> print(safe("\x1b[31m[bold]Café\n"))
    \x1b[31m[bold]Café\n
    """
    return text if text.isprintable() else _ACTIVE.sub(lambda found: ascii(found[0])[1:-1], text)


def number_text(number: Number) -> str:
    """Every digit of a number, with no grouping. A fraction whose decimal never ends keeps its bar.

    >>> [number_text(n) for n in (10**21, Decimal("1E-7"), Fraction(1, 8), Fraction(1, 3))]
    ['1000000000000000000000', '0.0000001', '0.125', '1/3']
    """
    if isinstance(number, Fraction):
        return _fraction_text(number)
    if isinstance(number, int) and number.bit_length() > 2000:
        number = Decimal(number)  # str() refuses an int of some thousands of digits
    return f"{number:f}" if isinstance(number, Decimal) else str(number)


def _fraction_text(fraction: Fraction) -> str:
    numerator, denominator = fraction.as_integer_ratio()
    places = denominator.bit_length()
    units, rest = divmod(numerator * 10**places, denominator)
    if rest:
        return f"{number_text(numerator)}/{number_text(denominator)}"
    return number_text(Decimal(f"{number_text(units)}e-{places}")).rstrip("0").rstrip(".")


def counted(count: int, noun: str) -> str:
    """A count and its noun.

    >>> counted(1, "item"), counted(3, "item")
    ('1 item', '3 items')
    """
    return f"{number_text(count)} {noun}{'' if count == 1 else 's'}"


def verdict(status: Status) -> str:
    """How a search ended, as the opening of a sentence."""
    return _VERDICTS[status]
