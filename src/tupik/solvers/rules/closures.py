"""The engine for one capacity and dependencies. The loop is in `closures_kernel`.

It aims high first: a search for a value near the bound fixes nearly everything, and so either finds the
optimum at once or lowers the bound. The distance grows until the best choice so far is what must be beaten.
"""

from typing import Any

import numpy as np

from tupik.model.arrays import NARROW, Ints, running_totals
from tupik.runtime.watch import Watch
from tupik.solvers.rules import closures_kernel as k
from tupik.solvers.rules.flows import FREE, FlowState, Network
from tupik.solvers.rules.leaders import Leaders

_LARGEST_SCALE = 1 << 30
_HEAVIEST = 1 << 10  # the price of all weights may be this many times all values


def suits(values: Ints, weights: Ints, arcs: int) -> bool:
    """Whether prices of a useful precision leave the sums within 64 bits."""
    return _scale(values, weights, arcs) > int(weights.max())


def _scale(values: Ints, weights: Ints, arcs: int) -> int:
    return min(NARROW // (max(int(np.abs(values).sum()), 1) * (2 * arcs + 4 * _HEAVIEST)), _LARGEST_SCALE)


def solve(leaders: Leaders, weights: Ints, capacity: int, tails: Ints, heads: Ints, watch: Watch) -> None:
    """Prove an optimum. Each item has one copy, and weights and the capacity are not negative."""
    values, count = leaders.scaled.values, len(weights)
    scale, worth = _scale(values, weights, len(tails)), max(int(np.abs(values).sum()), 1)
    network, whole = _network(values * scale, values, weights, tails, heads), max(int(weights.sum()), 1)
    flow = FlowState.of(scale=scale, free=count, room=min(capacity, whole), most_flow=worth * scale)
    flow.dearest, flow.price = worth * scale * _HEAVIEST // whole, worth * scale // whole
    network.excesses[:] -= flow.price * weights
    sides = np.zeros(count, np.bool_), np.zeros(count, np.bool_)
    path = k.Path(
        np.zeros((count + 1, k.LEVEL_FIELDS), np.int64),
        np.zeros((count, 4)),
        *sides,
        np.zeros(count, np.int64),
    )
    state = k.ClosureState.of()
    leaders.offer(path.solution)

    def search(level: int) -> None:
        state.phase, state.depth = k.RESTART, 0
        while True:
            watch.check()
            nodes, state.record, state.target = state.nodes, leaders.target - 1, max(level, leaders.target)
            outcome = watch.drive(k.explore, network, flow, path, state)
            leaders.work += state.nodes - nodes
            if outcome == k.EXHAUSTED:
                return
            leaders.offer(path.solution)

    state.stops_at_root = 1
    search(leaders.target)
    top, distance, state.stops_at_root = state.bound // scale, 0, 0
    leaders.tighten(top)
    while not leaders.proved:
        level = top - distance if 2 * distance < top - leaders.target else leaders.target
        search(level)
        leaders.tighten(level - 1)
        distance = 2 * distance + 1 + top // 10**6


def _network(gains: Ints, values: Ints, weights: Ints, tails: Ints, heads: Ints) -> Network:
    count, ends = len(values), np.column_stack((tails, heads)).ravel()
    arcs = np.argsort(ends, kind="stable")
    entries = running_totals(np.bincount(ends, minlength=count)), arcs, ends[arcs ^ 1]
    lists = np.full(count, FREE), np.zeros(count, np.int64), np.arange(count), np.arange(count)
    scratch: Any = (np.zeros(count + 1, np.int64) for _ in range(3))
    return Network(
        values,
        weights,
        tails,
        heads,
        *entries,
        np.zeros_like(tails),
        gains,
        *lists,
        *scratch,
        np.zeros(count, np.bool_),
    )  # type: ignore[call-arg]
