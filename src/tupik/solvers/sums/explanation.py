"""From one exact match to the likeliest explanation of a total: the shortest match, and what else there
is.
"""

import math
from contextlib import suppress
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

_SHORTEST_SECONDS = 1.0
_OTHERS_SECONDS = 0.25


class Survey(NamedTuple):
    """The first matches, shortest first, none of them empty; and whether they are all."""

    matches: list[Selected]
    complete: bool


def survey(amounts: Ints, low: int, high: int, most_items: int | None, watch: Watch) -> Survey:
    """List for a moment: a second for the shortest match, and a little more for others. Limits only end
    it.
    """
    brief = watch.within(_SHORTEST_SECONDS)
    found: list[Selected] = []
    with suppress(LimitError, MemoryError):
        for block in Listing(amounts, low, high, brief, most_items):
            if block.size and not found:
                brief.shorten(_OTHERS_SECONDS)
            found += map(tuple, block[:MANY].tolist() if block.size else ())
            if len(found) >= MANY:
                return Survey(found, False)
        return Survey(found, True)
    return Survey(found, False)


def cancelling(amounts: Ints, watch: Watch) -> Selected | None:
    """A subset that adds up to 0 and is not empty; None if there is none.

    Any such has a first among the amounts of the rarer sign. The rest must then make its opposite.
    """
    if (amounts == 0).any():
        return (int((amounts == 0).argmax()),)
    free = np.ones(len(amounts), np.bool_)
    for first in min(np.flatnonzero(amounts < 0), np.flatnonzero(amounts > 0), key=len).tolist():
        free[first] = False
        search = AtMost(amounts[free], -int(amounts[first]), "auto")
        search.run(portfolio.solve, watch)
        if search.feasible and search.value == -amounts[first]:
            return tuple(sorted([first, *np.flatnonzero(free)[search.taken()].tolist()]))
        if search.status is Status.INTERRUPTED:
            raise KeyboardInterrupt
        if search.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            raise LimitError("a limit was reached before rows that cancel out were found", search.status)
    return None


def expected_matches(amounts: Ints, target: int) -> float:
    """The decimal logarithm of about how many subsets hit a target by chance, by the normal law for
    each size.
    """
    count, unit = len(amounts), common_divisor(amounts) or 1
    if count < 10 or amounts.dtype.hasobject:
        return -math.inf
    mean, variance = float(amounts.mean()) / unit, float(amounts.var()) / unit**2 + 1
    sizes = np.arange(1, count)
    choices = np.cumsum(np.log((count + 1 - sizes) / sizes))
    spread = sizes * variance * (count - sizes) / (count - 1)
    deviations = (target / unit - sizes * mean) ** 2 / spread
    likely = (choices - deviations / 2 - np.log(2 * math.pi * spread) / 2)[deviations < 4]
    return float(likely.max(initial=-math.inf)) / math.log(10)
