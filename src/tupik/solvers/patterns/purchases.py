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
from operator import mul
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.watch import Watch
from tupik.solvers.patterns import prices
from tupik.solvers.patterns.master import Master
from tupik.solvers.patterns.order import Node, Order, Plans

TURN = 1 << 24
"""The work of a trial's turn. More keeps the master near its nodes, but makes the other trials wait."""

# Between the trials' turns, several nodes are expanded while the trials are few, and otherwise one.
# More nodes find an easy purchase sooner, but open more trials to share the time.
_FEW_TRIALS = 4
_NODES_WHILE_FEW = 5

_NODE_WORK = 1 << 19
"""The charge for a node's exact bound."""

_NEARLY_WHOLE = 1e-3
"""A number of bins that is so near to a whole one is not branched on."""

Prover = Callable[[Master, Node, Plans, Watch], Iterator[int]]
"""Proves the best plan from a node, and yields its work apart from the master's."""


class _Waiting(NamedTuple):
    """A node in the heap: least bound first, and of equal ones the newest."""

    bound: int
    negated_serial: int
    node: Node


class _Trial(NamedTuple):
    """The search for the best plan that one purchase allows."""

    bound: int
    plans: Plans
    steps: Iterator[int]

    def is_open(self, best: Plans) -> bool:
        """Whether it may still beat the best plan of all."""
        return not self.plans.proved and self.bound < best.cost


class _Expansion(NamedTuple):
    """A node's bound, its children, and the bins of each stock that they leave to be tried, if any."""

    bound: int
    children: list[Node]
    purchase: Ints | None = None


def search(master: Master, root: Node, plans: Plans, watch: Watch, prove_purchase: Prover) -> Iterator[int]:
    """Prove the optimum. Yields its work as it goes, apart from the master's."""
    serials = count(1)
    heap = [_Waiting(plans.bound, 0, root)]
    trials = deque[_Trial]()
    while not plans.proved:
        # Expand some nodes, but stop at a new purchase, which has the next turn.
        for _ in range(_NODES_WHILE_FEW if len(trials) < _FEW_TRIALS else 1):
            if not heap or heap[0].bound >= plans.cost:
                break
            waiting = heapq.heappop(heap)
            bound, children, purchase = _expanded(waiting.node, waiting.bound, master, plans, watch)
            for child in children:
                heapq.heappush(heap, _Waiting(max(bound, child.cost), -next(serials), child))
            if purchase is not None:
                trial_plans = _plans_within(purchase, bound, plans)
                steps = prove_purchase(master, root._replace(counts=purchase), trial_plans, watch)
                trials.appendleft(_Trial(bound, trial_plans, steps))
            yield _NODE_WORK
            if purchase is not None:
                break

        if trials:
            trial = trials.popleft()
            yield from _turn_of(trial, master, plans)
            if trial.is_open(plans):
                trials.append(trial)

        # Any better plan lies under a waiting node or in an open trial.
        bounds = [trial.bound for trial in trials]
        if heap:
            bounds.append(heap[0].bound)
        plans.tighten(min(bounds, default=plans.cost))


def _plans_within(purchase: Ints, bound: int, plans: Plans) -> Plans:
    """An incumbent for a trial. It wants the plans that beat the best, and cost the purchase at most."""
    price = sum(map(mul, plans.order.costs, purchase.tolist()))
    trial_plans = Plans(plans.order, below=min(price + plans.step, plans.cost))
    trial_plans.tighten(bound)
    return trial_plans


def _turn_of(trial: _Trial, master: Master, plans: Plans) -> Iterator[int]:
    """Run a trial for one turn, and pass its plans on. Yields the work of each step."""
    end = master.work + TURN
    while master.work < end and trial.is_open(plans):
        work = next(trial.steps, 0)
        end -= work
        plans.adopt(trial.plans)
        yield work


def _expanded(node: Node, bound: int, master: Master, plans: Plans, watch: Watch) -> _Expansion:
    """Solve a node, whose bound so far is `bound`, and branch on the bins that its solution buys."""
    if not node.counts.any():
        return _Expansion(bound, [])
    order = plans.order
    target = plans.target
    plans.work += 1
    master.solve(node, target, step=0)
    exact_bound = prices.proved(master, node, target, watch).bound
    bound = max(bound, math.ceil(exact_bound / plans.step) * plans.step)
    if bound > target:
        return _Expansion(bound, [])

    for_sale = order.for_sale
    bought = np.minimum(master.bought()[:for_sale], node.counts[:for_sale])
    whole = np.round(bought).astype(np.int64)
    fractional = np.flatnonzero(np.abs(bought - whole) > _NEARLY_WHOLE).tolist()
    if fractional:
        dearest = max(fractional, key=order.costs.__getitem__)
        bins = int(bought[dearest])
        return _Expansion(bound, [_capped(node, dearest, bins), _paid(node, dearest, bins + 1, order)])

    # A plan that the purchase does not allow has a first stock of which it uses more. Each has its child.
    purchase = np.concatenate((whole + node.counts[for_sale:], np.zeros_like(whole)))
    children = []
    for stock, bins in enumerate(whole.tolist()):
        if bins < node.counts[stock]:
            children.append(_paid(node, stock, bins + 1, order))
            node = _capped(node, stock, bins)
    return _Expansion(bound, children, purchase)


def _capped(node: Node, stock: int, bins: int) -> Node:
    """The node that buys at most so many more bins of the stock."""
    counts = node.counts.copy()
    counts[stock] = bins
    return node._replace(counts=counts)


def _paid(node: Node, stock: int, bins: int, order: Order) -> Node:
    """The node that buys at least so many more bins of the stock: it pays now, and they become prepaid."""
    counts = node.counts.copy()
    counts[stock] -= bins
    counts[order.for_sale + stock] += bins
    return node._replace(counts=counts, cost=node.cost + bins * order.costs[stock])
