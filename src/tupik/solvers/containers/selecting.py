"""Several knapsacks by Benders's decomposition: select the items first, and then try to pack them.

The selection is the best one under the rows so far, which every load obeys, so its value is a bound. If the
linear programme over patterns cannot pack it, its duals give a row that rules it out. Otherwise the exact
search either packs it, and it is optimal, or refutes it, and with it every selection that contains it.
"""

from collections.abc import Callable, Generator, Iterator

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.watch import Watch
from tupik.solvers.common.reduction import total
from tupik.solvers.containers import sharing
from tupik.solvers.containers.separation import Row, row_from
from tupik.solvers.patterns import engine, resplitting
from tupik.solvers.patterns.master import Master
from tupik.solvers.patterns.master_kernel import CLEAR_MARGIN
from tupik.solvers.patterns.order import Cut, Cuts, Node, Order, Plans
from tupik.solvers.rules import general
from tupik.solvers.rules.formulation import program_of
from tupik.solvers.rules.leaders import Leaders
from tupik.solvers.rules.parts import Part, Sums
from tupik.solvers.rules.program import Program, Rows

_SELECTION_WORK = 1 << 20
_ITEM_WORK = 1 << 13
"""The charges for the Python around a selection and its row, and for each item in them."""


def turns(first_selection: Ints, plans: Plans, watch: Watch) -> Iterator[int]:
    """Prove the best load, from the best selection for the pooled knapsack. Yields the work of each turn."""
    search = _Selecting(plans, watch)
    selection: Ints | None = first_selection
    while selection is not None and not plans.proved:
        yield from search.settle(selection)
        if not plans.proved:
            selection = yield from search.next_selection()
            yield _SELECTION_WORK + _ITEM_WORK * len(first_selection)


class _Selections(Leaders):
    """The best selection under the rows that contains none of those refuted."""

    is_refuted: Callable[[Ints], bool]

    def allows(self, counts: Ints) -> bool:
        return super().allows(counts) and not self.is_refuted(counts)


class _Selecting:
    """What has been learnt of the selections that cannot be packed."""

    def __init__(self, plans: Plans, watch: Watch) -> None:
        order = plans.order
        assert order.values is not None
        self._plans = plans
        self._watch = watch
        self._values = order.values
        self._whole_value = total(order.values, order.demands)
        self._master = Master(order, watch)
        self._pooled: Part = Sums.at_most(order.sizes, order.pooled_capacity)
        self._rows = self._rows_of(self._pooled)
        self._refuted = np.zeros((0, len(order.sizes)), np.int64)

    def settle(self, selection: Ints) -> Iterator[int]:
        """Pack the selection, or learn why it cannot be."""
        master = self._master
        order = self._plans.order
        root = Node.root(order)
        cuts = yield from resplitting.briefly(selection, order.counts, order, self._watch)
        if cuts is None:
            work_before = master.work
            master.solve(root._replace(demands=selection), order.dearest, step=0)
            row = self._row_against(selection)
            yield master.work - work_before
            if row is not None:
                self._rows = Rows.joined([self._rows, self._rows_of(Sums.at_most(row.prices, row.limit))])
                return
            cuts = yield from self._exact_packing(selection)

        if cuts is None:
            self._refuted = np.vstack((self._refuted, selection))
        else:
            self._plans.offer(root.cutting(cuts, order))

    def _rows_of(self, part: Part) -> Rows:
        demands = self._plans.order.demands
        return program_of(np.zeros_like(demands), demands, [part], self._watch).rows

    def _row_against(self, selection: Ints) -> Row | None:
        """A row that the selection breaks, if the master has just left some of it out."""
        if self._master.value <= CLEAR_MARGIN:
            return None
        row = row_from(np.where(selection > 0, self._master.centre, 0), self._plans.order)
        return None if row.allows(selection) else row

    def _exact_packing(self, selection: Ints) -> Generator[int, None, Cuts | None]:
        """Cuts that hold just these copies; None if there are none.

        Any will do. But each knapsack is given its capacity for a cost, since the duals then show which
        patterns waste too much.
        """
        order = self._plans.order
        items = selection.nonzero()[0].tolist()
        selected = Order(
            sizes=order.sizes[items],
            demands=selection[items],
            capacities=order.capacities,
            costs=order.capacities,
            counts=order.counts,
        )
        packings = Plans(selected)
        packings.tighten(selected.dearest)
        yield from engine.turns(packings, self._watch)
        self._plans.work += packings.work
        if packings.cuts is None:
            return None

        cuts = []
        for cut, times in packings.cuts:
            pieces = tuple((items[place], copies) for place, copies in cut.pieces)
            cuts.append((Cut(cut.stock, pieces), times))
        return cuts

    def next_selection(self) -> Generator[int, None, Ints | None]:
        """The best selection that is left; None if none is worth more than the best load."""
        plans = self._plans
        order = plans.order
        selections = _Selections(self._values, order.demands, [self._pooled])
        selections.is_refuted = lambda counts: bool((counts >= self._refuted).all(axis=1).any())
        selections.demand_more_than(self._whole_value - plans.cost)
        selections.tighten_exactly(self._whole_value - plans.bound)
        program = Program(selections.scaled.values, order.demands, self._rows)
        for work in general.turns(program, selections, self._watch):
            plans.tighten(self._whole_value - selections.bound)
            yield work

        plans.work += selections.work
        plans.tighten(self._whole_value - selections.bound)
        if not selections.entries:
            return None
        selection = selections.entries[0].counts
        sharing.share_out(selection, plans, self._watch)
        return selection
