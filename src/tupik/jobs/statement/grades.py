"""The grades of evidence, the strongest first: a reference, a party, and the amounts alone.

Within a grade, dates that suit come before any that the user allows, and likely sums before far-fetched ones.
"""

import math
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from datetime import date

import numpy as np

from tupik.jobs.statement.clues import Clue
from tupik.jobs.statement.customs import Gaps, sign_of
from tupik.model.arrays import Flags, Ints
from tupik.model.instance import Number
from tupik.solvers.reconciling.books import Grade
from tupik.tables import units

Purse = tuple[str, tuple[str, ...]]
"""A row's currency, and its cells in the columns that the user groups by."""

MOST_SETS = 20_000
"""For a sum that comes before longer ones. Amounts in cents have some hundred thousand likely totals."""

_MOST_CREDIT_NOTES = 0.25  # of the invoices; with more of the rarer sign, the sheet is a ledger of both ways


class Side:
    """One sheet's rows as arrays. An unknown day is 0."""

    def __init__(
        self, amounts: Sequence[Number], days: Iterable[date | None], purses: Sequence[Purse]
    ) -> None:
        self.signs = np.array(list(map(sign_of, amounts)), np.int64)
        self.days = np.array([day.toordinal() if day else 0 for day in days], np.int64)
        numbers = {purse: number for number, purse in enumerate(dict.fromkeys(purses))}
        self.purse_names = list(numbers)
        self.purses = np.array([numbers[purse] for purse in purses], np.int64)


class Facts:
    """All that the grades know. The invoices have the statement's signs."""

    def __init__(
        self, paid: Side, owed: Side, clues: list[Clue], party_of: list[int], has_owners: bool
    ) -> None:
        self.paid = paid
        self.owed = owed
        self.clues = clues
        self.party_of = np.array(party_of, np.int64)
        self.owners = owed.purses + (self.party_of * len(owed.purse_names) if has_owners else 0)
        self.invoices_of_party = _members([party] for party in party_of)
        self._agreeing: dict[int, Flags] = {}

        negatives = int((owed.signs < 0).sum())
        is_one_way = min(negatives, len(party_of) - negatives) <= _MOST_CREDIT_NOTES * len(party_of)
        self.usual_sign = (-1 if 2 * negatives > len(party_of) else 1) if is_one_way else 0

    def traits(self) -> list[Hashable]:
        quoted_by = _members(clue.quoted for clue in self.clues)
        required_by = _members(clue.surely_quoted for clue in self.clues)
        payments = zip(self.clues, self.paid.days.tolist(), self.paid.purses.tolist(), strict=True)
        invoices = zip(
            self.party_of.tolist(), self.owed.days.tolist(), self.owed.purses.tolist(), strict=True
        )
        quoters = (
            (*quoted_by.get(row, ()), None, *required_by.get(row, ())) for row in range(len(self.party_of))
        )
        return [*payments, *zip(invoices, quoters, strict=True)]

    def suiting(self, payment: int, invoices: Ints, gaps: Gaps) -> Ints:
        """Those whose currency, group and date suit the payment. A row of 0 suits none."""
        owed = self.owed
        suits = self._agreeing_with(payment)[owed.purses[invoices]] & (owed.signs[invoices] != 0)
        day = self.paid.days.item(payment)
        if day and gaps != Gaps():
            days = owed.days[invoices]
            suits &= (days == 0) | ((day - gaps.most <= days) & (days <= day - gaps.least))
        return invoices.compress(suits) if self.paid.signs.item(payment) else invoices[:0]

    def suits(self, payment: int, invoice: int, gaps: Gaps) -> bool:
        """The same for one invoice, which also checks an answer."""
        paid_on = self.paid.days.item(payment)
        owed_on = self.owed.days.item(invoice)
        is_in_time = not paid_on or not owed_on or gaps.least <= paid_on - owed_on <= gaps.most
        are_amounts = self.paid.signs.item(payment) and self.owed.signs.item(invoice)
        return bool(
            is_in_time and are_amounts and self._agreeing_with(payment)[self.owed.purses.item(invoice)]
        )

    def _agreeing_with(self, payment: int) -> Flags:
        """For each of the invoices' purses."""
        purse = self.paid.purses.item(payment)
        if purse not in self._agreeing:
            name = self.paid.purse_names[purse]
            self._agreeing[purse] = np.array(
                [_agree(name, other) for other in self.owed.purse_names], np.bool_
            )
        return self._agreeing[purse]


class Evidence(Grade):
    word: str
    """What the report says that a match is by."""
    weighs_distance = True
    allows_contrived = False

    def __init__(self, facts: Facts, gaps: Gaps, most_sets: int | None = None) -> None:
        self.facts = facts
        self.gaps = gaps
        self.most_sets = most_sets

    @abstractmethod
    def _pointed_to(self, payment: int) -> Ints:
        """The invoices that the payment's text allows."""

    def invoices(self, payment: int) -> Ints:
        invoices = self._pointed_to(payment)
        return self.facts.suiting(payment, invoices, self.gaps) if len(invoices) else invoices

    def admits(self, payments: Sequence[int], invoices: Sequence[int]) -> bool:
        facts = self.facts
        if len({facts.paid.purses[each] for each in payments}) > 1:
            return False
        if len({facts.owed.purses[each] for each in invoices}) > 1:
            return False
        for payment in payments:
            if not set(invoices).issuperset(self.required(payment)) or not self._points_to(payment, invoices):
                return False
        return all(facts.suits(payment, invoice, self.gaps) for payment in payments for invoice in invoices)

    @abstractmethod
    def _points_to(self, payment: int, invoices: Sequence[int]) -> bool:
        """Whether all of these are `_pointed_to`."""


