"""The exact search: bin completion, with the pattern bound at every node.

Every child is again a plain order, so pricing stays a plain knapsack. A node branches on whether an item is
left out, or else on every useful dead end for one bin: a bin with the longest piece, or the smallest free
one. Once a node's useful dead ends are few, they are searched as an integer programme instead.
"""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from tupik.runtime.watch import Watch
from tupik.solvers.patterns import prices, programme
from tupik.solvers.patterns.listing import Lister
from tupik.solvers.patterns.master import Master
from tupik.solvers.patterns.order import Cut, Node, Plans

FEW_PATTERNS = 3000

_LISTING_WORK = 1 << 24
_REMEMBERED_BYTES = 1 << 27
_NODE_WORK = 1 << 20

Step = Node | int
"""A child, or some work that was done in looking for one."""


def search(master: Master, root: Node, plans: Plans, watch: Watch) -> Iterator[int]:
    """Prove the optimum. Yields its work as it goes, apart from the master's."""
    stack: list[Iterator[Step]] = [iter([root])]
    seen: dict[bytes, int] = {}
    while stack:
        step = next(stack[-1], None)
        if step is None:
            stack.pop()
        elif isinstance(step, int):
            yield step
        elif step.cost < seen.get(key := b"".join(one.tobytes() for one in step[:3]), plans.cost):
            if len(seen) * len(key) > _REMEMBERED_BYTES or not watch.affords(2 * len(seen) * len(key)):
                seen.clear()
            seen[key] = step.cost
            plans.offer(step)
            if step.demands.any() and step.counts.any():
                stack.append(_children(step, master, plans, watch))
    plans.tighten(plans.cost)


def _children(node: Node, master: Master, plans: Plans, watch: Watch) -> Iterator[Step]:
    order, target = plans.order, plans.cost - plans.step
    plans.work += 1
    master.solve(node, target, 0)
    found = prices.proved(master, node, target, watch)
    columns, levels = master.used()
    likely = [master.cut(columns[place]) for place in np.argsort(-levels).tolist()]
    left_out = master.left_out() * ~node.forced
    yield _NODE_WORK
    if found.bound > target:
        return
    lister = Lister(order, node, found, watch)
    cuts = _few(lister, node, target)
    yield lister.work
    doubts = np.abs(left_out - np.round(left_out))
    if doubts.max() > 1e-3 and (cuts is None or len(cuts) > FEW_PATTERNS // 10):
        assert order.values is not None
        item = int((doubts * (order.sizes / order.sizes[0]).astype(np.float64)).argmax())
        own = np.arange(len(doubts)) == item
        leaving = node._replace(demands=node.demands - own, cost=node.cost + int(order.values[item]))
        yield from (leaving, node._replace(forced=node.forced | own))[
            :: 1 if left_out[item] % 1 > 0.5 else -1
        ]
    elif cuts is not None:
        yield from programme.search(cuts, node, plans, watch)
    else:
        for step in _bins(node, lister, likely, plans, target):
            if found.bound > plans.cost - plans.step:
                return
            yield step if isinstance(step, int) else node.cutting([(step, 1)], order)


def _few(lister: Lister, node: Node, target: int) -> list[Cut] | None:
    """All the node's useful patterns, unless they are many."""
    cuts: list[Cut] = []
    for block in chain.from_iterable(
        lister.blocks(stock, target) for stock in node.counts.nonzero()[0].tolist()
    ):
        cuts += block
        if len(cuts) > FEW_PATTERNS or lister.work > _LISTING_WORK:
            return None
    return cuts


def _bins(node: Node, lister: Lister, likely: list[Cut], plans: Plans, target: int) -> Iterator[Cut | int]:
    """Every way to fill one bin, after those in the linear solution."""
    order, stocks = plans.order, node.counts.nonzero()[0].tolist()
    item = int((node.demands > 0).argmax()) if order.values is None else None
    if item is None:
        stocks = [min(stocks, key=order.capacities.__getitem__)]
    yield from (cut for cut in likely if cut.stock in stocks and item in (None, *dict(cut.pieces)))
    for stock in stocks:
        for block in lister.blocks(stock, target, item):
            yield _NODE_WORK
            yield from block
