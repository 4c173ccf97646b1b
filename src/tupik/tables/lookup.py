"""The column that a setting or a rule names, and the refusals that help to name one."""

import re
from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches

from tupik.model.errors import InputError, offering
from tupik.model.notes import Phrase, Text, setting
from tupik.tables.names import without_unit
from tupik.tables.table import Table, listed, quoted
from tupik.tables.vocabulary import folded

# The search for the nearest name is slow, so it sees only so many names, and so much of what was typed.
_MOST_NAMES_COMPARED = 10_000
_LONGEST_COMPARED = 200

HEADING = "heading"
"""The name by which a setting asks for the rows that head the items, as if they were a column."""


class UnclearColumnError(InputError):
    """Several columns could play a role."""


def find(table: Table, wanted: str, option: Text, word: str | None = None) -> int:
    """The column of this name, however loosely spelled, or else of this number from 1.

    `option` is what asks for it: a setting, or words such as "the rule". Messages call the column by `word`,
    or else by the setting's name.
    """
    named = _named(table, wanted)
    if len(named) > 1:
        settings = Phrase.of(option).mentions
        if word is None:
            word = settings[0].setting if settings else "column"
        raise unclear(table, named, word, "give " + option + " the column's number")
    if named:
        return named[0]

    numbers = [str(column + 1) for column in table.columns]
    if wanted.strip() in numbers:
        return numbers.index(wanted.strip())
    help_to_name = f"{nearest(wanted, table.header)}; {column_list(table)}"
    raise table.file_error(f"there is no column {quoted(wanted)} for " + option + help_to_name)


def find_names(table: Table, wanted: str) -> list[int]:
    """The columns that make an item's name: one, or several with commas between them."""
    try:
        return [find(table, wanted, setting("name"))]
    except InputError:
        if "," not in wanted:
            raise
        return [find(table, part.strip(), setting("name")) for part in wanted.split(",")]


def find_ignored(table: Table, wanted: Iterable[str]) -> set[int]:
    """The columns that are to get no role. Each text names one, or several with commas between them."""
    ignored = set()
    for text in wanted:
        names = [name for name in names_in(table, text) if not names_headings(table, name)]
        ignored |= {find(table, name, setting("ignore"), "column to ignore") for name in names}
    return ignored


def names_in(table: Table, text: str) -> list[str]:
    """The names that commas part, unless the whole text names a column."""
    return [text] if is_column(table, text) else list(map(str.strip, text.split(",")))


def is_column(table: Table, wanted: str) -> bool:
    """Whether some column, or more than one, has this name or number."""
    try:
        find(table, wanted, "")
    except InputError as error:
        return isinstance(error, UnclearColumnError)
    return True


def _named(table: Table, wanted: str) -> list[int]:
    """The columns that have this name, in the strictest spelling in which any has."""
    spellings: list[Callable[[str], str]] = [str, folded]
    if folded(wanted) == without_unit(wanted):  # "Weight" finds "Weight (lb)", but "Weight (kg)" must not
        spellings.append(without_unit)
    for spell in spellings:
        spelled = spell(wanted)
        named = [column for column, name in enumerate(table.header) if name and spell(name) == spelled]
        if named:
            return named
    return []


def nearest(wanted: str, names: Sequence[str]) -> str:
    """A remark that names the most alike of the names, if there is any."""
    known = {folded(name): name for name in names[:_MOST_NAMES_COMPARED] if name.strip()}
    close = get_close_matches(folded(wanted[:_LONGEST_COMPARED]), known, n=1, cutoff=0)
    return f" (the nearest is {quoted(known[close[0]])})" if close else ""


def unclear(table: Table, fitting: list[int], word: str, advice: Text) -> UnclearColumnError:
    """The refusal for several columns that could each be what `word` says."""
    titles = listed([table.title(column) for column in fitting])
    error = UnclearColumnError(table.file_error(f"the {word} could be any of {titles}; " + advice).note)
    mentions = Phrase.of(advice).mentions
    if not mentions:
        return error
    return offering(error, mentions[0].setting, [reference_to(table, column) for column in fitting])


def column_list(table: Table) -> str:
    """The end of a refusal: the columns that there are to choose from."""
    if not any(table.header):
        return f"the table has no header, and its columns are numbered 1 to {len(table.header)}"
    names = [f"{number} {quoted(name)}" for number, name in enumerate(table.header, 1) if name]
    return f"the columns are {listed(names)}"


def reference_to(table: Table, column: int) -> str:
    """What to type in a setting for this column: its name if that is plain, or else its number."""
    name = table.header[column].strip()
    is_plain = name.isprintable() and not re.search(r"""^-|^none$|[,"'<>=]| is """, name)
    is_unique = sum(folded(other) == folded(name) for other in table.header) == 1
    return name if name and is_plain and is_unique else str(column + 1)


def names_headings(table: Table, name: str) -> bool:
    return folded(name) == HEADING and not is_column(table, name)
