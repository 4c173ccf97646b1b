"""The dead ends in the paper's order, a block of rows at a time.

This is the paper's rule, extended to quantities. From the right, clear each item that cannot give up a
copy: it has none, or all later items would fit without its help. Take one copy from the item where that
stops, and refill greedily to its right. `stock` says why every control so reached is a dead end.
"""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import islice

import numpy as np

from tupik.model.arrays import Ints
from tupik.model.errors import LimitError
from tupik.runtime.kernels import is_wide, kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import at, choose
from tupik.runtime.watch import Watch
from tupik.solvers.dead_ends.stock import CHUNK, Control, Layout, Stock

BLOCK_CELLS = 1 << 19
_WIDE_BLOCK_CELLS = 1 << 15
_POSITION_BYTES = 64


def blocks(layout: Layout, start: Control, stop: Control | None, watch: Watch) -> Iterator[Ints]:
    """Rows from the control `start` up to `stop`, which is left out; to the end if there is no `stop`."""
    for block in _blocks_from(layout, start, watch):
        end = len(block) if stop is None else _rows_before(stop, block, layout.columns)
        if end:
            yield block[:end]
        if end < len(block):
            return


def selections(block: Ints, watch: Watch) -> Iterator[tuple[int, ...]]:
    """Each row as its positions, once for each copy."""
    sizes = block.sum(axis=1, dtype=np.int64 if block.itemsize < 8 else object).tolist()
    longest = max(sizes, default=0)
    if not watch.affords(longest * _POSITION_BYTES):
        raise LimitError("a packing has too many copies to name each in memory: blocks() gives their counts")
    step = CHUNK // max(longest, block.shape[1], 1) + 1
    for first in range(0, len(block), step):
        watch.check()
        part = block[first : first + step].astype(np.intp)
        positions = iter(np.tile(np.arange(part.shape[1]), len(part)).repeat(part.ravel()).tolist())
        for size in sizes[first : first + step]:
            yield tuple(islice(positions, size))


def _blocks_from(layout: Layout, start: Control, watch: Watch) -> Iterator[Ints]:
    """Blocks begin with one row and grow, so that the first answers come at once."""
    stock, columns, base, _ = layout
    control = np.array(start, stock.rest.dtype)
    row = layout.rows(control[np.newaxis])[0]
    write = _write_bytes
    if row.dtype != np.int8:
        write, row = _write_words, row.astype(np.result_type(row, np.int64))
    cells = _WIDE_BLOCK_CELLS if is_wide((control, row)) else BLOCK_CELLS
    rows, written = 1, PAUSED
    while written == PAUSED:
        watch.check()
        block = np.empty((rows, len(row)), row.dtype)
        written = watch.call(write, stock, columns, control, row, block, steps=3 * rows + block.size // 12)
        yield (block if written == PAUSED else block[:written]).astype(base.dtype, copy=False)
        if 2 * block.size <= cells and watch.affords(4 * block.nbytes):
            rows *= 2


def _rows_before(stop: Control, block: Ints, columns: Ints) -> int:
    return bisect_left(range(len(block)), True, key=lambda row: tuple(block[row, columns].tolist()) <= stop)


def _write(stock: Stock, columns: Ints, control: Ints, row: Ints, block: Ints) -> int:
    """Fill the block from `control` on, and leave `control` and its `row` at the next dead end.

    Returns the rows written if they were the last, and otherwise `PAUSED`.
    """
    weights, quantities, rest, room = stock
    for item in range(len(control)):
        room -= control[item] * weights[item]
    for written in range(len(block)):
        target = block[written]
        for column in range(len(row)):
            target[column] = row[column]
        # Find the last item that can give up a copy.
        item = len(control) - 1
        while item >= 0 and (control[at(item)] == 0) | (room >= rest[at(item + 1)]):
            room += control[at(item)] * weights[at(item)]
            item -= 1
        if item < 0:
            return written + 1
        control[at(item)] -= 1
        row[at(columns[at(item)])] = control[at(item)]
        room += weights[at(item)]
        # Refill to its right.
        for later in range(item + 1, len(control)):
            weight, quantity = weights[at(later)], quantities[at(later)]
            copies = choose(weight <= room, 1, 0) if quantity == 1 else min(quantity, room // weight)
            room -= copies * weight
            control[at(later)] = copies
            row[at(columns[at(later)])] = copies
    return PAUSED


# One kernel for each type of row.
_write_bytes, _write_words = kernel(_write), kernel(_write)
