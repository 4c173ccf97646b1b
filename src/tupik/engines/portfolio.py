"""The general knapsack solver: the engines and bounds in turn, cheapest first.

Most problems end in the core's first short run. The rest get the common divisors and the split
bounds, and then the two engines take turns, sharing the best packing and bound. Turns are measured
in work, never in time, so a problem always takes the same path.
"""

import math
from collections.abc import Iterator

from tupik.engines.core import UNLIMITED, Core
from tupik.engines.divisors import common_divisor
from tupik.engines.tuning import TUNING
from tupik.model.errors import LimitError
from tupik.model.problem import Best, Problem
from tupik.model.status import Status
from tupik.model.watch import Watch

_EVEN_TURN = 1 << 16
"""The work of a rung of refine at which the core gets a quarter as much. Its share falls as rungs grow."""


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Prove an optimum."""
    core = Core(problem, best, watch)
    core.run(TUNING.opening(len(problem.values)))
    if not best.proved:
        _persist(core)


def _persist(core: Core) -> None:
    # Imported here, since most calls never get this far.
    from tupik.engines import rounding
    from tupik.engines.refine import Ladder
    from tupik.engines.relaxation import linear_prices, split_prices

    problem, best, watch = core.problem, core.best, core.watch
    opening = TUNING.opening(len(problem.values))
    step, grain = common_divisor(problem.values), common_divisor(problem.weights)
    if step > 1 or problem.capacity % grain:
        problem = problem._replace(capacity=problem.capacity - problem.capacity % grain)
        core = Core(problem, best, watch, step)
        core.run(opening)
    if problem.values.dtype.hasobject and not best.proved:
        rounding.attempt(problem, best, watch, solve)
    all_prices = [linear_prices(problem, core.shelf)]
    for prices in () if best.proved else split_prices(problem, core.shelf, best.value + step - 1, watch):
        if prices.bound < best.bound:
            all_prices.append(prices)
            best.tighten(prices.bound - prices.bound % step)
        if best.proved:
            return
    core.run(opening)
    if not best.proved:
        _take_turns(core, Ladder(problem, all_prices, best, watch, step).climb())


def _take_turns(core: Core, rungs: Iterator[None]) -> None:
    """Alternate the engines. If the ladder runs out of memory, the core goes on alone."""
    best = core.best
    try:
        work = best.work
        for _ in rungs:
            rung = best.work - work
            core.run(min(rung, math.isqrt(rung * _EVEN_TURN)) // 4)
            if best.proved:
                return
            work = best.work
    except LimitError as limit:
        if limit.status is not Status.MEMORY_LIMIT:
            raise
    if not best.proved:
        core.run(UNLIMITED)
