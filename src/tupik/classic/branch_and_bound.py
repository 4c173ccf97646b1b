"""Depth-first branch and bound: items by value per weight, taking before leaving.

A node is cut off when the linear bound of its remaining items cannot beat the best packing by a whole
unit. The bound is compared by exact products, never divided. Work is the number of nodes.
"""

from typing import NamedTuple

import numpy as np

from tupik.classic.common import packing_of
from tupik.classic.greedy import linear_bound
from tupik.model.arrays import Ints, common_divisor, running_totals
from tupik.model.kernels import PAUSED, at, helper, kernel, last_within, product_at_least
from tupik.model.ordering import by_ratio
from tupik.model.problem import Best, Problem
from tupik.model.watch import Watch

_ITEM, _DEPTH, _SHARED, _RECORD_DEPTH, _NODES = range(5)
_ROOM, _VALUE, _RECORD = range(3)
_STEPS_A_NODE = 8


class _Tree(NamedTuple):
    values: Ints
    weights: Ints
    value_before: Ints
    weight_before: Ints
    path: Ints
    """The items taken on the way to this node."""
    record: Ints
    """The path of the best packing. Its first `cursor[_SHARED]` items are still those of `path`."""
    cursor: Ints
    totals: Ints


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Search the whole tree."""
    order = by_ratio(problem.values, problem.weights)
    values, weights = problem.values[order], problem.weights[order]
    capacity = problem.capacity - problem.capacity % common_divisor(weights)  # the rest is of no use
    best.tighten(linear_bound(Problem(values, weights, capacity)))
    path, record = watch.empty(len(order)), watch.empty(len(order))
    cursor, totals = np.zeros(5, np.int64), np.array([capacity, 0, 0], weights.dtype)
    tree = _Tree(
        values, weights, running_totals(values), running_totals(weights), path, record, cursor, totals
    )

    def collect() -> None:
        best.work = int(cursor[_NODES])
        if totals[_RECORD] > best.value:
            best.offer(packing_of(order[record[: cursor[_RECORD_DEPTH]]], problem))

    watch.drive(_search, tree, after=collect)
    best.close()


@kernel
def _search(tree: _Tree, budget: int) -> int:
    cursor, totals, path = tree.cursor, tree.totals, tree.path
    item, depth, room, value = cursor[_ITEM], cursor[_DEPTH], totals[_ROOM], totals[_VALUE]
    for _ in range(budget // _STEPS_A_NODE + 1):
        cursor[_NODES] += 1
        same_bound = depth > 0 and path[at(depth - 1)] == item - 1  # the parent took its item whole
        if item < len(path) and (same_bound or _can_gain(tree, item, room, totals[_RECORD] + 1 - value)):
            if tree.weights[at(item)] <= room:
                path[at(depth)] = item
                depth, room, value = depth + 1, room - tree.weights[at(item)], value + tree.values[at(item)]
            item += 1
            continue
        if value > totals[_RECORD]:
            for level in range(cursor[_SHARED], depth):
                tree.record[at(level)] = path[at(level)]
            totals[_RECORD], cursor[_RECORD_DEPTH], cursor[_SHARED] = value, depth, depth
        if depth == 0:
            return 0
        depth -= 1
        cursor[_SHARED] = min(cursor[_SHARED], depth)
        last = path[at(depth)]
        item, room, value = last + 1, room + tree.weights[at(last)], value - tree.values[at(last)]
    cursor[_ITEM], cursor[_DEPTH], totals[_ROOM], totals[_VALUE] = item, depth, room, value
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
