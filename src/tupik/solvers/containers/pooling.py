"""The engines for several knapsacks, after the one knapsack that pools them (Pisinger's MULKNAP, 1999).

No load is worth more than the best for one knapsack of all the capacity. Where each holds many items, that
choice can nearly always be shared out, and so is optimal.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.racing import Racer, race
from tupik.runtime.watch import Watch
from tupik.solvers.common.reduction import total
from tupik.solvers.containers.sharing import share_out
from tupik.solvers.patterns import engine
from tupik.solvers.patterns.order import Plans
from tupik.solvers.patterns.prices import best_counts

_PATTERNS_WEIGHT = 3
"""The search over whole plans seldom ends first, but it finds good loads while the selections do not fit."""

PATTERNS_DELAY = 1 << 25
PATTERNS_DELAY_EACH = 32
"""It starts after so much work, and so much for the cube of the number of sizes, since its root is dear."""


def solve(plans: Plans, watch: Watch) -> None:
    """Prove the least value that is left out."""
    order = plans.order
    assert order.values is not None
    # A greedy load comes first, since the pooled knapsack may be stopped before it has one.
    share_out(np.zeros_like(order.demands), plans, watch)

    chosen = best_counts(order.values, order.sizes, order.pooled_capacity, order.demands, watch)
    plans.tighten(total(order.values, order.demands - chosen))
    share_out(chosen, plans, watch)
    delay = PATTERNS_DELAY + PATTERNS_DELAY_EACH * len(order.sizes) ** 3
    racers = [
        Racer(partial(_by_selections, chosen)),
        Racer(engine.turns, weight=_PATTERNS_WEIGHT, delay=delay),
    ]
    race(racers, plans, watch)


def _by_selections(chosen: Ints, plans: Plans, watch: Watch) -> Iterator[int]:
    from tupik.solvers.containers import selecting  # and with it the general search

    return selecting.turns(chosen, plans, watch)
