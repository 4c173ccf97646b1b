"""The inner loop of the search under conflicts: branch and bound on bitsets, bounded by clique covers.

Price weight at λ, and call an item's value less the price of its weight its *gain*. A packing takes at
most one item of each clique. So if cliques are given weights that add up, over the cliques of each
item, to at least its gain, then λ·room plus the cliques' weights bounds what is still to come. The
candidates that cliques can cover without reaching the target need no branch of their own: any better
packing takes one of the others. This follows Coniglio, Furini and San Segundo (2021).

Where the target is known to need `fewest` items, each gets a `bonus` and the target `bonus`·`fewest`,
which is the Lagrangian relaxation of that count.
"""

from typing import NamedTuple

from tupik.model.arrays import Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import at, bit, inlined, last_within, lowest_bit
from tupik.runtime.state import State

EXHAUSTED, FOUND, SPENT = range(3)
VALUE, ROOM, ITEM, LEVEL_FIELDS = range(4)

_PRICINGS = 5


class Graph(NamedTuple):
    """Items by falling value per weight. `light[i]` is the bitset of the i lightest, whose weights are
    `sizes`.
    """

    values: Ints
    weights: Ints
    neighbours: Ints
    sizes: Ints
    light: Ints


class Stack(NamedTuple):
    """For each depth, the candidates, those of them that are still to be branched on, and `levels`."""

    candidates: Ints
    branches: Ints
    levels: Ints
    members: Ints
    ends: Ints
    gains: Ints
    left: Ints
    common: Ints


class ConflictState(State):
    target: int
    scale: int
    """Prices are over this denominator."""
    dearest: int
    bonus: int
    fewest: int
    root_bound: int
    depth: int
    is_new: int
    nodes: int
    work: int
    work_limit: int


@kernel
def explore(graph: Graph, stack: Stack, state: ConflictState, budget: int) -> int:
    """Go on until a packing reaches the target: its items are then `levels[:depth, ITEM]`."""
    pause, words = state.work + 4 * budget, len(stack.left)
    while state.work < pause:
        depth = state.depth
        level, candidates, branches = stack.levels[depth], stack.candidates[depth], stack.branches[depth]
        if state.is_new:
            if level[VALUE] >= state.target:
                return FOUND
            if state.work >= state.work_limit:
                return SPENT
            state.is_new, state.nodes = 0, state.nodes + 1
            lacking = state.target - level[VALUE] + state.bonus * (state.fewest - depth)
            _choose_branches(graph, stack, state, candidates, branches, level[ROOM], lacking * state.scale)
        item = _first(branches, 0)
        if item < 0:
            if depth == 0:
                return EXHAUSTED
            state.depth -= 1
            continue
        _remove(branches, item)
        _remove(candidates, item)
        child, level[ITEM] = stack.levels[depth + 1], item
        child[VALUE], child[ROOM] = level[VALUE] + graph.values[item], level[ROOM] - graph.weights[item]
        fitting = graph.light[last_within(graph.sizes, 0, len(graph.sizes), child[ROOM]) + 1]
        for word in range(words):
            stack.candidates[depth + 1, word] = (
                candidates[word] & ~graph.neighbours[item, word] & fitting[word]
            )
        state.depth, state.is_new, state.work = depth + 1, 1, state.work + 20 + words
    return PAUSED


@inlined
def _choose_branches(
    graph: Graph,
    stack: Stack,
    state: ConflictState,
    candidates: Ints,
    branches: Ints,
    room: int,
    lacking: int,
) -> None:
    cliques = _partition(graph, stack, state, candidates)
    price, bound = _best_price(graph, stack, state, cliques, room, lacking)
    branches[:] = 0
    state.root_bound = bound if state.depth == 0 else state.root_bound
    if bound < lacking:
        return
    spare = lacking - price * room
    for item in stack.members[: stack.ends[cliques]]:
        gain = (graph.values[at(item)] + state.bonus) * state.scale - price * graph.weights[at(item)]
        stack.gains[at(item)] = gain
        if bound + gain < lacking:
            _remove(candidates, item)
        elif gain > 0 or spare <= 0:
            branches[at(item >> 6)] |= bit(item)
    if spare > 0:
        _cover(graph, stack, state, branches, spare)


