"""The method "auto" for rules: the engine that suits their structure."""

import numpy as np

from tupik.model.arrays import Ints, common_divisor
from tupik.runtime.watch import Watch
from tupik.solvers.rules import choices, closures, conflicts, general
from tupik.solvers.rules.cliques import MOST_VERTICES
from tupik.solvers.rules.formulation import BITS, at_most_one, program_of
from tupik.solvers.rules.leaders import Leaders
from tupik.solvers.rules.program import Rows
from tupik.solvers.rules.statement import Links, Sums

DENSE = 0.03
"""The share of all pairs in conflict from which cliques bound better than the linear programme."""


def solve(leaders: Leaders, watch: Watch) -> None:
    """Fill the places, and prove that no other choice deserves one."""
    if not _solve_special(leaders, watch):
        general.solve(program_of(leaders.scaled.values, leaders.most, leaders.parts, watch), leaders, watch)


def _solve_special(leaders: Leaders, watch: Watch) -> bool:
    """One capacity on single items, with groups, conflicts or needs alone, has an engine of its own."""
    links = [part for part in leaders.parts if isinstance(part, Links)]
    sums = [part for part in leaders.parts if isinstance(part, Sums)]
    values, count = leaders.scaled.values, len(leaders.most)
    is_simple = leaders.places == 1 and leaders.scaled.is_exact and count and (leaders.most == 1).all()
    if not (is_simple and sums and (knapsack := _one_capacity(sums[0], leaders.most))):
        return False
    if len(sums) == 2 and not links and choices.suits(sums[1]):
        choices.solve(leaders, *knapsack, sums[1], watch)
        return True
    if len(sums) > 1 or not links:
        return False
    if all(part.are_needs for part in links):
        pairs = np.unique(np.concatenate([part.items[::2] * count + part.items[1::2] for part in links]))
        tails, heads = np.divmod(pairs[pairs // count != pairs % count], count)
        if closures.suits(values, knapsack[0], len(tails)):
            closures.solve(leaders, *knapsack, tails, heads, watch)
            return True
    elif not any(part.are_needs for part in links) and count <= MOST_VERTICES:
        sets = Rows.joined([at_most_one(part, np.arange(count)) for part in links])
        if 2 * (sets.lengths == 2).sum() >= DENSE * count**2 and conflicts.suits(values, knapsack[0]):
            conflicts.solve(leaders, *knapsack, sets, watch)
            return True
    return False


def _one_capacity(sums: Sums, most: Ints) -> tuple[Ints, int] | None:
    """The weights and the capacity, if the rule is that of a plain knapsack in narrow numbers."""
    limit = sums.upper[0] if sums.lower == [None] else None
    if (
        limit is None
        or limit < 0
        or sums.amounts.dtype.hasobject
        or (sums.amounts < 0).any()
        or sums.amounts.sum() >> BITS
    ):
        return None
    weights = np.zeros(len(most), np.int64)
    weights[sums.items] = sums.amounts
    divisor = common_divisor(weights) or 1
    return weights // divisor, min(limit, int(weights.sum())) // divisor
