"""A column that gives the unit or the currency of each number in another."""

from collections.abc import Collection

from tupik.model.notes import give
from tupik.tables import units
from tupik.tables.lookup import reference_to
from tupik.tables.names import Role, role_of
from tupik.tables.rule_text import as_entry
from tupik.tables.spellings import BadCellError
from tupik.tables.table import Table

_CONVERTIBLE = "length", "mass", "volume", "data", "time"


def find(table: Table, column: int, taken: Collection[int], *, is_weight: bool) -> int | None:
    """The column of units or currencies that belongs to a column of numbers, if there is one.

    It follows the numbers. For the weights it may stand anywhere, if its name says what it is.
    """
    free = [other for other in table.columns if other not in taken and table.sample(other)]
    free.sort(key=lambda other: other != column + 1)  # the next column first
    for other in free:
        role = role_of(table.header[other])
        words = {cell.strip() for cell in table.sample(other)}
        follows = other == column + 1
        if _are_currencies(words, role):
            belongs = _currencies_belong(words, role, follows, is_weight)
        else:
            follows_other_numbers = not follows and other > 0 and table.has_figures(other - 1)
            belongs = _units_belong(words, role, follows, is_weight and not follows_other_numbers)
        if belongs:
            return other
    return None


def joined(table: Table, cells: list[str], column: int) -> list[str]:
    """The cells of a column of numbers, each with its unit from `column` behind it."""
    words = list(map(str.strip, table.column(column)))
    for word in dict.fromkeys(filter(None, words)):
        if not units.is_known(word):
            raise table.refusal(column, BadCellError(words.index(word), "is not a known unit or currency"))
    return [
        f"{cell} {word}" if word and cell.strip() else cell for cell, word in zip(cells, words, strict=True)
    ]


def check_one_currency(table: Table, column: int) -> None:
    """Amounts in two currencies cannot be added up, so the user must keep the rows of one."""
    words = list(map(str.strip, table.column(column)))
    distinct = list(dict.fromkeys(filter(None, words)))
    currencies = [currency for currency in map(units.currency, distinct) if currency]
    if len(currencies) < len(distinct) or all(map(units.find, distinct)):
        return
    for word, currency in zip(distinct, currencies, strict=True):
        if not units.same_currency(currencies[0], currency):
            condition = f"{as_entry(reference_to(table, column))} is {as_entry(distinct[0])}"
            cause = f"is another currency than {distinct[0]}; to solve for one, " + give("where", condition)
            raise table.refusal(column, BadCellError(words.index(word), cause))


def _are_currencies(words: set[str], role: Role | None) -> bool:
    if role is Role.CURRENCY:
        return any(map(units.currency, words))
    if role is Role.UNIT and all(map(units.find, words)):  # `Ft` and `KGS` are both
        return False
    return all(map(units.currency, words))


def _currencies_belong(words: set[str], role: Role | None, follows: bool, may_stand_apart: bool) -> bool:
    if role is Role.CURRENCY:
        return follows or may_stand_apart
    return role is None and follows and min(map(len, words)) > 1  # a lone `R` may be anything


def _units_belong(words: set[str], role: Role | None, follows: bool, may_stand_apart: bool) -> bool:
    convertible = [unit is not None and unit.dimension in _CONVERTIBLE for unit in map(units.find, words)]
    if role is Role.UNIT:
        return any(convertible) if follows else may_stand_apart and all(convertible)
    # Under no known name, single letters such as `M` and `L` need not be units.
    are_unmistakable = max(map(len, words)) > 1 or words <= {"m", "g"}
    return role is None and follows and all(convertible) and are_unmistakable
