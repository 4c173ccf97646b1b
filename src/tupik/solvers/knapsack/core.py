"""The engine "core": state lists over flips of the break solution, growing outward from the break item.

This is the scheme of Pisinger's minknap (1997), with the pairing step of COMBO (Martello, Pisinger
and Toth, 1999). The loop is in `core_kernel`; here are its memory and the recovery of the packing.
"""

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import CHECKPOINT, DONE, FULL, SPENT
from tupik.runtime.pairs import unpacked, viewed
from tupik.runtime.primitives import last_within
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best, Problem
from tupik.solvers.knapsack.core_kernel import expand
from tupik.solvers.knapsack.core_state import FLIPS, LIST_ROWS, NO_ITEM, CoreState, begin
from tupik.solvers.knapsack.prices import Prices, linear_prices
from tupik.solvers.knapsack.spans import WEIGHT
from tupik.solvers.knapsack.tuning import TUNING

_UNLIMITED = 1 << 62
"""More work than any search does, which a word still holds."""

_SPARE_BITS = 3
"""The top bits of a cell, which flips and cardinality leave free for the sign and for sums."""

_GROWTH = 4
"""A new list has room for so many times the states, twice what the next stage may need."""

_SPARE_STATES = 8
"""And for so many more, so that a very short list is not enlarged at every stage."""

_expand = kernel(expand)  # `expand` itself stays a helper, so that `shortcut` can call it


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Prove an optimum with the expanding core alone."""
    Core(problem, linear_prices(problem, watch), best, watch).run(_UNLIMITED)


class Core:
    """A search run in instalments, which uses up the relaxation's stacks. Values rise by `step`s."""

    def __init__(self, problem: Problem, prices: Prices, best: Best, watch: Watch, step: int = 1) -> None:
        self.problem = problem
        self.prices = prices
        self.best = best
        self.watch = watch
        self.step = step
        best.tighten(prices.bound - prices.bound % step)

        relaxation = prices.relaxation
        kind = relaxation.items.dtype
        self._in_words = kind.kind == "i"
        self._search = CoreState.of(kind)
        self._history = TUNING.history
        if prices.multiplier:
            self._search.multiplier = prices.multiplier
            self._search.constant = prices.constant
            # The cardinality shares a cell with the flips, which get the bits that are left.
            cardinality_bits = int(prices.coefficients.sum()).bit_length()
            bits_left = 8 * kind.itemsize - _SPARE_BITS - cardinality_bits
            self._history = max(min(self._history, bits_left), 1)

        shape = LIST_ROWS, TUNING.first_states
        self._lists = [np.empty(shape, kind), np.empty(shape, kind)]
        """The states are in the first at even stages, and in the second at odd ones."""
        self._values = problem.values
        self._coefficients = prices.coefficients
        if kind.names:  # pairs
            self._lists = [viewed(states) for states in self._lists]
            self._values = watch.packed(problem.values, kind)
            self._coefficients = watch.packed(prices.coefficients, kind)

        self._core = np.empty(len(relaxation.taken), np.int64)
        """The item of each stage."""
        self._saved: list[Ints] = []
        """The rows WEIGHT and FLIPS of the list at each checkpoint."""
        self._allowed_work = 0
        self._counted_work = 0
        self._fill_value = relaxation.value + prices.multiplier * relaxation.cardinality
        """The value of the break solution, with its penalties given back."""
        begin(
            self._search,
            self._lists[0],
            relaxation.fill,
            capacity=problem.capacity,
            value=self._fill_value,
            history=self._history,
            first_pairing=TUNING.first_pairing,
        )

    @property
    def size(self) -> int:
        """The states in the list."""
        return int(self._search.size)

    @property
    def is_tame(self) -> bool:
        """Whether the list has doubled less often than every third stage."""
        doublings = self.size.bit_length()
        return bool(3 * doublings <= self._search.stage)

    def run(self, work: int) -> bool:
        """Make up to `work` more states; True once the search is over.

        That proves the optimum, unless the prices' floor is higher: then it proves the floor.
        """
        # The allowance adds up, so a stage that overran the last run is paid for now.
        self._allowed_work = min(self._allowed_work + work, _UNLIMITED)
        search = self._search
        search.work_limit = self._allowed_work
        # Other engines may have moved the best packing and the bound since the last run.
        search.step = self.step
        search.bound = self.best.bound
        search.target = max(self.best.value, self._fill_value) + self.step

        relaxation = self.prices.relaxation
        while True:
            outcome = self.watch.drive(
                _expand,
                self._values,
                self._coefficients,
                relaxation.items,
                relaxation.fill,
                *self._lists,
                self._core,
                search,
                after=self._collect,
                in_words=self._in_words,
            )
            if outcome == DONE:
                floor = self.prices.floor
                self.best.tighten(floor - floor % self.step)
                return True
            if outcome == SPENT:
                return False
            if outcome == FULL:
                self._enlarge()
            elif outcome == CHECKPOINT:
                self._save_flips()

    def _collect(self) -> None:
        """After each call of the kernel, pass on its work and any better packing."""
        search = self._search
        work = int(search.work)
        self.best.work += work - self._counted_work
        self._counted_work = work
        if search.found:
            packing = self._packing(int(search.found_weight), int(search.found_flips), search.found_extra)
            self.best.offer(packing)
            search.found = 0
        elif self.best.value < self._fill_value:
            self.best.offer(self.prices.relaxation.taken)

    def _enlarge(self) -> None:
        """Replace the list that the next stage will write."""
        spare = 1 - self._search.stage % 2
        kind = self._lists[spare].dtype
        self._lists[spare] = np.empty((LIST_ROWS, 0), kind)  # let go of the old list first
        states = _GROWTH * self._search.size + _SPARE_STATES
        self._lists[spare] = self.watch.empty((LIST_ROWS, states), kind)

    def _save_flips(self) -> None:
        """Keep each state's weight and flips, and clear the bits for the next stages."""
        search = self._search
        states = self._lists[search.stage % 2][:, : search.size]
        self._saved.append(self.watch.copy(states[WEIGHT:]))
        if search.multiplier:
            cardinality_mask = -1 << self._history
            states[FLIPS] = unpacked(states[FLIPS]) & cardinality_mask
        else:
            states[FLIPS] = 0
        search.saved_stage = search.stage

    def _packing(self, weight: int, flips: int, extra: int) -> Flags:
        """The packing of a state, with the item `extra` flipped as well.

        The flips reach back only to the last checkpoint. Undoing them gives the weight of the state's
        ancestor there, which finds it in the saved list, and its flips reach to the checkpoint before.
        """
        taken = self.prices.relaxation.taken.copy()
        if extra != NO_ITEM:
            taken[extra] = not taken[extra]
        for checkpoints in range(len(self._saved), -1, -1):
            first_stage = checkpoints * self._history
            flips &= (1 << self._history) - 1
            while flips:
                latest = flips.bit_length() - 1
                flips ^= 1 << latest
                item = self._core.item(first_stage + latest)
                is_put_in = not taken[item]
                taken[item] = is_put_in
                if checkpoints:
                    item_weight = int(self.problem.weights[item])
                    weight -= item_weight if is_put_in else -item_weight
            if checkpoints:
                saved_weights, saved_flips = self._saved[checkpoints - 1]
                ancestor = last_within(saved_weights, 0, len(saved_weights), weight)
                flips = int(saved_flips[ancestor])
        return taken
