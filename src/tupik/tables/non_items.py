"""Rows that are no items, for a reason that shows before any number is read."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from enum import Enum, auto
from itertools import compress, count
from operator import not_
from posixpath import dirname

from tupik.tables.cells import NOT_CALCULATED
from tupik.tables.kinds import is_figure
from tupik.tables.limits import SAMPLE_ROWS
from tupik.tables.names import Role, role_of
from tupik.tables.options import ReadOptions
from tupik.tables.table import Row, Table, filled, quoted
from tupik.tables.vocabulary import bare, is_ideographic, mentions, phrase, phrases

_LETTERS_ONLY = bytes(code if code > 127 or chr(code).isalpha() else 32 for code in range(256))
_ASIDE = re.compile(r"\([^()]*\)")
_NOTHING = re.compile(r"[^1-9A-Za-z]*")


class Label(Enum):
    """What a row's text, or its lack of one, suggests."""

    TOTAL = auto()  # just "Total"
    MENTION = auto()  # "Alder Total"
    BALANCE = auto()
    AVERAGE = auto()
    UNNAMED = auto()


def find_labels(
    table: Table, measures: Collection[int], names: Sequence[int]
) -> dict[int, tuple[Label, str]]:
    """The rows that may sum up others, each with the cell that says so, whichever column that is in."""
    found: dict[int, tuple[Label, str]] = {}
    for column in range(len(table.header)):
        if column in measures:
            continue
        cells = table.column(column)
        if words := _telling_words("\n".join(cells)):
            hint = re.compile("|".join(map(re.escape, words)))
            labels = {cell: _label(cell) for cell in set(cells) if hint.search(bare(cell))}
            for row in compress(count(), map(labels.get, cells)):
                found.setdefault(row, (labels[cells[row]] or Label.MENTION, cells[row].strip()))
        if column in names[:1] and not all(map(str.strip, cells)):
            unnamed = list(compress(count(), map(not_, map(str.strip, cells))))
            found = (
                dict.fromkeys(unnamed if 2 * len(unnamed) <= len(cells) else (), (Label.UNNAMED, "")) | found
            )
    for column in set(range(len(table.header))) - set(measures):  # a word outranks the lack of a name
        for row in [row for row, (label, _) in found.items() if label is Label.UNNAMED]:
            if label := _label(table.rows[row][column]):
                found[row] = label, table.rows[row][column].strip()
    return found


def _telling_words(text: str) -> set[str]:
    """The vocabulary's words that are in a long text, found without a step for each cell."""
    entries = phrases("rows.total") | phrases("rows.balance") | phrases("rows.average")
    keys = {max(entry.split(), key=len) for entry in entries}
    words = b" ".join(set(text.encode(errors="replace").translate(_LETTERS_ONLY).split())).decode()
    words = bare(words) if words.isascii() else phrase(words)
    return keys.intersection(words.split()) | {key for key in keys if is_ideographic(key) and key in words}


def _label(cell: str) -> Label | None:
    words = phrase(_ASIDE.sub("", cell[:200]))
    if words in phrases("rows.total"):
        return Label.TOTAL
    if any(f"{words} ".startswith(f"{entry} ") for entry in phrases("rows.balance")):
        return Label.BALANCE
    if words in phrases("rows.average") or (
        words.partition(" ")[0] in phrases("rows.average") and len(words) < 30
    ):
        return Label.AVERAGE
    return Label.MENTION if mentions(words, "rows.total") else None


