"""The most valuable dead ends."""

from tupik.model.numbers import Numbers, Scalar, whole
from tupik.model.results import Packing
from tupik.runtime.watch import Progress, Watch, check_progress
from tupik.solvers.common.items import Items
from tupik.solvers.dead_ends.best import BestDeadEnds
from tupik.solvers.dead_ends.stock import refuse_negative


def best_dead_ends(
    values: Numbers,
    weights: Numbers,
    capacity: Scalar,
    k: int,
    *,
    quantities: Numbers | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> list[Packing]:
    """The `k` most valuable dead ends, best first, or all of them if there are fewer.

    Packings of equal value are separate entries, in the paper's order; of those that tie for the last
    place, the same ones are kept every time. An entry is "optimal" when its place is proved, and its
    `bound` is the most that the entry in that place could be worth. A search stopped by a limit returns
    the best that it has found, and the last entry has the limit's status.

    >>> for best in best_dead_ends([100, 70, 50, 20], [100, 70, 50, 20], 120, 3):
    ...     print(best.value, best.selected)
    120 (0, 3)
    120 (1, 2)
    90 (1, 3)
    """
    watch = Watch(time_limit, memory_limit, threads)
    items = Items.of(values, weights, capacity, quantities)
    places = whole(k, "k", 0)
    refuse_negative(items.weights)
    check_progress(progress)
    if places == 0 or items.capacity < 0:
        return []
    return BestDeadEnds(items.as_many_as_fit(), places).answer(watch, progress)
