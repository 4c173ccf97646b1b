"""The k most valuable dead ends, by bounds instead of listing.

Price weight at the ratio of the break item. Each copy by which a packing departs from the linear optimum
then costs it that item's reduced cost, so only a *core* of items near that ratio can vary among the best.
A beam searches the core. Together they give a ceiling on every dead end not yet found, and whichever of
the two keeps the ceiling above the k-th value found is widened for the next pass.
"""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import NARROW, Ints, integer_array
from tupik.runtime.watch import Watch
from tupik.solvers.common.incumbent import Ranking
from tupik.solvers.common.ordering import by_ratio
from tupik.solvers.common.problem import Best
from tupik.solvers.common.reduction import reduce, total
from tupik.solvers.dead_ends.beam import Beam, Goal
from tupik.solvers.dead_ends.stock import Control, Stock, fill
from tupik.solvers.knapsack import portfolio

FIRST_CORE = 128
FIRST_WIDTH = 256
WIDTH_PER_PLACE = 8
PASSES_BEFORE_OPTIMUM = 2
_GROWTH = 4


class Entry(NamedTuple):
    """A dead end. Greater entries are more valuable, or as valuable and earlier in the paper's order."""

    value: int
    control: Control


class KBest(Ranking[Entry]):
    """The best dead ends so far, best first."""

    def __init__(self, stock: Stock, values: Ints, places: int) -> None:
        least_value = total(np.minimum(values, 0), stock.quantities)
        greatest_value = total(np.maximum(values, 0), stock.quantities)
        super().__init__(places, least_value, greatest_value)

    @property
    def entries(self) -> list[Entry]:
        return self.answer

    def add(self, entries: list[Entry]) -> None:
        """Keep the best of these and of those held."""
        self._rank(sorted({*self.entries, *entries}, reverse=True))


class _Pricing(NamedTuple):
    """The linear optimum without its fractional item, and the items by how little it costs to change them.

    A dead end that departs from `control` in item `nearest[i]` is worth at most `bounds[i]`.
    """

    control: Ints
    nearest: Ints
    bounds: Ints


def search(stock: Stock, values: Ints, leaders: KBest, watch: Watch) -> None:
    """Fill the places, and bring the ceiling down to the floor."""
    order = by_ratio(values, stock.weights)
    leaders.add([_completed(stock, values, np.zeros_like(stock.quantities), order)])
    if stock.capacity == stock.rest[0]:
        leaders.close()
        return
    pricing = _price(stock, values, order)
    leaders.tighten(int(pricing.bounds[0]))
    size, width = FIRST_CORE, max(FIRST_WIDTH, WIDTH_PER_PLACE * min(leaders.places, 1 << 32))
    passes = 0
    while not leaders.proved:
        size = min(size, int(np.count_nonzero(pricing.bounds > leaders.objective)))
        missed = _search_core(stock, values, pricing.control, pricing.nearest[:size], width, leaders, watch)
        outside = int(pricing.bounds[size:].max(initial=leaders.objective))
        leaders.tighten(max(missed, outside))
        size *= _GROWTH if outside > leaders.objective else 1
        width *= _GROWTH if missed > leaders.objective else 1
        passes += 1
        if passes == PASSES_BEFORE_OPTIMUM and not leaders.proved:
            _add_optimum(stock, values, order, leaders, watch)


def _price(stock: Stock, values: Ints, order: Ints) -> _Pricing:
    whole = int(
        np.searchsorted(np.cumsum((stock.weights * stock.quantities)[order]), stock.capacity, "right")
    )
    control = np.zeros_like(stock.quantities)
    control[order[:whole]] = stock.quantities[order[:whole]]
    value, weight = int(values[order[whole]]), int(stock.weights[order[whole]])
    reduced = values.astype(object) * weight - stock.weights.astype(object) * value
    # A dead end leaves less room than the heaviest item weighs, which matters if the price is negative.
    load = stock.capacity if value >= 0 else stock.capacity - int(stock.weights[0]) + 1
    linear = value * load + total(reduced, control)
    # Among equals, items beside the break give choice, and the lightest ones fill the last of the room.
    turns = np.minimum(2 * abs(np.arange(len(order)) - whole), len(order) - order)
    by_turn = order[np.argsort(turns, kind="stable")]
    nearest = by_turn[np.argsort(abs(reduced[by_turn]), kind="stable")]
    return _Pricing(control, nearest, (linear - abs(reduced[nearest])) // weight)


def _search_core(
    stock: Stock, values: Ints, control: Ints, core: Ints, width: int, leaders: KBest, watch: Watch
) -> int:
    """Add the best dead ends that keep to `control` outside the core; give a bound on those missed."""
    core, fixed = np.sort(core), control.copy()
    fixed[core] = 0
    left_out = fixed == 0
    left_out[core] = False
    room, offset = stock.capacity - total(stock.weights, fixed), total(values, fixed)
    slack = int(stock.weights[left_out].min(initial=room + 1))
    inner, worth = _widened(Stock.of(stock.weights[core], stock.quantities[core], room), values[core])
    lowest = total(np.minimum(worth, 0), inner.quantities) - 1
    beam = Beam(
        inner, worth, Goal(leaders.places, max(leaders.objective - offset, lowest), slack), width, watch
    )
    gains, choices = beam.run()
    entries = []
    for gain, choice in zip(gains.tolist(), choices, strict=True):
        watch.check()
        fixed[core] = choice
        entries.append(Entry(offset + gain, tuple(fixed.tolist())))
    leaders.add(entries)
    leaders.work += beam.work
    return offset + beam.missed if beam.missed > lowest else leaders.objective


def _widened(stock: Stock, values: Ints) -> tuple[Stock, Ints]:
    """Both in one width, which holds a few times any value times any load."""
    if 4 * (int(abs(values).max()) + 1) * max(int(stock.rest[0]), stock.capacity) < NARROW:
        return stock, values.astype(np.int64)
    weights, quantities, rest = (numbers.astype(object) for numbers in stock[:3])
    return Stock(weights, quantities, rest, stock.capacity), values.astype(object)


def _add_optimum(stock: Stock, values: Ints, order: Ints, leaders: KBest, watch: Watch) -> None:
    """No dead end beats the knapsack's optimum. Where many tie with it, that ends the search."""
    reduction = reduce(values, integer_array(stock.weights), stock.capacity, integer_array(stock.quantities))
    if reduction is not None and reduction.problem is not None:
        best = Best(reduction.problem)
        portfolio.solve(best.problem, best, watch)
        leaders.add([_completed(stock, values, reduction.counts(best.taken), order)])
        leaders.tighten(reduction.base_value + best.bound)


def _completed(stock: Stock, values: Ints, counts: Ints, order: Ints) -> Entry:
    """The dead end that a packing becomes when it is filled up in this order."""
    control = counts.astype(stock.quantities.dtype)
    room = stock.capacity - total(stock.weights, control)
    added = fill(stock.weights[order], (stock.quantities - control)[order], room)
    control[order] += np.array(list(added), control.dtype)
    return Entry(total(values, control), tuple(control.tolist()))
