"""The general knapsack engines, run in turns beside a subset-sum search that is taking long.

Their bounds are no use on random numbers, but they see through structure that the rules of
`structure` miss, such as weights that double. Turns are measured in work, never in time.

The subset-sum search is a recursion that cannot pause, so it is no engine for `runtime.turns`. Instead it
reports its work from wherever it stands, and the knapsack engines take their turns inside that call.
"""

import math
from collections.abc import Iterator

from tupik.model.errors import until_memory_runs_out
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best

HEAD_START = 1 << 27
"""Effort, in totals listed, before the knapsack engines' first turn: a second or two."""

_EFFORT_PER_STATE = 4
"""The charge for each state of the knapsack engines, in totals listed: the more, the less they run."""


class Interleaver:
    """Counts a search's work in `best`, and gives the general engines their share, unless it is `alone`.

    `work` is that of the subset-sum engines only. `has_proved` says that the others have ended the search.
    """

    def __init__(self, best: Best, watch: Watch, alone: bool = False) -> None:
        self.work = 0
        self.has_proved = False
        self._best = best
        self._watch = watch
        self._credit = -math.inf if alone else -HEAD_START  # the effort that the knapsack engines are owed
        self._turns = self._knapsack_turns()

    def count(self, work: int, overhead: int = 0) -> None:
        """Record `work`, which with `overhead` earns the knapsack engines their turns."""
        self.work += work
        self._best.work += work
        self._credit += work + overhead
        while self._credit > 0 and not self.has_proved:
            states = next(self._turns, None)
            if states is None:
                self.has_proved = self._best.proved
                return
            self._credit -= _EFFORT_PER_STATE * states + 1  # no turn is free, so this loop ends

    def _knapsack_turns(self) -> Iterator[int]:
        """Take a turn, and yield its work. The turns end with a proof, or at the memory limit."""
        from tupik.solvers.knapsack import portfolio

        best = self._best
        with until_memory_runs_out():
            work_before = best.work
            for _ in portfolio.turns(best.problem, best, self._watch):
                yield best.work - work_before
                work_before = best.work
