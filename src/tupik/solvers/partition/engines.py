"""The engines of many-way partition, in turns: balancing to find splits, and searches to prove them."""

import numpy as np

from tupik.model.errors import LimitError
from tupik.model.numbers import Column, Scale
from tupik.model.status import Status
from tupik.runtime.turns import Engine, take_turns
from tupik.runtime.watch import Watch
from tupik.solvers.partition import assigning, balancing, covering, mixing, packing, pricing
from tupik.solvers.partition.teams import Splits
from tupik.solvers.sums import portfolio
from tupik.solvers.sums.halving import Halving

HEAD_START = 1 << 20
"""Balancing's charge before any search starts. A split that meets the bound by then spares their set-up."""

TINY = 10
"""The plainest search settles so many groups at once, and then no other engine is set up."""

# Covering and packing get twice the work of balancing, and eight times that of the plainest search.
_BALANCING_WEIGHT = 2
_ASSIGNING_WEIGHT = 8


def solve(splits: Splits, watch: Watch) -> None:
    """Prove the best split, or that there is none."""
    teams = splits.teams
    if teams.mix:
        mixing.first_split(splits, watch)
    else:
        balancing.first_split(splits)
    if splits.proved:
        return
    if teams.parts == 2 and not teams.apart and not teams.mix and (teams.is_free or teams.sizes.max() == 1):
        _halve(splits, watch)
        return
    if len(teams.weights) <= TINY:
        engines = [Engine(assigning.turns(splits, watch))]
    else:
        engines = [
            Engine(balancing.turns(splits, watch), weight=_BALANCING_WEIGHT),
            Engine(assigning.turns(splits, watch), weight=_ASSIGNING_WEIGHT, delay=HEAD_START),
        ]
        if len(teams.weights) <= covering.MOST_GROUPS:
            engines.append(Engine(covering.turns(splits, watch), delay=HEAD_START))
        if pricing.suits(teams):
            engines.append(Engine(pricing.turns(splits), delay=HEAD_START))
        if packing.suits(teams, splits.score):
            engines.append(Engine(packing.turns(splits, watch), delay=HEAD_START))
    take_turns(engines, lambda: splits.proved, watch)


def _halve(splits: Splits, watch: Watch) -> None:
    """Hand two parts to two-way partition, since their best split is the same for every objective."""
    teams = splits.teams
    equal_sizes = not teams.is_free
    search = Halving(Column(teams.weights, Scale()), equal_sizes, portfolio.solve, "auto")
    outer_gauge = watch.gauge
    watch.gauge = search.gauge
    try:
        search.run(watch)
    finally:
        # However that search ends, its split and its bound are kept.
        watch.gauge = outer_gauge
        split = search.result(None)
        splits.work = split.work
        homes = np.zeros(len(teams.weights), np.int64)
        homes[list(split.parts[1])] = 1
        splits.offer(homes)
        total = int(teams.weights.sum())
        least_difference = int(split.bound)
        splits.tighten(teams.score((total - least_difference) // 2, (total + least_difference) // 2))

    # That search notes a limit in its result, and does not raise it.
    if not splits.proved and split.status in (Status.TIME_LIMIT, Status.MEMORY_LIMIT):
        raise LimitError("a limit was reached", split.status)
