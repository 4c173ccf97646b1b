"""The general knapsack solver: the engines and bounds in turn, cheapest first.

Most problems end in the core's first short run. The rest get the common divisors and the cardinality
bounds, and then the two engines take turns, sharing the best packing and bound. Turns are measured
in work, never in time, so a problem always takes the same path.
"""

import math
from collections.abc import Iterator

from tupik.model.arrays import common_divisor
from tupik.model.errors import until_memory_runs_out
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best, Problem
from tupik.solvers.knapsack import rounding
from tupik.solvers.knapsack.cardinality import all_alike, split_prices
from tupik.solvers.knapsack.core import Core
from tupik.solvers.knapsack.neighbourhood import Neighbourhoods
from tupik.solvers.knapsack.prices import Prices, linear_prices
from tupik.solvers.knapsack.refine import Refinement
from tupik.solvers.knapsack.tuning import TUNING

_LONE_TURN = 1 << 24
"""The work between pauses of a core that has no refine beside it."""

_NEIGHBOURHOOD_SHARE = 32


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Prove an optimum."""
    for _ in turns(problem, best, watch):
        pass


def turns(problem: Problem, best: Best, watch: Watch) -> Iterator[Prices]:
    """The same search, which pauses between turns of the engines and shows its tightest prices."""
    core = Core(problem, linear_prices(problem, watch), best, watch)
    opening = TUNING.opening(len(problem.values))
    if core.run(opening):
        return
    core = _with_divisors(core)
    if best.proved:
        return
    all_prices, cores = [core.prices], [core]
    split = split_prices(core.problem, core.prices.relaxation, best.value + core.step - 1, watch)
    if split is not None:
        all_prices.append(split)
        best.tighten(split.bound - split.bound % core.step)
        # The penalised ratios are the better guide for the core, unless they all tie.
        if not (
            best.proved
            or split.relaxation.break_value == 0
            or all_alike(problem, split.coefficients, split.multiplier)
        ):
            cores.append(Core(core.problem, split, best, watch, core.step))
    # Without a cardinality bound to reach, a long list is a sign that refine will do better.
    for share in TUNING.second_runs:
        if split is not None or 2 * core.size < opening:
            _run(cores, share * opening)
        if not best.proved and share == TUNING.second_runs[0]:
            yield all_prices[-1]
    if len(cores) > 1:
        _run(cores, TUNING.penalised_run * opening)
    if not best.proved and core.prices.relaxation.items.dtype.hasobject:
        rounding.attempt(problem, best, watch, solve)
    if not best.proved:
        for _ in _take_turns(cores, _rounds(core, all_prices)):
            yield all_prices[-1]


def _with_divisors(core: Core) -> Core:
    """Every packing's value and weight are multiples of the items' common divisors."""
    problem, best, watch = core.problem, core.best, core.watch
    core.step, grain = common_divisor(problem.values), common_divisor(problem.weights)
    best.tighten(best.bound - best.bound % core.step)
    if best.proved or problem.capacity % grain == 0:
        return core
    problem = problem._replace(capacity=problem.capacity - problem.capacity % grain)
    return Core(problem, linear_prices(problem, watch), best, watch, core.step)


def _run(cores: list[Core], work: int) -> None:
    """Run the last core. One under penalised prices may end short of a proof; then the plain one is next."""
    best = cores[0].best
    while not best.proved and cores[-1].run(work) and len(cores) > 1:
        cores.pop()


def _turn(core: Core, round_work: int) -> int:
    """The core's work before a round of refine.

    A core whose list has grown slowly is likely to finish first, and gets most of the time. Otherwise
    it serves to find packings, and its share falls as the rounds grow.
    """
    return 16 * round_work if core.is_tame else min(round_work // 8, 48 * math.isqrt(round_work))


def _rounds(core: Core, all_prices: list[Prices]) -> Iterator[int]:
    """The rounds of refine. A packing that lags keeps the long ones wide, so they wait for a better one."""
    problem, best, watch, neighbourhoods = core.problem, core.best, core.watch, None
    for round_work in Refinement(problem, all_prices, best, watch, core.step).rounds():
        if round_work >= TUNING.long_round:
            neighbourhoods = neighbourhoods or Neighbourhoods(problem, core.prices, best, watch)
            neighbourhoods.run(round_work // _NEIGHBOURHOOD_SHARE)
        yield round_work


def _take_turns(cores: list[Core], rounds: Iterator[int]) -> Iterator[None]:
    """Alternate the engines. If one runs out of memory, the other goes on."""
    best = cores[0].best
    with until_memory_runs_out():
        for round_work in rounds:
            with until_memory_runs_out():
                _run(cores, _turn(cores[-1], round_work))
            if best.proved:
                return
            yield
    while not best.proved:
        _run(cores, _LONE_TURN)
        yield
