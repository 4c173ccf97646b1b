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
from tupik.tables import dimensions, lookup, marks
from tupik.tables.dates import date_in
from tupik.tables.figures import Figures
from tupik.tables.kinds import Kind, are_dates, kind_of
from tupik.tables.measures import read_column
from tupik.tables.rule_text import splits, unquoted
from tupik.tables.spellings import is_number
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
_FURTHER_CONDITION = re.compile(r"\s(?:is|and not)\s|\s[<>!=≤≥≠]=?\s|^not\s", re.IGNORECASE)
_TIME = re.compile(r"[0-9]:[0-9]")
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
    names_entries: bool = False
    """Whether it lists the entries to keep."""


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
        return Condition(column, _compared(table, column, _COMPARISONS[verb], unquoted(rest), decimal))
    wanted = f"not {rest}" if verb in ("!=", "≠") else rest
    negation = _NOT.match(wanted)
    entry = unquoted(wanted[negation.end() :] if negation else wanted)
    if _is_spelled_otherwise(table, column, entry):
        equal = _compared(table, column, operator.eq, entry, decimal)
        return Condition(column, sorted(set(range(len(table.rows))).difference(equal)) if negation else equal)
    return Condition(column, rows_with(table, column, wanted), names_entries=not negation)


def _is_spelled_otherwise(table: Table, column: int, entry: str) -> bool:
    """Whether an entry is a number or date that no row has as it stands, though its column holds such."""
    is_alike = (
        kind_of(entry) is Kind.DATE
        if are_dates(table.sample(column))
        else table.has_figures(column) and is_number(entry)
    )
    return is_alike and entry not in map(str.strip, table.column(column))


def _compared(table: Table, column: int, compare: Comparison, text: str, decimal: str | None) -> list[int]:
    if not are_dates(table.sample(column)):
        return _by_number(table, column, compare, text, decimal)
    if _TIME.search(text):
        raise InputError("dates are compared by the day, so give no time")
    return _by_date(table, column, compare, text)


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
    if any(splits(entry, _FURTHER_CONDITION) for entry in absent):
        raise InputError("`or` joins entries of one column; give each further condition by itself")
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
        measure = read_column(stating, column, figures, mark, None, expected=dimensions.of_cell(text))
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
