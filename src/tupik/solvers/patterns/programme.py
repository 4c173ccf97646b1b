"""A node whose useful patterns are few, as an integer programme for the general search.

The variables are the patterns, then the bins of each stock, and then the copies of each item that are left
out. A row for each item says that it is covered or left out. A row for each stock says that its bins are as
many as its patterns.
"""

from collections.abc import Iterator

import numpy as np

from tupik.model.arrays import Ints, integer_array
from tupik.runtime.watch import Watch
from tupik.solvers.patterns.order import Cut, Node, Order, Plans
from tupik.solvers.rules.formulation import objective_of
from tupik.solvers.rules.program import Program, Rows, restrict
from tupik.solvers.rules.tree import Tree, Within

_TURN = 1 << 22
"""The work between pauses. Less lets the other searches in sooner, for more calls."""

_UNLIMITED = 1 << 61
"""The upper side of an item's row: any surplus is allowed."""


def search(cuts: list[Cut], node: Node, plans: Plans, watch: Watch) -> Iterator[int]:
    """Offer the best plan that adds only these patterns to the node. Yields the work of each turn."""
    goal = _PlanGoal(cuts, node, plans)
    restriction = restrict(goal.program, np.zeros_like(goal.program.most), goal.program.most)
    if restriction is None:  # these patterns cannot meet the demands
        return
    if not len(restriction.free):
        goal.offer(restriction.base)
        return

    tree = Tree(restriction.program, Within(goal, restriction), watch)
    reported = 0
    while not tree.run(_TURN):
        yield tree.work - reported
        reported = tree.work
    yield tree.work - reported


class _PlanGoal:
    """The general search's `Goal`: it makes plans of solutions. That search maximises minus the cost."""

    def __init__(self, cuts: list[Cut], node: Node, plans: Plans) -> None:
        self._cuts = cuts
        self._node = node
        self._plans = plans
        items = len(node.demands)
        stocks = len(node.counts)

        rows, variables, amounts = _entries(cuts, items, stocks)
        lower = np.concatenate((node.demands, np.zeros(stocks, np.int64)))
        upper = np.repeat([_UNLIMITED, 0], [items, stocks])

        # A pattern is of no more use once it has met the demand for each of its items alone.
        most = np.zeros(len(cuts) + stocks + items, np.int64)
        np.maximum.at(most, variables, -(-lower[rows] // amounts))
        most[: len(cuts)] = np.minimum(most[: len(cuts)], node.counts[[cut.stock for cut in cuts]])
        most[len(cuts) :] = np.concatenate((node.counts, np.where(node.forced, 0, node.demands)))

        self._objective = objective_of(-_costs(cuts, plans.order), most)
        constraints = Rows.of(np.bincount(rows), variables, amounts, lower, upper)
        self.program = Program(self._objective.values, most, constraints)

    @property
    def work(self) -> int:
        return self._plans.work

    @work.setter
    def work(self, work: int) -> None:
        self._plans.work = work

    @property
    def target(self) -> int:
        """The least objective that beats the best plan."""
        return (self._node.cost - self._plans.cost) // self._objective.unit + 1

    def offer(self, counts: Ints) -> None:
        """Take a solution, which has a count for each variable."""
        used = counts[: len(self._cuts)].nonzero()[0].tolist()
        cuts = [(self._cuts[variable], counts.item(variable)) for variable in used]
        self._plans.offer(self._node.cutting(cuts, self._plans.order))


def _entries(cuts: list[Cut], items: int, stocks: int) -> Ints:
    """The matrix, row by row, as three arrays: each entry's row, its variable, and its coefficient."""
    entries = []
    for variable, cut in enumerate(cuts):
        entries += [(item, variable, copies) for item, copies in cut.pieces]
        entries.append((items + cut.stock, variable, 1))
    first_bins = len(cuts)
    entries += [(items + stock, first_bins + stock, -1) for stock in range(stocks)]
    first_left_out = first_bins + stocks
    entries += [(item, first_left_out + item, 1) for item in range(items)]
    return np.array(sorted(entries), np.int64).T


def _costs(cuts: list[Cut], order: Order) -> Ints:
    """The cost of each variable. A pattern is paid for through the bins of its stock."""
    fees = [0] * len(order.sizes) if order.values is None else order.values.tolist()
    return integer_array([0] * len(cuts) + order.costs + fees)
