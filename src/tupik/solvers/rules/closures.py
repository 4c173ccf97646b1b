"""The engine for one capacity and dependencies. The loop is in `closures_kernel`.

It aims high first: a search for a value near the bound fixes nearly everything, and so either finds the
optimum at once or lowers the bound. The distance grows until the best choice so far is what must be beaten.
"""

from copy import copy
from functools import partial
from typing import Self

import numpy as np

from tupik.model.arrays import NARROW, Ints, running_totals
from tupik.runtime.outcomes import DONE, FOUND
from tupik.runtime.rounds import Lane, copied
from tupik.runtime.watch import Watch
from tupik.solvers.rules import closures_kernel
from tupik.solvers.rules.closures_kernel import (
    BOUND,
    IS_SECOND,
    LEVEL_FIELDS,
    PSEUDOCOST_FIELDS,
    ClosureState,
    ClosureTree,
)
from tupik.solvers.rules.flows import FREE, FlowState, Network
from tupik.solvers.rules.leaders import Leaders
from tupik.solvers.rules.subtrees import Subtrees

FIRST_TURN = 1 << 21

_LARGEST_SCALE = 1 << 30
"""The largest denominator of prices. A larger one gives tighter bounds, and needs more bits."""

_DEAREST_RATIO = 1 << 10
"""The price of all weights may be this many times all values. More would leave fewer bits for the scale."""

_LEAST_STEP_DIVISOR = 10**6
"""The distance doubles, and grows by the bound over this too, so that large values need no more rounds."""


def suits(values: Ints, weights: Ints, arc_count: int) -> bool:
    """Whether prices of a useful precision leave the sums within 64 bits."""
    return _price_scale(_size_of(values), arc_count) > int(weights.max())


def solve(leaders: Leaders, weights: Ints, capacity: int, tails: Ints, heads: Ints, watch: Watch) -> None:
    """Prove an optimum, where each of `tails` needs its fellow in `heads`.

    Each item has one copy, and weights and the capacity are not negative.
    """
    leaders.offer(np.zeros(len(weights), np.int64))
    whole = _ClosureSearch(leaders, weights, capacity, tails, heads, watch)
    root_bound = whole.bound_root()
    leaders.tighten(root_bound)

    distance = 0
    last_trees = None
    while not leaders.proved:
        is_under_halfway = 2 * distance < root_bound - leaders.target
        aim = root_bound - distance if is_under_halfway else leaders.target
        trees = Subtrees(partial(whole.restarted, aim), _ClosureSearch.split_off, leaders, watch, FIRST_TURN)
        trees.play()
        trees.catch_up(last_trees)
        last_trees = trees
        while not trees.is_over:
            trees.play()
        leaders.tighten(aim - 1)
        distance = 2 * distance + 1 + root_bound // _LEAST_STEP_DIVISOR


