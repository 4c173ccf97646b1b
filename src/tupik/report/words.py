"""Words for reports. Users' text in them takes no effect on a terminal."""

import re
from collections.abc import Callable
from fractions import Fraction

from tupik.model.decimals import number_text, simplest
from tupik.model.instance import Number
from tupik.model.status import Status

# Control characters, line separators, marks that reorder a line, and halves of surrogate pairs.
_ACTIVE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_ENDINGS = {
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
    return text if text.isprintable() else _ACTIVE.sub(lambda active: ascii(active[0])[1:-1], text)


def counted(count: int, noun: str) -> str:
    """A count and its noun.

    >>> counted(1, "item"), counted(3, "item")
    ('1 item', '3 items')
    """
    return f"{number_text(count)} {noun}{'' if count == 1 else 's'}"


def ending(status: Status) -> str:
    """How a search ended, as the opening of a sentence."""
    return _ENDINGS[status]


def gap_text(value: Number, bound: Number, show: Callable[[Number], str] = number_text) -> str:
    """The distance between a value and its bound, and its share of the larger.

    >>> gap_text(990, 1000)
    '10 (1%)'
    """
    low, high = sorted(map(_exactly, (value, bound)))
    if low == high:
        return "0"
    share = (high - low) / max(high, -low)
    return f"{show(simplest(high - low))} ({float(100 * share):.3g}%)"


def _exactly(number: Number) -> Fraction:
    """A float stands for its shortest decimal."""
    return Fraction(number_text(number)) if isinstance(number, float) else Fraction(number)
