"""From one exact match to the likeliest explanation of a total: the shortest match, and what others exist."""

import math
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints, common_divisor
from tupik.model.errors import LimitError
from tupik.model.status import Status
from tupik.runtime.watch import Watch
from tupik.solvers.sums import portfolio
from tupik.solvers.sums.listing import Listing
from tupik.solvers.sums.sides import AtMost

Selected = tuple[int, ...]

MANY = 20
"""So many matches that any one of them may be chance."""

# How long a caller who has an answer is kept waiting: for the shortest match, and after that for others.
_SHORTEST_SECONDS = 1.0
_OTHERS_SECONDS = 0.25

# The normal law is trusted only for so many amounts, and within two standard deviations of the mean.
_FEWEST_NORMAL_AMOUNTS = 10
_MOST_SQUARED_DEVIATION = 4


class Survey(NamedTuple):
    """The first matches, shortest first, none of them empty; and whether they are all."""

    matches: list[Selected]
    complete: bool


def survey(
    amounts: Ints, low: int, high: int, most_items: int | None, watch: Watch, patience: float = 1
) -> Survey:
    """List for a moment: a second for the shortest match, and a little more for others.

    Both times are multiplied by `patience`. A limit only ends the survey, and raises nothing.
    """
    brief_watch = watch.within(_SHORTEST_SECONDS * patience)
    matches: list[Selected] = []
    try:
        for block in Listing(amounts, low, high, brief_watch, most_items):
            if block.size == 0:  # no match, or the empty one
                continue
            if not matches:
                brief_watch.shorten(_OTHERS_SECONDS * patience)
            matches.extend(map(tuple, block[:MANY].tolist()))
            if len(matches) >= MANY:
                return Survey(matches, complete=False)
    except (LimitError, MemoryError):
        return Survey(matches, complete=False)
    return Survey(matches, complete=True)


def cancelling(amounts: Ints, watch: Watch) -> Selected | None:
    """A subset that adds up to 0 and is not empty; None if there is none.

    Any such has a first among the amounts of the rarer sign. The rest must then make its opposite.
    """
    is_zero = amounts == 0
    if is_zero.any():
        return (int(is_zero.argmax()),)

    of_rarer_sign = min(np.flatnonzero(amounts < 0), np.flatnonzero(amounts > 0), key=len)
    free = np.ones(len(amounts), np.bool_)
    for first in of_rarer_sign.tolist():
        free[first] = False
        opposite = -int(amounts[first])
        search = AtMost(amounts[free], opposite, "auto")
        search.run(portfolio.solve, watch)
        if search.feasible and search.value == opposite:
            rest = np.flatnonzero(free)[search.taken()].tolist()
            return tuple(sorted([first, *rest]))
        if search.status is Status.INTERRUPTED:
            raise KeyboardInterrupt
        if search.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            raise LimitError("a limit was reached before rows that cancel out were found", search.status)
    return None


def expected_matches(amounts: Ints, target: int) -> float:
    """The decimal logarithm of about how many subsets hit a target by chance; −∞ if there is no estimate.

    The totals of the subsets of each size are taken to follow the normal law, and the likeliest size counts.
    """
    count = len(amounts)
    if count < _FEWEST_NORMAL_AMOUNTS or amounts.dtype.hasobject:
        return -math.inf
    unit = common_divisor(amounts) or 1
    mean = float(amounts.mean()) / unit
    variance = float(amounts.var()) / unit**2 + 1  # never zero, even if all amounts are equal

    # For each size: the number of subsets, and the law of a total drawn without replacement.
    sizes = np.arange(1, count)
    log_subsets = np.cumsum(np.log((count + 1 - sizes) / sizes))
    total_variances = sizes * variance * (count - sizes) / (count - 1)
    squared_deviations = (target / unit - sizes * mean) ** 2 / total_variances
    log_matches = log_subsets - squared_deviations / 2 - np.log(2 * math.pi * total_variances) / 2

    trusted = log_matches[squared_deviations < _MOST_SQUARED_DEVIATION]
    return float(trusted.max(initial=-math.inf)) / math.log(10)
