"""One payment's matches of one length, under one grade of evidence."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints, Ints2D, running_totals
from tupik.runtime.watch import Watch
from tupik.solvers.reconciling.books import Books, Candidate, Grade, Kinds
from tupik.solvers.reconciling.sets_kernel import Found, Lots, Tally, list_sets

MOST_STEPS = 1 << 23
"""Of one listing, which is then some tens of milliseconds. More would prove more books, and delay others."""

_WIDE_DIVISOR = 64  # amounts that no word holds are interpreted, and get fewer steps
_A_FEW = 8
_ROUGH_DEPTH = 4  # to guess whether a listing is worth compiled code


class Question(NamedTuple):
    """Which sets of some rows come near to one of the targets?"""

    lots: Lots
    targets: Ints
    longest_lot: int
    fixed: int
    """The rows of a match's longer side that are not picked: the payment, or its required invoices."""
    invoices: Ints
    """By kind. For instalments, that of each target; otherwise, those that are required."""


class Sets(NamedTuple):
    """What a listing found: for each set, its kinds, its target's place, and its total less that target."""

    kinds: Ints2D
    targets: Ints
    misses: Ints
    is_whole: bool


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

        self.lot_of_row = np.zeros(len(books.units), np.int64)
        if grade.owners is not None:
            self.lot_of_row[books.payments :] = grade.owners
        self._order = np.lexsort((kinds.of_row, books.amounts, self.lot_of_row))
        self._place_of_row = self._order.argsort()

        self._asked: dict[tuple[int, bool], Question] = {}
        self._radii: dict[tuple[int, bool], _Radii] = {}
        self.payments = []
        """The kinds of payment that have some invoice to try."""
        for payment in np.flatnonzero(stock[: books.payments]).tolist():
            watch.check()
            rows = self._invoice_rows(payment)
            if len(rows) and self._has_required(payment, rows):
                self.payments.append(payment)

    def longest(self, payment: int) -> int:
        """No match of this payment is longer."""
        return max(self._radii_of(payment, are_instalments).longest for are_instalments in (False, True))

    def matches(
        self, payment: int, length: int, most: int, free: Ints | None = None
    ) -> tuple[list[Candidate], bool]:
        """Some matches, and whether they are all. With `free`, they pick no more of a kind than it has."""
        candidates: list[Candidate] = []
        is_whole = True
        for are_instalments in (False, True) if length > 1 else (False,):
            radius = self._radii_of(payment, are_instalments).at(length)
            if radius is not None:
                question = self.question(payment, are_instalments, free)
                sets = self.sets(question, length - question.fixed, radius, most)
                is_whole = is_whole and sets.is_whole
                candidates += self._candidates(payment, are_instalments, question, sets)
        return list(filter(self.is_admitted, candidates)), is_whole

    def fitting(self, payment: int, length: int, most: int, free: Ints) -> Iterator[Candidate]:
        """Some matches that take only free rows, the payment and its required invoices included."""
        for match in self.matches(payment, length, most, free)[0]:
            if all(free[kind] >= rows for kind, rows in Counter(match.kinds).items()):
                yield match

    def within(self, payment: int, length: int, radius: int, free: Ints) -> Iterator[Candidate]:
        """A few matches on free rows, however many tries they take."""
        for are_instalments in (False, True) if length > 1 else (False,):
            question = self.question(payment, are_instalments, free)
            if 0 < length - question.fixed <= question.longest_lot:
                sets = self.sets(question, length - question.fixed, radius, _A_FEW)
                yield from filter(
                    self._has_evidence, self._candidates(payment, are_instalments, question, sets)
                )

    def question(self, payment: int, are_instalments: bool, free: Ints | None = None) -> Question:
        """For the payment's invoices, or else for its other instalments, with each invoice as a target."""
        if free is not None:
            return self._ask(payment, are_instalments, free)
        if (payment, are_instalments) not in self._asked:
            if (payment, not are_instalments) not in self._asked:
                self._asked.clear()  # a payment is mostly asked about several times running
            self._asked[payment, are_instalments] = self._ask(payment, are_instalments, None)
        return self._asked[payment, are_instalments]

    def sets(self, question: Question, size: int, radius: int, most: int) -> Sets:
        lots = question.lots
        found = Found(np.empty((most + 1, size), np.int64), np.empty(most, np.int64))
        tally = Tally.of(lots.amounts.dtype)
        rough_sets = len(lots.amounts) * math.comb(question.longest_lot, min(size - 1, _ROUGH_DEPTH))
        steps = min(rough_sets * len(question.targets), self._most_steps)
        arguments = lots, question.targets, radius, found, tally, self._most_steps
        is_whole = self._watch.call(list_sets, *arguments, steps=steps)
        self.work += tally.steps
        picks = found.picks[: tally.sets]
        targets = found.targets[: tally.sets]
        misses = lots.amounts[picks].sum(axis=1) - question.targets[targets]
        return Sets(lots.kinds[picks], targets, misses, bool(is_whole))

    def _ask(self, payment: int, are_instalments: bool, free: Ints | None) -> Question:
        amounts = self.books.amounts
        required = self._required_rows(payment)
        rows = self._within(self._invoice_rows(payment), free)
        if are_instalments:
            invoices = rows[self._kinds.copy_of_row[rows] == 0]
            for row in required:
                invoices = invoices[invoices == row]
            targets = amounts[invoices] - amounts[payment]
            rows = self.grade.partners(payment)
            rows = self._within(rows[self._is_left[rows] & (rows != payment)], free)
            return Question(*self._lots_of(rows, targets), fixed=1, invoices=invoices)
        targets = amounts[payment : payment + 1].copy()
        if required:
            targets -= amounts[required].sum()
            rows = rows[~np.isin(rows, required) & (self.lot_of_row[rows] == self.lot_of_row[required[0]])]
        return Question(
            *self._lots_of(rows, targets), fixed=len(required), invoices=self._kinds.of_row[required]
        )

    def _invoice_rows(self, payment: int) -> Ints:
        rows = self.grade.invoices(payment) + self.books.payments
        return rows.compress(self._is_left[rows])

    def _required_rows(self, payment: int) -> list[int]:
        return [invoice + self.books.payments for invoice in self.grade.required(payment)]

    def _has_required(self, payment: int, rows: Ints) -> bool:
        required = self._required_rows(payment)
        return all(row in rows and self.lot_of_row[row] == self.lot_of_row[required[0]] for row in required)

    def _within(self, rows: Ints, free: Ints | None) -> Ints:
        return rows if free is None else rows[self._kinds.copy_of_row[rows] < free[self._kinds.of_row[rows]]]

    def _lots_of(self, rows: Ints, targets: Ints) -> tuple[Lots, Ints, int]:
        """With the targets, and the length of the longest lot."""
        rows = self._order[np.sort(self._place_of_row[rows])]
        amounts = self.books.amounts[rows]
        labels = self.lot_of_row[rows]
        if len(rows) == 0 or labels[0] == labels[-1]:
            starts = np.array([0, len(rows)])
            longest_lot = len(rows)
        else:
            starts = np.concatenate(([0], np.flatnonzero(labels[1:] != labels[:-1]) + 1, [len(rows)]))
            longest_lot = int(np.diff(starts).max())
        return Lots(amounts, running_totals(amounts), self._kinds.of_row[rows], starts), targets, longest_lot

    def _candidates(
        self, payment: int, are_instalments: bool, question: Question, sets: Sets
    ) -> Iterator[Candidate]:
        for picked, target, miss in zip(
            sets.kinds.tolist(), sets.targets.tolist(), sets.misses.tolist(), strict=True
        ):
            if are_instalments:
                payments = [payment, *picked]
                invoices = [int(question.invoices[target])]
            else:
                payments = [payment]
                invoices = question.invoices.tolist() + picked
            yield Candidate(
                grade=self._rank,
                is_inexact=miss != 0,
                length=max(len(payments), len(invoices)),
                distance=abs(miss),
                invoices=tuple(sorted(invoices)),
                payments=tuple(sorted(payments)),
            )

    def _has_evidence(self, candidate: Candidate) -> bool:
        invoices = [row - self.books.payments for row in self._kinds.first_rows(candidate.invoices)]
        if not self.grade.allows_contrived and self.books.is_contrived(
            candidate.payments, candidate.invoices
        ):
            return False
        return self.grade.admits(candidate.payments, invoices)

    def is_admitted(self, candidate: Candidate) -> bool:
        """Each of a match's instalments must be one that would list it."""
        if not self._has_evidence(candidate):
            return False
        if len(candidate.payments) == 1:
            return True
        radii = (self._radii_of(payment, True).at(candidate.length) for payment in candidate.payments)
        return all(radius is not None and candidate.distance <= radius for radius in radii)

    def _radii_of(self, payment: int, are_instalments: bool) -> "_Radii":
        if (payment, are_instalments) not in self._radii:
            question = self.question(payment, are_instalments)
            self._radii[payment, are_instalments] = _Radii.of(question, self.books, self.grade)
        return self._radii[payment, are_instalments]


