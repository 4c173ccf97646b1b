"""The method "auto" for rules: the engine that suits their structure."""

from collections.abc import Iterator

import numpy as np

from tupik.model.arrays import Ints, common_divisor
from tupik.runtime.watch import Watch
from tupik.solvers.common.remainders import widest_class
from tupik.solvers.rules import choices, general
from tupik.solvers.rules.cliques import MOST_VERTICES
from tupik.solvers.rules.formulation import BITS, at_most_one, program_of
from tupik.solvers.rules.leaders import Leaders
from tupik.solvers.rules.parts import Links, Sums
from tupik.solvers.rules.program import Restriction, Rows
from tupik.solvers.rules.tree import Tree

DENSE = 0.03
"""The share of all pairs in conflict from which cliques bound better than the linear programme."""

MOST_LOOSE_ITEMS = 100
"""So few items, with few links, go to the general search and its table, if their totals are few."""

_FEW_TOTALS = 1 << 21
_MOST_EXCEPTIONS = 3


def solve(leaders: Leaders, watch: Watch) -> None:
    """Fill the places, and prove that no other choice deserves one."""
    if not _solve_special(leaders, watch):
        program = program_of(leaders.scaled.values, leaders.most, leaders.parts, watch)
        general.solve(program, leaders, watch, rival=_table_turns)


def _table_turns(leaders: Leaders, whole: Restriction, root: Tree, watch: Watch) -> Iterator[int]:
    from tupik.solvers.rules import tabling  # only once the tree has not proved the optimum at once

    yield from tabling.turns(leaders, whole, root, watch)


def _solve_special(leaders: Leaders, watch: Watch) -> bool:
    """Solve the problem if it has an engine of its own, and say whether it had.

    Those engines find one optimum, for single items of exact values, under one capacity with groups alone,
    conflicts alone or needs alone.
    """
    count = len(leaders.most)
    if leaders.places != 1 or not leaders.scaled.is_exact or count == 0 or (leaders.most != 1).any():
        return False
    sums = [part for part in leaders.parts if isinstance(part, Sums)]
    links = [part for part in leaders.parts if isinstance(part, Links)]
    knapsack = _plain_knapsack(sums[0], count) if sums else None
    if knapsack is None:
        return False
    weights, capacity = knapsack

    if len(sums) == 2 and not links and choices.suits(sums[1]):
        choices.solve(leaders, weights, capacity, sums[1], watch)
        return True
    if len(sums) > 1 or not links:
        return False
    if _suits_the_table(weights, capacity, links):
        return False
    if all(part.are_needs for part in links):
        return _solve_needs(leaders, weights, capacity, links, watch)
    if not any(part.are_needs for part in links):
        return _solve_conflicts(leaders, weights, capacity, links, watch)
    return False


def _suits_the_table(weights: Ints, capacity: int, links: list[Links]) -> bool:
    count = len(weights)
    if count > MOST_LOOSE_ITEMS or sum(len(part.items) for part in links) > count:
        return False
    return capacity <= _FEW_TOTALS or widest_class(np.sort(weights), _MOST_EXCEPTIONS) is not None


def _solve_needs(leaders: Leaders, weights: Ints, capacity: int, needs: list[Links], watch: Watch) -> bool:
    """Solve by `closures`, unless the numbers are too large for it."""
    from tupik.solvers.rules import closures  # like `conflicts`, only when it is needed: imports take time

    count = len(weights)
    # Each pair as one number, so that repeats can be dropped.
    codes = np.concatenate([part.items[::2] * count + part.items[1::2] for part in needs])
    tails, heads = np.divmod(np.unique(codes), count)
    is_arc = tails != heads
    tails, heads = tails[is_arc], heads[is_arc]
    if not closures.suits(leaders.scaled.values, weights, len(tails)):
        return False
    closures.solve(leaders, weights, capacity, tails, heads, watch)
    return True


def _solve_conflicts(
    leaders: Leaders, weights: Ints, capacity: int, links: list[Links], watch: Watch
) -> bool:
    """Solve by `conflicts`, unless they are sparse, or the items or the numbers are too many or large."""
    from tupik.solvers.rules import conflicts

    count = len(weights)
    if count > MOST_VERTICES:
        return False
    sets = Rows.joined([at_most_one(part, np.arange(count)) for part in links])
    pair_count = (sets.lengths == 2).sum()
    is_dense = 2 * pair_count >= DENSE * count**2
    if not is_dense or not conflicts.suits(leaders.scaled.values, weights):
        return False
    conflicts.solve(leaders, weights, capacity, sets, watch)
    return True


def _plain_knapsack(sums: Sums, count: int) -> tuple[Ints, int] | None:
    """The weights and the capacity, if the rule is that of a plain knapsack in narrow numbers."""
    if sums.lower != [None]:
        return None
    limit = sums.upper[0]
    if limit is None or limit < 0:
        return None
    amounts = sums.amounts
    if amounts.dtype.hasobject or (amounts < 0).any() or amounts.sum() >= 1 << BITS:
        return None

    weights = np.zeros(count, np.int64)
    weights[sums.items] = amounts
    capacity = min(limit, int(weights.sum()))
    divisor = common_divisor(weights) or 1
    return weights // divisor, capacity // divisor
