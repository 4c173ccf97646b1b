"""The inner loop of the search under conflicts: branch and bound on bitsets, bounded by clique covers.

Price weight at λ, and call an item's value less the price of its weight its *gain*. A packing takes at
most one item of each clique. So if cliques are given weights that add up, over the cliques of each
item, to at least its gain, then λ·room plus the cliques' weights bounds what is still to come. The
candidates that cliques can cover without reaching the target need no branch of their own: any better
packing takes one of the others. This follows Coniglio, Furini and San Segundo (2021).

Where the target is known to need `fewest` items, each gets a `bonus` and the target `bonus`·`fewest`,
which is the Lagrangian relaxation of that count.

Prices, gains and bounds are multiplied by `scale`, and so are whole.
"""

from typing import NamedTuple

from tupik.model.arrays import NARROW, Ints, Ints2D
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import DONE, FOUND, PAUSED, SPENT
from tupik.runtime.primitives import at, bit, inlined, last_within, lowest_bit
from tupik.runtime.state import State

# The columns of `Stack.levels`.
VALUE = 0  # of the items taken above this depth
ROOM = 1  # what they leave of the capacity
ITEM = 2  # the item taken in the branch being searched
LEVEL_FIELDS = 3

_MOST_PRICINGS = 5
"""The prices tried at a node. More come nearer to the least bound, at a pass over the candidates each."""

_WORK_PER_STEP = 4
"""The units of work that count as one step of the budget."""


class Graph(NamedTuple):
    """The items, by falling value per weight."""

    values: Ints
    weights: Ints
    neighbours: Ints2D
    """For each item, the bitset of those that it conflicts with."""
    rising_weights: Ints
    """The weights again, sorted."""
    lightest: Ints2D
    """`lightest[i]` is the bitset of the i lightest items."""


class Stack(NamedTuple):
    """Three tables with a row for each depth, and then what a node is bounded in."""

    candidates: Ints2D
    """The bitset of the items that could still be added."""
    branches: Ints2D
    """The bitset of the candidates that are still to be branched on."""
    levels: Ints2D
    members: Ints
    """The items of the cliques, one clique after another."""
    clique_starts: Ints
    """Clique c has the members from `clique_starts[c]` to `clique_starts[c + 1]`."""
    gains: Ints
    """For each item, the part of its gain that no clique covers yet."""
    unplaced: Ints
    """The bitset of the candidates that are in no clique yet."""
    common: Ints
    """The bitset of the items that could join the clique that is growing."""


class ConflictState(State):
    """Where the search stands between calls of `explore`."""

    target: int
    """The least value that is of interest."""
    scale: int
    """The denominator of prices."""
    dearest: int
    """The highest price that is tried."""
    bonus: int
    """What is added to each item's value; 0 while no count is known."""
    fewest: int
    """The items that a packing needs to reach the target."""
    root_bound: int
    """The bound on all packings, once the root has been entered."""
    depth: int
    """The items taken."""
    is_new_node: bool
    """Whether the node is still to be bounded, and is not one that the search has come back to."""
    nodes: int
    work: int
    """Roughly the array cells touched, by which turns are measured."""
    work_limit: int
    """No node is begun once `work` has reached this."""


@kernel
def explore(graph: Graph, stack: Stack, state: ConflictState, budget: int) -> int:
    """Search until there is something to report.

    FOUND: the items `levels[:depth, ITEM]` reach the target, which the caller must then raise. DONE: no node
    is left. SPENT: the work has reached `state.work_limit`. PAUSED: the budget ran out.
    """
    pause_at = state.work + _WORK_PER_STEP * budget
    words = len(stack.common)
    while state.work < pause_at:
        depth = state.depth
        level = stack.levels[depth]
        candidates = stack.candidates[depth]
        branches = stack.branches[depth]

        # Every node is a packing. It is bounded once, on the way down, which settles its branches.
        if state.is_new_node:
            if level[VALUE] >= state.target:
                return FOUND
            if state.work >= state.work_limit:
                return SPENT
            state.is_new_node = False
            state.nodes += 1
            lacking = state.target - level[VALUE] + state.bonus * (state.fewest - depth)
            _choose_branches(graph, stack, state, candidates, branches, level[ROOM], lacking * state.scale)

        item = _first(branches, 0)
        if item < 0:
            if depth == 0:
                return DONE
            state.depth -= 1
            continue

        # This branch has all the packings with the item, so the later ones do without it.
        _remove(branches, item)
        _remove(candidates, item)
        level[ITEM] = item
        child = stack.levels[depth + 1]
        child[VALUE] = level[VALUE] + graph.values[item]
        child[ROOM] = level[ROOM] - graph.weights[item]

        # The child's candidates are those that get on with the item, and still fit.
        fitting_count = last_within(graph.rising_weights, 0, len(graph.rising_weights), child[ROOM]) + 1
        fitting = graph.lightest[fitting_count]
        for word in range(words):
            compatible = candidates[word] & ~graph.neighbours[item, word]
            stack.candidates[depth + 1, word] = compatible & fitting[word]
        state.depth = depth + 1
        state.is_new_node = True
        state.work += 20 + words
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
    """Fill `branches` with candidates of which any packing must take one, to add the `lacking` value."""
    # A partition into cliques is quick to price, and finds the price for the finer cover below.
    clique_count = _partition(graph, stack, state, candidates)
    price, bound = _best_price(graph, stack, state, clique_count, room, lacking)
    if state.depth == 0:
        state.root_bound = bound
    branches[:] = 0
    if bound < lacking:
        return

    # An item of negative gain lowers the bound by as much, which may rule it out. It needs no cover,
    # unless the price of the room alone reaches the target.
    spare = lacking - price * room
    for item in stack.members[: stack.clique_starts[clique_count]]:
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
    """Part the candidates greedily into cliques, in `members` and `clique_starts`; return their number."""
    unplaced = stack.unplaced
    common = stack.common
    words = len(unplaced)
    for word in range(words):
        unplaced[word] = candidates[word]

    clique_count = 0
    member_count = 0
    item = _first(unplaced, 0)
    while item >= 0:
        first_word = item >> 6  # all words before it are empty
        for word in range(first_word, words):
            common[at(word)] = unplaced[at(word)]
        while item >= 0:
            stack.members[at(member_count)] = item
            member_count += 1
            _remove(unplaced, item)
            item = _next_common(graph, common, item)
        clique_count += 1
        stack.clique_starts[at(clique_count)] = member_count
        item = _first(unplaced, first_word)
    state.work += member_count * (6 + (words >> 1))
    return clique_count


