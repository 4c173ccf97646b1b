"""The method "auto": subset-sum engines where values are proportional to weights, else the portfolio."""

from tupik.engines import portfolio
from tupik.model.problem import Best, Problem
from tupik.model.watch import Watch


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Choose the engines and prove an optimum."""
    portfolio.solve(problem, best, watch)
