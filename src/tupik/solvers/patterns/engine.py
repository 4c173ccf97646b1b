"""The pattern engine: first fit, the bounds, and then dives and the exact search in turns of work."""

import math
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, repeat

from tupik.runtime.turns import Engine, in_turns
from tupik.runtime.watch import Watch
from tupik.solvers.patterns import diving, greedy, prices, purchases, tree
from tupik.solvers.patterns.master import Master
from tupik.solvers.patterns.order import Node, Plans

DIVING_START = 8
"""The dives' head start, in multiples of the work at the root."""

# After that, the proof's turn is so many times as long as the dives'. More proves sooner, but finds later.
_TREE_SHARE = 2
_PURCHASES_SHARE = 8  # each purchase has dives of its own

_LEAST_TURN = 1 << 22
"""The work of a first turn, if the root took less. Each change of turn costs the master a distant solve."""

_GROWTH_DIVISOR = 8
"""Each turn is longer than the last by one part in this many, so that those changes matter less and less."""

_DEFAULT_STEP_WORK = 1000
"""The charge for a step that reports no work of its own, so that every turn comes to an end."""

_FIRST_PATTERNS_PER_SIZE = 2
"""The most of first fit's patterns that the master starts with. It has room for more, which it will need."""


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
    if plans.proved:
        return
    watch.check()

    master = Master(order, watch)
    for cut, _ in list(first_fit.cuts())[: _FIRST_PATTERNS_PER_SIZE * len(order.sizes)]:
        master.add(cut)
    master.solve(root, plans.target, plans.step)
    plans.tighten(math.ceil(prices.proved(master, root, plans.target, watch).bound))

    prove: purchases.Prover = tree.search
    proof_share = _TREE_SHARE
    if order.has_prepaid:
        prove = partial(purchases.search, prove_purchase=_dive_and_prove)
        proof_share = _PURCHASES_SHARE
    first_turn = max(master.work, _LEAST_TURN)
    told = 0  # of the master's work
    for step_work in _dive_and_prove(master, root, plans, watch, prove, proof_share, first_turn):
        yield master.work - told + step_work
        told = master.work


def _dive_and_prove(
    master: Master,
    root: Node,
    plans: Plans,
    watch: Watch,
    prove: purchases.Prover = tree.search,
    proof_share: int = _TREE_SHARE,
    first_turn: int = _LEAST_TURN,
) -> Iterator[int]:
    """Dive and prove by turns, until `plans` is proved. Yields each step's work, apart from the master's."""
    long_turns = _LongTurns(master, first_turn)
    dives = diving.dives(master, root, plans, watch)
    proof = prove(master, root, plans, watch)
    engines = [
        long_turns.engine(dives, shares=chain([DIVING_START], repeat(1))),
        long_turns.engine(proof, shares=repeat(proof_share)),
    ]
    for _ in in_turns(engines, lambda: plans.proved, watch):
        if long_turns.step_work is not None:
            yield long_turns.step_work


class _LongTurns:
    """Lets each search keep the master for many steps, since its own nodes are near to each other.

    An engine is charged nothing for a step, and 1 when its turn is over. So the engines alternate.
    """

    def __init__(self, master: Master, length: int) -> None:
        self._master = master
        self._length = length
        self.step_work: int | None = None
        """The work of the step just taken, apart from the master's; None if a turn has just ended instead."""

    def engine(self, steps: Iterator[int | None], shares: Iterable[int]) -> Engine:
        """An engine whose turns last so many `shares` of the common length, one after another."""
        return Engine(self._charges(steps, shares))

    def _charges(self, steps: Iterator[int | None], shares: Iterable[int]) -> Iterator[int]:
        for share in shares:
            end = self._master.work + share * self._length
            while self._master.work < end:
                self.step_work = next(steps, None) or _DEFAULT_STEP_WORK
                end -= self.step_work
                yield 0
            self._length += self._length // _GROWTH_DIVISOR
            self.step_work = None
            yield 1
