"""One step of the table over totals: the states without a move, merged with those that make it."""

from typing import NamedTuple

from tupik.model.arrays import Int32s, Ints, Ints2D
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import DONE, PAUSED
from tupik.runtime.primitives import at, inlined
from tupik.runtime.state import State

# The columns of `windows`, which has a line for each row that the move changes.
SHIFT = 0  # where the row's total lies within a key
MASK = 1
LOW = 2  # the totals from which the later moves can still bring the row within its limits
HIGH = 3
FREE_LOW = 4  # and those from which they can bring it to its favoured limit
FREE_HIGH = 5
PRICE = 6  # the loss for each unit outside those
WINDOW_COLUMNS = 7

NO_KEY = (1 << 63) - 1
"""Above every key."""


class States(NamedTuple):
    """Partial choices, by rising key. A key has the totals of the open rows, each in some bits."""

    keys: Ints
    losses: Ints


class Merging(State):
    key_step: int
    loss_step: int
    """What the move adds to a key and to a loss."""
    gap: int
    """The most that a state may lose."""
    without: int
    making: int
    """The next old state to be taken without the move, and with it."""
    count: int
    """The new states so far."""


@kernel
def merge(old: States, new: States, sources: Int32s, windows: Ints2D, state: Merging, budget: int) -> int:
    """Of two states with one key, keep that of less loss. Returns DONE or PAUSED.

    A new state's source is twice the place of its old one, plus one if it makes the move.
    """
    size = len(old.keys)
    without = state.without
    making = state.making
    count = state.count
    while making < size or without < size:
        if budget <= 0:
            break
        budget -= 1 + len(windows)
        key = old.keys[at(without)] if without < size else NO_KEY
        moved_key = old.keys[at(making)] + state.key_step if making < size else NO_KEY
        loss = state.gap + 1
        source = 0
        if key <= moved_key:
            loss = old.losses[at(without)]
            source = 2 * without
            without += 1
        if moved_key <= key:
            key = moved_key
            if old.losses[at(making)] + state.loss_step < loss:
                loss = old.losses[at(making)] + state.loss_step
                source = 2 * making + 1
            making += 1
        if _may_succeed(key, state.gap - loss, windows):
            new.keys[at(count)] = key
            new.losses[at(count)] = loss
            sources[at(count)] = source
            count += 1

    state.without = without
    state.making = making
    state.count = count
    return PAUSED if making < size or without < size else DONE


@inlined
def _may_succeed(key: int, allowance: int, windows: Ints2D) -> bool:
    """Whether each row can still keep its limits, and all can for no more loss than is allowed."""
    for line in range(len(windows)):
        total = (key >> windows[line, SHIFT]) & windows[line, MASK]
        if allowance < 0 or total < windows[line, LOW] or total > windows[line, HIGH]:
            return False
        distance = max(windows[line, FREE_LOW] - total, total - windows[line, FREE_HIGH], 0)
        allowance -= distance * windows[line, PRICE]  # within the window, that is the gap at most
    return allowance >= 0
