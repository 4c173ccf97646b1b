"""The 0-1 and bounded knapsack."""

from collections.abc import Iterable
from functools import partial

from tupik.model.errors import LimitError
from tupik.model.numbers import Numbers, Scalar
from tupik.model.results import Packing
from tupik.model.rules import Rule
from tupik.model.status import Status
from tupik.runtime.watch import Progress, Watch
from tupik.solvers.common.items import Items
from tupik.solvers.knapsack import shortcut
from tupik.solvers.methods import registry
from tupik.solvers.methods.choice import best_packing, is_plain


def knapsack(
    values: Numbers,
    weights: Numbers,
    capacity: Scalar,
    *,
    quantities: Numbers | None = None,
    rules: Iterable[Rule] = (),
    method: str = "auto",
    epsilon: float | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Packing:
    """The most valuable choice of items whose weights add up to no more than `capacity`.

    `quantities` gives the copies there are of each item, one by default; it may be or hold `math.inf`.
    `rules` are further limits: see `Total`, `Count`, `Conflicts` and `Needs`. `epsilon` is the share of
    the optimum that the method "fptas" may lose. A search stopped by `time_limit` (seconds) or
    `memory_limit` (bytes) returns its best packing and a true bound. `progress` is called with the
    best value, the bound and the elapsed seconds.

    >>> knapsack([3, 6, 7, 5], [7, 5, 3, 2], 9)
    Packing(value=13, weight=8, selected=(1, 2), status='optimal')
    >>> knapsack([2, 2, 3], [0.1, 0.2, 0.25], 0.3).weight
    0.3
    """
    watch = Watch(time_limit, memory_limit, threads, registry.stopping_share(method, epsilon))
    solve = registry.find(method, registry.KNAPSACK_METHODS, epsilon)
    items = Items.of(values, weights, capacity, quantities)
    if method == "auto" and quantities is None and progress is None and is_plain(rules):
        try:
            solved = shortcut.attempt(items.values.units, items.weights.units, items.capacity, watch)
        except (LimitError, KeyboardInterrupt) as stop:
            # That came while waiting for the compiler. The caller is still owed a packing and a bound,
            # which the full search gives even if its method stops at once.
            solved = None
            solve = partial(_raise_again, stop)
        if solved is not None:
            taken, value, work = solved
            return items.packing(taken, value, value, Status.OPTIMAL, method, work)
    return best_packing(items, rules, solve, method, watch, progress)


def _raise_again(stop: BaseException, *_: object) -> None:
    raise stop
