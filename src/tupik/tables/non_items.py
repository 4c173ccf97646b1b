"""Rows that are no items, for a reason that shows before any number is read."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from enum import Enum, auto
from itertools import chain, compress, count, filterfalse
from operator import not_
from posixpath import dirname
from typing import NamedTuple

from tupik.model.notes import give
from tupik.tables.cells import NOT_CALCULATED
from tupik.tables.kinds import is_figure, stands_for_a_blank
from tupik.tables.limits import SAMPLE_ROWS
from tupik.tables.names import Role, role_of
from tupik.tables.options import ReadOptions
from tupik.tables.spellings import half_width
from tupik.tables.table import Row, Table, filled, quoted
from tupik.tables.vocabulary import bare, is_ideographic, mentions, phrase, phrases

BLANK_OR_DASH = "", "-", "–"
"""What stands on the empty side of a debit or a credit."""

_HAS_A_DIGIT = re.compile(r"\d")
_LETTERS_ONLY = bytes(code if code > 127 or chr(code).isalpha() else ord(" ") for code in range(256))
_ASIDE = re.compile(r"\([^()]*\)")
_FORMULA = re.compile(r"\s*(?:[-+=@][^\W\d]+\(|[^\W\d]+\(\$?[A-Z]{1,3}\$?[0-9])")  # `@SUM(`, `SUM(A1`
_NOTHING = re.compile(r"[^1-9A-Za-z]*")
_LONGEST_LABEL = 200
_LONGEST_AVERAGE = 29
"""A longer text that begins with such a word as "Mean" is a name."""


class Label(Enum):
    """What a row's text, or its lack of one, suggests."""

    TOTAL = auto()  # just "Total"
    MENTION = auto()  # "Alder Total"
    BALANCE = auto()
    AVERAGE = auto()
    UNNAMED = auto()


class Suspect(NamedTuple):
    """Why a row may sum up others, and the cell that says so."""

    label: Label
    text: str


# Rows that may sum up others


def find_suspects(table: Table, measures: Collection[int], names: Sequence[int]) -> dict[int, Suspect]:
    """The rows that have a word such as "Total" in any column of text, or are among few with no name."""
    text_columns = [column for column in table.columns if column not in measures]
    suspects: dict[int, Suspect] = {}
    for column in text_columns:
        cells = table.column(column)
        for row, label in _labelled_rows(cells):
            suspects.setdefault(row, Suspect(label, cells[row].strip()))
        if column in names[:1]:
            suspects = dict.fromkeys(_few_unnamed_rows(cells), Suspect(Label.UNNAMED, "")) | suspects

    # A word outranks the lack of a name.
    for row in [row for row, suspect in suspects.items() if suspect.label is Label.UNNAMED]:
        for column in text_columns:
            cell = table.rows[row][column]
            worded = _label(cell)
            if worded:
                suspects[row] = Suspect(worded, cell.strip())
                break
    return suspects


def _labelled_rows(cells: list[str]) -> list[tuple[int, Label]]:
    """The rows of a column that have a label. Only a distinct cell with a telling word is looked into."""
    words = _telling_words("\n".join(cells))
    if not words:
        return []
    telling = re.compile("|".join(map(re.escape, words)))
    labels = {}
    for cell in set(cells):
        label = _label(cell) if telling.search(bare(cell)) else None
        if label:
            labels[cell] = label
    return [(row, labels[cells[row]]) for row in compress(count(), map(labels.get, cells))]


def _few_unnamed_rows(names: list[str]) -> list[int]:
    """The rows that have no name, unless most have none. There is no Python step for each."""
    if all(map(str.strip, names)):
        return []
    unnamed = list(compress(count(), map(not_, map(str.strip, names))))
    return unnamed if 2 * len(unnamed) <= len(names) else []


def _telling_words(text: str) -> set[str]:
    """The vocabulary's words that are in a long text, found without a step for each cell."""
    entries = phrases("rows.total") | phrases("rows.balance") | phrases("rows.average")
    keys = {max(entry.split(), key=len) for entry in entries}
    distinct = set(text.encode(errors="replace").translate(_LETTERS_ONLY).split())
    words = b" ".join(distinct).decode()
    words = bare(words) if words.isascii() else phrase(words)
    return keys.intersection(words.split()) | {key for key in keys if is_ideographic(key) and key in words}


def _label(cell: str) -> Label | None:
    text = cell[:_LONGEST_LABEL]
    if _FORMULA.match(text):  # a function's name says nothing of the row
        return None
    label, _, figure = half_width(text).partition(":")
    if is_figure(figure):  # as in `Grand total: 10`
        text = label
    words = phrase(_ASIDE.sub("", text))
    if words in phrases("rows.total"):
        return Label.TOTAL
    if any(f"{words} ".startswith(f"{entry} ") for entry in phrases("rows.balance")):
        return Label.BALANCE
    averages = phrases("rows.average")
    if words in averages or (words.partition(" ")[0] in averages and len(words) <= _LONGEST_AVERAGE):
        return Label.AVERAGE
    return Label.MENTION if mentions(words, "rows.total") else None


# Rows that are surely no items


