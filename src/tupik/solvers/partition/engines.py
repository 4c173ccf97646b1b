"""The engines of many-way partition in turns of work: balancing to find splits, and searches to prove
them.
"""

import numpy as np

from tupik.model.errors import LimitError
from tupik.model.numbers import Column, Scale
from tupik.runtime.turns import Engine, take_turns
from tupik.runtime.watch import Watch
from tupik.solvers.partition import assigning, balancing, covering, packing
from tupik.solvers.partition.teams import Splits
from tupik.solvers.sums import portfolio
from tupik.solvers.sums.halving import Halving

HEAD_START = 1 << 20
"""Balancing's work before any search starts."""

TINY = 10  # groups, which the plainest search settles at once


def solve(splits: Splits, watch: Watch) -> None:
    """Prove the best split, or that there is none."""
    teams = splits.teams
    balancing.first_split(splits)
    if splits.proved:
        return
    if teams.parts == 2 and not teams.apart and (teams.is_free or teams.sizes.max() == 1):
        _halve(splits, watch)
        return
    if len(teams.weights) <= TINY:
        engines = [Engine(assigning.turns(splits, watch))]
    else:
        engines = [
            Engine(balancing.turns(splits, watch), weight=2),
            Engine(assigning.turns(splits, watch), weight=8, delay=HEAD_START),
        ]
        if len(teams.weights) <= covering.MOST_GROUPS:
            engines.append(Engine(covering.turns(splits, watch), delay=HEAD_START))
        if packing.suits(teams, splits.score):
            engines.append(Engine(packing.turns(splits, watch), delay=HEAD_START))
    take_turns(engines, lambda: splits.proved, watch)


def _halve(splits: Splits, watch: Watch) -> None:
    """Two parts have the same best split under every objective."""
    teams = splits.teams
    search = Halving(Column(teams.weights, Scale()), not teams.is_free, portfolio.solve, "auto")
    gauge, watch.gauge = watch.gauge, search.gauge
    try:
        search.run(watch)
    finally:
        watch.gauge, split, homes = gauge, search.result(None), np.zeros(len(teams.weights), np.int64)
        homes[list(split.parts[1])], whole, splits.work = 1, int(teams.weights.sum()), split.work
        splits.offer(homes)
        splits.tighten(teams.score((whole - int(split.bound)) // 2, (whole + int(split.bound)) // 2))
    if not splits.proved and split.status.endswith("limit"):
        raise LimitError("a limit was reached", split.status)
