"""The linear programme over patterns, at one node after another: its memory, and what Python asks of it."""

from bisect import bisect_right
from fractions import Fraction

import numpy as np

from tupik.model.arrays import Floats, Ints
from tupik.model.errors import LimitError
from tupik.runtime.watch import Watch
from tupik.solvers.patterns import master_kernel as k
from tupik.solvers.patterns.order import Cut, Node, Order
from tupik.solvers.patterns.simplex_kernel import Basis, Columns, MasterState

TABLE_CELLS = 1 << 24
"""The most cells in the pricing table. Beyond that, sizes are rounded to a grid."""

MOST_SIZES = 6000
COARSE_CELLS = 1 << 22
_FORCING_FEE = 300.0
_NODE_WORK = 100_000


class Master:
    """Costs are floats in units of `unit`. The basis and the patterns are kept from node to node."""

    def __init__(self, order: Order, watch: Watch) -> None:
        self.order, self._watch = order, watch
        self.unit = max(*order.costs, 1 if order.values is None else int(order.values.max()), 1)
        items, longest = len(order.sizes), max(order.capacities)
        if items > MOST_SIZES:
            raise LimitError(f"the linear programme holds at most {MOST_SIZES:,} different sizes")
        fitting = [
            min(demand, longest // size)
            for demand, size in zip(order.demands.tolist(), order.sizes.tolist(), strict=True)
        ]
        bundles = sum(map(int.bit_length, fitting))
        is_fine = bundles * longest <= TABLE_CELLS and longest <= 1024 * (items + 16)
        self.grain = 1 if is_fine else -(-longest // max(min(COARSE_CELLS // bundles, 64 * (items + 16)), 8))
        self._first, self._state = 2 * items + len(order.costs), MasterState.of()
        self._pricing = self._pricing_of(bundles, longest // self.grain + 1)
        self._fees, rising = self._pricing.fees.copy(), order.sizes[::-1].tolist()
        self._fitting = [bisect_right(rising, room) for room in order.capacities]
        size = items + len(order.costs)
        self._columns = self._columns_of(
            size, int(np.cumsum(order.sizes[::-1]).searchsorted(min(longest, order.sizes.sum()), "right"))
        )
        self._basis = Basis(watch.zeros((size, size), np.float64), np.arange(size), *np.zeros((4, size)))
        self._noise = np.random.default_rng(0).uniform(1e-7, 1e-6, size) * np.repeat(
            [-1, 1], [items, size - items]
        )
        self._reset()

    @property
    def work(self) -> int:
        return self._state.work

    @property
    def value(self) -> float:
        return self._state.value

    @property
    def duals(self) -> Floats:
        return self._basis.duals[: len(self._fees)]

    @property
    def centre(self) -> Floats:
        """The prices of the best bound at this node."""
        return self._pricing.centre

    def scaled(self, cost: int) -> float:
        return min(cost, self.unit << 200) / self.unit

    def solve(self, node: Node, target: int, step: int) -> None:
        """Solve for what the node still wants, or until its cost is seen to pass `target`. Some stock is
        left.

        With a `step`, the value need only be good enough to round up to it.
        """
        state, pricing = self._state, self._pricing
        pricing.demands[:], pricing.counts[:] = node.demands, node.counts
        pricing.fees[:] = self._fees_at(node)
        self._basis.wanted[:] = np.concatenate((node.demands, node.counts)) + self._noise
        state.target, state.step = self.scaled(target - node.cost), self.scaled(step)
        state.phase, state.lower, state.smoothing, state.work = k.START, -1e300, 1.0, state.work + _NODE_WORK
        self.resume()

    def _fees_at(self, node: Node) -> Floats:
        """An item that must be packed need cost no more than a bin to itself, where those are plenty."""
        if self.order.values is not None:
            return np.where(node.forced, _FORCING_FEE, self._fees)
        fees, pricing = self._fees.copy(), self._pricing
        for stock in np.flatnonzero(node.counts >= node.demands.sum()).tolist():
            fitting = fees[len(fees) - self._fitting[stock] :]
            np.minimum(fitting, pricing.costs[stock] + 0.01, out=fitting)
        return fees

    def resume(self) -> None:
        """Go on, after patterns were added."""
        state, restarts = self._state, 0
        state.pivots_here = 0
        while (
            outcome := self._watch.drive(
                k.generate, self._columns, self._basis, self._pricing, state, steps=self._pricing.took.size
            )
        ) != k.SOLVED:
            self._watch.check()
            if outcome == k.LOST or not self._invert():
                self._reset()
                if (restarts := restarts + 1) > 2:
                    state.value = 0.0
                    return

    def add(self, cut: Cut, only_if_it_pays: bool = False) -> bool:
        rows = [*(item for item, _ in cut.pieces), len(self._fees) + cut.stock]
        amounts, cost = [*(copies for _, copies in cut.pieces), 1], self._pricing.costs[cut.stock]
        if only_if_it_pays and cost - self._basis.duals[rows].dot(amounts) > -k.SLACK:
            return False
        columns, column = self._columns, k.free_column(self._columns, self._basis, self._state, self._first)
        columns.rows[column, : len(rows)], columns.amounts[column, : len(rows)] = rows, amounts
        columns.lengths[column], columns.costs[column] = len(rows), cost
        return True

    def used(self) -> tuple[Ints, Floats]:
        """The columns of the patterns in the solution, and their levels."""
        basis = self._basis
        places = np.flatnonzero((basis.columns >= self._first) & (basis.levels > 1e-4))
        return basis.columns[places], basis.levels[places]

    def left_out(self) -> Floats:
        """How much of each item the solution leaves out."""
        levels = np.zeros(len(self._columns.costs))
        levels[self._basis.columns] = self._basis.levels
        return levels[: len(self._fees)]

    def bought(self) -> Floats:
        """How many bins of each stock the solution uses."""
        columns, levels = self.used()
        stocks = self._columns.rows[columns, self._columns.lengths[columns] - 1] - len(self._fees)
        return np.bincount(stocks, levels, len(self.order.costs))

    def cut(self, column: int) -> Cut:
        length = self._columns.lengths.item(column)
        *items, stock = self._columns.rows[column, :length].tolist()
        copies = map(int, self._columns.amounts[column, : length - 1].tolist())
        return Cut(stock - len(self._fees), tuple(sorted(zip(items, copies, strict=True))))

    def _pricing_of(self, bundles: int, cells: int) -> k.Pricing:
        order, watch = self.order, self._watch
        sizes, rooms = (
            (-(-order.sizes // self.grain)).astype(np.int64),
            np.array([room // self.grain for room in order.capacities]),
        )
        costs, shares = (
            np.array(list(map(self.scaled, order.costs))),
            _shares(order.sizes, max(order.capacities)),
        )
        if order.values is None:
            fees, stock = (
                np.full(len(sizes), _FORCING_FEE),
                zip(order.costs, order.capacities, order.counts, strict=True),
            )
            rate = min(
                Fraction(cost * max(order.capacities), room * self.unit)
                for cost, room, count in stock
                if count
            )
            centre = shares * float(rate)
        else:
            fees = _shares(order.values, self.unit)
            ranked = np.argsort(-fees / shares)
            room = _shares(np.array(order.capacities, object), max(order.capacities)).dot(order.counts)
            last = ranked[
                min(np.cumsum((shares * order.demands)[ranked]).searchsorted(room), len(ranked) - 1)
            ]
            centre = np.minimum(fees, shares * fees[last] / shares[last])
        tables = watch.empty((2, cells), np.float64), watch.empty((bundles, cells), np.uint8)
        return k.Pricing(
            sizes,
            order.demands.copy(),
            fees,
            rooms,
            order.counts.copy(),
            costs,
            centre,
            centre.copy(),
            *tables,
            np.zeros((bundles, 2), np.int64),
            np.zeros(bundles),
        )

    def _columns_of(self, size: int, widest: int) -> Columns:
        count, items = self._first + 3 * size + 100, len(self._fees)
        entries = self._watch.zeros((count, widest + 1)), self._watch.zeros((count, widest + 1), np.float64)
        columns = Columns(*entries, np.ones(count, np.int64), np.zeros(count), np.zeros(count, np.bool_))
        columns.rows[: self._first, 0] = np.arange(self._first) % size
        columns.amounts[: self._first, 0] = np.repeat([1, -1], [size, items])
        columns.costs[:items], self._state.columns = self._fees, self._first
        return columns

    def _reset(self) -> None:
        """Start from the basis that cuts nothing, or a trifle too much of what is not wanted."""
        basis, size = self._basis, len(self._basis.levels)
        surplus = basis.wanted < 0
        basis.inverse[:], self._columns.is_basic[:] = 0, False
        np.fill_diagonal(basis.inverse, np.where(surplus, -1, 1))
        basis.columns[:] = np.arange(size) + size * surplus
        self._columns.is_basic[basis.columns] = True
        self._state.phase = self._state.pivots = self._state.pivots_here = 0

    def _invert(self) -> bool:
        basis, columns = self._basis, self._columns
        matrix = self._watch.zeros(basis.inverse.shape, np.float64)
        places, entries = np.nonzero(np.arange(columns.rows.shape[1]) < columns.lengths[basis.columns, None])
        matrix[places, columns.rows[basis.columns[places], entries]] = columns.amounts[
            basis.columns[places], entries
        ]
        try:
            basis.inverse[:] = np.linalg.inv(matrix)
        except np.linalg.LinAlgError:
            return False
        self._state.phase = self._state.pivots = self._state.pivots_here = 0
        return bool(np.abs(basis.inverse).max() < 1e9)


def _shares(numbers: Ints, whole: int) -> Floats:
    return np.array([max(number / whole, 1e-30) for number in numbers.tolist()])
