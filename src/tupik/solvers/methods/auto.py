"""The method "auto": the subset-sum engines where values are proportional to weights, else the portfolio."""

import numpy as np

from tupik.model.arrays import times
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best, Problem, Scaled
from tupik.solvers.knapsack import portfolio
from tupik.solvers.knapsack.core import Core
from tupik.solvers.knapsack.prices import linear_prices
from tupik.solvers.knapsack.tuning import TUNING

_FILLING_SHARE = 16
_HEAVY, _LATE = 1 << 24, 1 << 19  # the core usually fills with lighter weights, and gets a start on them


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Choose the engines and prove an optimum."""
    if not _is_proportional(problem):
        _search_and_fill(problem, best, watch)
        return
    Core(problem, linear_prices(problem, watch), best, watch).run(TUNING.opening(len(problem.values)))
    if not best.proved:
        from tupik.solvers.sums import portfolio as sums

        plain = problem._replace(values=problem.weights)
        sums.solve(plain, Scaled(plain, best), watch)


def _search_and_fill(problem: Problem, best: Best, watch: Watch) -> None:
    """Run the portfolio. Where its items tie, rounds of filling take turns with it."""
    fills, cost, spent = None, None, 0
    for prices in portfolio.turns(problem, best, watch):
        if fills is None and (problem.weights.max() >= _HEAVY or best.work >= _LATE):
            from tupik.solvers.methods import filling

            fills = filling.rounds(problem, prices, best, watch)
            cost = next(fills, None)
        while fills and cost is not None and cost <= _FILLING_SHARE * (best.work - spent) and not best.proved:
            watch.check()
            before, cost = best.work, next(fills, None)
            spent += best.work - before
        if best.proved:
            return


def _is_proportional(problem: Problem) -> bool:
    values, weights = problem[:2]
    value, weight = values.item(0), weights.item(0)
    if values.item(-1) * weight != value * weights.item(-1):
        return False
    return np.array_equal(values, weights) or np.array_equal(times(values, weight), times(weights, value))
