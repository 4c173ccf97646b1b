"""The engine for one capacity and many conflicts: an exact search, with turns for a tabu search.

The loops are in `conflicts_kernel` and `tabu_kernel`. Both know an item by its place in the order of falling
value per weight.
"""

import math
from collections.abc import Iterator
from copy import copy
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from tupik.model.arrays import NARROW, Ints
from tupik.runtime.outcomes import DONE, FOUND
from tupik.runtime.racing import Runner
from tupik.runtime.rounds import Lane, copied
from tupik.runtime.watch import Watch
from tupik.solvers.rules import conflicts_kernel, tabu_kernel
from tupik.solvers.rules.cliques import adjacency
from tupik.solvers.rules.conflicts_kernel import ITEM, LEVEL_FIELDS, ROOM, ConflictState, Graph, Stack
from tupik.solvers.rules.leaders import Leaders
from tupik.solvers.rules.program import Rows
from tupik.solvers.rules.subtrees import Subtrees
from tupik.solvers.rules.tabu_kernel import TabuState, Walk

FIRST_TURN = 1 << 15
"""Of the exact search. A shorter one brings it the tabu search's packings sooner, for more Python."""

_TABU_GROWTH_DIVISOR = 2
_LONGEST_TABU_TURN = 1 << 20
"""A turn of the tabu search adds half to its moves so far, up to this much work."""

MOVE_WORK_EACH = 8
"""The work that a tabu move is charged for each item, all of which it looks at."""

_TABU_SHARE = 1 << 14
"""The tabu search has as much work as the exact one, but at most this times the root of that. So its share
falls as a proof, which it cannot give, becomes the thing that is lacking.
"""

_NOISE_DIVISOR = 4
"""The noise on a move's gain is below the least value over this: it breaks ties, and little else."""

_LARGEST_SCALE = 1 << 24
_SUFFICIENT_SCALE = 1 << 12
"""Limits on the denominator of prices. A larger one gives tighter bounds, and needs more bits."""

_BONUS = 16
"""An item's bonus, in multiples of the greatest value. More presses the count harder, and needs more bits."""


def suits(values: Ints, weights: Ints) -> bool:
    """Whether prices of a useful precision leave the sums within 64 bits."""
    return _price_scale(values, weights) >= min(int(weights.max()), _SUFFICIENT_SCALE)


def solve(leaders: Leaders, weights: Ints, capacity: int, sets: Rows, watch: Watch) -> None:
    """Prove an optimum. Each item has one copy, and weights and the capacity are not negative."""
    values = leaders.scaled.values
    usable = np.flatnonzero((values > 0) & (weights <= capacity))
    order = usable[np.argsort(weights[usable] / values[usable], kind="stable")]
    leaders.offer(np.zeros(len(values), np.int64))
    if len(order):
        graph = _graph_of(values, weights, order, sets, watch)
        capacity = min(capacity, int(graph.weights.sum()))
        _search(_Problem(graph, capacity, order), leaders, watch)
    leaders.close()


class _Problem(NamedTuple):
    graph: Graph
    capacity: int
    order: Ints
    """The caller's item for each of the graph's places."""

    def counts(self, places: Ints, leaders: Leaders) -> Ints:
        return np.bincount(self.order[places], minlength=len(leaders.most))


def _search(problem: _Problem, leaders: Leaders, watch: Watch) -> None:
    """Run the two searches until the best packing is proved."""
    trees = Subtrees(partial(_ConflictTree, problem), _ConflictTree.split_off, leaders, watch, FIRST_TURN)
    tabu = Runner(partial(_tabu_turns, problem), leaders, watch)
    exact_work = 0
    argued_from = None
    fewest = 0
    trees.play()
    while not trees.is_over:
        leaders.tighten(trees.open[0].root_bound)
        if argued_from != leaders.target:
            argued_from = leaders.target
            fewest = _fewest_items(problem, leaders)
        for tree in trees.open:
            tree.expect(fewest)
        exact_work += trees.turn
        trees.play(tabu.legs_until(min(exact_work, _TABU_SHARE * math.isqrt(exact_work))))


