"""One payment's matches of one length, under one grade of evidence."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints, Ints2D, running_totals
from tupik.runtime.watch import Watch
from tupik.solvers.reconciling.books import Books, Candidate, Grade, Kinds
from tupik.solvers.reconciling.sets_kernel import Found, Lots, Tally, list_sets

MOST_STEPS = 1 << 23
"""Of one listing, which is then some tens of milliseconds. More would prove more books, and delay others."""

_WIDE_DIVISOR = 64  # amounts that no word holds are interpreted, and get fewer steps


class Sets(NamedTuple):
    """What a listing found: for each set, its kinds, its target's place, and its total less that target."""

    kinds: Ints2D
    targets: Ints
    misses: Ints
    is_whole: bool


class Question(NamedTuple):
    """Which sets of these rows come near to one of the targets?"""

    lots: Lots
    targets: Ints
    longest_lot: int


class Finder:
    """`stock` has the rows of each kind that stronger evidence has left."""

    def __init__(
        self, books: Books, kinds: Kinds, grade: Grade, rank: int, stock: Ints, watch: Watch
    ) -> None:
        self.books = books
        self.grade = grade
        self.work = 0
        self._kinds = kinds
        self._rank = rank
        self._is_left = kinds.copy_of_row < stock[kinds.of_row]
        self._watch = watch
        self._most_steps = MOST_STEPS // _WIDE_DIVISOR if books.amounts.dtype.hasobject else MOST_STEPS

        self._lot_of_row = np.zeros(len(books.units), np.int64)
        if grade.owners is not None:
            self._lot_of_row[books.payments :] = grade.owners
        self._order = np.lexsort((kinds.of_row, books.amounts, self._lot_of_row))
        self._place_of_row = self._order.argsort()

        self._last: tuple[int, Question] | None = None
        self._longest_of: dict[int, int] = {}
        self.payments = [
            payment
            for payment in np.flatnonzero(stock[: books.payments]).tolist()
            if self._is_left[books.payments :][grade.invoices(payment)].any()
        ]
        """The kinds of payment that have some invoice to try."""
        self._most_instalments = self._instalments_allowed()

    def longest(self, payment: int) -> int:
        """No match of this payment is longer."""
        return max(
            self._most_invoices(payment), min(self._most_instalments, len(self._partner_rows(payment)) + 1)
        )

    def matches(
        self, payment: int, length: int, most: int, free: Ints | None = None
    ) -> tuple[list[Candidate], bool]:
        """Some matches, and whether they are all. With `free`, they take no more of a kind than it has."""
        candidates = []
        is_whole = True
        tolerance = self.books.tolerance
        if length <= self._most_invoices(payment):
            sets = self.sets(self.among_invoices(payment, free), length, tolerance, most)
            is_whole = sets.is_whole
            for invoices, miss in zip(sets.kinds.tolist(), sets.misses.tolist(), strict=True):
                candidates.append(self._candidate([payment], invoices, miss))
        if 2 <= length <= self._most_instalments and len(self._partner_rows(payment)) >= length - 1:
            question, invoices = self.among_partners(payment, free)
            sets = self.sets(question, length - 1, tolerance, most)
            is_whole = is_whole and sets.is_whole
            each = zip(
                sets.kinds.tolist(), invoices[sets.targets].tolist(), sets.misses.tolist(), strict=True
            )
            for partners, invoice, miss in each:
                candidates.append(self._candidate([payment, *partners], [invoice], miss))
        return list(filter(self._is_admitted, candidates)), is_whole

    def among_invoices(self, payment: int, free: Ints | None = None) -> Question:
        """The payment as the target. A payment is mostly asked about several times running."""
        if free is None and self._last is not None and self._last[0] == payment:
            return self._last[1]
        rows = self._within(self._invoice_rows(payment), free)
        question = self._question(rows, self.books.amounts[payment : payment + 1].copy())
        if free is None:
            self._last = payment, question
        return question

    def among_partners(self, payment: int, free: Ints | None = None) -> tuple[Question, Ints]:
        """Each invoice less the payment as a target, for the other instalments; and those invoices."""
        invoices = self._within(self._invoice_rows(payment), free)
        invoices = invoices[self._kinds.copy_of_row[invoices] == 0]
        targets = self.books.amounts[invoices] - self.books.amounts[payment]
        return self._question(self._within(self._partner_rows(payment), free), targets), invoices

    def sets(self, question: Question, size: int, radius: int, most: int) -> Sets:
        lots = question.lots
        found = Found(np.empty((most + 1, size), np.int64), np.empty(most, np.int64))
        tally = Tally.of(lots.amounts.dtype)
        rough_steps = (
            len(lots.amounts) * len(question.targets) * math.comb(question.longest_lot, min(size - 1, 4))
        )
        steps = min(rough_steps, self._most_steps)
        arguments = lots, question.targets, radius, found, tally, self._most_steps
        is_whole = self._watch.call(list_sets, *arguments, steps=steps)
        self.work += tally.steps
        picks = found.picks[: tally.sets]
        targets = found.targets[: tally.sets]
        misses = lots.amounts[picks].sum(axis=1) - question.targets[targets]
        return Sets(lots.kinds[picks], targets, misses, bool(is_whole))

    def _invoice_rows(self, payment: int) -> Ints:
        rows = self.grade.invoices(payment) + self.books.payments
        return rows.compress(self._is_left[rows])

    def _partner_rows(self, payment: int) -> Ints:
        """The payment itself is the first row of its kind."""
        rows = self.grade.partners(payment)
        return rows.compress(self._is_left[rows] & (rows != payment))

    def _within(self, rows: Ints, free: Ints | None) -> Ints:
        return rows if free is None else rows[self._kinds.copy_of_row[rows] < free[self._kinds.of_row[rows]]]

    def _question(self, rows: Ints, targets: Ints) -> Question:
        rows = self._order[np.sort(self._place_of_row[rows])]
        amounts = self.books.amounts[rows]
        labels = self._lot_of_row[rows]
        if len(rows) == 0 or labels[0] == labels[-1]:
            starts = np.array([0, len(rows)])
            longest_lot = len(rows)
        else:
            starts = np.concatenate(([0], np.flatnonzero(labels[1:] != labels[:-1]) + 1, [len(rows)]))
            longest_lot = int(np.diff(starts).max())
        lots = Lots(amounts, running_totals(amounts), self._kinds.of_row[rows], starts)
        return Question(lots, targets, longest_lot)

    def _candidate(self, payments: list[int], invoices: list[int], miss: int) -> Candidate:
        return Candidate(
            grade=self._rank,
            is_inexact=miss != 0,
            length=max(len(payments), len(invoices)),
            distance=abs(miss),
            invoices=tuple(sorted(invoices)),
            payments=tuple(sorted(payments)),
        )

    def _is_admitted(self, candidate: Candidate) -> bool:
        return self.grade.admits(
            candidate.payments, [kind - self.books.payments for kind in candidate.invoices]
        )

    # How long a match may be

    def _most_invoices(self, payment: int) -> int:
        if payment not in self._longest_of:
            question = self.among_invoices(payment)
            longest = min(question.longest_lot, self.books.longest)
            if self.grade.most_sets is not None:
                sizes = Counter(np.diff(question.lots.starts).tolist())
                counts = (
                    sum(lots * math.comb(size, length) for size, lots in sizes.items())
                    for length in range(1, longest + 1)
                )
                longest = _longest_within(counts, self.grade.most_sets)
            self._longest_of[payment] = longest
        return self._longest_of[payment]

    def _instalments_allowed(self) -> int:
        """The same for all payments, so that each of a match's instalments would list it."""
        if self.grade.most_sets is None or not self.payments:
            return self.books.longest
        partners = max(len(self._partner_rows(payment)) for payment in self.payments)
        invoices = max(len(self._invoice_rows(payment)) for payment in self.payments)
        counts = (
            invoices * math.comb(partners, others) for others in range(min(partners + 1, self.books.longest))
        )
        return _longest_within(counts, self.grade.most_sets)


def _longest_within(counts: Iterator[int], most_sets: int) -> int:
    """`counts` has the number of sets of each length from 1. A single row is always tried."""
    longest = 0
    for count in counts:
        most_sets -= count
        if most_sets < 0:
            break
        longest += 1
    return max(longest, 1)
