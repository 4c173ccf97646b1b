"""Rows of the user's sheet in a report, so that they can be found again."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from tupik.model.instance import Instance, Number
from tupik.report.blocks import Cell, Grid
from tupik.tables.loaded import Loaded
from tupik.tables.measures import Measure
from tupik.tables.names import Role

_MOST_NAMED = 8
_LONGEST_NAME = 40


class Figure(NamedTuple):
    """A column of numbers in a report, and their total over the rows shown."""

    title: str
    measure: Measure
    total: Number


def figure_of(loaded: Loaded, role: Role, total: Number) -> Figure:
    """The values or the weights, under the job's word for them."""
    measure = loaded.values if role is Role.VALUE else loaded.weights
    return Figure(loaded.title(role), measure, total)


def row_grid(loaded: Loaded, copies: Mapping[int, int], figures: Sequence[Figure]) -> Grid:
    """A row for each item with its number in the sheet and its identifying cells, and the totals below."""
    table = loaded.table
    has_quantities = loaded.instance.quantities is not None
    titles = [table.header[column] or "Item" for column in loaded.shown]
    header = ["Row", *(title[:1].upper() + title[1:] for title in titles)]
    header += [f"{figure.title} each" if has_quantities else figure.title for figure in figures]

    footer: list[Cell] = [""] * (1 + len(titles))
    footer[1 if titles else 0] = "Total"
    footer += [figure.measure.notation.show(figure.total) for figure in figures]

    rows = []
    for item, count in copies.items():
        row: list[Cell] = [table.lines[item]]
        row += [table.rows[item][column].strip() for column in loaded.shown]
        row += [figure.measure.notation.show(figure.measure.numbers[item]) for figure in figures]
        rows.append([*row, count] if has_quantities else row)
    if has_quantities:
        header.append("Copies")
        footer.append(sum(copies.values()))
    return Grid(
        header, rows, footer if len(footer) > 1 + len(titles) else None, left=range(1, len(titles) + 1)
    )


def lines_of(loaded: Loaded, items: Iterable[int]) -> list[int]:
    """The numbers that the file gives the rows of these items."""
    return list(map(loaded.table.lines.__getitem__, items))


def item_name(instance: Instance, item: int) -> str:
    """An item's name, or else its number, counted from 1."""
    label = instance.labels[item] if instance.labels is not None else ""
    return label or f"item {item + 1}"


def row_name(loaded: Loaded, item: int) -> str:
    """An item within a sentence: its identifying cells, or else its row."""
    cells = [loaded.rows[item][column].strip() for column in loaded.shown]
    return " ".join(filter(None, cells)) or f"row {loaded.table.lines[item]}"


def label_of(loaded: Loaded, item: int) -> str:
    """An item's name, or nothing if the sheet has none."""
    return loaded.instance.labels[item].strip() if loaded.instance.labels else ""


def names(loaded: Loaded, items: Sequence[int]) -> str:
    """Some items by name, with a long list cut short."""
    if loaded.instance.labels:
        named = [item_name(loaded.instance, item)[:_LONGEST_NAME] for item in items[:_MOST_NAMED]]
    else:
        named = [row_name(loaded, item) for item in items[:_MOST_NAMED]]
    rest = len(items) - len(named)
    return f"{', '.join(named)} and {rest:,} more" if rest else ", ".join(named)