class _Radii(NamedTuple):
    """The lengths that a payment's matches may have, and how far from exact each may be."""

    shortest: int
    longest: int
    tolerance: int
    narrowed: list[int] | None
    """From the shortest on, if the grade limits the sets."""

    @classmethod
    def of(cls, question: Question, books: Books, grade: Grade) -> "_Radii":
        shortest = question.fixed + 1
        longest = min(question.fixed + question.longest_lot, books.longest) if len(question.targets) else 0
        if grade.most_sets is None:
            return cls(shortest, longest, books.tolerance, None)
        narrowed = []
        sets = 0
        for length, count in zip(range(shortest, longest + 1), _counts_of_sets(question), strict=False):
            sets += count
            if length > 1 and sets > grade.most_sets:
                break
            radius = books.tolerance
            if length > 1 and grade.weighs_distance:
                radius = min(radius, (grade.most_sets // sets - 1) // 2)
            narrowed.append(radius)
        return cls(shortest, shortest + len(narrowed) - 1, books.tolerance, narrowed)

    def at(self, length: int) -> int | None:
        if not self.shortest <= length <= self.longest:
            return None
        return self.tolerance if self.narrowed is None else self.narrowed[length - self.shortest]


def _counts_of_sets(question: Question) -> Iterable[int]:
    """For each size from 1, with each target."""
    starts = question.lots.starts
    lots = Counter((starts[1:] - starts[:-1]).tolist()).items()
    for size in range(1, question.longest_lot + 1):
        yield len(question.targets) * sum(times * math.comb(rows, size) for rows, times in lots)
