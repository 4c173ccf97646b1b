"""The engine "refine": relaxed and restricted decision diagrams, heaviest items first, ever wider.

The *target* is the least value that would beat the best packing. A *relaxed* pass builds a diagram
whose nodes cover every packing able to reach it, merging neighbours to hold each layer near a given
width. That diagram then *guides* the next pass, which runs the other way: a node is kept only if some
node over exactly the other items completes it. This completion bound sees the gaps between reachable
weights, which the linear bound cannot. Each round is one relaxed pass, then one *restricted* pass of
real packings to raise the target, and the next round is twice as wide. A wide pass over many items
takes them in *blocks*, and keeps and prunes only each block's last layer: pruning less is always safe.

The search ends when a relaxed pass comes out empty, or when any pass stays within its width and so
is exact. An item whose one choice leaves no node in a relaxed pass is decided for good. The target
only rises, so what earlier passes ruled out stays ruled out.
"""

from collections.abc import Iterator

import numpy as np

from tupik.runtime.watch import Watch
from tupik.solvers.common.ordering import by_ratio
from tupik.solvers.common.problem import Best, Problem
from tupik.solvers.knapsack.bundling import bundle
from tupik.solvers.knapsack.fixing import Choices, ReducedCosts
from tupik.solvers.knapsack.layers import VALUE
from tupik.solvers.knapsack.prices import Prices, linear_prices, local_prices
from tupik.solvers.knapsack.sweep import Outcome, Sweeper
from tupik.solvers.knapsack.sweep_kernel import LEFT_OUT, TAKEN
from tupik.solvers.knapsack.tuning import TUNING

_NARROWEST = 8  # a restricted pass shrinks to this fraction of the width while it finds nothing


def solve(problem: Problem, best: Best, watch: Watch) -> None:
    """Prove an optimum with refine alone."""
    linear = linear_prices(problem, watch)
    best.offer(linear.relaxation.taken)
    best.tighten(linear.bound)
    if not best.proved:
        for _ in Refinement(problem, [linear], best, watch).rounds():
            pass


class Refinement:
    """The search. `all_prices` starts with the linear ones, and values improve by multiples of `step`."""

    def __init__(
        self, problem: Problem, all_prices: list[Prices], best: Best, watch: Watch, step: int = 1
    ) -> None:
        self.problem, self.best, self.step = problem, best, step
        self.bundled = bundle(problem, all_prices, best.value + step, watch)
        values, weights = self.bundled.problem[:2]
        self.choices = Choices(self.bundled.problem, self.bundled.prices, watch)
        # Nodes carry the reduced costs of the tightest prices that tell the items apart.
        linear, *others = self.choices.reduced_costs
        self.reduced = next((reduced for reduced in reversed(others) if reduced.items.any()), linear)
        self.local = linear
        items = np.array([weights, values, self.reduced.items, self.local.items], values.dtype)
        kind = all_prices[0].relaxation.items.dtype
        self.sweeper = Sweeper(items, kind, by_ratio(values, weights), self.reduced.unit, best, watch)

    def rounds(self) -> Iterator[int]:
        """Refine until the optimum is proved. Before each round, yield about the work that it will take."""
        width, work = TUNING.first_width, 2 * TUNING.first_width * len(self.choices.may_take)
        narrower = 2
        while True:
            yield work
            start = self.best.work
            if work >= TUNING.long_round:
                self._price_locally()
            if (relaxed := self._pass(width, restricted=False)) is None:
                return
            self._learn(relaxed)
            value = self.best.value
            if self.best.proved or self._pass(max(width // narrower, 1), True) is None or self.best.proved:
                return
            in_vain = self.best.value == value and work >= TUNING.long_round
            narrower = min(2 * narrower, _NARROWEST) if in_vain else 2
            width, work = 2 * width, 2 * (self.best.work - start)

    def _price_locally(self) -> None:
        """Follow the best packing's local price. A change costs one pass of guidance, so it must be clear."""
        prices = local_prices(self.problem, self.bundled.prices[0], self.best.taken)
        if 8 * abs(prices.rate - self.local.prices.rate) > prices.rate:
            self.local = ReducedCosts(self.bundled.problem, prices)
            self.sweeper.reprice(self.local.items, self.local.most)

    def _learn(self, relaxed: Outcome) -> None:
        """Take a relaxed pass's decisions and bound, and make it the guide."""
        diagram = self.sweeper.guide = relaxed.diagram
        self.choices.may_leave[diagram.order] = relaxed.choices & LEFT_OUT
        self.choices.may_take[diagram.order] = relaxed.choices & TAKEN
        decided = self.bundled.base_value + int(self.bundled.problem.values.dot(diagram.taken))
        self.best.tighten(decided + int(diagram.pool[VALUE, diagram.starts[-1] - 1]))

    def _pass(self, width: int, restricted: bool) -> Outcome | None:
        """Run one pass; None if it proved the optimum."""
        best, choices = self.best, self.choices
        target = best.value + self.step - self.bundled.base_value
        if choices.narrow(target):
            capacity = self.bundled.problem.capacity
            goal = capacity, target, self.reduced.needed(target), self.local.needed(target)
            outcome = self.sweeper.run(
                choices.may_take & choices.may_leave, ~choices.may_leave, goal, width, restricted
            )
            if outcome.survives and (restricted or outcome.exact):
                best.offer(self.bundled.packing(self.sweeper.packing(outcome.diagram), self.sweeper.watch))
            if not outcome.exact and (restricted or outcome.survives):
                return outcome
        best.close()
        return None
