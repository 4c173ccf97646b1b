"""The method "dead-end": the paper's enumeration, which visits every dead end and keeps the best.

Some dead end is optimal, since adding an item that fits loses nothing (Theorem 1). `walk` visits them in
the paper's order, with a stack of the items taken.

What a walk has left is the subtree it stands at, and then the branch without each item on its stack,
last first. So a walk splits into two contiguous shards at the bottom of its stack. Shards run in short
turns and are split afresh as others end. Every control is visited once, and ties go to the earlier
control, so neither the answer nor the work depends on the splits.
"""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np

from tupik.model.arrays import Flags, Ints, heaviest_first
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best, Problem
from tupik.solvers.dead_ends.walk import Candidate, Shard, prepare, take_turn

Spread = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]
"""A map that keeps the order, such as an executor's. Its function and items can be pickled."""

TURN_SECONDS = 0.01
"""A shard's turn on a thread. Limits are checked, and idle threads are given work, only between turns."""

SPREAD_TURN_SECONDS = 0.1
"""A shard's turn through `spread`, which is longer so as to repay sending it."""

_SPREAD_SHARDS = 64
"""The shards in a round through `spread`, whose number of workers is not known here."""


def solve(problem: Problem, best: Best, watch: Watch, spread: Spread | None = None) -> None:
    """Visit every dead end, on the watch's threads or through `spread`."""
    order = heaviest_first(problem.weights)
    head, tails = prepare(problem.values[order], problem.weights[order])
    if spread is None:
        threads = 1 if problem.weights.dtype.hasobject else watch.threads
        wanted_shards = 2 * threads - 1  # spare ones for threads that end early; one thread needs no split
        seconds = TURN_SECONDS
    else:
        wanted_shards = _SPREAD_SHARDS
        seconds = SPREAD_TURN_SECONDS
    run_shard = partial(take_turn, head, tails, problem.capacity, seconds)

    shards = [Shard(stack=[], item=0, floor=0)]
    leader = Candidate(minus_value=0, items=[])
    try:
        while shards:
            watch.check()
            turns = watch.map(run_shard, shards) if spread is None else spread(run_shard, shards)
            shards = []
            for turn in turns:
                best.work += turn.controls
                if turn.remainder is not None:
                    shards.append(turn.remainder)
                # A control that is strictly beaten cannot be the answer, so it is safe to offer at once.
                leader, beaten = sorted([leader, turn.candidate])
                if best.value < -beaten.minus_value < -leader.minus_value:
                    best.offer(_flags(beaten, order))
                if spread is not None:  # its results come one by one, as they end
                    watch.check()

            # An offer is final among equals, so the leader waits while an earlier control might tie.
            if shards and leader.items < [*shards[0].stack, shards[0].item]:
                best.offer(_flags(leader, order))
            _split(shards, wanted_shards)
    finally:
        best.offer(_flags(leader, order))
    best.close()


def _flags(candidate: Candidate, order: Ints) -> Flags:
    """A control as a packing of the problem's items."""
    taken = np.zeros(len(order), np.bool_)
    taken[order[candidate.items]] = True
    return taken


def _split(shards: list[Shard], count: int) -> None:
    """Split the shards with the largest untried branches, until there are `count` or none can be."""
    while len(shards) < count:
        # A shard's last branch drops the item just above its floor. The earlier that is, the more follow it.
        branches = [
            (shard.stack[shard.floor], place)
            for place, shard in enumerate(shards)
            if len(shard.stack) > shard.floor
        ]
        if not branches:
            return
        dropped, place = min(branches)
        stack, item, floor = shards[place]
        with_it = Shard(stack, item, floor + 1)
        without_it = Shard(stack[:floor], dropped + 1, floor)
        shards[place : place + 1] = with_it, without_it
