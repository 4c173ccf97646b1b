"""The 0-1 and bounded knapsack."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from tupik.api import methods
from tupik.engines import shortcut
from tupik.engines.fallback import estimate
from tupik.model.arrays import Ints
from tupik.model.errors import InputError, Interrupted, LimitError
from tupik.model.numbers import Column, Numbers, Scalar, Scale, column, copies, rational
from tupik.model.problem import Best, Method
from tupik.model.reduction import reduce, total
from tupik.model.results import Packing
from tupik.model.status import Status
from tupik.model.watch import Progress, Watch, check_progress


def knapsack(
    values: Numbers,
    weights: Numbers,
    capacity: Scalar,
    *,
    quantities: Numbers | None = None,
    method: str = "auto",
    epsilon: float | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Packing:
    """The most valuable choice of items whose weights add up to no more than `capacity`.

    `quantities` gives the copies there are of each item, one by default. `epsilon` is the share of
    the optimum that the method "fptas" may lose. A search stopped by `time_limit` (seconds) or
    `memory_limit` (bytes) returns its best packing and a true bound. `progress` is called with the
    best value, the bound and the elapsed seconds.

    >>> knapsack([3, 6, 7, 5], [7, 5, 3, 2], 9)
    Packing(value=13, weight=8, selected=(1, 2), status='optimal')
    >>> knapsack([2, 2, 3], [0.1, 0.2, 0.25], 0.3).weight
    0.3
    """
    watch = Watch(time_limit, memory_limit, threads)
    solve = methods.find(method, methods.KNAPSACK_METHODS, epsilon)
    items = Items.of(values, weights, capacity, quantities)
    if method == "auto" and quantities is None and progress is None:
        try:
            found = shortcut.attempt(items.values.units, items.weights.units, items.capacity, watch)
        except (LimitError, KeyboardInterrupt) as stop:  # while waiting for the compiler
            found, solve = None, partial(_stop, stop)
        if found is not None:
            taken, value, work = found
            return items.packing(taken, value, value, Status.OPTIMAL, method, work)
    return pack(items, solve, method, watch, progress)


def _stop(stop: BaseException, *_: object) -> None:
    raise stop


class Items(NamedTuple):
    """The caller's knapsack in exact integers, before any reduction."""

    values: Column
    weights: Column
    capacity: int
    quantities: Ints | None

    @classmethod
    def of(cls, values: Numbers, weights: Numbers, capacity: Scalar, quantities: Numbers | None) -> "Items":
        """Check and scale the caller's numbers."""
        worth, heft = column(values, "values"), column(weights, "weights")
        count = len(heft.units)
        if len(worth.units) != count:
            raise InputError(f"there are {len(worth.units)} values but {count} weights")
        room = heft.scale.floor(rational(capacity, "capacity"))
        return cls(worth, heft, room, None if quantities is None else copies(quantities, count))

    def packing(
        self, counts: Ints, value: int, bound: int, status: Status, method: str, work: int
    ) -> Packing:
        """The result, once the caller's own numbers confirm that `counts` fits and is worth `value`."""
        weight = total(self.weights.units, counts)
        stock = 1 if self.quantities is None else self.quantities
        in_stock = (self.quantities is None and counts.dtype == np.bool_) or np.all(
            (counts >= 0) & (counts <= stock)
        )
        fits = weight <= self.capacity or status is Status.INFEASIBLE
        if not (in_stock and fits and total(self.values.units, counts) == value <= bound):
            raise AssertionError(f"method {method} gave a packing that fails its check: please report this")
        scale = self.values.scale
        worth = scale.restore(value)
        ceiling = worth if bound == value else scale.restore_bound(bound)
        gap = scale.restore(bound - value)
        return Packing(worth, self.weights.scale.restore(weight), ceiling, gap, status, method, work, counts)


def pack(items: Items, solve: Method, method: str, watch: Watch, progress: Progress | None) -> Packing:
    """Reduce, solve, map back and check."""
    check_progress(progress)
    reduction = reduce(items.values.units, items.weights.units, items.capacity, items.quantities)
    if reduction is None:
        nothing = np.zeros(len(items.weights.units), np.bool_)
        return items.packing(nothing, 0, 0, Status.INFEASIBLE, method, 0)
    offset = reduction.base_value
    if reduction.problem is None:
        assert reduction.base is not None
        return items.packing(reduction.base, offset, offset, Status.OPTIMAL, method, 0)
    best = Best(reduction.problem, method)
    if progress is not None:
        watch.report = _reporter(progress, best, offset, items.values.scale)
    status = methods.run(solve, best, watch)
    if status is not Status.INTERRUPTED:
        watch.report_last()
    counts = reduction.counts(best.taken)
    packing = items.packing(counts, offset + best.value, offset + best.bound, status, best.method, best.work)
    if status is Status.INTERRUPTED:
        raise Interrupted(packing)
    return packing


def _reporter(progress: Progress, best: Best, offset: int, scale: Scale) -> Callable[[float], object]:
    """Report in the caller's numbers. A method that keeps no bound is shown with the linear one."""
    trivial, linear = best.bound, cache(lambda: estimate(best.problem)[1])

    def report(seconds: float) -> object:
        bound = min(trivial, linear()) if best.bound == trivial else best.bound
        return progress(scale.restore(offset + best.value), scale.restore_bound(offset + bound), seconds)

    return report
