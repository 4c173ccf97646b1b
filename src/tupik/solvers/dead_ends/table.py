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
"""The fewest cells that are worth a NumPy call. A shorter run is doubled, for one more pass over the row."""

_NARROW_BITS = 62

# The memory of a count that is a Python integer: so many bytes, and one more for so many bits.
_WIDE_COUNT_BYTES = 48
_BITS_PER_WIDE_BYTE = 7


class Row(NamedTuple):
    """C(k, ·) for the rooms from `first` on."""

    first: int
    counts: Ints

    def counts_for(self, rooms: Ints) -> Ints:
        """The count for each room. The last cell stands for all greater rooms too."""
        places: NDArray[np.intp] = np.minimum(rooms - self.first, len(self.counts) - 1).astype(np.intp)
        return self.counts[places]


_NO_ITEMS = Row(0, np.ones(1, np.int64))


class CountTable:
    """The rows of a stock, for the capacities from `least` up to its own.

    `cells` is the work of making them all, and `row_bytes` bounds the memory of one.
    """

    def __init__(self, stock: Stock, least: int) -> None:
        self._stock = stock
        self._cell_bytes = count_bytes(stock)
        self._kept_rows: list[Row] = []

        # The rooms that each row needs. While it is made, it reaches as low as the row after it.
        rest = stock.rest.tolist()
        self._lows = [max(least - rest[0] + later_weight, 0) for later_weight in rest]
        self._highs = [min(stock.capacity, later_weight) for later_weight in rest]
        widths = [high - low + 1 for high, low in zip(self._highs, self._lows[1:], strict=False)]
        self.cells = sum(widths)
        self.row_bytes = max(widths, default=1) * self._cell_bytes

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
        if not self._kept_rows and watch.affords(2 * self.cells * self._cell_bytes):
            rows = [_NO_ITEMS]
            for item in reversed(range(1, items)):
                rows.append(self._row_of(item, rows[-1], watch))
            self._kept_rows = rows[::-1]
        if self._kept_rows:
            return iter(self._kept_rows)

        rows_held = items.bit_length() + 2  # one for each halving, and two to go from one row to the next
        if not watch.affords(rows_held * self.row_bytes):
            raise LimitError("the table of counts that ranks need would pass the memory limit")
        return self._replay(1, items, _NO_ITEMS, watch)

    def _replay(self, first: int, last: int, last_row: Row, watch: Watch) -> Iterator[Row]:
        """Rows `first` to `last`, given the last, holding only log n of them at a time."""
        if first >= last:
            yield last_row
            return
        middle = (first + last) // 2
        # The middle row has no name here, so that it is freed before the second half begins.
        yield from self._replay(first, middle, self._climb(last_row, last, middle, watch), watch)
        yield from self._replay(middle + 1, last, last_row, watch)

    def _climb(self, row: Row, start: int, goal: int, watch: Watch) -> Row:
        """The row of item `goal`, from that of the later item `start`."""
        for item in reversed(range(goal, start)):
            row = self._row_of(item, row, watch)
        return row

    def _row_of(self, item: int, later: Row, watch: Watch) -> Row:
        """The row of an item, from that of the next."""
        weight = int(self._stock.weights[item])
        quantity = int(self._stock.quantities[item])
        counts = watch.zeros(self._highs[item] - later.first + 1, count_type(later.counts, quantity))

        # E: the later row, then ones until another copy of this item would fit, then zeros.
        for part in chunks(0, len(later.counts), watch):
            counts[part] = later.counts[part]
        all_later_fit = int(self._stock.rest[item + 1]) - later.first
        for part in chunks(all_later_fit, min(all_later_fit + weight, len(counts)), watch):
            counts[part] = 1

        _multiply(counts, weight, quantity, watch)
        low = self._lows[item]
        return Row(low, counts[low - later.first :])


def count_type(counts: Ints, quantity: int) -> type:
    """A type that holds any sum of `quantity` + 1 of these counts."""
    if counts.dtype.hasobject or int(counts.max()) * (quantity + 1) >= NARROW:
        return object
    return np.int64


def most_items(stock: Stock) -> int:
    """A bound on the copies in one packing."""
    if len(stock.weights) == 0:
        return 0
    return stock.capacity // int(stock.weights[-1])


def count_bytes(stock: Stock) -> int:
    """A bound on the memory that one count takes."""
    # A packing can be written as the copies of each item, or as the item of each copy.
    bits_by_item = sum(quantity.bit_length() for quantity in stock.quantities.tolist())
    bits_by_copy = most_items(stock) * len(stock.weights).bit_length()
    bits = min(bits_by_item, bits_by_copy)
    if bits < _NARROW_BITS:
        return 8
    return _WIDE_COUNT_BYTES + bits // _BITS_PER_WIDE_BYTE


def _multiply(counts: Ints, weight: int, quantity: int, watch: Watch) -> None:
    """Multiply by 1 + xʷ + … + x^(q·w), which is (1 − x^((q + 1)·w)) / (1 − xʷ), in place."""
    if quantity == 1:
        _shift(counts, weight, np.add, watch)
        return
    _shift(counts, (quantity + 1) * weight, np.subtract, watch)

    # To divide by 1 − xʷ is to add each run of w cells to the next, upwards. 1 / (1 − xʷ) is also
    # (1 + xʷ) / (1 − x²ʷ), whose runs are longer.
    run = weight
    while run < _SHORTEST_RUN:
        _shift(counts, run, np.add, watch)
        run *= 2
    for part in chunks(run, len(counts), watch, min(run, CHUNK)):
        counts[part] += counts[part.start - run : part.stop - run]


def _shift(counts: Ints, distance: int, combine: np.ufunc, watch: Watch) -> None:
    """Combine each count with the one that stood `distance` before it."""
    backwards = counts[::-1]  # so that each count is read before it changes
    for part in chunks(0, len(counts) - distance, watch):
        earlier = backwards[part.start + distance : part.stop + distance]
        backwards[part] = combine(backwards[part], earlier)
