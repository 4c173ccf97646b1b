"""The search for the most valuable load of several knapsacks: the least value left out."""

from collections import defaultdict

import numpy as np

from tupik.model.arrays import Ints, integer_array
from tupik.model.containers import Load
from tupik.model.errors import InputError
from tupik.model.instance import Number
from tupik.model.numbers import Numbers, column, not_negative
from tupik.model.status import Status
from tupik.runtime.search import Search, confirm, status_of
from tupik.runtime.watch import Watch
from tupik.solvers.common.reduction import total
from tupik.solvers.common.remainders import rounded_up
from tupik.solvers.containers import pooling
from tupik.solvers.patterns.order import Node, Order, Plans
from tupik.solvers.sums import quick

_MOST_BIT_STEPS = 8 * quick.SMALL_BITS
"""The most capacity times copies for which all totals are found. That takes time, but tightens the bounds."""


class Loading(Search[Load]):
    """Several knapsacks as an order for the pattern engine, and its plan in the caller's items.

    Equal items are merged, and so are equal knapsacks.
    """

    has_rounds = True

    def __init__(self, values: Numbers, weights: Numbers, capacities: Numbers) -> None:
        value_units, self._money = column(values, "values")
        weight_units, self._scale = not_negative(column(weights, "weights"), "weights")
        if len(value_units) != len(weight_units):
            raise InputError(f"there are {len(value_units)} values but {len(weight_units)} weights")
        self._values = value_units.tolist()
        self._weights = weight_units.tolist()

        # On the weights' scale every load is whole, so a capacity loses nothing by being rounded down.
        capacity_units, capacity_scale = column(capacities, "capacities")
        self._rooms = [
            capacity * self._scale.denominator // capacity_scale.denominator
            for capacity in capacity_units.tolist()
        ]
        self._is_feasible = min(self._rooms, default=0) >= 0

        self._useful_value = 0
        """The value of all the items that are worth taking and fit some knapsack."""
        self._weightless: list[int] = []
        """Those of them that are always taken."""
        by_kind = defaultdict(list)
        largest = max(self._rooms, default=-1)
        for item, (value, weight) in enumerate(zip(self._values, self._weights, strict=True)):
            if value > 0 and weight <= largest:
                self._useful_value += value
                if weight == 0:
                    self._weightless.append(item)
                else:
                    by_kind[weight, value].append(item)
        kinds = sorted(by_kind, reverse=True)
        self._members = [by_kind[kind] for kind in kinds]
        """The caller's items of each kind in the order."""

        self._knapsacks: list[list[int]] = []
        """The caller's knapsacks of each stock in the order."""
        self._plans: Plans | None = None
        """None if there is nothing to search."""
        if kinds and self._is_feasible:
            order, self._knapsacks = _order_of(kinds, self._members, self._rooms)
            self._plans = Plans(order)
            self._plans.offer(Node.root(order))  # to leave everything out is a plan too

    def run(self, watch: Watch) -> None:
        if self._plans is not None:
            pooling.solve(self._plans, watch)

    def standing(self) -> tuple[Number, Number]:
        return self._money.restore_with_bound(*self._value_and_bound())

    def result(self, stopped: Status | None) -> Load:
        if not self._is_feasible:
            return self._infeasible_load()

        parts = self._parts()
        loads = [sum(self._weights[item] for item in part) for part in parts]
        taken = [item for part in parts for item in part]
        value, bound = self._value_and_bound()
        fits = all(load <= room for load, room in zip(loads, self._rooms, strict=True))
        is_disjoint = len(set(taken)) == len(taken)
        confirm(
            fits and is_disjoint and sum(self._values[item] for item in taken) == value <= bound, "a load"
        )

        shown_value, shown_bound = self._money.restore_with_bound(value, bound)
        return Load(
            value=shown_value,
            parts=tuple(tuple(sorted(part)) for part in parts),
            weights=tuple(map(self._scale.restore, loads)),
            bound=shown_bound,
            gap=self._money.restore(bound - value),
            status=status_of(value == bound, stopped),
            method="auto",
            work=0 if self._plans is None else self._plans.work,
        )

    def _value_and_bound(self) -> tuple[int, int]:
        """A plan's cost is the value that it leaves out."""
        if self._plans is None:
            return self._useful_value, self._useful_value
        return self._useful_value - self._plans.cost, self._useful_value - self._plans.bound

    def _parts(self) -> list[list[int]]:
        """The caller's items in each of the caller's knapsacks."""
        parts: list[list[int]] = [[] for _ in self._rooms]
        if self._weightless:
            parts[0] += self._weightless
        if self._plans is None or self._plans.cuts is None:
            return parts

        unplaced = [iter(items) for items in self._members]
        unfilled = [iter(knapsacks) for knapsacks in self._knapsacks]
        for cut, times in self._plans.cuts:
            for _ in range(times):
                part = parts[next(unfilled[cut.stock])]
                part += [next(unplaced[kind]) for kind, copies in cut.pieces for _ in range(copies)]
        return parts

    def _infeasible_load(self) -> Load:
        """The answer when a capacity is negative, so that not even an empty knapsack keeps to it."""
        zero = self._money.restore(0)
        return Load(
            value=zero,
            parts=((),) * len(self._rooms),
            weights=(self._scale.restore(0),) * len(self._rooms),
            bound=zero,
            gap=zero,
            status=Status.INFEASIBLE,
            method="auto",
            work=0,
        )


def _order_of(
    kinds: list[tuple[int, int]], members: list[list[int]], rooms: list[int]
) -> tuple[Order, list[list[int]]]:
    """The order for these kinds of item, each a weight and a value; and the knapsacks of each stock in it."""
    sizes = integer_array([weight for weight, _ in kinds])
    demands = np.array([len(items) for items in members])

    by_capacity = defaultdict(list)
    sizes, rooms = rounded_up(sizes, demands, rooms)
    total_weight = total(sizes, demands)
    usable = _reachable(sizes, demands, [min(room, total_weight) for room in rooms])
    for knapsack, capacity in enumerate(usable):
        if capacity:
            by_capacity[capacity].append(knapsack)
    knapsacks = list(by_capacity.values())

    order = Order(
        sizes=sizes,
        demands=demands,
        capacities=list(by_capacity),
        costs=[0] * len(knapsacks),
        counts=np.array([len(equals) for equals in knapsacks]),
        values=integer_array([value for _, value in kinds]),
    )
    return order, knapsacks


def _reachable(sizes: Ints, demands: Ints, capacities: list[int]) -> list[int]:
    """Each capacity, lowered to a total that the items can make where that is quickly known."""
    largest = max(capacities)
    if largest * int(demands.sum()) > _MOST_BIT_STEPS:
        lightest = int(sizes[-1])
        return [capacity if capacity >= lightest else 0 for capacity in capacities]

    totals = 1  # bit t is set if some items weigh t together
    mask = (2 << largest) - 1
    for size in np.repeat(sizes, demands).tolist():
        totals = (totals | (totals << size)) & mask
    return [(totals & ((2 << capacity) - 1)).bit_length() - 1 for capacity in capacities]
