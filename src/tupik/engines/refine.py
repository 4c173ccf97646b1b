"""The engine "refine": state lists, heaviest items first, from coarse to fine.

The *target* is the least value that would beat the best packing. A *relaxed* pass keeps, stage by
stage, boxes that cover every packing able to reach it, joining neighbours to hold each list near a
given width. Its lists then guide the next pass, which runs the other way: a box is kept only if some
box over exactly the other items completes it. That bound sees the gaps between reachable weights,
which the linear bound cannot. Each rung of the ladder is one relaxed pass, then one *thinned* pass
of real packings to raise the target, and the next rung is wider.

The search ends when a relaxed pass comes out empty, or when any pass stays within its width and so
is exact. An item whose one choice leaves no box in a relaxed pass is decided for good. The target
only rises, so what earlier passes ruled out stays ruled out.
"""

from collections.abc import Iterator

import numpy as np

from tupik.engines.boxes import VALUE
from tupik.engines.bundling import bundle
from tupik.engines.fixing import Choices
from tupik.engines.prices import Prices, linear_prices
from tupik.engines.sweep import Outcome, Sweeper
from tupik.engines.sweep_kernel import LEFT_OUT, TAKEN
from tupik.engines.tuning import TUNING
from tupik.model.ordering import by_ratio
from tupik.model.problem import Best, Problem
from tupik.model.watch import Watch


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Prove an optimum with refine alone."""
    linear = linear_prices(problem, watch)
    best.offer(linear.shelf.taken)
    best.tighten(linear.bound)
    if not best.proved:
        for _ in Ladder(problem, [linear], best, watch).climb():
            pass


class Ladder:
    """The search. `all_prices` starts with the linear ones, and values improve by multiples of `step`."""

    def __init__(
        self, problem: Problem, all_prices: list[Prices], best: Best, watch: Watch, step: int = 1
    ) -> None:
        self.best, self.step = best, step
        self.bundled = bundle(problem, all_prices, best.value + step, watch)
        values, weights, _ = self.bundled.problem
        self.choices = Choices(self.bundled.problem, self.bundled.prices, watch)
        # Boxes carry the excess of the tightest prices that tell the items apart.
        linear, *others = self.choices.excesses
        self.excess = next((excess for excess in reversed(others) if excess.items.any()), linear)
        items = np.array([weights, values, self.excess.items], values.dtype)
        self.sweeper = Sweeper(items, by_ratio(values, weights), self.excess.unit, best, watch)

    def climb(self) -> Iterator[int]:
        """Climb until the optimum is proved. Before each rung, yield about the work that it will take."""
        width, work = TUNING.first_width, 2 * TUNING.first_width * len(self.choices.may_take)
        while True:
            yield work
            start = self.best.work
            if (relaxed := self._pass(width, thin=False)) is None:
                return
            self._learn(relaxed)
            if self.best.proved or self._pass(max(width // 2, 1), thin=True) is None or self.best.proved:
                return
            width, work = 2 * width, 2 * (self.best.work - start)

    def _learn(self, relaxed: Outcome) -> None:
        """Take a relaxed pass's decisions and bound, and make it the guide."""
        lists = self.sweeper.guide = relaxed.lists
        self.choices.may_leave[lists.order] = relaxed.choices & LEFT_OUT
        self.choices.may_take[lists.order] = relaxed.choices & TAKEN
        decided = self.bundled.base_value + int(self.bundled.problem.values.dot(lists.taken))
        self.best.tighten(decided + int(lists.pool[VALUE, lists.starts[-1] - 1]))

    def _pass(self, width: int, thin: bool) -> Outcome | None:
        """Run one pass; None if it proved the optimum."""
        best, choices = self.best, self.choices
        target = best.value + self.step - self.bundled.base_value
        if choices.narrow(target):
            goal = self.bundled.problem.capacity, target, self.excess.needed(target)
            outcome = self.sweeper.run(
                choices.may_take & choices.may_leave, ~choices.may_leave, goal, width, thin
            )
            if outcome.survives and (thin or outcome.exact):
                best.offer(self.bundled.packing(self.sweeper.packing(outcome.lists), self.sweeper.watch))
            if not outcome.exact and (thin or outcome.survives):
                return outcome
        best.close()
        return None
