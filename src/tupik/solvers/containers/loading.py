"""The search for the most valuable load of several knapsacks: the least value left out."""

from collections import defaultdict

import numpy as np

from tupik.model.arrays import integer_array
from tupik.model.containers import Load
from tupik.model.errors import InputError
from tupik.model.instance import Number
from tupik.model.numbers import Numbers, column, not_negative
from tupik.model.status import Status
from tupik.runtime.search import Search, confirm, status_of
from tupik.runtime.watch import Watch
from tupik.solvers.containers import pooling
from tupik.solvers.patterns.order import Node, Order, Plans


class Loading(Search[Load]):
    """Equal items are merged, and so are equal knapsacks."""

    def __init__(self, values: Numbers, weights: Numbers, capacities: Numbers) -> None:
        (worths, self._money), (hefts, self._scale) = (
            column(values, "values"),
            not_negative(column(weights, "weights"), "weights"),
        )
        if len(worths) != len(hefts):
            raise InputError(f"there are {len(worths)} values but {len(hefts)} weights")
        rooms, own = column(capacities, "capacities")
        self._values, self._weights = worths.tolist(), hefts.tolist()
        self._rooms = [room * self._scale.denominator // own.denominator for room in rooms.tolist()]
        items, knapsacks, largest = defaultdict(list), defaultdict(list), max(self._rooms, default=-1)
        for item, (value, weight) in enumerate(zip(self._values, self._weights, strict=True)):
            if value > 0 and weight <= largest:
                items[weight, value].append(item)
        self._whole = sum(value * len(own) for (_, value), own in items.items())
        self._weightless = [item for kind in list(items) if kind[0] == 0 for item in items.pop(kind)]
        kinds, heaviest = (
            sorted(items, reverse=True),
            sum(weight * len(own) for (weight, _), own in items.items()),
        )
        self._members, self._plans = [items[kind] for kind in kinds], None
        if kinds and min(self._rooms) >= 0:
            sizes, demands = (
                integer_array([weight for weight, _ in kinds]),
                np.array(list(map(len, self._members))),
            )
            for knapsack, room in enumerate(
                pooling.reachable(sizes, demands, [min(room, heaviest) for room in self._rooms])
            ):
                knapsacks[room].append(knapsack)
            knapsacks.pop(0, None)
            counts, fees = (
                np.array(list(map(len, knapsacks.values()))),
                integer_array([value for _, value in kinds]),
            )
            self._plans = Plans(
                order := Order(sizes, demands, list(knapsacks), [0] * len(knapsacks), counts, fees)
            )
            self._plans.offer(Node.root(order))
        self._knapsacks = list(knapsacks.values())

    def run(self, watch: Watch) -> None:
        if self._plans is not None:
            pooling.solve(self._plans, watch)

    def _figures(self) -> tuple[int, int]:
        plans = self._plans
        return (self._whole - plans.cost, self._whole - plans.bound) if plans else (self._whole, self._whole)

    def standing(self) -> tuple[Number, Number]:
        return self._money.restore_with_bound(*self._figures())

    def result(self, stopped: Status | None) -> Load:
        parts: list[list[int]] = [[] for _ in self._rooms]
        if min(self._rooms, default=0) < 0:
            zero = self._money.restore(0)
            return Load(
                zero,
                ((),) * len(parts),
                (self._scale.restore(0),) * len(parts),
                zero,
                zero,
                Status.INFEASIBLE,
                "auto",
                0,
            )
        members, knapsacks = [iter(own) for own in self._members], [iter(own) for own in self._knapsacks]
        for cut, times in (self._plans and self._plans.cuts) or ():
            for _ in range(times):
                parts[next(knapsacks[cut.stock])] += [
                    next(members[kind]) for kind, copies in cut.pieces for _ in range(copies)
                ]
        for item in self._weightless:
            parts[0].append(item)
        loads, taken = (
            [sum(self._weights[item] for item in part) for part in parts],
            [item for part in parts for item in part],
        )
        value, bound = self._figures()
        fits = all(load <= room for load, room in zip(loads, self._rooms, strict=True)) and len(
            set(taken)
        ) == len(taken)
        confirm(fits and sum(self._values[item] for item in taken) == value <= bound, "a load")
        worth, ceiling = self.standing()
        shown = tuple(tuple(sorted(part)) for part in parts), tuple(map(self._scale.restore, loads))
        return Load(
            worth,
            *shown,
            ceiling,
            self._money.restore(bound - value),
            status_of(value == bound, stopped),
            "auto",
            self._plans.work if self._plans else 0,
        )