@inlined
def _best_price(
    graph: Graph, stack: Stack, state: ConflictState, clique_count: int, room: int, lacking: int
) -> tuple[int, int]:
    """A price near the best for this partition, and its bound.

    The bound is convex in the price. The best items of the cliques give a tangent to it, which falls if they
    are too *heavy* for the room, and otherwise rises. The next price is where the last two such meet.
    """
    price = 0
    best_price = 0
    best_bound = NARROW
    heavy_value, heavy_weight = 0, 0
    light_value, light_weight = 0, 0
    for _ in range(_MOST_PRICINGS):
        total_gain = 0
        total_weight = 0
        for clique in range(clique_count):
            top_gain = 0
            top_weight = 0
            for place in range(stack.clique_starts[clique], stack.clique_starts[clique + 1]):
                item = at(stack.members[at(place)])
                gain = (graph.values[item] + state.bonus) * state.scale - price * graph.weights[item]
                top_weight = graph.weights[item] if gain > top_gain else top_weight  # branch-free on purpose
                top_gain = max(top_gain, gain)
            total_gain += top_gain
            total_weight += top_weight
        state.work += 2 * stack.clique_starts[clique_count]

        bound = total_gain + price * room
        if bound < best_bound:
            best_price = price
            best_bound = bound
        total_value = total_gain + price * total_weight
        if total_weight > room:
            heavy_value, heavy_weight = total_value, total_weight
        else:
            light_value, light_weight = total_value, total_weight

        # Stop if the node is ruled out, or the best items fit at the price 0, which no other can better.
        if best_bound < lacking or heavy_weight == 0:
            break
        meeting = (heavy_value - light_value) // (heavy_weight - light_weight)
        next_price = min(max(meeting, 0), state.dearest)
        if next_price == price:
            break
        price = next_price
    return best_price, best_bound


@inlined
def _cover(graph: Graph, stack: Stack, state: ConflictState, uncovered: Ints, spare: int) -> None:
    """Take items out of `uncovered` by covering their gains, with cliques that weigh under `spare` in all.

    Each clique weighs the least gain that is left among its members, and so finishes at least one.
    """
    common = stack.common
    members = stack.members
    first = _first(uncovered, 0)
    while first >= 0:
        for word in range(first >> 6, len(common)):
            common[at(word)] = uncovered[at(word)]
        size = 0
        least_gain = stack.gains[at(first)]
        item = first
        while item >= 0:
            members[at(size)] = item
            size += 1
            least_gain = min(least_gain, stack.gains[at(item)])
            item = _next_common(graph, common, item)

        spare -= least_gain
        if spare <= 0:
            return
        for item in members[:size]:
            stack.gains[at(item)] -= least_gain
            if stack.gains[at(item)] == 0:
                _remove(uncovered, item)
        state.work += size * (6 + (len(common) >> 1))
        first = _first(uncovered, first >> 6)


@inlined
def _next_common(graph: Graph, common: Ints, item: int) -> int:
    """Keep the neighbours of an item, which is the first in the set, and return the first of them, or -1."""
    neighbours = graph.neighbours[at(item)]
    for word in range(item >> 6, len(common)):
        common[at(word)] &= neighbours[at(word)]
    return _first(common, item >> 6)


@inlined
def _first(bitset: Ints, first_word: int) -> int:
    """The first item in a bitset from this word on, or -1."""
    for word in range(first_word, len(bitset)):
        if bitset[at(word)]:
            return 64 * word + lowest_bit(bitset[at(word)])
    return -1


@inlined
def _remove(bitset: Ints, item: int) -> None:
    bitset[at(item >> 6)] &= ~bit(item)
