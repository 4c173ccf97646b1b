"""A tabu search for good packings under conflicts. It proves nothing.

A move takes one item, and drops its neighbours and then the poorest items until the rest fit. An item
that was dropped may not come back for some moves. The poorest, by value per weight, are the graph's last.
"""

from typing import NamedTuple

from tupik.model.arrays import Floats, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import FOUND, PAUSED, SPENT
from tupik.runtime.primitives import at, bit, inlined, lowest_bit, random_below
from tupik.runtime.state import State
from tupik.solvers.rules.conflicts_kernel import Graph

_SHAKE_PERIOD = 300
"""One move in so many is at random. More often leaves a poor region sooner, and a good one too."""

_SHORTEST_BAR = 4
_BAR_SPREAD = 10
"""A dropped item is barred for 4 to 13 moves. Longer breaks more cycles, but forbids more good moves."""

_PRICE_STEPS = 64
"""The shares of a rate among which a move's price is drawn."""

_NEVER = 1 << 62
"""A move that is never reached."""

_BELOW_ANY_GAIN = -1e300

_TAKE = 1
_DROP = -1
"""The change in an item's count."""


class Walk(NamedTuple):
    """The packing at which the search stands, item by item."""

    taken: Ints
    """1 if the item is in it."""
    barred_until: Ints
    """The first move that may take the item, which is never while it is taken."""
    lost_values: Ints
    freed_weights: Ints
    """The totals of the item's taken neighbours, which a move to it would drop."""
    noise: Floats
    """Two small random numbers for each item. A move adds a random stretch of them to its gains."""


class TabuState(State):
    """Where the search stands between calls of `wander`."""

    target: int
    """The least value that is of interest."""
    value: int
    room: int
    """The packing's value, and what it leaves of the capacity."""
    moves: int
    """The moves made so far."""
    last_move: int
    """The move with which this turn ends."""
    seed: int
    """For `random_below`."""


@kernel
def wander(graph: Graph, walk: Walk, state: TabuState, budget: int) -> int:
    """Move until there is something to report.

    FOUND: the packing reaches the target, which the caller must then raise. SPENT: `state.last_move` has
    been made. PAUSED: the budget ran out.
    """
    count = len(walk.taken)
    for _ in range(budget // count + 1):
        if state.value >= state.target:
            return FOUND
        if state.moves >= state.last_move:
            return SPENT

        state.moves += 1
        is_shake = state.moves % _SHAKE_PERIOD == 0
        item = random_below(state, count) if is_shake else _best_move(graph, walk, state)
        if item < 0 or walk.taken[item]:
            continue

        # Take it, and make the packing feasible again: first for the conflicts, which also frees room.
        _change(graph, walk, state, item, _TAKE)
        for other in range(count - 1, -1, -1):
            if walk.taken[other] and graph.neighbours[item, other >> 6] & bit(other):
                _change(graph, walk, state, other, _DROP)
        for other in range(count - 1, -1, -1):
            if state.room < 0 and walk.taken[other] and other != item:
                _change(graph, walk, state, other, _DROP)
    return PAUSED


@inlined
def _best_move(graph: Graph, walk: Walk, state: TabuState) -> int:
    """The item that seems to gain most among those not barred, or -1 if all are.

    Weight that overflows is priced at the rate of the poorest taken item, which is the first to be dropped
    for it. Other weight is priced at a random share of that rate, or is free while most items would fit.
    """
    count = len(walk.taken)
    noise_start = random_below(state, count)
    price_step = random_below(state, _PRICE_STEPS)

    poorest = count - 1
    while poorest > 0 and not walk.taken[poorest]:
        poorest -= 1
    rate = graph.values[poorest] / max(graph.weights[poorest], 1)
    median_weight = graph.rising_weights[count >> 1]
    price = rate * price_step / _PRICE_STEPS if state.room < median_weight else 0.0

    chosen = -1
    best_gain = _BELOW_ANY_GAIN
    for item in range(count):
        added_weight = graph.weights[item] - walk.freed_weights[item]
        overflow = max(added_weight - state.room, 0)
        gain = graph.values[item] - walk.lost_values[item] + walk.noise[at(item + noise_start)]
        gain -= price * added_weight + (rate - price) * overflow
        if gain > best_gain and walk.barred_until[item] <= state.moves:
            chosen = item
            best_gain = gain
    return chosen


@inlined
def _change(graph: Graph, walk: Walk, state: TabuState, item: int, change: int) -> None:
    """Take an item or drop it, and tell its neighbours."""
    value = change * graph.values[item]
    weight = change * graph.weights[item]
    walk.taken[item] += change
    state.value += value
    state.room -= weight
    if change == _TAKE:
        walk.barred_until[item] = _NEVER
    else:
        walk.barred_until[item] = state.moves + _SHORTEST_BAR + random_below(state, _BAR_SPREAD)

    for word in range(graph.neighbours.shape[1]):
        neighbours = graph.neighbours[item, word]
        while neighbours:
            other = 64 * word + lowest_bit(neighbours)
            walk.lost_values[at(other)] += value
            walk.freed_weights[at(other)] += weight
            neighbours &= ~bit(other)
