"""One turn of the paper's enumeration, on one shard of the dead ends.

A stack walks the heavy items, the *head*, in the paper's order. The controls that complete each head lie
side by side in a table of the lightest items, where each costs one comparison.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.model.errors import LimitError
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import DONE, PAUSED
from tupik.runtime.primitives import at, choose, helper
from tupik.runtime.state import Big, State
from tupik.runtime.watch import Watch
from tupik.solvers.dead_ends.stock import suffix_sums
from tupik.solvers.dead_ends.tails import Tails, tabulate

TAIL_ITEMS = 10
"""The most items in the table. Each one more is one less to walk, and makes the table four times dearer."""

_ITEMS_PER_TAIL_ITEM = 3
"""The table has no more than one item in so many, so that a small problem gets a small table."""

# The kernel's work, in steps: for an item taken, for a head completed, and one for so many cells passed.
_STEPS_PER_ITEM = 4
_STEPS_PER_HEAD = 8
_CELLS_PER_STEP = 4


class Head(NamedTuple):
    """The heavy items, heaviest first."""

    values: Ints
    weights: Ints
    weight_from: Ints
    """The weight of all items from each on, the tail's included."""
    value_from: Ints
    """The value of the head's items from each on."""


class Shard(NamedTuple):
    """A walk that has taken the items on `stack` and decides `item` next. It never pops below `floor`."""

    stack: list[int]
    item: int
    floor: int


class Candidate(NamedTuple):
    """A control. The least of these is the most valuable, and among equals the first in order."""

    minus_value: int
    items: list[int]


class Turn(NamedTuple):
    """What came of running a shard for a while."""

    controls: int
    """How many were visited."""
    candidate: Candidate
    """The first best of them; the empty packing if there were none."""
    remainder: Shard | None
    """What is left of the shard, if anything."""


class _Position(State):
    """Where a walk stands, and the best that it has seen in this turn."""

    depth: int
    """How many items are on the stack."""
    item: int
    """The next item to decide."""
    room: Big
    """What the items on the stack leave of the capacity."""
    value: Big
    """What they are worth."""
    controls: int
    """The dead ends visited."""
    top_value: Big
    """The value of the best of them."""
    top_band: int
    """The band of the tails in which its completion lies."""


def prepare(values: Ints, weights: Ints) -> tuple[Head, Tails]:
    """The head and the table of tails, for items that stand heaviest first."""
    size = len(weights) - min(TAIL_ITEMS, len(weights) // _ITEMS_PER_TAIL_ITEM)
    head = Head(
        values=values[:size],
        weights=weights[:size],
        weight_from=suffix_sums(weights),
        value_from=suffix_sums(values[:size]),
    )
    return head, tabulate(values[size:], weights[size:])


def take_turn(head: Head, tails: Tails, capacity: int, seconds: float, shard: Shard) -> Turn:
    """Walk a shard for about so many seconds."""
    head_items = len(head.weights)
    items = len(head.weight_from) - 1
    stack = np.zeros(head_items, np.int64)
    stack[: len(shard.stack)] = shard.stack
    taken = np.zeros(items, np.bool_)
    state = _Position.of(
        head.weights.dtype,
        depth=len(shard.stack),
        item=shard.item,
        room=capacity - head.weights[shard.stack].sum(),
        value=head.values[shard.stack].sum(),
    )

    outcome = PAUSED
    with suppress(LimitError):
        outcome = Watch(seconds).drive(_walk, head, tails, stack, shard.floor, state, taken)
    remainder = None
    if outcome != DONE:
        remainder = Shard(stack[: state.depth].tolist(), int(state.item), shard.floor)
    if state.controls == 0:  # the turn went in waiting for the compiler
        return Turn(0, Candidate(0, []), remainder)

    # The kernel has noted the best control's head and band. Its tail is the first best in that band.
    rows = slice(tails.starts[state.top_band], tails.starts[state.top_band + 1])
    mask = tails.masks[rows][tails.values[rows].argmax()]
    tail_bits = np.arange(items - head_items)[::-1]
    taken[head_items:] = (mask >> tail_bits) & 1
    candidate = Candidate(-int(state.top_value), np.flatnonzero(taken).tolist())
    return Turn(int(state.controls), candidate, remainder)


@kernel
def _walk(
    head: Head, tails: Tails, stack: Ints, floor: int, state: _Position, taken: Flags, budget: int
) -> int:
    """Visit controls, and put the best one's head into `taken`.

    Returns `DONE` when the stack is down to `floor` and nothing is left, and otherwise `PAUSED`.
    """
    values, weights, weight_from, value_from = head
    depth = state.depth
    item = state.item
    room = state.room
    value = state.value
    while budget > 0:
        # Take what fits, until the head ends or everything left fits. Items of the latter kind stay off
        # the stack, since to drop one of them gives no dead end.
        while item < len(weights) and weight_from[at(item)] > room:
            if weights[at(item)] > room:
                item = _first_within(weights, item, room)
                continue
            stack[at(depth)] = item
            depth += 1
            room -= weights[at(item)]
            value += values[at(item)]
            item += 1
            budget -= _STEPS_PER_ITEM

        # Each dead end of the tail in this room completes the head to a control. If everything left fits,
        # the band is the first, whose one dead end is the whole tail.
        band = _first_within(tails.floors, 0, room)
        completions = tails.values[tails.starts[at(band)] : tails.starts[at(band + 1)]]
        top_value = value + value_from[at(item)] + _largest(completions)
        state.controls += len(completions)
        budget -= _STEPS_PER_HEAD + len(completions) // _CELLS_PER_STEP

        # Only a strictly better control is noted, so the first among equals stays.
        if top_value > state.top_value:
            state.top_value = top_value
            state.top_band = band
            _mark(taken, stack[:depth], item)
            budget -= len(taken) // _CELLS_PER_STEP

        # The next head in the paper's order drops the last item on the stack, and refills after it.
        if depth == floor:
            return DONE
        depth -= 1
        item = stack[at(depth)]
        room += weights[at(item)]
        value -= values[at(item)]
        item += 1

    state.depth = depth
    state.item = item
    state.room = room
    state.value = value
    return PAUSED


@helper
def _first_within(falling: Ints, start: int, limit: int) -> int:
    """The first position from `start` on whose number is at most `limit`, or else the length.

    The bisection is branch-free on purpose: its comparisons are hard to predict.
    """
    length = len(falling) - start
    while length > 1:
        half = length >> 1
        start = choose(falling[at(start + half - 1)] > limit, start + half, start)
        length -= half
    return choose(falling[at(start)] > limit, start + 1, start)


@helper
def _largest(numbers: Ints) -> int:
    """The largest of numbers that are not negative."""
    largest = 0
    for place in range(len(numbers)):
        largest = max(largest, numbers[place])
    return largest


@helper
def _mark(taken: Flags, stack: Ints, all_from: int) -> None:
    """Take just the items on the stack and those from `all_from` on."""
    for item in range(len(taken)):
        taken[item] = item >= all_from
    for item in stack:
        taken[item] = True
