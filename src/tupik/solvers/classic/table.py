"""The dense Bellman recursion, which the plain table, the windowed table and the scheme share.

Stage k turns row k − 1 into row k by `row[s] = max(row[s], row[s − size] + gain)`, for every state s
from the stage's `low` to `top`. Only two rows are kept. For the backward pass each state leaves one
bit, set when taking the item is strictly better; eight stages in a row share a byte.
"""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Bytes, Flags, Ints, Ints2D
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import DONE, PAUSED
from tupik.runtime.primitives import at, choose, helper
from tupik.runtime.state import State
from tupik.runtime.watch import Watch, cell_bytes, rough
from tupik.solvers.common.problem import Best

_STEPS_A_STRETCH = 8  # of the budget, besides its states, so that many short rows are not free


class _FillCursor(State):
    stage: int
    """The stage that is being filled, which is also how many are finished."""
    state: int
    """Its first state that is not yet filled, or 0 if it has not begun."""
    work: int
    """The states filled, in all stages."""


class _Grid(NamedTuple):
    """The table as the kernel gets it. `sizes`, `gains` and `lows` have a cell for each stage."""

    sizes: Ints
    gains: Ints
    lows: Ints
    rows: Ints2D
    """Stage k reads row `k % 2`, and writes the other."""
    decisions: Bytes
    """For each eight stages, a byte for each state from the first one's `low` to `top`."""
    origins: Ints
    """State s of stage k has bit `k % 8` of `decisions[origins[k // 8] + s]`."""
    cursor: _FillCursor


class BellmanTable:
    """A table that starts from a row of zeros. Stages count from 0, and no size is above `top`.

    `lows` must not fall, and each stage may read only states that the one before it computed.
    """

    def __init__(self, sizes: Ints, gains: Ints, lows: Ints, top: int, watch: Watch) -> None:
        states = top + 1
        widths = [states - low for low in lows[::8].tolist()]
        decision_bytes = sum(widths)
        row_bytes = states * cell_bytes(gains.dtype)
        what = f"a table of {len(sizes):,} stages by {rough(states)} states"
        watch.require(decision_bytes + 2 * row_bytes, what)

        # Now that the table has been granted, its states fit in words.
        self.lows = lows.astype(np.int64)
        self.top = top
        self._watch = watch
        self._grid = _Grid(
            sizes=sizes.astype(np.int64),
            gains=gains,
            lows=self.lows,
            rows=watch.zeros((2, states), gains.dtype),
            decisions=watch.zeros(decision_bytes, np.uint8),
            origins=np.cumsum(widths, dtype=np.int64) - states,
            cursor=_FillCursor.of(),
        )

    @property
    def row(self) -> Ints:
        """The row of the last stage filled; states below that stage's `low` mean nothing."""
        row: Ints = self._grid.rows[self._grid.cursor.stage & 1]
        return row

    def fill(self, best: Best, stages: int | None = None) -> None:
        """Go on until so many stages are filled, or all, counting the states as work."""
        if stages is None:
            stages = len(self.lows)

        def count_work() -> None:
            best.work = int(self._grid.cursor.work)

        self._watch.drive(_fill, self._grid, stages, after=count_work)

    def takes(self, stage: int, state: int) -> bool:
        """Whether the best way to this state takes the stage's item."""
        origin = self._grid.origins.item(stage >> 3)
        byte = self._grid.decisions.item(origin + state)
        return bool((byte >> (stage & 7)) & 1)

    def trace(self, state: int) -> Flags:
        """The backward pass: which stages take their item on the way to `state` of the last row."""
        taken = np.zeros(len(self.lows), np.bool_)
        for stage in reversed(range(len(taken))):
            self._watch.check()
            if self.takes(stage, state):
                taken[stage] = True
                state -= self._grid.sizes.item(stage)
        return taken


@kernel
def _fill(grid: _Grid, stages: int, budget: int) -> int:
    """Fill stretches of states until so many stages are finished. Returns DONE or PAUSED."""
    cursor = grid.cursor
    width = grid.rows.shape[1]
    while cursor.stage < stages:
        if budget <= 0:
            return PAUSED
        stage = cursor.stage
        source = grid.rows[stage & 1]
        target = grid.rows[1 - (stage & 1)]
        size = grid.sizes[stage]
        start = max(cursor.state, grid.lows[stage])
        stop = min(start + budget, width)

        # A state below the item's size cannot take it.
        first_fit = min(max(size, start), stop)
        for state in range(start, first_fit):
            target[at(state)] = source[at(state)]

        # The others go as slices that line up, so that the inner loop has one index.
        origin = grid.origins[stage >> 3]
        without = source[first_fit:stop]
        before = source[first_fit - size : stop - size]
        decisions = grid.decisions[origin + first_fit : origin + stop]
        _compare(without, before, grid.gains[stage], target[first_fit:stop], decisions, 1 << (stage & 7))

        budget -= stop - start + _STEPS_A_STRETCH
        cursor.work += stop - start
        if stop == width:
            cursor.stage += 1
            cursor.state = 0
        else:
            cursor.state = stop
    return DONE


@helper
def _compare(without: Ints, before: Ints, gain: int, target: Ints, decisions: Ints, bit: int) -> None:
    """The inner loop: no branches, and no cell that depends on another, so it is vectorised."""
    for state in range(len(target)):
        if_left = without[state]
        if_taken = before[state] + gain
        target[state] = max(if_left, if_taken)
        decisions[state] |= choose(if_taken > if_left, bit, 0)
