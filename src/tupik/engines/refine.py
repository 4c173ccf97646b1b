"""The engine "refine": state lists, heaviest items first, from coarse to fine."""

from collections.abc import Iterator
import os

import numpy as np

from tupik.engines.boxes import VALUE
from tupik.engines.bundling import bundle
from tupik.engines.fixing import Dominance, Excess
from tupik.engines.ordering import by_ratio
from tupik.engines.relaxation import Prices, linear_prices
from tupik.engines.shelf import shelve
from tupik.engines.sweep import Outcome, Sweeper
from tupik.engines.sweep_kernel import LEFT_OUT, TAKEN
from tupik.engines.tuning import TUNING
from tupik.model.arrays import Flags
from tupik.model.problem import Best, Problem
from tupik.model.watch import Watch

DEBUG = os.environ.get("DBG")

def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Prove an optimum with refine alone."""
    shelf = shelve(problem, watch)
    best.offer(shelf.taken)
    best.tighten(shelf.bound)
    for _ in Ladder(problem, [linear_prices(problem, shelf)], best, watch).climb():
        pass


class Ladder:
    def __init__(self, problem: Problem, all_prices: list[Prices], best: Best, watch: Watch, step: int = 1) -> None:
        self.best, self.watch, self.step = best, watch, step
        self.bundled = bundle(problem, all_prices, best.value + step)
        self.problem = problem = self.bundled.problem
        dominance = Dominance(problem, watch)
        self.excesses = [Excess(problem, prices) for prices in self.bundled.prices]
        self.costs = [
            (dominance.over_betters(excess.gains - excess.items), dominance.over_worse(excess.gains))
            for excess in self.excesses
        ]
        self.may_take, self.may_leave = dominance.has_room, np.ones(len(problem.values), np.bool_)
        self.excess = self.excesses[0]
        items = np.array([problem.weights, problem.values, self.excess.items], problem.values.dtype)
        self.sweeper = Sweeper(items, by_ratio(problem.values, problem.weights, watch), self.excess.unit, best, watch)
        self.guide = self.sweeper.blank_guide()
        self.spare = items[:, :0]

    def climb(self) -> Iterator[int]:
        width, best = TUNING.first_width, self.best
        while not best.proved:
            outcome = self._pass(width, False)
            if outcome is None:
                break
            self.may_leave[outcome.lists.order] = outcome.choices & LEFT_OUT
            self.may_take[outcome.lists.order] = outcome.choices & TAKEN
            last = outcome.lists.starts[-1] - 1
            taken_value = int(self.problem.values.dot(outcome.lists.taken))
            bound = self.bundled.base_value + taken_value + int(outcome.lists.pool[VALUE, last])
            best.tighten(bound)
            self.guide, self.spare = outcome.lists, self.guide.pool
            if not best.proved:
                self._pass(int(width * TUNING.thin_share), True)
            yield width
            width = int(width * TUNING.growth)

    def _pass(self, width: int, thin: bool) -> Outcome | None:
        best = self.best
        target = best.value + self.step - self.bundled.base_value
        for excess, (take, leave) in zip(self.excesses, self.costs, strict=True):
            allowance = excess.allowance(target)
            self.may_take &= take <= allowance
            self.may_leave &= leave <= allowance
        if not (self.may_take | self.may_leave).all():
            best.close()
            return None
        free = self.may_take & self.may_leave
        goal = np.array([self.problem.capacity, target, self.excess.needed(target)], self.spare.dtype)
        size = (int(free.sum()) + 3) * 2 * width + 8
        if self.spare.shape[1] < size:
            self.spare = self.spare[:, :0].copy()
            size = min(size, self.watch.memory_left // 50)
            self.spare = self.watch.empty((3, size), self.spare.dtype)
        outcome = self.sweeper.run(free, ~self.may_leave, goal, self.guide, self.spare, width, thin)
        if outcome.survives and (thin or outcome.exact):
            best.offer(self.bundled.packing(self.sweeper.packing(outcome.lists)))
        if DEBUG:
            print(f"  {'thin ' if thin else 'relax'} width {width} free {free.sum()} work {outcome.work} exact {outcome.exact} surv {outcome.survives} value {best.value} gap {best.bound - best.value} allow {self.excess.allowance(target)/self.excess.unit:.1f}")
        if outcome.exact or not (thin or outcome.survives):
            best.close()
            return None
        return outcome
