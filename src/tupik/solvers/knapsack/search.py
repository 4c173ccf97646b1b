"""One knapsack from the caller's items to a result: reduce, run a method, map back."""

from functools import cached_property

import numpy as np

from tupik.model.instance import Number
from tupik.model.results import Packing
from tupik.model.status import Status
from tupik.runtime.search import Search, status_of
from tupik.runtime.watch import Watch
from tupik.solvers.common.items import Items
from tupik.solvers.common.problem import Best, Method
from tupik.solvers.common.reduction import reduce
from tupik.solvers.knapsack.fallback import estimate, run_settling


class KnapsackSearch(Search[Packing]):
    """The search for the best packing by `solve`, which the result calls `method`."""

    def __init__(self, items: Items, solve: Method, method: str) -> None:
        self._items = items
        self._solve = solve
        self._method = method
        self._reduction = reduce(items.values.units, items.weights.units, items.capacity, items.quantities)
        """None if no packing fits."""
        self._best: Best | None = None
        """None if the reduction leaves nothing to choose."""
        if self._reduction is not None and self._reduction.problem is not None:
            self._best = Best(self._reduction.problem, method)

    def run(self, watch: Watch) -> None:
        if self._best is not None:
            run_settling(self._solve, self._best, watch)

    def standing(self) -> tuple[Number, Number] | None:
        if self._reduction is None:
            return None
        value = bound = self._reduction.base_value
        if self._best is not None:
            value += self._best.value
            bound += self._shown_bound(self._best)
        return self._items.values.scale.restore_with_bound(value, bound)

    def result(self, stopped: Status | None) -> Packing:
        items = self._items
        reduction = self._reduction
        best = self._best
        if reduction is None:
            nothing = np.zeros(len(items.weights.units), np.bool_)
            return items.packing(nothing, 0, 0, Status.INFEASIBLE, self._method, work=0)
        base_value = reduction.base_value
        if best is None:
            assert reduction.base is not None
            return items.packing(reduction.base, base_value, base_value, Status.OPTIMAL, self._method, work=0)
        return items.packing(
            counts=reduction.counts(best.taken),
            value=base_value + best.value,
            bound=base_value + best.bound,
            status=status_of(best.proved, stopped),
            method=best.method,
            work=best.work,
        )

    def _shown_bound(self, best: Best) -> int:
        """A method that keeps no bound is shown with the linear one."""
        if best.bound == int(best.problem.values.sum()):
            return min(best.bound, self._linear_bound)
        return best.bound

    @cached_property
    def _linear_bound(self) -> int:
        assert self._best is not None
        _, bound = estimate(self._best.problem)
        return bound
