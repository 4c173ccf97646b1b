"""The columns that name the items, and those by which a person finds a row again."""

from collections.abc import Collection
from typing import NamedTuple

from tupik.tables import looks
from tupik.tables.kinds import are_dates, are_serial
from tupik.tables.limits import SAMPLE_ROWS
from tupik.tables.lookup import find_names
from tupik.tables.names import FIRST, Role, meaning_of, role_of
from tupik.tables.signs import holds_signs
from tupik.tables.spellings import is_number
from tupik.tables.standing import answer_in
from tupik.tables.table import Table

_MOST_SHOWN = 3


class LabelColumns(NamedTuple):
    names: list[int]
    """The columns that make an item's name."""
    shown: list[int]
    """The columns to show beside its row number."""


def choose(table: Table, used: Collection[int], asked: str | None, marks: str | None = None) -> LabelColumns:
    """The columns that the caller asks for; or else one so named, one of text, of ids, or of dates.

    `marks` is the vocabulary's entry for the trade's own labels, if it has any.
    """
    if asked is not None:
        names = find_names(table, asked)
        return LabelColumns(names, names)

    free = [column for column in table.columns if column not in used and table.sample(column)]
    named = [column for column in free if meaning_of(table.header[column]) == (Role.NAME, FIRST)]
    named.sort(key=lambda column: all(map(is_number, table.sample(column))))  # words before numbers
    dates = [column for column in free if are_dates(table.sample(column))]
    ids = [column for column in free if column not in dates and _holds_ids(table, column)]
    if table.roles:
        return LabelColumns((named or ids)[:1], (named or ids)[:1])

    texts = [column for column in free if column not in dates and _holds_telling_text(table, column)]
    texts.sort(key=lambda column: role_of(table.header[column]) is Role.SIGN)  # a `Type` comes last
    texts = [column for column in texts if not _says_yes_and_no(table, column)]
    marked = _marks_or_designations(table, free, texts, marks) if marks else []
    if marks and not any(role_of(table.header[column]) is Role.NAME for column in texts[:1]):
        # A text that repeats is a part's kind or material, and one that does not is its label.
        texts.sort(key=lambda column: not _mostly_differ(table.sample(column)))
    names = (named or marked or texts or ids or dates)[:1]
    if texts and table.separator == " " and not any(table.header):
        names = texts  # they are the words of one name

    # An id or a date finds a row, and a description beside it says what the row is.
    wanted = [*names, *ids[:1], *dates[:1]]
    if texts and (ids or dates):
        wanted.append(_best_description(table, texts))
    shown = list(dict.fromkeys(wanted))[: max(_MOST_SHOWN, len(names))]
    return LabelColumns(names, sorted(shown))


def labels_of(table: Table, columns: list[int]) -> list[str] | None:
    """Each item's name."""
    if not columns:
        return None
    if len(columns) == 1:  # the usual case, with no Python step for each row
        return list(map(str.strip, table.column(columns[0])))
    return [" ".join(filter(None, (row[column].strip() for column in columns))) for row in table.rows]


def _marks_or_designations(table: Table, free: list[int], texts: list[int], entry: str) -> list[int]:
    """A part's mark is its label. One that only counts the rows, as `No.` does, yields to a designation."""
    marks = [column for column in free if looks.is_mark(table, column, entry)]
    marks = [column for column in marks if _mostly_differ(table.sample(column))]
    marks.sort(key=lambda column: -len(set(table.sample(column))))  # a part's mark before its assembly's
    designations = [column for column in texts if role_of(table.header[column]) is Role.NAME]
    telling = [column for column in marks if not _counts_from_one(table.sample(column))]
    if telling or not texts:
        return telling or marks
    if meaning_of(table.header[texts[0]]) == (Role.ID, FIRST):
        return designations
    return [] if designations else marks


def _says_yes_and_no(table: Table, column: int) -> bool:
    return all(answer_in(cell) is not None for cell in set(table.sample(column)))


def _mostly_differ(cells: list[str]) -> bool:
    return 2 * len(set(cells)) > len(cells)


def _counts_from_one(cells: list[str]) -> bool:
    return [cell.strip() for cell in cells] == [str(number + 1) for number in range(len(cells))]


def _holds_ids(table: Table, column: int) -> bool:
    if looks.may_be_named_as_a_count(table.header[column]):
        return False
    role = role_of(table.header[column])
    return role is Role.ID or (role is None and column == 0 and are_serial(table.sample(column)))


def _holds_telling_text(table: Table, column: int) -> bool:
    """Whether a column is text that could tell the rows apart."""
    if table.has_figures(column):
        return False
    cells = table.sample(column)
    is_sparse = 2 * len(cells) < min(len(table.rows), SAMPLE_ROWS)
    qualifies_numbers = role_of(table.header[column]) in (Role.UNIT, Role.CURRENCY) or holds_signs(
        table, column
    )
    return not is_sparse and not qualifies_numbers and any(map(str.isalnum, "".join(cells)))


def _best_description(table: Table, texts: list[int]) -> int:
    """The column of text that is named as a description, or else is the most varied."""

    def merit(column: int) -> tuple[bool, int]:
        return role_of(table.header[column]) is Role.NAME, len(set(table.sample(column)))

    return max(texts, key=merit)
