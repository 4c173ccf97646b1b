"""Packings for a knapsack whose bound lacks only a good fill. This finds answers, and proves nothing.

Where many items tie under the prices, any choice of those that fills the capacity, with the right count
if that is priced, meets the bound. That is a subset sum. So a few ties on each side of a good packing
are set free, more in each round, and handed to the subset-sum engines.
"""

from collections.abc import Iterator

import numpy as np

from tupik.model.arrays import Flags, Floats, Ints, integer_array, running_totals
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best, Problem
from tupik.solvers.knapsack.prices import Prices
from tupik.solvers.sums import meet
from tupik.solvers.sums.interleaving import Interleaver
from tupik.solvers.sums.task import Task, ascending

FIRST_FREE, MOST_FREE = 20, 56

_TIE = 2.0**-40  # of an item's value
_BITS = 56


def rounds(problem: Problem, prices: Prices, best: Best, watch: Watch) -> Iterator[int]:
    """Offer ever better fills. Before each round, yield about the work that it will take."""
    if (start := _start(problem, prices)) is None:
        return
    taken, inside, outside = start
    room = problem.capacity - int(problem.weights.dot(taken))
    for size in range(FIRST_FREE, MOST_FREE + 1, 4):
        yield 2 << size // 2
        half = min(size // 2, len(inside), len(outside))
        free = _spread(problem.weights, inside, outside, half, room)
        _fill(problem, taken, free, best, watch)
        if 2 * half < size:
            return


def _start(problem: Problem, prices: Prices) -> tuple[Flags, Ints, Ints] | None:
    """A choice near the capacity; and ties that it takes and leaves, from the border between them outward."""
    relaxation, weights = prices.relaxation, problem.weights
    if max(int(problem.values.max()), int(weights.max())).bit_length() > 900:
        return None
    values, counted = (
        problem.values.astype(np.float64),
        prices.coefficients.astype(np.float64) * bool(prices.multiplier),
    )
    reduced = (
        values
        - prices.multiplier * counted
        - weights.astype(np.float64) * (relaxation.break_value / relaxation.break_weight)
    )
    is_tie = np.abs(reduced) <= _TIE * (values + abs(prices.multiplier) * counted)
    if len(set(weights[is_tie][:: is_tie.sum() // 256 + 1].tolist())) <= FIRST_FREE:
        return None
    taken, ties = (reduced > 0) & ~is_tie, np.flatnonzero(is_tie)
    room = problem.capacity - int(weights.dot(taken))
    if not prices.multiplier:
        ties = ties[ascending(weights[ties])]
        count = int(running_totals(weights[ties]).searchsorted(room, "right")) - 1
        taken[ties[: max(count, 0)]] = True
        return (taken, ties[:count][::-1], ties[count:]) if 0 < count < len(ties) else None
    count = prices.constant // prices.multiplier - int(prices.coefficients.dot(taken))
    each = weights.astype(np.float64) / np.maximum(counted, 1e-9)
    ties = ties[np.argsort(each[ties], kind="stable")]
    ends = [_first_copies(prices.coefficients, each, order, count) for order in (ties, ties[::-1])]
    chosen, order = min(
        zip(ends, (ties, ties[::-1]), strict=True), key=lambda end: abs(room - int(weights[end[0]].sum()))
    )
    taken[chosen] = True
    singles = order[counted[order] == 1]
    inside, outside = singles[taken[singles]][::-1], singles[~taken[singles]]
    return (taken, inside, outside) if len(inside) and len(outside) else None


def _first_copies(sizes: Ints, each: Floats, order: Ints, count: int) -> Ints:
    """Items from the front whose sizes add up to `count`, if the last few can make it up.

    Bundles of one item have the same weight for `each` copy, and make any count if the largest go first.
    """
    totals, each = running_totals(sizes[order]), each[order]
    sure = max(int(totals.searchsorted(count, "right")) - 1, 0)
    if totals[sure] == count or sure == len(order):
        return order[:sure]
    like = np.flatnonzero(each == each[sure])
    start, end = like[0], like[-1] + 1
    near = np.append(
        order[start:end][np.argsort(-sizes[order[start:end]], kind="stable")], order[end : end + 24]
    )
    added, count = [], count - int(totals[start])
    for item in near.tolist():
        if sizes[item] <= count:
            added.append(item)
            count -= int(sizes[item])
    return np.append(order[:start], added).astype(np.int64)


def _spread(weights: Ints, inside: Ints, outside: Ints, half: int, room: int) -> Ints:
    """So many items from each side, spaced so that to exchange half of them would about fill the room."""

    def spaced(stride: float) -> tuple[Ints, Ints]:
        first, second = (
            side[(np.arange(half) * min(stride, len(side) / half)).astype(np.int64)]
            for side in (inside, outside)
        )
        return first, second

    def reach(stride: float) -> int:
        first, second = spaced(stride)
        return abs(int(weights[second].sum() - weights[first].sum()))

    stride = 1.0
    while reach(stride) < 2 * abs(room) and stride * half < max(len(inside), len(outside)):
        stride *= 1.1
    return np.concatenate(spaced(stride))


def _fill(problem: Problem, taken: Flags, free: Ints, best: Best, watch: Watch) -> None:
    """Choose among the free items, on weights that are rounded up to fit a word."""
    free, fixed = free[ascending(problem.weights[free])], taken.copy()
    fixed[free] = False
    shift = max(int(problem.weights[free].sum()).bit_length() - _BITS, 0)
    weights, room = (
        integer_array(-(-problem.weights[free] >> shift)),
        problem.capacity - int(problem.weights.dot(fixed)) >> shift,
    )

    def keep(chosen: Flags) -> None:
        fixed[free] = chosen
        best.offer(fixed)

    if 0 < room < int(weights.sum()):
        meet.solve(Task(weights, room, 0, keep, Interleaver(best, watch, alone=True), watch))
