"""The caller's knapsack in exact integers, and the way back to a checked `Packing`."""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints
from tupik.model.errors import InputError
from tupik.model.numbers import Column, Numbers, Scalar, column, copies, rational
from tupik.model.results import Packing
from tupik.model.status import Status
from tupik.runtime.search import confirm
from tupik.solvers.reduction import total


class Items(NamedTuple):
    """The caller's knapsack in exact integers, before any reduction."""

    values: Column
    weights: Column
    capacity: int
    quantities: Ints | None

    @classmethod
    def of(cls, values: Numbers, weights: Numbers, capacity: Scalar, quantities: Numbers | None) -> "Items":
        """Check and scale the caller's numbers."""
        worth, heft = column(values, "values"), column(weights, "weights")
        count = len(heft.units)
        if len(worth.units) != count:
            raise InputError(f"there are {len(worth.units)} values but {count} weights")
        room = heft.scale.floor(rational(capacity, "capacity"))
        return cls(worth, heft, room, None if quantities is None else copies(quantities, count))

    def packing(
        self, counts: Ints, value: int, bound: int, status: Status, method: str, work: int
    ) -> Packing:
        """The result, once the caller's own numbers confirm that `counts` fits and is worth `value`."""
        weight = total(self.weights.units, counts)
        stock = 1 if self.quantities is None else self.quantities
        in_stock = (self.quantities is None and counts.dtype == np.bool_) or np.all(
            (counts >= 0) & (counts <= stock)
        )
        fits = weight <= self.capacity or status is Status.INFEASIBLE
        confirm(in_stock and fits and total(self.values.units, counts) == value <= bound, "a packing")
        scale = self.values.scale
        worth = scale.restore(value)
        ceiling = worth if bound == value else scale.restore_bound(bound)
        gap = scale.restore(bound - value)
        return Packing(worth, self.weights.scale.restore(weight), ceiling, gap, status, method, work, counts)
