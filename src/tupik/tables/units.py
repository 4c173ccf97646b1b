"""Units, multipliers and currencies, by their spellings."""

from fractions import Fraction
from functools import cache
from typing import NamedTuple

from tupik.tables.vocabulary import section, spellings

_CURRENCY_SIGNS = range(0x20A0, 0x20C0)  # Unicode's block of them


class Unit(NamedTuple):
    """Units of one `dimension` convert by their sizes."""

    symbol: str
    dimension: str
    size: Fraction


SHARE = Unit("", "percent", Fraction(1))
"""What a workbook stores where it shows a percentage."""


def find(word: str) -> Unit | None:
    """The unit so spelled.

    >>> find("KG").size / find("g").size, find("kgg")
    (Fraction(1000, 1), None)
    """
    return _units().get(word.casefold() if len(word) > 1 else word)  # `_key`, inline: this runs for cells


def named(word: str) -> Unit:
    """A unit that is known to exist."""
    return _units()[word]


def spelled(word: str) -> str:
    """A known unit's word in its proper letter case.

    >>> spelled("Days"), spelled("gb")
    ('days', 'GB')
    """
    return _proper_spellings()[_key(word)]


def multiplier(word: str) -> int | None:
    """The power of ten that a word such as `k` stands for."""
    return _multipliers().get(word)


def currency(word: str) -> str | None:
    """A currency's code, or its sign if several currencies share that."""
    if len(word) == 1 and ord(word) in _CURRENCY_SIGNS:
        return _currencies().get(word, word)
    return _currencies().get(word)


def same_currency(first: str, second: str) -> bool:
    """Whether two results of `currency` may mean the same money.

    >>> same_currency("$", "CAD"), same_currency("$", "GBP"), same_currency("kr", "Kr")
    (True, False, True)
    """
    return not _codes_of(first).isdisjoint(_codes_of(second))


def narrower_currency(first: str, second: str) -> str:
    """Of two that may mean the same money, the one that says more, as a code does beside a sign."""
    return min(first, second, key=lambda money: len(_codes_of(money)))


def divided(unit: Unit, divisor: int) -> Unit:
    """The unit that is so many times smaller, whether or not it has a name.

    >>> divided(named("t"), 1000).symbol, divided(named("lb"), 1000).symbol
    ('kg', 'lb/1000')
    """
    size = unit.size / divisor
    known = (other for other in _units().values() if (other.dimension, other.size) == (unit.dimension, size))
    return next(known, Unit(f"{unit.symbol}/{divisor}", unit.dimension, size))


def is_known(word: str) -> bool:
    """Whether a word is a unit, a multiplier or a currency."""
    return bool(find(word) or multiplier(word) or currency(word))


def _codes_of(money: str) -> frozenset[str]:
    return _shared_signs().get(money) or frozenset([money])


def _key(word: str) -> str:
    """Letter case matters only in a single letter, as between `m` and `M`."""
    return word.casefold() if len(word) > 1 else word


@cache
def _units() -> dict[str, Unit]:
    by_word = {}
    for dimension, sizes in section("units").items():
        for size, entry in sizes.items():
            words = spellings(entry)
            unit = Unit(words[0], dimension, Fraction(size))
            for word in words:
                by_word[_key(word)] = unit
    return by_word


@cache
def _proper_spellings() -> dict[str, str]:
    entries = [entry for sizes in section("units").values() for entry in sizes.values()]
    return {_key(word): word for entry in entries for word in spellings(entry)}


@cache
def _multipliers() -> dict[str, int]:
    return {word: int(size) for size, entry in section("multipliers").items() for word in spellings(entry)}


@cache
def _shared_signs() -> dict[str, frozenset[str]]:
    return {
        sign: frozenset(filter(None, spellings(codes)))
        for signs, codes in section("currencies.shared").items()
        for sign in spellings(signs)
    }


@cache
def _currencies() -> dict[str, str]:
    entries = section("currencies")
    by_word = {word: word for word in (*spellings(entries["codes"]), *_shared_signs())}
    for code in spellings(entries["any_case"]):
        by_word[code.lower()] = code
        by_word[code.title()] = code
    for code, signs in entries["signs"].items():
        by_word |= dict.fromkeys(spellings(signs), code)
    return by_word
