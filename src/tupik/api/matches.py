"""Every way to make a total, lazily and fewest items first."""

import math
from collections.abc import Iterator
from time import perf_counter

from tupik.api.sides import AtMost, find_method
from tupik.model.arrays import Ints
from tupik.model.errors import InputError, Interrupted
from tupik.model.numbers import Numbers, Scalar, column, rational
from tupik.model.status import Status
from tupik.model.watch import Progress, Watch, check_progress
from tupik.sums.listing import Listing

FIRST_PROOF_SECONDS = 0.05
"""How long the listing goes without a match before it asks whether there is any."""

_FEW_CHOICES_BITS = 35  # about three of 3,000: such a size is sooner listed than doubted


def matches(
    numbers: Numbers,
    target: Scalar,
    *,
    tolerance: Scalar = 0,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Iterator[tuple[int, ...]]:
    """The positions of each subset whose total is within `tolerance` of `target`, fewest items first.

    Equal numbers are not told apart: a match uses the earliest of them. A zero is an item like any
    other, and the empty subset matches a target of zero. `time_limit` counts from this call; at a
    limit the iterator raises `LimitError`, so one that ends has given every match. `progress` is
    called with the matches so far, the size being searched and the elapsed seconds.

    >>> list(matches([5, 3, 2, 4, 6], 10))
    [(3, 4), (0, 1, 2)]
    >>> list(matches(["2.90"] * 13, "17.40"))
    [(0, 1, 2, 3, 4, 5)]
    """
    watch = Watch(time_limit, memory_limit, threads)
    check_progress(progress)
    units, scale = column(numbers, "numbers")
    centre, slack = rational(target, "target"), rational(tolerance, "tolerance")
    if slack < 0:
        raise InputError(f"tolerance must be zero or more, not {tolerance}")
    return _matches(units.copy(), scale.ceil(centre - slack), scale.floor(centre + slack), watch, progress)


def _matches(
    units: Ints, low: int, high: int, watch: Watch, progress: Progress | None
) -> Iterator[tuple[int, ...]]:
    count = size = 0
    if progress is not None:
        watch.report = lambda seconds: progress(count, size, seconds)
    try:
        doubt = _Doubt(units, low, high, watch)
        for block in Listing(units, low, high, watch):
            size = block.shape[1]
            for selected in block.tolist():
                watch.check()
                count += 1
                yield tuple(selected)
            if count == 0 and math.log2(len(units) + 1) * size > _FEW_CHOICES_BITS and doubt.proves_none():
                break
        watch.report_last()
    except KeyboardInterrupt:
        raise Interrupted from None


class _Doubt:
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
        search.run(find_method("auto"), turn)
        if search.status is Status.INTERRUPTED:
            raise KeyboardInterrupt
        self._turn *= 2
        worth_more = search.status is Status.TIME_LIMIT and search.value < self._low
        self._due = perf_counter() + self._turn if worth_more else math.inf
        return not search.feasible or search.bound < self._low
