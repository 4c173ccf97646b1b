"""Partition: the fairest split of some numbers."""

from collections.abc import Hashable, Iterable

import numpy as np

from tupik.model.errors import InputError
from tupik.model.numbers import Numbers, column, whole
from tupik.model.results import Split
from tupik.runtime.watch import Progress, Watch
from tupik.solvers.methods import registry
from tupik.solvers.methods.choice import is_plain
from tupik.solvers.partition.teams import OBJECTIVES, SPREAD
from tupik.solvers.sums.halving import Halving

MOST_PARTS = 10**6


def partition(
    numbers: Numbers,
    *,
    parts: int = 2,
    objective: str = "spread",
    equal_sizes: bool = False,
    together: Iterable[Iterable[int]] = (),
    apart: Iterable[Iterable[int]] = (),
    mix: Iterable[Iterable[Hashable]] = (),
    method: str = "auto",
    epsilon: float | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Split:
    """The fairest split of `numbers` into `parts`, which come in the order of their first members.

    `objective` is "spread" (the least difference between the largest and smallest sums), "largest" (the least
    largest sum) or "smallest" (the greatest smallest sum). Each set of positions in `together` shares a
    part, and no two of a set in `apart` do. With `equal_sizes`, the parts' counts differ by at most one. Each
    list in `mix` has a label for every number, or None, and the parts' counts of each label differ by at most
    one.

    A search stopped by `time_limit` (seconds) or `memory_limit` (bytes) returns its best split and a true
    bound. `progress` is called with the best objective, its bound, and the elapsed seconds.

    >>> partition([8, 7, 6, 5, 4])
    Split(parts=((0, 1), (2, 3, 4)), sums=(15, 15), difference=0, status='optimal')
    >>> partition([1, 1, 50, 50, 50, 1000], equal_sizes=True).sums
    (1002, 150)
    >>> sorted(partition([31, 27, 22, 19, 16, 13, 9, 7, 4], parts=3).sums)
    [49, 49, 50]
    >>> partition([5, 4, 3, 2], mix=[["keeper", None, None, "keeper"]]).parts
    ((0, 2), (1, 3))
    """
    watch = Watch(time_limit, memory_limit, threads, registry.stopping_share(method, epsilon))
    solve = registry.find(method, registry.PLAIN_SUM_METHODS, epsilon)
    if not isinstance(equal_sizes, int | np.bool_):
        raise InputError(f"equal_sizes must be True or False, not {equal_sizes!r}")
    equal_sizes = bool(equal_sizes)
    parts = whole(parts, "parts", 1)
    if parts > MOST_PARTS:
        raise InputError(f"parts must be at most {MOST_PARTS:,}")
    if not isinstance(objective, str) or objective not in OBJECTIVES:
        raise InputError(f"there is no objective {objective!r}: choose from {', '.join(OBJECTIVES)}")

    # Two parts with no rules are a subset sum.
    if parts == 2 and objective == SPREAD and is_plain(together) and is_plain(apart) and is_plain(mix):
        return Halving(column(numbers, "numbers"), equal_sizes, solve, method).answer(watch, progress)
    if method != "auto":
        raise InputError(f"the method {method!r} makes two parts with no rules and no mix: use 'auto'")
    from tupik.solvers.partition.search import Dividing  # only now, so that a split in two need not import it

    search = Dividing(column(numbers, "numbers"), parts, objective, equal_sizes, together, apart, mix)
    return search.answer(watch, progress)
