"""Columns that qualify an amount: its sign, its currency or its unit."""

from collections.abc import Collection

from tupik.tables import units
from tupik.tables.columns import find
from tupik.tables.names import Role, role_of
from tupik.tables.spellings import BadCellError
from tupik.tables.table import Table, quoted
from tupik.tables.vocabulary import phrase, phrases, section

_CONVERTIBLE = "length", "mass", "volume", "data", "time"


def holds_signs(table: Table, column: int) -> bool:
    """Whether every cell near the top of a column says debit or credit."""
    words = set(map(phrase, table.sample(column)))
    return words <= phrases("signs.bank.plus") | phrases("signs.bank.minus") and _may_be_signs(
        table, column, words
    )


def sign_column(table: Table, used: Collection[int], asked: str | None) -> tuple[int, str] | None:
    """The column that has words of both signs, and the entry of the vocabulary that they are from."""
    if asked == "none":
        return None
    for at in range(len(table.header)) if asked is None else [find(table, asked, "--sign")]:
        if asked is None and (
            at in used or not (role_of(table.header[at]) is Role.SIGN or holds_signs(table, at))
        ):
            continue
        words = {_word(cell) for cell in set(table.column(at))}
        for entry in section("signs"):
            plus, minus = _words(entry)
            if words & plus and words & minus:
                return at, entry
    return None


def signs_of(table: Table, column: int, entry: str) -> list[int]:
    """1 or -1 for each row."""
    plus, minus = _words(entry)
    cells = table.column(column)
    signs = {cell: (_word(cell) in plus) - (_word(cell) in minus) for cell in dict.fromkeys(cells)}
    for cell in (cell for cell, sign in signs.items() if not sign):
        cause = (
            f"{quoted(cell)} does not say whether the amount is added or taken away, as other cells here do"
        )
        raise table.error(cells.index(cell), column, f"{cause}; correct it, or give --sign none")
    return list(map(signs.__getitem__, cells))


def unit_column(table: Table, column: int, used: Collection[int], is_weight: bool) -> int | None:
    """The column that gives the unit or the currency of each number in `column`."""
    free = [at for at in range(len(table.header)) if at not in used and table.sample(at)]
    for at in sorted(free, key=lambda at: at != column + 1):
        role, words = role_of(table.header[at]), {cell.strip() for cell in table.sample(at)}
        follows = at == column + 1
        belongs_elsewhere = not follows and at > 0 and table.has_figures(at - 1)
        if all(map(units.currency, words)) or (role is Role.CURRENCY and any(map(units.currency, words))):
            if (role is Role.CURRENCY and (follows or is_weight)) or (
                role is None and follows and min(map(len, words)) > 1
            ):
                return at
        elif (role is Role.UNIT and (follows or (is_weight and not belongs_elsewhere))) or (
            role is None and follows
        ):
            measures = [unit and unit.dimension in _CONVERTIBLE for unit in map(units.find, words)]
            if all(measures) and (role is Role.UNIT or max(map(len, words)) > 1 or words <= {"m", "g"}):
                return at
            if role is Role.UNIT and follows and any(measures):
                return at
    return None


def with_units(table: Table, cells: list[str], column: int) -> list[str]:
    """The cells of a column of numbers, each with its unit from `column` behind it."""
    words = list(map(str.strip, table.column(column)))
    for word in dict.fromkeys(filter(None, words)):
        if not units.is_known(word):
            raise table.refusal(column, BadCellError(words.index(word), "is not a known unit or currency"))
    return [
        f"{cell} {word}" if word and cell.strip() else cell for cell, word in zip(cells, words, strict=True)
    ]


def _word(cell: str) -> str:
    return cell.strip() if cell.strip() in ("+", "-") else phrase(cell)


def _words(entry: str) -> tuple[frozenset[str], frozenset[str]]:
    return phrases(f"signs.{entry}.plus") | {"+"}, phrases(f"signs.{entry}.minus") | {"-"}


def _may_be_signs(table: Table, column: int, words: set[str]) -> bool:
    """Single letters are names, unless the column's own name says otherwise, or they repeat."""
    repeats = len(table.sample(column)) > len(words)
    named = role_of(table.header[column])
    return bool(words) and (named is Role.SIGN or repeats or (named is None and min(map(len, words)) > 1))