class ByReference(Evidence):
    """The payments quote all the invoices, which may then be of any parties and dates."""

    word = "reference"
    most_chance = math.inf

    def __init__(self, facts: Facts) -> None:
        super().__init__(facts, Gaps())
        self.owners = facts.owed.purses
        self._quoted_by = _members(clue.quoted for clue in facts.clues)

    def _pointed_to(self, payment: int) -> Ints:
        return np.array(sorted(self.facts.clues[payment].quoted), np.int64)

    def _points_to(self, payment: int, invoices: Sequence[int]) -> bool:
        return self.facts.clues[payment].quoted.issuperset(invoices)

    def partners(self, payment: int) -> Ints:
        return _united(self._quoted_by, self.facts.clues[payment].quoted)


class ByParty(Evidence):
    """The payments name the invoices' party. One that quotes some invoices must settle all of those."""

    word = "name"
    most_chance = 0.25
    most_contested_chance = 0.004

    def __init__(self, facts: Facts, gaps: Gaps, most_sets: int | None) -> None:
        super().__init__(facts, gaps, most_sets)
        self.is_far_fetched = most_sets is None
        self.owners = facts.owners
        self._named_by = _members(clue.parties for clue in facts.clues)

    def required(self, payment: int) -> Sequence[int]:
        return sorted(self.facts.clues[payment].surely_quoted)

    def _pointed_to(self, payment: int) -> Ints:
        return _united(self.facts.invoices_of_party, self.facts.clues[payment].parties)

    def _points_to(self, payment: int, invoices: Sequence[int]) -> bool:
        return self.facts.clues[payment].parties.issuperset(self.facts.party_of[list(invoices)].tolist())

    def partners(self, payment: int) -> Ints:
        return _united(self._named_by, self.facts.clues[payment].parties)


class ByAmount(ByParty):
    """Some payment names no one for sure. It may settle any party's invoices.

    Nearly any total can be made of enough rows, so long sums are not tried, and nor are sums of both signs,
    but for credit notes. A payment that does name someone takes part only as another instalment.
    """

    word = "amount"
    most_chance = 0.01
    most_contested_chance = most_chance
    spared = 1

    def __init__(self, facts: Facts, gaps: Gaps, most_sets: int | None) -> None:
        super().__init__(facts, gaps, most_sets)
        signs = 0, 1, -1  # so that a sign is its own index
        self._payments_by_sign = [np.flatnonzero(facts.paid.signs == sign) for sign in signs]
        self._invoices_by_sign = [
            np.flatnonzero((facts.owed.signs == sign) | (sign == facts.usual_sign)) for sign in signs
        ]

    def _pointed_to(self, payment: int) -> Ints:
        if self.facts.clues[payment].binds:
            return super()._pointed_to(payment)
        invoices: Ints = self._invoices_by_sign[self.facts.paid.signs[payment]]
        return invoices

    def _points_to(self, payment: int, invoices: Sequence[int]) -> bool:
        if self.facts.clues[payment].binds:
            return super()._points_to(payment, invoices)
        sign = self.facts.paid.signs[payment]
        return bool(sign == self.facts.usual_sign or (self.facts.owed.signs[list(invoices)] == sign).all())

    def partners(self, payment: int) -> Ints:
        payments: Ints = self._payments_by_sign[self.facts.paid.signs[payment]]
        return payments

    def admits(self, payments: Sequence[int], invoices: Sequence[int]) -> bool:
        are_all_bound = all(self.facts.clues[payment].binds for payment in payments)
        have_one_sign = len({self.facts.paid.signs[payment] for payment in payments}) == 1
        return not are_all_bound and have_one_sign and super().admits(payments, invoices)


def grades_of(facts: Facts, usual: Gaps, within: int | None, tries_every_sum: bool) -> list[Evidence]:
    allowed = Gaps() if within is None else Gaps(-within, within)
    in_time = Gaps(max(usual.least, allowed.least), min(usual.most, allowed.most))
    has_dates = facts.paid.days.any() and facts.owed.days.any() and in_time != allowed
    windows = [in_time, allowed] if has_dates else [in_time]

    # Chance makes long sums, which must not take their invoices from the short ones.
    grades: list[Evidence] = [ByReference(facts), *(ByParty(facts, gaps, MOST_SETS) for gaps in windows)]
    grades.append(ByParty(facts, in_time, None))
    if not all(clue.binds for clue in facts.clues):
        # The second time, fewer rows are left, and so longer sums are allowed.
        grades += [ByAmount(facts, gaps, MOST_SETS) for gaps in (in_time, *windows)]
        if tries_every_sum:
            grades.append(ByAmount(facts, allowed, None))
    return grades


def _agree(first: Purse, second: Purse) -> bool:
    """A row that states no currency may be in any."""
    is_one_money = (
        not first[0] or not second[0] or first[0] == second[0] or units.same_currency(first[0], second[0])
    )
    return is_one_money and first[1] == second[1]


def _members(sets: Iterable[Iterable[int]]) -> dict[int, list[int]]:
    """For each element, the places of the sets that have it."""
    members = defaultdict(list)
    for place, elements in enumerate(sets):
        for element in elements:
            members[element].append(place)
    return dict(members)


def _united(members: dict[int, list[int]], elements: frozenset[int]) -> Ints:
    return np.array(sorted({place for element in elements for place in members[element]}), np.int64)
