"""The tree of dead ends, which listing, counting and ranking all share.

Items stand heaviest first, and a *control* gives the copies taken of each. With `room` left for the
items from k on, the most copies of item k are as many as fit. The fewest are those that leave too
little room for one more copy even when every later item is taken. Any count between the two leads to
a dead end: either some later item is left out, which is lighter and does not fit, or none is, and then
item k does not fit. So the tree has no false branches, and what lies below a node depends on k and
`room` alone. The paper's order takes the branches from most copies to fewest.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import NARROW, Ints, common_divisor, heaviest_first, integer_array, times
from tupik.model.errors import InputError
from tupik.model.numbers import Column
from tupik.runtime.watch import Watch
from tupik.solvers.common.reduction import total

Control = tuple[int, ...]

CHUNK = 1 << 16
"""The cells that one NumPy call may handle between two looks at the clock."""


class Stock(NamedTuple):
    """Items of positive weight, heaviest first. `rest[k]` is the weight of all copies from item k on."""

    weights: Ints
    quantities: Ints
    rest: Ints
    capacity: int

    @classmethod
    def of(cls, weights: Ints, quantities: Ints, capacity: int) -> "Stock":
        """The stock of items that are already in order, in arrays of one width."""
        rest = suffix_sums(times(weights, quantities))
        kind = object if max(int(rest[0]), capacity) >= NARROW else np.int64
        return cls(weights.astype(kind), quantities.astype(kind), rest.astype(kind), capacity)

    def rooms(self, count: int) -> Ints:
        """The whole capacity, `count` times."""
        return np.full(count, self.capacity, self.rest.dtype)

    def choices(self, item: int, rooms: Ints) -> tuple[Ints, Ints]:
        """The fewest and the most copies of `item` that lead from each room to a dead end."""
        weight, quantity = self.weights[item], self.quantities[item]
        most = np.minimum(rooms // weight, quantity)
        return np.minimum(np.maximum(rooms - self.rest[item + 1], 0) // weight, most), most

    def first(self) -> Control:
        """The first control in the paper's order."""
        return tuple(fill(self.weights, self.quantities, self.capacity))


class Layout(NamedTuple):
    """The caller's items as a stock, and the way back.

    `columns` is the caller's position of each item in the stock. `base` is a packing of the others:
    every copy of the weightless ones, and none of those that cannot fit. Its type is the smallest
    that holds any count. One unit of the stock's weight is `unit` of the caller's.
    """

    stock: Stock
    columns: Ints
    base: Ints
    unit: int

    @classmethod
    def of(cls, weights: Ints, quantities: Ints | None, capacity: int) -> "Layout":
        """Arrange weights and a capacity that are not negative."""
        if quantities is None:
            quantities = np.ones(len(weights), np.int64)
        order = heaviest_first(weights)
        columns = order[((weights > 0) & (weights <= capacity) & (quantities > 0))[order]]
        unit = common_divisor(weights[columns]) or 1
        heft = integer_array(weights[columns] // unit)
        room = capacity // unit
        fitting = room // (heft if room < NARROW else heft.astype(object))
        usable = integer_array(np.minimum(quantities[columns], fitting))
        stock = Stock.of(heft, usable, min(room, total(heft, usable)))
        base = np.where(weights == 0, quantities, 0)
        most = max(int(base.max(initial=0)), int(stock.quantities.max(initial=0)))
        return cls(stock, columns, base.astype(np.min_scalar_type(-most - 1)), unit)

    def rows(self, controls: Ints) -> Ints:
        """A row for each control, with the caller's items as columns."""
        rows = np.tile(self.base, (len(controls), 1))
        rows[:, self.columns] = controls
        return rows


def refuse_negative(weights: Column) -> None:
    """Dead ends are defined only where adding an item cannot make room."""
    for position in np.flatnonzero(weights.units < 0)[:1]:
        found = weights.scale.restore(int(weights.units[position]))
        raise InputError(f"weights[{position}] is {found}: dead ends need weights of zero or more")


def fill(weights: Ints, quantities: Ints, room: int) -> Iterator[int]:
    """The copies taken by going through the items and taking all that still fit: always a dead end."""
    for weight, quantity in zip(weights.tolist(), quantities.tolist(), strict=True):
        copies = min(quantity, room // weight)
        room -= copies * weight
        yield copies


def suffix_sums(numbers: Ints) -> Ints:
    """The sum from each position on, and a last zero."""
    sums = np.zeros(len(numbers) + 1, numbers.dtype)
    sums[:-1] = np.cumsum(numbers[::-1])[::-1]
    return sums


def chunks(start: int, stop: int, watch: Watch, size: int = CHUNK) -> Iterator[slice]:
    """A range in pieces, with a look at the clock before each."""
    for first in range(start, stop, size):
        watch.check()
        yield slice(first, min(first + size, stop))
