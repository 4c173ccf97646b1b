"""The pattern engine: first fit and the bounds, and then a race of the exact search and those for plans."""

import math
from collections.abc import Callable, Generator, Iterator
from functools import partial

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.racing import Racer, racing
from tupik.runtime.watch import Watch
from tupik.solvers.patterns import alternating, diving, greedy, prices, purchases, resplitting, tree
from tupik.solvers.patterns.master import Master
from tupik.solvers.patterns.order import Cuts, Node, Order, Plans

# The proof has as much work as both kinds of dive together. More proves sooner, but finds later.
_DIVING_WEIGHT = 2
_PURCHASES_DIVING_WEIGHT = 16  # each purchase has dives of its own
_RESPLITTING_WEIGHT = 2

_RESPLITTING_DELAY = 1 << 22
"""Most small orders are settled by then, and so need not set it up."""

_CAREFUL_START = 2
"""The careful dives begin when the bold ones have had so many times the work at the root."""

_COPIES_OF_MASTER = 5
"""Each racer needs a master of its own. Without the memory for so many, the searches share one in turns."""

_FIRST_PATTERNS_PER_SIZE = 2
"""The most of first fit's patterns that the master starts with. It has room for more, which it will need."""

_Resplit = Callable[[Ints, Ints, Order, Watch], Generator[int, None, Cuts | None]]


def solve(plans: Plans, watch: Watch) -> None:
    """Prove the cheapest plan, or that there is none."""
    for _ in turns(plans, watch):
        pass


def turns(plans: Plans, watch: Watch) -> Iterator[int]:
    """The same search, in turns, each of which yields its work. It ends once `plans` is proved."""
    order = plans.order
    root = Node.root(order)

    # Many orders need no more than first fit and a bound from the sizes.
    first_fit = greedy.completed(root, order, watch)
    plans.offer(first_fit)
    if order.values is None:
        plans.tighten(math.ceil(prices.bound_by_size(order)))
    if not plans.proved:
        yield from _resplit_at_bound(resplitting.briefly, plans, watch)
    if plans.proved:
        return
    watch.check()

    master = Master(order, watch)
    for cut, _ in list(first_fit.cuts())[: _FIRST_PATTERNS_PER_SIZE * len(order.sizes)]:
        master.add(cut)
    master.solve(root, plans.target, plans.step)
    plans.tighten(math.ceil(prices.proved(master, root, plans.target, watch).bound))
    yield master.work
    if plans.proved:
        return

    prove: purchases.Prover = tree.search
    if order.has_prepaid:
        prove = partial(purchases.search, prove_purchase=alternating.dive_and_prove)
    if watch.affords(_COPIES_OF_MASTER * master.held_bytes):
        yield from racing(_racers(master, prove), plans, watch)
    else:
        first_turn = max(master.work, alternating.LEAST_TURN)
        yield from master.charged(alternating.dive_and_prove(master, root, plans, watch, prove, first_turn))


def _racers(master: Master, prove: purchases.Prover) -> list[Racer[Plans]]:
    """The searches that start from a master that has solved the root."""

    def on_own_master(search: purchases.Prover, plans: Plans, watch: Watch) -> Iterator[int]:
        own = master.copy(watch)
        return own.charged(search(own, Node.root(plans.order), plans, watch))

    bold_dives = partial(on_own_master, partial(diving.dives, first=0, stride=2))
    careful_dives = partial(on_own_master, partial(diving.dives, first=1, stride=2))
    weight = _PURCHASES_DIVING_WEIGHT if master.order.has_prepaid else _DIVING_WEIGHT
    root_charge = max(master.work, alternating.LEAST_TURN) * weight
    return [
        Racer(bold_dives, weight),
        Racer(partial(_resplit_at_bound, resplitting.packing), _RESPLITTING_WEIGHT, _RESPLITTING_DELAY),
        Racer(careful_dives, weight, delay=_CAREFUL_START * root_charge),
        Racer(partial(on_own_master, prove), delay=alternating.DIVING_START * root_charge // 2),
    ]


def _resplit_at_bound(resplit: _Resplit, plans: Plans, watch: Watch) -> Iterator[int]:
    """Look for a plan that meets the bound, where that says which bins it has."""
    order = plans.order
    if order.values is not None or order.has_prepaid:
        return
    if plans.bound >= order.dearest:
        counts = order.counts
    elif len(order.costs) == 1:
        counts = np.array([plans.bound // order.costs[0]])
    else:
        return
    cuts = yield from resplit(order.demands, counts, order, watch)
    if cuts is not None:
        plans.offer(Node.root(order).cutting(cuts, order))
