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
    """In the units of the weights, rounded down."""
    quantities: Ints | None
    """The copies of each item; None for one of each."""
    unlimited: Flags | None = None
    """The items that have any number of copies, whatever `quantities` says."""

    @classmethod
    def of(cls, values: Numbers, weights: Numbers, capacity: Scalar, quantities: Numbers | None) -> "Items":
        """Check and scale the caller's numbers."""
        value_column = column(values, "values")
        weight_column = column(weights, "weights")
        count = len(weight_column.units)
        if len(value_column.units) != count:
            raise InputError(f"there are {len(value_column.units)} values but {count} weights")
        room = weight_column.scale.floor(rational(capacity, "capacity"))
        if quantities is None:
            return cls(value_column, weight_column, room, None)
        stock, unlimited = open_copies(quantities, count)
        return cls(value_column, weight_column, room, quantities=stock, unlimited=unlimited)

    @classmethod
    def covering(cls, costs: Numbers, amounts: Numbers, need: Scalar, quantities: Numbers | None) -> "Items":
        """Reaching a need at least cost is a knapsack with every sign reversed."""
        cost_column = column(costs, "costs")
        amount_column = column(amounts, "amounts")
        count = len(amount_column.units)
        if len(cost_column.units) != count:
            raise InputError(f"there are {len(cost_column.units)} costs but {count} amounts")
        stock = unlimited = None
        if quantities is not None:
            stock, unlimited = open_copies(quantities, count)
        return cls(
            values=Column(-cost_column.units, cost_column.scale),
            weights=Column(-amount_column.units, amount_column.scale),
            capacity=amount_column.scale.floor(-rational(need, "need")),
            quantities=stock,
            unlimited=unlimited,
        )

    def as_many_as_fit(self) -> "Items":
        """The items with each unlimited one cut to the copies that fit alone."""
        if self.unlimited is None or self.quantities is None:
            return self
        weights = self.weights.units.tolist()
        stock = self.quantities.tolist()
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
            stock = 1 if self.quantities is None else self.quantities
            in_stock = bool(np.all((counts >= 0) & (counts <= stock)))
        reached = total(self.values.units, counts)
        load = total(self.weights.units, counts)
        fits = load <= self.capacity or status is Status.INFEASIBLE
        confirm(in_stock and fits and reached == value <= bound, "a packing")

        shown_value, shown_bound = self.values.scale.restore_with_bound(value, bound)
        shown_weight = self.weights.scale.restore(load)
        gap = self.values.scale.restore(bound - value)
        # By position, because even the shortest solve ends here, and keywords cost a dictionary.
        return Packing(shown_value, shown_weight, shown_bound, gap, status, method, work, counts)
