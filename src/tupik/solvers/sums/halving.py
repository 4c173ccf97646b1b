"""Two-way partition: the lighter part is the greatest total within half of the whole."""

from fractions import Fraction

import numpy as np

from tupik.model.arrays import NARROW, Flags, Ints, integer_array
from tupik.model.instance import Number
from tupik.model.numbers import Column
from tupik.model.results import Split
from tupik.model.status import Status
from tupik.runtime.search import Search, confirm, status_of
from tupik.runtime.watch import Gap, Watch
from tupik.solvers.common.problem import Method
from tupik.solvers.common.reduction import total
from tupik.solvers.sums.sides import AtMost
from tupik.solvers.sums.task import ascending


class Halving(Search[Split]):
    """The search for the least difference between two parts.

    With `equal_sizes` it runs on raised weights, and its early subsets may have too few members. A
    fallback split of equal sizes, which outweighs all of those, is the answer until the search has as good.
    """

    def __init__(self, numbers: Column, equal_sizes: bool, solve: Method, method: str) -> None:
        self._numbers = numbers
        self._equal_sizes = equal_sizes
        self._solve = solve
        self._method = method

        weights = numbers.units
        self._fallback: Flags | None = None
        if equal_sizes and len(weights) > 0:
            weights, self._fallback = _for_equal_sizes(weights)
        self._grand_total = int(weights.sum())
        self._search = AtMost(weights, self._grand_total // 2, method)
        if self._fallback is None:
            self._assured_sum = self._search.value
        else:
            self._assured_sum = total(weights, self._fallback)

    def run(self, watch: Watch) -> None:
        self._search.run(self._solve, watch)
        if self._search.status is Status.INTERRUPTED:
            raise KeyboardInterrupt

    def standing(self) -> tuple[Number, Number]:
        """The least difference so far, and the bound on it."""
        lighter_sum = max(self._search.value, self._assured_sum)
        difference = self._grand_total - 2 * lighter_sum
        bound = self._grand_total - 2 * self._search.bound
        return self._numbers.scale.restore(difference), self._numbers.scale.restore(bound)

    def gauge(self) -> Gap:
        """The share is of the lighter sum, since the least difference is usually next to nothing."""
        lighter_sum = max(self._search.value, self._assured_sum)
        unraised_sum = lighter_sum + (int(self._numbers.units.sum()) - self._grand_total) // 2
        return Fraction(self._search.bound - lighter_sum), Fraction(max(unraised_sum, 0))

    def result(self, stopped: Status | None) -> Split:
        units, scale = self._numbers
        search = self._search
        lighter_sum = max(search.value, self._assured_sum)
        if self._fallback is not None and search.value < lighter_sum:
            in_lighter = self._fallback
        else:
            in_lighter = search.taken()

        # The first part holds the first number, if there is one. The zero that pads an odd count is dropped.
        in_first = in_lighter[: len(units)] == in_lighter[:1]
        first_part = tuple(np.flatnonzero(in_first).tolist())
        second_part = tuple(np.flatnonzero(~in_first).tolist())
        first_sum = total(units, in_first)
        second_sum = total(units, ~in_first)

        sizes_hold = not self._equal_sizes or abs(len(first_part) - len(second_part)) <= 1
        sums_hold = abs(first_sum - second_sum) == self._grand_total - 2 * lighter_sum
        confirm(sizes_hold and sums_hold, "a split")

        difference, bound = self.standing()
        return Split(
            parts=(first_part, second_part),
            sums=(scale.restore(first_sum), scale.restore(second_sum)),
            difference=difference,
            bound=bound,
            status=status_of(lighter_sum == search.bound, stopped or search.status),
            method=self._method,
            work=search.work,
        )


def _for_equal_sizes(units: Ints) -> tuple[Ints, Flags]:
    """Weights whose best split has equal sizes, and the lighter part of one such split.

    An odd count gets one more number, zero. Then all are raised by so much that one more member
    outweighs any choice of members; between equal sizes, that leaves the difference as it was.
    """
    padded = np.append(units, 0) if len(units) % 2 else units
    lowered = integer_array(padded - padded.min())
    order = ascending(lowered)
    half = len(padded) // 2
    step = int(lowered[order[half:]].sum() - lowered[order[:half]].sum()) + 1
    if step >= NARROW:
        lowered = lowered.astype(object)
    weights = integer_array(lowered + step)

    # Dealing in the order A, B, B, A, … gives equal sizes and like sums.
    part = np.zeros(len(padded), np.bool_)
    part[order[::4]] = True
    part[order[3::4]] = True
    return weights, min(part, ~part, key=weights.dot)
