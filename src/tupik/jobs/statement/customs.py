"""What the two sheets show of each other: whether their signs agree, and how far apart their dates lie."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from tupik.jobs.statement.book import Book
from tupik.jobs.statement.clues import Clues
from tupik.model.instance import Number

ANY_GAP = 10**7
"""More days than lie between any two dates."""

GRACE = 3
"""The days by which a payment may come before its invoice, and still be in time."""

_BEFORE_DUE = 90  # the same, where an invoice has only a due date
_CLEARING_DAYS = 5  # between a ledger's entry and the bank's
_CLEARING_SHARE = 0.9  # of the plain pairs lie so near, in a ledger
_FEWEST_PAIRS = 3


class Gaps(NamedTuple):
    """The least and the most days from an invoice to its payment."""

    least: int = -ANY_GAP
    most: int = ANY_GAP


def are_opposite(statement: Book, invoices: Book, clues: Clues) -> bool:
    """By the payments that have an equal amount or name someone; or else by the sheets' usual signs."""
    owed = invoices.amounts
    amounts = set(owed)
    balance_of = Counter[int]()
    for party, amount in zip(clues.party_of, owed, strict=True):
        balance_of[party] += sign_of(amount)
    agreement = 0
    for paid, clue in zip(statement.amounts, clues.of_payments, strict=True):
        agreement += (paid in amounts) - (negated(paid) in amounts)
        if clue.surely_quoted:
            agreement += sign_of(paid) * sign_of(
                sum(sign_of(owed[invoice]) for invoice in clue.surely_quoted)
            )
        elif clue.is_party_sure:
            agreement += sign_of(paid) * sign_of(sum(balance_of[party] for party in clue.parties))
    if agreement:
        return agreement < 0
    usual = sign_of(sum(map(sign_of, owed)))
    return usual != 0 and set(map(sign_of, statement.amounts)) - {0} == {-usual}


def usual_gaps(statement: Book, invoices: Book, owed: Sequence[Number]) -> Gaps:
    """A ledger records a payment within days of the bank. An invoice is paid at any time after its date.

    The *plain pairs* tell which this is: those whose amount comes once in each sheet.
    """
    paid = statement.amounts
    times_paid = Counter(paid)
    times_owed = Counter(owed)
    day_owed = dict(zip(owed, invoices.days, strict=True))
    gaps = []
    for amount, day in zip(paid, statement.days, strict=True):
        other_day = day_owed.get(amount)
        if day and other_day and times_paid[amount] == times_owed[amount] == 1:
            gaps.append((day - other_day).days)
    near = sum(abs(gap) <= _CLEARING_DAYS for gap in gaps)
    if invoices.has_only_due_dates:
        return Gaps(least=-_BEFORE_DUE)
    if near >= max(_FEWEST_PAIRS, _CLEARING_SHARE * len(gaps)):
        return Gaps(-_CLEARING_DAYS, _CLEARING_DAYS)
    return Gaps(least=-GRACE)


def negated(amount: Number) -> Number:
    """Exactly, whatever the precision of decimals is set to."""
    return amount.copy_negate() if isinstance(amount, Decimal) else -amount


def sign_of(number: Number) -> int:
    return (number > 0) - (number < 0)