def evident(
    table: Table,
    measures: Sequence[int],
    labels: dict[int, tuple[Label, str]],
    options: ReadOptions,
    netted: bool,
) -> dict[int, str]:
    """The reason for each row that is surely no item. With `netted`, the measures are debits and credits."""
    reasons = {
        row: "an opening or closing balance" for row, (label, _) in labels.items() if label is Label.BALANCE
    }
    if table.sums:
        summing = {line for line, column in table.sums if column in measures}
        reasons |= {
            row: "a formula that sums up other rows"
            for row, line in enumerate(table.lines)
            if line in summing
        }
    if table.holds_sizes:
        reasons |= dict.fromkeys(
            _folders(table), "a folder that holds other rows, and would count them twice"
        )
    usual = _usual_columns(table)
    partner = _has_partner(table, measures[0]) if len(measures) == 1 else False
    for row, blanks in _blank_rows(table, measures, netted or partner).items():
        cells, label = table.rows[row], labels.get(row, (None, ""))[0]
        if row in reasons:
            continue
        if label is Label.UNNAMED and all(_is_nothing(cell) for cell in cells):
            reasons[row] = "no name, and nothing but zeros"
        elif blanks == len(measures) and len(filled(cells)) == 1 and filled(cells)[0] not in usual:
            reasons[row] = "a heading"
        elif blanks == len(measures) and label in (Label.TOTAL, Label.AVERAGE):
            reasons[row] = "a total of other columns"
        elif netted and blanks < len(measures):
            continue
        elif options.skip_blank or partner:
            reasons[row] = (
                f"nothing in {table.title(next(at for at in measures if _is_blank(cells[at], True)))}"
            )
    return {
        row: reason for row, reason in reasons.items() if table.lines[row] not in (options.keep_rows or ())
    }


def check_preamble(table: Table, measures: Sequence[int]) -> None:
    """Say what was skipped above the table, and refuse to skip what looks like an item."""
    usual = _usual_columns(table) | set(measures)
    for line, row in table.preamble:
        like_the_rest = all(at < len(row) and is_figure(row[at]) for at in measures) and usual <= set(
            filled(row)
        )
        if like_the_rest and not row[0].strip().endswith(":") and not any(map(_label, row)):
            raise table.error_at(
                line,
                measures[0],
                f"this looks like an item, but is above the header; move it, or give --skip-row {line}",
            )
    if table.preamble:
        line, row = table.preamble[0]
        more = f" and {len(table.preamble) - 1} more" if table.preamble[1:] else ""
        table.remark(f"skipped as a title: {table.unit} {line} ({quoted(' '.join(row).strip())}){more}")


def _usual_columns(table: Table) -> set[int]:
    """The columns that most rows with several cells fill."""
    rows = [columns for columns in map(filled, table.rows[:SAMPLE_ROWS]) if len(columns) > 1]
    counts = Counter(column for columns in rows for column in columns)
    return {column for column, times in counts.items() if 2 * times > len(rows)}


def _blank_rows(table: Table, measures: Sequence[int], dashes: bool) -> Counter[int]:
    """For each row that lacks some of its numbers, how many."""
    found: Counter[int] = Counter()
    for column in measures:
        cells = table.column(column)
        if dashes or not all(map(str.strip, cells)):
            found.update(row for row, cell in enumerate(cells) if _is_blank(cell, dashes))
    return found


def _is_blank(cell: str, dashes: bool) -> bool:
    return cell.strip() in (("", "-", "–") if dashes else ("",))


def _is_nothing(cell: str) -> bool:
    return cell == NOT_CALCULATED or bool(_NOTHING.fullmatch(cell))


def _has_partner(table: Table, column: int) -> bool:
    """Whether a column is one of debits or credits: so named, or filled just where its neighbour is not."""
    if role_of(table.header[column]) in (Role.DEBIT, Role.CREDIT):
        return True

    def alternates(row: Row, other: int) -> bool:
        return bool(row[column].strip()) != bool(row[other].strip())

    neighbours = (
        at for at in (column - 1, column + 1) if 0 <= at < len(table.header) and table.has_figures(at)
    )
    return any(all(alternates(row, at) for row in table.rows[:SAMPLE_ROWS]) for at in neighbours)


def _folders(table: Table) -> list[int]:
    paths = [row[-1].strip().rstrip("/") for row in table.rows]
    parents = set(map(dirname, paths)) - {""}
    return [row for row, path in enumerate(paths) if path in parents]
