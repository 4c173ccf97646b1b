"""The general knapsack solver: the engines and bounds in turn, cheapest first.

Most problems end in the core's first short run. The rest get the common divisors and the cardinality
bounds, and then the two engines take turns, sharing the best packing and bound. Turns are measured
in work, never in time, so a problem always takes the same path.
"""

import math
from collections.abc import Iterator

from tupik.model.arrays import common_divisor
from tupik.model.errors import until_memory_runs_out
from tupik.runtime.turns import Engine, in_turns
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best, Problem
from tupik.solvers.knapsack import rounding
from tupik.solvers.knapsack.cardinality import split_prices
from tupik.solvers.knapsack.coefficients import all_alike
from tupik.solvers.knapsack.core import Core
from tupik.solvers.knapsack.neighbourhood import Neighbourhoods
from tupik.solvers.knapsack.prices import Prices, linear_prices
from tupik.solvers.knapsack.refine import Refinement
from tupik.solvers.knapsack.tuning import TUNING

_TAME_FACTOR = 16
"""A core that is likely to finish first gets so many times the work of refine's next round."""

_WILD_SHARE = 8
"""Any other core gets at most one part in so many of that round's work."""

_WILD_ROOTS = 48
"""It also gets at most so many times the square root of that work, so that its share falls."""

_LONE_TURN = 1 << 24
"""The work between pauses of a core that has no refine beside it."""

_NEIGHBOURHOOD_SHARE = 32
"""Neighbourhoods get one part in so many of a long round's work, in the hope of making it narrower."""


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

    # Both lists start with the linear prices, and end with the tightest that are of use.
    all_prices = [core.prices]
    cores = [core]
    enough = best.value + core.step - 1
    split = split_prices(core.problem, core.prices.relaxation, enough, watch)
    if split is not None:
        all_prices.append(split)
        best.tighten(split.bound - split.bound % core.step)
        if not best.proved and _guides_core(problem, split):
            cores.append(Core(core.problem, split, best, watch, core.step))

    for openings in TUNING.second_runs:
        # Without a cardinality bound to reach, a long list is a sign that refine will do better.
        if split is not None or 2 * core.size < opening:
            _run(cores, openings * opening)
        if not best.proved and openings == TUNING.second_runs[0]:
            yield all_prices[-1]
    if len(cores) > 1:
        _run(cores, TUNING.penalised_run * opening)

    is_interpreted = core.prices.relaxation.items.dtype.hasobject
    if not best.proved and is_interpreted:
        rounding.attempt(problem, best, watch, solve)
    if not best.proved:
        yield from _Alternation(cores, all_prices).turns()


def _with_divisors(core: Core) -> Core:
    """Every packing's value and weight are multiples of the items' common divisors.

    That rounds the bound down, and perhaps the capacity, which takes a new core.
    """
    problem = core.problem
    best = core.best
    core.step = common_divisor(problem.values)
    best.tighten(best.bound - best.bound % core.step)
    useless_room = problem.capacity % common_divisor(problem.weights)
    if best.proved or useless_room == 0:
        return core
    problem = problem._replace(capacity=problem.capacity - useless_room)
    return Core(problem, linear_prices(problem, core.watch), best, core.watch, core.step)


def _guides_core(problem: Problem, split: Prices) -> bool:
    """The penalised ratios are the better guide for the core, unless they all tie."""
    return split.relaxation.break_value != 0 and not all_alike(problem, split.coefficients, split.multiplier)


def _run(cores: list[Core], work: int) -> None:
    """Run the last core. One under penalised prices may end short of a proof; then the plain one is next."""
    best = cores[0].best
    while not best.proved:
        has_ended = cores[-1].run(work)
        if not has_ended or len(cores) == 1:
            return
        cores.pop()


def _core_work(core: Core, round_work: int) -> int:
    """The core's work before a round of refine.

    A core whose list has grown slowly is likely to finish first, and gets most of the time. Otherwise
    it serves to find packings, and its share falls as the rounds grow.
    """
    if core.is_tame:
        return _TAME_FACTOR * round_work
    return min(round_work // _WILD_SHARE, _WILD_ROOTS * math.isqrt(round_work))


class _Alternation:
    """Refine and the core, a turn each. If one runs out of memory, the other goes on.

    Both are charged 1 for a turn: it is `_core_work` that shares out the work.
    """

    def __init__(self, cores: list[Core], all_prices: list[Prices]) -> None:
        self._cores = cores
        self._all_prices = all_prices
        self._best = cores[0].best
        self._round_work: int | None = None
        """About the work of refine's next round; None once refine has dropped out."""

    def turns(self) -> Iterator[Prices]:
        """Run to a proof, with a pause after each turn of the core."""
        refine = Engine(self._refine_turns())
        core = Engine(self._core_turns())
        for engine, _ in in_turns([refine, core], lambda: self._best.proved):
            if engine is core:
                yield self._all_prices[-1]

    def _refine_turns(self) -> Iterator[int]:
        """The first turn only sets refine up. Each ends with the size of the next round known."""
        with until_memory_runs_out():
            for round_work in _rounds(self._cores[0], self._all_prices):
                self._round_work = round_work
                yield 1
        self._round_work = None

    def _core_turns(self) -> Iterator[int]:
        while self._round_work is not None:
            with until_memory_runs_out():
                _run(self._cores, _core_work(self._cores[-1], self._round_work))
            if self._best.proved:
                return
            yield 1
        # With no other engine left, to run out of memory ends the search.
        while True:
            _run(self._cores, _LONE_TURN)
            yield 1


def _rounds(core: Core, all_prices: list[Prices]) -> Iterator[int]:
    """The rounds of refine. A packing that lags keeps the long ones wide, so they wait for a better one."""
    refinement = Refinement(core.problem, all_prices, core.best, core.watch, core.step)
    neighbourhoods = None
    for round_work in refinement.rounds():
        if round_work >= TUNING.long_round:
            if neighbourhoods is None:
                neighbourhoods = Neighbourhoods(core.problem, core.prices, core.best, core.watch)
            neighbourhoods.run(round_work // _NEIGHBOURHOOD_SHARE)
        yield round_work
