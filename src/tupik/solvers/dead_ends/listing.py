"""The dead ends in the paper's order, a block of rows at a time.

This is the paper's rule, extended to quantities. From the right, clear each item that cannot give up a
copy: it has none, or all later items would fit without its help. Take one copy from the item where that
stops, and refill greedily to its right. `stock` says why every control so reached is a dead end.
"""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import islice

import numpy as np

from tupik.model.arrays import Int8s, Int8s2D, Ints, Ints2D
from tupik.model.errors import LimitError
from tupik.runtime.kernels import is_wide, kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import at, choose
from tupik.runtime.watch import Watch
from tupik.solvers.dead_ends.stock import CHUNK, Control, Layout, Stock

BLOCK_CELLS = 1 << 19
"""The size that blocks grow to. Larger ones need fewer calls, but more memory, and no call can be stopped."""

_WIDE_BLOCK_CELLS = 1 << 15
"""The same for Python integers, which are interpreted."""

_BLOCKS_OF_HEADROOM = 4
"""A block doubles only if memory has room for this many of its present size."""

_POSITION_BYTES = 64
"""The memory for each copy that is named in a tuple, temporary lists included."""

# The kernel's work, in steps: so many for each row, and one for so many cells copied.
_STEPS_PER_ROW = 3
_CELLS_PER_STEP = 12


def blocks(layout: Layout, start: Control, stop: Control | None, watch: Watch) -> Iterator[Ints]:
    """Rows from the control `start` up to `stop`, which is left out; to the end if there is no `stop`."""
    for block in _blocks_from(layout, start, watch):
        end = len(block) if stop is None else _rows_before(stop, block, layout.columns)
        if end > 0:
            yield block[:end]
        if end < len(block):
            return


def selections(block: Ints, watch: Watch) -> Iterator[tuple[int, ...]]:
    """Each row as its positions, once for each copy."""
    sum_type = np.int64 if block.itemsize < 8 else object  # counts of a whole word could wrap one
    sizes = block.sum(axis=1, dtype=sum_type).tolist()
    longest = max(sizes, default=0)
    if not watch.affords(longest * _POSITION_BYTES):
        raise LimitError("a packing has too many copies to name each in memory: blocks() gives their counts")

    # The positions of several rows are made as one list, which is then cut into tuples.
    columns = block.shape[1]
    rows_at_once = CHUNK // max(longest, columns, 1) + 1
    for first in range(0, len(block), rows_at_once):
        watch.check()
        counts = block[first : first + rows_at_once].astype(np.intp)
        cell_columns = np.tile(np.arange(columns), len(counts))
        positions = iter(cell_columns.repeat(counts.ravel()).tolist())
        for size in sizes[first : first + rows_at_once]:
            yield tuple(islice(positions, size))


def _blocks_from(layout: Layout, start: Control, watch: Watch) -> Iterator[Ints]:
    """Blocks begin with one row and grow, so that the first answers come at once."""
    stock = layout.stock
    control = np.array(start, stock.rest.dtype)
    row = layout.rows(control[np.newaxis])[0]
    if row.dtype == np.int8:
        write = _write_bytes
    else:
        write = _write_words
        row = row.astype(np.result_type(row, np.int64))
    most_cells = _WIDE_BLOCK_CELLS if is_wide((control, row)) else BLOCK_CELLS

    rows = 1
    while True:
        watch.check()
        block = np.empty((rows, len(row)), row.dtype)
        steps = _STEPS_PER_ROW * rows + block.size // _CELLS_PER_STEP
        written = watch.call(write, stock, layout.columns, control, row, block, steps=steps)
        if written != PAUSED:
            yield block[:written].astype(layout.base.dtype, copy=False)
            return
        yield block.astype(layout.base.dtype, copy=False)
        if 2 * block.size <= most_cells and watch.affords(_BLOCKS_OF_HEADROOM * block.nbytes):
            rows *= 2


def _rows_before(stop: Control, block: Ints, columns: Ints) -> int:
    """How many rows of the block come before `stop`. In the paper's order, controls fall."""

    def has_reached_stop(row: int) -> bool:
        return tuple(block[row, columns].tolist()) <= stop

    return bisect_left(range(len(block)), True, key=has_reached_stop)


def _write(stock: Stock, columns: Ints, control: Ints, row: Ints, block: Ints2D) -> int:
    """Fill the block from `control` on. `row` is the same dead end, with its items in the caller's columns.

    Returns `PAUSED`, with `control` and `row` at the next dead end; or, if there is none, the count of
    rows written.
    """
    weights, quantities, rest, room = stock
    for item in range(len(control)):
        room -= control[item] * weights[item]

    for written in range(len(block)):
        target = block[written]
        for column in range(len(row)):
            target[column] = row[column]

        # Find the last item that can give up a copy, and put back the weight of all after it. The two
        # tests are joined by `|` on purpose, which makes one branch of them.
        item = len(control) - 1
        while item >= 0 and (control[at(item)] == 0) | (room >= rest[at(item + 1)]):
            room += control[at(item)] * weights[at(item)]
            item -= 1
        if item < 0:
            return written + 1

        # One copy fewer of it is the next branch of the tree.
        control[at(item)] -= 1
        row[at(columns[at(item)])] = control[at(item)]
        room += weights[at(item)]

        # The first dead end on that branch is the greedy fill to its right.
        for later in range(item + 1, len(control)):
            weight = weights[at(later)]
            quantity = quantities[at(later)]
            # A single copy needs no division, and on purpose no branch on whether it fits.
            copies = choose(weight <= room, 1, 0) if quantity == 1 else min(quantity, room // weight)
            room -= copies * weight
            control[at(later)] = copies
            row[at(columns[at(later)])] = copies
    return PAUSED


# A kernel always gets the same argument types, so there is one for each type of row.
_write_bytes = kernel(_write, row=Int8s, block=Int8s2D)
_write_words = kernel(_write)
