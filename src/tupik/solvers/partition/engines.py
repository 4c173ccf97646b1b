"""The engines of many-way partition, in a race: balancing to find splits, and searches to prove them."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from tupik.model.errors import LimitError
from tupik.model.numbers import Column, Scale
from tupik.model.status import Status
from tupik.runtime.racing import Racer, race, racing
from tupik.runtime.watch import Watch
from tupik.solvers.partition import (
    assigning,
    balancing,
    covering,
    endings,
    filling,
    mixing,
    packing,
    pricing,
    sides,
)
from tupik.solvers.partition.teams import Splits
from tupik.solvers.sums import portfolio
from tupik.solvers.sums.halving import Halving

HEAD_START = 1 << 20
"""Balancing's charge before any search starts. A split that meets the bound by then spares their set-up."""

_PATTERNS_DELAY = 1 << 23
"""By then the best split is usually near the optimum, and so the patterns are few."""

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
    race(_racers(splits), splits, watch)


def _racers(splits: Splits) -> list[Racer[Splits]]:
    teams = splits.teams
    if len(teams.weights) <= TINY:
        return [Racer(assigning.turns)]
    racers = [
        Racer(balancing.turns, weight=_BALANCING_WEIGHT),
        Racer(assigning.turns, weight=_ASSIGNING_WEIGHT, delay=HEAD_START),
    ]
    searches: list[Callable[[Splits, Watch], Iterator[int]]] = []
    if len(teams.weights) <= covering.MOST_GROUPS:
        searches.append(covering.turns)
    if pricing.suits(teams):
        searches.append(lambda own, _: pricing.turns(own))
    if packing.suits(teams, splits.score):
        searches.append(packing.turns)
    searches += [_by_remainders, _by_sides]
    racers += [Racer(start, delay=HEAD_START) for start in searches]
    late: list[Callable[[Splits, Watch], Iterator[int]]] = [_by_patterns, lambda own, _: endings.turns(own)]
    return racers + [Racer(start, delay=_PATTERNS_DELAY) for start in late]


# These three ask whether they suit only at their first turn, which most searches never come to.


def _by_remainders(splits: Splits, watch: Watch) -> Iterator[int]:
    shared = filling.shared_by(splits.teams)
    if shared is not None:
        yield from filling.turns(splits, shared, watch)


def _by_sides(splits: Splits, watch: Watch) -> Iterator[int]:
    found = sides.of(splits.teams)
    if found is not None:
        yield from sides.turns(splits, *found, search=partial(_side_turns, watch))


def _by_patterns(splits: Splits, watch: Watch) -> Iterator[int]:
    from tupik.solvers.partition import patterning  # and with it the general search

    if patterning.suits(splits.teams):
        yield from patterning.turns(splits, watch)


def _side_turns(watch: Watch, splits: Splits) -> Iterator[int]:
    """The whole search of one side, as one engine of the outer search."""
    balancing.first_split(splits)
    yield from racing(_racers(splits), splits, watch)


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
