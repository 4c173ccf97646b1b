"""What the sheets say against a match that every best explanation has. Any of it makes one to check."""

from collections import defaultdict
from collections.abc import Iterator

from tupik.jobs.statement.book import rows_of
from tupik.jobs.statement.case import Case
from tupik.jobs.statement.grades import ByAmount, ByReference, Evidence
from tupik.model.reconciliations import Reconciliation, Settlement
from tupik.report.words import counted

_MOST_ROUND_DIGITS = 2  # an amount with no more, such as 250.00, is round


class Misgivings:
    def __init__(self, case: Case, result: Reconciliation) -> None:
        self._case = case
        self._clues = clues = case.facts.clues
        self._invoices_left = set(result.invoices_left)
        self._claims: dict[int, list[int]] = defaultdict(list)
        """For each invoice, the payments that quote it and are left over."""
        for payment in result.payments_left:
            for invoice in clues[payment].surely_quoted:
                self._claims[invoice].append(payment)
        self._are_names_usual = 2 * sum(clue.binds for clue in clues) >= len(clues)

    def about(self, match: Settlement, grade: Evidence) -> Iterator[str]:
        """The gravest first."""
        yield from self._of_other_payments(match, grade)
        yield from self._of_the_text(match)
        yield from self._of_dates(match, grade)
        if isinstance(grade, ByAmount):
            yield from self._of_amounts_alone(match)

    def _of_other_payments(self, match: Settlement, grade: Evidence) -> Iterator[str]:
        claimants = {payment for invoice in match.invoices for payment in self._claims.get(invoice, ())}
        if isinstance(grade, ByReference):  # then only one that may have undone it, as a bounced payment does
            signs = self._case.facts.paid.signs
            claimants = {payment for payment in claimants if signs[payment] != signs[match.payments[0]]}
        if claimants:
            rows = rows_of(self._case.statement, sorted(claimants))
            yield f"the invoice is quoted by another payment, in {rows}"

    def _of_the_text(self, match: Settlement) -> Iterator[str]:
        for clue in map(self._clues.__getitem__, match.payments):
            if clue.has_a_stray and clue.quoted.isdisjoint(match.invoices):
                yield "it quotes a number that no open invoice has"
            if clue.is_at_odds:
                yield "it names one party, and quotes the number of another's invoice"
            if unpaid := clue.surely_quoted & self._invoices_left:
                yield f"it also quotes {rows_of(self._case.invoices, sorted(unpaid))} of the invoices"

    def _of_dates(self, match: Settlement, grade: Evidence) -> Iterator[str]:
        case = self._case
        are_all_bound = all(self._clues[payment].binds for payment in match.payments)
        if isinstance(grade, ByReference) and are_all_bound:
            return
        paid = filter(None, (case.statement.days[payment] for payment in match.payments))
        owed = list(filter(None, (case.invoices.days[invoice] for invoice in match.invoices)))
        gaps = [(day - other).days for day in paid for other in owed]
        if gaps and min(gaps) < case.gaps.least:
            yield f"it was paid {counted(-min(gaps), 'day')} before the invoice's date"
        if gaps and max(gaps) > case.gaps.most and isinstance(grade, ByAmount):
            yield f"the dates are {counted(max(gaps), 'day')} apart"

    def _of_amounts_alone(self, match: Settlement) -> Iterator[str]:
        digits = str(abs(self._case.books.units[match.payments[0]])).rstrip("0")
        is_a_sum = len(match.payments + match.invoices) > 2
        if self._are_names_usual and (is_a_sum or match.difference or len(digits) <= _MOST_ROUND_DIGITS):
            yield "unlike most payments here, it names no party or invoice"
        if len(match.invoices) > 1 and self._case.clues.lacks_its_party(match.invoices[0]):
            yield "its invoices name no party, and so may be of several"
