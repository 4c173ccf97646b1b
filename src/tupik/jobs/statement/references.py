"""Invoice numbers in a payment's text, however it has spaced or shortened them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from tupik.jobs.statement.names import words_in
from tupik.tables.vocabulary import phrases

# Dates and sums of money, whose digits are no invoice's.
_OTHER_FIGURES = re.compile(
    r"(?<![\w/.-])(?:\d{4}-\d\d-\d\d|\d\d?([/.-])\d\d?\1(?:\d{4}|\d\d)|\d+[.,]\d\d)(?![\w/-]|[.,]\d)"
)

_MOST_WORDS = 8  # of one number
_MOST_INVOICES = 200  # that share one number

# Fewer digits than these could be anything.
_FEWEST_DIGITS = 3
_FEWEST_SURE_DIGITS = 6


class Quoted(NamedTuple):
    """The invoices that a text quotes. Bare digits *may* be an invoice's, or may be a year or an account."""

    surely: frozenset[int] = frozenset()
    maybe: frozenset[int] = frozenset()


class References:
    def __init__(self, numbers: Iterable[tuple[str, int]]) -> None:
        """Each number, with its invoice."""
        self._whole: dict[str, set[int]] = defaultdict(set)
        self._by_digits: dict[str, set[int]] = defaultdict(set)
        for number, invoice in numbers:
            words = words_in(number.replace("#", " "))
            figures = [word for word in words if word.isdigit()]
            if not figures or len(words) > _MOST_WORDS:
                continue
            for key in _keys(words):
                self._whole[key].add(invoice)
            # A payer may leave out the letters, or all but the serial number.
            first_figure = words.index(figures[0])
            for part in words[first_figure:], figures[-1:]:
                for key in _keys(part):
                    self._by_digits[key].add(invoice)

    def within(self, cells: Iterable[str]) -> Quoted:
        surely: set[int] = set()
        maybe: set[int] = set()
        for cell in cells:
            for invoices, is_sure in self._quotes(words_in(_OTHER_FIGURES.sub(" ; ", cell))):
                if len(invoices) <= _MOST_INVOICES:
                    (surely if is_sure else maybe).update(invoices)
        return Quoted(frozenset(surely), frozenset(maybe - surely))

    def _quotes(self, words: list[str]) -> Iterator[tuple[set[int], bool]]:
        """From the left, the longest number at each place."""
        start = 0
        while start < len(words):
            quote = self._quote_at(words, start)
            if quote is None:
                start += 1
            else:
                start, invoices, is_sure = quote
                yield invoices, is_sure

    def _quote_at(self, words: list[str], start: int) -> tuple[int, set[int], bool] | None:
        is_announced = start > 0 and words[start - 1] in phrases("statement.before_numbers")
        for end in range(min(start + _MOST_WORDS, len(words)), start, -1):
            span = words[start:end]
            for key in _keys(span):
                if key in self._whole and not span[0].isdigit():
                    return end, self._whole[key], True
                digits = sum(len(word) for word in span if word.isdigit())
                if key in self._by_digits and (digits >= _FEWEST_DIGITS or is_announced):
                    is_whole = key in self._whole
                    invoices = self._whole[key] if is_whole else self._by_digits[key]
                    is_long = digits >= _FEWEST_SURE_DIGITS
                    return (
                        end,
                        invoices,
                        is_whole and (is_long or (is_announced and digits >= _FEWEST_DIGITS)),
                    )
        return None


def _keys(words: list[str]) -> tuple[str, str]:
    """The words run together; and apart, without their leading zeros."""
    return "".join(words), " ".join(word.lstrip("0") or "0" for word in words)
