"""Counts of dead ends from a table with a cell for each room, in O(n·capacity) additions.

Let C(k, r) be the number of dead ends of the items from k on, in room r, and S the weight of all items
after k. Then C(k, r) is the sum of E(r − c·w) over the counts c of item k, where E is C(k + 1, ·) below S,
one from S until another copy would fit at S + w, and zero from there on. Read as a polynomial, the row
is multiplied by 1 + xʷ + … + x^(q·w). Row k needs no room that the earlier items cannot leave, and none
beyond the weight of its own items, where the count stays one.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tupik.model.arrays import NARROW, Ints
from tupik.model.errors import LimitError
from tupik.runtime.watch import Watch
from tupik.solvers.dead_ends.stock import CHUNK, Stock, chunks

_SHORTEST_RUN = 256


class Row(NamedTuple):
    """C(k, ·) for the rooms from `first` on."""

    first: int
    counts: Ints

    def at(self, rooms: Ints) -> Ints:
        """The count for each room."""
        places: NDArray[np.intp] = np.minimum(rooms - self.first, len(self.counts) - 1).astype(np.intp)
        return self.counts[places]


_NO_ITEMS = Row(0, np.ones(1, np.int64))


class Table:
    """The rows of a stock, for the capacities from `least` up to its own."""

    def __init__(self, stock: Stock, least: int) -> None:
        self._stock = stock
        rest = stock.rest.tolist()
        self._lows = [max(least - rest[0] + weight, 0) for weight in rest]
        self._highs = [min(stock.capacity, weight) for weight in rest]
        widths = [high - low + 1 for high, low in zip(self._highs, self._lows[1:], strict=False)]
        self.cells = sum(widths)
        self._cell_bytes = count_bytes(stock)
        self.row_bytes = max(widths, default=1) * self._cell_bytes
        self._kept: list[Row] = []

    def fits(self, watch: Watch) -> bool:
        """Whether there is memory to go from one row to the next."""
        return watch.affords(2 * self.row_bytes)

    def top(self, watch: Watch) -> Row:
        """The row of all the items."""
        return self._climb(_NO_ITEMS, len(self._stock.weights), 0, watch)

    def count(self, watch: Watch) -> int:
        """The number of dead ends."""
        return int(self.top(watch).counts[-1])

    def layers(self, watch: Watch) -> Iterator[Row]:
        """The row that follows each item. They are kept if memory allows, and else made again each time."""
        items = len(self._stock.weights)
        if not self._kept and watch.affords(2 * self.cells * self._cell_bytes):
            rows = [_NO_ITEMS]
            for item in reversed(range(1, items)):
                rows.append(self._earlier(item, rows[-1], watch))
            self._kept = rows[::-1]
        if self._kept:
            return iter(self._kept)
        if not watch.affords((items.bit_length() + 2) * self.row_bytes):
            raise LimitError("the table of counts that ranks need would pass the memory limit")
        return self._replay(1, items, _NO_ITEMS, watch)

    def _replay(self, first: int, last: int, row: Row, watch: Watch) -> Iterator[Row]:
        """Rows `first` to `last`, given the last, holding only log n of them at a time."""
        if first >= last:
            yield row
            return
        middle = (first + last) // 2
        yield from self._replay(first, middle, self._climb(row, last, middle, watch), watch)
        yield from self._replay(middle + 1, last, row, watch)

    def _climb(self, row: Row, start: int, goal: int, watch: Watch) -> Row:
        for item in reversed(range(goal, start)):
            row = self._earlier(item, row, watch)
        return row

    def _earlier(self, item: int, later: Row, watch: Watch) -> Row:
        weight, quantity = int(self._stock.weights[item]), int(self._stock.quantities[item])
        counts = watch.zeros(self._highs[item] - later.first + 1, count_type(later.counts, quantity))
        for part in chunks(0, len(later.counts), watch):
            counts[part] = later.counts[part]
        all_fit = int(self._stock.rest[item + 1]) - later.first
        for part in chunks(all_fit, min(all_fit + weight, len(counts)), watch):
            counts[part] = 1
        _multiply(counts, weight, quantity, watch)
        return Row(self._lows[item], counts[self._lows[item] - later.first :])


def count_type(counts: Ints, quantity: int) -> type:
    """A type that holds any sum of `quantity` + 1 of these counts."""
    return object if counts.dtype.hasobject or int(counts.max()) * (quantity + 1) >= NARROW else np.int64


def most_items(stock: Stock) -> int:
    """A bound on the copies in one packing."""
    return stock.capacity // int(stock.weights[-1]) if len(stock.weights) else 0


def count_bytes(stock: Stock) -> int:
    """A bound on the memory that one count takes."""
    bits = sum(quantity.bit_length() for quantity in stock.quantities.tolist())
    bits = min(bits, most_items(stock) * len(stock.weights).bit_length())
    return 8 if bits < 62 else 48 + bits // 7


def _multiply(counts: Ints, weight: int, quantity: int, watch: Watch) -> None:
    """Multiply by 1 + xʷ + … + x^(q·w), which is (1 − x^((q + 1)·w)) / (1 − xʷ), in place."""
    if quantity == 1:
        _shift(counts, weight, np.add, watch)
        return
    _shift(counts, (quantity + 1) * weight, np.subtract, watch)
    while weight < _SHORTEST_RUN:  # 1 / (1 − xʷ) is (1 + xʷ) / (1 − x²ʷ), whose runs below are longer
        _shift(counts, weight, np.add, watch)
        weight *= 2
    for part in chunks(weight, len(counts), watch, min(weight, CHUNK)):
        counts[part] += counts[part.start - weight : part.stop - weight]


def _shift(counts: Ints, distance: int, combine: np.ufunc, watch: Watch) -> None:
    """Combine each count with the one that stood `distance` before it."""
    backwards = counts[::-1]
    for part in chunks(0, len(counts) - distance, watch):
        backwards[part] = combine(backwards[part], backwards[part.start + distance : part.stop + distance])
