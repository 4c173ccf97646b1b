"""What each payment's text says of the invoices."""

from typing import NamedTuple

from tupik.jobs.settings import Settings
from tupik.jobs.statement.book import Book
from tupik.jobs.statement.columns import is_a_counter, reference_columns
from tupik.jobs.statement.description import PARTY, REFERENCE
from tupik.jobs.statement.parties import parties_of
from tupik.jobs.statement.references import Quote, References

_MOST_UNSURE = 12  # invoices that bare digits may stand for; among more, some amount agrees by chance


class Clue(NamedTuple):
    """What one payment says. A part that is sure binds the payment, and any other is only tried first."""

    quoted: frozenset[int]
    """Invoices."""
    surely_quoted: frozenset[int]
    parties: frozenset[int]
    is_party_sure: bool
    has_a_stray: bool = False
    """Whether it has a number like the invoices', which none of them has."""
    is_at_odds: bool = False
    """Whether it names one party, and quotes bare digits that are another's."""

    @property
    def binds(self) -> bool:
        return self.is_party_sure or bool(self.surely_quoted)


class Clues:
    def __init__(self, statement: Book, invoices: Book, settings: Settings) -> None:
        self._invoices = invoices
        parties = parties_of(statement, invoices, settings[PARTY])
        self.party_columns, self.has_owners, self.party_of, self._names = parties
        of_owners = self.party_columns if self.has_owners else []
        self.reference_columns = reference_columns(invoices, settings[REFERENCE], of_owners)

        numbers = (
            (cell, entry)
            for column in self.reference_columns
            for entry, cell in enumerate(invoices.cells(column))
        )
        years = {day.year for day in {*statement.days, *invoices.days} if day}
        self._references = References(numbers, {year + step for year in years for step in (-1, 0, 1)})
        self._are_counters = [is_a_counter(statement, column) for column in statement.worded_columns]
        texts = statement.texts
        clue_in = {text: self._clue(text) for text in set(texts)}
        self.of_payments = [clue_in[text] for text in texts]

    def lacks_its_party(self, invoice: int) -> bool:
        book = self._invoices
        return self.has_owners and not book.table.rows[book.items[invoice]][self.party_columns[0]].strip()

    def _clue(self, cells: tuple[str, ...]) -> Clue:
        parties, is_named = self._names.within(cells)
        is_named = is_named and self.has_owners
        surely: set[int] = set()
        maybe: set[int] = set()
        has_a_stray = False
        is_at_odds = False
        for quote in self._quotes(cells):
            has_a_stray |= not quote.invoices
            own = {invoice for invoice in quote.invoices if not is_named or self.party_of[invoice] in parties}
            if quote.is_sure:  # several parties may use one number
                surely |= own or quote.invoices
                is_at_odds |= bool(quote.invoices) and not own and not quote.has_letters
            elif is_named or len(own) <= _MOST_UNSURE:
                maybe |= own
        if surely and self.has_owners:
            parties = frozenset(self.party_of[invoice] for invoice in surely)
        is_party_sure = is_named or (self.has_owners and bool(surely))
        return Clue(
            frozenset(surely | maybe), frozenset(surely), parties, is_party_sure, has_a_stray, is_at_odds
        )

    def _quotes(self, cells: tuple[str, ...]) -> list[Quote]:
        return [
            quote
            for cell, is_a_counter in zip(cells, self._are_counters, strict=True)
            for quote in self._references.within(cell)
            if not is_a_counter or quote.has_letters
        ]
