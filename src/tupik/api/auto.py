"""The method "auto": the subset-sum engines where values are proportional to weights, else the portfolio."""

import numpy as np

from tupik.engines import portfolio
from tupik.engines.core import Core
from tupik.engines.prices import linear_prices
from tupik.engines.tuning import TUNING
from tupik.model.arrays import times
from tupik.model.problem import Best, Problem, Scaled
from tupik.model.watch import Watch


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Choose the engines and prove an optimum."""
    if not _is_proportional(problem):
        portfolio.solve(problem, best, watch)
        return
    Core(problem, linear_prices(problem, watch), best, watch).run(TUNING.opening(len(problem.values)))
    if not best.proved:
        from tupik.sums import portfolio as sums

        plain = problem._replace(values=problem.weights)
        sums.solve(plain, Scaled(plain, best), watch)


def _is_proportional(problem: Problem) -> bool:
    values, weights, _ = problem
    value, weight = values.item(0), weights.item(0)
    if values.item(-1) * weight != value * weights.item(-1):
        return False
    return np.array_equal(values, weights) or np.array_equal(times(values, weight), times(weights, value))
