"""Exact bounds from approximate duals.

Give each item a price, no more than the cost of leaving it out, and let K be the most that a pattern of a
stock is worth. A plan costs at least the worth of all that is wanted, less the count of each stock times
what its K exceeds its cost by. That holds for any prices, so they are the duals rounded to integers, and
K comes from an exact knapsack. A pattern that is worth less than K, or than its cost, raises the bound
by the difference. So a plan near the bound uses only patterns that are worth nearly that much.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Floats, Ints, integer_array, running_totals
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best
from tupik.solvers.common.reduction import reduce, total
from tupik.solvers.methods import auto
from tupik.solvers.patterns.master import Master
from tupik.solvers.patterns.master_kernel import SLACK
from tupik.solvers.patterns.order import Cut, Node, Order

_PRECISION = 1 << 32
"""The whole price of a dual of 1. More loses less to rounding, but needs wide integers sooner."""

_LARGEST_DUAL = 1e4
"""Duals are capped here, so that even a wild one gives a price that fits a word."""

_ROUNDING_ERROR = 1e-9
"""A number of steps that passes a whole number by less is not rounded up."""


class Prices(NamedTuple):
    """Whole prices at a node, and what they prove."""

    worths: Ints
    """The price of each item."""
    rate: Fraction
    """The cost of one unit of price."""
    best_worths: list[int]
    """Each stock's K."""
    bound: Fraction
    """No plan through the node costs less."""

    def least_worth(self, stock: int, order: Order, target: int) -> int:
        """What a pattern must be worth to be in a plan that costs `target` or less."""
        full_worth = max(self.best_worths[stock] * self.rate, Fraction(order.costs[stock]))
        gap = target - self.bound
        return math.ceil((full_worth - gap) / self.rate)


def bound_by_size(order: Order) -> Fraction:
    """The bound of prices in proportion to the sizes, for an order that must be met.

    With one stock, Martello and Toth's prices are tried too. Either way no pattern is worth more than its
    capacity, which therefore serves as K.
    """
    root = Node.root(order)
    bound = _at_best_rate(order, root, order.sizes, order.capacities, Fraction(1)).bound
    if len(order.costs) == 1:
        bound = max(bound, _at_best_rate(order, root, _l2_worths(order), order.capacities, Fraction(1)).bound)
    return bound


def _l2_worths(order: Order) -> Ints:
    """The prices behind Martello and Toth's bound L2, for one stock.

    Pieces below some threshold are free, and those that only they fit beside cost a whole bin. The threshold
    is the size, of half a bin at most, that gives the greatest total.
    """
    capacity = order.capacities[0]
    short_items = np.flatnonzero(2 * order.sizes <= capacity)
    if not len(short_items):
        return order.sizes

    sizes = order.sizes.astype(object)
    length_before = running_totals(sizes * order.demands)
    pieces_before = running_totals(order.demands).astype(object)
    # With each short item as the threshold: the items before `first_sharing` leave no room for it.
    first_sharing = (-sizes).searchsorted(sizes[short_items] - capacity)
    whole_bins = pieces_before[first_sharing] * capacity
    shared_length = length_before[short_items + 1] - length_before[first_sharing]
    threshold = sizes[short_items[(whole_bins + shared_length).argmax()]]

    worths = np.where(sizes >= threshold, sizes, 0)
    worths[sizes > capacity - threshold] = capacity
    return integer_array(worths)


def proved(master: Master, node: Node, target: int, watch: Watch) -> Prices:
    """The best prices at a node that the master has solved.

    A coarse grid misses patterns. So there, column generation goes on with those of the exact knapsacks.
    """
    best, _ = _exact(master, node, master.centre, watch)
    step = master.scaled(master.order.step)
    while master.grain > 1 and best.bound <= target:
        if _cannot_rise(best.bound, master, node, target, step):
            break
        watch.check()
        prices, cuts = _exact(master, node, master.duals, watch)
        if prices.bound > best.bound:
            best = prices
        added = [master.add(cut, only_if_it_pays=True) for cut in cuts]
        if not any(added):
            break
        master.resume()
    return best


def _cannot_rise(bound: Fraction, master: Master, node: Node, target: int, step: float) -> bool:
    """Whether the master's value, which no prices can beat, is within the target and the rounded bound.

    `step` is the scaled difference between one cost that a plan can have and the next.
    """
    if not (master.value <= master.scaled(target - node.cost) and step > SLACK):
        return False
    scaled_bound = master.scaled(math.ceil(bound) - node.cost)
    return math.ceil(scaled_bound / step - _ROUNDING_ERROR) * step >= master.value


