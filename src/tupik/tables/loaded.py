"""From a table of text to an instance, which keeps the rows that it came from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from tupik.model.errors import InputError
from tupik.model.instance import Instance, Number
from tupik.tables import columns, marks, totals
from tupik.tables.columns import Chosen
from tupik.tables.names import Role
from tupik.tables.options import Need, ReadOptions
from tupik.tables.spellings import POINT, BadCellError, Parsed, is_number, parse
from tupik.tables.table import Row, Table, quoted


@dataclass(frozen=True, repr=False)
class Loaded:
    """An instance, with a row of original cells for each item, and notes for standard error."""

    instance: Instance
    notes: Sequence[str]
    header: Row
    rows: Sequence[Row]
    path: str
    chosen: Chosen
    mark: str | None  # the table's decimal mark, if it has shown one
    separator: str | None

    def number(self, text: str, option_name: str) -> int | Decimal:
        """The number in an option such as `--target`, read as the table's own numbers were."""
        return marks.read_number(text, self.mark, option_name, self.separator)


def interpret(table: Table, path: str, name: str, options: ReadOptions, need: Need) -> Loaded:
    """The instance in `table`, called `name` unless it has a name of its own."""
    if not table.header:  # an empty list of items in JSON
        table.header, table.roles = ["value", "weight"], {Role.VALUE: 0, Role.WEIGHT: 1}
    chosen = columns.choose(table, options, need)
    if not table.roles or table.separator:
        table.notes.append(columns.describe(table, chosen, need))
    measures = [chosen[role] for role in (Role.VALUE, Role.WEIGHT) if role in chosen]
    _account_for_preamble(table, measures)
    numbers, mark = _items(table, chosen, measures, marks.given(options.decimal) or table.mark)
    weights = numbers[Role.WEIGHT]
    labels = list(map(str.strip, table.column(chosen[Role.NAME]))) if Role.NAME in chosen else None
    if labels and not table.roles:
        totals.refuse_subtotals(table, labels, _measured(numbers, chosen))
    instance = Instance(
        name=table.name or name,
        values=numbers.get(Role.VALUE, weights),
        weights=weights,
        capacity=0 if need is Need.AMOUNTS else _capacity(table, chosen, options.capacity, mark),
        quantities=_quantities(table, chosen, numbers),
        labels=labels,
    )
    return Loaded(instance, table.notes, table.header, table.rows, path, chosen, mark, table.separator)


def _account_for_preamble(table: Table, measures: list[int]) -> None:
    """Say what was skipped above the table, and refuse to skip what looks like an item."""
    for line, row in table.preamble:
        if all(column < len(row) and is_number(row[column]) for column in measures):
            raise InputError(
                f"{table.source}, {table.unit} {line}: this looks like an item, but is above the header"
            )
    if table.preamble:
        line, row = table.preamble[0]
        more = f" and {len(table.preamble) - 1} more" if table.preamble[1:] else ""
        table.notes.append(f"skipped as a title: {table.unit} {line} ({quoted(' '.join(row).strip())}){more}")


def _items(
    table: Table, chosen: Chosen, measures: list[int], mark: str | None
) -> tuple[dict[Role, Parsed], str | None]:
    """The numbers of the items and their decimal mark. A closing total is removed from the table."""
    closing = None if table.roles else totals.take_closing_row(table, measures, chosen.get(Role.NAME))
    if closing is not None:
        with_closing = replace(table, rows=[*table.rows, closing])
        mark = mark or _decide_with_closing_row(with_closing, chosen)
        numbers, mark = _numbers(table, chosen, mark)
        copies = numbers.get(Role.QUANTITY)
        if totals.is_total(table, closing, _measured(numbers, chosen), copies, mark or POINT):
            return numbers, mark
        table.rows.append(closing)
    return _numbers(table, chosen, mark)


def _measured(numbers: dict[Role, Parsed], chosen: Chosen) -> dict[int, Parsed]:
    """The values and the weights, by column."""
    return {chosen[role]: column for role, column in numbers.items() if role is not Role.QUANTITY}


def _decide_with_closing_row(table: Table, chosen: Chosen) -> str | None:
    """A total such as 1,234,567 may be the one cell that shows the mark."""
    cells = _numeric_cells(table, chosen)
    for column in cells.values():
        if not is_number(column[-1]):
            column.pop()
    return marks.decide(table, cells)


def _numeric_cells(table: Table, chosen: Chosen) -> dict[int, list[str]]:
    cells = {column: table.column(column) for role, column in chosen.items() if role is not Role.NAME}
    if Role.CAPACITY in chosen:
        column = chosen[Role.CAPACITY]
        cells[column] = [cell if cell.strip() else "0" for cell in cells[column]]
    return cells


def _numbers(table: Table, chosen: Chosen, mark: str | None) -> tuple[dict[Role, Parsed], str | None]:
    cells = _numeric_cells(table, chosen)
    mark = mark or marks.decide(table, cells)
    roles = [role for role in (Role.VALUE, Role.WEIGHT, Role.QUANTITY) if role in chosen]
    return {role: _parse(table, chosen[role], cells[chosen[role]], mark) for role in roles}, mark


def _parse(table: Table, column: int, cells: list[str], mark: str | None) -> Parsed:
    try:
        return parse(cells, mark or POINT)
    except BadCellError as bad:
        if is_number(cells[bad.row]) and bad.cause == "is not a number":
            bad.cause += f" with the decimal mark {mark!r}"
        raise table.refusal(column, bad) from None


def _quantities(table: Table, chosen: Chosen, numbers: dict[Role, Parsed]) -> list[int] | None:
    if Role.QUANTITY not in chosen:
        return None
    stated = numbers[Role.QUANTITY]
    whole = list(map(int, stated))
    if whole != stated or min(whole, default=0) < 0:
        row = next(row for row, number in enumerate(stated) if number != whole[row] or number < 0)
        raise table.refusal(chosen[Role.QUANTITY], BadCellError(row, "must be a whole number, zero or more"))
    return whole


def _capacity(table: Table, chosen: Chosen, given: Number | str | None, mark: str | None) -> Number:
    if isinstance(given, str):
        return marks.read_number(given, mark, f"{table.source}: --capacity", table.separator)
    if given is not None:
        return given
    stated: dict[Number, str] = {}
    if table.capacity is not None:
        stated[marks.read_number(table.capacity, mark, f"{table.source}: the capacity")] = table.capacity
    column = chosen.get(Role.CAPACITY, 0)
    cells = table.column(column) if Role.CAPACITY in chosen else []
    for cell in filter(str.strip, dict.fromkeys(cells)):
        place = table.place(cells.index(cell), column)
        stated.setdefault(marks.read_number(cell, mark, f"{place}:"), cell)
        if len(stated) > 1:
            both = " and ".join(map(quoted, stated.values()))
            raise InputError(f"{place}: the capacities {both} disagree; correct one, or give --capacity")
    if not stated:
        raise InputError(f"{table.source}: the file states no capacity; give --capacity")
    return next(iter(stated))
