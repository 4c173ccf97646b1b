"""The one decimal mark of a table."""

import re
from collections.abc import Sequence
from decimal import Decimal

from tupik.model.decimals import number_text
from tupik.model.errors import InputError
from tupik.tables.figures import Figures
from tupik.tables.spellings import COMMA, POINT, BadCellError, Style, forms_of, number_of
from tupik.tables.table import Table, quoted

_WORDS = {".": POINT, "point": POINT, "dot": POINT, "period": POINT, ",": COMMA, "comma": COMMA}
_NAMES = {POINT: "point", COMMA: "comma"}
_OTHER = {POINT: COMMA, COMMA: POINT}
_POINT_CURRENCIES = "$", "USD", "GBP", "INR", "Rs", "JPY", "CNY", "KRW", "¥", "\\"
_PLAIN_DIGITS = re.compile(r"[0-9]+")


def given(decimal: str | None) -> str | None:
    """The mark that the option `--decimal` names."""
    if decimal is not None and decimal.lower() not in _WORDS:
        raise InputError(f"--decimal must be '.', ',', 'point' or 'comma', not {quoted(decimal)}")
    return decimal and _WORDS[decimal.lower()]


def decide(table: Table, columns: dict[int, Figures], goal: str | None = None) -> str | None:
    """The mark with which all these columns are numbers, or None if either gives the same.

    `goal` is the capacity or the target, as it was typed.
    """
    written = {column: figures.written() for column, figures in columns.items()}
    marked = {column: one for column, one in written.items() if POINT in one.text or COMMA in one.text}
    for_comma, for_point = _first_misfit(marked, POINT), _first_misfit(marked, COMMA)
    if for_comma and for_point:
        raise _conflict(table, marked, for_comma, for_point)
    if for_comma or for_point:
        return COMMA if for_comma else POINT
    for mark in (COMMA, POINT):
        for column, figures in marked.items():
            shapes = [shape for shape in figures.forms if mark_in(shape.decode()) == mark]
            if shapes:
                return _settle(table, figures, figures.rows_of(shapes)[0], column, list(columns), goal)
    return None


def mark_in(cell: str) -> str | None:
    """The mark in a number that has two readings, such as 1,234; None for any other cell."""
    forms = forms_of(cell)
    if len(forms) < 2 or forms[POINT].style is Style.CLOCK:
        return None
    return next((mark for mark in (COMMA, POINT) if mark in cell[forms[POINT].body]), None)


def both_readings(cell: str) -> str:
    """The end of a sentence about a number that has two."""
    body = cell[forms_of(cell)[POINT].body]
    if forms_of(cell)[POINT].style is not Style.PLAIN:
        return "is ambiguous; give --decimal point or --decimal comma"
    point, comma = (number_text(number_of(body, mark)) for mark in (POINT, COMMA))
    return f"is ambiguous: it is {point} with --decimal point, and {comma} with --decimal comma; give one"


def is_doubtful(text: str, separator: str | None) -> bool:
    """Whether a number that has two readings lacks a usual one, such as $1,234 and a plain 1.234 have."""
    money = forms_of(text)[POINT].currency
    if mark_in(text) == COMMA:
        return money not in _POINT_CURRENCIES
    return separator == ";" or money is not None


def _first_misfit(columns: dict[int, Figures], mark: str) -> tuple[int, int] | None:
    for column, figures in columns.items():
        if (row := figures.first_misfit(mark)) is not None:
            return row, column
    return None


def _conflict(
    table: Table, columns: dict[int, Figures], for_comma: tuple[int, int], for_point: tuple[int, int]
) -> InputError:
    for column, figures in columns.items():
        for row in figures.rows_of(shape for shape, forms in figures.forms.items() if not forms)[:1]:
            return table.refusal(column, BadCellError(row, "is not a number"))
    (first, early), ((row, column), late) = sorted([(for_comma, COMMA), (for_point, POINT)])
    other = f"{quoted(table.rows[first[0]][first[1]])} in {table.unit} {table.lines[first[0]]}"
    cause = f"needs a decimal {_NAMES[late]}, but {other} needs a decimal {_NAMES[early]}; write all one way"
    return table.refusal(column, BadCellError(row, cause))


def _settle(table: Table, figures: Figures, row: int, column: int, used: list[int], goal: str | None) -> str:
    """Every mark has three digits after it, so it could be decimal or could part thousands."""
    cell = figures.cells[row].strip()
    mark = mark_in(cell)
    assert mark
    others = {
        only for at in range(len(table.header)) if at not in used and (only := _only_mark(table.sample(at)))
    }
    bodies = [shape.decode()[forms[POINT].body] for shape, forms in figures.forms.items()]
    longest = max((len(body) for body in bodies if _PLAIN_DIGITS.fullmatch(body)), default=0)
    # Three fixed decimals would show in 950 too, and free ones would not end in 0 as in 1.200.
    padded = any(mark in body and body.endswith("0") for body in bodies)
    groups = longest == 3 and (padded or mark == table.separator)
    if mark == COMMA and longest <= 3 and (others == {POINT} or _is_dwarfed(figures, goal)):
        groups = True
    if groups and mark not in others and (mark == POINT or is_doubtful(cell, table.separator)):
        table.remark(
            f"the {_NAMES[mark]} in {quoted(cell)} is read as parting thousands;"
            f" if not, give --decimal {_NAMES[mark]}"
        )
        return _OTHER[mark]
    if (
        is_doubtful(cell, table.separator)
        or COMMA in others
        or (mark == POINT and longest == 3 and not others)
    ):
        raise table.refusal(column, BadCellError(row, both_readings(cell) + table.advice))
    if mark == POINT and table.separator != COMMA:
        table.remark(f"the point in {quoted(cell)} is read as decimal; if not, give --decimal comma")
    return POINT


def _is_dwarfed(figures: Figures, goal: str | None) -> bool:
    """Whether, with decimal commas, the goal would be over ten times all the numbers together."""
    if goal is None or not _PLAIN_DIGITS.fullmatch(goal) or len(figures.cells) > 10_000:
        return False
    forms = [figures.forms[shape][COMMA] for shape in figures.shapes]
    if any(form.style is not Style.PLAIN or form.word for form in forms):
        return False
    point, comma = (
        sum(float(number_of(cell[form.body], mark)) for cell, form in zip(figures.cells, forms, strict=True))
        for mark in (POINT, COMMA)
    )
    return 10 * comma < float(Decimal(goal)) <= point


def _only_mark(cells: Sequence[str]) -> str | None:
    """The one mark with which all these cells are numbers, if there is just one."""
    figures = Figures(cells).written()
    fitting = [mark for mark in (POINT, COMMA) if figures.first_misfit(mark) is None]
    return fitting[0] if len(fitting) == 1 else None
