"""The general knapsack solver."""

from tupik.engines.core import Core
from tupik.engines.divisors import common_divisor
from tupik.engines.refine import Ladder
from tupik.engines.relaxation import linear_prices, split_prices
from tupik.engines.tuning import TUNING
from tupik.model.problem import Best, Problem
from tupik.model.watch import Watch


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Prove an optimum."""
    first_work = TUNING.first_core_work + TUNING.core_work_per_item * len(problem.values)
    core = Core(problem, best, watch)
    core.run(first_work)
    if best.proved:
        return
    step, grain = common_divisor(problem.values), common_divisor(problem.weights)
    if step > 1 or problem.capacity % grain:
        problem = problem._replace(capacity=problem.capacity - problem.capacity % grain)
        core = Core(problem, best, watch, step)
        core.run(first_work)
    all_prices = [linear_prices(problem, core.shelf)]
    for prices in split_prices(problem, core.shelf, best.value + step - 1, watch):
        if prices.bound < best.bound:
            all_prices.append(prices)
            best.tighten(prices.bound - prices.bound % step)
        if best.proved:
            return
    core.run(first_work)
    if best.proved:
        return
    work = best.work
    for _ in Ladder(problem, all_prices, best, watch, step).climb():
        if not best.proved:
            core.run(int((best.work - work) * TUNING.core_share))
        work = best.work