def _exact(master: Master, node: Node, duals: Floats, watch: Watch) -> tuple[Prices, list[Cut]]:
    """What the duals prove; and on a coarse grid, the best pattern of each stock that is left."""
    order = master.order
    worths = _whole_prices(duals, node, order, master.unit)
    cuts = []
    if master.grain == 1:
        table = completions(order.sizes, node.demands, worths, max(order.capacities), rows=1)
        best_worths = table[0, order.capacities].tolist()
    else:
        # Stocks of one capacity share a knapsack. The K of a stock that is used up does not matter.
        rooms = {room for room, count in zip(order.capacities, node.counts, strict=True) if count}
        fillings = {room: best_counts(worths, order.sizes, room, node.demands, watch) for room in rooms}
        best_worths = []
        for stock, room in enumerate(order.capacities):
            cut = Cut.of(stock, fillings[room]) if room in fillings else Cut(stock, ())
            best_worths.append(cut.load(worths))
            if node.counts[stock]:
                cuts.append(cut)
    return _at_best_rate(order, node, worths, best_worths, Fraction(master.unit, _PRECISION)), cuts


def _whole_prices(duals: Floats, node: Node, order: Order, unit: int) -> Ints:
    """The duals as integers. Whatever the floats hold, these are prices for which the bound is true."""
    worths = (np.clip(np.nan_to_num(duals), 0, _LARGEST_DUAL) * _PRECISION).astype(np.int64)
    worths[node.demands == 0] = 0
    if order.values is not None:
        fees = (order.values.astype(object) * _PRECISION // unit).astype(np.int64)
        worths = np.where(node.forced, worths, np.minimum(worths, fees))
    return integer_array(worths)


def _at_best_rate(order: Order, node: Node, worths: Ints, best_worths: list[int], rate: Fraction) -> Prices:
    """The prices with their bound, at `rate` or at a better one.

    Where nothing may be left out, any rate serves. The bound bends where a stock's K meets its cost, so
    those rates are the ones to try.
    """
    wanted_worth = total(worths, node.demands)
    stocks = list(zip(node.counts.tolist(), best_worths, order.costs, strict=True))
    rates = {rate}
    if order.values is None:
        if wanted_worth > sum(count * best_worth for count, best_worth, _ in stocks):
            # No plan exists, and the bound grows without end. At this rate it passes the cost of any plan.
            rates = {Fraction(2 * order.dearest + order.step)}
        else:
            rates |= {Fraction(cost, best_worth) for _, best_worth, cost in stocks if cost and best_worth}

    def bound_at(rate: Fraction) -> Fraction:
        top, bottom = rate.as_integer_ratio()  # integers are quicker to add than fractions
        gains = sum(count * max(top * best_worth - bottom * cost, 0) for count, best_worth, cost in stocks)
        return node.cost + Fraction(top * wanted_worth - gains, bottom)

    best_rate = max(sorted(rates), key=bound_at)
    return Prices(worths, best_rate, best_worths, bound_at(best_rate))


def best_counts(worths: Ints, sizes: Ints, capacity: int, demands: Ints, watch: Watch) -> Ints:
    """The copies of each item in an optimal knapsack."""
    reduction = reduce(worths, sizes, capacity, demands)
    assert reduction is not None
    taken = np.zeros(0, np.bool_)
    if reduction.problem is not None:
        best = Best(reduction.problem)
        auto.solve(reduction.problem, best, watch)
        taken = best.taken
    return reduction.counts(taken).astype(np.int64)


def completions(sizes: Ints, demands: Ints, worths: Ints, capacity: int, rows: int) -> Ints:
    """For the items from each of the first `rows` places on, the most worth that fits each room."""
    kind = integer_array([total(worths, demands)]).dtype
    table = np.zeros((rows, capacity + 1), kind)
    row = np.zeros(capacity + 1, kind)
    items = list(enumerate(zip(sizes.tolist(), demands.tolist(), worths.tolist(), strict=True)))
    for item, (size, demand, worth) in reversed(items):
        add_copies(row, size, worth, demand)
        if item < rows:
            table[item] = row
    return table


def add_copies(best_worths: Ints, size: int, worth: int, demand: int) -> None:
    """Bellman's step: let the most worth that fits each room use up to `demand` copies of one more item."""
    if size == 0:  # it is shorter than a cell of the caller's grid
        best_worths += worth * demand
    elif worth:
        # Bundles of 1, 2, 4, … copies, and the rest, can make up any number of them.
        left = min(demand, (len(best_worths) - 1) // size)
        copies = 1
        while left:
            copies = min(copies, left)
            length = copies * size
            roomy = best_worths[length:]
            np.maximum(roomy, best_worths[:-length] + copies * worth, out=roomy)
            left -= copies
            copies *= 2
