"""What a method is given, and where it records what it finds."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints, chosen_sum
from tupik.runtime.watch import Watch
from tupik.solvers.common.incumbent import Maximum


class Problem(NamedTuple):
    """A 0-1 knapsack in positive integers. Each item fits alone; all together do not.

    Both arrays are narrow or both are wide. They may be the caller's own: never write to them.
    Subset sum is the case where values equal weights.
    """

    values: Ints
    weights: Ints
    capacity: int
    copies: Ints | None = None
    """How many of the caller's copies each item stands for, if it may be a bundle."""


class Best(Maximum[Flags]):
    """The best packing so far, as the items taken. At first it is the empty one."""

    def __init__(self, problem: Problem, method: str = "auto") -> None:
        nothing = np.zeros(len(problem.values), np.bool_)
        super().__init__(0, nothing, int(np.add.reduce(problem.values)))
        self.problem = problem
        self.method = method

    @property
    def value(self) -> int:
        return self._held[0]

    @property
    def taken(self) -> Flags:
        return self._held[1]

    def offer(self, taken: Flags) -> None:
        """Keep a copy of this packing if it is the most valuable yet."""
        values, weights, capacity, _ = self.problem
        value = chosen_sum(values, taken)
        if value > self._held[0]:
            if chosen_sum(weights, taken) > capacity:
                raise AssertionError(f"method {self.method} offered a packing that does not fit")
            self._keep(value, taken.copy())


class Scaled(Best):
    """The `Best` of the same items under values in proportion to the outer ones; it passes all on."""

    def __init__(self, problem: Problem, outer: Best) -> None:
        # `Best.__init__` is passed over: it would start from nothing, and set the outer work to zero.
        self.outer = outer
        self.problem = problem
        self.method = outer.method
        self._rate = Fraction(int(outer.problem.values[0]), int(problem.values[0]))
        """What one unit of value here is worth outside."""
        self.bound = outer.bound // self._rate
        self._keep(outer.value // self._rate, outer.taken)

    @property
    def work(self) -> int:
        return self.outer.work

    @work.setter
    def work(self, work: int) -> None:
        self.outer.work = work

    def offer(self, taken: Flags) -> None:
        super().offer(taken)
        self.outer.offer(taken)

    def tighten(self, bound: int) -> None:
        super().tighten(bound)
        self.outer.tighten(self.bound * self._rate // 1)


Method = Callable[[Problem, Best, Watch], None]
"""A way to solve: it offers packings, tightens the bound and counts its work in the `Best`."""
