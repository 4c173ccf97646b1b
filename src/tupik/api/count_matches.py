"""The number of ways to make a total."""

from tupik.model.numbers import Numbers, Scalar, column
from tupik.runtime.watch import Watch
from tupik.solvers.sums.counting import count
from tupik.solvers.sums.matching import window


def count_matches(
    numbers: Numbers,
    target: Scalar,
    tolerance: Scalar = 0,
    *,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
) -> int:
    """How many matches `matches` would list, without listing them. At a limit it raises `LimitError`.

    The work is that of a table over the totals up to the target, or about 2^(n/2), whichever is less.

    >>> count_matches([5, 3, 2, 4, 6], 10), count_matches(range(1, 101), 2525)
    (2, 1731024005948725016633786324)
    """
    watch = Watch(time_limit, memory_limit, threads)
    units, scale = column(numbers, "numbers")
    low, high = window(scale, target, tolerance)
    return count(units, low, high, watch)
