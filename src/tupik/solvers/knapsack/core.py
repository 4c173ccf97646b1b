"""The engine "core": state lists over flips of the break solution, growing outward from the break item.

This is the scheme of Pisinger's minknap (1997), with the pairing step of COMBO (Martello, Pisinger
and Toth, 1999). The loop is in `core_kernel`; here are its memory and the recovery of the packing.
"""

import numpy as np

from tupik.model.arrays import Flags, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.pairs import unpacked, viewed
from tupik.runtime.primitives import last_within
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best, Problem
from tupik.solvers.knapsack import core_kernel as k
from tupik.solvers.knapsack.prices import Prices, linear_prices
from tupik.solvers.knapsack.selection import WEIGHT
from tupik.solvers.knapsack.tuning import TUNING

UNLIMITED = 1 << 62

_expand = kernel(k.expand)


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Prove an optimum with the expanding core alone."""
    Core(problem, linear_prices(problem, watch), best, watch).run(UNLIMITED)


class Core:
    """A search run in instalments, which uses up the relaxation's stacks. Values rise by `step`s."""

    def __init__(self, problem: Problem, prices: Prices, best: Best, watch: Watch, step: int = 1) -> None:
        self.problem, self.prices, self.best, self.watch, self.step = problem, prices, best, watch, step
        relaxation, kind = prices.relaxation, prices.relaxation.items.dtype
        best.tighten(prices.bound - prices.bound % step)
        self.fill_value, self.history = (
            relaxation.value + prices.multiplier * relaxation.cardinality,
            TUNING.history,
        )
        self.search = k.CoreState.of(kind)
        if prices.multiplier:
            self.history = max(
                min(self.history, 8 * kind.itemsize - 3 - int(prices.coefficients.sum()).bit_length()), 1
            )
            self.search.multiplier, self.search.constant = prices.multiplier, prices.constant
        self._given, self._in_words = (problem.values, prices.coefficients), kind.kind == "i"
        self.lists = [np.empty((3, TUNING.first_states), kind), np.empty((3, TUNING.first_states), kind)]
        if kind.names:
            self._given = watch.packed(problem.values, kind), watch.packed(prices.coefficients, kind)
            self.lists = list(map(viewed, self.lists))
        self.core = np.empty(len(relaxation.taken), np.int64)
        self.saved: list[Ints] = []
        self.work = self.allowed = 0
        start = problem.capacity, self.fill_value, self.history, TUNING.first_pairing
        k.begin(self.search, self.lists[0], relaxation.fill, *start)

    @property
    def size(self) -> int:
        """The states in the list."""
        return int(self.search.size)

    @property
    def is_tame(self) -> bool:
        """Whether the list has doubled less often than every third stage."""
        return bool(3 * self.size.bit_length() <= self.search.stage)

    def run(self, work: int) -> bool:
        """Make up to `work` more states; True once the search is over.

        That proves the optimum, unless the prices' floor is higher: then it proves the floor.
        """
        best, search, prices = self.best, self.search, self.prices
        self.allowed = min(self.allowed + work, UNLIMITED)  # a stage that overran is paid for now
        beaten = max(best.value, self.fill_value)
        search.step, search.bound, search.target = self.step, best.bound, beaten + self.step
        search.work_limit = self.allowed
        given = *self._given, prices.relaxation.items, prices.relaxation.fill
        while True:
            outcome = self.watch.drive(
                _expand, *given, *self.lists, self.core, search, after=self._collect, in_words=self._in_words
            )
            if outcome == k.FULL:
                self._enlarge()
            elif outcome == k.CHECKPOINT:
                self._save_flips()
            else:
                break
        if outcome == k.PROVED:
            best.tighten(prices.floor - prices.floor % self.step)
        return outcome == k.PROVED

    def _collect(self) -> None:
        search = self.search
        self.best.work += int(search.work) - self.work
        self.work = int(search.work)
        if search.found:
            self.best.offer(
                self._packing(int(search.found_weight), int(search.found_flips), search.found_extra)
            )
            search.found = 0
        elif self.best.value < self.fill_value:
            self.best.offer(self.prices.relaxation.taken)

    def _enlarge(self) -> None:
        spare = 1 - self.search.stage % 2
        kind = self.lists[spare].dtype
        self.lists[spare] = np.empty((3, 0), kind)  # let go of the old list first
        self.lists[spare] = self.watch.empty((3, 4 * self.search.size + 8), kind)

    def _save_flips(self) -> None:
        """Keep each state's weight and flips, and clear the bits for the next stages."""
        stage, size = self.search.stage, self.search.size
        states = self.lists[stage % 2][:, :size]
        self.saved.append(self.watch.copy(states[WEIGHT:]))
        states[k.FLIPS] = unpacked(states[k.FLIPS]) & -1 << self.history if self.search.multiplier else 0
        self.search.saved_stage = stage

    def _packing(self, weight: int, flips: int, extra: int) -> Flags:
        """Undo the flips, one stretch of history at a time; a state's weight finds it in the saved list."""
        taken = self.prices.relaxation.taken.copy()
        if extra >= 0:
            taken[extra] = not taken[extra]
        for stretch in range(len(self.saved), -1, -1):
            first = stretch * self.history
            flips &= (1 << self.history) - 1
            while flips:
                item = self.core.item(first + flips.bit_length() - 1)
                flips ^= 1 << flips.bit_length() - 1
                now_in = taken[item] = not taken[item]
                if stretch:
                    weight -= int(self.problem.weights[item]) * (1 if now_in else -1)
            if stretch:
                weights, earlier_flips = self.saved[stretch - 1]
                flips = int(earlier_flips[last_within(weights, 0, len(weights), weight)])
        return taken
