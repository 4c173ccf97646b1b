"""The evidence that `reconcile` has: for each payment, the invoices that it may settle."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from copy import copy
from functools import cache
from operator import index
from typing import Any

import numpy as np

from tupik.model.arrays import Ints
from tupik.model.errors import InputError
from tupik.solvers.reconciling.books import Books, Grade

MOST_SETS = 100_000
"""A payment that has more sets of rows to pick from is likely to find its amount among them by chance."""


class Allowed(Grade):
    """Payments that may settle the same invoices are one *circle*."""

    def __init__(self, allowed: Any, books: Books) -> None:
        everything = frozenset(range(books.invoices))
        circles: dict[frozenset[int], int] = {}
        self._circle_of = []
        for payment, entry in enumerate(_entries(allowed, books.payments)):
            invoices = everything if entry is None else _positions(entry, everything, f"allowed[{payment}]")
            self._circle_of.append(circles.setdefault(invoices, len(circles)))
        self._sets = list(circles)
        self._arrays = [np.array(sorted(invoices), np.int64) for invoices in self._sets]
        self._circles_of_invoice: list[list[int]] = [[] for _ in range(books.invoices)]
        for circle, invoices in enumerate(self._sets):
            for invoice in invoices:
                self._circles_of_invoice[invoice].append(circle)
        self._partners_in = cache(self._partners_of_circle)

    def grades(self) -> list[Grade]:
        """Far-fetched sums come last, so that they take no rows from the others."""
        first = copy(self)
        first.most_sets = MOST_SETS
        last = copy(self)
        last.is_far_fetched = True
        return [first, last]

    @property
    def traits(self) -> list[Hashable]:
        return [*self._circle_of, *map(tuple, self._circles_of_invoice)]

    def invoices(self, payment: int) -> Ints:
        return self._arrays[self._circle_of[payment]]

    def partners(self, payment: int) -> Ints:
        return self._partners_in(self._circle_of[payment])

    def admits(self, payments: Sequence[int], invoices: Sequence[int]) -> bool:
        return all(self._sets[self._circle_of[payment]].issuperset(invoices) for payment in payments)

    def _partners_of_circle(self, circle: int) -> Ints:
        overlaps = np.zeros(len(self._sets), np.bool_)
        overlaps[list(set().union(*map(self._circles_of_invoice.__getitem__, self._sets[circle])))] = True
        return np.flatnonzero(overlaps[self._circle_of])


def _entries(allowed: Any, payments: int) -> list[Any]:
    if allowed is None:
        return [None] * payments
    if isinstance(allowed, str | bytes | Mapping | Set) or not isinstance(allowed, Iterable):
        raise InputError(
            "allowed must have, for each payment, the positions of the invoices that it may settle"
        )
    entries = list(allowed)
    if len(entries) != payments:
        raise InputError(f"there are {payments} payments, but allowed has {len(entries)} entries")
    return entries


def _positions(entry: Any, everything: frozenset[int], name: str) -> frozenset[int]:
    try:
        given = entry.tolist() if isinstance(entry, np.ndarray) else list(entry)
        positions = frozenset(map(index, given))
    except TypeError:
        raise InputError(f"{name} must hold positions of invoices, not {entry!r:.40}") from None
    if bool in set(map(type, given)):
        raise InputError(f"{name} must hold positions of invoices, and not flags")
    if not positions <= everything:
        raise InputError(
            f"{name} has {min(positions - everything)}, but there are {len(everything)} invoices"
        )
    return positions
