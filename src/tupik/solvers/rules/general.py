"""The engine for any mixture of rules: the general search on growing cores, with neighbourhoods beside it.

The root's reduced costs say which variables a solution near the bound can change: its *core*. A small
core is quickly searched, and either holds the optimum or lowers the bound. The last core is that of the
best solution found, and so holds every better one. Turns are measured in work, never in time.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from tupik.model.arrays import Floats
from tupik.runtime.racing import Runner
from tupik.runtime.rounds import Lane, Leg
from tupik.runtime.watch import Watch
from tupik.solvers.rules.leaders import Leaders
from tupik.solvers.rules.neighbourhoods import Neighbourhoods
from tupik.solvers.rules.program import Program, Restriction, restrict
from tupik.solvers.rules.subtrees import Subtrees
from tupik.solvers.rules.tree import Goal, Tree, Within

FIRST_CORE = 12
"""The variables in the first core, beside those that cost nothing to change. More are likelier to hold the
optimum, and slower to search.
"""

FIRST_TURN = 1 << 21
"""The work that a core's tree has before the neighbourhoods begin. An easy core never pays for them."""

_BLIND_TURN_EACH = 300
"""Where the relaxation says little, the rival begins after only so much work for each entry of the rows."""

_MOST_BLIND_VARIABLES = 80
"""With more, the tree soon finds a solution that meets the bound."""

_CORE_GROWTH = 1.5
"""Each core is so many times the last. Faster growth repeats less, but overshoots more."""

_LAST_CORE_RATIO = 1.2
"""A core is skipped for the last one if that is less than so many times its size."""

_BARELY_BEGUN = 0.05
_LATER_SHARE_DIVISOR = 4
"""Until this share of a tree is done, a proof is far off, and the neighbourhoods get as much work as the
tree does. After that they get a quarter as much.
"""

_RIVAL_SHARE = 3
"""A rival gets so many times the tree's work. The table over totals soon ends, if it does not suit."""

_FLAT_COST = 1e-6
"""A relaxation is flat if half its reduced costs are below this share of the greatest value."""

_ZERO_COST = 1e-9
"""A reduced cost below this is taken for zero."""


Rival = Callable[[Leaders, Restriction, Tree, Watch], Iterator[int]]
"""Another engine for the whole programme, given its solved root. It yields the work of each step."""


def solve(program: Program, leaders: Leaders, watch: Watch, rival: Rival | None = None) -> None:
    """Offer every solution that reaches the leaders' target."""
    for _ in turns(program, leaders, watch, rival):
        pass


def turns(program: Program, leaders: Leaders, watch: Watch, rival: Rival | None = None) -> Iterator[int]:
    """The same search, which yields about the work of each turn that does not end it."""
    whole = restrict(program, np.zeros_like(program.most), program.most)
    if whole is not None:
        yield from _turns_within(whole, leaders.target - 1, leaders, watch, rival)
    leaders.close()


def solve_part(part: Restriction, outside_bound: int, leaders: Leaders, watch: Watch) -> None:
    """Offer every solution in a part that reaches the target. No other is worth more than `outside_bound`."""
    for _ in _turns_within(part, outside_bound, leaders, watch, rival=None):
        pass


def _turns_within(
    whole: Restriction, outside_bound: int, leaders: Leaders, watch: Watch, rival: Rival | None
) -> Iterator[int]:
    rows = whole.program.rows
    may_take_nothing = (rows.lower <= 0).all() and (rows.upper >= 0).all()
    if may_take_nothing:
        leaders.offer(whole.base)
    if len(whole.free):
        yield from _Cores(whole, outside_bound, leaders, watch, rival).search()


