"""Whose the invoices are, and how a sheet's unused columns bear on a match."""

import re
from collections.abc import Collection, Iterator, Sequence

from tupik.jobs import checks
from tupik.jobs.payment.description import AMOUNT
from tupik.model.notes import give
from tupik.report.caveats import Caveat
from tupik.tables import bearings, looks
from tupik.tables.kinds import are_dates
from tupik.tables.loaded import Loaded
from tupik.tables.names import MEASURES, Role, role_of, words_of
from tupik.tables.vocabulary import mentions, phrases

_NOT_ZERO = re.compile("[1-9]")


def customer_column(loaded: Loaded) -> int | None:
    """Of the columns that name a customer, that with the fewest entries: a firm, and not its contacts."""
    table = loaded.table
    columns = [column for column in bearings.unused(loaded) if _names_customers(loaded, column)]
    with_several = [column for column in columns if len(set(table.sample(column))) > 1]
    return min(with_several or columns, key=lambda column: _rank(loaded, column), default=None)


def doubts_of(loaded: Loaded, items: Collection[int], grouped_by: Sequence[int]) -> Iterator[Caveat]:
    """For a match of these items."""
    yield from _payments(loaded, items)
    yield from checks.of_any_job(loaded, items)
    yield from checks.unknown_states(loaded, items)
    for column in _columns_of_owners(loaded, grouped_by):
        if len(bearings.entries_of(loaded.table, column, items)) > 1:
            yield mixing(loaded, column, grouped_by)
    yield from checks.mixed_blanks(loaded, [items], grouped_by)
    if not any(_names_customers(loaded, column) for column in loaded.table.columns):
        yield from checks.mixed_headings(
            loaded, [items], grouped_by, "rows under different headings may be in one match"
        )


def _columns_of_owners(loaded: Loaded, grouped_by: Sequence[int]) -> list[int]:
    """The unused columns that may say whose the rows are. What one customer pays may be of any kinds."""
    if any(_names_customers(loaded, column) for column in grouped_by):
        return []
    customer = customer_column(loaded)
    if customer is not None:
        return [customer]
    if any(_names_customers(loaded, column) for column in loaded.table.accounted):
        return []
    return [column for column in bearings.unused(loaded) if _sorts_invoices(loaded, column)]


def mixing(loaded: Loaded, column: int, grouped_by: Sequence[int]) -> Caveat:
    condition = f"rows of different {checks.called(loaded, column)} may be in one match"
    return checks.mixing(loaded, column, grouped_by, condition)


def _payments(loaded: Loaded, items: Collection[int]) -> Iterator[Caveat]:
    """A column of what has been paid, or when, that has not been taken off the amounts."""
    table = loaded.table
    for column in bearings.unused(loaded):
        if not bearings.is_called(table, column, "trade.paid") or bearings.is_called(
            table, column, "bearing.not_yet_paid", "trade.minor"
        ):
            continue
        if not table.has_figures(column) and not are_dates(table.sample(column)):
            continue
        if any(_NOT_ZERO.search(entry) for entry in bearings.entries_of(table, column, items)):
            condition = f"rows count in full, whatever {checks.called(loaded, column)} says"
            otherwise = "If not, add a column of what is still open, and " + give(AMOUNT.name) + "."
            yield checks.caveat(loaded, column, condition, otherwise)


def _names_customers(loaded: Loaded, column: int) -> bool:
    table = loaded.table
    if not bearings.is_called(table, column, "bearing.customer") or bearings.is_called(
        table, column, "bearing.of_customers"
    ):
        return False
    is_a_figure = table.has_figures(column) and role_of(table.header[column]) in (*MEASURES, Role.BALANCE)
    return not is_a_figure and not are_dates(table.sample(column))


def _rank(loaded: Loaded, column: int) -> tuple[bool, int, bool]:
    """The surest name first. A name says more than a number that sorts the rows alike."""
    table = loaded.table
    words = [
        word for word in words_of(table.header[column]) if word not in phrases("bearing.perhaps_customer")
    ]
    is_sure = mentions(" ".join(words), "bearing.customer")
    return not is_sure, len(set(table.sample(column))), table.has_figures(column)


def _sorts_invoices(loaded: Loaded, column: int) -> bool:
    """Whether a column could say whose the rows are. A label could, if it comes again."""
    table = loaded.whole_table
    cells = table.sample(column)
    if bearings.is_called(table, column, "bearing.beside_invoices"):
        return False
    repeats = len(set(cells)) < len(cells)
    is_a_name = words_of(table.header[column]) in (["name"], ["account"]) or (
        column in loaded.shown
        and looks.is_unknown(table, column)
        and not table.has_figures(column)
        and not are_dates(cells)
    )
    if is_a_name and repeats:
        return True
    return bearings.is_category(loaded, column) and (repeats or column not in loaded.shown)
