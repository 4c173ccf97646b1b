"""Every match, lazily: the listing, and beside it the question whether there is any."""

import math
from collections.abc import Iterator
from time import perf_counter

from tupik.model.arrays import Ints
from tupik.model.errors import InputError, Interrupted
from tupik.model.numbers import Scalar, Scale, rational
from tupik.model.status import Status
from tupik.runtime.watch import Progress, Watch
from tupik.solvers.sums import portfolio
from tupik.solvers.sums.listing import Listing
from tupik.solvers.sums.sides import AtMost

FIRST_PROOF_SECONDS = 0.05
"""How long the listing goes without a match before it asks whether there is any."""

_FEW_CHOICES_BITS = 35  # about three of 3,000: such a size is sooner listed than doubted


def window(scale: Scale, target: Scalar, tolerance: Scalar) -> tuple[int, int]:
    """The least and the greatest total that match, in units."""
    centre, slack = rational(target, "target"), rational(tolerance, "tolerance")
    if slack < 0:
        raise InputError(f"tolerance must be zero or more, not {tolerance}")
    return scale.ceil(centre - slack), scale.floor(centre + slack)


def every_match(
    units: Ints, low: int, high: int, watch: Watch, progress: Progress | None, most_items: int | None = None
) -> Iterator[tuple[int, ...]]:
    """The positions of each subset with a total from `low` to `high`, fewest items first."""
    count = size = 0
    if progress is not None:
        watch.report = lambda seconds: progress(count, size, seconds)
    try:
        feasibility = _Feasibility(units, low, high, watch)
        for block in Listing(units, low, high, watch, most_items):
            size = block.shape[1]
            for selected in block.tolist():
                watch.check()
                count += 1
                yield tuple(selected)
            if (
                count == 0
                and math.log2(len(units) + 1) * size > _FEW_CHOICES_BITS
                and feasibility.proves_none()
            ):
                break
        watch.report_last()
    except KeyboardInterrupt:
        raise Interrupted from None


class _Feasibility:
    """Is there any match? The subset-sum engines often prove "no" long before the listing would end.

    They get turns of doubling length. The clock decides only how soon the listing ends, never what is in it.
    """

    def __init__(self, units: Ints, low: int, high: int, watch: Watch) -> None:
        self._units, self._low, self._high, self._watch = units, low, high, watch
        self._turn = FIRST_PROOF_SECONDS
        self._due = perf_counter() + self._turn

    def proves_none(self) -> bool:
        """Give the engines their turn, if it is due."""
        if perf_counter() < self._due:
            return False
        turn = Watch(self._turn, max(self._watch.memory_left, 1), self._watch.threads)
        turn.report = lambda _: self._watch.check()
        search = AtMost(self._units, self._high, "auto")
        search.run(portfolio.solve, turn)
        if search.status is Status.INTERRUPTED:
            raise KeyboardInterrupt
        self._turn *= 2
        worth_more = search.status is Status.TIME_LIMIT and search.value < self._low
        self._due = perf_counter() + self._turn if worth_more else math.inf
        return not search.feasible or search.bound < self._low
