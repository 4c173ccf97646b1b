"""The least largest sum, by asking the bin packer whether the parts suffice at one capacity after another."""

from collections.abc import Iterator

import numpy as np

from tupik.model.arrays import Ints
from tupik.model.errors import until_memory_runs_out
from tupik.runtime.watch import Watch
from tupik.solvers.partition.teams import LARGEST, Splits, Teams
from tupik.solvers.patterns import engine
from tupik.solvers.patterns.order import Cuts, Order, Plans

# The packer's steps grow dearer with the capacity and the number of sizes. Past these, it is not asked.
_LARGEST_CAPACITY = 10**7
_MOST_SIZES = 1500

_GAP_DIVISOR = 3
"""The capacity tried is a third of the way from the bound to the score: a plan gains more than a refusal."""

_PACKER_WORK_DIVISOR = 4
"""So much of the packer's work is charged as one, beside that of the other engines."""

_CAPACITY_WORK = 1 << 18
"""The charge for each capacity that is tried, so that quick answers are not free."""


def suits(teams: Teams, score: int) -> bool:
    """Whether the teams are a bin packing problem, of a size that the packer is asked about."""
    if teams.objective != LARGEST or not teams.is_free or teams.weights.min() < 0:
        return False
    return score <= _LARGEST_CAPACITY and len(np.unique(teams.weights)) <= _MOST_SIZES


def turns(splits: Splits, watch: Watch) -> Iterator[int]:
    """Prove the optimum by bisection, nearer to the bound than the middle. Yields the work of each turn."""
    weights = splits.teams.weights
    parts = splits.teams.parts
    # The weights fall, so the groups of each size are a run. Negated, the sizes come out falling too.
    negated_sizes, firsts, demands = np.unique(-weights[weights > 0], return_index=True, return_counts=True)
    with until_memory_runs_out():
        while not splits.proved:
            capacity = splits.bound + (splits.score - splits.bound) // _GAP_DIVISOR

            # Any plan with no more bins than parts will do, so the packer need not look for fewer.
            bin_costs = [1]
            bins_in_stock = demands.sum(keepdims=True)
            order = Order(-negated_sizes, demands, [capacity], bin_costs, bins_in_stock)
            plans = Plans(order, below=parts + 1)
            plans.tighten(parts)

            for work in engine.turns(plans, watch):
                yield work // _PACKER_WORK_DIVISOR
                if not splits.bound <= capacity < splits.score:
                    break  # another engine has settled this capacity

            splits.work += plans.work
            if plans.cuts is not None:
                splits.offer(_homes(plans.cuts, firsts, len(weights)))
            elif plans.proved:
                splits.tighten(capacity + 1)
            yield _CAPACITY_WORK


def _homes(cuts: Cuts, firsts: Ints, groups: int) -> Ints:
    """A plan as a split. `firsts` has the first group of each size, and groups of no weight go in part 0."""
    homes = np.zeros(groups, np.int64)
    next_group = firsts.copy()
    part = 0
    for cut, times in cuts:
        for _ in range(times):
            for size, copies in cut.pieces:
                homes[next_group[size] : next_group[size] + copies] = part
                next_group[size] += copies
            part += 1
    return homes
