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

_FEW_CHOICES_BITS = 35
"""A size with no more bits of choice than this, about three of 3,000, is sooner listed than doubted."""


def window(scale: Scale, target: Scalar, tolerance: Scalar) -> tuple[int, int]:
    """The least and the greatest total that match, in units."""
    centre = rational(target, "target")
    slack = rational(tolerance, "tolerance")
    if slack < 0:
        raise InputError(f"tolerance must be zero or more, not {tolerance}")
    return scale.ceil(centre - slack), scale.floor(centre + slack)


def every_match(
    units: Ints, low: int, high: int, watch: Watch, progress: Progress | None, most_items: int | None = None
) -> Iterator[tuple[int, ...]]:
    """The positions of each subset with a total from `low` to `high`, fewest items first.

    `progress` is told the count so far and the size being listed.
    """
    count = 0
    size = 0
    if progress is not None:
        watch.report = lambda seconds: progress(count, size, seconds)
    bits_a_pick = math.log2(len(units) + 1)
    try:
        feasibility = _Feasibility(units, low, high, watch)
        for block in Listing(units, low, high, watch, most_items):
            size = block.shape[1]
            for selected in block.tolist():
                watch.check()
                count += 1
                yield tuple(selected)
            is_in_doubt = count == 0 and bits_a_pick * size > _FEW_CHOICES_BITS
            if is_in_doubt and feasibility.proves_none():
                break
        watch.report_last()
    except KeyboardInterrupt:
        raise Interrupted from None


class _Feasibility:
    """Is there any match? The subset-sum engines often prove "no" long before the listing would end.

    They get turns of doubling length. The clock decides only how soon the listing ends, never what is in it.
    """

    def __init__(self, units: Ints, low: int, high: int, watch: Watch) -> None:
        self._units = units
        self._low, self._high = low, high
        self._watch = watch
        self._turn_seconds = FIRST_PROOF_SECONDS
        self._next_turn_time = perf_counter() + self._turn_seconds

    def proves_none(self) -> bool:
        """Give the engines their turn, if it is due."""
        if perf_counter() < self._next_turn_time:
            return False
        turn_watch = Watch(self._turn_seconds, max(self._watch.memory_left, 1), self._watch.threads)
        turn_watch.report = lambda _: self._watch.check()  # the caller's limits hold during the turn too
        search = AtMost(self._units, self._high, "auto")
        search.run(portfolio.solve, turn_watch)
        if search.status is Status.INTERRUPTED:
            raise KeyboardInterrupt

        # A longer turn can help only if this one ran out of time before it found a match.
        self._turn_seconds *= 2
        if search.status is Status.TIME_LIMIT and search.value < self._low:
            self._next_turn_time = perf_counter() + self._turn_seconds
        else:
            self._next_turn_time = math.inf
        return not search.feasible or search.bound < self._low
