"""The search for any input: each group in turn tries each part (Korf's complete greedy search, 1995).

The loop is in `assigning_kernel`.
"""

from collections.abc import Iterator

import numpy as np

from tupik.model.arrays import running_totals
from tupik.runtime.outcomes import DONE, FOUND
from tupik.runtime.watch import Watch
from tupik.solvers.partition.assigning_kernel import (
    UNPLACED,
    Assignment,
    AssignState,
    Quotas,
    Remainders,
    explore,
)
from tupik.solvers.partition.teams import Splits

_TURN = 1 << 20
"""The work of a turn. A longer one costs less Python, and keeps the other engines waiting."""

_CALL_WORK = 5000
"""The charge for the Python around each turn, so that many short turns are not free."""

_WORK_A_NODE = 256
"""So much of the kernel's work counts as one in the result's `work`."""


def turns(splits: Splits, watch: Watch) -> Iterator[int]:
    """Prove the optimum. Yields the work of each turn."""
    teams = splits.teams
    rough = teams.rough()
    remainders = Remainders(
        gains=running_totals(np.maximum(rough.weights, 0)[::-1])[::-1].copy(),
        losses=running_totals(np.minimum(rough.weights, 0)[::-1])[::-1].copy(),
        members=running_totals(rough.sizes[::-1])[::-1].copy(),
    )
    assignment = Assignment(
        homes=np.full(len(rough.weights), UNPLACED),
        sums=np.zeros(teams.parts, np.int64),
        sizes=np.zeros(teams.parts, np.int64),
        holds_set=watch.zeros((len(teams.apart), teams.parts), np.bool_),
    )
    totals = teams.label_totals
    quotas = Quotas(
        floors=totals // teams.parts,
        extras=totals % teams.parts,
        counts=watch.zeros((len(totals), teams.parts), np.int64),
        is_twin=teams.twins() if teams.mix else np.zeros(0, np.bool_),
    )
    # Parts of equal sums can differ in the sets that they hold, or in the bits that rounding has dropped.
    only_empty_are_alike = bool(teams.apart or teams.shift)
    state = AssignState.of(
        fewest=teams.fewest,
        most=teams.most,
        only_empty_are_alike=only_empty_are_alike,
        sizes_matter=only_empty_are_alike or not teams.is_free,
        is_mixed=bool(teams.mix),
        bounds_each_part=bool(teams.mix and teams.sizes.max() == 1 and teams.weights.min() >= 0),
        work_limit=_TURN,
    )
    while not splits.proved:
        state.low, state.high, state.spread = splits.window(splits.score - 1)
        state.work = 0
        outcome = watch.drive(explore, rough, remainders, assignment, quotas, state)
        splits.work += state.work // _WORK_A_NODE
        if outcome == FOUND:
            splits.offer(assignment.homes)
        elif outcome == DONE:
            splits.tighten(splits.score)
        yield state.work + _CALL_WORK
