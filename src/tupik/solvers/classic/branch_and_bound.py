"""Depth-first branch and bound: items by value per weight, taking before leaving.

A node is cut off when the linear bound of its remaining items cannot beat the best packing by a whole
unit. The bound is compared by exact products, never divided. Work is the number of nodes.
"""

from typing import NamedTuple

from tupik.model.arrays import Ints, common_divisor, running_totals
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import at, helper, last_within, product_at_least
from tupik.runtime.state import State
from tupik.runtime.watch import Watch
from tupik.solvers.classic.common import packing_of
from tupik.solvers.classic.greedy import linear_bound
from tupik.solvers.common.ordering import by_ratio
from tupik.solvers.common.problem import Best, Problem

_STEPS_A_NODE = 8


class _Cursor(State):
    item: int
    depth: int
    shared: int
    record_depth: int
    nodes: int


class _Totals(State):
    room: int
    value: int
    record: int


class _Tree(NamedTuple):
    values: Ints
    weights: Ints
    value_before: Ints
    weight_before: Ints
    path: Ints
    """The items taken on the way to this node."""
    record: Ints
    """The path of the best packing. Its first `cursor.shared` items are still those of `path`."""
    cursor: _Cursor
    totals: _Totals


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Search the whole tree."""
    order = by_ratio(problem.values, problem.weights)
    values, weights = problem.values[order], problem.weights[order]
    capacity = problem.capacity - problem.capacity % common_divisor(weights)  # the rest is of no use
    best.tighten(linear_bound(Problem(values, weights, capacity)))
    path, record = watch.empty(len(order)), watch.empty(len(order))
    cursor, totals = _Cursor.of(), _Totals.of(weights.dtype, room=capacity)
    tree = _Tree(
        values, weights, running_totals(values), running_totals(weights), path, record, cursor, totals
    )

    def collect() -> None:
        best.work = int(cursor.nodes)
        if totals.record > best.value:
            best.offer(packing_of(order[record[: cursor.record_depth]], problem))

    watch.drive(_search, tree, after=collect)
    best.close()


@kernel
def _search(tree: _Tree, budget: int) -> int:
    cursor, totals, path = tree.cursor, tree.totals, tree.path
    item, depth, room, value = cursor.item, cursor.depth, totals.room, totals.value
    for _ in range(budget // _STEPS_A_NODE + 1):
        cursor.nodes += 1
        same_bound = depth > 0 and path[at(depth - 1)] == item - 1  # the parent took its item whole
        if item < len(path) and (same_bound or _can_gain(tree, item, room, totals.record + 1 - value)):
            if tree.weights[at(item)] <= room:
                path[at(depth)] = item
                depth, room, value = depth + 1, room - tree.weights[at(item)], value + tree.values[at(item)]
            item += 1
            continue
        if value > totals.record:
            for level in range(cursor.shared, depth):
                tree.record[at(level)] = path[at(level)]
            totals.record, cursor.record_depth, cursor.shared = value, depth, depth
        if depth == 0:
            return 0
        depth -= 1
        cursor.shared = min(cursor.shared, depth)
        last = path[at(depth)]
        item, room, value = last + 1, room + tree.weights[at(last)], value - tree.values[at(last)]
    cursor.item, cursor.depth, totals.room, totals.value = item, depth, room, value
    return PAUSED


@helper
def _can_gain(tree: _Tree, item: int, room: int, wanted: int) -> bool:
    """Whether the linear bound of the items from `item` on, in `room`, reaches `wanted`."""
    limit = tree.weight_before[at(item)] + room
    misfit = last_within(tree.weight_before, item, len(tree.weight_before), limit)
    wanted -= tree.value_before[at(misfit)] - tree.value_before[at(item)]
    if misfit == len(tree.weights):
        return bool(wanted <= 0)
    room = limit - tree.weight_before[at(misfit)]
    return product_at_least(room, tree.values[at(misfit)], wanted, tree.weights[at(misfit)])
