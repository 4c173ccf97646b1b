"""Large-neighbourhood search: keep most of a good solution, and search the rest. It proves nothing."""

from collections.abc import Callable

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.watch import Watch
from tupik.solvers.rules.program import restrict
from tupik.solvers.rules.tree import Tree, Within

WORK_EACH = 1 << 22

_SETUP_WORK = 1 << 18


class Neighbourhoods:
    """Frees variables at random, preferring those on which the solved `root` is least sure."""

    def __init__(self, root: Tree, counting: bool, watch: Watch) -> None:
        self._root, self._counting, self._watch = root, counting, watch
        self._random = np.random.default_rng(0)
        self._size, self._credit = 25.0, 0
        self._costs = np.abs(root.reduced_costs)

    def search(self, best: Callable[[], Ints], work: int) -> None:
        """Search around the best solution, whichever that is by then, for about so much work."""
        program, goal = self._root.program, self._root.goal
        self._credit += work
        while self._credit > 0:
            self._watch.check()
            centre = best()
            free = self._freed(centre)
            part = restrict(program, np.where(free, 0, centre), np.where(free, program.most, centre))
            self._credit -= _SETUP_WORK + 20 * len(program.rows.columns)
            if part is not None and len(part.free):
                tree = Tree(part.program, Within(goal, part), self._watch, self._counting)
                is_easy = tree.run(WORK_EACH) and 2 * tree.work < WORK_EACH
                self._size = min(max(self._size * (1.04 if is_easy else 0.96), 5), len(centre))
                self._credit -= tree.work

    def _freed(self, centre: Ints) -> Ints:
        count = len(centre)
        size = min(int(self._size), count)
        typical = np.partition(self._costs, size - 1)[size - 1] + 1e-9
        doubts = (self._costs + typical / 2) * self._random.exponential(1, count) ** self._random.uniform(
            0.3, 1
        )
        doubts *= np.where(np.abs(centre - self._root.vertex) > 0.9, 0.3, 1)
        free = np.zeros(count, np.bool_)
        free[np.argpartition(doubts, size - 1)[:size]] = True
        return free
