"""The engine for one capacity and dependencies. The loop is in `closures_kernel`.

It aims high first: a search for a value near the bound fixes nearly everything, and so either finds the
optimum at once or lowers the bound. The distance grows until the best choice so far is what must be beaten.
"""

import numpy as np

from tupik.model.arrays import NARROW, Ints, running_totals
from tupik.runtime.outcomes import FOUND
from tupik.runtime.watch import Watch
from tupik.solvers.rules import closures_kernel
from tupik.solvers.rules.closures_kernel import LEVEL_FIELDS, PSEUDOCOST_FIELDS, ClosureState, ClosureTree
from tupik.solvers.rules.flows import FREE, FlowState, Network
from tupik.solvers.rules.leaders import Leaders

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
    search = _ClosureSearch(leaders, weights, capacity, tails, heads, watch)
    root_bound = search.bound_root()
    leaders.tighten(root_bound)

    distance = 0
    while not leaders.proved:
        is_under_halfway = 2 * distance < root_bound - leaders.target
        aim = root_bound - distance if is_under_halfway else leaders.target
        search.run(aim)
        leaders.tighten(aim - 1)
        distance = 2 * distance + 1 + root_bound // _LEAST_STEP_DIVISOR


class _ClosureSearch:
    """Searches from the root, each of which starts with the flows and pseudocosts of the last."""

    def __init__(
        self, leaders: Leaders, weights: Ints, capacity: int, tails: Ints, heads: Ints, watch: Watch
    ) -> None:
        self._leaders = leaders
        self._watch = watch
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
        self.run(self._leaders.target)
        self._state.stops_at_root = False
        return self._state.bound // self._flow.scale

    def run(self, aim: int) -> None:
        """Find the best choice if it is worth `aim`. Lesser ones that are met on the way are offered too."""
        state = self._state
        leaders = self._leaders
        state.phase = closures_kernel.RESTART
        state.depth = 0
        while True:
            self._watch.check()
            state.record = leaders.target - 1
            state.target = max(aim, leaders.target)
            nodes_before = state.nodes
            outcome = self._watch.drive(closures_kernel.explore, self._network, self._flow, self._tree, state)
            leaders.work += state.nodes - nodes_before
            if outcome != FOUND:
                return
            leaders.offer(self._tree.solution)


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
