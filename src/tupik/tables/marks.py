"""The one decimal mark of a table."""

import re
from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import NamedTuple

from tupik.model.decimals import number_text
from tupik.model.errors import InputError
from tupik.model.notes import Phrase, give, setting
from tupik.tables.figures import Figures
from tupik.tables.spellings import COMMA, POINT, BadCellError, NotANumberError, Style, forms_of, number_of
from tupik.tables.table import Table, quoted

_WORDS = {".": POINT, "point": POINT, "dot": POINT, "period": POINT, ",": COMMA, "comma": COMMA}
_NAMES = {POINT: "point", COMMA: "comma"}
_OTHER = {POINT: COMMA, COMMA: POINT}
_POINT_CURRENCIES = "$", "USD", "GBP", "INR", "Rs", "JPY", "CNY", "KRW", "¥", "\\"
_PLAIN_DIGITS = re.compile(r"[0-9]+")

_DWARFING_FACTOR = 10
"""A goal of this many times all the numbers together shows that they were misread."""
_MOST_ROWS_SUMMED = 10_000
"""That test takes a Python step for each cell, so longer columns go without it."""


class _Cell(NamedTuple):
    row: int
    column: int


def given(decimal: str | None) -> str | None:
    """The mark that the caller names, if any."""
    if decimal is None:
        return None
    if decimal.lower() not in _WORDS:
        raise InputError(setting("decimal") + f" must be '.', ',', 'point' or 'comma', not {quoted(decimal)}")
    return _WORDS[decimal.lower()]


def decide(table: Table, columns: dict[int, Figures], goal: str | None = None) -> str | None:
    """The mark with which all these columns are numbers, or None if either gives the same.

    `goal` is the capacity or the target, as it was typed.
    """
    marked = {}
    for column, figures in columns.items():
        written = figures.written()
        if POINT in written.text or COMMA in written.text:
            marked[column] = written

    # A cell that is a number with only one mark decides.
    needs_comma = _first_misfit(marked, POINT)
    needs_point = _first_misfit(marked, COMMA)
    if needs_comma and needs_point:
        raise _conflict(table, marked, needs_comma, needs_point)
    if needs_comma:
        return COMMA
    if needs_point:
        return POINT

    # Every cell is a number with both. The first whose two readings differ is the one to judge by.
    for mark in COMMA, POINT:
        for column, figures in marked.items():
            row = figures.first_row_of([shape for shape in figures.forms if mark_in(shape.decode()) == mark])
            if row is not None:
                return _settle(table, figures, _Cell(row, column), columns.keys(), goal)
    return None


def mark_in(cell: str) -> str | None:
    """The mark in a number that has two readings, such as 1,234; None for any other cell."""
    forms = forms_of(cell)
    if len(forms) < 2 or forms[POINT].style is Style.CLOCK:
        return None
    body = cell[forms[POINT].body]
    return next((mark for mark in (COMMA, POINT) if mark in body), None)


def both_readings(cell: str) -> Phrase:
    """The end of a sentence about a number that has two."""
    form = forms_of(cell)[POINT]
    if form.style is not Style.PLAIN:
        return "is ambiguous; " + give("decimal", "point") + " or " + setting("decimal", "comma")
    body = cell[form.body]
    with_point = f"{number_text(number_of(body, POINT))} with " + setting("decimal", "point")
    with_comma = f"{number_text(number_of(body, COMMA))} with " + setting("decimal", "comma")
    return "is ambiguous: it is " + with_point + ", and " + with_comma + "; give one"


def is_doubtful(text: str, separator: str | None) -> bool:
    """Whether a number that has two readings lacks a usual one, such as $1,234 and a plain 1.234 have."""
    currency = forms_of(text)[POINT].currency
    if mark_in(text) == COMMA:
        return currency not in _POINT_CURRENCIES
    return separator == ";" or currency is not None


def _first_misfit(columns: dict[int, Figures], mark: str) -> _Cell | None:
    for column, figures in columns.items():
        row = figures.first_misfit(mark)
        if row is not None:
            return _Cell(row, column)
    return None


