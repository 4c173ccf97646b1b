"""A depth-first search as several subtrees, each in a lane of its own.

Between rounds, a subtree that has ended is replaced: the one with a waiting branch nearest to the root gives
that branch away. So the subtrees are always disjoint, and together they hold all that is left to search.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, Protocol, TypeVar

from tupik.model.errors import until_memory_runs_out
from tupik.runtime.rounds import Lane, Leg, one_by_one, side_by_side
from tupik.runtime.watch import Watch
from tupik.solvers.rules.leaders import Leaders

MOST_SUBTREES = 6
"""More would use more cores, but search more branches before the best solution is there to prune them."""

DIVIDING_TURN = 1 << 23
"""A search is divided once its turns are so long. One that ends sooner would gain little from a thread."""

LONGEST_TURN = 1 << 26
"""For all the subtrees together. In longer rounds, more of them end early and leave a thread idle."""

_LAST_DOUBLED_TURN = 1 << 21
_TURN_GROWTH_DIVISOR = 4
"""Turns double at first, and then grow by a quarter: fewer changes of turn, but rarer news of the bound."""


class Divisible(Protocol):
    """A depth-first search that is run in instalments."""

    is_over: bool

    def run(self, work: int) -> object:
        """Do about so much more work."""

    @property
    def fork_depth(self) -> int | None:
        """The depth of the first branch that waits for its turn, if there is one to spare."""


Subtree = TypeVar("Subtree", bound=Divisible)


class Subtrees(Generic[Subtree]):
    """`plant` makes the whole tree in a lane, and `split` takes a branch of a subtree into another."""

    def __init__(
        self,
        plant: Callable[[Lane[Leaders]], Subtree],
        split: Callable[[Subtree, Lane[Leaders]], Subtree],
        leaders: Leaders,
        watch: Watch,
        first_turn: int,
    ) -> None:
        self._split = split
        self._leaders = leaders
        self._watch = watch
        lane = Lane(leaders, watch)
        self._growing = [(plant(lane), lane)]
        self.turn = first_turn
        """The work of the next round, for all the subtrees together."""

    @property
    def open(self) -> list[Subtree]:
        """Those that have not ended."""
        return [subtree for subtree, _ in self._growing]

    @property
    def is_over(self) -> bool:
        return not self._growing or self._leaders.proved

    def catch_up(self, earlier: "Subtrees[Subtree] | None") -> None:
        """After the first turn of a search that follows a smaller one: skip the short turns."""
        if earlier is not None:
            self.turn = max(self.turn, earlier.turn // 2)

    def play(self, others: Sequence[Leg] = ()) -> None:
        """Give the subtrees a turn, beside the legs of other engines."""
        self._watch.check()
        is_long = self.turn >= DIVIDING_TURN
        if is_long:
            with until_memory_runs_out():
                self._divide()
        work = self.turn // len(self._growing)
        legs = [*others, *(Leg(lane, partial(subtree.run, work)) for subtree, lane in self._growing)]
        if is_long:
            side_by_side(legs)
        else:
            one_by_one(legs)
        self._growing = [(subtree, lane) for subtree, lane in self._growing if not subtree.is_over]
        growth = self.turn if self.turn < _LAST_DOUBLED_TURN else self.turn // _TURN_GROWTH_DIVISOR
        self.turn = min(self.turn + growth, LONGEST_TURN)

    def _divide(self) -> None:
        while len(self._growing) < MOST_SUBTREES:
            depths = [subtree.fork_depth for subtree in self.open]
            forks = [(depth, place) for place, depth in enumerate(depths) if depth is not None]
            if not forks:
                return
            _, donor = min(forks)
            lane = Lane(self._leaders, self._watch)
            self._growing.append((self._split(self.open[donor], lane), lane))
