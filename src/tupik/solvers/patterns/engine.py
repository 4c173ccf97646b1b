"""The pattern engine: first fit, the bounds, and then dives and the exact search in turns of work."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import chain, cycle

from tupik.runtime.watch import Watch
from tupik.solvers.patterns import diving, greedy, prices, purchases, tree
from tupik.solvers.patterns.master import Master
from tupik.solvers.patterns.order import Node, Plans

DIVING_START = 8
"""The dives' head start, in multiples of the work at the root."""

_LEAST_TURN = 1 << 22


def solve(plans: Plans, watch: Watch) -> None:
    """Prove the cheapest plan, or that there is none."""
    for _ in turns(plans, watch):
        pass


def turns(plans: Plans, watch: Watch) -> Iterator[int]:
    """The same search, which pauses often and yields its work so far."""
    order, root = plans.order, Node.root(plans.order)
    first = greedy.completed(root, order, watch)
    plans.offer(first)
    if order.values is None:
        plans.tighten(math.ceil(prices.by_size(order)))
    if plans.proved:
        return
    watch.check()
    master = Master(order, watch)
    for cut, _ in list(first.cuts())[: 2 * len(order.sizes)]:
        master.add(cut)
    master.solve(root, plans.cost - plans.step, plans.step)
    plans.tighten(math.ceil(prices.proved(master, root, plans.cost - plans.step, watch).bound))
    proof = partial(purchases.search, cut=_dive_and_prove) if order.prepaid else tree.search
    other_work = 0
    for work in _dive_and_prove(master, root, plans, watch, proof, max(master.work, _LEAST_TURN)):
        other_work += work
        yield master.work + other_work


def _dive_and_prove(
    master: Master,
    root: Node,
    plans: Plans,
    watch: Watch,
    prove: purchases.Search = tree.search,
    turn: int = _LEAST_TURN,
) -> Iterator[int]:
    """Each keeps the master for a long turn, since its own nodes are near to each other."""
    dives, proof = diving.dives(master, root, plans, watch), prove(master, root, plans, watch)
    for steps, share in chain(
        [(dives, DIVING_START)], cycle([(proof, 2 if prove is tree.search else 8), (dives, 1)])
    ):
        end = master.work + share * turn
        while master.work < end:
            if plans.proved:
                return
            watch.check()
            end -= (work := next(steps, None) or 1000)
            yield work
        turn += turn // 8
