"""Whose each invoice is, and the names by which a payment may say so."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tupik.jobs.statement.book import Book
from tupik.jobs.statement.columns import are_mostly_numbered, asked_for, is_named_a_reference
from tupik.jobs.statement.description import PARTY
from tupik.jobs.statement.names import Names, words_in
from tupik.tables import bearings, looks
from tupik.tables.customers import customer_column, names_customers
from tupik.tables.limits import SAMPLE_ROWS
from tupik.tables.names import words_of
from tupik.tables.vocabulary import phrases

_LEAST_NAMED_SHARE = 0.1  # of the other sheet's rows, for a column that is known only by that
_FEWEST_NAMES = 3  # in such a column of the statement's


class Parties(NamedTuple):
    columns: list[int]
    """The invoices' columns that name them."""
    own_their_invoices: bool
    """If not, a name only describes an invoice."""
    of_invoices: list[int]
    names: Names


def parties_of(statement: Book, invoices: Book, asked: str | None) -> Parties:
    """By the columns' names; or else by the column whose entries the other sheet mentions most."""
    columns = columns_of_parties(invoices, asked)
    if columns or asked is not None:
        return _in_columns(invoices, columns, are_owners=bool(columns))

    unnumbered = [column for column in invoices.text_columns if not is_named_a_reference(invoices, column)]
    share, column = _most_mentioned(invoices, unnumbered, statement)
    if column is not None and _holds_owners(invoices, column):
        return _in_columns(invoices, [column], are_owners=True)
    varied = [each for each in statement.text_columns if len(set(statement.cells(each))) >= _FEWEST_NAMES]
    banks_share, banks_column = _most_mentioned(statement, varied, invoices)
    if banks_column is not None and banks_share > share:
        return _in_memos(invoices, statement.cells(banks_column))
    return _in_columns(invoices, [] if column is None else [column], are_owners=False)


def columns_of_parties(invoices: Book, asked: str | None) -> list[int]:
    """Those that are asked for, or are named so."""
    if asked is not None:
        return asked_for(invoices, asked, PARTY.name)
    first = customer_column(invoices.loaded)
    named = [column for column in invoices.text_columns if names_customers(invoices.loaded, column)]
    if first is None and not named:
        return []
    plain = [
        column for column in invoices.text_columns if words_of(invoices.table.header[column]) == ["name"]
    ]
    return list(dict.fromkeys([named[0] if first is None else first, *named, *plain]))


def _in_columns(invoices: Book, columns: list[int], are_owners: bool) -> Parties:
    """The first column says whose an invoice is, and the others have more names for the same party."""
    party_of = _numbered(invoices.cells(columns[0])) if columns else [0] * len(invoices.items)
    names = {pair for column in columns for pair in zip(invoices.cells(column), party_of, strict=True)}
    return Parties(columns, are_owners, party_of, Names(names))


def _in_memos(ledger: Book, banks_names: list[str]) -> Parties:
    """The bank has a column of names, and the ledger has those somewhere in its text."""
    every_name = set(zip(banks_names, _numbered(banks_names), strict=True))
    no_one = len(banks_names)
    namings = map(Names(every_name).within, ledger.texts)
    party_of = [min(naming.parties) if naming.is_sure else no_one for naming in namings]
    mentioned = set(party_of)
    return Parties([], False, party_of, Names(pair for pair in every_name if pair[1] in mentioned))


def _most_mentioned(book: Book, columns: Sequence[int], other: Book) -> tuple[float, int | None]:
    """The share of the other sheet's rows that mention an entry of the column, and the column."""
    sample = other.texts[:SAMPLE_ROWS]
    shares = {}
    for column in columns:
        if sample and not book.table.has_figures(column):
            cells = book.cells(column)
            names = Names(set(zip(cells, _numbered(cells), strict=True)))
            shares[column] = sum(names.within(text).is_sure for text in sample) / len(sample)
    best = max(shares, key=shares.__getitem__, default=None)
    return (0, None) if best is None or shares[best] <= _LEAST_NAMED_SHARE else (shares[best], best)


def _holds_owners(book: Book, column: int) -> bool:
    table = book.table
    is_a_name = words_of(table.header[column]) in (["name"], ["payee"], ["merchant"])
    is_unknown = looks.is_unknown(table, column) and not bearings.is_called(table, column, "bearing.remarks")
    return is_a_name or (is_unknown and not are_mostly_numbered(table.sample(column)))


def _numbered(names: Iterable[str]) -> list[int]:
    """A number for each party. `ACME LTD` and `Acme Ltd.` are one, but `Acme Inc` is another."""
    names = list(names)
    numbers: dict[tuple[str, ...], int] = {}
    number_of = {}
    for name in dict.fromkeys(names):
        words = tuple(word for word in words_in(name) if word not in phrases("statement.idle"))
        number_of[name] = numbers.setdefault(words, len(numbers))
    return list(map(number_of.__getitem__, names))
