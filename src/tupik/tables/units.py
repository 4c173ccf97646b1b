"""Units, multipliers and currencies, by their spellings."""

from fractions import Fraction
from functools import cache
from typing import NamedTuple

from tupik.tables.vocabulary import section, spellings

_CURRENCY_SIGNS = range(0x20A0, 0x20C0)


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
    return _units().get(word.casefold() if len(word) > 1 else word)


def named(word: str) -> Unit:
    """A unit that is known to exist."""
    return _units()[word]


def multiplier(word: str) -> int | None:
    """The power of ten that a word such as `k` stands for."""
    return _multipliers().get(word)


def currency(word: str) -> str | None:
    """A currency's code, or its sign if several currencies share that."""
    if len(word) == 1 and ord(word) in _CURRENCY_SIGNS:
        return _currencies().get(word, word)
    return _currencies().get(word)


def same_currency(one: str, other: str) -> bool:
    """Whether two results of `currency` may mean the same money."""
    code, sign = sorted((one, other), key=lambda money: not (money.isupper() and len(money) == 3))
    families = {
        "$": code[-1] == "D" or code[-1] in "PN",
        "¥": code in ("JPY", "CNY", "\\"),
        "kr": code[-1] == "K",
    }
    return one.lower() == other.lower() or families.get(
        sign.lower(), sign in ("Rs", "Fr") and code[-1] in "RF"
    )


def is_known(word: str) -> bool:
    """Whether a word is a unit, a multiplier or a currency."""
    return bool(find(word) or multiplier(word) or currency(word))


@cache
def _units() -> dict[str, Unit]:
    found: dict[str, Unit] = {}
    for dimension, sizes in section("units").items():
        for size, entry in sizes.items():
            words = spellings(entry)
            unit = Unit(words[0], dimension, Fraction(size))
            found |= {word.casefold() if len(word) > 1 else word: unit for word in words}
    return found


@cache
def _multipliers() -> dict[str, int]:
    return {word: int(size) for size, entry in section("multipliers").items() for word in spellings(entry)}


@cache
def _currencies() -> dict[str, str]:
    data = section("currencies")
    found = {word: word for word in (*spellings(data["codes"]), *spellings(data["shared"]))}
    found |= {word: code for code in spellings(data["any_case"]) for word in (code.lower(), code.title())}
    return found | {sign: code for code, entry in data["signs"].items() for sign in spellings(entry)}
