"""Packings for a knapsack whose bound lacks only a good fill. This finds answers, and proves nothing.

Where many items tie under the prices, any choice of those that fills the capacity, with the right count
if that is priced, meets the bound. That is a subset sum. So a few ties on each side of a good packing
are set free, more in each round, and handed to the subset-sum engines.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Floats, Ints, integer_array, running_totals
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best, Problem
from tupik.solvers.knapsack.prices import Prices
from tupik.solvers.sums import meet
from tupik.solvers.sums.interleaving import Interleaver
from tupik.solvers.sums.task import Task, ascending

_FIRST_FREE = 20
"""Items set free in the first round. Ties with no more distinct weights than this are not worth filling."""

_MORE_FREE = 4
"""Items added in each round. More reach more totals, and every two double the work."""

_MOST_FREE = 56
"""Items set free in the last round."""

_TIE = 2.0**-40
"""A reduced cost within this share of an item's value is taken for the noise of floats."""

_FLOAT_BITS = 900
"""Longer numbers are not filled: ties are found in floats, which must not overflow."""

_SAMPLED_TIES = 256
"""About so many ties are looked at to count their distinct weights."""

_SPARE_BUNDLES = 24
"""Further bundles that may make up a count, where those of one item cannot."""

_STRIDE_GROWTH = 1.1
"""The factor by which the free items are spaced out. A smaller one overshoots less, in more steps."""

_WEIGHT_BITS = 56
"""The free weights are rounded until their sum has so many bits, which a word holds."""


class _Border(NamedTuple):
    """A choice near the capacity, and the ties on either side of it, from the border outward."""

    taken: Flags
    inside: Ints
    """Ties that the choice takes."""
    outside: Ints
    """Ties that it leaves."""


