"""The general knapsack solver: the engines and bounds in turn, cheapest first.

Most problems end in the core's first short run. The rest get the common divisors and the split
bounds, and then the two engines take turns, sharing the best packing and bound. Turns are measured
in work, never in time, so a problem always takes the same path.
"""

import math
from collections.abc import Iterator

from tupik.engines import rounding
from tupik.engines.core import UNLIMITED, Core
from tupik.engines.divisors import common_divisor
from tupik.engines.refine import Ladder
from tupik.engines.relaxation import all_alike, linear_prices, split_prices
from tupik.engines.tuning import TUNING
from tupik.model.errors import LimitError
from tupik.model.problem import Best, Problem
from tupik.model.status import Status
from tupik.model.watch import Watch

_EVEN_TURN = 1 << 16
"""The work of a rung of refine at which the core gets a quarter as much. Its share falls as rungs grow."""


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Prove an optimum."""
    opening = TUNING.opening(len(problem.values))
    core = Core(problem, linear_prices(problem, watch), best, watch)
    core.run(opening)
    if best.proved:
        return
    step, grain = common_divisor(problem.values), common_divisor(problem.weights)
    core.step = step
    best.tighten(best.bound - best.bound % step)
    if problem.capacity % grain and not best.proved:
        problem = problem._replace(capacity=problem.capacity - problem.capacity % grain)
        core = Core(problem, linear_prices(problem, watch), best, watch, step)
        core.run(opening)
    all_prices = [core.prices]
    if not best.proved and (split := split_prices(problem, core.prices.shelf, best.value + step - 1, watch)):
        all_prices.append(split)
        best.tighten(split.bound - split.bound % step)
        # The charged ratios are the better guide for the core, unless they all tie.
        telling = split.shelf.break_value > 0 and not all_alike(problem, split.marks, split.charge)
        if telling and split.floor <= best.value < best.bound:
            core = Core(problem, split, best, watch, step)
    if not best.proved:
        core.run(TUNING.second_run * opening)
    if not best.proved and problem.values.dtype.hasobject:
        rounding.attempt(problem, best, watch, solve)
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
