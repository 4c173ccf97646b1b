"""The search for the cheapest cutting plan."""

import math
from collections import defaultdict, deque
from collections.abc import Iterator
from operator import mul

import numpy as np

from tupik.model.arrays import integer_array
from tupik.model.containers import Plan
from tupik.model.instance import Number
from tupik.model.status import Status
from tupik.runtime.search import Search, confirm, status_of
from tupik.runtime.watch import Watch
from tupik.solvers.common.remainders import rounded_up
from tupik.solvers.containers.cut_list import CutList
from tupik.solvers.containers.leftovers import gathered
from tupik.solvers.patterns import engine
from tupik.solvers.patterns.order import Cuts, Order, Pieces, Plans


class Cutting(Search[Plan]):
    """A cut list as an order for the pattern engine, and its plan in the caller's items.

    Each piece and each bar gets one kerf more, which leaves one between neighbours. Equal sizes are merged,
    and so is stock that holds and costs the same.
    """

    has_rounds = True

    def __init__(self, given: CutList) -> None:
        self._given = given
        available = [stock for stock, count in enumerate(given.counts) if count]
        longest = max((given.capacities[stock] for stock in available), default=-1)
        wanted = [item for item, copies in enumerate(given.quantities) if copies]
        self._oversize = tuple(item for item in wanted if given.sizes[item] > longest)

        by_size = defaultdict(list)
        for item in wanted:
            by_size[given.sizes[item]].append(item)
        self._members = [by_size[size] for size in sorted(by_size, reverse=True)]
        """The caller's items of each size in the order."""

        self._stocks: list[list[int]] = []
        """The caller's positions of each stock in the order."""
        self._plans: Plans | None = None
        """None if there is nothing to search: no piece is wanted, or one fits no stock."""
        self._gathered: Cuts | None = None
        """The proved plan, with its waste gathered."""
        if wanted and not self._oversize:
            order, self._stocks = _order_of(given, self._members, available)
            self._plans = Plans(order)

    def run(self, watch: Watch) -> None:
        plans = self._plans
        if plans is None:
            return
        engine.solve(plans, watch)
        if plans.cuts:
            self._gathered = gathered(plans.cuts, plans.order)

    def standing(self) -> tuple[Number, Number] | None:
        plans = self._plans
        if plans is None or plans.cuts is None:
            return None
        return self._given.money.restore_with_bound(plans.cost, min(plans.bound, plans.cost))

    def result(self, stopped: Status | None) -> Plan | None:
        given = self._given
        plans = self._plans
        if plans is None:
            return self._empty_plan(Status.INFEASIBLE if self._oversize else Status.OPTIMAL, work=0)
        if plans.cuts is None:
            return self._empty_plan(Status.INFEASIBLE, plans.work) if plans.proved else None

        patterns = given.patterns(self._bins(self._gathered or plans.cuts))
        paid = sum(given.costs[pattern.stock] * pattern.times for pattern in patterns)
        confirm(paid == plans.cost >= plans.bound, "a plan's cost")
        cost, bound = given.money.restore_with_bound(plans.cost, plans.bound)
        return Plan(
            cost=cost,
            patterns=patterns,
            bound=bound,
            gap=given.money.restore(plans.cost - plans.bound),
            status=status_of(plans.proved, stopped),
            method="auto",
            work=plans.work,
        )

    def _empty_plan(self, status: Status, work: int) -> Plan:
        zero = self._given.money.restore(0)
        return Plan(
            cost=zero,
            patterns=(),
            bound=zero,
            gap=zero,
            status=status,
            method="auto",
            work=work,
            oversize=self._oversize,
        )

    def _bins(self, cuts: Cuts) -> Iterator[tuple[int, Pieces, int]]:
        """The cuts in the caller's stock and items, with their repeats. A cut may become several."""
        left = self._given.quantities.copy()
        queues = [deque(items) for items in self._members]  # of each size, the items with copies left
        in_stock = self._given.counts.copy()
        for cut, times in cuts:
            while times:
                stock = next(stock for stock in self._stocks[cut.stock] if in_stock[stock])
                # Bins are alike while the first item of each size lasts. One that it cannot fill is unique.
                lasting = min(left[queues[size][0]] // copies for size, copies in cut.pieces)
                repeats = max(min(times, lasting, in_stock[stock]), 1)
                pieces = []
                for size, copies in cut.pieces:
                    while copies:
                        item = queues[size][0]
                        share = min(copies, left[item])
                        pieces.append((item, share))
                        copies -= share
                        left[item] -= share * repeats
                        if not left[item]:
                            queues[size].popleft()
                yield stock, tuple(pieces), repeats
                in_stock[stock] -= repeats
                times -= repeats


def _order_of(
    given: CutList, members: list[list[int]], available: list[int]
) -> tuple[Order, list[list[int]]]:
    """The order in smaller numbers that allow the same plans; and its stocks, which each hold a piece."""
    lengths = [given.sizes[items[0]] + given.kerf for items in members]
    demands = [sum(given.quantities[item] for item in items) for items in members]
    divisor = math.gcd(*lengths) or 1
    total_length = sum(map(mul, lengths, demands))

    # Pieces of no length still need a bin. They get size 1, and the rest is stretched until all fit in any.
    slivers = demands[-1] if lengths[-1] == 0 else 0
    stretch = slivers + 1
    sizes = [length // divisor * stretch if length else 1 for length in lengths]

    by_kind = defaultdict(list)
    for stock in available:
        usable = min(given.capacities[stock] + given.kerf, total_length)
        capacity = usable // divisor * stretch + slivers
        if capacity >= sizes[-1]:
            by_kind[capacity, given.costs[stock]].append(stock)
    stocks = list(by_kind.values())

    capacities = [capacity for capacity, _ in by_kind]
    whole_sizes, capacities = rounded_up(integer_array(sizes), np.array(demands), capacities)
    order = Order(
        sizes=whole_sizes,
        demands=np.array(demands),
        capacities=capacities,
        costs=[cost for _, cost in by_kind],
        counts=np.array(
            [min(sum(given.counts[stock] for stock in equals), sum(demands)) for equals in stocks]
        ),
    )
    if len(stocks) > 1:
        order = order.with_prepaid()
    return order, stocks