def _conflict(
    table: Table, columns: dict[int, Figures], needs_comma: _Cell, needs_point: _Cell
) -> InputError:
    """The error for a table that neither mark suits."""
    for column, figures in columns.items():
        row = figures.first_row_of([shape for shape, forms in figures.forms.items() if not forms])
        if row is not None:
            return table.refusal(column, NotANumberError(row))

    # The later cell is blamed.
    (early, early_mark), (late, late_mark) = sorted([(needs_comma, COMMA), (needs_point, POINT)])
    other = f"{quoted(table.rows[early.row][early.column])} in {table.unit} {table.lines[early.row]}"
    cause = f"needs a decimal {_NAMES[late_mark]}, but {other} needs a decimal {_NAMES[early_mark]}"
    return table.refusal(late.column, BadCellError(late.row, f"{cause}; write all one way"))


def _settle(table: Table, figures: Figures, ambiguous: _Cell, used: Collection[int], goal: str | None) -> str:
    """The mark for a column in which every mark has three digits after it, and so may part thousands."""
    row, column = ambiguous
    line = table.lines[row]
    cell = figures.cells[row].strip()
    mark = mark_in(cell)
    assert mark
    is_unusual = is_doubtful(cell, table.separator)
    marks_elsewhere = _marks_of_other_columns(table, used)
    bodies = [shape.decode()[forms[POINT].body] for shape, forms in figures.forms.items()]
    longest_unmarked = max((len(body) for body in bodies if _PLAIN_DIGITS.fullmatch(body)), default=0)

    # Three fixed decimals would show in 950 too, and free ones would not end in 0 as in 1.200.
    is_padded = any(mark in body and body.endswith("0") for body in bodies)
    parts_thousands = longest_unmarked == 3 and (is_padded or mark == table.separator)
    if mark == COMMA and longest_unmarked <= 3 and (marks_elsewhere == {POINT} or _is_dwarfed(figures, goal)):
        parts_thousands = True

    if parts_thousands and mark not in marks_elsewhere and (mark == POINT or is_unusual):
        reading = f"the {_NAMES[mark]} in {quoted(cell)} is read as parting thousands"
        table.remark(f"{reading}; if not, " + give("decimal", _NAMES[mark]), line=line, column=column)
        return _OTHER[mark]

    may_part_thousands = mark == POINT and longest_unmarked == 3 and not marks_elsewhere
    if is_unusual or COMMA in marks_elsewhere or may_part_thousands:
        raise table.refusal(column, BadCellError(row, both_readings(cell) + table.advice))

    if mark == POINT and table.separator != COMMA:
        reading = f"the point in {quoted(cell)} is read as decimal"
        table.remark(f"{reading}; if not, " + give("decimal", "comma"), line=line, column=column)
    return POINT


def _is_dwarfed(figures: Figures, goal: str | None) -> bool:
    """Whether the goal is far beyond all the numbers with decimal commas, and within reach without."""
    if goal is None or not _PLAIN_DIGITS.fullmatch(goal) or len(figures.cells) > _MOST_ROWS_SUMMED:
        return False
    forms = [figures.forms[shape][COMMA] for shape in figures.shapes]
    if any(form.style is not Style.PLAIN or form.word for form in forms):
        return False
    bodies = [cell[form.body] for cell, form in zip(figures.cells, forms, strict=True)]
    with_point = sum(float(number_of(body, POINT)) for body in bodies)
    with_comma = sum(float(number_of(body, COMMA)) for body in bodies)
    return _DWARFING_FACTOR * with_comma < float(Decimal(goal)) <= with_point


def _marks_of_other_columns(table: Table, used: Collection[int]) -> set[str]:
    """The marks that the columns which are not used would need."""
    needed = (_only_mark(table.sample(column)) for column in table.columns if column not in used)
    return set(filter(None, needed))


def _only_mark(cells: Sequence[str]) -> str | None:
    """The one mark with which all these cells are numbers, if there is just one."""
    figures = Figures(cells).written()
    fitting = [mark for mark in (POINT, COMMA) if figures.first_misfit(mark) is None]
    return fitting[0] if len(fitting) == 1 else None
