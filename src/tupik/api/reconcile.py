"""A whole statement against its invoices."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from tupik.model.numbers import Numbers, Scalar
from tupik.model.reconciliations import Reconciliation
from tupik.runtime.watch import Progress, Watch
from tupik.solvers.reconciling.allowing import Allowed
from tupik.solvers.reconciling.books import Books, Grade
from tupik.solvers.reconciling.search import Reconciling


def reconcile(
    payments: Numbers,
    invoices: Numbers,
    allowed: Iterable[Iterable[int] | None] | None = None,
    tolerance: Scalar = 0,
    max_items: int | None = None,
    *,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Reconciliation:
    """The best explanation of the payments by the invoices, in which nothing is used twice.

    A match is a payment and one or more invoices, or an invoice and several payments. Its two totals differ
    by `tolerance` at most, and its longer side has at most `max_items`. `allowed` has, for each payment, the
    positions of the invoices that it may settle, or None for any.

    The best explanation has the most payments. Then it has the fewest of them in inexact matches, then the
    least sum over them of their match's length, and then of its difference. A sum that is one of over 100,000
    that a payment could have is far-fetched: it counts only between explanations that are otherwise as good.
    The limits are those of `knapsack`.

    >>> found = reconcile(["200.00", "245.50"], ["120.00", "80.00", "245.50", "310.00"])
    >>> [(match.payments, match.invoices, match.certain) for match in found.matches], found.invoices_left
    ([((0,), (0, 1), True), ((1,), (2,), True)], (3,))
    """
    watch = Watch(time_limit, memory_limit, threads)
    books = Books(payments, invoices, tolerance, max_items)
    evidence = Allowed(allowed, books)
    return Reconciling(books, evidence.grades(), evidence.traits, watch).answer(watch, progress)


def reconcile_by_grades(
    books: Books,
    grades: Sequence[Grade],
    traits: Sequence[Hashable],
    progress: Progress | None = None,
    **limits: Any,
) -> Reconciliation:
    """For sheets: `reconcile` with several grades of evidence, the strongest first."""
    watch = Watch(**limits)
    return Reconciling(books, grades, traits, watch).answer(watch, progress)
