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
    """Whether two results of `currency` may mean the same money."""
    if first.lower() == second.lower():
        return True
    code, sign = (second, first) if _is_code(second) and not _is_code(first) else (first, second)
    # A code's last letter is mostly the initial of the currency's name.
    if sign == "$":
        return code[-1] in "DPN"  # dollars, pesos, and such as MXN
    if sign == "¥":
        return code in ("JPY", "CNY", "\\")  # Japanese encodings have the yen sign for the backslash
    if sign.lower() == "kr":
        return code[-1] == "K"
    return sign in ("Rs", "Fr") and code[-1] in "RF"


def is_known(word: str) -> bool:
    """Whether a word is a unit, a multiplier or a currency."""
    return bool(find(word) or multiplier(word) or currency(word))


def _is_code(money: str) -> bool:
    return money.isupper() and len(money) == 3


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
def _currencies() -> dict[str, str]:
    entries = section("currencies")
    by_word = {word: word for word in (*spellings(entries["codes"]), *spellings(entries["shared"]))}
    for code in spellings(entries["any_case"]):
        by_word[code.lower()] = code
        by_word[code.title()] = code
    for code, signs in entries["signs"].items():
        by_word |= dict.fromkeys(spellings(signs), code)
    return by_word
