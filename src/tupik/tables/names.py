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


MEASURES = (Role.VALUE, Role.WEIGHT, Role.AMOUNT)

FIRST, SECOND, PARTIAL = RANKS = range(3)
"""How surely a name gives its role: as one of the first words, as one of the second, or by a part of it."""


class Meaning(NamedTuple):
    role: Role | None
    rank: int = PARTIAL


_UNIT = re.compile(r"\(([^()]*)\)|\[([^\[\]]*)\]|,\s(.*)")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z][a-z])")
_LAST_WORD = re.compile(r"[\s_/]([^\s_/]+)$|(%)")
_LONGEST_NAME = 200
_SHORTEST_ENDING = 5


def without_unit(name: str) -> str:
    """The folded name, less a unit in brackets or after a comma."""
    return folded(_UNIT.sub(" ", folded(name[:_LONGEST_NAME])))


@lru_cache(maxsize=1024)
def meaning_of(name: str) -> Meaning:
    """What a column of this name usually holds, and how surely."""
    words = phrase(without_unit(_HUMP.sub(" ", name[:_LONGEST_NAME]))).split()
    telling = [word for word in words if word not in phrases("names.fillers")]
    barest = [word for word in telling if word not in phrases("names.later_fillers")]
    first, second = _roles("first"), _roles("second")
    for rank, roles, kept in (
        (FIRST, first, words),
        (FIRST, first, telling),
        (SECOND, second, words),
        (SECOND, first | second, barest),
    ):
        if role := roles.get(" ".join(kept)):
            return Meaning(role, rank)
    for key in section("anywhere"):
        if mentions(" ".join(words), f"anywhere.{key}"):
            return Meaning(Role(key), SECOND)
    return Meaning(_role_of_ending(barest[-1]) if barest else None)


def role_of(name: str) -> Role | None:
    """The role that this name gives, unless only a part of it does.

    >>> [str(role_of(name)) for name in ("Weight (kg)", "Сумма, руб.", "unitCost", "Pay date", "Tax sum")]
    ['weight', 'amount', 'weight', 'date', 'None']
    """
    role, rank = meaning_of(name)
    return role if rank < PARTIAL else None


def unit_of(name: str) -> str:
    """The unit, multiplier or currency that a name states, as in `Weight (kg)` or `length_mm`; else ""."""
    name = folded(name[:_LONGEST_NAME]) if not name.isascii() and "（" in name else name[:_LONGEST_NAME]
    for found in (*_UNIT.finditer(name), *_LAST_WORD.finditer(name)):
        word = found[found.lastindex or 0].strip().removeprefix("in ").rstrip(".")
        if units.is_known(word):
            return word
    return name.strip() if len(name) > 2 and units.find(name.strip()) else ""


def count_names(cells: Iterable[str], asked: Iterable[str]) -> int:
    """How many cells are a usual name, or one that the caller asked for."""
    wanted = {folded(name) for name in asked if not name.isdigit()}
    return sum(
        bool(role_of(cell) or (wanted and wanted & {folded(cell), without_unit(cell)})) for cell in cells
    )


@cache
def _roles(rank: str) -> dict[str, Role]:
    return {name: Role(key) for key in section(rank) for name in phrases(f"{rank}.{key}")}


def _role_of_ending(word: str) -> Role | None:
    """The role of a last word, or of a compound's last part, as in `Capital cost` or `Nettogewicht`."""
    roles = _roles("second") | _roles("first")
    shortest = 2 if is_ideographic(word) else _SHORTEST_ENDING
    endings = (
        word,
        *(word[start:] for start in range(3 - 2 * is_ideographic(word), len(word) - shortest + 1)),
    )
    role = next(filter(None, map(roles.get, endings)), None)
    return role if role in (*MEASURES, Role.QUANTITY, Role.DEBIT, Role.CREDIT, Role.NAME) else None
