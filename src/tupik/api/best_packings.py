"""The most valuable choices."""

from collections.abc import Iterable

from tupik.model.numbers import Numbers, Scalar, whole
from tupik.model.results import Packing
from tupik.model.rules import Rule
from tupik.model.status import Status
from tupik.runtime.watch import Progress, Watch
from tupik.solvers.common.items import Items
from tupik.solvers.methods.choice import ranked


def best_packings(
    values: Numbers,
    weights: Numbers,
    capacity: Scalar,
    k: int,
    *,
    quantities: Numbers | None = None,
    rules: Iterable[Rule] = (),
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> list[Packing]:
    """The `k` most valuable distinct choices that fit and obey the rules, best first.

    If there are fewer, it returns them all. Unlike `best_dead_ends`, it ranks choices with room to spare
    too. An entry is "optimal" when its place is proved. A search stopped by a limit returns the best that
    it has found, and the last entry has the limit's status.

    >>> from tupik import Count
    >>> for best in best_packings([9, 7, 6, 2], [5, 4, 3, 1], 8, 3, rules=[Count(exactly=2)]):
    ...     print(best.value, best.selected)
    15 (0, 2)
    13 (1, 2)
    11 (0, 3)
    """
    watch = Watch(time_limit, memory_limit, threads)
    items = Items.of(values, weights, capacity, quantities)
    places = whole(k, "k", 0)
    packings = ranked(items, rules or (), places, watch, progress)
    return [packing for packing in packings if packing.status is not Status.INFEASIBLE]
