"""Payments that are left over only by a fee or a rounding, and the tolerance that would match them."""

import re
from collections import defaultdict
from collections.abc import Iterator

from tupik.jobs.statement.description import TOLERANCE
from tupik.jobs.statement.findings import Findings
from tupik.model.notes import Note, give, remark
from tupik.report.words import counted

_FEE_DIVISOR = 50  # a fee is at most the amount over this
_DAYS = range(-2, 3)  # from the payment's, for an invoice that it does not name
_MOST_PAYMENTS = 300  # that are looked at, and rows for each
_LEAST_SHARE = 0.2  # of those, since a few will miss narrowly by chance
_COVERED_SHARE = 0.9  # of the misses, by the tolerance that is advised
_IDLE_ZEROS = re.compile(r"(?<=[.,]\d\d)0{3,}$")  # which floating-point residue in the sheet brings


def advice_on_tolerance(findings: Findings) -> Iterator[Note]:
    case = findings.case
    sample = findings.payments_left[:_MOST_PAYMENTS]
    if case.books.tolerance or not sample:
        return
    misses = sorted(_misses(findings, sample))
    if len(misses) < max(2, _LEAST_SHARE * len(sample)):
        return
    misses = [miss for miss in misses if miss <= misses[int(_COVERED_SHARE * (len(misses) - 1))]]
    tolerance = case.statement.loaded.weights.notation.figure(case.books.scale.restore(misses[-1]))
    tolerance = _IDLE_ZEROS.sub("", tolerance)
    some = counted(len(misses), "payment")
    if len(sample) < len(findings.payments_left):
        some = f"at least {some}"
    yield remark(
        f"{some} left over came within {tolerance} of an invoice; to allow for fees or rounding, "
        + give(TOLERANCE.name, tolerance)
    )


def _misses(findings: Findings, payments: list[int]) -> Iterator[int]:
    """By how much each one misses the nearest leftover invoice of its party, or else of its day."""
    facts = findings.case.facts
    books = findings.case.books
    of_party = defaultdict(list)
    of_day = defaultdict(list)
    for invoice in findings.invoices_left:
        of_party[facts.party_of.item(invoice)].append(invoice)
        of_day[facts.owed.days.item(invoice)].append(invoice)
    left = set(findings.invoices_left)
    for payment in payments:
        clue = facts.clues[payment]
        day = facts.paid.days.item(payment)
        invoices = [*(clue.quoted & left), *(each for party in clue.parties for each in of_party[party])]
        if day and not clue.binds:
            invoices += [each for gap in _DAYS for each in of_day[day + gap]]
        distances = (
            abs(books.difference([payment], [books.payments + invoice]))
            for invoice in invoices[:_MOST_PAYMENTS]
            if facts.suits(payment, invoice, findings.case.gaps)
        )
        nearest = min(distances, default=0)
        if 0 < nearest <= abs(books.units[payment]) // _FEE_DIVISOR:
            yield nearest
