"""The method "auto": the subset-sum engines where values are proportional to weights, else the portfolio."""

from collections.abc import Iterator

import numpy as np

from tupik.model.arrays import times
from tupik.runtime.turns import Engine, take_turns
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best, Problem, Scaled
from tupik.solvers.knapsack import portfolio
from tupik.solvers.knapsack.core import Core
from tupik.solvers.knapsack.prices import Prices, linear_prices
from tupik.solvers.knapsack.tuning import TUNING

_PORTFOLIO_WEIGHT = 16
"""A round of filling runs once the work that it announces is at most so many times the portfolio's."""

_HEAVY = 1 << 24
"""With a weight this great, filling starts at once. The core usually fills with lighter weights by itself."""

_HEAD_START = 1 << 19
"""The work that the portfolio does alone on those lighter weights."""


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Choose the engines and prove an optimum."""
    if not _is_proportional(problem):
        _search_and_fill(problem, best, watch)
        return
    opening = TUNING.opening(len(problem.values))
    Core(problem, linear_prices(problem, watch), best, watch).run(opening)
    if not best.proved:
        from tupik.solvers.sums import portfolio as sums

        subset_sum = problem._replace(values=problem.weights)
        sums.solve(subset_sum, Scaled(subset_sum, best), watch)


def _search_and_fill(problem: Problem, best: Best, watch: Watch) -> None:
    """Run the portfolio. Where its items tie, rounds of filling take turns with it.

    Most problems end before the portfolio first pauses, so nothing is set up until filling is due.
    """
    search = portfolio.turns(problem, best, watch)
    for prices in search:
        if problem.weights.max() >= _HEAVY or best.work >= _HEAD_START:
            _share_turns(search, prices, problem, best, watch)
            return
        if best.proved:
            return


def _share_turns(
    search: Iterator[Prices], prices: Prices, problem: Problem, best: Best, watch: Watch
) -> None:
    """Run filling and the rest of the search in turns. The search is charged for its work so far."""
    filling = Engine(_filling_turns(problem, prices, best, watch))
    searching = Engine(
        _portfolio_turns(search, best), weight=_PORTFOLIO_WEIGHT, delay=_PORTFOLIO_WEIGHT * best.work
    )
    take_turns([filling, searching], lambda: best.proved)


def _filling_turns(problem: Problem, prices: Prices, best: Best, watch: Watch) -> Iterator[int]:
    """The rounds of filling, charged so that their total is always what the next round will cost."""
    from tupik.solvers.methods import filling

    charged = 0
    for cost in filling.rounds(problem, prices, best, watch):
        yield cost - charged
        charged = cost
        watch.check()


def _portfolio_turns(search: Iterator[Prices], best: Best) -> Iterator[int]:
    """The rest of the portfolio's search, with the work of each turn."""
    before = best.work
    for _ in search:
        yield best.work - before
        before = best.work


def _is_proportional(problem: Problem) -> bool:
    """Whether all items have one ratio. The first and the last usually show that they do not."""
    values, weights, _, _ = problem
    first_value = values.item(0)
    first_weight = weights.item(0)
    if values.item(-1) * first_weight != first_value * weights.item(-1):
        return False
    if np.array_equal(values, weights):
        return True
    return np.array_equal(times(values, first_weight), times(weights, first_value))
