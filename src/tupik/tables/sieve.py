"""The rows that a job leaves out: those that fail the user's conditions, or say that they do not count."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from tupik.model.errors import InputError
from tupik.model.notes import Text, give, setting
from tupik.tables import bearings, lookup
from tupik.tables.conditions import condition_of
from tupik.tables.lookup import reference_to
from tupik.tables.options import ReadOptions
from tupik.tables.roles import Standing
from tupik.tables.standing import answer_in, entries_ruling_out, is_known_to_count
from tupik.tables.table import Table, quoted
from tupik.tables.vocabulary import folded


class Sieve(NamedTuple):
    conditions: Sequence[str] = ()
    standing: Standing = Standing(sections=())

    def reasons(self, table: Table, options: ReadOptions) -> dict[int, Text]:
        """Why each line is to be left out. The columns that settings name become accounted for."""
        table.accounted |= _named_by_settings(table, options)
        reasons: dict[int, Text] = {}
        for text in self.conditions:
            reasons = _failing(table, text, options.decimal) | reasons
        if self.conditions and len(reasons) == len(table.rows):
            raise table.file_error("no row meets every condition of " + setting("where"))
        if not table.roles:  # a format that fixes its columns holds nothing but items
            for column in table.columns:
                if column not in table.accounted:
                    reasons = self._ruled_out(table, column, reasons, options.keep_rows or ()) | reasons
        if reasons and table.rules:
            raise table.file_error(
                "the file has rules of its own, so " + setting("where") + " cannot be used"
            )
        table.sifted = reasons.keys()
        return reasons

    def _ruled_out(
        self, table: Table, column: int, gone: Collection[int], kept: Collection[int]
    ) -> dict[int, Text]:
        entries = entries_ruling_out(table, column, self.standing) if self.standing.sections else None
        if entries is None:
            return {}
        advice = "; to use such rows too, " + give("ignore", reference_to(table, column))
        texts = {cell: f"{table.title(column)} {_says(cell)}" + advice for cell in entries}
        cells = table.column(column)
        reasons: dict[int, Text] = {
            line: texts[cell]
            for line, cell in zip(table.lines, cells, strict=True)
            if cell in entries and line not in kept
        }
        # A state that is not known either way is still to be asked about.
        if all(
            cell in entries or is_known_to_count(cell) or answer_in(cell) is not None or cell.strip() == "0"
            for cell in set(cells)
        ):
            table.accounted.add(column)
        if reasons and len(reasons.keys() | gone) == len(table.rows):  # as in a list of past payments
            table.accounted.add(column)
            table.remark(
                f"{table.title(column)} would rule out every row, so it is not heeded", column=column
            )
            return {}
        return reasons


def _says(cell: str) -> str:
    return f"says {quoted(cell.strip())}" if cell.strip() else "is empty"


def _failing(table: Table, text: str, decimal: str | None) -> dict[int, Text]:
    try:
        column, rows, names_entries = condition_of(table, text, "the condition", decimal)
    except InputError as error:
        note = error.note
        cause = setting("where") + f" {quoted(text)}: " + replace(note, source="").sentence
        raise table.file_error(cause, line=note.line, column=note.column) from None
    # The user has seen to a column only by naming the entries to keep. Even then, each material or customer
    # is a group by itself.
    if names_entries and not bearings.is_called(table, column, "bearing.material", "bearing.customer"):
        table.accounted.add(column)
    meeting = set(rows)
    reason = f"the condition {quoted(text)} is not met"
    return {line: reason for row, line in enumerate(table.lines) if row not in meeting}


def _named_by_settings(table: Table, options: ReadOptions) -> set[int]:
    named = set(lookup.find_ignored(table, options.ignored))
    texts = [*options.mentioned.splitlines(), *options.columns]
    for text in texts:
        named.update(_found(table, text))
    # A rule has its columns among other words.
    mentioned = folded(options.mentioned)
    for column, name in enumerate(table.header):
        if name.strip() and re.search(rf"(?<!\w){re.escape(folded(name))}(?!\w)", mentioned):
            named.add(column)
    return named


def _found(table: Table, text: str) -> list[int]:
    try:
        return [lookup.find(table, text, "")]
    except InputError:  # none or several have that name, which the setting's own use will refuse
        return []
