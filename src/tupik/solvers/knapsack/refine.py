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
from tupik.solvers.knapsack.prices import Prices, linear_prices, local_prices
from tupik.solvers.knapsack.sweep import FinishedPass, Sweeper
from tupik.solvers.knapsack.sweep_state import LEFT_OUT, TAKEN
from tupik.solvers.knapsack.tuning import TUNING

_LEAST_NARROWING = 2
"""A restricted pass is so many times narrower than the relaxed one. It proves nothing, so it gets less."""

_MOST_NARROWING = 8
"""While long rounds find no better packing, that factor doubles up to this."""

_CLEAR_CHANGE = 8
"""A new local price must differ by more than one part in so many, since it costs one pass of guidance."""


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
        self._problem = problem
        self._best = best
        self._watch = watch
        self._step = step
        self._bundled = bundle(problem, all_prices, best.value + step, watch)
        self._choices = Choices(self._bundled.problem, self._bundled.prices, watch)

        # Nodes carry the reduced costs of the tightest prices that tell the items apart, and the local ones.
        linear, *tighter = self._choices.reduced_costs
        self._reduced = next((reduced for reduced in reversed(tighter) if reduced.items.any()), linear)
        self._local = linear

        values, weights, _, _ = self._bundled.problem
        self._sweeper = Sweeper(
            items=np.array([weights, values, self._reduced.items, self._local.items], values.dtype),
            kind=all_prices[0].relaxation.items.dtype,
            by_ratio=by_ratio(values, weights),
            unit=self._reduced.unit,
            best=best,
            watch=watch,
        )

    def rounds(self) -> Iterator[int]:
        """Refine until the optimum is proved. Before each round, yield about the work that it will take."""
        best = self._best
        width = TUNING.first_width
        narrowing = _LEAST_NARROWING
        expected_work = 2 * width * len(self._bundled.problem.values)
        while True:
            yield expected_work
            work_before = best.work
            is_long = expected_work >= TUNING.long_round
            if is_long:
                self._price_locally()

            relaxed = self._pass(width, restricted=False)
            if relaxed is None:
                return
            self._learn(relaxed)
            if best.proved:
                return

            value_before = best.value
            self._pass(max(width // narrowing, 1), restricted=True)
            if best.proved:
                return

            if is_long and best.value == value_before:
                narrowing = min(2 * narrowing, _MOST_NARROWING)
            else:
                narrowing = _LEAST_NARROWING
            width *= 2
            expected_work = 2 * (best.work - work_before)

    def _price_locally(self) -> None:
        """Follow the best packing's local price, if that has clearly changed."""
        prices = local_prices(self._problem, self._bundled.prices[0], self._best.taken)
        if _CLEAR_CHANGE * abs(prices.rate - self._local.prices.rate) > prices.rate:
            self._local = ReducedCosts(self._bundled.problem, prices)
            self._sweeper.reprice(self._local.items, self._local.most)

    def _learn(self, relaxed: FinishedPass) -> None:
        """Take a relaxed pass's decisions and bound, and make it the guide."""
        diagram = relaxed.diagram
        self._sweeper.guide = diagram
        self._choices.may_leave[diagram.order] = relaxed.choices & LEFT_OUT
        self._choices.may_take[diagram.order] = relaxed.choices & TAKEN
        decided_value = self._bundled.base_value + int(self._bundled.problem.values.dot(diagram.taken))
        self._best.tighten(decided_value + diagram.greatest_value)

    def _pass(self, width: int, restricted: bool) -> FinishedPass | None:
        """Run one pass, and offer any packing that it finds. None if it proved the optimum."""
        best = self._best
        choices = self._choices
        target = best.value + self._step - self._bundled.base_value
        if not choices.narrow(target):
            best.close()
            return None

        capacity = self._bundled.problem.capacity
        goal = capacity, target, self._reduced.needed(target), self._local.needed(target)
        free = choices.may_take & choices.may_leave
        finished = self._sweeper.run(free, ~choices.may_leave, goal, width, restricted)

        survives = finished.diagram.survives
        holds_real_packings = restricted or finished.exact
        if survives and holds_real_packings:
            bundles_taken = self._sweeper.packing(finished.diagram)
            best.offer(self._bundled.packing(bundles_taken, self._watch))
        # An exact pass has seen every better packing, and an empty relaxed one shows that there is none.
        if finished.exact or not (restricted or survives):
            best.close()
            return None
        return finished
