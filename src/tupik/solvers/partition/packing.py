"""The least largest sum, by asking the bin packer whether the parts suffice at one capacity after another."""

from collections.abc import Iterator

import numpy as np

from tupik.model.errors import until_memory_runs_out
from tupik.runtime.watch import Watch
from tupik.solvers.partition.teams import LARGEST, Splits, Teams
from tupik.solvers.patterns import engine
from tupik.solvers.patterns.order import Order, Plans

_LARGEST_CAPACITY = 10**7
_MOST_SIZES = 1500


def suits(teams: Teams, score: int) -> bool:
    is_plain = teams.objective == LARGEST and teams.is_free and teams.weights.min() >= 0
    return bool(is_plain and score <= _LARGEST_CAPACITY and len(np.unique(teams.weights)) <= _MOST_SIZES)


def turns(splits: Splits, watch: Watch) -> Iterator[int]:
    """Prove the optimum by bisection, nearer to the bound than the middle. Yields the work of each turn."""
    weights, parts = splits.teams.weights, splits.teams.parts
    keys, firsts, demands = np.unique(-weights[weights > 0], return_index=True, return_counts=True)
    with until_memory_runs_out():
        while not splits.proved:
            capacity, before = splits.bound + (splits.score - splits.bound) // 3, 0
            plans = Plans(Order(-keys, demands, [capacity], [1], demands.sum(keepdims=True)), below=parts + 1)
            plans.tighten(parts)
            for work in engine.turns(plans, watch):
                yield (work - before) // 4
                before = work
                if not splits.bound <= capacity < splits.score:
                    break
            splits.work += plans.work
            if plans.cuts is not None:
                homes, unplaced = np.zeros(len(weights), np.int64), firsts.copy()
                for part, cut in enumerate(cut for cut, times in plans.cuts for _ in range(times)):
                    for size, copies in cut.pieces:
                        homes[unplaced[size] : unplaced[size] + copies] = part
                        unplaced[size] += copies
                splits.offer(homes)
            elif plans.proved:
                splits.tighten(capacity + 1)
            yield 1 << 18
