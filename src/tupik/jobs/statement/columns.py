"""The columns that hold numbers: the invoices' own, and those that only count the statement's rows."""

import re
from collections.abc import Collection
from itertools import pairwise

from tupik.jobs.statement.book import Book
from tupik.jobs.statement.description import REFERENCE
from tupik.model.notes import setting
from tupik.tables import bearings, lookup
from tupik.tables.names import Role, role_of

_SERIAL = re.compile(r"[^\d\s]*(\d{1,18})")
_FEWEST_COUNTED = 3
_COUNTED_SHARE = 0.9  # of a counter's steps are 1


def reference_columns(book: Book, asked: str | None, of_owners: Collection[int]) -> list[int]:
    """Those that are named so, and any other whose cells have digits and seldom repeat."""
    if asked is not None:
        return asked_for(book, asked, REFERENCE.name)
    columns = []
    for column in book.worded_columns:
        cells = book.table.sample(column)
        are_distinct = 2 * len(set(cells)) > len(cells)
        is_a_count = book.table.has_figures(column) and role_of(book.table.header[column]) is not Role.ID
        looks_so = are_distinct and are_mostly_numbered(cells) and not is_a_count
        if column not in of_owners and (is_named_a_reference(book, column) or looks_so):
            columns.append(column)
    return columns


def is_named_a_reference(book: Book, column: int) -> bool:
    table = book.table
    is_named_so = bearings.is_called(table, column, "statement.references")
    return is_named_so and are_mostly_numbered(table.sample(column))


def is_a_counter(book: Book, column: int) -> bool:
    """Whether a column only numbers the rows. Its digits would then hit an invoice's by chance."""
    matches = [_SERIAL.fullmatch(cell.strip()) for cell in book.table.sample(column)]
    serials = [int(match[1]) for match in matches if match]
    if len(serials) < max(len(matches), _FEWEST_COUNTED):
        return False
    steps = [abs(second - first) for first, second in pairwise(serials)]
    is_of_invoices = bearings.is_called(book.table, column, "statement.invoice")
    return steps.count(1) >= _COUNTED_SHARE * len(steps) and not is_of_invoices


def asked_for(book: Book, asked: str, name: str) -> list[int]:
    if asked == "none":
        return []
    return [lookup.find(book.table, each, setting(name)) for each in lookup.names_in(book.table, asked)]


def are_mostly_numbered(cells: list[str]) -> bool:
    return 2 * sum(any(map(str.isdigit, cell)) for cell in cells) > len(cells)
