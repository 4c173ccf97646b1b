"""How many matches that are as good an unrelated amount would have, on average.

The estimate comes from the *near misses*: the other sets of rows, no longer than the match, whose total is
near to the target. Amounts are not spread evenly: prices end in .99, and fees are round. So for each round
step, the near misses that are a whole number of steps away are counted apart, and the worst step counts.
Floats suffice, since this only decides whether to doubt a match.
"""

import numpy as np

from tupik.model.arrays import Ints
from tupik.solvers.reconciling.books import Candidate
from tupik.solvers.reconciling.finding import Finder, Question

_NEAR_DIVISOR = 2
"""A near miss is within the amount over this. Wider would smooth over the crowding of amounts."""

_MOST_NEAR_MISSES = 512
_NARROWING = 8  # of the window, when it holds more than that

_ROUND_STEPS = np.array([digit * 10**power for power in range(9) for digit in (1, 5)])


def is_chancy(candidate: Candidate, finder: Finder) -> bool:
    most = finder.grade.most_chance
    if most == np.inf:
        return False
    return any(_expected(candidate, payment, finder) > most for payment in set(candidate.payments))


def _expected(candidate: Candidate, payment: int, finder: Finder) -> float:
    if len(candidate.payments) == 1:
        question = finder.among_invoices(payment)
        longest = candidate.length
    else:
        question, _ = finder.among_partners(payment)
        longest = candidate.length - 1
    size = max(abs(finder.books.units[kind]) for kind in candidate.kinds)
    radius = min(max(size // _NEAR_DIVISOR, candidate.distance), finder.books.reach)
    while (misses := _near_misses(question, longest, radius, finder)) is None:
        radius //= _NARROWING
        if radius <= candidate.distance:
            return np.inf

    spared = finder.grade.spared + 1  # the match is no miss
    if len(misses) <= spared:
        return 0
    steps = _ROUND_STEPS[max(radius, 1) >= _ROUND_STEPS]
    if candidate.distance:  # the payment itself is then off the round figures, so they say nothing
        steps = steps[:1]
    counts = (misses[:, None] % steps == 0).sum(axis=0) - spared
    as_near = 2 * candidate.distance + 1
    places = [2 * (radius // step) + 1 for step in steps.tolist()]
    return float(max(count * as_near / each for count, each in zip(counts.tolist(), places, strict=True)))


def _near_misses(question: Question, longest: int, radius: int, finder: Finder) -> Ints | None:
    """None if they are too many."""
    misses = []
    for size in range(longest, 0, -1):
        sets = finder.sets(question, size, radius, _MOST_NEAR_MISSES)
        if not sets.is_whole:
            return None
        misses.append(sets.misses)
    return np.concatenate(misses)