def evident(
    table: Table, measures: Sequence[int], suspects: dict[int, Suspect], options: ReadOptions, is_netted: bool
) -> dict[int, str]:
    """The reason for each row that is surely no item. With `is_netted`, `measures` are debit and credit."""
    reasons = {}
    for row, suspect in suspects.items():
        if suspect.label is Label.BALANCE:
            reasons[row] = "an opening or closing balance"
    for row in _rows_of_formulas(table, measures):
        reasons[row] = "a formula that sums up other rows"
    if table.holds_sizes:
        for row in _folders(table):
            reasons[row] = "a folder that holds other rows, and would count them twice"
    for row, reason in _lacking_numbers(table, measures, suspects, options.skip_blank, is_netted).items():
        reasons.setdefault(row, reason)

    kept_lines = options.keep_rows or ()
    return {row: reason for row, reason in reasons.items() if table.lines[row] not in kept_lines}


def check_preamble(table: Table, measures: Sequence[int]) -> None:
    """Say what was skipped above the table, and refuse to skip what looks like an item."""
    if not table.preamble:
        return
    usual = _usual_columns(table) | set(measures)
    for line, row in table.preamble:
        has_numbers = all(column < len(row) and is_figure(row[column]) for column in measures)
        is_like_the_rest = has_numbers and usual <= set(filled(row))
        if is_like_the_rest and not row[0].strip().endswith(":") and not any(map(_label, row)):
            advice = "move it, or " + give("skip-row", line) + " if it is none"
            cause = "this looks like an item, but is above the header; " + advice
            raise table.error_at(line, measures[0], cause)

    line, row = table.preamble[0]
    text = f"skipped as a title: {table.unit} {line} ({quoted(' '.join(row).strip())})"
    if len(table.preamble) > 1:
        text += f" and {len(table.preamble) - 1} more"
    table.remark(text, line=line)


def _rows_of_formulas(table: Table, measures: Sequence[int]) -> list[int]:
    if not table.sums:
        return []
    lines = {line for line, column in table.sums if column in measures}
    return [row for row, line in enumerate(table.lines) if line in lines]


def _folders(table: Table) -> list[int]:
    """The rows of `du` whose path is the folder of another row's."""
    paths = [row[-1].strip().rstrip("/") for row in table.rows]
    parents = set(map(dirname, paths)) - {""}
    return [row for row, path in enumerate(paths) if path in parents]


def _lacking_numbers(
    table: Table, measures: Sequence[int], suspects: dict[int, Suspect], skip_blank: bool, is_netted: bool
) -> dict[int, str]:
    """The reason for each row that lacks a number and may be left out. The others are errors later."""
    usual = _usual_columns(table)
    is_one_side = len(measures) == 1 and _is_one_side(table, measures[0])
    reasons = {}
    blank = set(BLANK_OR_DASH if is_netted or is_one_side else [""])
    if skip_blank:
        unlike_numbers = (filterfalse(_HAS_A_DIGIT.search, table.column(column)) for column in measures)
        blank |= {cell.strip() for cell in set(chain(*unlike_numbers)) if stands_for_a_blank(cell)}
    for row, blanks in _count_blanks(table, measures, blank).items():
        cells = table.rows[row]
        label = suspects[row].label if row in suspects else None
        has_no_number = blanks == len(measures)
        if label is Label.UNNAMED and all(map(_is_nothing, cells)):
            reasons[row] = "no name, and nothing but zeros"
        elif has_no_number and len(filled(cells)) == 1 and filled(cells)[0] not in usual:
            reasons[row] = "a heading"
        elif has_no_number and label in (Label.TOTAL, Label.AVERAGE):
            reasons[row] = "a total of other columns"
        elif is_netted and not has_no_number:
            continue  # a debit or a credit fills just one side
        elif skip_blank or is_one_side:
            empty = next(column for column in measures if cells[column].strip() in blank)
            reasons[row] = f"nothing in {table.title(empty)}"
    return reasons


def _usual_columns(table: Table) -> set[int]:
    """The columns that most rows with several cells fill."""
    rows = [columns for columns in map(filled, table.rows[:SAMPLE_ROWS]) if len(columns) > 1]
    counts = Counter(column for columns in rows for column in columns)
    return {column for column, times in counts.items() if 2 * times > len(rows)}


def _count_blanks(table: Table, measures: Sequence[int], blank: set[str]) -> Counter[int]:
    """For each row that lacks some of its numbers, how many."""
    blanks: Counter[int] = Counter()
    for column in measures:
        cells = table.column(column)
        if len(blank) > 1 or not all(map(str.strip, cells)):  # a full column needs no step for each cell
            blanks.update(row for row, cell in enumerate(cells) if cell.strip() in blank)
    return blanks


def _is_nothing(cell: str) -> bool:
    return cell == NOT_CALCULATED or bool(_NOTHING.fullmatch(cell))


def _is_one_side(table: Table, column: int) -> bool:
    """Whether a column is one of debits or credits: so named, or filled just where its neighbour is not."""
    if role_of(table.header[column]) in (Role.DEBIT, Role.CREDIT):
        return True

    def alternates(row: Row, neighbour: int) -> bool:
        return bool(row[column].strip()) != bool(row[neighbour].strip())

    for neighbour in column - 1, column + 1:
        holds_numbers = neighbour in table.columns and table.has_figures(neighbour)
        if holds_numbers and all(alternates(row, neighbour) for row in table.rows[:SAMPLE_ROWS]):
            return True
    return False
