"""The engine for one capacity and many conflicts. The loop is in `conflicts_kernel`."""

import math

import numpy as np

from tupik.model.arrays import NARROW, Ints
from tupik.runtime.watch import Watch
from tupik.solvers.rules import conflicts_kernel as k
from tupik.solvers.rules import tabu_kernel
from tupik.solvers.rules.cliques import adjacency
from tupik.solvers.rules.leaders import Leaders
from tupik.solvers.rules.program import Rows

TURN = 1 << 22

_TABU_SHARE = 1 << 14  # times the root of the exact search's work, so that its share falls
_LARGEST_SCALE = 1 << 24
_BONUS = 16  # times the greatest value


def suits(values: Ints, weights: Ints) -> bool:
    """Whether prices of a useful precision leave the sums within 64 bits."""
    return _scale(values, weights) >= min(int(weights.max()), 1 << 12)


def _scale(values: Ints, weights: Ints) -> int:
    lightest = int(weights[weights > 0].min(initial=NARROW))
    size = (_BONUS + 1) * max(int(values.max()), 1) * (len(values) + int(weights.sum()) // lightest + 1)
    return min(NARROW // 4 // size, _LARGEST_SCALE)


def solve(leaders: Leaders, weights: Ints, capacity: int, sets: Rows, watch: Watch) -> None:
    """Prove an optimum, with turns for a tabu search. Weights and the capacity are not negative."""
    every = leaders.scaled.values
    usable = np.flatnonzero((every > 0) & (weights <= capacity))
    order = usable[np.argsort(weights[usable] / every[usable], kind="stable")]
    leaders.offer(np.zeros(len(every), np.int64))
    if len(order):
        graph = _graph(every, weights, order, sets, watch)
        _search(graph, min(capacity, int(graph.weights.sum())), order, leaders, watch)
    leaders.close()


def _search(graph: k.Graph, capacity: int, order: Ints, leaders: Leaders, watch: Watch) -> None:
    stack, state = _start(graph, capacity, watch)
    noise = np.random.default_rng(0).random(2 * len(order)) * int(graph.values.min()) / 4
    walk = tabu_kernel.Walk(*np.zeros((4, len(order)), np.int64), noise)  # type: ignore[call-arg]
    tabu = tabu_kernel.TabuState.of(room=capacity)

    def offer(places: Ints) -> None:
        leaders.offer(np.bincount(order[places], minlength=len(leaders.most)))
        state.bonus = 0

    while not leaders.proved:
        watch.check()
        nodes, state.target = state.nodes, leaders.target
        outcome = watch.drive(k.explore, graph, stack, state)
        leaders.work += state.nodes - nodes
        if outcome == k.EXHAUSTED:
            return
        if outcome == k.FOUND:
            offer(stack.levels[: state.depth, k.ITEM])
            continue
        if state.nodes:
            leaders.tighten(state.root_bound // state.scale)
        tabu.target, tabu.last_move = (
            leaders.target,
            min(state.work, _TABU_SHARE * math.isqrt(state.work)) // (8 * len(order)),
        )
        while watch.drive(tabu_kernel.wander, graph, walk, tabu) == k.FOUND:
            offer(np.flatnonzero(walk.taken))
            tabu.target = leaders.target
        _count_items(graph, capacity, leaders, state)
        state.work_limit = state.work + min(state.work + (1 << 12), TURN)


def _graph(values: Ints, weights: Ints, order: Ints, sets: Rows, watch: Watch) -> k.Graph:
    count, places = len(order), np.full(len(values), -1)
    places[order] = np.arange(count)
    members = places[sets.columns]
    if count < len(values):
        sets = sets._replace(columns=members).only(np.ones(len(sets.lower), np.bool_), members >= 0)
        members = sets.columns
    neighbours, by_weight = (
        adjacency(sets.starts, members, count, watch),
        np.argsort(weights[order], kind="stable"),
    )
    light = watch.zeros((count + 1, neighbours.shape[1]))
    light[np.arange(1, count + 1), by_weight >> 6] = 1 << (by_weight & 63)
    np.bitwise_or.accumulate(light, out=light)
    return k.Graph(values[order], weights[order], neighbours, weights[order][by_weight], light)


def _start(graph: k.Graph, capacity: int, watch: Watch) -> tuple[k.Stack, k.ConflictState]:
    depths, words = int(np.cumsum(graph.sizes).searchsorted(capacity, "right")) + 2, graph.light.shape[1]
    lists = (np.zeros(len(graph.values) + 1, np.int64) for _ in range(3))
    bitsets = watch.zeros((depths, words)), watch.zeros((depths, words))
    stack = k.Stack(
        *bitsets, np.zeros((depths, k.LEVEL_FIELDS), np.int64), *lists, *np.zeros((2, words), np.int64)
    )
    stack.candidates[0], stack.levels[0, k.ROOM] = graph.light[-1], capacity
    scale, lightest = (
        _scale(graph.values, graph.weights),
        int(graph.sizes[graph.sizes > 0].min(initial=NARROW)),
    )
    dearest = (_BONUS + 1) * int(graph.values.max()) * scale // lightest
    return stack, k.ConflictState.of(scale=scale, dearest=dearest, is_new=1)


def _count_items(graph: k.Graph, capacity: int, leaders: Leaders, state: k.ConflictState) -> None:
    """Give each item a bonus if every better packing has more items than the best one.

    At a price λ, no k items are worth more than λ·capacity and the k greatest gains. The slope of the
    line through the lightest and the heaviest item is the price that serves where values follow weights.
    """
    held, (light, heavy) = (
        int(leaders.entries[0].counts.sum()),
        (graph.weights.argmin(), graph.weights.argmax()),
    )
    run, rise = (
        int(graph.weights[heavy] - graph.weights[light]),
        int(graph.values[heavy] - graph.values[light]),
    )
    if run > 0 <= rise and held and not state.bonus:
        gains = np.sort(graph.values.astype(object) * run - graph.weights.astype(object) * rise)[::-1][:held]
        if rise * capacity + gains[gains > 0].sum() < leaders.target * run:
            state.fewest, state.bonus = held + 1, _BONUS * int(graph.values.max())
