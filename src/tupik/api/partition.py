"""Two-way partition: the lighter part is the greatest total within half of the whole."""

import numpy as np

from tupik.api.sides import AtMost, find_method
from tupik.model.arrays import NARROW, Flags, Ints, integer_array
from tupik.model.errors import InputError, Interrupted
from tupik.model.instance import Number
from tupik.model.numbers import Numbers, column
from tupik.model.reduction import total
from tupik.model.results import Split
from tupik.model.status import Status
from tupik.model.watch import Progress, Watch, check_progress
from tupik.sums.task import ascending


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
    solve = find_method(method, epsilon)
    check_progress(progress)
    if not isinstance(equal_sizes, int | np.bool_):
        raise InputError(f"equal_sizes must be True or False, not {equal_sizes!r}")
    units, scale = column(numbers, "numbers")
    weights, fallback = _for_equal_sizes(units) if equal_sizes and len(units) else (units, None)
    whole = int(weights.sum())
    search = AtMost(weights, whole // 2, method)
    assured = search.value if fallback is None else total(weights, fallback)

    def differences() -> tuple[Number, Number]:
        """The best so far, and the least that is possible."""
        return scale.restore(whole - 2 * max(search.value, assured)), scale.restore(whole - 2 * search.bound)

    watch.report = progress and (lambda seconds: progress(*differences(), seconds))
    search.run(solve, watch)
    if search.status is not Status.INTERRUPTED:
        watch.report_last()
    value = max(search.value, assured)
    lighter = fallback if fallback is not None and search.value < value else search.taken()
    first = lighter[: len(units)] == lighter[:1]
    parts = tuple(np.flatnonzero(first).tolist()), tuple(np.flatnonzero(~first).tolist())
    one, other = total(units, first), total(units, ~first)
    if abs(one - other) != whole - 2 * value or (equal_sizes and abs(len(parts[0]) - len(parts[1])) > 1):
        raise AssertionError(f"method {method} gave a split that fails its check: please report this")
    proved = value == search.bound and search.status is not Status.INTERRUPTED
    status = Status.OPTIMAL if proved else search.status
    split = Split(
        parts, (scale.restore(one), scale.restore(other)), *differences(), status, method, search.work
    )
    if split.status is Status.INTERRUPTED:
        raise Interrupted(split)
    return split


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
