"""What subset sum, partition and matches share: the greatest total on one side of a limit."""

from functools import partial

from tupik.model.arrays import Flags, Ints
from tupik.model.status import Status
from tupik.runtime.search import confirm, status_of, until_stopped
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best, Method
from tupik.solvers.common.reduction import reduce, total
from tupik.solvers.knapsack.fallback import run_settling


class AtMost:
    """The search for the greatest total of `units`, of either sign, that is at most `limit`.

    Unless `status` is infeasible, `value` and `bound` hold before, during and after `run`.
    """

    def __init__(self, units: Ints, limit: int, method: str) -> None:
        self._units, self._limit = units, limit
        self._reduction = reduction = reduce(units, units, limit)
        self._offset = 0 if reduction is None else reduction.base_value
        self._best = None
        self.status = Status.INFEASIBLE if reduction is None else Status.OPTIMAL
        if reduction is not None and reduction.problem is not None:
            self._best = Best(reduction.problem, method)
            self.status = Status.APPROXIMATE

    @property
    def feasible(self) -> bool:
        return self._reduction is not None

    @property
    def value(self) -> int:
        return self._offset + (self._best.value if self._best else 0)

    @property
    def bound(self) -> int:
        return min(self._offset + (self._best.bound if self._best else 0), self._limit)

    @property
    def work(self) -> int:
        return self._best.work if self._best else 0

    def run(self, solve: Method, watch: Watch) -> None:
        """Search until the end or a limit; `status` says which."""
        if self._best is not None:
            stopped = until_stopped(partial(run_settling, solve, self._best), watch)
            self.status = status_of(self._best.proved, stopped)

    def taken(self) -> Flags:
        """The best subset, once the numbers themselves confirm its total."""
        assert self._reduction is not None
        counts = self._reduction.counts(self._best.taken) if self._best else self._reduction.base
        assert counts is not None
        taken = counts.astype(bool)
        confirm(total(self._units, taken) == self.value <= self.bound, "a subset")
        return taken
