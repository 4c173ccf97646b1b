"""Every way to make a total, lazily and fewest items first."""

from collections.abc import Iterator

from tupik.model.errors import InputError
from tupik.model.numbers import Numbers, Scalar, column, rational
from tupik.runtime.watch import Progress, Watch, check_progress
from tupik.solvers.sums.matching import every_match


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
    return every_match(units.copy(), scale.ceil(centre - slack), scale.floor(centre + slack), watch, progress)
