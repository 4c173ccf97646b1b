"""The least loss by dynamic programming over the rows' totals. The loop is in `table_kernel`.

A row is *open* from the first move that changes it to the last. Two partial choices with the same totals in
all open rows have the same completions, so only that of less loss is kept. No linear bound is asked, and so
it does no harm if amounts share a remainder, or values follow them: the states are then few. The moves of
one narrow row are made together, so that a department's cap or a conflict is open only briefly.
"""

from collections.abc import Generator

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.watch import Watch
from tupik.solvers.rules.losses import Losses, Move
from tupik.solvers.rules.table_kernel import WINDOW_COLUMNS, Merging, States, merge
from tupik.solvers.rules.table_rows import Row, by_narrow_rows, rows_of

MOST_STATES = 1 << 26
"""In all steps together. Each keeps four bytes, by which the best choice is traced."""

_MOST_IN_A_STEP = 1 << 23
_MOST_AT_A_CLOSING = 1 << 21
"""Those are sorted with no look at the clock."""

_CLOSING_BYTES = 80  # that NumPy then takes for each state
_KEY_BITS = 62

# What is charged as work, in the tree's units.
_STATE_WORK = 8
_SORTING_WORK = 16  # for each state, when a row is closed
_STEP_WORK = 20_000


class TooLargeError(Exception):
    """The open totals do not fit in a key, or the states are too many."""


def least_loss(
    losses: Losses, moves: list[Move], gap: int, watch: Watch
) -> Generator[int, None, Ints | None]:
    """The choice that loses least, if any loses `gap` at most. Yields the work of each step."""
    moves = by_narrow_rows(moves)
    rows = rows_of(losses, moves, gap)
    if any(row.low > row.high for row in rows):
        return None
    idle_loss = sum(abs(row.price * (row.favoured - row.start)) for row in rows if row.span == 0)
    if idle_loss > gap:
        return None
    _check_key_bits(rows, moves)

    table = _Table(rows, gap, idle_loss, watch)
    for move in moves:
        yield table.step(move)
        if table.is_empty:
            return None
    counts = losses.favoured.copy()
    for move, is_made in zip(moves, table.best_path(), strict=True):
        if is_made:
            counts[move.variable] += move.copies
    return counts


def _check_key_bits(rows: list[Row], moves: list[Move]) -> None:
    """Refuse before the search, and not in the middle of it."""
    last_moves = {row: place for place, move in enumerate(moves) for row in move.changes}
    open_rows: set[int] = set()
    for place, move in enumerate(moves):
        open_rows.update(move.changes)
        if sum(rows[row].span.bit_length() for row in open_rows) > _KEY_BITS:
            raise TooLargeError
        open_rows -= {row for row in move.changes if last_moves[row] == place}


class _Table:
    def __init__(self, rows: list[Row], gap: int, first_loss: int, watch: Watch) -> None:
        self._rows = rows
        self._gap = gap
        self._watch = watch
        self._states = States(keys=np.zeros(1, np.int64), losses=np.array([first_loss], np.int64))
        self._open: list[Row] = []
        self._sources: list[Ints] = []
        self._state_count = 0

    @property
    def is_empty(self) -> bool:
        return len(self._states.keys) == 0

    def step(self, move: Move) -> int:
        """Decide one move in every state. Returns the work."""
        changed = [(self._rows[row], change) for row, change in move.changes.items() if change]
        key_step = 0
        # The row that closes first goes on top, where taking it out leaves the keys in a few sorted runs.
        for row, change in sorted(changed, key=lambda entry: -entry[0].span):
            if row.shift is None:
                row.shift = sum(other.span.bit_length() for other in self._open)
                self._states.keys[:] += row.start << row.shift
                self._open.append(row)
            key_step += change << row.shift
            row.rises -= max(change, 0)
            row.falls -= max(-change, 0)

        work = _STEP_WORK + _STATE_WORK * len(self._states.keys)
        windows = np.array([row.window() for row, _ in changed], np.int64).reshape(-1, WINDOW_COLUMNS)
        sources = self._merged(Merging.of(key_step=key_step, loss_step=move.loss, gap=self._gap), windows)
        closing = [row for row, _ in changed if not row.rises and not row.falls]
        if closing:
            if len(sources) > _MOST_AT_A_CLOSING or not self._watch.affords(_CLOSING_BYTES * len(sources)):
                raise TooLargeError
            work += _SORTING_WORK * len(sources)
            sources = sources[self._close(closing)]

        self._state_count += len(sources)
        if self._state_count > MOST_STATES or len(sources) > _MOST_IN_A_STEP:
            raise TooLargeError
        self._sources.append(self._watch.empty(len(sources), np.int32))
        self._sources[-1][:] = sources
        return work

    def best_path(self) -> list[bool]:
        """Whether each move is made. All rows are closed by now, so there is just one state."""
        place = 0
        path = []
        for sources in reversed(self._sources):
            place, is_made = divmod(int(sources[place]), 2)
            path.append(bool(is_made))
        return path[::-1]

    def _merged(self, merging: Merging, windows: Ints) -> Ints:
        """Replace the states, and return the new ones' sources."""
        watch = self._watch
        room = 2 * len(self._states.keys)
        new = States(watch.empty(room), watch.empty(room))
        sources = watch.empty(room, np.int32)
        watch.drive(merge, self._states, new, sources, windows, merging)
        self._states = States(new.keys[: merging.count], new.losses[: merging.count])
        return sources[: merging.count]

    def _close(self, closing: list[Row]) -> Ints:
        """Charge these rows' losses, and forget their totals. Returns the places of the states that stay."""
        keys, losses = self._states
        for row in closing:
            assert row.shift is not None
            bits = row.span.bit_length()
            if row.price:
                losses += abs(row.price) * np.abs(((keys >> row.shift) & row.mask) - row.favoured)
            keys = (keys >> (row.shift + bits) << row.shift) | (keys & ((1 << row.shift) - 1))
            self._open = [other for other in self._open if other is not row]
            for other in self._open:
                if other.shift is not None and other.shift > row.shift:
                    other.shift -= bits

        # Of each run of equal keys, the first state that has the run's least loss stays.
        order = keys.argsort(kind="stable")
        keys, losses = keys[order], losses[order]
        runs = np.cumsum(np.diff(keys, prepend=-1) != 0) - 1
        least = np.full(len(keys), self._gap)
        np.minimum.at(least, runs, losses)
        best = np.flatnonzero(losses == least[runs])
        best = best[np.diff(runs[best], prepend=-1) != 0]
        self._states = States(keys[best], losses[best])
        places: Ints = order[best]
        return places
