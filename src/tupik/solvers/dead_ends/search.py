"""The method "dead-end": the paper's enumeration, which visits every dead end and keeps the best.

Some dead end is optimal, since adding an item that fits loses nothing (Theorem 1). A stack walks the
heavy items, the *head*, in the paper's order. The controls that complete each head lie side by side in a
table of the lightest items, where each costs one comparison.

What a walk has left is the subtree it stands at, and then the branch without each item on its stack,
last first. So a walk splits into two contiguous shards at the bottom of its stack. Shards run in short
turns and are split afresh as others end. Every control is visited once, and ties go to the earlier
control, so neither the answer nor the work depends on the splits.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints, heaviest_first
from tupik.model.errors import LimitError
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import at, choose, helper
from tupik.runtime.state import State
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best, Problem
from tupik.solvers.dead_ends.stock import suffix_sums
from tupik.solvers.dead_ends.tails import Tails, tabulate

Spread = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]
"""A map that keeps the order, such as an executor's. Its function and items can be pickled."""

TAIL_ITEMS = 10
TURN_SECONDS = 0.01
SPREAD_TURN_SECONDS = 0.1
_SPREAD_SHARDS = 64


class _Position(State):
    depth: int
    item: int
    room: int
    value: int
    controls: int
    top_value: int
    top_band: int


class _Head(NamedTuple):
    """The heavy items. From each on, `rest` is the weight of all items and `worth` the value of these."""

    values: Ints
    weights: Ints
    rest: Ints
    worth: Ints


class _Shard(NamedTuple):
    """A walk that has taken the items on `stack` and decides `item` next. It never pops below `floor`."""

    stack: list[int]
    item: int
    floor: int


class _Find(NamedTuple):
    """A control. The least of these is the most valuable, and among equals the first in order."""

    minus_value: int
    items: list[int]


class _Turn(NamedTuple):
    """What came of running a shard for a while."""

    controls: int
    find: _Find
    left: _Shard | None


def solve(problem: Problem, best: Best, watch: Watch, spread: Spread | None = None) -> None:
    """Visit every dead end, on the watch's threads or through `spread`."""
    order = heaviest_first(problem.weights)
    turn = partial(_take_turn, *_prepare(problem, order), problem.capacity)
    here, away = partial(turn, TURN_SECONDS), partial(turn, SPREAD_TURN_SECONDS)
    threads = 1 if problem.weights.dtype.hasobject else watch.threads
    lanes = _SPREAD_SHARDS if spread else 2 * threads - 1
    shards, leader = [_Shard([], 0, 0)], _Find(0, [])
    try:
        while shards:
            watch.check()
            turns, shards = spread(away, shards) if spread else watch.map(here, shards), []
            for controls, find, left in turns:
                best.work += controls
                leader, beaten = sorted([leader, find])
                shards += [left] if left else []
                if best.value < -beaten.minus_value < -leader.minus_value:
                    best.offer(_flags(beaten, order))
                if spread:
                    watch.check()
            # An offer is final among equals, so the leader waits while an earlier control might tie.
            if shards and leader.items < [*shards[0].stack, shards[0].item]:
                best.offer(_flags(leader, order))
            _split(shards, lanes)
    finally:
        best.offer(_flags(leader, order))
    best.close()


def _prepare(problem: Problem, order: Ints) -> tuple[_Head, Tails]:
    values, weights = problem.values[order], problem.weights[order]
    size = len(order) - min(TAIL_ITEMS, len(order) // 3)
    head = _Head(values[:size], weights[:size], suffix_sums(weights), suffix_sums(values[:size]))
    return head, tabulate(values[size:], weights[size:])


def _flags(find: _Find, order: Ints) -> Flags:
    taken = np.zeros(len(order), np.bool_)
    taken[order[find.items]] = True
    return taken


def _split(shards: list[_Shard], count: int) -> None:
    """Split the shards with the largest untried branches, until there are `count` or none can be."""
    while len(shards) < count:
        branches = [(stack[floor], place) for place, (stack, _, floor) in enumerate(shards) if stack[floor:]]
        if not branches:
            return
        dropped, place = min(branches)
        stack, item, floor = shards[place]
        shards[place : place + 1] = _Shard(stack, item, floor + 1), _Shard(stack[:floor], dropped + 1, floor)


def _take_turn(head: _Head, tails: Tails, capacity: int, seconds: float, shard: _Shard) -> _Turn:
    """Walk a shard for about so many seconds."""
    stack, taken = np.zeros(len(head.weights), np.int64), np.zeros(len(head.rest) - 1, np.bool_)
    stack[: len(shard.stack)] = shard.stack
    room, value = capacity - head.weights[shard.stack].sum(), head.values[shard.stack].sum()
    state = _Position.of(head.weights.dtype, depth=len(shard.stack), item=shard.item, room=room, value=value)
    ended = False
    with suppress(LimitError):
        ended = Watch(seconds).drive(_walk, head, tails, stack, shard.floor, state, taken) != PAUSED
    ended_at = state.depth, state.item, state.controls, state.top_value, state.top_band
    depth, item, controls, top_value, band = map(int, ended_at)
    rows = slice(tails.starts[band], tails.starts[band + 1])
    mask = tails.masks[rows][tails.values[rows].argmax()]
    taken[len(stack) :] = mask >> np.arange(len(taken) - len(stack))[::-1] & 1
    find = _Find(-top_value, np.flatnonzero(taken).tolist() if controls else [])
    return _Turn(controls, find, None if ended else _Shard(stack[:depth].tolist(), item, shard.floor))


@kernel
def _walk(
    head: _Head, tails: Tails, stack: Ints, floor: int, state: _Position, taken: Flags, budget: int
) -> int:
    """Visit controls until the stack is down to `floor`. The best one's head goes into `taken`."""
    values, weights, rest, worth = head
    depth, item, room, value = state.depth, state.item, state.room, state.value
    while budget > 0:
        # Take what fits, until the head ends or everything left fits.
        while item < len(weights) and rest[at(item)] > room:
            if weights[at(item)] > room:
                item = _first_within(weights, item, room)
                continue
            stack[at(depth)] = item
            room, value = room - weights[at(item)], value + values[at(item)]
            depth, item, budget = depth + 1, item + 1, budget - 4
        band = _first_within(tails.floors, 0, room)
        completions = tails.values[tails.starts[at(band)] : tails.starts[at(band + 1)]]
        top = value + worth[at(item)] + _largest(completions)
        state.controls += len(completions)
        budget -= 8 + len(completions) // 4
        if top > state.top_value:
            state.top_value, state.top_band = top, band
            _mark(taken, stack[:depth], item)
            budget -= len(taken) // 4
        if depth == floor:
            return 0
        depth -= 1
        item = stack[at(depth)]
        room, value = room + weights[at(item)], value - values[at(item)]
        item += 1
    state.depth, state.item, state.room, state.value = depth, item, room, value
    return PAUSED


@helper
def _first_within(falling: Ints, start: int, limit: int) -> int:
    """The first position from `start` on whose number is at most `limit`, or else the length."""
    length = len(falling) - start
    while length > 1:
        half = length >> 1
        start = choose(falling[at(start + half - 1)] > limit, start + half, start)
        length -= half
    return choose(falling[at(start)] > limit, start + 1, start)


@helper
def _largest(numbers: Ints) -> int:
    largest = 0
    for place in range(len(numbers)):
        largest = max(largest, numbers[place])
    return largest


@helper
def _mark(taken: Flags, stack: Ints, all_from: int) -> None:
    for item in range(len(taken)):
        taken[item] = item >= all_from
    for item in stack:
        taken[item] = True
