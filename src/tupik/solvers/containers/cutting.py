"""The search for the cheapest cutting plan."""

import math
from collections import defaultdict, deque

import numpy as np

from tupik.model.arrays import integer_array
from tupik.model.containers import Plan
from tupik.model.instance import Number
from tupik.model.status import Status
from tupik.runtime.search import Search, confirm, status_of
from tupik.runtime.watch import Watch
from tupik.solvers.containers.cut_list import CutList, named
from tupik.solvers.containers.leftovers import gathered
from tupik.solvers.patterns import engine
from tupik.solvers.patterns.order import Cuts, Order, Plans


class Cutting(Search[Plan]):
    """Each piece and each bar gets one kerf more, which leaves one between neighbours. Equal sizes are
    merged.
    """

    def __init__(self, given: CutList) -> None:
        self._given, by_size = given, defaultdict(list)
        self._stocks = [stock for stock, count in enumerate(given.counts) if count]
        longest = max((given.capacities[stock] for stock in self._stocks), default=-1)
        wanted = [item for item, copies in enumerate(given.quantities) if copies]
        self._oversize = tuple(item for item in wanted if given.sizes[item] > longest)
        for item in wanted:
            by_size[given.sizes[item] + given.kerf].append(item)
        self._members = [by_size[size] for size in sorted(by_size, reverse=True)]
        self._plans = Plans(self._order()) if wanted and not self._oversize else None
        self._tidied: Cuts | None = None

    def _order(self) -> Order:
        given = self._given
        sizes = [given.sizes[items[0]] + given.kerf for items in self._members]
        demands = [sum(given.quantities[item] for item in items) for items in self._members]
        grain, whole = math.gcd(*sizes) or 1, sum(map(int.__mul__, sizes, demands))
        # Pieces of no length still need a bin: they get a size so small that all fit in any.
        slivers = demands[-1] if sizes[-1] == 0 else 0
        rooms = [
            min(given.capacities[stock] + given.kerf, whole) // grain * (slivers + 1) + slivers
            for stock in self._stocks
        ]
        units = integer_array([size // grain * (slivers + 1) or 1 for size in sizes])
        self._stocks, rooms = (
            [one for one, room in zip(ones, rooms, strict=True) if room >= units[-1]]
            for ones in (self._stocks, rooms)
        )
        counts = np.array([given.counts[stock] for stock in self._stocks])
        order = Order(units, np.array(demands), rooms, [given.costs[stock] for stock in self._stocks], counts)
        return order.with_prepaid() if len(rooms) > 1 else order

    def run(self, watch: Watch) -> None:
        if self._plans is not None:
            engine.solve(self._plans, watch)
            self._tidied = self._plans.cuts and gathered(self._plans.cuts, self._plans.order)

    def standing(self) -> tuple[Number, Number] | None:
        plans = self._plans
        if plans is None or plans.cuts is None:
            return None
        return self._given.money.restore_with_bound(plans.cost, min(plans.bound, plans.cost))

    def result(self, stopped: Status | None) -> Plan | None:
        given, plans, zero = self._given, self._plans, self._given.money.restore(0)
        if plans is None or plans.cuts is None:
            if plans is not None and not plans.proved:
                return None
            status = Status.INFEASIBLE if self._members else Status.OPTIMAL
            return Plan(zero, (), zero, zero, status, "auto", plans.work if plans else 0, self._oversize)
        queues = [deque([item, given.quantities[item]] for item in items) for items in self._members]
        cuts = self._tidied or plans.cuts
        patterns = given.patterns(
            (self._stocks[cut.stock], *own) for cut, times in cuts for own in named(cut.pieces, times, queues)
        )
        confirm(
            sum(given.costs[one.stock] * one.times for one in patterns) == plans.cost >= plans.bound,
            "a plan's cost",
        )
        cost, bound = given.money.restore_with_bound(plans.cost, plans.bound)
        gap = given.money.restore(plans.cost - plans.bound)
        return Plan(cost, patterns, bound, gap, status_of(plans.proved, stopped), "auto", plans.work)
