"""The tree of dead ends, which listing, counting and ranking all share.

Items stand heaviest first, and a *control* gives the copies taken of each. With `room` left for the
items from k on, the most copies of item k are as many as fit. The fewest are those that leave too
little room for one more copy even when every later item is taken. Any count between the two leads to
a dead end: either some later item is left out, which is lighter and does not fit, or none is, and then
item k does not fit. So the tree has no false branches, and what lies below a node depends on k and
`room` alone. The paper's order takes the branches from most copies to fewest.

Users' pickles name this module, `Stock` and `Layout`, and hold their fields in order.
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
"""The copies taken of each item of a stock."""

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
        weight = self.weights[item]
        most = np.minimum(rooms // weight, self.quantities[item])
        beyond_later_items = np.maximum(rooms - self.rest[item + 1], 0)
        fewest = np.minimum(beyond_later_items // weight, most)
        return fewest, most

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
        is_in_stock = (weights > 0) & (weights <= capacity) & (quantities > 0)
        columns = order[is_in_stock[order]]

        # The stock's numbers are as small as they can be with the same dead ends: no common divisor,
        # no more copies than fit, and no more capacity than they all weigh.
        unit = common_divisor(weights[columns]) or 1
        stock_weights = integer_array(weights[columns] // unit)
        room = capacity // unit
        divisors = stock_weights if room < NARROW else stock_weights.astype(object)
        stock_quantities = integer_array(np.minimum(quantities[columns], room // divisors))
        stock = Stock.of(stock_weights, stock_quantities, min(room, total(stock_weights, stock_quantities)))

        base = np.where(weights == 0, quantities, 0)
        most_copies = max(int(base.max(initial=0)), int(stock.quantities.max(initial=0)))
        signed_type = np.min_scalar_type(-most_copies - 1)
        return cls(stock, columns, base.astype(signed_type), unit)

    def rows(self, controls: Ints) -> Ints:
        """A row for each control, with the caller's items as columns."""
        rows = np.tile(self.base, (len(controls), 1))
        rows[:, self.columns] = controls
        return rows


def refuse_negative(weights: Column) -> None:
    """Dead ends are defined only where adding an item cannot make room."""
    negatives = np.flatnonzero(weights.units < 0)
    if len(negatives) > 0:
        position = negatives[0]
        weight = weights.scale.restore(int(weights.units[position]))
        raise InputError(f"weights[{position}] is {weight}: dead ends need weights of zero or more")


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
