"""Invoice numbers in a payment's text, however it has spaced or shortened them."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from tupik.jobs.statement.names import MOST_WORDS, words_in
from tupik.tables.vocabulary import phrases

# Dates and sums of money, whose digits are no invoice's.
_OTHER_FIGURES = re.compile(
    r"(?<![^\W_])(?<![/.-])"
    r"(?:\d{4}([/.-])\d\d\1\d\d|\d\d?([/.-])\d\d?\2(?:\d{4}|\d\d)|\d+[.,]\d\d)"
    r"(?![^\W_]|[/-]|[.,]\d)"
)
_AS_A_FLOAT = re.compile(r"^\s*(\d+)\.0\s*$")  # as a program may export a column of numbers
_BETWEEN_CODES = re.compile(r"[\s/,;:+&()]+")

_MOST_WORDS = 8  # of one number
_MOST_INVOICES = 200  # that share one number

# Fewer digits than these could be anything.
_FEWEST_DIGITS = 3
_FEWEST_SURE_DIGITS = 6


class Quote(NamedTuple):
    """A number in a text. With no invoices it is a *stray*: it looks like theirs, but none has it."""

    invoices: frozenset[int]
    is_sure: bool
    """Bare digits may as well be an account's or an order's."""
    has_letters: bool = False


class _Word(NamedTuple):
    text: str
    is_glued: bool
    """Whether it is of one code with the word before, as the digits of `BNK-0042` are."""


class References:
    def __init__(self, numbers: Iterable[tuple[str, int]], years: Collection[int]) -> None:
        """Each number, with its invoice; and the years that a text may well mention."""
        self._years = set(map(str, years))
        self._whole: dict[str, set[int]] = defaultdict(set)
        self._by_digits: dict[str, set[int]] = defaultdict(set)
        self._prefixes: set[str] = set()
        for written, invoice in numbers:
            number = _AS_A_FLOAT.sub(r"\1", written)
            words = words_in(_OTHER_FIGURES.sub(" ", number).replace("#", " ")) or words_in(number)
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
            if first_figure == 1:
                self._prefixes.add(words[0])

    def within(self, cell: str) -> Iterator[Quote]:
        """From the left, the longest number at each place."""
        words = [
            _Word(text, is_glued=place > 0)
            for code in _BETWEEN_CODES.split(_OTHER_FIGURES.sub(" ; ", cell))[:MOST_WORDS]
            for place, text in enumerate(words_in(code))
        ]
        start = 0
        before = ""  # the last word, unless it was of a quote
        while start < len(words):
            # Groups of digits are run together only if they mean nothing apart.
            found = self._quote_at(words, start, before, False) or self._quote_at(words, start, before, True)
            if found is None:
                if self._is_a_stray(before, words[start].text):
                    yield Quote(frozenset(), is_sure=True)
                before = words[start].text
                start += 1
            else:
                quote, start = found
                before = ""
                if len(quote.invoices) <= _MOST_INVOICES:
                    yield quote

    def _quote_at(
        self, words: list[_Word], start: int, before: str, joins_groups: bool
    ) -> tuple[Quote, int] | None:
        """With the place of its end."""
        for end in range(min(start + _MOST_WORDS, len(words)), start, -1):
            span = words[start:end]
            together, apart = _keys([word.text for word in span])
            for key in (together, apart) if joins_groups == _has_groups(span) else (apart,):
                if key in self._whole and not span[0].text.isdigit():
                    return Quote(frozenset(self._whole[key]), is_sure=True, has_letters=True), end
                if key in self._by_digits and (quote := self._bare_quote(key, span, before)):
                    return quote, end
        return None

    def _bare_quote(self, key: str, span: list[_Word], before: str) -> Quote | None:
        digits = sum(len(word.text) for word in span if word.text.isdigit())
        is_whole = key in self._whole
        invoices = frozenset(self._whole[key] if is_whole else self._by_digits[key])
        if before in phrases("statement.before_numbers"):
            return Quote(invoices, is_sure=is_whole and digits >= _FEWEST_DIGITS)
        has_another_prefix = bool(before) and span[0].is_glued and before not in phrases("statement.banking")
        is_something_else = key in self._years or before in phrases("statement.before_other_numbers")
        if digits < _FEWEST_DIGITS or is_something_else or (has_another_prefix and not is_whole):
            return None
        return Quote(invoices, is_sure=is_whole and digits >= _FEWEST_SURE_DIGITS)

    def _is_a_stray(self, before: str, word: str) -> bool:
        is_announced = before in self._prefixes or before in phrases("statement.invoice")
        return bool(self._whole) and is_announced and word.isdigit() and len(word) >= _FEWEST_DIGITS


def _has_groups(span: list[_Word]) -> bool:
    """Whether some digits stand apart from those before them, as in `1041 2`."""
    return any(
        first.text.isdigit() and second.text.isdigit() and not second.is_glued
        for first, second in pairwise(span)
    )


def _keys(words: list[str]) -> tuple[str, str]:
    """The words run together; and apart, without their leading zeros."""
    return "".join(words), " ".join(word.lstrip("0") or "0" for word in words)
