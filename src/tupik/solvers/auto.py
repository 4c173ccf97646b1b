"""The method "auto": the subset-sum engines where values are proportional to weights, else the portfolio."""

import numpy as np

from tupik.model.arrays import times
from tupik.runtime.watch import Watch
from tupik.solvers.knapsack import portfolio
from tupik.solvers.knapsack.core import Core
from tupik.solvers.knapsack.prices import linear_prices
from tupik.solvers.knapsack.tuning import TUNING
from tupik.solvers.problem import Best, Problem, Scaled


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Choose the engines and prove an optimum."""
    if not _is_proportional(problem):
        portfolio.solve(problem, best, watch)
        return
    Core(problem, linear_prices(problem, watch), best, watch).run(TUNING.opening(len(problem.values)))
    if not best.proved:
        from tupik.solvers.sums import portfolio as sums

        plain = problem._replace(values=problem.weights)
        sums.solve(plain, Scaled(plain, best), watch)


def _is_proportional(problem: Problem) -> bool:
    values, weights, _ = problem
    value, weight = values.item(0), weights.item(0)
    if values.item(-1) * weight != value * weights.item(-1):
        return False
    return np.array_equal(values, weights) or np.array_equal(times(values, weight), times(weights, value))
