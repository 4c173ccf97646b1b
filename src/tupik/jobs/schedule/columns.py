"""The columns of a task sheet that are known by their names."""

import re

from tupik.tables.table import Table
from tupik.tables.vocabulary import mentions, phrase, phrases

_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_ASIDE = re.compile(r"\([^()]*\)|[0-9]+\s*$")  # a unit, or the number of one of several such columns


def spaced(name: str) -> str:
    """`predecessorIDs` as two words."""
    return _HUMP.sub(" ", name)


def plain_name(name: str) -> str:
    return phrase(spaced(_ASIDE.sub("", name)))


def called(table: Table, entry: str) -> list[int]:
    """The columns whose whole name is in this entry of the vocabulary's `plan`."""
    return [
        column for column, name in enumerate(table.header) if plain_name(name) in phrases(f"plan.{entry}")
    ]


def free(table: Table, entry: str) -> list[int]:
    """Those of them that have a filled cell, and that no setting has seen to."""
    rows = [*table.rows, *(row for row, _ in table.omitted.values() if len(row) == len(table.header))]
    unaccounted = [column for column in called(table, entry) if column not in table.accounted]
    return [column for column in unaccounted if any(row[column].strip() for row in rows)]


def mentioning(table: Table, path: str) -> list[int]:
    """The columns whose name has a word of this entry."""
    return [column for column, name in enumerate(table.header) if mentions(spaced(name), path)]
