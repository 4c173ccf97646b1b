"""Large-neighbourhood search: keep most of a good solution, and search the rest. It proves nothing."""

from collections.abc import Iterator

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.runtime.watch import Watch
from tupik.solvers.rules.leaders import Leaders
from tupik.solvers.rules.program import Restriction, restrict
from tupik.solvers.rules.tree import Tree, Within

WORK_EACH = 1 << 22
"""The most work for one neighbourhood: more allows larger ones, but fewer."""

_SETUP_WORK = 1 << 18
_SETUP_WORK_EACH_ENTRY = 20
"""What is charged for building a neighbourhood's tree, which its kernel does not count."""

_FIRST_SIZE = 25.0
_LEAST_SIZE = 5
_GROWTH = 1.04
_SHRINKAGE = 0.96
"""The number of variables freed grows after a search that took under half its work, and otherwise shrinks.
Larger steps would adapt sooner, and swing more.
"""

_NOISE_POWERS = 0.3, 1
"""The range of the power of the noise. A low one follows the reduced costs, and a high one strays."""

_DISPUTED_DISTANCE = 0.9
_DISPUTED_FACTOR = 0.3
"""A variable that the solution has so far from the root's vertex counts as this much as sure."""

_LEAST_COST = 1e-9
"""Keeps the choice random where the reduced costs are all zero."""


class Neighbourhoods:
    """Frees variables at random, preferring those on which the solved `root` is least sure."""

    def __init__(
        self, leaders: Leaders, whole: Restriction, root: Tree, branches_on_count: bool, watch: Watch
    ) -> None:
        self._leaders = leaders
        self._whole = whole
        self._root = root
        self._branches_on_count = branches_on_count
        self._watch = watch
        self._random = np.random.default_rng(0)
        self._costs = np.abs(root.reduced_costs)
        self._size = _FIRST_SIZE

    def turns(self) -> Iterator[int]:
        """Search around the best solution, whichever that is by then, for ever. Yields each search's work."""
        setup_work = _SETUP_WORK + _SETUP_WORK_EACH_ENTRY * len(self._root.program.rows.columns)
        while True:
            added = self._leaders.best - self._whole.base
            yield setup_work + self._search_around(added[self._whole.free])

    def _search_around(self, centre: Ints) -> int:
        program = self._root.program
        is_free = self._freed(centre)
        lower = np.where(is_free, 0, centre)
        upper = np.where(is_free, program.most, centre)
        neighbourhood = restrict(program, lower, upper)
        if neighbourhood is None or not len(neighbourhood.free):
            return 0

        goal = Within(Within(self._leaders, self._whole), neighbourhood)
        tree = Tree(neighbourhood.program, goal, self._watch, self._branches_on_count)
        is_over = tree.run(WORK_EACH)

        was_easy = is_over and 2 * tree.work < WORK_EACH
        size = self._size * (_GROWTH if was_easy else _SHRINKAGE)
        self._size = min(max(size, _LEAST_SIZE), len(centre))
        return tree.work

    def _freed(self, centre: Ints) -> Flags:
        """Which variables to free: those of least reduced cost, after noise."""
        count = len(centre)
        size = min(int(self._size), count)
        # Half of a typical cost is added to each, or those that cost nothing would always be freed.
        typical_cost = np.partition(self._costs, size - 1)[size - 1] + _LEAST_COST
        noise = self._random.exponential(1, count)
        power = self._random.uniform(*_NOISE_POWERS)
        sureness = (self._costs + typical_cost / 2) * noise**power
        is_disputed = np.abs(centre - self._root.vertex) > _DISPUTED_DISTANCE
        sureness *= np.where(is_disputed, _DISPUTED_FACTOR, 1)

        is_free = np.zeros(count, np.bool_)
        is_free[np.argpartition(sureness, size - 1)[:size]] = True
        return is_free
