"""The most valuable dead ends."""

import numpy as np

from tupik.api.dead_ends import refuse_negative, whole
from tupik.api.knapsack import Items
from tupik.deadend.podium import Entry, Podium, search
from tupik.deadend.stock import Layout
from tupik.model.arrays import integer_array
from tupik.model.errors import Interrupted, LimitError
from tupik.model.numbers import Numbers, Scalar
from tupik.model.reduction import total
from tupik.model.results import Packing
from tupik.model.status import Status
from tupik.model.watch import Progress, Watch, check_progress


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
    items, k = Items.of(values, weights, capacity, quantities), whole(k, "k", 0)
    refuse_negative(items.weights)
    check_progress(progress)
    if k == 0 or items.capacity < 0:
        return []
    layout = Layout.of(items.weights.units, items.quantities, items.capacity)
    worth, scale = items.values.units[layout.columns], items.values.scale
    offset = total(items.values.units, integer_array(layout.base))
    podium = Podium(layout.stock, worth, k)

    def report(seconds: float) -> None:
        if progress is not None and podium.entries:
            top = offset + podium.entries[0].value
            progress(scale.restore(top), scale.restore_bound(max(top, offset + podium.ceiling)), seconds)

    def packing(entry: Entry, status: Status) -> Packing:
        counts = integer_array(layout.rows(np.array([entry.control], layout.stock.rest.dtype))[0])
        bound = max(entry.value, podium.ceiling)
        return items.packing(counts, offset + entry.value, offset + bound, status, "dead-end", podium.work)

    watch.report, status = report, Status.OPTIMAL
    try:
        search(layout.stock, worth, podium, watch)
    except LimitError as limit:
        status = limit.status
    except MemoryError:
        status = Status.MEMORY_LIMIT
    except KeyboardInterrupt:
        status = Status.INTERRUPTED
    watch.report_last()
    # The last entry answers for the places that are still empty, too.
    proved = [entry.value >= podium.ceiling for entry in podium.entries[:-1]] + [podium.proved]
    packings = [
        packing(e, Status.OPTIMAL if p else status) for e, p in zip(podium.entries, proved, strict=False)
    ]
    if status is Status.INTERRUPTED:
        raise Interrupted(packings or None)
    return packings
