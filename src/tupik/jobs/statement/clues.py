"""Whose each invoice is, and what each payment's text says of the invoices."""

from collections.abc import Iterable
from typing import NamedTuple

from tupik.jobs.settings import Settings
from tupik.jobs.statement.book import Book
from tupik.jobs.statement.description import PARTY, REFERENCE
from tupik.jobs.statement.names import Names, words_in
from tupik.jobs.statement.references import References
from tupik.model.notes import setting
from tupik.tables import bearings, looks, lookup
from tupik.tables.customers import customer_column, names_customers
from tupik.tables.limits import SAMPLE_ROWS
from tupik.tables.names import Role, role_of, words_of
from tupik.tables.vocabulary import phrases

_LEAST_NAMED_SHARE = 0.1  # of the payments, for a column that is known only by that


class Clue(NamedTuple):
    """What one payment says. A part that is sure binds the payment, and any other is only tried first."""

    quoted: frozenset[int]
    """Invoices."""
    surely_quoted: frozenset[int]
    parties: frozenset[int]
    is_party_sure: bool

    @property
    def binds(self) -> bool:
        return self.is_party_sure or bool(self.surely_quoted)


class Clues:
    def __init__(self, statement: Book, invoices: Book, settings: Settings) -> None:
        self._invoices = invoices
        columns = [column for column in statement.text_columns if not _holds_money(statement, column)]
        texts = list(zip(*map(statement.cells, columns), strict=True)) or [()] * len(statement.items)

        self.party_columns, self.has_owners = self._party_columns(settings[PARTY], texts)
        """The first says whose an invoice is, if the invoices have owners. If not, it only describes them."""
        self.party_of = [0] * len(invoices.items)
        if self.party_columns:
            self.party_of = _numbered(invoices.cells(self.party_columns[0]))
        self.reference_columns = self._reference_columns(settings[REFERENCE])

        self._names = Names(
            {
                pair
                for column in self.party_columns
                for pair in zip(invoices.cells(column), self.party_of, strict=True)
            }
        )
        self._references = References(
            (cell, entry)
            for column in self.reference_columns
            for entry, cell in enumerate(invoices.cells(column))
        )
        clue_in = {text: self._clue(text) for text in set(texts)}
        self.of_payments = [clue_in[text] for text in texts]

    def _clue(self, cells: tuple[str, ...]) -> Clue:
        parties, is_sure = self._names.within(cells)
        surely, maybe = self._references.within(cells)
        if not self.has_owners:
            return Clue(surely | maybe, surely, parties, is_party_sure=False)
        if is_sure:  # bare digits are an invoice's only if it is that party's
            maybe = frozenset(invoice for invoice in maybe if self.party_of[invoice] in parties)
        if surely:
            parties = frozenset(self.party_of[invoice] for invoice in surely)
        return Clue(surely | maybe, surely, parties, is_party_sure=is_sure or bool(surely))

    def _party_columns(self, asked: str | None, texts: list[tuple[str, ...]]) -> tuple[list[int], bool]:
        """By their names; or else the one whose entries the payments mention most, in any language."""
        book = self._invoices
        table = book.table
        if asked is not None:
            return _asked_for(book, asked, PARTY.name), asked != "none"
        first = customer_column(book.loaded)
        named = [column for column in book.text_columns if names_customers(book.loaded, column)]
        if first is not None or named:
            first = named[0] if first is None else first
            plain = [column for column in book.text_columns if words_of(table.header[column]) == ["name"]]
            return list(dict.fromkeys([first, *named, *plain])), True

        sample = texts[:SAMPLE_ROWS]
        mentioned = {}
        for column in book.text_columns:
            if not table.has_figures(column) and not self._is_named_a_reference(column):
                cells = book.cells(column)
                names = Names(set(zip(cells, _numbered(cells), strict=True)))
                mentioned[column] = sum(names.within(text).is_sure for text in sample)
        best = max(mentioned, key=mentioned.__getitem__, default=None)
        if best is None or mentioned[best] <= _LEAST_NAMED_SHARE * len(sample):
            return [], False
        is_a_name = words_of(table.header[best]) in (["name"], ["payee"], ["merchant"])
        is_unknown = looks.is_unknown(table, best) and not bearings.is_called(table, best, "bearing.remarks")
        return [best], is_a_name or (is_unknown and not _are_mostly_numbered(table.sample(best)))

    def _reference_columns(self, asked: str | None) -> list[int]:
        """Those that are named so, and any other whose cells have digits and seldom repeat."""
        book = self._invoices
        if asked is not None:
            return _asked_for(book, asked, REFERENCE.name)
        columns = []
        for column in book.text_columns:
            cells = book.table.sample(column)
            if (self.has_owners and column in self.party_columns) or _holds_money(book, column):
                continue
            are_distinct = 2 * len(set(cells)) > len(cells)
            is_a_count = book.table.has_figures(column) and role_of(book.table.header[column]) is not Role.ID
            if self._is_named_a_reference(column) or (
                are_distinct and _are_mostly_numbered(cells) and not is_a_count
            ):
                columns.append(column)
        return columns

    def _is_named_a_reference(self, column: int) -> bool:
        table = self._invoices.table
        return bearings.is_called(table, column, "statement.references") and _are_mostly_numbered(
            table.sample(column)
        )


def _asked_for(book: Book, asked: str, name: str) -> list[int]:
    if asked == "none":
        return []
    return [lookup.find(book.table, each, setting(name)) for each in lookup.names_in(book.table, asked)]


def _numbered(names: Iterable[str]) -> list[int]:
    """A number for each party. `ACME LTD` and `Acme Ltd.` are one, but `Acme Inc` is another."""
    names = list(names)
    numbers: dict[tuple[str, ...], int] = {}
    number_of = {}
    for name in dict.fromkeys(names):
        words = tuple(word for word in words_in(name) if word not in phrases("statement.idle"))
        number_of[name] = numbers.setdefault(words, len(numbers))
    return list(map(number_of.__getitem__, names))


def _are_mostly_numbered(cells: list[str]) -> bool:
    return 2 * sum(any(map(str.isdigit, cell)) for cell in cells) > len(cells)


def _holds_money(book: Book, column: int) -> bool:
    table = book.table
    if not table.has_figures(column) or role_of(table.header[column]) is Role.ID:
        return False
    is_named_so = (
        looks.is_named_as_a_measure(table.header[column]) or role_of(table.header[column]) is Role.BALANCE
    )
    return is_named_so or looks.is_written_as_money(table, column)
