"""What a column that no job has used looks like. Whether it matters to an answer is for the job to say."""

import re
from collections.abc import Iterable

from tupik.tables.kinds import are_dates
from tupik.tables.limits import SAMPLE_ROWS
from tupik.tables.loaded import Loaded
from tupik.tables.names import MEASURES, Role, role_of, words_of
from tupik.tables.standing import answer_in, is_a_tick
from tupik.tables.table import Table
from tupik.tables.vocabulary import folded, mentions, phrase, phrases

# A cross-section or a gauge, as in `2x4`, `SHS 50 x 50 x 3`, `Ø12` or `IPE 200`.
_SECTION = re.compile(
    r"""[0-9][0-9.,/]*["”]?(?: ?[x×*] ?[0-9][0-9.,/]*["”]?)+"""
    r"|[ø⌀φ] ?[0-9.,]+"
    r"|\b(?:ipe|he[abm]|upn|dn) ?[0-9]+"
)
_SERIAL = re.compile(r"[0-9]{6}")  # too many digits for a grade or a profile
_BEFORE_CAPITALS = re.compile(r"(?<=[a-z]{3})(?=[A-Z]{2})")  # as in CustomerID
_LONGEST_CATEGORY = 32  # letters on average; a longer text is a description
_FEWEST_LABELS = 8  # so many texts, all different, are labels; fewer may be kinds that happen not to repeat
_LONGEST_CODE = 4
_MOST_COLUMNS = 200


def unused(loaded: Loaded) -> list[int]:
    """The columns that nothing accounts for. Those that name the rows are among them."""
    table = loaded.table
    if table.roles:  # a format that fixes its columns knows what the others are
        return []
    used = {column for role, column in loaded.chosen.items() if role is not Role.NAME} | table.accounted
    return [column for column in table.columns[:_MOST_COLUMNS] if column not in used and table.sample(column)]


def is_called(table: Table, column: int, *entries: str) -> bool:
    """Whether a column's name has a word from one of these entries of the vocabulary."""
    name = _BEFORE_CAPITALS.sub(" ", table.header[column])
    words = " ".join(words_of(name))
    return any(mentions(words, entry) for entry in entries)


def says_yes_and_no(table: Table, column: int) -> bool:
    return {answer_in(cell) for cell in table.sample(column)} <= {True, False}


def has_only_ticks(table: Table, column: int) -> bool:
    """Whether every filled cell is a tick such as `x`, or says yes."""
    return all(
        (is_a_tick(cell) and not cell.strip().isdigit()) or answer_in(cell) for cell in table.sample(column)
    )


def has_few_entries(table: Table, column: int) -> bool:
    """Whether a column's entries repeat."""
    cells = [folded(cell) for cell in table.sample(column)]
    distinct = len(set(cells))
    return distinct < len(cells) and distinct <= max(2, len(cells) // 2)


def marks_a_few_rows(table: Table, column: int) -> bool:
    """Whether most cells are empty, and the others have a short code that comes again, as injuries do."""
    cells = table.sample(column)
    is_sparse = 2 * len(cells) < min(len(table.rows), SAMPLE_ROWS)
    are_codes = has_few_entries(table, column) and max(map(len, cells)) <= _LONGEST_CODE
    is_idle = is_called(
        table,
        column,
        "bearing.features",
        "bearing.remarks",
        "bearing.outcomes",
        "bearing.required",
        "bearing.posts",
    )
    are_features = all(phrase(cell) in phrases("bearing.features") for cell in cells)
    return is_sparse and are_codes and not is_idle and not are_features


def is_category(loaded: Loaded, column: int) -> bool:
    """Whether a column sorts the rows into kinds: its entries repeat, or it is text that is no label."""
    table = loaded.whole_table
    cells = [folded(cell) for cell in table.sample(column)]
    role = role_of(table.header[column])
    if role in (Role.DATE, Role.NAME, Role.UNIT, Role.CURRENCY) or are_dates(cells):
        return False
    if is_called(table, column, "bearing.remarks") or says_yes_and_no(table, column):
        return False
    has_few = has_few_entries(table, column)
    if role is Role.ID:  # a code that comes again names a kind, and no row
        return has_few
    if table.has_figures(column):
        is_measure = role in (*MEASURES, Role.QUANTITY, Role.CAPACITY, Role.BALANCE)
        is_worked_out = is_called(
            table, column, "trade.area", "names.whole_row", "names.mass", "names.cost", "names.length"
        )
        return has_few and not is_measure and not is_worked_out
    if column == loaded.chosen.get(Role.NAME):
        return has_few
    if len(set(cells)) == len(cells) and (len(cells) >= _FEWEST_LABELS or all(map(_SERIAL.search, cells))):
        return False
    return has_few or sum(map(len, cells)) <= _LONGEST_CATEGORY * len(cells)


def entries_of(table: Table, column: int, items: Iterable[int]) -> set[str]:
    """The different entries that these items have. An empty cell is none."""
    return {folded(cell) for cell in {table.rows[item][column] for item in items}} - {""}


def sections_of(table: Table, column: int, items: Iterable[int]) -> set[str]:
    """The different cross-sections that these items' texts name, or else the different materials."""
    entries = entries_of(table, column, items)
    sections = {re.sub(r"[ ×*x]+", " ", section[0]) for section in map(_SECTION.search, entries) if section}
    materials = set(map(materials_in, entries)) - {""}
    return max(sections, materials, key=len)


def materials_in(text: str) -> str:
    """The words of a text that name a material."""
    return " ".join(word for word in phrase(text).split() if word in phrases("bearing.materials"))
