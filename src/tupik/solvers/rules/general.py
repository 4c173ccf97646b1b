"""The engine for any mixture of rules: the general search on growing cores, with neighbourhoods beside it.

The root's reduced costs say which variables a solution near the bound can change: its *core*. A small
core is quickly searched, and either holds the optimum or lowers the bound. The last core is that of the
best solution found, and so holds every better one. Turns are measured in work, never in time.
"""

import math
from collections.abc import Callable, Iterator
from typing import Protocol

import numpy as np

from tupik.model.arrays import Floats, Ints
from tupik.runtime.watch import Watch
from tupik.solvers.rules.neighbourhoods import Neighbourhoods
from tupik.solvers.rules.program import Program, Restriction, restrict
from tupik.solvers.rules.tree import Goal, Tree, Within

FIRST_CORE = 12
"""The variables in the first core, beside those that cost nothing to change. More are likelier to hold the
optimum, and slower to search.
"""

FIRST_TURN = 1 << 21
"""The work that a core's tree has before the neighbourhoods begin. An easy core never pays for them."""

_CORE_GROWTH = 1.5
"""Each core is so many times the last. Faster growth repeats less, but overshoots more."""

_LAST_CORE_RATIO = 1.2
"""A core is skipped for the last one if that is less than so many times its size."""

_TURN_GROWTH_DIVISOR = 4
"""Each turn is a quarter longer than the last: fewer changes of turn, but rarer news of the bound."""

_BARELY_BEGUN = 0.05
_LATER_SHARE_DIVISOR = 4
"""Until this share of a tree is done, a proof is far off, and the neighbourhoods get as much work as the
tree does. After that they get a quarter as much.
"""

_RIVAL_SHARE = 3
"""A rival gets so many times the tree's work. The table over totals soon ends, if it does not suit."""

_ZERO_COST = 1e-9
"""A reduced cost below this is taken for zero."""


class BoundedGoal(Goal, Protocol):
    """A goal that also keeps a bound, and shows its best solution."""

    best: Ints | None

    @property
    def proved(self) -> bool:
        """Whether the bound is below the target."""

    def tighten(self, bound: int) -> None:
        """Record that a solution still to be offered misses the target, or is worth `bound` at most."""


Rival = Callable[[Restriction, Tree], Iterator[int]]
"""Another engine for the whole programme, given its solved root. It yields the work of each step."""


def solve(program: Program, goal: BoundedGoal, watch: Watch, rival: Rival | None = None) -> None:
    """Offer every solution that reaches the goal's target."""
    whole = restrict(program, np.zeros_like(program.most), program.most)
    if whole is not None:
        rows = whole.program.rows
        may_take_nothing = (rows.lower <= 0).all() and (rows.upper >= 0).all()
        if may_take_nothing:
            goal.offer(whole.base)
        if len(whole.free):
            _Cores(whole, goal, watch, rival).search()
    goal.tighten(goal.target - 1)


class _Cores:
    """The search of `whole`, a core at a time. Values here are in its terms, without its base."""

    def __init__(self, whole: Restriction, outer: BoundedGoal, watch: Watch, rival: Rival | None) -> None:
        self._whole = whole
        self._outer = outer
        self._watch = watch
        self._goal = Within(outer, whole)
        self._root = Tree(whole.program, self._goal, watch)
        # The count is branched on where some row is like a capacity, with most of the variables in it.
        self._branches_on_count = bool((2 * whole.program.rows.lengths > len(whole.free)).any())
        self._neighbourhoods: Neighbourhoods | None = None
        self._rival = iter(()) if rival is None else rival(whole, self._root)
        self._rival_credit = 0

    def search(self) -> None:
        """Aim ever lower. The core of an *aim* holds every solution that is worth as much."""
        root = self._root
        if not root.relax():
            return
        root_bound = root.bound
        self._tighten(root_bound)

        costs = np.sort(np.abs(root.reduced_costs))
        size = FIRST_CORE + int((costs < _ZERO_COST).sum())
        bound = root_bound
        while not self._outer.proved:
            aim = self._aim_for(size, costs, root_bound, bound)
            core = root.core(aim)
            if core is not None:
                self._search_core(core, aim)
            bound = aim - 1
            self._tighten(bound)
            if aim <= self._goal.target:
                return
            size = int(size * _CORE_GROWTH) + 1

    def _aim_for(self, size: int, costs: Floats, root_bound: int, bound: int) -> int:
        """An aim within `bound` whose core has about `size` variables; the target, if its core is near that.

        `costs` are the magnitudes of the reduced costs, rising. A variable is in the core if its cost is
        within the distance from the root's bound to the aim.
        """
        target = self._goal.target
        if size >= len(costs):
            return target
        aim = min(root_bound - math.floor(costs[size]), bound)
        if aim <= target:
            return target
        last_size = (costs <= root_bound - target).sum()
        return target if last_size < _LAST_CORE_RATIO * size else aim

    def _search_core(self, core: Restriction, aim: int) -> None:
        """Search a core to its end. Between the turns of its tree, look around the best solution."""
        goal = Within(self._goal, core)
        if not len(core.free):
            goal.offer(np.zeros(0, np.int64))  # the core's base is its one solution
            return
        tree = Tree(core.program, goal, self._watch, self._branches_on_count)
        turn = FIRST_TURN
        while not (tree.run(turn) or self._outer.proved):
            # What is still to be found is either in the tree, or outside the core and so below the aim.
            self._tighten(max(core.base_value + tree.bound, aim - 1))
            self._watch.check()
            self._let_the_rival_work(_RIVAL_SHARE * turn)
            if self._outer.proved:
                return
            self._improve(turn if tree.share_done < _BARELY_BEGUN else turn // _LATER_SHARE_DIVISOR)
            turn += turn // _TURN_GROWTH_DIVISOR

    def _let_the_rival_work(self, work: int) -> None:
        """What one turn overdraws is taken from the next."""
        self._rival_credit += work
        while self._rival_credit > 0 and not self._outer.proved:
            self._watch.check()
            self._rival_credit -= next(self._rival, self._rival_credit)

    def _improve(self, work: int) -> None:
        """Give the neighbourhoods a turn, once there is a solution to start from."""
        if self._outer.best is None:
            return
        if self._neighbourhoods is None:
            self._neighbourhoods = Neighbourhoods(self._root, self._branches_on_count, self._watch)
        self._neighbourhoods.search(self._best, work)

    def _best(self) -> Ints:
        """The best solution so far, in the variables of `whole`."""
        added: Ints = self._outer.best - self._whole.base
        return added[self._whole.free]

    def _tighten(self, bound: int) -> None:
        self._outer.tighten(self._whole.base_value + bound)
