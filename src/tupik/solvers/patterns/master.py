"""The linear programme over patterns, at one node after another: its memory, and what Python asks of it.

`simplex_kernel` describes its rows and columns.
"""

from bisect import bisect_right
from collections.abc import Iterator
from copy import copy
from typing import Self

import numpy as np

from tupik.model.arrays import Floats, Ints
from tupik.model.errors import LimitError
from tupik.runtime.outcomes import DONE, FAILED
from tupik.runtime.rounds import copied
from tupik.runtime.watch import Watch
from tupik.solvers.patterns import grid
from tupik.solvers.patterns.master_kernel import SLACK, START, generate
from tupik.solvers.patterns.order import Cut, Node, Order
from tupik.solvers.patterns.simplex_kernel import HUGE, Basis, Columns, MasterState, free_column, invert

MOST_SIZES = 6000
"""The inverse is dense, so its memory and each pivot grow with the square of the number of sizes."""

# Room for patterns. With more, fewer are forgotten and must be found again, but each pivot prices them all.
# There must be more than the basis holds.
PATTERNS_PER_ROW = 3
EXTRA_PATTERNS = 100

MOST_INVERSE_AGE = 6000
"""The pivots between refactorisations, which are dear but clear the rounding errors."""

DUAL_PIVOTS_PER_ROW = 10
"""How long the dual method may try to mend the last node's basis, before a fresh start is preferred."""

# After so many pivots of either kind, the method is taken to be going in circles.
_PIVOTS_PER_ROW = 400
_EXTRA_PIVOTS = 1000

_MOST_RESTARTS = 2
"""The fresh starts that one solve may have. After those it gives up, which loses only guidance."""

_NOISE = 1e-7, 1e-6
"""The range of the amounts by which rows are loosened, so that the ratio test meets few ties."""

_FEE_MARGIN = 0.01
"""How much dearer it is to leave an item out than to give it a bin, so that the bin is preferred."""

_LEAST_LEVEL = 1e-4
"""A pattern that is used less is there through the noise."""

_LARGEST_COST_BITS = 200
"""A scaled cost is capped at 2 to this power, so that it fits a float."""

_NODE_WORK = 100_000
"""The charge for the Python around each solve."""


