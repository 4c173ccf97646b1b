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
from tupik.solvers.patterns.order import Cut, Node, Order

_PRECISION = 1 << 32


class Prices(NamedTuple):
    """Whole prices, each unit of which costs `rate`; each stock's K; and the bound on plans through the
    node.
    """

    worths: Ints
    rate: Fraction
    bests: list[int]
    bound: Fraction

    def least_worth(self, stock: int, order: Order, target: int) -> int:
        """What a pattern must be worth to be in a plan that costs `target` or less."""
        most = max(self.bests[stock] * self.rate, Fraction(order.costs[stock]))
        return math.ceil((most - (target - self.bound)) / self.rate)


def by_size(order: Order) -> Fraction:
    """The bound of prices in proportion to the sizes, for an order that must be met.

    With one stock, pieces below some size may be free if those that only they fit beside cost a whole bin
    (Martello and Toth's L2). No pattern is then worth more than the capacity.
    """
    worths, capacity = order.sizes, order.capacities[0]
    if len(order.costs) == 1:
        sizes, short = order.sizes.astype(object), np.flatnonzero(2 * order.sizes <= capacity)
        lengths, pieces = running_totals(sizes * order.demands), running_totals(order.demands).astype(object)
        alone = (-sizes).searchsorted(sizes[short] - capacity)
        if len(short):
            least = sizes[short[(pieces[alone] * capacity + lengths[short + 1] - lengths[alone]).argmax()]]
            worths = integer_array(
                np.where(sizes > capacity - least, np.array(capacity, object), sizes * (sizes >= least))
            )
    root = Node.root(order)
    return max(
        _best_rate(order, root, own, order.capacities, Fraction(1)).bound for own in (order.sizes, worths)
    )


def proved(master: Master, node: Node, target: int, watch: Watch) -> Prices:
    """The best prices at a node that the master has solved. On a coarse grid, that takes further patterns."""
    best = _exact(master, node, master.centre, watch)[0]
    step = master.scaled(master.order.step)
    while master.grain > 1 and best.bound <= target:
        value, bound = master.value, master.scaled(math.ceil(best.bound) - node.cost)
        if (
            value <= master.scaled(target - node.cost)
            and step > 1e-6
            and math.ceil(bound / step - 1e-9) * step >= value
        ):
            break
        watch.check()
        prices, cuts = _exact(master, node, master.duals, watch)
        best = max(best, prices, key=lambda one: one.bound)
        if not sum(master.add(cut, only_if_it_pays=True) for cut in cuts):
            break
        master.resume()
    return best


def _exact(master: Master, node: Node, duals: Floats, watch: Watch) -> tuple[Prices, list[Cut]]:
    order, rate = master.order, Fraction(master.unit, _PRECISION)
    worths = (np.clip(np.nan_to_num(duals), 0, 1e4) * _PRECISION).astype(np.int64) * (node.demands > 0)
    if order.values is not None:
        most = (order.values.astype(object) * _PRECISION // master.unit).astype(np.int64)
        worths = np.where(node.forced, worths, np.minimum(worths, most))
    worths = integer_array(worths)
    if master.grain == 1:
        table, cuts = completions(order.sizes, node.demands, worths, max(order.capacities), 1)[0], []
        bests = table[order.capacities].tolist()
    else:
        rooms = {room for room, count in zip(order.capacities, node.counts, strict=True) if count}
        found = {room: best_counts(worths, order.sizes, room, node.demands, watch) for room in rooms}
        cuts = [Cut.of(stock, found.get(room, worths[:0])) for stock, room in enumerate(order.capacities)]
        bests = [cut.load(worths) for cut in cuts]
    return _best_rate(order, node, worths, bests, rate), [cut for cut in cuts if node.counts[cut.stock]]


def _best_rate(order: Order, node: Node, worths: Ints, bests: list[int], rate: Fraction) -> Prices:
    """Where nothing may be left out, any rate serves. The bound bends where a stock's K meets its cost."""
    worth, stock = (
        total(worths, node.demands),
        list(zip(node.counts.tolist(), bests, order.costs, strict=True)),
    )
    rates = {rate}
    if order.values is None:
        rates |= {Fraction(cost, best) for _, best, cost in stock if cost and best}
        if worth > sum(count * best for count, best, _ in stock):  # no plan exists, and the bound has no end
            rates = {Fraction(2 * order.dearest + order.step)}

    def bound(rate: Fraction) -> Fraction:
        top, bottom = rate.as_integer_ratio()
        return node.cost + Fraction(
            top * worth - sum(count * max(top * best - bottom * cost, 0) for count, best, cost in stock),
            bottom,
        )

    rate = max(sorted(rates), key=bound)
    return Prices(worths, rate, bests, bound(rate))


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
    table = np.zeros((rows, capacity + 1), integer_array([total(worths, demands)]).dtype)
    row = np.zeros(capacity + 1, table.dtype)
    for item, size, demand, worth in reversed(
        list(zip(range(len(sizes)), sizes.tolist(), demands.tolist(), worths.tolist(), strict=True))
    ):
        if size == 0:
            row += worth * demand
        left, copies = min(demand, capacity // size) if size and worth else 0, 1
        while copies := min(copies, left):
            np.maximum(row[copies * size :], row[: -copies * size] + copies * worth, out=row[copies * size :])
            left, copies = left - copies, 2 * copies
        if item < rows:
            table[item] = row
    return table