def rounds(problem: Problem, prices: Prices, best: Best, watch: Watch) -> Iterator[int]:
    """Offer ever better fills. Before each round, yield about the work that it will take."""
    border = _start(problem, prices)
    if border is None:
        return
    room = problem.capacity - int(problem.weights.dot(border.taken))
    for size in range(_FIRST_FREE, _MOST_FREE + 1, _MORE_FREE):
        yield 2 << (size // 2)  # meeting in the middle lists the totals of both halves
        each_side = min(size // 2, len(border.inside), len(border.outside))
        free = _spread(problem.weights, border, each_side, room)
        _fill(problem, border.taken, free, best, watch)
        if 2 * each_side < size:  # a side has run out of ties
            return


def _start(problem: Problem, prices: Prices) -> _Border | None:
    """The choice that every round starts from; None if there are too few ties to fill with."""
    weights = problem.weights
    if max(int(problem.values.max()), int(weights.max())).bit_length() > _FLOAT_BITS:
        return None
    values = problem.values.astype(np.float64)
    if prices.multiplier:
        penalties = prices.multiplier * prices.coefficients.astype(np.float64)
    else:
        penalties = np.zeros(len(values))
    rate = prices.relaxation.break_value / prices.relaxation.break_weight
    reduced = values - penalties - weights.astype(np.float64) * rate
    is_tie = np.abs(reduced) <= _TIE * (values + np.abs(penalties))

    sampled_weights = weights[is_tie][:: is_tie.sum() // _SAMPLED_TIES + 1]
    if len(set(sampled_weights.tolist())) <= _FIRST_FREE:
        return None
    taken = (reduced > 0) & ~is_tie
    ties = np.flatnonzero(is_tie)
    room = problem.capacity - int(weights.dot(taken))
    if prices.multiplier:
        return _border_by_count(weights, prices, taken, ties, room)
    return _border_by_weight(weights, taken, ties, room)


def _border_by_weight(weights: Ints, taken: Flags, ties: Ints, room: int) -> _Border | None:
    """Add to `taken` the lightest ties that fit in the room."""
    ties = ties[ascending(weights[ties])]
    count = int(running_totals(weights[ties]).searchsorted(room, "right")) - 1
    if not 0 < count < len(ties):
        return None
    taken[ties[:count]] = True
    return _Border(taken, inside=ties[:count][::-1], outside=ties[count:])


def _border_by_count(weights: Ints, prices: Prices, taken: Flags, ties: Ints, room: int) -> _Border | None:
    """Add to `taken` the ties that make up the priced count.

    They are the lightest for each copy or else the heaviest, whichever come nearer to filling the room.
    """
    sizes = prices.coefficients
    count = prices.constant // prices.multiplier - int(sizes.dot(taken))
    copy_weights = weights.astype(np.float64) / np.maximum(sizes.astype(np.float64), 1e-9)  # a size may be 0
    rising = ties[np.argsort(copy_weights[ties], kind="stable")]
    falling = rising[::-1]
    lightest = _first_copies(sizes, copy_weights, rising, count)
    heaviest = _first_copies(sizes, copy_weights, falling, count)
    if abs(room - int(weights[lightest].sum())) <= abs(room - int(weights[heaviest].sum())):
        order = rising
        taken[lightest] = True
    else:
        order = falling
        taken[heaviest] = True

    # Only single copies are set free, so that an exchange of one for one keeps the count.
    singles = order[sizes[order] == 1]
    inside = singles[taken[singles]][::-1]
    outside = singles[~taken[singles]]
    if len(inside) == 0 or len(outside) == 0:
        return None
    return _Border(taken, inside, outside)


def _first_copies(sizes: Ints, copy_weights: Floats, order: Ints, count: int) -> Ints:
    """Items from the front whose sizes add up to `count`, if the last few can make it up.

    Bundles of one item have the same weight for each copy, and make any count if the largest go first.
    """
    totals = running_totals(sizes[order])
    sure = max(int(totals.searchsorted(count, "right")) - 1, 0)
    if totals[sure] == count or sure == len(order):
        return order[:sure]

    # The count falls within one item. Choose afresh among its bundles, and then among the next few.
    ordered_weights = copy_weights[order]
    alike = np.flatnonzero(ordered_weights == ordered_weights[sure])
    start, end = alike[0], alike[-1] + 1
    bundles = order[start:end]
    largest_first = bundles[np.argsort(-sizes[bundles], kind="stable")]
    candidates = np.append(largest_first, order[end : end + _SPARE_BUNDLES])
    lacking = count - int(totals[start])
    added = []
    for item in candidates.tolist():
        if sizes[item] <= lacking:
            added.append(item)
            lacking -= int(sizes[item])
    return np.append(order[:start], added).astype(np.int64)


def _spread(weights: Ints, border: _Border, each_side: int, room: int) -> Ints:
    """So many ties from each side, spaced so that to exchange half of them would about fill the room."""

    def spaced(side: Ints, stride: float) -> Ints:
        places = np.arange(each_side) * min(stride, len(side) / each_side)
        return side[places.astype(np.int64)]

    longer_side = max(len(border.inside), len(border.outside))
    stride = 1.0
    while True:
        inside = spaced(border.inside, stride)
        outside = spaced(border.outside, stride)
        exchange = abs(int(weights[outside].sum() - weights[inside].sum()))
        if exchange >= 2 * abs(room) or stride * each_side >= longer_side:
            return np.concatenate([inside, outside])
        stride *= _STRIDE_GROWTH


def _fill(problem: Problem, taken: Flags, free: Ints, best: Best, watch: Watch) -> None:
    """Choose among the free items, on weights that are rounded up to fit a word."""
    free = free[ascending(problem.weights[free])]
    packing = taken.copy()
    packing[free] = False
    shift = max(int(problem.weights[free].sum()).bit_length() - _WEIGHT_BITS, 0)
    # Weights go up and the room goes down, so whatever fits here truly fits.
    weights = integer_array(-(-problem.weights[free] >> shift))
    room = (problem.capacity - int(problem.weights.dot(packing))) >> shift

    def keep(chosen: Flags) -> None:
        packing[free] = chosen
        best.offer(packing)

    if 0 < room < int(weights.sum()):
        interleaver = Interleaver(best, watch, alone=True)
        meet.solve(Task(weights, room, 0, keep, interleaver, watch))