class _Cores:
    """The search of `whole`, a core at a time. Values here are in its terms, without its base."""

    def __init__(
        self, whole: Restriction, outside_bound: int, leaders: Leaders, watch: Watch, rival: Rival | None
    ) -> None:
        self._whole = whole
        self._outside_bound = outside_bound
        self._leaders = leaders
        self._watch = watch
        self._goal = Within(leaders, whole)
        self._root = Tree(whole.program, self._goal, watch)
        # The count is branched on where some row is like a capacity, with most of the variables in it.
        self._branches_on_count = bool((2 * whole.program.rows.lengths > len(whole.free)).any())
        self._first_turn = FIRST_TURN
        self._last_trees: Subtrees[Tree] | None = None
        self._rival = Runner(partial(self._rival_turns, rival), leaders, watch)
        self._neighbourhoods = Runner(self._neighbourhood_turns, leaders, watch)

    def search(self) -> Iterator[int]:
        """Aim ever lower. The core of an *aim* holds every solution that is worth as much."""
        root = self._root
        if not root.relax():
            return
        root_bound = root.bound
        self._tighten(root_bound)

        costs = np.sort(np.abs(root.reduced_costs))
        size = FIRST_CORE + int((costs < _ZERO_COST).sum())
        if self._is_blind(costs):
            self._first_turn = min(FIRST_TURN, _BLIND_TURN_EACH * len(self._whole.program.rows.columns))
        bound = root_bound
        while not self._leaders.proved:
            aim = self._aim_for(size, costs, root_bound, bound)
            core = root.core(aim)
            if core is not None:
                yield from self._search_core(core, aim)
            bound = aim - 1
            self._tighten(bound)
            if aim <= self._goal.target:
                return
            size = int(size * _CORE_GROWTH) + 1

    def _is_blind(self, costs: Floats) -> bool:
        """Whether the relaxation says little: values follow amounts, or some total must be met exactly."""
        if len(costs) > _MOST_BLIND_VARIABLES:
            return False
        program = self._whole.program
        rows = program.rows
        is_flat = costs[len(costs) // 2] < _FLAT_COST * np.abs(program.values).max()
        is_exact = (rows.lower == rows.upper) & (np.abs(rows.lower) > program.most.sum())
        return bool(is_flat or is_exact.any())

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

    def _search_core(self, core: Restriction, aim: int) -> Iterator[int]:
        """Search a core to its end, with the companions beside it if that takes more than a turn."""
        if not len(core.free):
            Within(self._goal, core).offer(np.zeros(0, np.int64))  # the core's base is its one solution
            return

        def goal_in(lane: Lane[Leaders]) -> Goal:
            return Within(Within(lane.findings, self._whole), core)

        def plant(lane: Lane[Leaders]) -> Tree:
            return Tree(core.program, goal_in(lane), lane.watch, self._branches_on_count)

        def split(tree: Tree, lane: Lane[Leaders]) -> Tree:
            return tree.split_off(goal_in(lane), lane.watch)

        trees = Subtrees(plant, split, self._leaders, self._watch, self._first_turn)
        trees.play()
        trees.catch_up(self._last_trees)
        self._last_trees = trees
        while not trees.is_over:
            # What is still to be found is either in a tree, or outside the core and so below the aim.
            self._tighten(max(core.base_value + max(tree.bound for tree in trees.open), aim - 1))
            yield trees.turn
            share_left = sum(1 - tree.share_done for tree in trees.open)
            trees.play(self._legs_beside(trees.turn, share_done=1 - share_left))

    def _legs_beside(self, turn: int, share_done: float) -> list[Leg]:
        """The rival's work and the neighbourhoods', for a turn of the trees."""
        legs = self._rival.legs_for(_RIVAL_SHARE * turn)
        if self._leaders.best is not None and turn >= FIRST_TURN:
            work = turn if share_done < _BARELY_BEGUN else turn // _LATER_SHARE_DIVISOR
            legs += self._neighbourhoods.legs_for(work)
        return legs

    def _rival_turns(self, rival: Rival | None, leaders: Leaders, watch: Watch) -> Iterator[int]:
        return iter(()) if rival is None else rival(leaders, self._whole, self._root, watch)

    def _neighbourhood_turns(self, leaders: Leaders, watch: Watch) -> Iterator[int]:
        return Neighbourhoods(leaders, self._whole, self._root, self._branches_on_count, watch).turns()

    def _tighten(self, bound: int) -> None:
        self._leaders.tighten(max(self._whole.base_value + bound, self._outside_bound))