class _ClosureSearch:
    """Searches from the root, each with the flows and pseudocosts of the last; or a part of one.

    A search finds the best choice if that is worth its aim. Lesser ones met on the way are offered too.
    """

    def __init__(
        self, leaders: Leaders, weights: Ints, capacity: int, tails: Ints, heads: Ints, watch: Watch
    ) -> None:
        self._leaders = leaders
        self._watch = watch
        self._aim = leaders.target
        self.is_over = False
        values = leaders.scaled.values
        count = len(values)
        value_size = _size_of(values)
        weight_size = _size_of(weights)
        scale = _price_scale(value_size, len(tails))
        first_price = value_size * scale // weight_size

        self._flow = FlowState.of(
            scale=scale,
            price=first_price,
            dearest=value_size * scale * _DEAREST_RATIO // weight_size,
            most_flow=value_size * scale,
            free=count,
            room=min(capacity, weight_size),
        )
        gains = values * scale - first_price * weights
        self._network = _network_of(values, weights, gains, tails, heads)
        self._tree = ClosureTree(
            levels=np.zeros((count + 1, LEVEL_FIELDS), np.int64),
            pseudocosts=np.zeros((count, PSEUDOCOST_FIELDS)),
            light=np.zeros(count, np.bool_),
            heavy=np.zeros(count, np.bool_),
            solution=np.zeros(count, np.int64),
        )
        self._state = ClosureState.of()

    def bound_root(self) -> int:
        """A bound on all choices, found without branching."""
        self._state.stops_at_root = True
        self.run(NARROW)
        self._state.stops_at_root = False
        return self._state.bound // self._flow.scale

    def restarted(self, aim: int, lane: Lane[Leaders]) -> Self:
        """This search, back at the root."""
        self._aim = aim
        self._leaders = lane.findings
        self._watch = lane.watch
        self._state.phase = closures_kernel.RESTART
        self._state.depth = 0
        return self

    def run(self, work: int) -> None:
        state = self._state
        leaders = self._leaders
        state.work_limit = self._flow.work + work
        while True:
            self._watch.check()
            state.record = leaders.target - 1
            state.target = max(self._aim, leaders.target)
            nodes_before = state.nodes
            outcome = self._watch.drive(closures_kernel.explore, self._network, self._flow, self._tree, state)
            leaders.work += state.nodes - nodes_before
            if outcome != FOUND:
                self.is_over = outcome == DONE
                return
            leaders.offer(self._tree.solution)

    @property
    def fork_depth(self) -> int | None:
        if self._state.phase != closures_kernel.ENTER:
            return None
        above = self._tree.levels[: self._state.depth]
        is_waiting = (above[:, IS_SECOND] == 0) & (above[:, BOUND] >= self._state.target * self._flow.scale)
        return int(is_waiting.argmax()) if is_waiting.any() else None

    def split_off(self, lane: Lane[Leaders]) -> Self:
        """A search of the branch at `fork_depth`, which this one then leaves out."""
        depth = self.fork_depth
        assert depth is not None
        part = copy(self)
        part._leaders = lane.findings
        part._watch = lane.watch
        part._network = copied(self._network, lane.watch)
        part._tree = copied(self._tree, lane.watch)
        part._flow = copy(self._flow)
        part._state = copy(self._state)

        # The part behaves as if it had just finished the first branch, and this one as if it had the other.
        part._state.depth = depth + 1
        part._state.phase = closures_kernel.BACKTRACK
        self._tree.levels[depth, IS_SECOND] = True
        return part


def _size_of(numbers: Ints) -> int:
    """The sum of the magnitudes, but at least 1."""
    return max(int(np.abs(numbers).sum()), 1)


def _price_scale(value_size: int, arc_count: int) -> int:
    """The largest denominator for prices that keeps all flows, and the price of all weight, in 64 bits."""
    terms = 2 * arc_count + 4 * _DEAREST_RATIO
    return min(NARROW // (value_size * terms), _LARGEST_SCALE)


def _network_of(values: Ints, weights: Ints, gains: Ints, tails: Ints, heads: Ints) -> Network:
    """The network with every item free and no flow, so that each item's excess is its gain."""
    count = len(values)
    origins = np.column_stack((tails, heads)).ravel()  # the item that each edge leaves
    edges = np.argsort(origins, kind="stable")
    return Network(
        values=values,
        weights=weights,
        tails=tails,
        heads=heads,
        starts=running_totals(np.bincount(origins, minlength=count)),
        edges=edges,
        neighbours=origins[edges ^ 1],
        flows=np.zeros_like(tails),
        excesses=gains,
        choices=np.full(count, FREE),
        labels=np.zeros(count, np.int64),
        free=np.arange(count),
        places=np.arange(count),
        queue=np.zeros(count + 1, np.int64),
        reached_by=np.zeros(count + 1, np.int64),
        stamps=np.zeros(count + 1, np.int64),
        verdicts=np.full(count, FREE),
    )
