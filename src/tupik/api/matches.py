"""Every way to make a total, lazily and fewest items first."""

from collections.abc import Iterator

from tupik.model.numbers import Numbers, Scalar, column, whole
from tupik.runtime.watch import Progress, Watch, check_progress
from tupik.solvers.sums.matching import every_match, window


def matches(
    numbers: Numbers,
    target: Scalar,
    *,
    tolerance: Scalar = 0,
    max_items: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Iterator[tuple[int, ...]]:
    """The positions of each subset whose total is within `tolerance` of `target`, fewest items first.

    With `max_items`, longer ones are left out.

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
    units = units.copy()  # the search is lazy, and the caller may change their array meanwhile
    if max_items is not None:
        max_items = whole(max_items, "max_items", 0)
    low, high = window(scale, target, tolerance)
    return every_match(units, low, high, watch, progress, max_items)
