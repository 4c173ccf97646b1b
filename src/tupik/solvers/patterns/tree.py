"""The exact search: bin completion, with the pattern bound at every node.

Every child is again a plain order, so pricing stays a plain knapsack. A node branches on whether an item is
left out, or else on every useful dead end for one bin: a bin with the longest piece, or the smallest free
one. Once a node's useful dead ends are few, they are searched as an integer programme instead.
"""

from collections.abc import Iterator

import numpy as np

from tupik.model.arrays import Floats
from tupik.runtime.watch import Watch
from tupik.solvers.patterns import prices, programme
from tupik.solvers.patterns.listing import Lister
from tupik.solvers.patterns.master import Master
from tupik.solvers.patterns.order import Cut, Node, Order, Plans

FEW_PATTERNS = 3000
"""The most patterns in an integer programme. More end the tree sooner, but make each programme harder."""

_DOUBTFUL_DIVISOR = 10
"""While an item is partly left out, a programme may have only one part in this many of those patterns."""

_LISTING_WORK = 1 << 23
"""The most work that a node spends to learn whether its patterns are few. It is lost if they are not."""

_REMEMBERED_BYTES = 1 << 27
"""The most bytes of keys to the nodes seen. They spare the search the same bins in another sequence."""

_NODE_WORK = 1 << 20
"""The charge for a node's exact bound, and for a block of its patterns."""

_NEARLY_WHOLE = 1e-3
"""A number of copies left out that is so near to a whole one is not branched on."""

Step = Node | int
"""A child, or some work that was done in looking for one."""


def search(master: Master, root: Node, plans: Plans, watch: Watch) -> Iterator[int]:
    """Prove the optimum, depth first. Yields its work as it goes, apart from the master's."""
    stack: list[Iterator[Step]] = [iter([root])]
    least_costs: dict[bytes, int] = {}
    while stack:
        step = next(stack[-1], None)
        if step is None:
            stack.pop()
        elif isinstance(step, int):
            yield step
        elif _is_cheapest_visit(step, least_costs, plans, watch):
            plans.offer(step)
            if step.demands.any() and step.counts.any():
                stack.append(_children(step, master, plans, watch))
    plans.tighten(plans.cost)


def _is_cheapest_visit(node: Node, least_costs: dict[bytes, int], plans: Plans, watch: Watch) -> bool:
    """Whether the node leaves what it leaves more cheaply than any before it. If so, it is remembered.

    Nodes that leave the same have the same completions, so a later one that costs as much can be dropped.
    A first visit is held to the cost of the best plan instead.
    """
    key = node.demands.tobytes() + node.counts.tobytes() + node.forced.tobytes()
    if node.cost >= least_costs.get(key, plans.cost):
        return False
    held_bytes = len(least_costs) * len(key)
    if held_bytes > _REMEMBERED_BYTES or not watch.affords(2 * held_bytes):
        least_costs.clear()
    least_costs[key] = node.cost
    return True


def _children(node: Node, master: Master, plans: Plans, watch: Watch) -> Iterator[Step]:
    """Bound the node, and then branch on it or hand it to the general search."""
    order = plans.order
    target = plans.target
    plans.work += 1
    master.solve(node, target, step=0)
    node_prices = prices.proved(master, node, target, watch)

    # The solution is read before the first pause, in which others may use the master.
    columns, levels = master.used()
    likely = [master.cut(columns[place]) for place in np.argsort(-levels).tolist()]
    left_out = np.where(node.forced, 0.0, master.left_out())
    yield _NODE_WORK
    if node_prices.bound > target:
        return

    doubts = np.abs(left_out - np.round(left_out))
    is_in_doubt = doubts.max() > _NEARLY_WHOLE
    lister = Lister(order, node, node_prices, watch)
    most = FEW_PATTERNS // _DOUBTFUL_DIVISOR if is_in_doubt else FEW_PATTERNS
    cuts = lister.few(node.counts.nonzero()[0].tolist(), target, most, _LISTING_WORK)
    yield lister.work

    if is_in_doubt and cuts is None:
        yield from _leave_or_force(node, order, left_out, doubts)
    elif cuts is not None:
        yield from programme.search(cuts, node, plans, watch)
    else:
        for step in _bins(node, lister, likely, order, target):
            if node_prices.bound > plans.target:  # a child has found a plan that no other can beat
                return
            if isinstance(step, int):
                yield step
            else:
                yield node.cutting([(step, 1)], order)


def _leave_or_force(node: Node, order: Order, left_out: Floats, doubts: Floats) -> tuple[Node, Node]:
    """Branch on the item with the most length in doubt: a copy is left out, or none is.

    The side that the linear solution leans to comes first.
    """
    assert order.values is not None
    relative_sizes = (order.sizes / order.sizes[0]).astype(np.float64)
    item = int((doubts * relative_sizes).argmax())

    demands = node.demands.copy()
    demands[item] -= 1
    leaving = node._replace(demands=demands, cost=node.cost + int(order.values[item]))

    forced = node.forced.copy()
    forced[item] = True
    forcing = node._replace(forced=forced)

    if left_out[item] % 1 > 0.5:
        return leaving, forcing
    return forcing, leaving


def _bins(node: Node, lister: Lister, likely: list[Cut], order: Order, target: int) -> Iterator[Cut | int]:
    """Every way to fill one bin, after those in the linear solution; and the work of listing them."""
    stocks = node.counts.nonzero()[0].tolist()
    if order.values is None:
        # The longest piece must go into some bin.
        holding = int((node.demands > 0).argmax())
    else:
        # The longest piece may be left out. But stock is free, so any one bin may as well be filled.
        holding = None
        stocks = [min(stocks, key=order.capacities.__getitem__)]

    for cut in likely:
        if cut.stock in stocks and (holding is None or holding in dict(cut.pieces)):
            yield cut
    for stock in stocks:
        for block in lister.blocks(stock, target, holding):
            yield _NODE_WORK
            yield from block
