"""N(b): the number of dead ends at every capacity."""

import numpy as np

from tupik.model.errors import LimitError
from tupik.model.numbers import Numbers, column, copies
from tupik.runtime.watch import Watch
from tupik.solvers.common.reduction import total
from tupik.solvers.dead_ends.stock import Layout, chunks, refuse_negative
from tupik.solvers.dead_ends.table import Table

_ENTRY_BYTES = 48


def count_curve(
    weights: Numbers,
    *,
    quantities: Numbers | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
) -> list[int]:
    """A list whose entry b is the exact number of dead ends at capacity b, in O(n·Σw) additions.

    It runs from 0 to the first whole capacity that holds everything. Capacities are whole even where
    weights are not: for finer steps, give the weights in a finer unit.

    >>> count_curve([4, 1, 2, 3, 2, 1, 2])
    [1, 2, 4, 8, 9, 15, 15, 19, 18, 18, 17, 12, 11, 6, 7, 1]
    """
    watch = Watch(time_limit, memory_limit, threads)
    heft = column(weights, "weights")
    refuse_negative(heft)
    stock = np.ones(len(heft.units), np.int64) if quantities is None else copies(quantities, len(heft.units))
    everything, denominator = total(heft.units, stock), heft.scale.denominator
    layout = Layout.of(heft.units, stock, everything)
    table, length = Table(layout.stock, 0), -(-everything // denominator) + 1
    if not watch.affords(2 * table.row_bytes + length * _ENTRY_BYTES):
        raise LimitError("a count for every capacity would pass the memory limit; rounder weights would help")
    row, curve = table.top(watch), list[int]()
    for part in chunks(0, length, watch):
        capacities = np.arange(part.start, part.stop).astype(object)
        curve += row.at(capacities * denominator // layout.unit).tolist()
    return curve
