"""With several kinds of stock, what to buy is settled first: cheapest bound first, by branch and bound.

A node caps the bins of some stocks, and has paid for some of others. Where its linear solution buys whole
bins, the question is whether that purchase can be cut, which is a search of its own; the node's other
children each buy more of one stock. A hard purchase takes turns with the rest, and holds none of them up.
"""

import heapq
import math
from collections import deque
from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.watch import Watch
from tupik.solvers.patterns import prices
from tupik.solvers.patterns.master import Master
from tupik.solvers.patterns.order import Node, Order, Plans

TURN = 1 << 24

_NODE_WORK = 1 << 19

Search = Callable[[Master, Node, Plans, Watch], Iterator[int]]
"""Proves the best plan from a node, and yields its work apart from the master's."""


def search(master: Master, root: Node, plans: Plans, watch: Watch, cut: Search) -> Iterator[int]:
    """Prove the optimum, with `cut` for each purchase."""
    order, serial = plans.order, count()
    nodes, trials = [(plans.bound, 0, root)], deque[tuple[int, Plans, Iterator[int]]]()
    while not plans.proved:
        for _ in range(1 + 4 * (len(trials) < 4)):
            if nodes and nodes[0][0] < plans.cost:
                bound, _, node = heapq.heappop(nodes)
                bound, children, purchase = _expanded(node, bound, master, plans, watch)
                for child in children:
                    heapq.heappush(nodes, (max(bound, child.cost), -next(serial) - 1, child))
                if purchase is not None:
                    price = sum(map(int.__mul__, order.costs, purchase.tolist()))
                    own = Plans(order, below=min(price + plans.step, plans.cost))
                    own.tighten(bound)
                    trials.appendleft((bound, own, cut(master, root._replace(counts=purchase), own, watch)))
                yield _NODE_WORK
                if purchase is not None:
                    break
        if trials:
            bound, own, steps = trials.popleft()
            end = master.work + TURN
            while master.work < end and not own.proved and bound < plans.cost:
                end -= (work := next(steps, 0))
                if own.cuts is not None and own.cost < plans.cost:
                    plans.offer(root.cutting(own.cuts, order))
                yield work
            plans.work, own.work = plans.work + own.work, 0
            trials.extend([(bound, own, steps)] * (not own.proved and bound < plans.cost))
        plans.tighten(min([plans.cost, *(entry[0] for entry in (*nodes[:1], *trials))]))


def _expanded(
    node: Node, bound: int, master: Master, plans: Plans, watch: Watch
) -> tuple[int, list[Node], Ints | None]:
    """The node's bound, its children, and the purchase that they leave to be tried."""
    order, target = plans.order, plans.cost - plans.step
    if not node.counts.any():
        return bound, [], None
    plans.work += 1
    master.solve(node, target, 0)
    bound = max(bound, math.ceil(prices.proved(master, node, target, watch).bound / plans.step) * plans.step)
    if bound > target:
        return bound, [], None
    bought = np.minimum(master.bought()[: order.prepaid], node.counts[: order.prepaid])
    whole = np.round(bought).astype(np.int64)
    for stock in sorted(
        np.flatnonzero(np.abs(bought - whole) > 1e-3).tolist(), key=lambda stock: -order.costs[stock]
    ):
        return (
            bound,
            [_capped(node, stock, int(bought[stock])), _paid(node, stock, int(bought[stock]) + 1, order)],
            None,
        )
    children, purchase = [], np.concatenate((whole + node.counts[order.prepaid :], 0 * whole))
    for stock, bins in enumerate(whole.tolist()):
        if bins < node.counts[stock]:
            children.append(_paid(node, stock, bins + 1, order))
            node = _capped(node, stock, bins)
    return bound, children, purchase


def _capped(node: Node, stock: int, bins: int) -> Node:
    counts = node.counts.copy()
    counts[stock] = bins
    return node._replace(counts=counts)


def _paid(node: Node, stock: int, bins: int, order: Order) -> Node:
    counts = node.counts.copy()
    counts[[stock, order.prepaid + stock]] += -bins, bins
    return node._replace(counts=counts, cost=node.cost + bins * order.costs[stock])
