"""How a sheet's unused columns bear on a match."""

from collections.abc import Collection, Iterator, Sequence

from tupik.jobs import checks
from tupik.report.caveats import Caveat
from tupik.tables import bearings
from tupik.tables.customers import customer_column, names_customers, sorts_invoices
from tupik.tables.loaded import Loaded


def doubts_of(loaded: Loaded, items: Collection[int], grouped_by: Sequence[int]) -> Iterator[Caveat]:
    """For a match of these items."""
    yield from checks.counted_in_full(loaded, items)
    yield from checks.of_any_job(loaded, items)
    yield from checks.unknown_states(loaded, items)
    for column in _columns_of_owners(loaded, grouped_by):
        if len(bearings.entries_of(loaded.table, column, items)) > 1:
            yield mixing(loaded, column, grouped_by, items)
    yield from checks.mixed_blanks(loaded, [items], grouped_by)
    if not any(names_customers(loaded, column) for column in loaded.table.columns):
        yield from checks.mixed_headings(
            loaded, [items], grouped_by, "rows under different headings may be in one match"
        )


def _columns_of_owners(loaded: Loaded, grouped_by: Sequence[int]) -> list[int]:
    """The unused columns that may say whose the rows are. What one customer pays may be of any kinds."""
    if any(names_customers(loaded, column) for column in grouped_by):
        return []
    customer = customer_column(loaded)
    if customer is not None:
        return [customer]
    if any(names_customers(loaded, column) for column in loaded.table.accounted):
        return []
    return [column for column in bearings.unused(loaded) if sorts_invoices(loaded, column)]


def mixing(loaded: Loaded, column: int, grouped_by: Sequence[int], items: Collection[int]) -> Caveat:
    condition = f"rows of different {checks.called(loaded, column)} may be in one match"
    question = f"May one payment settle rows of {checks.two_entries(loaded, column, [items])}?"
    return checks.mixing(loaded, column, grouped_by, condition)._replace(question=question)
