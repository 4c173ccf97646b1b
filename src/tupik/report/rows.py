"""Rows of the user's table in a report, so that they can be found again."""

from collections.abc import Mapping, Sequence

from tupik.model.instance import Number
from tupik.report.tables import Cell, item_name, table
from tupik.tables.loaded import Loaded
from tupik.tables.measures import Measure
from tupik.tables.table import listed

Figure = tuple[str, Measure, Number]
"""A column's title, its numbers, and their total over the rows shown."""


def row_table(loaded: Loaded, copies: Mapping[int, int], figures: Sequence[Figure]) -> list[str]:
    """A line for each item with its row's number and identifying cells, and the totals below."""
    source, counted = loaded.table, loaded.instance.quantities is not None
    titles = [source.header[at] or "Item" for at in loaded.shown]
    header = ["Row", *(title[:1].upper() + title[1:] for title in titles)]
    header += [f"{title} each" if counted else title for title, _, _ in figures] + ["Copies"] * counted
    rows: list[list[Cell]] = [
        [
            str(source.lines[item]),
            *(source.rows[item][at].strip() for at in loaded.shown),
            *(measure.notation.show(measure.numbers[item]) for _, measure, _ in figures),
            *[count] * counted,
        ]
        for item, count in copies.items()
    ]
    footer: list[Cell] = [*["", "Total"][not titles :], *[""] * (len(titles) - 1)]
    footer += [measure.notation.show(total) for _, measure, total in figures]
    return table(header, rows, [*footer, *[sum(copies.values())] * counted], left=range(1, len(titles) + 1))


def row_name(loaded: Loaded, item: int) -> str:
    """An item within a sentence: its identifying cells, or else its row."""
    cells = [loaded.rows[item][at].strip() for at in loaded.shown]
    return " ".join(filter(None, cells)) or f"row {loaded.table.lines[item]}"


def label_of(loaded: Loaded, item: int) -> str:
    """An item's name, or nothing if the table has none."""
    return loaded.instance.labels[item].strip() if loaded.instance.labels else ""


def names(loaded: Loaded, items: Sequence[int], most: int = 8) -> str:
    """Some items by name, with a long list cut short."""
    instance = loaded.instance
    shown = [
        item_name(instance, item)[:40] if instance.labels else row_name(loaded, item) for item in items[:most]
    ]
    return listed([*shown, *[""] * (len(items) - most)], most)
