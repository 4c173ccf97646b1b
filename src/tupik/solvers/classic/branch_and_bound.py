"""Depth-first branch and bound: items by value per weight, taking before leaving.

A node is cut off when the linear bound of its remaining items cannot beat the best packing by a whole
unit. The bound is compared by exact products, never divided. Work is the number of nodes.
"""

from typing import NamedTuple

from tupik.model.arrays import Ints, common_divisor, running_totals
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import DONE, PAUSED
from tupik.runtime.primitives import at, helper, last_within, product_at_least
from tupik.runtime.state import Big, State
from tupik.runtime.watch import Watch
from tupik.solvers.classic.common import packing_of
from tupik.solvers.classic.greedy import linear_bound
from tupik.solvers.common.ordering import by_ratio
from tupik.solvers.common.problem import Best, Problem

_STEPS_A_NODE = 8  # of the budget, since a node may make a binary search


class _Position(State):
    item: int
    """The item to decide next."""
    depth: int
    """How many items are taken: the length of `path`."""
    record_depth: int
    """The length of `record_path`."""
    shared: int
    """How many items at the start of `record_path` are still those of `path`."""
    nodes: int
    """How many have been entered."""


class _Totals(State):
    room: Big
    """What the items of `path` leave of the capacity."""
    value: Big
    """What they are worth."""
    record: Big
    """The value of the best packing."""


class _Tree(NamedTuple):
    """The items, best ratio first, and the search's place among them."""

    values: Ints
    weights: Ints
    value_before: Ints
    """The total value of the items before each."""
    weight_before: Ints
    """Their total weight."""
    path: Ints
    """The items taken on the way to this node."""
    record_path: Ints
    """The items of the best packing."""
    position: _Position
    totals: _Totals


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Search the whole tree."""
    order = by_ratio(problem.values, problem.weights)
    values = problem.values[order]
    weights = problem.weights[order]
    capacity = problem.capacity - problem.capacity % common_divisor(weights)  # the rest is of no use
    best.tighten(linear_bound(Problem(values, weights, capacity)))
    position = _Position.of()
    totals = _Totals.of(weights.dtype, room=capacity)
    tree = _Tree(
        values=values,
        weights=weights,
        value_before=running_totals(values),
        weight_before=running_totals(weights),
        path=watch.empty(len(order)),
        record_path=watch.empty(len(order)),
        position=position,
        totals=totals,
    )

    def collect() -> None:
        best.work = int(position.nodes)
        if totals.record > best.value:
            taken = tree.record_path[: position.record_depth]
            best.offer(packing_of(order[taken], problem))

    watch.drive(_search, tree, after=collect)
    best.close()


@kernel
def _search(tree: _Tree, budget: int) -> int:
    """Go through the tree, keeping the best packing in `record_path`. Returns DONE or PAUSED."""
    position = tree.position
    totals = tree.totals
    path = tree.path
    item = position.item
    depth = position.depth
    room = totals.room
    value = totals.value
    for _ in range(budget // _STEPS_A_NODE + 1):
        position.nodes += 1

        # Go down while the bound allows a gain. It need not be tested if the parent took its item whole.
        has_parents_bound = depth > 0 and path[at(depth - 1)] == item - 1
        if item < len(path) and (has_parents_bound or _can_gain(tree, item, room, totals.record + 1 - value)):
            if tree.weights[at(item)] <= room:
                path[at(depth)] = item
                depth += 1
                room -= tree.weights[at(item)]
                value += tree.values[at(item)]
            item += 1
            continue

        # The branch ends here. Of a better packing, only what has changed since the last is copied.
        if value > totals.record:
            for level in range(position.shared, depth):
                tree.record_path[at(level)] = path[at(level)]
            totals.record = value
            position.record_depth = depth
            position.shared = depth

        # The next branch leaves out the last item taken.
        if depth == 0:
            return DONE
        depth -= 1
        position.shared = min(position.shared, depth)
        last = path[at(depth)]
        room += tree.weights[at(last)]
        value -= tree.values[at(last)]
        item = last + 1

    position.item = item
    position.depth = depth
    totals.room = room
    totals.value = value
    return PAUSED


@helper
def _can_gain(tree: _Tree, item: int, room: int, wanted: int) -> bool:
    """Whether the linear bound of the items from `item` on, in `room`, reaches `wanted`."""
    # The items before the first misfit are taken whole.
    limit = tree.weight_before[at(item)] + room
    misfit = last_within(tree.weight_before, item, len(tree.weight_before), limit)
    wanted -= tree.value_before[at(misfit)] - tree.value_before[at(item)]
    if misfit == len(tree.weights):
        return bool(wanted <= 0)

    # What is still wanted must come from the room that they leave, at the misfit's ratio.
    room_left = limit - tree.weight_before[at(misfit)]
    return product_at_least(room_left, tree.values[at(misfit)], wanted, tree.weights[at(misfit)])