@inlined
def _partition(graph: Graph, stack: Stack, state: ConflictState, candidates: Ints) -> int:
    """Part the candidates greedily into cliques, whose `members` stop at `ends`; return their number."""
    left, common, cliques, count = stack.left, stack.common, 0, 0
    for word in range(len(left)):
        left[word] = candidates[word]
    item = _first(left, 0)
    while item >= 0:
        start = item >> 6
        for word in range(start, len(left)):
            common[at(word)] = left[at(word)]
        while item >= 0:
            stack.members[at(count)], count = item, count + 1
            _remove(left, item)
            item = _next_common(graph, common, item)
        cliques += 1
        stack.ends[at(cliques)], item = count, _first(left, start)
    state.work += count * (6 + (len(left) >> 1))
    return cliques


@inlined
def _best_price(
    graph: Graph, stack: Stack, state: ConflictState, cliques: int, room: int, lacking: int
) -> tuple[int, int]:
    """A price near the best for this partition, where tangents meet, and its bound."""
    price, best_price, best = 0, 0, 1 << 62
    heavy_value, heavy_weight, light_value, light_weight = 0, 0, 0, 0
    for _ in range(_PRICINGS):
        gains = weight = 0
        for clique in range(cliques):
            top = top_weight = 0
            for place in range(stack.ends[clique], stack.ends[clique + 1]):
                item = at(stack.members[at(place)])
                gain = (graph.values[item] + state.bonus) * state.scale - price * graph.weights[item]
                top, top_weight = max(top, gain), graph.weights[item] if gain > top else top_weight
            gains, weight = gains + top, weight + top_weight
        state.work += 2 * stack.ends[cliques]
        if gains + price * room < best:
            best_price, best = price, gains + price * room
        if weight > room:
            heavy_value, heavy_weight = gains + price * weight, weight
        else:
            light_value, light_weight = gains + price * weight, weight
        if best < lacking or heavy_weight == 0:
            break
        following = min(max((heavy_value - light_value) // (heavy_weight - light_weight), 0), state.dearest)
        if following == price:
            break
        price = following
    return best_price, best


@inlined
def _cover(graph: Graph, stack: Stack, state: ConflictState, uncovered: Ints, spare: int) -> None:
    """Cover items with cliques that weigh less than `spare` in all. Each takes the least gain among its
    members.
    """
    common, members = stack.common, stack.members
    first = _first(uncovered, 0)
    while first >= 0:
        for word in range(first >> 6, len(common)):
            common[at(word)] = uncovered[at(word)]
        item, count, least = first, 0, stack.gains[at(first)]
        while item >= 0:
            members[at(count)], count, least = item, count + 1, min(least, stack.gains[at(item)])
            item = _next_common(graph, common, item)
        spare -= least
        if spare <= 0:
            return
        for item in members[:count]:
            stack.gains[at(item)] -= least
            if stack.gains[at(item)] == 0:
                _remove(uncovered, item)
        state.work += count * (6 + (len(common) >> 1))
        first = _first(uncovered, first >> 6)


@inlined
def _next_common(graph: Graph, common: Ints, item: int) -> int:
    """Keep the neighbours of an item, which is the first in the set, and return the first of them."""
    neighbours = graph.neighbours[at(item)]
    for word in range(item >> 6, len(common)):
        common[at(word)] &= neighbours[at(word)]
    return _first(common, item >> 6)


@inlined
def _first(bits: Ints, start: int) -> int:
    for word in range(start, len(bits)):
        if bits[at(word)]:
            return 64 * word + lowest_bit(bits[at(word)])
    return -1


@inlined
def _remove(bits: Ints, item: int) -> None:
    bits[at(item >> 6)] &= ~bit(item)
