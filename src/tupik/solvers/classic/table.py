"""The dense Bellman recursion, which the plain table, the windowed table and the scheme share.

Stage k turns row k − 1 into row k by `row[s] = max(row[s], row[s − size] + gain)`, for every state s
from the stage's `low` to `top`. Only two rows are kept. For the backward pass each state leaves one
bit, set when taking the item is strictly better; eight stages in a row share a byte.
"""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import at, choose, helper
from tupik.runtime.state import State
from tupik.runtime.watch import Watch, cell_bytes, rough
from tupik.solvers.common.problem import Best


class _Cursor(State):
    stage: int
    state: int
    work: int


class _Grid(NamedTuple):
    sizes: Ints
    gains: Ints
    lows: Ints
    rows: Ints
    decisions: Ints
    origins: Ints
    """State s of stage k has its bit in `decisions[origins[k // 8] + s]`."""
    cursor: _Cursor


class Table:
    """A table that starts from a row of zeros. Stages count from 0, and no size is above `top`.

    `lows` must not fall, and each stage may read only states that the one before it computed.
    """

    def __init__(self, sizes: Ints, gains: Ints, lows: Ints, top: int, watch: Watch) -> None:
        widths = [top + 1 - low for low in lows[::8].tolist()]
        row_bytes = (top + 1) * cell_bytes(gains.dtype)
        watch.require(
            sum(widths) + 2 * row_bytes, f"a table of {len(sizes):,} stages by {rough(top + 1)} states"
        )
        sizes, lows = sizes.astype(np.int64), lows.astype(np.int64)
        origins = np.cumsum(widths, dtype=np.int64) - (top + 1)
        rows, decisions = watch.zeros((2, top + 1), gains.dtype), watch.zeros(sum(widths), np.uint8)
        self._grid = _Grid(sizes, gains, lows, rows, decisions, origins, _Cursor.of())
        self._watch = watch
        self.lows, self.top = lows, top

    @property
    def row(self) -> Ints:
        """The row of the last stage filled; states below that stage's `low` mean nothing."""
        row: Ints = self._grid.rows[self._grid.cursor.stage & 1]
        return row

    def fill(self, best: Best, stages: int | None = None) -> None:
        """Go on until so many stages are filled, or all, counting the states as work."""

        def count() -> None:
            best.work = int(self._grid.cursor.work)

        self._watch.drive(_fill, self._grid, len(self.lows) if stages is None else stages, after=count)

    def takes(self, stage: int, state: int) -> bool:
        """Whether the best way to this state takes the stage's item."""
        return bool(self._grid.decisions.item(self._grid.origins.item(stage >> 3) + state) >> (stage & 7) & 1)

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
    cursor, width = grid.cursor, grid.rows.shape[1]
    while cursor.stage < stages:
        if budget <= 0:
            return PAUSED
        stage = cursor.stage
        source, target = grid.rows[stage & 1], grid.rows[1 - (stage & 1)]
        size, origin = grid.sizes[stage], grid.origins[stage >> 3]
        start = max(cursor.state, grid.lows[stage])
        stop = min(start + budget, width)
        fits = min(max(size, start), stop)
        for state in range(start, fits):
            target[at(state)] = source[at(state)]
        decisions = grid.decisions[origin + fits : origin + stop]
        before = source[fits - size : stop - size]
        _compare(source[fits:stop], before, grid.gains[stage], target[fits:stop], decisions, 1 << (stage & 7))
        budget -= stop - start + 8
        cursor.work += stop - start
        cursor.stage += stop // width
        cursor.state = stop % width
    return 0


@helper
def _compare(without: Ints, before: Ints, gain: int, target: Ints, decisions: Ints, bit: int) -> None:
    """The inner loop: no branches, and no cell that depends on another, so it is vectorised."""
    for state in range(len(target)):
        left, taken = without[state], before[state] + gain
        target[state] = max(left, taken)
        decisions[state] |= choose(taken > left, bit, 0)
