"""Pisinger's balanced dynamic programme for subset sum, in O(n·r) time, r being the largest weight.

Start from the longest prefix that fits. Some optimum is reached from it by adding the later items,
left to right, only while the load fits, and removing prefix items, right to left, only while it does
not. The load then stays within r of the capacity. A row has a cell for each of those 2r loads, of which
the first r fit. A cell's *mark* is 1 + the longest untouched prefix of any such way to the load, or 0 if
there is none. A removal tried from a cell in one row is not tried again in later rows, which gives the
running time.

Work is the number of states: 2r for each item from the first misfit on, until the capacity is met.
"""

import numpy as np

from tupik.model.arrays import Flags, Int32s, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import DONE, PAUSED
from tupik.runtime.primitives import at
from tupik.runtime.state import State
from tupik.runtime.watch import Watch, rough
from tupik.solvers.common.problem import Best, Problem

_MARK_BYTES = 4


class _RowState(State):
    cell: int
    """The cell to fill next."""
    next_removal: int
    """The least mark that a removal from that cell may still leave. It is 1 unless a pause came midway."""
    fullest: int
    """The cell of the heaviest load so far that fits."""


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Find the largest sum within the capacity."""
    reach = int(problem.weights.max())
    width = 2 * reach
    rows: list[Ints] = []
    _add_row(rows, width, watch)
    weights = problem.weights.astype(np.int64)  # safe, now that a row of that width has been granted

    misfit = int(np.searchsorted(np.cumsum(weights), problem.capacity, side="right"))
    lowest_load = problem.capacity - reach + 1  # that of cell 0
    fullest = int(weights[:misfit].sum()) - lowest_load
    rows[0][fullest] = misfit + 1
    best.tighten(problem.capacity)

    for item in range(misfit, len(weights)):
        watch.check()
        _add_row(rows, width, watch)
        state = _RowState.of(cell=width - 1, next_removal=1, fullest=fullest)
        watch.drive(_balance, weights, item, rows[-2], rows[-1], state)
        fullest = state.fullest
        best.work += width
        if lowest_load + fullest == problem.capacity:
            break
    best.offer(_trace(weights, misfit, rows, fullest, watch))
    best.tighten(lowest_load + fullest)


def _add_row(rows: list[Ints], width: int, watch: Watch) -> None:
    # The rows are counted together, since each can be too small for the watch to see.
    count = len(rows) + 2
    watch.require(count * _MARK_BYTES * width, f"a table of {count:,} rows by {rough(width)} states")
    rows.append(np.zeros(width, np.int32))


def _trace(weights: Ints, misfit: int, rows: list[Ints], cell: int, watch: Watch) -> Flags:
    """Undo, from `cell` of the last row, the additions and removals that led there."""
    taken = np.arange(len(weights)) < misfit
    reach = len(rows[0]) // 2
    stage = len(rows) - 1
    while stage > 0:
        watch.check()
        item = misfit + stage - 1
        mark = rows[stage][cell]
        previous = rows[stage - 1]
        lighter = cell - weights[item]
        if previous[cell] == mark:
            # The stage's item was left out.
            stage -= 1
        elif 0 <= lighter < reach and previous[lighter] == mark:
            # It was added.
            taken[item] = True
            cell = lighter
            stage -= 1
        else:
            # The item just after the untouched prefix was removed, from a heavier load of the same row.
            taken[mark - 1] = False
            cell += weights[mark - 1]
    return taken


@kernel
def _balance(weights: Ints, item: int, previous: Int32s, row: Int32s, state: _RowState, budget: int) -> int:
    """Fill `row`, which may add `item`, from the one before. Returns DONE or PAUSED.

    The heaviest load comes first, so that all removals that lead to a cell are made before it is read.
    """
    reach = len(row) // 2
    weight = weights[item]
    next_removal = state.next_removal
    for cell in range(state.cell, -1, -1):
        # The load is reached by a removal, or without the item, or by adding it to a load that fits.
        mark = max(row[at(cell)], previous[at(cell)])
        if 0 <= cell - weight < reach:
            mark = max(mark, previous[at(cell - weight)])
        row[at(cell)] = mark

        if cell >= reach:
            # The load is too heavy. Removals below the previous row's mark were tried in earlier rows.
            for new_mark in range(max(previous[at(cell)], next_removal), mark):
                lighter = at(cell - weights[at(new_mark - 1)])
                row[lighter] = max(row[lighter], new_mark)
                budget -= 1
                if budget < 0:
                    state.cell = cell
                    state.next_removal = new_mark + 1
                    return PAUSED
        elif mark and cell > state.fullest:
            state.fullest = cell

        next_removal = 1
        budget -= 1
        if budget < 0:
            state.cell = cell - 1
            state.next_removal = next_removal
            return PAUSED
    return DONE
