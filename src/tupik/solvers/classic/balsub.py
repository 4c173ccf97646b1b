"""Pisinger's balanced dynamic programme for subset sum, in O(n·r) time, r being the largest weight.

Start from the longest prefix that fits. Some optimum is reached from it by adding the later items,
left to right, only while the load fits, and removing prefix items, right to left, only while it does
not. The load then stays within r of the capacity. A row has a cell for each of those 2r loads, which
holds 1 + the longest untouched prefix of any such way to the load, or 0 if there is none. A removal
tried from a cell in one row is not tried again in later rows, which gives the running time.

Work is the number of states: 2r for each item from the first misfit on, until the capacity is met.
"""

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import at
from tupik.runtime.state import State
from tupik.runtime.watch import Watch, rough
from tupik.solvers.common.problem import Best, Problem


class _Cursor(State):
    cell: int
    prefix: int
    fullest: int


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Find the largest sum within the capacity."""
    reach = int(problem.weights.max())
    rows: list[Ints] = []
    _add_row(rows, 2 * reach, watch)
    weights = problem.weights.astype(np.int64)
    misfit = int(np.searchsorted(np.cumsum(weights), problem.capacity, side="right"))
    lowest_load = problem.capacity - reach + 1
    fullest = int(weights[:misfit].sum()) - lowest_load
    rows[0][fullest] = misfit + 1
    best.tighten(problem.capacity)
    for item in range(misfit, len(weights)):
        watch.check()
        _add_row(rows, 2 * reach, watch)
        cursor = _Cursor.of(weights.dtype, cell=2 * reach - 1, prefix=1, fullest=fullest)
        fullest = watch.drive(_balance, weights, item, rows[-2], rows[-1], cursor)
        best.work += 2 * reach
        if fullest == reach - 1:
            break
    best.offer(_trace(weights, misfit, rows, fullest, watch))
    best.tighten(lowest_load + fullest)


def _add_row(rows: list[Ints], width: int, watch: Watch) -> None:
    # The rows are counted together, since each can be too small for the watch to see.
    watch.require((len(rows) + 2) * 4 * width, f"a table of {len(rows) + 2:,} rows by {rough(width)} states")
    rows.append(np.zeros(width, np.int32))


def _trace(weights: Ints, misfit: int, rows: list[Ints], cell: int, watch: Watch) -> Flags:
    """Undo, from `cell` of the last row, the additions and removals that led there."""
    taken = np.arange(len(weights)) < misfit
    stage, reach = len(rows) - 1, len(rows[0]) // 2
    while stage:
        watch.check()
        item, prefix, previous = misfit + stage - 1, rows[stage][cell], rows[stage - 1]
        lighter = cell - weights[item]
        if previous[cell] == prefix:
            stage -= 1
        elif 0 <= lighter < reach and previous[lighter] == prefix:
            taken[item] = True
            stage, cell = stage - 1, lighter
        else:
            taken[prefix - 1] = False
            cell += weights[prefix - 1]
    return taken


@kernel
def _balance(weights: Ints, item: int, previous: Ints, row: Ints, cursor: _Cursor, budget: int) -> int:
    """Fill `row`, heaviest load first. Returns the cell of the heaviest load that fits."""
    reach, weight, untried = len(row) // 2, weights[item], cursor.prefix
    for cell in range(cursor.cell, -1, -1):
        prefix = max(row[at(cell)], previous[at(cell)])
        if 0 <= cell - weight < reach:
            prefix = max(prefix, previous[at(cell - weight)])
        row[at(cell)] = prefix
        if cell >= reach:
            for removed in range(max(previous[at(cell)], untried), prefix):
                lighter = at(cell - weights[at(removed - 1)])
                row[lighter] = max(row[lighter], removed)
                budget -= 1
                if budget < 0:
                    cursor.cell, cursor.prefix = cell, removed + 1
                    return PAUSED
        elif prefix and cell > cursor.fullest:
            cursor.fullest = cell
        budget, untried = budget - 1, 1
        if budget < 0:
            cursor.cell, cursor.prefix = cell - 1, untried
            return PAUSED
    return int(cursor.fullest)
