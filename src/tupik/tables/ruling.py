"""From the rules that a command was given to rules on a table's items."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from tupik.model.errors import InputError
from tupik.model.notes import Text, setting
from tupik.model.rules import Conflicts, Count, Needs, Rule, Total
from tupik.tables import columns, rule_text
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role
from tupik.tables.notation import Notation
from tupik.tables.references import Directory
from tupik.tables.table import Table, quoted
from tupik.tables.vocabulary import folded

Named = tuple[str, Rule, Notation]


@dataclass(frozen=True)
class Ruling:
    """Typed rules, each with the place that messages give it; columns of links; and rows' names."""

    texts: Sequence[tuple[Text, str]] = ()
    needs: Sequence[str] = ()
    conflicts: Sequence[str] = ()
    include: Sequence[str] = ()
    exclude: Sequence[str] = ()
    unlimited: bool = False

    @property
    def wording(self) -> str:
        """All that may name a column."""
        return "\n".join([*(text for _, text in self.texts), *self.needs, *self.conflicts])

    def apply(self, loaded: Loaded) -> Loaded:
        """The instance with these rules after its own."""
        table, instance = loaded.table, loaded.instance
        added = [*(_typed(loaded, *one) for one in self.texts), *self._by_name(loaded)]
        notations = {len(table.rules) + place: notation for place, (_, _, notation) in enumerate(added)}
        table.rules += [(name, rule) for name, rule, _ in added]
        instance = replace(instance, rules=tuple(rule for _, rule in table.rules))
        if self.unlimited:
            if Role.QUANTITY in loaded.chosen:
                table.remark(
                    f"--unlimited overrides the quantities in {table.title(loaded.chosen[Role.QUANTITY])}"
                )
            instance = replace(instance, quantities=[math.inf] * len(table.rows))  # type: ignore[list-item]
        return replace(loaded, instance=instance, notations=notations)

    def _by_name(self, loaded: Loaded) -> Iterator[Named]:
        table = loaded.table
        needs = [columns.find(table, name, "--needs") for name in self.needs]
        conflicts = [columns.find(table, name, "--conflicts") for name in self.conflicts]
        if not (needs or conflicts or self.include or self.exclude):
            return
        directory = Directory(loaded, needs + conflicts)
        for column in needs:
            yield table.header[column] or "needs", Needs(list(links(table, directory, column))), Notation()
        for column in conflicts:
            yield (
                table.header[column] or "conflicts",
                Conflicts(list(links(table, directory, column))),
                Notation(),
            )
        limits: dict[str, Any] = {"include": {"at_least": 1}, "exclude": {"at_most": 0}}
        for option, limit in limits.items():
            for name in getattr(self, option):
                try:
                    yield f"{option} {name}", Count([directory.row(name)], **limit), Notation()
                except InputError as error:
                    raise InputError(f"{table.source}: --{option}: {error}") from None


def links(table: Table, directory: Directory, column: int) -> Iterator[tuple[int, int]]:
    """Each row, paired with each other row that its cell names."""
    for row, cell in enumerate(table.column(column)):
        try:
            others = list(directory.listed(cell))
        except InputError as error:
            raise table.error(row, column, str(error)) from None
        if row in others:
            raise table.error(row, column, f"{quoted(cell)} names the row itself")
        yield from ((row, other) for other in others)


def group_labels(table: Table, column: int) -> list[str]:
    """A column's cells, with one spelling for those that differ only in case, accents or spaces around
    them.
    """
    cells, spelled = [cell.strip() for cell in table.column(column)], dict[str, str]()
    same = {cell: spelled.setdefault(folded(cell), cell) for cell in dict.fromkeys(cells)}
    for cell, first in [(cell, first) for cell, first in same.items() if cell != first][:3]:
        table.remark(f"in {table.title(column)}, {quoted(cell)} is read as {quoted(first)}")
    return list(map(same.__getitem__, cells))


def sets_of(table: Table, text: str, setting_name: str) -> dict[str, list[int]]:
    """The rows that share each entry of a column, or the one entry of `COLUMN is TEXT`. Empty cells
    share none.
    """
    name, said, wanted = text.partition(" is ")
    if said and not _is_column(table, text):
        return {text: _members(table, name.strip(), wanted.strip())}
    sets: dict[str, list[int]] = defaultdict(list)
    for row, label in enumerate(group_labels(table, columns.find(table, text, setting(setting_name)))):
        sets[f"{text} is {label}"] += [row] * bool(label)
    return sets


def _typed(loaded: Loaded, place: Text, text: str) -> Named:
    table = loaded.table
    try:
        spoken = rule_text.parse(text, lambda name: _is_column(table, name))
        members = None if spoken.where is None else _members(table, *spoken.where)
        number, amounts, notation = _figures(loaded, spoken, members)
        limits: dict[str, Any] = {spoken.side: number}
        if spoken.per is not None:
            labels = group_labels(table, column := columns.find(table, spoken.per, "the rule"))
            limits = {"by": labels, spoken.side: dict.fromkeys(filter(None, labels), number)}
            if blank := [line for line, label in zip(table.lines, labels, strict=True) if not label]:
                table.remark(
                    f"{table.numbered(blank)}: {table.title(column)} is empty, so no group's limit applies"
                )
    except InputError as error:
        cause = str(error).removeprefix(table.source).lstrip(":, ")
        raise InputError(f"{table.source}: {place} {quoted(text)}: {cause}") from None
    return spoken.subject, Count(members, **limits) if amounts is None else Total(amounts, **limits), notation


def _figures(
    loaded: Loaded, spoken: rule_text.Spoken, members: list[int] | None
) -> tuple[Any, list[Any] | None, Notation]:
    """The limit, the amount of each item unless it is a count, and how both are written."""
    if spoken.column is None:
        if not re.fullmatch(r"[0-9]+", spoken.number):
            raise InputError(f"a count is a whole number in plain digits, not {quoted(spoken.number)}")
        return int(spoken.number), None, Notation()
    table, inside = loaded.table, range(len(loaded.rows)) if members is None else set(members)
    column = columns.find(table, spoken.column, "the rule")
    measure = loaded.measure(column, blank="0")
    for row, cell in enumerate(table.column(column)):
        if not cell.strip() and row in inside:
            raise table.error(row, column, "the cell is empty, but the rule needs a number; write 0 for none")
    limit = measure.read(spoken.number, "the limit")
    table.notes += [note for note in measure.notes if note not in table.notes]
    return (
        limit,
        [number if row in inside else 0 for row, number in enumerate(measure.numbers)],
        measure.notation,
    )


def _members(table: Table, name: str, wanted: str) -> list[int]:
    labels = group_labels(table, column := columns.find(table, name, "the rule"))
    matching = {label for label in set(labels) if folded(label) == folded(wanted)}
    if not matching:
        raise InputError(
            f"no row has {quoted(wanted)} in"
            f" {table.title(column)}{columns.nearest(wanted, list(dict.fromkeys(labels)))}"
        )
    return [row for row, label in enumerate(labels) if label in matching]


def _is_column(table: Table, name: str) -> bool:
    try:
        return columns.find(table, name, "the rule") >= 0
    except InputError as error:
        return isinstance(error, columns.UnclearColumnError)
