"""The k most valuable dead ends, by bounds instead of listing.

Price weight at the ratio of the break item. Each copy by which a packing departs from the linear optimum
then costs it that item's reduced cost, so only a *core* of items near that ratio can vary among the best.
A beam searches the core. Together they give a bound on every dead end not yet found, and whichever of
the two keeps the bound above the k-th value found is widened for the next pass.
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
"""The items that may vary in the first pass. More make it dearer, and likelier to be the last."""

FIRST_WIDTH = 256
"""The least number of branches that the first pass keeps at each item, with the same trade."""

WIDTH_PER_PLACE = 8
"""The first width for each place, where there are many places to fill."""

PASSES_BEFORE_OPTIMUM = 2
"""The passes that may end the search before the knapsack is solved for its bound."""

_GROWTH = 4
"""How many times a core or a beam is widened. More means fewer passes, but a last one that overshoots."""

_MOST_PLACES = 1 << 32
"""More places than this do not widen the first beam, whose width must fit a word."""

_HEADROOM = 4
"""A bound adds up a few products of a value and a load, so words must hold this many."""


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
    """Fill the places, and bring the bound down to the value of the last."""
    order = by_ratio(values, stock.weights)
    greedy = _completed(stock, values, np.zeros_like(stock.quantities), order)
    leaders.add([greedy])
    if stock.capacity == stock.rest[0]:  # everything fits, so there is no other dead end
        leaders.close()
        return
    pricing = _price(stock, values, order)
    leaders.tighten(int(pricing.bounds[0]))

    core_size = FIRST_CORE
    width = max(FIRST_WIDTH, WIDTH_PER_PLACE * min(leaders.places, _MOST_PLACES))
    passes = 0
    while not leaders.proved:
        items_that_may_vary = int(np.count_nonzero(pricing.bounds > leaders.objective))
        core_size = min(core_size, items_that_may_vary)
        core = pricing.nearest[:core_size]
        missed_by_beam = _search_core(stock, values, pricing.control, core, width, leaders, watch)
        missed_by_core = int(pricing.bounds[core_size:].max(initial=leaders.objective))
        leaders.tighten(max(missed_by_beam, missed_by_core))

        if missed_by_core > leaders.objective:
            core_size *= _GROWTH
        if missed_by_beam > leaders.objective:
            width *= _GROWTH
        passes += 1
        if passes == PASSES_BEFORE_OPTIMUM and not leaders.proved:
            _add_optimum(stock, values, order, leaders, watch)


def _price(stock: Stock, values: Ints, order: Ints) -> _Pricing:
    """Price a stock that does not all fit, given its items by falling ratio."""
    loads = np.cumsum((stock.weights * stock.quantities)[order])
    break_place = int(np.searchsorted(loads, stock.capacity, "right"))
    before_break = order[:break_place]
    control = np.zeros_like(stock.quantities)
    control[before_break] = stock.quantities[before_break]

    # Reduced values and the linear bound are multiplied by the break weight, which keeps them whole.
    break_value = int(values[order[break_place]])
    break_weight = int(stock.weights[order[break_place]])
    reduced = values.astype(object) * break_weight - stock.weights.astype(object) * break_value
    # A dead end leaves less room than the heaviest item weighs, which matters if the price is negative.
    best_load = stock.capacity if break_value >= 0 else stock.capacity - int(stock.weights[0]) + 1
    linear_bound = break_value * best_load + total(reduced, control)

    # Among equals, items beside the break give choice, and the lightest ones fill the last of the room.
    # The two kinds alternate: an item ranks as the better of its ranks among them.
    rank_from_break = 2 * abs(np.arange(len(order)) - break_place)
    rank_from_lightest = len(order) - order
    tie_order = order[np.argsort(np.minimum(rank_from_break, rank_from_lightest), kind="stable")]
    nearest = tie_order[np.argsort(abs(reduced[tie_order]), kind="stable")]
    return _Pricing(control, nearest, (linear_bound - abs(reduced[nearest])) // break_weight)


def _search_core(
    stock: Stock, values: Ints, control: Ints, core: Ints, width: int, leaders: KBest, watch: Watch
) -> int:
    """Add the best dead ends that keep to `control` outside the core; give a bound on those missed."""
    core = np.sort(core)  # heaviest first, as a stock must be
    counts = control.copy()
    counts[core] = 0
    room = stock.capacity - total(stock.weights, counts)
    fixed_value = total(values, counts)

    # A dead end of the core is one of the whole stock only if no item left out elsewhere fits either.
    left_out = counts == 0
    left_out[core] = False
    slack = int(stock.weights[left_out].min(initial=room + 1))

    core_stock = Stock.of(stock.weights[core], stock.quantities[core], room)
    core_stock, core_values = _widened(core_stock, values[core])
    # A floor just below every packing of the core is low enough, and is within the arrays' range.
    below_all = total(np.minimum(core_values, 0), core_stock.quantities) - 1
    floor = max(leaders.objective - fixed_value, below_all)
    beam = Beam(core_stock, core_values, Goal(leaders.places, floor, slack), width, watch)
    gains, core_controls = beam.run()

    entries = []
    for gain, core_control in zip(gains.tolist(), core_controls, strict=True):
        watch.check()
        counts[core] = core_control
        entries.append(Entry(fixed_value + gain, tuple(counts.tolist())))
    leaders.add(entries)
    leaders.work += beam.work

    if beam.missed > below_all:
        return fixed_value + beam.missed
    return leaders.objective  # the beam missed nothing


def _widened(stock: Stock, values: Ints) -> tuple[Stock, Ints]:
    """Both in one width, which holds a few times any value times any load."""
    value_limit = int(abs(values).max()) + 1
    greatest_load = max(int(stock.rest[0]), stock.capacity)
    if _HEADROOM * value_limit * greatest_load < NARROW:
        return stock, values.astype(np.int64)
    wide_stock = Stock(
        weights=stock.weights.astype(object),
        quantities=stock.quantities.astype(object),
        rest=stock.rest.astype(object),
        capacity=stock.capacity,
    )
    return wide_stock, values.astype(object)


def _add_optimum(stock: Stock, values: Ints, order: Ints, leaders: KBest, watch: Watch) -> None:
    """No dead end beats the knapsack's optimum. Where many tie with it, that ends the search."""
    reduction = reduce(values, integer_array(stock.weights), stock.capacity, integer_array(stock.quantities))
    if reduction is None or reduction.problem is None:
        return
    best = Best(reduction.problem)
    portfolio.solve(best.problem, best, watch)
    leaders.add([_completed(stock, values, reduction.counts(best.taken), order)])
    leaders.tighten(reduction.base_value + best.bound)


def _completed(stock: Stock, values: Ints, counts: Ints, order: Ints) -> Entry:
    """The dead end that a packing becomes when it is filled up in this order."""
    control = counts.astype(stock.quantities.dtype)
    room = stock.capacity - total(stock.weights, control)
    spare_copies = stock.quantities - control
    added = list(fill(stock.weights[order], spare_copies[order], room))
    control[order] += np.array(added, control.dtype)
    return Entry(total(values, control), tuple(control.tolist()))
