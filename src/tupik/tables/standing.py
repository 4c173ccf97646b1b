"""Rows that say of themselves that they do not count: they are disabled, absent, void or paid."""

import re
from collections.abc import Collection

from tupik.tables.limits import SAMPLE_ROWS
from tupik.tables.names import words_of
from tupik.tables.roles import Standing
from tupik.tables.table import Table
from tupik.tables.vocabulary import mentions, phrase, phrases

_TICKS = {"1", "x", "✓", "✔", "☑", "✅"}
_CROSSES = {"0", "✗", "✘", "☐", "❌"}
_COMMENT = re.compile(r"\s*(?:[,;:(]| [-–—] ).*", re.DOTALL)  # as in "No - holiday"
_MOST_STATES = 8  # a column with more different entries is no state, unless its name says so


def answer_in(cell: str) -> bool | None:
    """Whether a cell says yes or no, in words; None if neither."""
    words = phrase(cell)
    if words in phrases("answers.yes"):
        return True
    return False if words in phrases("answers.no") else None


def entries_ruling_out(table: Table, column: int, standing: Standing) -> set[str] | None:
    """The cells of a column that rule their row out; None if the column is not known to speak of that."""
    words = words_of(table.header[column])
    name = " ".join(word for word in words if word not in phrases("bearing.asking"))
    entries = [f"standing.{section}" for section in standing.sections]
    asks_if_wanted = any(name in phrases(f"{entry}.wanted") for entry in entries)
    asks_if_unwanted = any(name in phrases(f"{entry}.unwanted") for entry in entries)
    if name in phrases("bearing.below_a_status") and any(map(_names_own_status, table.header)):
        return set()
    if asks_if_wanted or asks_if_unwanted:
        answers = _answers(set(table.column(column)))
        if answers is not None:
            is_in_words = any(answer_in(cell) is not None for cell in answers)
            if standing.may_hold_a_choice and name in phrases("bearing.decisions") and not is_in_words:
                return None
            return {cell for cell, says_yes in answers.items() if says_yes == asks_if_unwanted}

    is_own_state = asks_if_wanted or _names_own_status(table.header[column])
    is_a_remark = mentions(name, "bearing.notes") and has_few_states(table, column)
    if not is_own_state and not is_a_remark:
        return None
    ruling_out = {cell for cell in set(table.column(column)) if is_ruled_out_by(cell, standing)}
    if not is_own_state:
        ruling_out = {cell for cell in ruling_out if is_plainly_ruled_out_by(cell, standing)}
    return ruling_out or None


def _names_own_status(name: str) -> bool:
    telling = (word for word in words_of(name) if word not in phrases("bearing.own_status"))
    return " ".join(telling) in phrases("bearing.status")


def is_ruled_out_by(cell: str, standing: Standing) -> bool:
    """Whether a cell is a state in which a row does not count."""
    return any(phrase(cell) in phrases(f"standing.{section}.states") for section in standing.sections)


def is_plainly_ruled_out_by(cell: str, standing: Standing) -> bool:
    """The same in a column that is not named as a status."""
    return is_ruled_out_by(cell, standing) and phrase(cell) not in phrases("bearing.only_as_a_status")


def is_known_to_count(cell: str) -> bool:
    return (
        not cell.strip()
        or bool(answer_in(cell))
        or is_a_tick(cell)
        or phrase(cell) in phrases("bearing.counting")
    )


def is_a_tick(cell: str) -> bool:
    return _mark(cell) in _TICKS


def _mark(cell: str) -> str:
    """Without the sign that asks for a coloured form."""
    return cell.strip().lower().removesuffix("\N{VARIATION SELECTOR-16}")


def _answers(cells: Collection[str]) -> dict[str, bool] | None:
    """What each cell says, if the column is one of answers. Beside nothing but yes, a blank says no."""
    answers = {}
    others = 0
    for cell in cells:
        mark = _mark(cell)
        answer = mark in _TICKS if mark in _TICKS | _CROSSES else answer_in(_COMMENT.sub("", cell))
        if answer is not None:
            answers[cell] = answer
        elif mark:
            others += 1  # such as "maybe"
    if len(answers) <= others:
        return None
    if all(answers.values()) and not others:
        return {cell: cell in answers for cell in cells}
    return answers


def has_few_states(table: Table, column: int) -> bool:
    """Whether a column could be a state. One whose entries all differ may name the rows."""
    cells = [row[column].strip() for row in table.rows[:SAMPLE_ROWS]]
    distinct = len(set(cells))
    return distinct <= _MOST_STATES and distinct < len(cells) and not table.has_figures(column)
