"""The engine for one capacity and many conflicts: an exact search, with turns for a tabu search.

The loops are in `conflicts_kernel` and `tabu_kernel`. Both know an item by its place in the order of falling
value per weight.
"""

import math

import numpy as np

from tupik.model.arrays import NARROW, Ints
from tupik.runtime.outcomes import DONE, FOUND
from tupik.runtime.watch import Watch
from tupik.solvers.rules import conflicts_kernel, tabu_kernel
from tupik.solvers.rules.cliques import adjacency
from tupik.solvers.rules.conflicts_kernel import ITEM, LEVEL_FIELDS, ROOM, ConflictState, Graph, Stack
from tupik.solvers.rules.leaders import Leaders
from tupik.solvers.rules.program import Rows
from tupik.solvers.rules.tabu_kernel import TabuState, Walk

FIRST_TURN = 1 << 12
LONGEST_TURN = 1 << 22
"""The exact search's turns double between these. Short ones bring it the tabu search's packings sooner, and
long ones spend less in Python.
"""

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
        _ConflictSearch(graph, capacity, order, leaders, watch).run()
    leaders.close()


class _ConflictSearch:
    """The two searches on one graph. `order` has the caller's item for each of its places."""

    def __init__(self, graph: Graph, capacity: int, order: Ints, leaders: Leaders, watch: Watch) -> None:
        self._graph = graph
        self._capacity = capacity
        self._order = order
        self._leaders = leaders
        self._watch = watch

        scale = _price_scale(graph.values, graph.weights)
        # Above this price, no item that has a weight gains anything, even with a bonus.
        dearest = (_BONUS + 1) * int(graph.values.max()) * scale // _least_positive(graph.weights)
        self._stack = _root_stack(graph, capacity, watch)
        self._state = ConflictState.of(scale=scale, dearest=dearest, is_new_node=True)
        self._walk = _empty_walk(graph)
        self._tabu = TabuState.of(room=capacity)

    def run(self) -> None:
        """Search until the best packing is proved."""
        state = self._state
        leaders = self._leaders
        while not leaders.proved:
            self._watch.check()
            outcome = self._explore()
            if outcome == DONE:
                return
            if outcome == FOUND:
                self._offer(self._stack.levels[: state.depth, ITEM])
                continue

            # The exact search has spent its turn.
            if state.nodes:
                leaders.tighten(state.root_bound // state.scale)
            self._wander()
            if not state.bonus:
                self._try_bonus()
            state.work_limit = state.work + min(state.work + FIRST_TURN, LONGEST_TURN)

    def _explore(self) -> int:
        state = self._state
        state.target = self._leaders.target
        nodes_before = state.nodes
        outcome = self._watch.drive(conflicts_kernel.explore, self._graph, self._stack, state)
        self._leaders.work += state.nodes - nodes_before
        return outcome

    def _wander(self) -> None:
        """Let the tabu search catch up with its share of the work."""
        tabu = self._tabu
        exact_work = self._state.work
        allowed_work = min(exact_work, _TABU_SHARE * math.isqrt(exact_work))
        tabu.last_move = allowed_work // (MOVE_WORK_EACH * len(self._order))
        tabu.target = self._leaders.target
        while self._watch.drive(tabu_kernel.wander, self._graph, self._walk, tabu) == FOUND:
            self._offer(np.flatnonzero(self._walk.taken))
            tabu.target = self._leaders.target

    def _offer(self, places: Ints) -> None:
        self._leaders.offer(np.bincount(self._order[places], minlength=len(self._leaders.most)))
        self._state.bonus = 0  # it was argued from the packing that this one replaces

    def _try_bonus(self) -> None:
        """Give each item a bonus if every better packing has more items than the best one.

        At a price λ, no k items are worth more than λ·capacity and the k greatest gains. The slope of the
        line through the lightest and the heaviest item is the price that serves where values follow weights.
        """
        values = self._graph.values
        weights = self._graph.weights
        best_count = int(self._leaders.entries[0].counts.sum())
        lightest, heaviest = weights.argmin(), weights.argmax()
        rise = int(values[heaviest] - values[lightest])
        run = int(weights[heaviest] - weights[lightest])
        if run == 0 or rise < 0 or best_count == 0:
            return

        gains = values.astype(object) * run - weights.astype(object) * rise
        greatest = np.sort(gains)[::-1][:best_count]
        bound = rise * self._capacity + greatest[greatest > 0].sum()
        if bound < self._leaders.target * run:
            self._state.fewest = best_count + 1
            self._state.bonus = _BONUS * int(values.max())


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
