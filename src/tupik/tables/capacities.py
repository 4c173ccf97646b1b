"""A job's one limit: as the caller gives it, or as the file states it in a labelled cell or a column."""

from dataclasses import replace
from typing import NamedTuple

from tupik.model.errors import InputError
from tupik.model.instance import Number
from tupik.model.notes import Text, give, setting
from tupik.tables.measures import Measure, stated_by
from tupik.tables.names import Chosen, Role
from tupik.tables.roles import Duty
from tupik.tables.spellings import BadNumberError
from tupik.tables.table import Table, quoted

_MOST_SPELLINGS = 100
"""How many differently written cells of a column of capacities are read, to see that they agree."""


class _Statement(NamedTuple):
    """A cell that states the capacity. Its label may give its unit."""

    label: str
    cell: str
    position: tuple[int, int] | None
    """Its row and column, unless it stands outside the rows."""


def capacity_of(
    table: Table, chosen: Chosen, weights: Measure, duty: Duty | None, given: Number | str | None
) -> Number | None:
    """The limit in the weights' unit. None if the job has none, or can do without one that the file lacks."""
    if duty is None:
        return None
    if isinstance(given, str):
        try:
            return weights.read(given, setting(duty.setting))
        except InputError as error:
            raise table.file_error(error.note.text) from None
    if given is not None:
        return given

    try:
        return _stated_capacity(table, chosen, weights, duty)
    except InputError:
        if duty.is_optional:
            return None
        raise


def _stated_capacity(table: Table, chosen: Chosen, weights: Measure, duty: Duty) -> Number:
    """The one number on which all the file's statements agree."""
    weights = replace(weights, separator=None)  # semicolons cast no doubt on a point in this cell
    cells_by_number: dict[Number, str] = {}
    for statement in _statements(table, chosen):
        cells_by_number.setdefault(_number_in(table, statement, weights, duty), statement.cell)
        if len(cells_by_number) > 1:
            both = " and ".join(map(quoted, cells_by_number.values()))
            cause = f"the {_plural(duty.word)} {both} disagree; correct one, or " + give(duty.setting)
            raise _error(table, statement, cause)
        stated_unit = stated_by(statement.label).unit
        unit = weights.notation.unit
        if stated_unit and unit and stated_unit != unit:
            table.remark(f"converted the {duty.word} from {stated_unit.symbol} to {unit.symbol}")

    if not cells_by_number:
        raise table.file_error(f"the file states no {duty.word}; " + give(duty.setting))
    if table.by_hand and table.stated and not table.roles:
        label, cell = table.stated[0]
        table.remark(f"the {duty.word} is {quoted(cell.strip())}, from the cell {quoted(label)}")
    return next(iter(cells_by_number))


def _statements(table: Table, chosen: Chosen) -> list[_Statement]:
    statements = [_Statement(label, cell, None) for label, cell in table.stated]
    column = chosen.get(Role.CAPACITY)
    if column is not None:
        cells = table.column(column)
        distinct = list(filter(str.strip, dict.fromkeys(cells)))
        for cell in distinct[:_MOST_SPELLINGS]:
            statements.append(_Statement(table.header[column], cell, (cells.index(cell), column)))
    return statements


def _number_in(table: Table, statement: _Statement, weights: Measure, duty: Duty) -> Number:
    try:
        return weights.number_in(statement.cell, stated_by(statement.label))
    except BadNumberError as bad:
        subject = quoted(statement.cell)
        if statement.position is None:
            subject = f"the {duty.word} {subject}"
        raise _error(table, statement, f"{subject} " + bad.cause) from None


def _error(table: Table, statement: _Statement, cause: Text) -> InputError:
    if statement.position is None:
        return table.file_error(cause)
    return table.error(*statement.position, cause)


def _plural(word: str) -> str:
    return f"{word[:-1]}ies" if word.endswith("y") else f"{word}s"
