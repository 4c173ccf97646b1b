"""The engine for any mixture of rules: the general search on growing cores, with neighbourhoods beside it.

The root's reduced costs say which variables a solution near the bound can change: its *core*. A small
core is quickly searched, and either holds the optimum or lowers the bound. The last core is that of the
best solution found, and so holds every better one. Turns are measured in work, never in time.
"""

import math
from typing import Protocol

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.watch import Watch
from tupik.solvers.rules.neighbourhoods import Neighbourhoods
from tupik.solvers.rules.program import Program, Restriction, restrict
from tupik.solvers.rules.tree import Goal, Tree, Within

FIRST_CORE = 12
FIRST_TURN = 1 << 21

_GROWTH = 1.5


class Leader(Goal, Protocol):
    """A goal that also keeps a bound, and shows its best solution."""

    best: Ints | None

    @property
    def proved(self) -> bool: ...

    def tighten(self, bound: int) -> None:
        """Record that no solution still to be offered is worth more than `bound`, unless it misses the
        target.
        """


def solve(program: Program, leader: Leader, watch: Watch) -> None:
    """Offer every solution that reaches the leader's target."""
    whole = restrict(program, np.zeros_like(program.most), program.most)
    if whole is not None:
        if (whole.program.rows.lower <= 0).all() and (whole.program.rows.upper >= 0).all():
            leader.offer(whole.base)
        if len(whole.free):
            _Cores(whole, leader, watch).search()
    leader.tighten(leader.target - 1)


class _Cores:
    def __init__(self, whole: Restriction, leader: Leader, watch: Watch) -> None:
        self._whole, self._leader, self._watch = whole, leader, watch
        self._goal = Within(leader, whole)
        self._root = Tree(whole.program, self._goal, watch)
        rows = whole.program.rows
        self._counting = bool((2 * rows.lengths > len(whole.free)).sum() >= 1)
        self._nearby: Neighbourhoods | None = None

    def search(self) -> None:
        root, goal = self._root, self._goal
        if not root.relax():
            return
        top = root.bound
        self._tighten(top)
        costs = np.sort(np.abs(root.reduced_costs))
        size, last = FIRST_CORE + int((costs < 1e-9).sum()), top + 1
        while not self._leader.proved:
            level = min(top - math.floor(costs[size]), last - 1) if size < len(costs) else goal.target
            if level <= goal.target or (costs <= top - goal.target).sum() < 1.2 * size:
                level = goal.target
            if (core := root.core(level)) is not None:
                self._search_core(core, level)
            self._tighten(level - 1)
            if level <= goal.target:
                return
            size, last = int(size * _GROWTH) + 1, level

    def _tighten(self, bound: int) -> None:
        self._leader.tighten(self._whole.base_value + bound)

    def _search_core(self, core: Restriction, level: int) -> None:
        goal = Within(self._goal, core)
        if not len(core.free):
            goal.offer(core.free)
            return
        tree, turn = Tree(core.program, goal, self._watch, self._counting), FIRST_TURN
        while not (tree.run(turn) or self._leader.proved):
            self._tighten(max(core.base_value + tree.bound, level - 1))
            self._watch.check()
            self._improve(turn * (4 if tree.share_done < 0.05 else 1) // 4)
            turn += turn // 4

    def _improve(self, work: int) -> None:
        if self._leader.best is None:
            return
        if self._nearby is None:
            self._nearby = Neighbourhoods(self._root, self._counting, self._watch)
        whole = self._whole
        self._nearby.search(lambda: (self._leader.best - whole.base)[whole.free], work)
