"""The caller's knapsack in exact integers, and the way back to a checked `Packing`."""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints, integer_array
from tupik.model.errors import InputError
from tupik.model.numbers import Column, Numbers, Scalar, column, open_copies, rational
from tupik.model.results import Packing
from tupik.model.status import Status
from tupik.runtime.search import confirm
from tupik.solvers.common.reduction import total


class Items(NamedTuple):
    """The caller's knapsack in exact integers, before any reduction."""

    values: Column
    weights: Column
    capacity: int
    quantities: Ints | None
    unlimited: Flags | None = None
    """The items that have any number of copies, whatever `quantities` says."""

    @classmethod
    def of(cls, values: Numbers, weights: Numbers, capacity: Scalar, quantities: Numbers | None) -> "Items":
        """Check and scale the caller's numbers."""
        worth, heft = column(values, "values"), column(weights, "weights")
        count = len(heft.units)
        if len(worth.units) != count:
            raise InputError(f"there are {len(worth.units)} values but {count} weights")
        room = heft.scale.floor(rational(capacity, "capacity"))
        return cls(worth, heft, room, *((None,) if quantities is None else open_copies(quantities, count)))

    @classmethod
    def covering(cls, costs: Numbers, amounts: Numbers, need: Scalar, quantities: Numbers | None) -> "Items":
        """Reaching a need at least cost is a knapsack with every sign reversed."""
        cost, amount = column(costs, "costs"), column(amounts, "amounts")
        if len(cost.units) != (count := len(amount.units)):
            raise InputError(f"there are {len(cost.units)} costs but {count} amounts")
        stock = (None,) if quantities is None else open_copies(quantities, count)
        room = amount.scale.floor(-rational(need, "need"))
        return cls(Column(-cost.units, cost.scale), Column(-amount.units, amount.scale), room, *stock)

    def as_many_as_fit(self) -> "Items":
        """The items with each unlimited one cut to the copies that fit alone."""
        if self.unlimited is None or self.quantities is None:
            return self
        weights, stock = self.weights.units.tolist(), self.quantities.tolist()
        has_negative = min(weights) < 0
        for item in np.flatnonzero(self.unlimited).tolist():
            if weights[item] <= 0 or has_negative:
                raise InputError(
                    f"item {item} is unlimited, so it must weigh something, and no weight may be negative"
                )
            stock[item] = max(self.capacity, 0) // weights[item]
        return self._replace(quantities=integer_array(stock), unlimited=None)

    def packing(
        self, counts: Ints, value: int, bound: int, status: Status, method: str, work: int
    ) -> Packing:
        """The result, once the caller's own numbers confirm that `counts` fits and is worth `value`."""
        if self.quantities is None and counts.dtype.kind == "b":
            in_stock = True
        else:
            in_stock = bool(
                np.all((counts >= 0) & (counts <= (1 if self.quantities is None else self.quantities)))
            )
        reached, weight = total(self.values.units, counts), total(self.weights.units, counts)
        fits = weight <= self.capacity or status is Status.INFEASIBLE
        confirm(in_stock and fits and reached == value <= bound, "a packing")
        scale = self.values.scale
        worth, ceiling = scale.restore_with_bound(value, bound)
        gap = scale.restore(bound - value)
        return Packing(worth, self.weights.scale.restore(weight), ceiling, gap, status, method, work, counts)
