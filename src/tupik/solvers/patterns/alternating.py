"""Dives and the exact search in turns on one master."""

from collections.abc import Iterable, Iterator
from itertools import chain, repeat

from tupik.runtime.turns import Engine, in_turns
from tupik.runtime.watch import Watch
from tupik.solvers.patterns import diving, purchases, resplitting, tree
from tupik.solvers.patterns.master import Master
from tupik.solvers.patterns.order import Node, Plans

DIVING_START = 8
"""The dives' head start, in turns."""

_PROOF_SHARE = 2
"""After that, the proof's turn is so many times the dives'. More proves sooner, but finds later."""

LEAST_TURN = 1 << 22
"""The work of a first turn. Each change of turn costs the master a distant solve."""

_GROWTH_DIVISOR = 8
"""Each turn is longer than the last by one part in this many, so that those changes matter less and less."""

_LEAST_STEP_WORK = 1000
"""Every step is charged so much, so that every turn comes to an end."""


def dive_and_prove(
    master: Master,
    root: Node,
    plans: Plans,
    watch: Watch,
    prove: purchases.Prover = tree.search,
    first_turn: int = LEAST_TURN,
) -> Iterator[int]:
    """Dive and prove by turns, until `plans` is proved. Yields each step's work, apart from the master's."""
    long_turns = _LongTurns(master, first_turn)
    dives = diving.dives(master, root, plans, watch)
    proof = prove(master, root, plans, watch)
    engines = [
        long_turns.engine(dives, shares=chain([DIVING_START], repeat(1))),
        long_turns.engine(proof, shares=repeat(_PROOF_SHARE)),
    ]
    if plans.order.has_prepaid and prove is tree.search:
        engines.insert(0, long_turns.engine(_resplit(root, plans, watch), shares=repeat(1)))
    for _ in in_turns(engines, lambda: plans.proved, watch):
        if long_turns.step_work is not None:
            yield long_turns.step_work


def _resplit(purchase: Node, plans: Plans, watch: Watch) -> Iterator[int]:
    cuts = yield from resplitting.packing(purchase.demands, purchase.counts, plans.order, watch)
    if cuts is not None:
        plans.offer(purchase.cutting(cuts, plans.order))


class _LongTurns:
    """Lets each search keep the master for many steps, since its own nodes are near to each other.

    An engine is charged nothing for a step, and 1 when its turn is over. So the engines alternate.
    """

    def __init__(self, master: Master, length: int) -> None:
        self._master = master
        self._length = length
        self.step_work: int | None = None
        """The work of the step just taken, apart from the master's; None if a turn has just ended instead."""

    def engine(self, steps: Iterator[int], shares: Iterable[int]) -> Engine:
        """An engine whose turns last so many `shares` of the common length, one after another."""
        return Engine(self._charges(steps, shares))

    def _charges(self, steps: Iterator[int], shares: Iterable[int]) -> Iterator[int]:
        for share in shares:
            end = self._master.work + share * self._length
            while self._master.work < end:
                self.step_work = next(steps, None)
                if self.step_work is None:
                    return
                end -= max(self.step_work, _LEAST_STEP_WORK)
                yield 0
            self._length += self._length // _GROWTH_DIVISOR
            self.step_work = None
            yield 1
