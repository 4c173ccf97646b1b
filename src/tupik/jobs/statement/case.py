"""Two sheets as one problem: their rows, their clues, and the call that matches them."""

from functools import partial
from itertools import combinations, starmap

from tupik.api.reconcile import reconcile_by_grades
from tupik.jobs import checks
from tupik.jobs.settings import Settings
from tupik.jobs.shared_settings import BY
from tupik.jobs.statement import customs, files
from tupik.jobs.statement.book import Book
from tupik.jobs.statement.clues import Clues
from tupik.jobs.statement.description import MAX_ITEMS, SIGNS, TOLERANCE, WITHIN
from tupik.jobs.statement.grades import Facts, Purse, Side, grades_of
from tupik.model.notes import give, setting
from tupik.solvers.reconciling.books import Books
from tupik.tables import lookup, units
from tupik.tables.vocabulary import folded


class Case:
    def __init__(self, statement: Book, invoices: Book, settings: Settings) -> None:
        self.statement = statement
        self.invoices = invoices
        self.settings = settings
        statement.sort(invoices)
        invoices.sort(statement)
        if settings[WITHIN] is not None:
            self._require_dates()
        with files.about_the_invoices():
            self.clues = Clues(statement, invoices, settings)
        self._choose_shown_columns()

        signs = settings[SIGNS]
        self.is_opposite = (
            signs == "opposite" if signs else customs.are_opposite(statement, invoices, self.clues)
        )
        owed = list(map(customs.negated, invoices.amounts)) if self.is_opposite else invoices.amounts
        self.gaps = customs.usual_gaps(statement, invoices, owed)
        self.facts = Facts(
            paid=Side(statement.amounts, statement.days, self._purses(statement)),
            owed=Side(owed, invoices.days, self._purses(invoices)),
            clues=self.clues.of_payments,
            party_of=self.clues.party_of,
            has_owners=self.clues.has_owners,
        )
        currencies = {*statement.currencies, *invoices.currencies} - {""}
        self.has_several_currencies = not all(starmap(units.same_currency, combinations(currencies, 2)))
        self.grades = grades_of(self.facts, self.gaps, settings[WITHIN], settings[MAX_ITEMS] is not None)

        tolerance = statement.loaded.tolerance(settings[TOLERANCE], TOLERANCE.name)
        self.books = Books(statement.amounts, owed, tolerance, settings[MAX_ITEMS])
        self.call = partial(reconcile_by_grades, self.books, self.grades, self.facts.traits())
        self._tell_what_was_used()

    def _require_dates(self) -> None:
        cause = setting(WITHIN.name) + " needs dates, but no column has any; " + give("date")
        if not any(self.statement.days):
            raise self.statement.table.file_error(cause)
        with files.about_the_invoices():
            if not any(self.invoices.days):
                raise self.invoices.table.file_error(cause)

    def _purses(self, book: Book) -> list[Purse]:
        asked = self.settings[BY]
        names = [] if asked in (None, "none") else lookup.names_in(book.table, asked or "")
        columns = [lookup.find(book.table, name, setting(BY.name)) for name in names]
        book.table.accounted.update(columns)
        groups = [tuple(folded(book.table.rows[item][column]) for column in columns) for item in book.items]
        return list(zip(book.currencies, groups, strict=True))

    def _choose_shown_columns(self) -> None:
        """A payment goes by its wordiest text, and an invoice by its number and its party."""
        statement = self.statement
        statement.shown = sorted(_wordiest_first(statement, statement.text_columns)[:2])
        known = [
            *self.clues.reference_columns[:1],
            *_wordiest_first(self.invoices, self.clues.party_columns)[:1],
        ]
        self.invoices.shown = list(dict.fromkeys(known)) or self.invoices.text_columns[:2]

    def _tell_what_was_used(self) -> None:
        invoices = self.invoices
        roles = {
            "reference": self.clues.reference_columns,
            "party" if self.clues.has_owners else "text": self.clues.party_columns,
            "date": [] if invoices.date_column is None else [invoices.date_column],
        }
        uses = [
            f"{role} = {' and '.join(checks.called(invoices.loaded, column) for column in columns)}"
            for role, columns in roles.items()
            if columns
        ]
        invoices.table.accounted.update(column for columns in roles.values() for column in columns)
        invoices.table.remark(f"evidence used: {', '.join(uses) or 'only the text and the amounts'}")
        if self.is_opposite and self.settings[SIGNS] is None:
            invoices.table.remark(
                "its signs are the opposite of the statement's; if not, " + give(SIGNS.name, "same")
            )
        if self.gaps.most < customs.ANY_GAP:
            invoices.table.remark(
                f"its dates follow the statement's, so rows within {self.gaps.most} days come first"
            )


def _wordiest_first(book: Book, columns: list[int]) -> list[int]:
    def letters(column: int) -> int:
        return sum(sum(map(str.isalpha, cell)) for cell in set(book.table.sample(column)))

    return sorted(columns, key=letters, reverse=True)
