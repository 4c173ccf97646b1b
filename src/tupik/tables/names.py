"""What a column's name says: its role, and its unit."""

import re
from collections.abc import Iterable
from enum import StrEnum
from functools import cache, lru_cache
from typing import NamedTuple

from tupik.tables import units
from tupik.tables.vocabulary import folded, is_ideographic, mentions, phrase, phrases, section


class Role(StrEnum):
    """What a column holds."""

    VALUE = "value"
    WEIGHT = "weight"
    AMOUNT = "amount"  # a price or a sum: the value beside a weight, and the weight beside a value
    DEBIT = "debit"
    CREDIT = "credit"
    QUANTITY = "quantity"
    CAPACITY = "capacity"
    SIGN = "sign"
    CURRENCY = "currency"
    UNIT = "unit"
    NAME = "name"
    ID = "id"
    DATE = "date"
    BALANCE = "balance"


Chosen = dict[Role, int]
"""The column that plays each role."""

MEASURES = (Role.VALUE, Role.WEIGHT, Role.AMOUNT)

FIRST, SECOND, PARTIAL = RANKS = range(3)
"""How surely a name gives its role: as one of the first words, as one of the second, or by a part of it."""


class Meaning(NamedTuple):
    """The role that a name suggests, and how surely."""

    role: Role | None
    rank: int = PARTIAL


_ASIDE = re.compile(r"\(([^()]*)\)|\[([^\[\]]*)\]|,\s(.*)")  # in brackets, or after a comma
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z][a-z])")  # between the words of `unitCost`
_LAST_WORD = re.compile(r"[\s_/]([^\s_/]+)$|(%)")
_PER = re.compile(r"(?:/|\b(?:per|pro|par|por|je|за)\b)\s*([^\s()\[\]]+)", re.IGNORECASE)
_LONGEST_NAME = 200

_TOLD_BY_AN_ENDING = (*MEASURES, Role.QUANTITY, Role.DEBIT, Role.CREDIT, Role.NAME)
# The fewest letters in the two parts of a compound. Shorter ones would be found in words by chance.
_SHORTEST_PARTS = 3, 5
_SHORTEST_IDEOGRAPHIC_PARTS = 1, 2


def without_unit(name: str) -> str:
    """The folded name, less a unit in brackets or after a comma."""
    return folded(_ASIDE.sub(" ", folded(name[:_LONGEST_NAME])))


def words_of(name: str) -> list[str]:
    """The words of a name without its unit, as the vocabulary spells them."""
    return phrase(without_unit(_HUMP.sub(" ", name[:_LONGEST_NAME]))).split()


@lru_cache(maxsize=1024)
def meaning_of(name: str) -> Meaning:
    """What a column of this name usually holds, and how surely."""
    words = words_of(name)
    telling = [word for word in words if word not in phrases("names.fillers")]
    barest = [word for word in telling if word not in phrases("names.later_fillers")]
    ends_in_a_currency = words and units.currency(words[-1].upper())  # as `money_in_eur` does
    first = _roles("first")
    second = _roles("second")

    # The whole name, and then the name with fewer and fewer of the words that add nothing.
    attempts = (
        (FIRST, first, words),
        (FIRST, first, telling),
        (SECOND, second, words),
        (SECOND, second, words[:-1] if ends_in_a_currency else words),
        (SECOND, first | second, barest),
    )
    for rank, roles, kept in attempts:
        role = roles.get(" ".join(kept))
        if role:
            return Meaning(role, rank)

    for key in section("anywhere"):
        if mentions(" ".join(words), f"anywhere.{key}"):
            return Meaning(Role(key), SECOND)
    return Meaning(_role_of_ending(barest[-1]) if barest else None, PARTIAL)


def role_of(name: str) -> Role | None:
    """The role that this name gives, unless only a part of it does.

    >>> [str(role_of(name)) for name in ("Weight (kg)", "Сумма, руб.", "unitCost", "Pay date", "Tax sum")]
    ['weight', 'amount', 'weight', 'date', 'None']
    """
    role, rank = meaning_of(name)
    return role if rank < PARTIAL else None


@lru_cache(maxsize=4096)
def says(name: str, entry: str) -> bool:
    """Whether a name has a member of the vocabulary's entry among its words, in brackets or not.

    >>> [says(name, "trade.raw") for name in ("Length (rough)", "RawLength", "Drawn length")]
    [True, True, False]
    """
    return mentions(_HUMP.sub(" ", name[:_LONGEST_NAME]), entry)


def is_rate(name: str) -> bool:
    """Whether a name is of something for each metre, hour or the like. A unit after a slash is no rate.

    >>> [is_rate(name) for name in ("cost_per_km", "Weight (kg/m)", "Weight per piece", "Length/mm")]
    [True, True, False, False]
    """
    spaced = _HUMP.sub(" ", name[:_LONGEST_NAME]).replace("_", " ")
    for per in _PER.finditer(spaced):
        unit = units.find(per[1].rstrip("."))
        if unit is None or unit.dimension == "count":
            continue
        before = spaced[: per.start()]
        last_word = re.split(r"[\s(\[]", before.strip())[-1]
        if not per[0].startswith("/") or units.is_known(last_word) or mentions(before, "names.cost"):
            return True
        if unit.dimension != "mass" and mentions(before, "names.mass"):
            return True
    return False


def asides(name: str) -> list[str]:
    """What a name has in brackets, or after a comma."""
    return [aside[aside.lastindex or 0] for aside in _ASIDE.finditer(with_plain_brackets(name))]


def with_plain_brackets(name: str) -> str:
    """The name, cut to a length worth searching, and folded if it has the wide brackets of Chinese."""
    return folded(name[:_LONGEST_NAME]) if "（" in name else name[:_LONGEST_NAME]


def unit_of(name: str) -> str:
    """The unit, multiplier or currency that a name states, as in `Weight (kg)` or `length_mm`; else ""."""
    name = with_plain_brackets(name)
    last_words = [word[word.lastindex or 0] for word in _LAST_WORD.finditer(name)]
    for text in asides(name) + last_words:
        word = text.strip().removeprefix("in ").rstrip(".")
        if units.is_known(word):
            return word
    is_a_unit_itself = len(name) > 2 and units.find(name.strip())  # `Hours`, but not `m`
    return name.strip() if is_a_unit_itself else ""


def count_names(cells: Iterable[str], asked: Iterable[str]) -> int:
    """How many cells are a usual name, or one that the caller asked for."""
    wanted = {folded(name) for name in asked if not name.isdigit()}

    def is_asked_for(cell: str) -> bool:
        return bool(wanted) and (folded(cell) in wanted or without_unit(cell) in wanted)

    return sum(1 for cell in cells if role_of(cell) or is_asked_for(cell))


@cache
def _roles(rank: str) -> dict[str, Role]:
    """The role of every name in the vocabulary's section "first" or "second"."""
    return {name: Role(key) for key in section(rank) for name in phrases(f"{rank}.{key}")}


def _role_of_ending(word: str) -> Role | None:
    """The role of a last word, or of a compound's last part, as in `Capital cost` or `Nettogewicht`."""
    roles = _roles("second") | _roles("first")
    shortest_head, shortest_ending = _SHORTEST_IDEOGRAPHIC_PARTS if is_ideographic(word) else _SHORTEST_PARTS
    for start in (0, *range(shortest_head, len(word) - shortest_ending + 1)):
        role = roles.get(word[start:])
        if role:
            return role if role in _TOLD_BY_AN_ENDING else None
    return None
