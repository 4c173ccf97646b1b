"""What a method is given, and where it records what it finds."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Flags, Ints, chosen_sum
from tupik.runtime.watch import Watch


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


class Best:
    """The best packing and the least upper bound so far. Both hold whenever a search is stopped."""

    def __init__(self, problem: Problem, method: str = "auto") -> None:
        self.problem = problem
        self.method = method
        self.work = 0
        self.bound = int(np.add.reduce(problem.values))
        self._held: tuple[int, Flags] = 0, np.zeros(len(problem.values), np.bool_)

    @property
    def value(self) -> int:
        return self._held[0]

    @property
    def taken(self) -> Flags:
        return self._held[1]

    @property
    def proved(self) -> bool:
        return self._held[0] >= self.bound

    def offer(self, taken: Flags) -> None:
        """Keep a copy of this packing if it is the most valuable yet."""
        values, weights, capacity, _ = self.problem
        value = chosen_sum(values, taken)
        if value > self._held[0]:
            if chosen_sum(weights, taken) > capacity:
                raise AssertionError(f"method {self.method} offered a packing that does not fit")
            self._held = value, taken.copy()  # one assignment, so that Ctrl-C cannot part the two

    def tighten(self, bound: int) -> None:
        """Record that no packing better than the one held is worth more than `bound`."""
        self.bound = min(self.bound, max(int(bound), self._held[0]))

    def close(self) -> None:
        """Record that the packing held is optimal."""
        self.tighten(0)


class Scaled(Best):
    """The `Best` of the same items under values in proportion to the outer ones; it passes all on."""

    def __init__(self, problem: Problem, outer: Best) -> None:
        self.outer, self.problem, self.method = outer, problem, outer.method
        self._rate = Fraction(int(outer.problem.values[0]), int(problem.values[0]))
        self.bound = outer.bound // self._rate
        self._held = outer.value // self._rate, outer.taken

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


@dataclass(frozen=True)
class NearEnough:
    """An exact method that is stopped once its answer is proved to be within `epsilon` of the optimum."""

    solve: Method
    epsilon: float

    def __call__(self, problem: Problem, best: Best, watch: Watch, /) -> None:
        watch.near_enough(self.epsilon)
        self.solve(problem, best, watch)
