"""Subset sum: the total nearest to a target."""

from tupik.model.numbers import Numbers, Scalar, column
from tupik.model.results import Match
from tupik.runtime.watch import Progress, Watch
from tupik.solvers.methods import registry
from tupik.solvers.sums.approach import Approach


def subset_sum(
    numbers: Numbers,
    target: Scalar,
    *,
    side: str = "nearest",
    method: str = "auto",
    epsilon: float | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Match:
    """The subset of `numbers` whose total is nearest to `target`; of two equally near, the lower.

    `side` may be "at_most" or "at_least" instead; the status is "infeasible" if no total lies on that
    side. The empty subset counts, with total 0. A search stopped by `time_limit` (seconds) or
    `memory_limit` (bytes) returns its best subset. `progress` is called with the best total, the
    best that is still possible on its side of the target, and the elapsed seconds.

    >>> subset_sum(["24.99", "-3.75", "1.86", "40.00"], "23.10")
    Match(total=Decimal('23.10'), selected=(0, 1, 2), exact=True, status='optimal')
    >>> subset_sum([1, 4, 7, 12], 15).total, subset_sum([1, 4, 7, 12], 15, side="at_most").total
    (16, 13)
    """
    watch = Watch(time_limit, memory_limit, threads, registry.stopping_share(method, epsilon))
    solve = registry.find(method, registry.PLAIN_SUM_METHODS, epsilon)
    return Approach(column(numbers, "numbers"), target, solve, method).match(side, watch, progress)
