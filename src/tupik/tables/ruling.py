"""From the rules that a job was given to rules on a table's items."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from tupik.model.errors import InputError
from tupik.model.notes import Text, setting
from tupik.model.rules import Conflicts, Count, Needs, Rule, Total
from tupik.tables import lookup, rule_text
from tupik.tables.conditions import rows_with
from tupik.tables.figures import Exact
from tupik.tables.loaded import Loaded
from tupik.tables.measures import Measure
from tupik.tables.names import Role
from tupik.tables.notation import Notation
from tupik.tables.references import Directory
from tupik.tables.rule_text import Spoken
from tupik.tables.table import Table, only_line, quoted
from tupik.tables.vocabulary import folded

_THE_RULE = "the rule"
"""What asks for a column, in messages about one that a typed rule names."""
_MOST_RESPELLINGS_NOTED = 3


class _NamedRule(NamedTuple):
    name: str
    rule: Rule
    notation: Notation = Notation()
    """How its numbers are written."""


@dataclass(frozen=True)
class Ruling:
    """What the user asks of a choice, as it was typed."""

    texts: Sequence[tuple[Text, str]] = ()
    """Typed rules, each after the place that messages give it."""
    needs: Sequence[str] = ()
    """Columns that name the rows which each row is taken only with."""
    conflicts: Sequence[str] = ()
    """Columns that name the rows which each row is never taken with."""
    include: Sequence[str] = ()
    """The names of rows to take."""
    exclude: Sequence[str] = ()
    """The names of rows to leave."""
    unlimited: bool = False
    """Whether there are any number of copies of each row."""

    @property
    def wording(self) -> str:
        """All that may name a column."""
        return "\n".join([*(text for _, text in self.texts), *self.needs, *self.conflicts])

    def apply(self, loaded: Loaded, is_a_group: bool = False) -> Loaded:
        """The instance with these rules after its own. A group need not have every row that they name."""
        table = loaded.table
        added = [_typed_rule(loaded, place, text, is_a_group) for place, text in self.texts]
        added += self._rules_on_named_rows(loaded, is_a_group)
        notations = {position: named.notation for position, named in enumerate(added, len(table.rules))}
        table.rules += [(named.name, named.rule) for named in added]
        instance = replace(loaded.instance, rules=tuple(rule for _, rule in table.rules))

        if self.unlimited:
            column = loaded.chosen.get(Role.QUANTITY)
            if column is not None:
                text = setting("unlimited") + f" overrides the quantities in {table.title(column)}"
                table.remark(text, column=column)
            instance = replace(instance, quantities=[math.inf] * len(table.rows))  # type: ignore[list-item]
        return replace(loaded, instance=instance, notations=notations)

    def _rules_on_named_rows(self, loaded: Loaded, is_a_group: bool) -> list[_NamedRule]:
        if not (self.needs or self.conflicts or self.include or self.exclude):
            return []
        table = loaded.table
        needs = [lookup.find(table, name, setting("needs")) for name in self.needs]
        conflicts = [lookup.find(table, name, setting("conflicts")) for name in self.conflicts]
        directory = Directory(loaded, needs + conflicts)

        rules = []
        for column in needs:
            pairs = list(links(table, directory, column))
            rules.append(_NamedRule(table.header[column] or "needs", Needs(pairs)))
        for column in conflicts:
            pairs = list(links(table, directory, column))
            rules.append(_NamedRule(table.header[column] or "conflicts", Conflicts(pairs)))
        for name in self.include:
            if is_a_group and not directory.knows(name):
                continue
            row = _row_named(table, directory, name, "include")
            rules.append(_NamedRule(f"include {name}", Count([row], at_least=1)))
        for name in self.exclude:
            if not directory.knows(name) and (is_a_group or directory.was_left_out(name)):
                continue
            row = _row_named(table, directory, name, "exclude")
            rules.append(_NamedRule(f"exclude {name}", Count([row], at_most=0)))
        return rules


# Rows that are named


def links(table: Table, directory: Directory, column: int) -> Iterator[tuple[int, int]]:
    """Each row, paired with each other row that its cell names."""
    for row, cell in enumerate(table.column(column)):
        try:
            others = list(directory.listed(cell))
        except InputError as error:
            raise table.error(row, column, error.note.text) from None
        if row in others:
            raise table.error(row, column, f"{quoted(cell)} names the row itself")
        for other in others:
            yield row, other


def _row_named(table: Table, directory: Directory, name: str, setting_name: str) -> int:
    try:
        return directory.row(name)
    except InputError as error:
        raise table.file_error(setting(setting_name) + ": " + error.note.text) from None


# Rows that share an entry


def sets_of(table: Table, text: str, setting_name: str, must_exist: bool = True) -> dict[str, list[int]]:
    """The rows that share each entry of a column, or the one entry of `COLUMN is TEXT`.

    Empty cells share none: their set has no rows.
    """
    name, says_is, wanted = text.partition(" is ")
    if says_is and not lookup.is_column(table, text):
        return {text: _members(table, name.strip(), wanted.strip(), must_exist)}

    column = lookup.find(table, text, setting(setting_name))
    sets: dict[str, list[int]] = defaultdict(list)
    for row, label in enumerate(group_labels(table, column)):
        rows = sets[f"{text} is {label}"]
        if label:
            rows.append(row)
    return sets


def group_labels(table: Table, column: int) -> list[str]:
    """A column's cells, with the first spelling for those that differ only in case, form or padding."""
    cells = list(map(str.strip, table.column(column)))
    first_spellings: dict[str, str] = {}
    label_of = {cell: first_spellings.setdefault(folded(cell), cell) for cell in dict.fromkeys(cells)}
    respelled = [(cell, label) for cell, label in label_of.items() if cell != label]
    for cell, label in respelled[:_MOST_RESPELLINGS_NOTED]:
        table.remark(f"in {table.title(column)}, {quoted(cell)} is read as {quoted(label)}", column=column)
    return list(map(label_of.__getitem__, cells))


