"""The general knapsack engines, run in turns beside a subset-sum search that is taking long.

Their bounds are no use on random numbers, but they see through structure that the rules of
`structure` miss, such as weights that double. Turns are measured in work, never in time.
"""

import math
from collections.abc import Iterator

from tupik.model.errors import until_memory_runs_out
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best

HEAD_START = 1 << 27
"""Effort, in totals listed, before the knapsack engines' first turn: a second or two."""

_EFFORT_PER_STATE = 4


class Interleaver:
    """Counts a search's work in `best`, and gives the general engines their share, unless it is `alone`."""

    def __init__(self, best: Best, watch: Watch, alone: bool = False) -> None:
        self.work = 0
        self.has_proved = False
        self._best, self._watch, self._credit = best, watch, -math.inf if alone else -HEAD_START
        self._turns: Iterator[bool] = self._take_turns()

    def count(self, work: int, overhead: int = 0) -> None:
        """Record `work`, which with `overhead` earns the knapsack engines their turns."""
        self.work += work
        self._best.work += work
        self._credit += work + overhead
        while self._credit > 0 and not self.has_proved:
            before = self._best.work
            if not next(self._turns, False):
                self.has_proved = self._best.proved
                return
            self._credit -= _EFFORT_PER_STATE * (self._best.work - before) + 1

    def _take_turns(self) -> Iterator[bool]:
        from tupik.solvers.knapsack import portfolio

        with until_memory_runs_out():
            yield from (True for _ in portfolio.turns(self._best.problem, self._best, self._watch))
