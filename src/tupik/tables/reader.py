"""The chosen columns as numbers, once the rows that are no items have been left out."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from tupik.model.notes import Text
from tupik.tables import affixes, marks, non_items, unit_columns
from tupik.tables.figures import Figures
from tupik.tables.measures import Measure, note_reading, read_column, stated_by
from tupik.tables.names import Chosen, Role
from tupik.tables.non_items import Suspect
from tupik.tables.options import ReadOptions
from tupik.tables.spellings import COMMA, is_number
from tupik.tables.table import Table
from tupik.tables.totals import Totals

_ROLES_OF_NUMBERS = Role.VALUE, Role.WEIGHT, Role.DEBIT, Role.QUANTITY

Cells = dict[int, list[str]]
"""The cells of some columns."""


class _Reading(NamedTuple):
    """The rows as they stand: each column's cells, and each role's numbers."""

    figures: dict[int, Figures]
    measures: dict[Role, Measure]


class Reader:
    """Reads the chosen columns, and removes from the table the rows that are no items."""

    def __init__(
        self,
        table: Table,
        chosen: Chosen,
        options: ReadOptions,
        dimension: str | None,
        ignored: Collection[int] = (),
    ) -> None:
        """`dimension` is what the job expects the weights to measure."""
        self._table = table
        self._dimension = dimension
        self._options = options
        self._capacity_column = chosen.get(Role.CAPACITY)
        self._columns = {role: chosen[role] for role in _ROLES_OF_NUMBERS if role in chosen}
        self._measured = {role: column for role, column in self._columns.items() if role is not Role.QUANTITY}
        self._is_netted = Role.DEBIT in chosen

        self.unit_columns: dict[int, int] = {}
        """For a column of numbers, the column of their units or currencies."""
        if not table.roles:
            for role, column in self._measured.items():
                taken = [*chosen.values(), *self.unit_columns.values(), *ignored]
                beside = unit_columns.find(table, column, taken, is_weight=role is Role.WEIGHT)
                if beside is not None:
                    self.unit_columns[column] = beside

    def read(self, names: list[int]) -> dict[Role, Measure]:
        """The numbers of each role. `names` are the columns that name the rows."""
        table = self._table
        non_items.check_preamble(table, list(self._measured.values()))
        # A format that fixes its columns holds nothing but items.
        suspects = {} if table.roles else self._leave_out_evident(names)

        # A total need not fill every column, so its other cells are read as 0 until it is judged.
        unstated = {
            (row, column)
            for row in suspects
            for column in self._columns.values()
            if not is_number(table.rows[row][column])
        }
        cells = self._cells(unstated)
        figures = _figures_of(cells)
        mark = self._decimal_mark(figures)
        reading = self._reading(cells, figures, mark)

        if not table.roles:
            totals = self._totals(reading.measures, suspects, unstated)
            if table.leave_out(totals) or unstated:
                cells = self._cells(unstated=())
                reading = self._reading(cells, _figures_of(cells), mark)

        for role, column in self._columns.items():
            note_reading(table, column, reading.figures[column], reading.measures[role])
        return reading.measures

    def _leave_out_evident(self, names: list[int]) -> dict[int, Suspect]:
        """Leave out what is plainly no item. Returns the rows that only arithmetic can judge."""
        table = self._table
        measured = list(self._measured.values())
        required = measured if self._is_netted else list(self._columns.values())
        suspects = non_items.find_suspects(table, measured, names)
        if table.leave_out(non_items.evident(table, required, suspects, self._options, self._is_netted)):
            suspects = non_items.find_suspects(table, measured, names)  # the rows have moved up
        return suspects

    def _totals(
        self,
        measures: dict[Role, Measure],
        suspects: dict[int, Suspect],
        unstated: Collection[tuple[int, int]],
    ) -> dict[int, Text]:
        numbers = {column: measures[role].numbers for role, column in self._measured.items()}
        copies = measures[Role.QUANTITY].numbers if Role.QUANTITY in measures else None
        return Totals(self._table, numbers, copies, unstated, self._options.keep_rows or ()).find(suspects)

    def _cells(self, unstated: Collection[tuple[int, int]]) -> Cells:
        """The cells to read, with 0 for the `unstated`, and for the empty side of a debit or a credit."""
        table = self._table
        cells = {column: table.column(column) for column in self._columns.values()}
        for row, column in unstated:
            cells[column][row] = "0"
        if self._is_netted:
            credits = self._columns[Role.WEIGHT]
            debits = self._columns[Role.DEBIT]
            for side, other_side in (credits, debits), (debits, credits):
                cells[side] = [
                    "0" if cell.strip() in non_items.BLANK_OR_DASH and beside.strip() else cell
                    for cell, beside in zip(cells[side], table.column(other_side), strict=True)
                ]
        return cells

    def _decimal_mark(self, figures: dict[int, Figures]) -> str | None:
        """The mark that the caller gives, or the format fixes, or the cells show."""
        table = self._table
        options = self._options
        mark = marks.given(options.decimal) or table.mark
        if mark:
            return mark

        evidence = dict(figures)
        if self._capacity_column is not None:
            cells = table.column(self._capacity_column)
            evidence[self._capacity_column] = Figures([cell if cell.strip() else "0" for cell in cells])
        typed_capacity = options.capacity if isinstance(options.capacity, str) else None
        return marks.decide(table, evidence, options.target or typed_capacity)

    def _reading(self, cells: Cells, figures: dict[int, Figures], mark: str | None) -> _Reading:
        table = self._table
        joined = [column for column in self.unit_columns if self._lacks_units(column, figures[column])]
        for column in joined:
            if self._options.can_filter:
                unit_columns.check_one_currency(table, self.unit_columns[column])
            numbers = cells[column]
            if mark == COMMA and figures[column].has_typed:  # with a unit behind it, a cell is plain text
                numbers = figures[column].respelled()
            figures[column] = Figures(unit_columns.joined(table, numbers, self.unit_columns[column]))

        measures = {}
        for role, column in self._columns.items():
            places = None if role is Role.QUANTITY else self._options.round
            expected = self._dimension if role is Role.WEIGHT else None
            measure = read_column(
                table,
                column,
                figures[column],
                mark,
                places,
                is_count=role is Role.QUANTITY,
                expected=expected,
            )
            if column in joined:  # a column of currencies does not say on which side of a number they go
                measure = replace(
                    measure, notation=affixes.placed_by_custom(table.header[column], measure.notation)
                )
            measures[role] = measure
        return _Reading(figures, measures)

    def _lacks_units(self, column: int, figures: Figures) -> bool:
        """Whether neither the cells nor the name of a column state a unit or a currency."""
        if any(form.currency or form.word for form in figures.all_forms()):
            return False
        stated = stated_by(self._table.header[column])
        return not (stated.currency or stated.unit)


def _figures_of(cells: Cells) -> dict[int, Figures]:
    return {column: Figures(texts) for column, texts in cells.items()}