def _members(table: Table, name: str, wanted: str, must_exist: bool = True) -> list[int]:
    """The rows that have what is `wanted` in the column `name`."""
    return rows_with(table, lookup.find(table, name, _THE_RULE), wanted, must_exist)


# Typed rules


def _typed_rule(loaded: Loaded, place: Text, text: str, is_a_group: bool) -> _NamedRule:
    """The rule that `text` states. An error quotes it, after its `place`."""
    table = loaded.table
    try:
        spoken = rule_text.parse(text, partial(lookup.is_column, table))
        members = None if spoken.where is None else _members(table, *spoken.where, must_exist=not is_a_group)
        if spoken.column is None:
            measure = None
            limit: Exact = _count_limit(spoken.number)
        else:
            measure = _summed_column(loaded, spoken.column, members)
            limit = measure.read(spoken.number, "the limit")
        limits = _limits(table, spoken, limit)
    except InputError as error:
        note = error.note
        cause = replace(note, source="").sentence  # with its cell, if it is about one
        quote = place + f" {quoted(text)}: "
        raise table.file_error(quote + cause, line=note.line, column=note.column) from None

    if measure is None:
        return _NamedRule(spoken.subject, Count(members, **limits))
    return _NamedRule(spoken.subject, Total(_amounts(measure, members), **limits), measure.notation)


def _count_limit(number: str) -> int:
    if not re.fullmatch(r"[0-9]+", number):
        raise InputError(f"a count is a whole number in plain digits, not {quoted(number)}")
    return int(number)


def _summed_column(loaded: Loaded, name: str, members: list[int] | None) -> Measure:
    """The column that a rule adds up. The rows that count, which are all or the `members`, need a number."""
    table = loaded.table
    column = lookup.find(table, name, _THE_RULE)
    measure = loaded.measure(column, blank="0")
    counted = range(len(table.rows)) if members is None else members
    for row in counted:
        if not table.rows[row][column].strip():
            raise table.error(row, column, "the cell is empty, but the rule needs a number; write 0 for none")
    return measure


def _amounts(measure: Measure, members: list[int] | None) -> list[Any]:
    """What each row adds to a rule's total."""
    if members is None:
        return list(measure.numbers)
    counted = set(members)
    return [number if row in counted else 0 for row, number in enumerate(measure.numbers)]


def _limits(table: Table, spoken: Spoken, limit: Exact) -> dict[str, Any]:
    """The keywords of `Count` or `Total` that set the limit, on all the rows or on each group."""
    if spoken.per is None:
        return {spoken.side: limit}
    column = lookup.find(table, spoken.per, _THE_RULE)
    labels = group_labels(table, column)
    ungrouped = [line for line, label in zip(table.lines, labels, strict=True) if not label]
    if ungrouped:
        text = f"{table.numbered(ungrouped)}: {table.title(column)} is empty, so no group's limit applies"
        table.remark(text, line=only_line(ungrouped), column=column)
    return {"by": labels, spoken.side: dict.fromkeys(filter(None, labels), limit)}
