"""A condition on rows, as it is typed: `status is open or overdue`, or `due < 2027-03-01`."""

import operator
import re
from collections.abc import Callable
from dataclasses import replace
from decimal import localcontext
from typing import Any, NamedTuple

from tupik.model.decimals import EXACT
from tupik.model.errors import InputError
from tupik.model.notes import Note, NoteKind, Phrase, Text
from tupik.tables import lookup, marks
from tupik.tables.dates import date_in
from tupik.tables.figures import Figures
from tupik.tables.kinds import Kind, are_dates, kind_of
from tupik.tables.measures import read_column
from tupik.tables.rule_text import splits, unquoted
from tupik.tables.table import Table, quoted
from tupik.tables.vocabulary import folded

Comparison = Callable[[Any, Any], bool]

_GRAMMAR = (
    "a condition is a column; then `is` or `is not` and an entry, or <, <=, >= or > and a number or date"
)
_LONGEST = 1000
_VERB = re.compile(r"\sis\s|[<>!=]=|[<>=≤≥≠]", re.IGNORECASE)
_NOT = re.compile(r"not\s+", re.IGNORECASE)
_OR = re.compile(r"\sor\s", re.IGNORECASE)
_COMPARISONS: dict[str, Comparison] = {
    "<": operator.lt,
    "<=": operator.le,
    "≤": operator.le,
    ">=": operator.ge,
    "≥": operator.ge,
    ">": operator.gt,
}
_EMPTY = "empty", "blank"


class Condition(NamedTuple):
    column: int
    rows: list[int]
    """The rows that meet it, ascending."""


def condition_of(table: Table, text: str, asker: Text, decimal: str | None) -> Condition:
    """A column's own name may hold "is" or a sign, so the text is parted where a column stands before."""
    readings = splits(text, _VERB) if len(text) <= _LONGEST else []
    readings = [(unquoted(name), verb, rest.strip()) for name, verb, rest in readings if rest.strip()]
    if not readings:
        raise InputError(_GRAMMAR)
    fitting = [reading for reading in readings if lookup.is_column(table, reading[0])]
    name, verb, rest = (fitting or readings)[0]
    column = lookup.find(table, name, asker)
    if verb in _COMPARISONS:
        if are_dates(table.sample(column)):
            return Condition(column, _by_date(table, column, _COMPARISONS[verb], unquoted(rest)))
        return Condition(column, _by_number(table, column, _COMPARISONS[verb], unquoted(rest), decimal))
    return Condition(column, rows_with(table, column, f"not {rest}" if verb in ("!=", "≠") else rest))


def rows_with(table: Table, column: int, wanted: str, must_exist: bool = True) -> list[int]:
    """The rows whose entry is as `wanted` says: `A`, `A or B`, `not A`, `not A or B`, or `empty`.

    An entry that some row has is taken as it stands, so `Not started` and `Do or die` need no quotes.
    """
    cells = table.column(column)
    spelled = {cell: folded(cell) for cell in set(cells)}
    present = set(spelled.values())
    negation = None if folded(wanted) in present else _NOT.match(wanted)
    entries = _entries(wanted[negation.end() :] if negation else wanted, present)

    absent = [entry for entry in entries if folded(entry) not in present]
    if absent and must_exist:
        nearest = lookup.nearest(absent[0], sorted(cell.strip() for cell in spelled))
        cause = f"no row has {quoted(absent[0])} in {table.title(column)}{nearest}"
        if len(absent) == len(entries) and not negation:
            raise InputError(Note(Phrase.of(cause), NoteKind.ERROR, column=column))
        table.remark(cause, column=column)
    named = set(map(folded, entries))
    meeting = {cell for cell, entry in spelled.items() if (entry in named) != bool(negation)}
    return [row for row, cell in enumerate(cells) if cell in meeting]


def _entries(text: str, present: set[str]) -> list[str]:
    if folded(text) in present:
        return [text]
    for first, _, rest in splits(text, _OR)[:1]:
        return _entries(first.strip(), present) + _entries(rest.strip(), present)
    return ["" if folded(text) in _EMPTY else unquoted(text)]


def _stating(table: Table, column: int) -> list[int]:
    """The rows that have something to compare. One that is empty, or says "n/a", meets no comparison."""
    cells = table.column(column)
    silent = {cell for cell in set(cells) if kind_of(cell) in (Kind.BLANK, Kind.VOID)}
    return [row for row, cell in enumerate(cells) if cell not in silent]


def _by_number(table: Table, column: int, compare: Comparison, text: str, decimal: str | None) -> list[int]:
    rows = _stating(table, column)
    stating = replace(table, rows=[table.rows[row] for row in rows], lines=[table.lines[row] for row in rows])
    figures = Figures(stating.column(column))
    with localcontext(EXACT):
        mark = marks.given(decimal) or table.mark or marks.decide(stating, {column: figures}, text)
        measure = read_column(stating, column, figures, mark, None)
        limit = measure.read(text, "the number")
    return [row for row, number in zip(rows, measure.numbers, strict=True) if compare(number, limit)]


def _by_date(table: Table, column: int, compare: Comparison, text: str) -> list[int]:
    """Dates such as 3/4/27 are read both ways. If both are possible, they must keep the same rows."""
    rows = _stating(table, column)
    cells = {table.rows[row][column] for row in rows}
    outcomes = []
    for is_day_first in True, False:
        limit = date_in(text, is_day_first)
        dates = {cell: date_in(cell, is_day_first) for cell in cells}
        if limit is not None and None not in dates.values():
            outcomes.append([row for row in rows if compare(dates[table.rows[row][column]], limit)])
    if not outcomes:
        raise _no_dates(table, column, rows, text)
    if outcomes[0] != outcomes[-1]:
        raise InputError(
            f"it cannot be told whether the day or the month comes first in {table.title(column)},"
            " or in the condition; write the dates as in 2027-03-31"
        )
    return outcomes[0]


def _no_dates(table: Table, column: int, rows: list[int], text: str) -> InputError:
    def is_date(cell: str) -> bool:
        return any(date_in(cell, is_day_first) for is_day_first in (True, False))

    advice = "write it as in 2027-03-31"
    if not is_date(text):
        return InputError(f"{quoted(text)} is no date; {advice}")
    for row in rows:
        if not is_date(table.rows[row][column]):
            return table.error(row, column, f"{quoted(table.rows[row][column])} is no date; {advice}")
    return InputError("some dates have the day first, and others the month; write them as in 2027-03-31")
