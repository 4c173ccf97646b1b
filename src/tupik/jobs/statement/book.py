"""One of the two sheets: its rows in the order of their dates, with each one's amount, day and currency."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property

from tupik.jobs.settings import Settings
from tupik.jobs.shared_settings import IGNORE
from tupik.jobs.statement.description import DATE
from tupik.jobs.statement.files import currency_column
from tupik.model.instance import Number
from tupik.model.notes import setting
from tupik.tables import bearings, looks, lookup, units
from tupik.tables.dates import date_of, day_orders
from tupik.tables.kinds import are_dates
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role, role_of
from tupik.tables.table import listed, quoted
from tupik.tables.vocabulary import folded, phrase

MOST_NAMED = 4
"""Rows in a sentence."""

_NO_DATE = {"", "na", "n a", "none", "null"}


class Book:
    """An *entry* is a place in the order of the dates. So of equal invoices, the older is paid first."""

    def __init__(self, loaded: Loaded, settings: Settings) -> None:
        self.loaded = loaded
        self.table = table = loaded.table
        self._ignored = lookup.find_ignored(table, settings[IGNORE])
        self._dated = [column for column in table.columns if self._holds_dates(column)]
        self.date_column = self._date_column(settings[DATE])
        self._currency_column = currency_column(table)
        self.orders = [False] if self.date_column is None else day_orders(table.column(self.date_column))
        """Whether the day comes first, for each way in which the dates can be read."""
        self.shown = loaded.shown
        """The columns that identify a row."""
        self.items: Sequence[int] = range(len(table.rows))
        self.days: list[date | None] = [None] * len(table.rows)

    def sort(self, other: "Book") -> None:
        """Read the dates. Where their order is in doubt, the other sheet's may settle it."""
        if self.date_column is None:
            return
        cells = self.table.column(self.date_column)
        if len(self.orders) > 1 and other.shows_its_order:
            self.orders = other.orders
        day_of = {cell: date_of(cell, self.orders[0]) for cell in set(cells)}
        unread = [
            row for row, cell in enumerate(cells) if day_of[cell] is None and phrase(cell) not in _NO_DATE
        ]
        if unread:
            lines = self.table.numbered([self.table.lines[row] for row in unread])
            self.table.remark(f"{quoted(cells[unread[0]])} is no date, so any date will do for {lines}")
        self.items = sorted(self.items, key=lambda item: day_of[cells[item]] or date.max)
        self.days = [day_of[cells[item]] for item in self.items]

    @property
    def shows_its_order(self) -> bool:
        """Whether some date is one only with the day first, or only with the month first."""
        if self.date_column is None or len(self.orders) > 1:
            return False
        cells = self.table.sample(self.date_column)
        return any(date_of(cell, False) != date_of(cell, True) for cell in cells)

    @property
    def has_only_due_dates(self) -> bool:
        return self.date_column is not None and bearings.is_called(
            self.table, self.date_column, "statement.due"
        )

    @property
    def amounts(self) -> list[Number]:
        return [self.loaded.weights.numbers[item] for item in self.items]

    @property
    def currencies(self) -> list[str]:
        """Empty where none is stated."""
        notation = self.loaded.weights.notation
        usual = notation.currency or units.currency(notation.affixes.currency) or ""
        if self._currency_column is None:
            return [usual] * len(self.items)
        cells = self.cells(self._currency_column)
        named = {cell: _currency_in(cell, usual) for cell in set(cells)}
        return list(map(named.__getitem__, cells))

    @cached_property
    def text_columns(self) -> list[int]:
        """Those that may hold a name or a reference."""
        read = {column for role, column in self.loaded.chosen.items() if role is not Role.NAME}
        taken = {*read, *self._ignored, *self._dated, self._currency_column}
        return [
            column
            for column in self.table.columns
            if column not in taken
            and self.table.sample(column)
            and not bearings.is_called(self.table, column, "statement.not_references")
        ]

    @cached_property
    def worded_columns(self) -> list[int]:
        """Those of them that hold no sums of money."""
        return [column for column in self.text_columns if not self._holds_money(column)]

    @property
    def texts(self) -> list[tuple[str, ...]]:
        """Each entry's cells in those."""
        return list(zip(*map(self.cells, self.worded_columns), strict=True)) or [()] * len(self.items)

    def cells(self, column: int) -> list[str]:
        return [self.table.rows[item][column] for item in self.items]

    def line(self, entry: int) -> int:
        return self.table.lines[self.items[entry]]

    def amount(self, entry: int) -> Number:
        amount: Number = self.loaded.weights.numbers[self.items[entry]]
        return amount

    def name(self, entry: int) -> str:
        row = self.table.rows[self.items[entry]]
        return " ".join(" ".join(row[column] for column in self.shown).split())

    def _holds_money(self, column: int) -> bool:
        table = self.table
        role = role_of(table.header[column])
        if not table.has_figures(column) or role is Role.ID:
            return False
        is_named_so = looks.is_named_as_a_measure(table.header[column]) or role is Role.BALANCE
        return is_named_so or looks.is_written_as_money(table, column)

    def _holds_dates(self, column: int) -> bool:
        cells = self.table.sample(column)
        if not cells or are_dates(cells):
            return bool(cells)
        if role_of(self.table.header[column]) is not Role.DATE:
            return False
        dates = [cell for cell in cells if date_of(cell, True) or date_of(cell, False)]
        return 2 * len(dates) > len(cells)

    def _date_column(self, asked: str | None) -> int | None:
        """The first that is the row's own day, or else the first of due dates."""
        table = self.table
        if asked is not None:
            return None if asked == "none" else lookup.find(table, asked, setting(DATE.name))
        columns = [column for column in self._dated if column not in self._ignored]
        return min(
            columns,
            key=lambda column: [
                bearings.is_called(table, column, f"statement.{word}") for word in ("later", "due")
            ],
            default=None,
        )


def rows_of(book: Book, entries: Sequence[int]) -> str:
    lines = [str(line) for line in sorted(map(book.line, entries))]
    return f"{'rows' if len(lines) > 1 else 'row'} {listed(lines, MOST_NAMED)}"


def _currency_in(cell: str, usual: str) -> str:
    """A cell says which dollar a `$` is. But amounts that are all in one currency have been converted."""
    named = units.currency(cell.strip()) or folded(cell).upper()
    if not named or not usual:
        return named or usual
    return units.narrower_currency(usual, named) if units.same_currency(usual, named) else usual
