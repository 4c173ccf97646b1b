"""A tabu search for good packings under conflicts. It proves nothing.

A move takes one item, and drops its neighbours and then the poorest items until the rest fit. An item
that was dropped may not come back for some moves.
"""

from typing import NamedTuple

from tupik.model.arrays import Floats, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import at, bit, inlined, lowest_bit, random_below
from tupik.runtime.state import State
from tupik.solvers.rules.conflicts_kernel import FOUND, SPENT, Graph

_NEVER = 1 << 62
_SHAKE = 300  # one move in so many is at random


class Walk(NamedTuple):
    """For each item: 1 if it is taken, the move from which it may be, and the totals of its taken
    neighbours.
    """

    taken: Ints
    barred_until: Ints
    lost_values: Ints
    freed_weights: Ints
    noise: Floats


class TabuState(State):
    target: int
    value: int
    room: int
    moves: int
    last_move: int
    seed: int


@kernel
def wander(graph: Graph, walk: Walk, state: TabuState, budget: int) -> int:
    """Move until the packing reaches the target."""
    for _ in range(budget // len(walk.taken) + 1):
        if state.value >= state.target:
            return FOUND
        if state.moves >= state.last_move:
            return SPENT
        state.moves += 1
        item = (
            random_below(state, len(walk.taken))
            if state.moves % _SHAKE == 0
            else _best_move(graph, walk, state)
        )
        if item >= 0 and not walk.taken[item]:
            _change(graph, walk, state, item, 1)
            for other in range(len(walk.taken) - 1, -1, -1):
                if walk.taken[other] and graph.neighbours[item, other >> 6] >> (other & 63) & 1:
                    _change(graph, walk, state, other, -1)
            for other in range(len(walk.taken) - 1, -1, -1):
                if state.room < 0 and walk.taken[other] and other != item:
                    _change(graph, walk, state, other, -1)
    return PAUSED


@inlined
def _best_move(graph: Graph, walk: Walk, state: TabuState) -> int:
    """Weight is priced at a random share of the poorest taken item's rate, and any overflow at the
    whole of it.
    """
    poorest, shift = len(walk.taken) - 1, random_below(state, len(walk.taken))
    while poorest > 0 and not walk.taken[poorest]:
        poorest -= 1
    rate = graph.values[poorest] / max(graph.weights[poorest], 1)
    price = rate * random_below(state, 64) / 64 * (state.room < graph.sizes[len(graph.sizes) >> 1])
    chosen, highest = -1, -1e300
    for item in range(len(walk.taken)):
        heavier = graph.weights[item] - walk.freed_weights[item]
        gain = graph.values[item] - walk.lost_values[item] + walk.noise[at(item + shift)]
        gain -= price * heavier + (rate - price) * max(heavier - state.room, 0)
        if gain > highest and walk.barred_until[item] <= state.moves:
            chosen, highest = item, gain
    return chosen


@inlined
def _change(graph: Graph, walk: Walk, state: TabuState, item: int, sign: int) -> None:
    value, weight = sign * graph.values[item], sign * graph.weights[item]
    walk.taken[item] += sign
    walk.barred_until[item] = _NEVER if sign > 0 else state.moves + 4 + random_below(state, 10)
    state.value, state.room = state.value + value, state.room - weight
    for word in range(graph.neighbours.shape[1]):
        bits = graph.neighbours[item, word]
        while bits:
            other = 64 * word + lowest_bit(bits)
            walk.lost_values[at(other)] += value
            walk.freed_weights[at(other)] += weight
            bits &= ~bit(other)
