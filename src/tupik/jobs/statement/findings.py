"""An explanation in the sheets' terms: what each match rests on, why it is to be checked, and the totals."""

from collections.abc import Iterable
from typing import NamedTuple

from tupik.jobs.statement.book import MOST_NAMED, rows_of
from tupik.jobs.statement.case import Case
from tupik.jobs.statement.misgivings import Misgivings
from tupik.jobs.totals import added
from tupik.model.instance import Number
from tupik.model.reconciliations import Reconciliation, Settlement
from tupik.tables.table import listed

CERTAIN = "certain"
TO_CHECK = "to check"
LEFT_OVER = "left over"

_DOUBTS = {
    "tie": "another explanation is as good",
    "chance": "amounts like these often agree by chance",
    "unproved": "the search ended before it could rule out others",
}


class Finding(NamedTuple):
    match: Settlement
    evidence: str
    reason: str | None
    """Why it is to be checked; None if it is certain."""


class Tally(NamedTuple):
    """The rows of one currency that have one outcome. The invoices' total has the signs of their file."""

    currency: str
    outcome: str
    payments: int
    paid: Number
    invoices: int
    owed: Number
    difference: Number


class Findings:
    def __init__(self, case: Case, result: Reconciliation) -> None:
        self.case = case
        self.result = result
        self._payers = {invoice: match.payments for match in result.matches for invoice in match.invoices}
        self._misgivings = Misgivings(case, result)

        matches = sorted(result.matches, key=lambda match: min(map(case.statement.line, match.payments)))
        self.all = list(map(self._finding, matches))
        self.certain = [finding for finding in self.all if finding.reason is None]
        self.to_check = [finding for finding in self.all if finding.reason is not None]
        self.payments_left = sorted(result.payments_left, key=case.statement.line)
        self.invoices_left = sorted(result.invoices_left, key=case.invoices.line)

    def _finding(self, match: Settlement) -> Finding:
        grade = next(grade for grade in self.case.grades if grade.admits(match.payments, match.invoices))
        reason = _DOUBTS[match.doubt] if match.doubt else next(self._misgivings.about(match, grade), None)
        return Finding(match, grade.word, reason)

    def alternative(self, finding: Finding) -> str:
        """In words."""
        match = finding.match
        if match.alternative is None:
            return "no match, with these rows left over"
        payments, invoices = match.alternative
        book = self.case.invoices
        names = listed(
            [f"{book.name(invoice)} (row {book.line(invoice)})".lstrip() for invoice in invoices], MOST_NAMED
        )
        if payments == match.payments:
            return names
        return f"{names}, paid by {rows_of(self.case.statement, payments)}"

    def remark_on(self, payment: int) -> str:
        """On a payment that is left over."""
        book = self.case.invoices
        quoted = sorted(self.case.facts.clues[payment].surely_quoted, key=book.line)
        if not quoted:
            return ""
        total = book.loaded.weights.notation.show(added([book.amount(invoice) for invoice in quoted]))
        remark = f"quotes {rows_of(book, quoted)} of the invoices, for {total}"
        payers = sorted({payer for invoice in quoted for payer in self._payers.get(invoice, ())})
        return f"{remark}; see {rows_of(self.case.statement, payers)} too" if payers else remark

    def tallies(self) -> list[Tally]:
        """For each currency, the three outcomes. A matched row that states none has that of its match."""
        case = self.case
        paid_in = case.statement.currencies
        owed_in = case.invoices.currencies
        has_several = case.has_several_currencies
        rows: dict[str, dict[str, tuple[list[int], list[int]]]] = {}

        def add(outcome: str, currency: str, payments: Iterable[int], invoices: Iterable[int]) -> None:
            empty: dict[str, tuple[list[int], list[int]]] = {
                each: ([], []) for each in (CERTAIN, TO_CHECK, LEFT_OVER)
            }
            sides = rows.setdefault(currency if has_several else "", empty)[outcome]
            sides[0].extend(payments)
            sides[1].extend(invoices)

        for match, _, reason in self.all:
            currency = paid_in[match.payments[0]] or owed_in[match.invoices[0]]
            add(TO_CHECK if reason else CERTAIN, currency, match.payments, match.invoices)
        for payment in self.payments_left:
            add(LEFT_OVER, paid_in[payment], [payment], [])
        for invoice in self.invoices_left:
            add(LEFT_OVER, owed_in[invoice], [], [invoice])

        tallies = []
        for currency, outcomes in sorted(rows.items()):
            for outcome, (payments, invoices) in outcomes.items():
                tallies.append(self._tally(currency, outcome, payments, invoices))
            every_payment = [payment for payments, _ in outcomes.values() for payment in payments]
            every_invoice = [invoice for _, invoices in outcomes.values() for invoice in invoices]
            tallies.append(self._tally(currency, "total", every_payment, every_invoice))
        return tallies

    def _tally(self, currency: str, outcome: str, payments: list[int], invoices: list[int]) -> Tally:
        books = self.case.books
        paid = books.difference(payments, ())
        owed = books.difference((books.payments + invoice for invoice in invoices), ())
        restore = books.scale.restore
        return Tally(
            currency=currency,
            outcome=outcome,
            payments=len(payments),
            paid=restore(paid),
            invoices=len(invoices),
            owed=restore(-owed if self.case.is_opposite else owed),
            difference=restore(paid - owed),
        )
