"""A node whose useful patterns are few, as an integer programme for the general search."""

from collections.abc import Iterator

import numpy as np

from tupik.model.arrays import Ints, integer_array
from tupik.runtime.watch import Watch
from tupik.solvers.patterns.order import Cut, Node, Plans
from tupik.solvers.rules.formulation import objective_of
from tupik.solvers.rules.program import Program, Rows, restrict
from tupik.solvers.rules.tree import Tree, Within

_TURN = 1 << 22


def search(cuts: list[Cut], node: Node, plans: Plans, watch: Watch) -> Iterator[int]:
    """Offer the best plan that adds only these patterns to the node. Yields the work of each turn."""
    goal = _Goal(cuts, node, plans)
    whole = restrict(goal.program, np.zeros_like(goal.program.most), goal.program.most)
    if whole is not None and not len(whole.free):
        goal.offer(whole.base)
    elif whole is not None:
        tree, work = Tree(whole.program, Within(goal, whole), watch), 0
        while not tree.run(_TURN):
            yield tree.work - work
            work = tree.work
        yield tree.work - work


class _Goal:
    """The variables are the patterns, the bins of each stock, and the copies of each item that are left
    out.
    """

    def __init__(self, cuts: list[Cut], node: Node, plans: Plans) -> None:
        self._cuts, self._node, self._plans, order = cuts, node, plans, plans.order
        items, stocks, count = len(node.demands), len(node.counts), len(cuts)
        entries = [
            (item, place, copies)
            for place, cut in enumerate(cuts)
            for item, copies in (*cut.pieces, (items + cut.stock, 1))
        ]
        entries += [(items + stock, count + stock, -1) for stock in range(stocks)]
        entries += [(item, count + stocks + item, 1) for item in range(items)]
        rows, columns, amounts = np.array(sorted(entries), np.int64).T
        wanted = np.concatenate((node.demands, np.zeros(stocks, np.int64)))
        most = np.zeros(count + stocks + items, np.int64)
        np.maximum.at(most, columns, -(-wanted[rows] // amounts))
        most[count:] = np.concatenate((node.counts, np.where(node.forced, 0, node.demands)))
        most[:count] = np.minimum(most[:count], node.counts[[cut.stock for cut in cuts]])
        costs = [0] * count + order.costs + ([0] * items if order.values is None else order.values.tolist())
        self._objective = objective_of(-integer_array(costs), most)
        upper = np.where(np.arange(items + stocks) < items, 1 << 61, 0)
        self.program = Program(
            self._objective.values, most, Rows.of(np.bincount(rows), columns, amounts, wanted, upper)
        )

    @property
    def work(self) -> int:
        return self._plans.work

    @work.setter
    def work(self, work: int) -> None:
        self._plans.work = work

    @property
    def target(self) -> int:
        return (self._node.cost - self._plans.cost) // self._objective.unit + 1

    def offer(self, counts: Ints) -> None:
        used = counts[: len(self._cuts)].nonzero()[0].tolist()
        self._plans.offer(
            self._node.cutting([(self._cuts[place], counts.item(place)) for place in used], self._plans.order)
        )
