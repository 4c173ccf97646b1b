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
    """The search for the least difference between two parts."""

    def __init__(self, numbers: Column, equal_sizes: bool, solve: Method, method: str) -> None:
        self._numbers, self._equal_sizes, self._solve, self._method = numbers, equal_sizes, solve, method
        units = numbers.units
        self._fallback: Flags | None
        weights, self._fallback = _for_equal_sizes(units) if equal_sizes and len(units) else (units, None)
        self._whole = int(weights.sum())
        self._lighter = AtMost(weights, self._whole // 2, method)
        self._assured = self._lighter.value if self._fallback is None else total(weights, self._fallback)

    def run(self, watch: Watch) -> None:
        self._lighter.run(self._solve, watch)
        if self._lighter.status is Status.INTERRUPTED:
            raise KeyboardInterrupt

    def standing(self) -> tuple[Number, Number]:
        restore, value = self._numbers.scale.restore, max(self._lighter.value, self._assured)
        return restore(self._whole - 2 * value), restore(self._whole - 2 * self._lighter.bound)

    def gauge(self) -> Gap:
        """The share is of the lighter sum, since the least difference is usually next to nothing."""
        value = max(self._lighter.value, self._assured)
        lighter = (int(self._numbers.units.sum()) - self._whole) // 2 + value
        return Fraction(self._lighter.bound - value), Fraction(max(lighter, 0))

    def result(self, stopped: Status | None) -> Split:
        (units, scale), search = self._numbers, self._lighter
        value = max(search.value, self._assured)
        lighter = self._fallback if self._fallback is not None and search.value < value else search.taken()
        first = lighter[: len(units)] == lighter[:1]
        parts = tuple(np.flatnonzero(first).tolist()), tuple(np.flatnonzero(~first).tolist())
        one, other = total(units, first), total(units, ~first)
        even = not self._equal_sizes or abs(len(parts[0]) - len(parts[1])) <= 1
        confirm(even and abs(one - other) == self._whole - 2 * value, "a split")
        status = status_of(value == search.bound, stopped or search.status)
        sums = scale.restore(one), scale.restore(other)
        return Split(parts, sums, *self.standing(), status, self._method, search.work)


def _for_equal_sizes(units: Ints) -> tuple[Ints, Flags]:
    """Weights whose best split has equal sizes, and the lighter part of one such split.

    An odd count gets one more number, zero. Then all are raised by so much that one more member
    outweighs any choice of members; between equal sizes, that leaves the difference as it was.
    """
    padded = np.append(units, 0) if len(units) % 2 else units
    lowered = integer_array(padded - padded.min())
    order, half = ascending(lowered), len(padded) // 2
    step = int(lowered[order[half:]].sum() - lowered[order[:half]].sum()) + 1
    weights = integer_array((lowered if step < NARROW else lowered.astype(object)) + step)
    part = np.zeros(len(padded), np.bool_)
    part[order[::4]] = part[order[3::4]] = True
    return weights, min(part, ~part, key=weights.dot)
