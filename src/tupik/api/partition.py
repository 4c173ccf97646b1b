"""Partition: the fairest split of some numbers."""

import numpy as np

from tupik.model.errors import InputError
from tupik.model.numbers import Numbers, column
from tupik.model.results import Split
from tupik.runtime.watch import Progress, Watch
from tupik.solvers import methods
from tupik.solvers.sums.halving import Halving


def partition(
    numbers: Numbers,
    *,
    equal_sizes: bool = False,
    method: str = "auto",
    epsilon: float | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Split:
    """The split of `numbers` into two parts whose sums differ least. The first part holds the first number.

    With `equal_sizes`, the parts' counts differ by at most one. A search stopped by `time_limit`
    (seconds) or `memory_limit` (bytes) returns its best split and a true bound. `progress` is called
    with the best difference, the least that is still possible, and the elapsed seconds.

    >>> partition([8, 7, 6, 5, 4])
    Split(parts=((0, 1), (2, 3, 4)), sums=(15, 15), difference=0, status='optimal')
    >>> partition([1, 1, 50, 50, 50, 1000], equal_sizes=True).sums
    (1002, 150)
    """
    watch = Watch(time_limit, memory_limit, threads)
    solve = methods.find(method, methods.PLAIN_SUM_METHODS, epsilon)
    if not isinstance(equal_sizes, int | np.bool_):
        raise InputError(f"equal_sizes must be True or False, not {equal_sizes!r}")
    return Halving(column(numbers, "numbers"), bool(equal_sizes), solve, method).answer(watch, progress)
