"""The two lists of amounts in exact integers, and what the evidence allows.

A *row* is a payment or an invoice, in one numbering, with the payments first. Rows that nothing tells apart
are one *kind*, which goes by its first row. So twenty equal invoices do not multiply the search.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints, integer_array
from tupik.model.errors import InputError
from tupik.model.numbers import Numbers, Scalar, column, on_one_scale, rational, whole

MOST_ROWS = 100_000
"""On each side. A payment that may settle any invoice looks at them all."""

_MOST_MIXED = 12  # payments of both signs whose every set is tried


class Grade(ABC):
    """The matches that one strength of evidence allows. It speaks of positions in the caller's two lists."""

    most_chance: float = 0.03
    """A match is not certain if an unrelated amount would have more that are as good, on average."""
    most_contested_chance: float = 0.015
    """The same, if the payment also has a match that is a little longer, on rows that are free.

    Beside a match that is no longer, any chance at all is too much.
    """
    spared: int = 2
    """So many near misses are not held against a match. A few would make a rough estimate."""
    most_sets: int | None = None
    """If set, a sum is allowed only if each of its payments has no more sets of rows, up to that length."""
    is_far_fetched: bool = False
    """Whether it only adds the sums that an earlier grade found too long. Those get a limited effort."""
    weighs_distance: bool = False
    """Whether each of those sets counts once for every total that is as near as the sum's."""
    allows_contrived: bool = True
    """See `Books.is_contrived`. If such a match is allowed, it is still not certain."""
    owners: Ints | None = None
    """If set, it has a label for each invoice, and those of one match have the same."""

    @abstractmethod
    def invoices(self, payment: int) -> Ints:
        """Those that the payment may settle."""

    def required(self, payment: int) -> Sequence[int]:
        """Those of them that every match of the payment has."""
        return ()

    @abstractmethod
    def partners(self, payment: int) -> Ints:
        """At least those payments that may settle an invoice together with this one. It may be among them."""

    @abstractmethod
    def admits(self, payments: Sequence[int], invoices: Sequence[int]) -> bool:
        """Whether these rows may be a match, if their amounts agree."""


class Candidate(NamedTuple):
    """A match that is allowed, by the kinds of its rows.

    With no invoices it is a *stand-in* for all the matches of one payment, of this length or more, that have
    not been listed. It is as good as any of them could be, and collides with nothing.
    """

    grade: int
    is_inexact: bool
    length: int
    """Of its longer side."""
    distance: int
    """Between the totals of its two sides."""
    invoices: tuple[int, ...]
    payments: tuple[int, ...]

    @classmethod
    def stand_in(cls, payment: int, grade: int, length: int) -> "Candidate":
        return cls(grade, is_inexact=False, length=length, distance=0, invoices=(), payments=(payment,))

    @property
    def kinds(self) -> tuple[int, ...]:
        return self.payments + self.invoices


Choice = Counter[Candidate]
"""How often each candidate is taken."""


def usage(choice: Choice) -> Counter[int]:
    """How many rows of each kind a choice takes."""
    used = Counter[int]()
    for candidate, times in choice.items():
        for kind in candidate.kinds:
            used[kind] += times
    return used


class Books:
    """The caller's numbers, checked."""

    def __init__(
        self, payments: Numbers, invoices: Numbers, tolerance: Scalar, max_items: int | None
    ) -> None:
        (paid, owed), self.scale = on_one_scale(column(payments, "payments"), column(invoices, "invoices"))
        for name, units in ("payments", paid), ("invoices", owed):
            if len(units) > MOST_ROWS:
                raise InputError(f"at most {MOST_ROWS:,} {name} can be reconciled, not {len(units):,}")
        self.payments = len(paid)
        self.invoices = len(owed)
        self.units: list[int] = paid.tolist() + owed.tolist()
        self.reach = sum(map(abs, self.units))
        """No two totals differ by more."""
        # A kernel adds a total, a target and a radius, and each of those may be as large as the reach.
        self.amounts = integer_array([*self.units, self.reach])[:-1]

        slack = rational(tolerance, "tolerance")
        if slack < 0:
            raise InputError(f"tolerance must be zero or more, not {tolerance}")
        self.tolerance = min(self.scale.floor(slack), self.reach)
        self.longest = len(self.units) if max_items is None else whole(max_items, "max_items", 1)

    def difference(self, payments: Iterable[int], invoices: Iterable[int]) -> int:
        """Of these rows' totals."""
        return sum(map(self.units.__getitem__, payments)) - sum(map(self.units.__getitem__, invoices))

    def is_contrived(self, payments: Sequence[int], invoices: Sequence[int]) -> bool:
        """Whether the two sides differ in sign, or fewer of the payments would come as near."""
        paid = self.difference(payments, ())
        owed = self.difference(invoices, ())
        if paid * owed <= 0:
            return True
        if len(payments) == 1:
            return False
        amounts = [self.units[payment] for payment in payments]
        parts = set(amounts)  # the totals that could be left out. With one sign, single ones do best
        if min(amounts) < 0 < max(amounts):
            parts = set()
            for amount in amounts[:_MOST_MIXED]:
                parts |= {amount, *(part + amount for part in parts)}
        return any(part != paid and abs(paid - part - owed) <= abs(paid - owed) for part in parts)


class Kinds:
    """`traits` has, for each row, all that the grades know of it."""

    def __init__(self, books: Books, traits: Iterable[Hashable]) -> None:
        first_rows: dict[Hashable, int] = {}
        self.rows: dict[int, list[int]] = {}
        """Of each kind."""
        kinds = []
        copies = []
        for row, (amount, trait) in enumerate(zip(books.units, traits, strict=True)):
            kind = first_rows.setdefault((row < books.payments, amount, trait), row)
            rows = self.rows.setdefault(kind, [])
            kinds.append(kind)
            copies.append(len(rows))
            rows.append(row)
        self.of_row = np.array(kinds, np.int64)
        self.copy_of_row = np.array(copies, np.int64)
        """How many rows of its kind come before it."""

    def first_rows(self, kinds: Sequence[int]) -> list[int]:
        """A row for each of these kinds, which are in order. One that repeats takes its next row."""
        return [row for kind, same in groupby(kinds) for row in self.rows[kind][: len(list(same))]]

    def stock(self) -> Ints:
        """The number of rows of each kind, by its first row."""
        return np.bincount(self.of_row, minlength=len(self.of_row))