class Master:
    """The restricted master programme. Its basis and its patterns are kept from node to node.

    Costs are floats in multiples of `unit`, the dearest bin or item. Pricing rounds sizes to `grain`.
    """

    def __init__(self, order: Order, watch: Watch) -> None:
        self.order = order
        self._watch = watch
        self._items = len(order.sizes)
        self._rows = self._items + len(order.costs)
        if self._items > MOST_SIZES:
            raise LimitError(f"the linear programme holds at most {MOST_SIZES:,} different sizes")

        dearest_item = 1 if order.values is None else int(order.values.max())
        self.unit = max(*order.costs, dearest_item, 1)
        bundles = grid.bundle_count(order)
        self.grain = grid.grain_for(order, bundles)
        self._pricing = grid.pricing_for(order, self.unit, self.grain, bundles, watch)
        self._root_fees = self._pricing.fees.copy()

        # Sizes fall, so the items that fit a stock are those from some position on.
        rising = order.sizes[::-1].tolist()
        self._first_fitting = [self._items - bisect_right(rising, room) for room in order.capacities]

        first_pattern = self._rows + self._items
        self._state = MasterState.of(
            first_pattern=first_pattern,
            column_count=first_pattern,
            most_inverse_age=MOST_INVERSE_AGE,
            most_pivots=_PIVOTS_PER_ROW * self._rows + _EXTRA_PIVOTS,
            most_dual_pivots=DUAL_PIVOTS_PER_ROW * self._rows,
        )
        self._columns = self._first_columns()
        self._basis = Basis(
            inverse=watch.zeros((self._rows, self._rows), np.float64),
            columns=np.arange(self._rows),
            levels=np.zeros(self._rows),
            duals=np.zeros(self._rows),
            direction=np.zeros(self._rows),
            wanted=np.zeros(self._rows),
        )

        # A trifle less of each item is wanted, and there is a trifle more of each stock.
        self._noise = np.random.default_rng(0).uniform(*_NOISE, self._rows)
        self._noise[: self._items] *= -1
        self._reset()

    @property
    def held_bytes(self) -> int:
        return sum(array.nbytes for array in (*self._columns, *self._basis, *self._pricing))

    def copy(self, watch: Watch) -> Self:
        """A master that goes on from this basis by itself, under another watch."""
        twin = copy(self)
        twin._watch = watch
        twin._state = copy(self._state)
        twin._columns = copied(self._columns, watch)
        twin._basis = copied(self._basis, watch)
        twin._pricing = copied(self._pricing, watch)
        return twin

    @property
    def work(self) -> int:
        """The steps so far, at all nodes."""
        return self._state.work

    @property
    def value(self) -> float:
        """The scaled cost of the solution, beyond what the node has already spent."""
        return self._state.value

    @property
    def duals(self) -> Floats:
        """The items' prices in the solution."""
        return self._basis.duals[: self._items]

    @property
    def centre(self) -> Floats:
        """The items' prices that gave the best bound at this node."""
        return self._pricing.centre

    def charged(self, steps: Iterator[int]) -> Iterator[int]:
        """The work of each step of a search, with what the master did in it."""
        told = self.work
        for work in steps:
            yield work + self.work - told
            told = self.work

    def scaled(self, cost: int) -> float:
        """An exact cost in multiples of `unit`."""
        return min(cost, self.unit << _LARGEST_COST_BITS) / self.unit

    def solve(self, node: Node, target: int, step: int) -> None:
        """Solve for what the node still wants, or until its cost is seen to pass `target`.

        The node must have some stock left. With a `step`, the value need only be good enough to round up
        to a multiple of it.
        """
        self._pricing.demands[:] = node.demands
        self._pricing.counts[:] = node.counts
        self._pricing.fees[:] = self._fees_at(node)
        self._basis.wanted[:] = np.concatenate((node.demands, node.counts)) + self._noise

        state = self._state
        state.target = self.scaled(target - node.cost)
        state.step = self.scaled(step)
        state.phase = START
        state.lower = -HUGE
        state.smoothing = 1.0  # the first round tries the last node's centre as it is
        state.work += _NODE_WORK
        self.resume()

    def resume(self) -> None:
        """Go on, after patterns were added. If the floats keep failing, the value is 0, which is no bound."""
        arguments = self._columns, self._basis, self._pricing, self._state
        self._state.pivots = 0
        restarts = 0
        while True:
            outcome = self._watch.drive(generate, *arguments, steps=self._pricing.took.size)
            if outcome == DONE:
                return
            self._watch.check()
            if outcome == FAILED or not self._refactorise():
                self._reset()
                restarts += 1
                if restarts > _MOST_RESTARTS:
                    self._state.value = 0.0
                    return

    def add(self, cut: Cut, only_if_it_pays: bool = False) -> bool:
        """Make the pattern a column, and say whether that was done."""
        rows = [item for item, _ in cut.pieces] + [self._items + cut.stock]
        amounts = [copies for _, copies in cut.pieces] + [1]
        cost = self._pricing.costs[cut.stock]
        if only_if_it_pays and cost - self._basis.duals[rows].dot(amounts) > -SLACK:
            return False

        columns = self._columns
        column = free_column(columns, self._basis, self._state)
        columns.rows[column, : len(rows)] = rows
        columns.amounts[column, : len(rows)] = amounts
        columns.lengths[column] = len(rows)
        columns.costs[column] = cost
        return True

    def used(self) -> tuple[Ints, Floats]:
        """The columns of the patterns in the solution, and their levels."""
        basis = self._basis
        is_pattern = basis.columns >= self._state.first_pattern
        places = np.flatnonzero(is_pattern & (basis.levels > _LEAST_LEVEL))
        return basis.columns[places], basis.levels[places]

    def left_out(self) -> Floats:
        """How much of each item the solution leaves out."""
        levels = np.zeros(len(self._columns.costs))
        levels[self._basis.columns] = self._basis.levels
        return levels[: self._items]

    def bought(self) -> Floats:
        """How many bins of each stock the solution uses."""
        columns, levels = self.used()
        stock_rows = self._columns.rows[columns, self._columns.lengths[columns] - 1]
        return np.bincount(stock_rows - self._items, levels, len(self.order.costs))

    def cut(self, column: int) -> Cut:
        """The pattern in a column."""
        length = self._columns.lengths.item(column)
        *items, stock_row = self._columns.rows[column, :length].tolist()
        copies = map(int, self._columns.amounts[column, : length - 1].tolist())
        return Cut(stock_row - self._items, tuple(sorted(zip(items, copies, strict=True))))

    def _fees_at(self, node: Node) -> Floats:
        """The cost of leaving out a copy of each item."""
        if self.order.values is not None:
            return np.where(node.forced, grid.FORCING_FEE, self._root_fees)

        # An item that must be packed need cost no more than a bin to itself, where those are plenty.
        fees = self._root_fees.copy()
        for stock in np.flatnonzero(node.counts >= node.demands.sum()).tolist():
            fitting = fees[self._first_fitting[stock] :]
            np.minimum(fitting, self._pricing.costs[stock] + _FEE_MARGIN, out=fitting)
        return fees

    def _first_columns(self) -> Columns:
        """The columns that are no patterns, and room for those that are."""
        first_pattern = self._state.first_pattern
        count = first_pattern + PATTERNS_PER_ROW * self._rows + EXTRA_PATTERNS

        # No pattern has more different items than the shortest ones that fit together.
        sizes = self.order.sizes
        room = min(max(self.order.capacities), sizes.sum())
        most_items = int(np.cumsum(sizes[::-1]).searchsorted(room, "right"))
        shape = count, most_items + 1

        columns = Columns(
            rows=self._watch.zeros(shape),
            amounts=self._watch.zeros(shape, np.float64),
            lengths=np.ones(count, np.int64),
            costs=np.zeros(count),
            is_basic=np.zeros(count, np.bool_),
        )
        columns.rows[:first_pattern, 0] = np.arange(first_pattern) % self._rows
        columns.amounts[: self._rows, 0] = 1  # an item left out, or stock unused
        columns.amounts[self._rows : first_pattern, 0] = -1  # a surplus
        columns.costs[: self._items] = self._root_fees
        return columns

    def _reset(self) -> None:
        """Start from the basis that cuts nothing, or a trifle too much of what is not wanted."""
        basis = self._basis
        has_surplus = basis.wanted < 0
        basis.inverse[:] = 0
        np.fill_diagonal(basis.inverse, np.where(has_surplus, -1, 1))
        basis.columns[:] = np.arange(self._rows)
        basis.columns[has_surplus] += self._rows
        self._columns.is_basic[:] = False
        self._columns.is_basic[basis.columns] = True
        self._note_fresh_inverse()

    def _refactorise(self) -> bool:
        """Compute the inverse afresh; False if the basis is singular, or nearly so."""
        is_wanted = self._columns.is_basic.copy()
        self._reset()
        outcome = self._watch.drive(invert, self._columns, self._basis, is_wanted, self._state)
        self._note_fresh_inverse()
        return outcome == DONE

    def _note_fresh_inverse(self) -> None:
        """Have the kernel compute the levels and the duals from it, and count its pivots anew."""
        self._state.phase = START
        self._state.inverse_age = 0
        self._state.pivots = 0
