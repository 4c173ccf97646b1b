"""The sign of each amount, where a table tells debits from credits.

It may do so in two columns of numbers, by `DR` and `CR` in the cells, or by a column of words.
"""

from collections.abc import Collection
from dataclasses import replace
from operator import attrgetter, mul, sub
from typing import NamedTuple

from tupik.model.notes import give, setting
from tupik.tables import units
from tupik.tables.conversion import of_one_kind
from tupik.tables.lookup import find
from tupik.tables.measures import Measure
from tupik.tables.names import Chosen, Role, role_of
from tupik.tables.table import Table, quoted
from tupik.tables.vocabulary import phrase, phrases, section

_BANK = "bank"
"""The vocabulary's entry for debits and credits. In its other, invoices are positive and credits negative."""


class _SignColumn(NamedTuple):
    column: int
    entry: str
    """The entry under `signs` in the vocabulary that its words are from."""


def signed_amounts(
    table: Table, chosen: Chosen, measures: dict[Role, Measure], used: Collection[int], asked: str | None
) -> Measure:
    """The amounts, with debits negative wherever the table has credits too.

    A column of signs is added to `chosen`. `asked` is the caller's name for it, or "none".
    """
    amounts = measures[Role.WEIGHT]
    if Role.DEBIT in measures:
        return _with_debits_negative(table, _netted(table, amounts, measures[Role.DEBIT]))
    if amounts.notation.debit_sign < 0:
        return _with_debits_negative(table, amounts)
    if amounts.notation.debit_sign or table.roles or min(amounts.numbers, default=0) < 0:
        return amounts  # they have their signs already

    signs = _sign_column(table, used, asked)
    if signs is None:
        return amounts
    chosen[Role.SIGN] = signs.column
    amounts = replace(amounts, numbers=list(map(mul, amounts.numbers, _signs_in(table, signs))))
    if signs.entry == _BANK:
        return _with_debits_negative(table, amounts)
    fact = f"credits and payments are negative, by {table.title(signs.column)}"
    table.remark(f"{fact}; if not, " + give("sign", "none"), column=signs.column)
    return replace(amounts, notation=replace(amounts.notation, debit_sign=1))


def holds_signs(table: Table, column: int) -> bool:
    """Whether every cell near the top of a column says debit or credit."""
    cells = table.sample(column)
    words = set(map(phrase, cells))
    if not words or not words <= phrases("signs.bank.plus") | phrases("signs.bank.minus"):
        return False
    # Single letters are names, unless the column's own name says otherwise, or they repeat.
    role = role_of(table.header[column])
    repeats = len(cells) > len(words)
    return role is Role.SIGN or repeats or (role is None and min(map(len, words)) > 1)


def _with_debits_negative(table: Table, amounts: Measure) -> Measure:
    """Record, and tell the user, that these amounts have their debits negative."""
    table.remark("credits are positive and debits negative")
    return replace(amounts, notation=replace(amounts.notation, debit_sign=-1))


def _netted(table: Table, credits: Measure, debits: Measure) -> Measure:
    """Each row's credit less its debit."""
    credit_money = credits.notation.currency
    debit_money = debits.notation.currency
    if credit_money and debit_money and not units.same_currency(credit_money, debit_money):
        raise table.file_error(f"the debits are in {debit_money}, but the credits in {credit_money}")

    received, owed = of_one_kind(credits.numbers, debits.numbers)
    if max(owed, default=0) <= 0:  # the debits are written with a minus
        owed = [-number for number in owed]

    notation = max(credits.notation, debits.notation, key=attrgetter("places"))
    for side in credits, debits:  # a side with no entries shows no currency
        if side.notation.affixes.currency and not notation.affixes.currency:
            notation = replace(notation, affixes=side.notation.affixes)
    return replace(credits, numbers=list(map(sub, received, owed)), notation=notation)


def _sign_column(table: Table, used: Collection[int], asked: str | None) -> _SignColumn | None:
    """The first column that has words of both signs."""
    if asked == "none":
        return None
    if asked is None:
        possible = [
            column
            for column in table.columns
            if column not in used and column not in table.accounted and _may_be_signs(table, column)
        ]
    else:
        possible = [find(table, asked, setting("sign"))]

    for column in possible:
        words = {_word_in(cell) for cell in set(table.column(column))}
        for entry in section("signs"):
            plus, minus = _words_of(entry)
            if words & plus and words & minus:
                return _SignColumn(column, entry)
    return None


def _may_be_signs(table: Table, column: int) -> bool:
    return role_of(table.header[column]) is Role.SIGN or holds_signs(table, column)


def _signs_in(table: Table, signs: _SignColumn) -> list[int]:
    """1 or -1 for each row."""
    plus, minus = _words_of(signs.entry)
    cells = table.column(signs.column)
    sign_of = {}
    for cell in dict.fromkeys(cells):  # each distinct cell once
        word = _word_in(cell)
        if (word in plus) == (word in minus):
            cause = "does not say whether the amount is added or taken away, as other cells here do"
            advice = "correct it, or " + give("sign", "none")
            raise table.error(cells.index(cell), signs.column, f"{quoted(cell)} {cause}; " + advice)
        sign_of[cell] = 1 if word in plus else -1
    return list(map(sign_of.__getitem__, cells))


def _word_in(cell: str) -> str:
    return cell.strip() if cell.strip() in ("+", "-") else phrase(cell)


def _words_of(entry: str) -> tuple[frozenset[str], frozenset[str]]:
    """The words for plus, and those for minus."""
    return phrases(f"signs.{entry}.plus") | {"+"}, phrases(f"signs.{entry}.minus") | {"-"}
