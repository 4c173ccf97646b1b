"""How the columns that were not used bear on an explanation."""

from collections.abc import Iterator

from tupik.jobs import checks
from tupik.jobs.statement import files
from tupik.jobs.statement.book import Book
from tupik.jobs.statement.description import PARTY, WITHIN
from tupik.jobs.statement.findings import Findings
from tupik.model.notes import give
from tupik.report.caveats import Caveat
from tupik.tables import bearings
from tupik.tables.customers import sorts_invoices
from tupik.tables.lookup import reference_to


def doubts_of(findings: Findings) -> Iterator[Caveat]:
    case = findings.case
    statement = case.statement
    paid = [statement.items[payment] for finding in findings.all for payment in finding.match.payments]
    yield from checks.rivals(statement.loaded, range(len(statement.items)))
    yield from checks.rows_that_say_no(statement.loaded, paid, "standing.invoices.unwanted")
    yield from _of_dates(findings, statement)
    for caveat in _of_invoices(findings):
        settled_by = caveat.settled_by and f"invoice-{caveat.settled_by}"
        yield caveat._replace(otherwise=files.advice_for_invoices(caveat.otherwise), settled_by=settled_by)

    for book, other in (case.invoices, statement), (statement, case.invoices):
        column = files.currency_column(book.table)
        if column is not None and len(set(book.currencies) - {""}) > 1 and "" in other.currencies:
            name = checks.called(book.loaded, column)
            condition = f"rows that state no currency may be in any of those under {name}"
            remedy = "If not, give both files a column of currencies, and fill it."
            yield checks.caveat(book.loaded, column, condition, remedy)._replace(settled_by=None)


def _of_invoices(findings: Findings) -> Iterator[Caveat]:
    case = findings.case
    book = case.invoices
    loaded = book.loaded
    matched = [[book.items[invoice] for invoice in finding.match.invoices] for finding in findings.all]
    items = [item for some in matched for item in some]
    yield from checks.rivals(loaded, range(len(book.items)))
    yield from checks.counted_in_full(loaded, range(len(book.items)))
    yield from checks.rows_that_say_no(loaded, items)
    yield from checks.unknown_states(loaded, items)
    yield from _of_dates(findings, book)
    if case.clues.has_owners or case.settings[PARTY] is not None:
        return
    unquoted = [
        some for some, finding in zip(matched, findings.all, strict=True) if finding.evidence != "reference"
    ]
    for column in bearings.unused(loaded):
        if book.table.has_figures(column):  # a month or a day, in a ledger
            continue
        if sorts_invoices(loaded, column) and any(
            len(bearings.entries_of(book.table, column, some)) > 1 for some in unquoted
        ):
            condition = f"rows of different {checks.called(loaded, column)} may be in one match"
            advice = give(PARTY.name, reference_to(book.table, column))
            yield checks.caveat(loaded, column, condition, "If they may not, " + advice + ".")


def _of_dates(findings: Findings, book: Book) -> Iterator[Caveat]:
    """The order of day and month matters only where the dates may have decided something."""
    case = findings.case
    owed = case.invoices.amounts
    may_decide = case.settings[WITHIN] is not None or len(set(owed)) < len(owed) or findings.to_check
    if book.date_column is not None and len(book.orders) > 1 and may_decide:
        first = "day" if book.orders[0] else "month"
        condition = f"the dates under {checks.called(book.loaded, book.date_column)} have the {first} first"
        caveat = checks.caveat(book.loaded, book.date_column, condition, "If not, write them as 2027-03-01.")
        yield caveat._replace(settled_by=None)
