"""The cheapest way to reach a need: a knapsack with every sign reversed."""

from collections.abc import Iterable
from functools import partial

from tupik.model.errors import Interrupted
from tupik.model.instance import Number
from tupik.model.numbers import Numbers, Scalar
from tupik.model.results import Cover
from tupik.model.rules import Rule
from tupik.runtime.watch import Progress, Watch, check_progress
from tupik.solvers.common.items import Items
from tupik.solvers.methods import registry
from tupik.solvers.methods.choice import best_packing


def cover(
    costs: Numbers,
    amounts: Numbers,
    need: Scalar,
    quantities: Numbers | None = None,
    rules: Iterable[Rule] = (),
    *,
    epsilon: float | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Cover:
    """The cheapest choice of items whose amounts add up to `need` or more.

    The options are those of `knapsack`. `progress` is called with the least cost so far, the least that
    is still possible, and the elapsed seconds.

    >>> import math
    >>> cover([5, 8, 14], [6, 10, 20], 32, quantities=[math.inf] * 3)
    Cover(cost=24, total=32, selected=(0, 0, 2), status='optimal')
    """
    watch = Watch(time_limit, memory_limit, threads, epsilon)
    check_progress(progress)
    solve = registry.find("auto", registry.KNAPSACK_METHODS)
    items = Items.covering(costs, amounts, need, quantities)
    report = None if progress is None else partial(_report_as_costs, progress)
    try:
        return Cover.of(best_packing(items, rules, solve, "auto", watch, report))
    except Interrupted as stop:
        best_so_far = None if stop.solution is None else Cover.of(stop.solution)
        raise Interrupted(best_so_far) from None


def _report_as_costs(progress: Progress, value: Number, bound: Number, seconds: float) -> None:
    progress(Cover.opposite(value), Cover.opposite(bound), seconds)
