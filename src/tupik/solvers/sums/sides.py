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
        self._units = units
        self._limit = limit
        self._reduction = reduce(units, units, limit)
        self._offset = 0  # the total that the reduction starts from
        self._best: Best | None = None  # of the problem that it leaves, if it leaves one

        if self._reduction is None:
            self.status = Status.INFEASIBLE
            return
        self._offset = self._reduction.base_value
        if self._reduction.problem is None:
            self.status = Status.OPTIMAL
        else:
            self._best = Best(self._reduction.problem, method)
            self.status = Status.APPROXIMATE

    @property
    def feasible(self) -> bool:
        return self._reduction is not None

    @property
    def value(self) -> int:
        return self._offset if self._best is None else self._offset + self._best.value

    @property
    def bound(self) -> int:
        bound = self._offset if self._best is None else self._offset + self._best.bound
        return min(bound, self._limit)

    @property
    def work(self) -> int:
        return 0 if self._best is None else self._best.work

    def run(self, solve: Method, watch: Watch) -> None:
        """Search until the end or a limit; `status` says which."""
        if self._best is not None:
            stopped = until_stopped(partial(run_settling, solve, self._best), watch)
            self.status = status_of(self._best.proved, stopped)

    def taken(self) -> Flags:
        """The best subset, once the numbers themselves confirm its total."""
        assert self._reduction is not None
        counts = self._reduction.base if self._best is None else self._reduction.counts(self._best.taken)
        assert counts is not None
        taken = counts.astype(bool)
        confirm(total(self._units, taken) == self.value <= self.bound, "a subset")
        return taken
