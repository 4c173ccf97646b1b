"""Bin packing and cutting stock."""

from collections.abc import Iterable

from tupik.model.containers import Plan, Stock
from tupik.model.numbers import Numbers, Scalar
from tupik.runtime.watch import Progress, Watch
from tupik.solvers.containers.cut_list import CutList
from tupik.solvers.containers.cutting import Cutting


def pack(
    sizes: Numbers,
    capacity: Scalar | Stock | Iterable[Stock],
    quantities: Numbers | None = None,
    kerf: Scalar = 0,
    *,
    trim: Scalar = 0,
    epsilon: float | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Plan:
    """The fewest bins of one `capacity` that hold all the pieces; or, from a list of `Stock`, the cheapest.

    The plan makes exactly the `quantities`, one of each size by default. `kerf` is lost between neighbouring
    pieces, and `trim` at each end of every bar, that end's saw cut included. The other options are those of
    `knapsack`; `progress` gets the least cost so far.

    >>> pack([9, 8, 6, 5, 4, 4, 2, 2], 20)
    Plan(bins=2, cost=2, status='optimal')
    >>> pack([45, 30, 70], [Stock(120), Stock(75, cost=40, count=1)], quantities=[2, 1, 1]).cost
    160
    >>> pack([2390, 2390], 4800, kerf=3, trim=10).bins
    2
    """
    watch = Watch(time_limit, memory_limit, threads, epsilon)
    return Cutting(CutList.of(sizes, capacity, quantities, kerf, trim)).answer(watch, progress)
