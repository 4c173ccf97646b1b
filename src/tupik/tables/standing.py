"""Rows that say of themselves that they do not count: they are disabled, absent, void or paid."""

from collections.abc import Collection, Sequence

from tupik.tables.limits import SAMPLE_ROWS
from tupik.tables.names import words_of
from tupik.tables.table import Table
from tupik.tables.vocabulary import mentions, phrase, phrases

_TICKS = {"1", "x", "✓", "✔", "☑", "✅"}
_CROSSES = {"0", "✗", "✘", "☐", "❌"}
_MOST_STATES = 8  # a column with more different entries is no state, unless its name says so


def answer_in(cell: str) -> bool | None:
    """Whether a cell says yes or no, in words; None if neither."""
    words = phrase(cell)
    if words in phrases("answers.yes"):
        return True
    return False if words in phrases("answers.no") else None


def entries_ruling_out(table: Table, column: int, sections: Sequence[str]) -> set[str] | None:
    """The cells of a column that rule their row out; None if the column is not known to speak of that.

    `sections` are those of the vocabulary's `standing` that the job heeds.
    """
    words = words_of(table.header[column])
    name = " ".join(word for word in words if word not in phrases("bearing.asking"))
    asks_if_wanted = any(name in phrases(f"standing.{section}.wanted") for section in sections)
    asks_if_unwanted = any(name in phrases(f"standing.{section}.unwanted") for section in sections)
    if asks_if_wanted or asks_if_unwanted:
        answers = _answers(set(table.column(column)))
        if answers is not None:
            return {cell for cell, says_yes in answers.items() if says_yes == asks_if_unwanted}

    is_named_so = mentions(" ".join(words), "bearing.status")
    if not is_named_so and not _has_few_entries(table, column):
        return None
    states = {state for section in sections for state in phrases(f"standing.{section}.states")}
    ruling_out = {cell for cell in set(table.column(column)) if phrase(cell) in states}
    return ruling_out or None


def _answers(cells: Collection[str]) -> dict[str, bool] | None:
    """What each cell says, if the column is one of answers. Beside nothing but yes, a blank says no."""
    answers = {}
    others = 0
    for cell in cells:
        mark = cell.strip().lower()
        answer = mark in _TICKS if mark in _TICKS | _CROSSES else answer_in(cell)
        if answer is not None:
            answers[cell] = answer
        elif mark:
            others += 1  # such as "maybe"
    if len(answers) <= others:
        return None
    if all(answers.values()) and not others:
        return {cell: cell in answers for cell in cells}
    return answers


def _has_few_entries(table: Table, column: int) -> bool:
    """Whether a column could be a state. One whose entries all differ may name the rows."""
    cells = [row[column].strip() for row in table.rows[:SAMPLE_ROWS]]
    distinct = len(set(cells))
    return distinct <= _MOST_STATES and distinct < len(cells) and not table.has_figures(column)
