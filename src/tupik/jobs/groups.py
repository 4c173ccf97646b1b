"""Rows in groups, each of which is solved by itself."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from time import perf_counter
from typing import Any, NamedTuple, TypeVar

from tupik.model.errors import Interrupted
from tupik.tables.headings import is_in_blocks, labels_above
from tupik.tables.loaded import Loaded
from tupik.tables.ruling import group_labels

Result = TypeVar("Result")


class Group(NamedTuple):
    labels: tuple[str, ...]
    """Its entry in each of the columns that make the groups."""
    items: Sequence[int]
    """Positions in the whole sheet, ascending."""

    @property
    def name(self) -> str:
        return ", ".join(filter(None, self.labels))

    def title(self, loaded: Loaded, columns: Sequence[int]) -> str:
        """Its name for people. A number says nothing without its column: "Oak, Dia 10"."""
        parts = []
        for column, label in zip(columns, self.labels, strict=True):
            header = loaded.table.header[column].strip() or loaded.table.title(column)
            if not label:
                parts.append(f"no {header}")
            else:
                parts.append(f"{header} {label}" if loaded.table.has_figures(column) else label)
        return ", ".join(parts)


def groups_of(loaded: Loaded, columns: Sequence[int]) -> list[Group]:
    """In the order of their first rows. Rows with an empty cell are a group too, unless it is in blocks."""
    members = defaultdict(list)
    labels = [_labels(loaded, column) for column in columns]
    for item, entries in enumerate(zip(*labels, strict=True)):
        members[entries].append(item)
    return [Group(entries, items) for entries, items in members.items()]


def _labels(loaded: Loaded, column: int) -> list[str]:
    table = loaded.table
    if not is_in_blocks(loaded.whole_table, column):
        return group_labels(table, column)
    table.remark(f"in {table.title(column)}, an empty cell is read as the entry above it", column=column)
    return labels_above(loaded, column)


def call_each(
    calls: Sequence[Callable[..., Result]], time_limit: float | None = None, **limits: Any
) -> list[Result]:
    """Each call in turn, with an equal share of the time that is left.

    After Ctrl-C the rest get no time, which still gives each its first answer.
    """
    start = perf_counter()
    results = []
    is_interrupted = False
    for place, call in enumerate(calls):
        share = None
        if is_interrupted:
            share = 0.0
        elif time_limit is not None:
            share = max(time_limit - (perf_counter() - start), 0) / (len(calls) - place)
        try:
            results.append(call(time_limit=share, **limits))
        except Interrupted as stop:
            if stop.solution is None:
                raise
            results.append(stop.solution)
            is_interrupted = True
    if is_interrupted:
        raise Interrupted(results)
    return results
