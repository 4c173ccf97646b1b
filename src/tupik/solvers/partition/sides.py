"""Where the parts cannot be even, the light ones and the heavy ones are two smaller problems.

Suppose that in every split some parts have, member for member, no more than certain groups: the *light
side*. No split's smallest sum is then above the best that the light side can have by itself. Likewise the
*heavy side* bounds the largest sum. The two sides are chosen to share no group and leave none out, so their
splits together are a split, which usually meets both bounds.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.turns import Engine, in_turns
from tupik.solvers.partition.bounds import least_score
from tupik.solvers.partition.teams import LARGEST, SMALLEST, Splits, Teams


class Side(NamedTuple):
    groups: Ints
    parts: int


def of(teams: Teams) -> tuple[Side, Side] | None:
    """A light side and a heavy one, if the light one's parts weigh less on average."""
    if not teams.is_plain or len(teams.weights) <= teams.parts or teams.parts < 2:
        return None
    for light, heavy in _candidates(teams):
        light_total = int(teams.weights[light.groups].sum())
        heavy_total = int(teams.weights[heavy.groups].sum())
        if light_total * heavy.parts < heavy_total * light.parts:
            return light, heavy
    return None


def _candidates(teams: Teams) -> Iterator[tuple[Side, Side]]:
    """The groups are by falling weight, and none is negative: a further member never makes a part lighter."""
    count = len(teams.weights)
    parts = teams.parts
    groups = np.arange(count)

    # The heaviest has at least the lightest for company, so the other parts have at most the rest.
    end = count - max(teams.fewest - 1, 0)
    yield Side(groups[1:end], parts - 1), Side(np.append(0, groups[end:]), 1)

    # The emptiest parts have no more members than an even deal gives them, and those at most the heaviest.
    # The other parts have at least the lightest.
    larger = count % parts
    if larger:
        first = (parts - larger) * (count // parts)
        yield Side(groups[:first], parts - larger), Side(groups[first:], larger)
    if teams.is_free:
        return

    # The lightest has at most the heaviest for company, so the other parts have at least the rest.
    first = teams.most - 1
    yield Side(np.append(groups[:first], count - 1), 1), Side(groups[first:-1], parts - 1)


def turns(
    splits: Splits, light: Side, heavy: Side, search: Callable[[Splits], Iterator[int]]
) -> Iterator[int]:
    """Search both sides, and pass on their bounds and their splits. Yields the work of each turn."""
    teams = splits.teams
    light_splits = _splits_of(light, teams, SMALLEST)
    heavy_splits = _splits_of(heavy, teams, LARGEST)

    def searched(side: Splits) -> Iterator[int]:
        yield from search(side)
        yield 0  # so that a side that needs no search is passed on too

    engines = [Engine(searched(light_splits)), Engine(searched(heavy_splits))]
    for turn in in_turns(engines, lambda: splits.proved):
        splits.narrow(-light_splits.bound, heavy_splits.bound)
        if light_splits.homes is not None and heavy_splits.homes is not None:
            homes = np.zeros(len(teams.weights), np.int64)
            homes[light.groups] = light_splits.homes
            homes[heavy.groups] = light.parts + heavy_splits.homes
            splits.offer(homes)
        yield turn.work


def _splits_of(side: Side, whole: Teams, objective: str) -> Splits:
    count = len(side.groups)
    teams = whole._replace(
        weights=whole.weights[side.groups],
        sizes=whole.sizes[side.groups],
        parts=side.parts,
        fewest=0 if whole.is_free else count // side.parts,
        most=count if whole.is_free else -(-count // side.parts),
        objective=objective,
    )
    return Splits(teams, least_score(teams))