class _ConflictTree:
    """The exact search, or a part of it."""

    def __init__(self, problem: _Problem, lane: Lane[Leaders]) -> None:
        self._problem = problem
        self._lane = lane
        self.is_over = False
        graph = problem.graph
        scale = _price_scale(graph.values, graph.weights)
        # Above this price, no item that has a weight gains anything, even with a bonus.
        dearest = (_BONUS + 1) * int(graph.values.max()) * scale // _least_positive(graph.weights)
        self._stack = _root_stack(graph, problem.capacity, lane.watch)
        self._state = ConflictState.of(scale=scale, dearest=dearest, is_new_node=True)

    @property
    def root_bound(self) -> int:
        return self._state.root_bound // self._state.scale

    def expect(self, fewest: int) -> None:
        """Give each item a bonus, since every better packing has so many. With 0, nothing is known."""
        self._state.fewest = fewest
        self._state.bonus = _BONUS * int(self._problem.graph.values.max()) if fewest else 0

    def run(self, work: int) -> None:
        state = self._state
        leaders = self._lane.findings
        graph = self._problem.graph
        state.work_limit = state.work + work
        while True:
            state.target = leaders.target
            nodes_before = state.nodes
            outcome = self._lane.watch.drive(conflicts_kernel.explore, graph, self._stack, state)
            leaders.work += state.nodes - nodes_before
            if outcome != FOUND:
                self.is_over = outcome == DONE
                return
            leaders.offer(self._problem.counts(self._stack.levels[: state.depth, ITEM], leaders))
            state.bonus = 0  # it suited the packing that this one replaces

    @property
    def fork_depth(self) -> int | None:
        has_branches = self._stack.branches[: self._state.depth].any(axis=1)
        return int(has_branches.argmax()) if has_branches.any() else None

    def split_off(self, lane: Lane[Leaders]) -> Self:
        """A tree for the later half of the branches at `fork_depth`, which this one then leaves out."""
        depth = self.fork_depth
        assert depth is not None
        part = copy(self)
        part._lane = lane
        part._stack = copied(self._stack, lane.watch)
        part._state = copy(self._state)
        part._state.depth = depth
        part._state.is_new_node = False

        # The earlier branches have all the packings with their items, so the later ones do without those.
        branches = self._stack.branches[depth]
        is_earlier = np.unpackbits(branches.astype("<i8").view(np.uint8), bitorder="little")
        items = np.flatnonzero(is_earlier)
        is_earlier[items[len(items) // 2 :]] = 0
        branches[:] = np.packbits(is_earlier, bitorder="little").view("<i8")
        part._stack.branches[depth] &= ~branches
        part._stack.candidates[depth] &= ~branches
        return part


def _tabu_turns(problem: _Problem, leaders: Leaders, watch: Watch) -> Iterator[int]:
    """Wander for ever. Yields the work of each turn."""
    walk = _empty_walk(problem.graph)
    tabu = TabuState.of(room=problem.capacity)
    move_work = MOVE_WORK_EACH * len(problem.order)
    while True:
        moves = tabu.last_move // _TABU_GROWTH_DIVISOR + 1
        moves = min(moves, _LONGEST_TABU_TURN // move_work + 1)
        tabu.last_move += moves
        tabu.target = leaders.target
        while watch.drive(tabu_kernel.wander, problem.graph, walk, tabu) == FOUND:
            leaders.offer(problem.counts(np.flatnonzero(walk.taken), leaders))
            tabu.target = leaders.target
        yield moves * move_work


def _fewest_items(problem: _Problem, leaders: Leaders) -> int:
    """One more than the best packing has, if every better one needs so many; and otherwise 0.

    At a price λ, no k items are worth more than λ·capacity and the k greatest gains. The slope of the
    line through the lightest and the heaviest item is the price that serves where values follow weights.
    """
    values = problem.graph.values
    weights = problem.graph.weights
    best_count = int(leaders.entries[0].counts.sum())
    lightest, heaviest = weights.argmin(), weights.argmax()
    rise = int(values[heaviest] - values[lightest])
    run = int(weights[heaviest] - weights[lightest])
    if run == 0 or rise < 0 or best_count == 0:
        return 0

    gains = values.astype(object) * run - weights.astype(object) * rise
    greatest = np.sort(gains)[::-1][:best_count]
    bound = rise * problem.capacity + greatest[greatest > 0].sum()
    return best_count + 1 if bound < leaders.target * run else 0


def _price_scale(values: Ints, weights: Ints) -> int:
    """The largest denominator for prices that keeps all gains, and the price of all weight, in 64 bits."""
    greatest_gain = (_BONUS + 1) * max(int(values.max()), 1)
    terms = len(values) + int(weights.sum()) // _least_positive(weights) + 1
    return min(NARROW // 4 // (greatest_gain * terms), _LARGEST_SCALE)


def _least_positive(weights: Ints) -> int:
    return int(weights[weights > 0].min(initial=NARROW))


def _graph_of(values: Ints, weights: Ints, order: Ints, sets: Rows, watch: Watch) -> Graph:
    """The graph of the items in `order`, with all others left out of the sets."""
    count = len(order)
    places = np.full(len(values), -1)
    places[order] = np.arange(count)
    sets = sets._replace(columns=places[sets.columns])
    if count < len(values):
        every_set = np.ones(len(sets.lower), np.bool_)
        sets = sets.only(every_set, sets.columns >= 0)
    neighbours = adjacency(sets.starts, sets.columns, count, watch)

    # Row i first gets the bit of the ith lightest item alone, and then those of all rows before it.
    weights = weights[order]
    by_weight = np.argsort(weights, kind="stable")
    lightest = watch.zeros((count + 1, neighbours.shape[1]))
    lightest[np.arange(1, count + 1), by_weight >> 6] = 1 << (by_weight & 63)
    np.bitwise_or.accumulate(lightest, out=lightest)
    return Graph(
        values=values[order],
        weights=weights,
        neighbours=neighbours,
        rising_weights=weights[by_weight],
        lightest=lightest,
    )


def _root_stack(graph: Graph, capacity: int, watch: Watch) -> Stack:
    """The stack at the root, where every item is a candidate."""
    count = len(graph.values)
    words = graph.neighbours.shape[1]
    most_items = int(np.cumsum(graph.rising_weights).searchsorted(capacity, "right"))
    depths = most_items + 2
    stack = Stack(
        candidates=watch.zeros((depths, words)),
        branches=watch.zeros((depths, words)),
        levels=np.zeros((depths, LEVEL_FIELDS), np.int64),
        members=np.zeros(count + 1, np.int64),
        clique_starts=np.zeros(count + 1, np.int64),
        gains=np.zeros(count + 1, np.int64),
        unplaced=np.zeros(words, np.int64),
        common=np.zeros(words, np.int64),
    )
    stack.candidates[0] = graph.lightest[count]
    stack.levels[0, ROOM] = capacity
    return stack


def _empty_walk(graph: Graph) -> Walk:
    count = len(graph.values)
    draws = np.random.default_rng(0).random(2 * count)
    return Walk(
        taken=np.zeros(count, np.int64),
        barred_until=np.zeros(count, np.int64),
        lost_values=np.zeros(count, np.int64),
        freed_weights=np.zeros(count, np.int64),
        noise=draws * int(graph.values.min()) / _NOISE_DIVISOR,
    )
