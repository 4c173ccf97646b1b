"""N(b): the number of dead ends at every capacity."""

import numpy as np

from tupik.model.errors import LimitError
from tupik.model.numbers import Numbers, column, copies
from tupik.runtime.watch import Watch
from tupik.solvers.common.reduction import total
from tupik.solvers.dead_ends.stock import Layout, chunks, refuse_negative
from tupik.solvers.dead_ends.table import CountTable

_ENTRY_BYTES = 48  # what is allowed for one count in the list that is returned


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
    weight_column = column(weights, "weights")
    refuse_negative(weight_column)
    units, scale = weight_column
    counts = np.ones(len(units), np.int64) if quantities is None else copies(quantities, len(units))
    total_weight = total(units, counts)
    layout = Layout.of(units, counts, total_weight)
    table = CountTable(layout.stock, 0)
    last_capacity = -(-total_weight // scale.denominator)  # rounded up
    length = last_capacity + 1
    if not watch.affords(2 * table.row_bytes + length * _ENTRY_BYTES):
        raise LimitError("a count for every capacity would pass the memory limit; rounder weights would help")
    row = table.top(watch)
    curve: list[int] = []
    for part in chunks(0, length, watch):
        capacities = np.arange(part.start, part.stop).astype(object)
        rooms = capacities * scale.denominator // layout.unit  # the same capacities, in the table's unit
        curve += row.counts_for(rooms).tolist()
    return curve
