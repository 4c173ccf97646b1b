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

_MOST_FURTHER_ROWS = 2  # of a match that contests a shorter one

_MOST_NEAR_MISSES = 512
_NARROWING = 8  # of the window, when it holds more than that


def is_chancy(candidate: Candidate, finder: Finder, free: Ints) -> bool:
    """`free` has the rows of each kind that no match takes."""
    grade = finder.grade
    if grade.most_chance == np.inf:
        return False
    if finder.books.is_contrived(candidate.payments, candidate.invoices):
        return True
    chance = max(_expected(candidate, payment, finder) for payment in set(candidate.payments))
    if chance == 0 or chance > grade.most_chance:
        return chance > 0
    further_rows = _MOST_FURTHER_ROWS if chance > grade.most_contested_chance else 0
    return _is_contested(candidate, further_rows, finder, free)


def _is_contested(candidate: Candidate, further_rows: int, finder: Finder, free: Ints) -> bool:
    """Whether another match, on free rows, could be the true one. A longer one must be no less exact."""
    if candidate.length + further_rows == 1 and not candidate.is_inexact:
        return False  # any other is a tie, which is found without this
    free = free.copy()
    np.add.at(free, list(candidate.kinds), 1)
    for length in range(1, min(candidate.length + further_rows, finder.books.longest) + 1):
        is_as_likely = length < candidate.length or (length == candidate.length and candidate.is_inexact)
        radius = finder.books.tolerance if is_as_likely else candidate.distance
        for payment in set(candidate.payments):
            if any(other != candidate for other in finder.within(payment, length, radius, free)):
                return True
    return False


def _expected(candidate: Candidate, payment: int, finder: Finder) -> float:
    question = finder.question(payment, are_instalments=len(candidate.payments) > 1)
    longest = candidate.length - question.fixed
    size = max(abs(finder.books.units[kind]) for kind in candidate.kinds)
    radius = min(max(size // _NEAR_DIVISOR, candidate.distance), finder.books.reach)
    while (misses := _near_misses(question, longest, radius, finder)) is None:
        radius //= _NARROWING
        if radius <= candidate.distance:
            return np.inf

    spared = finder.grade.spared + 1  # the match is no miss
    if len(misses) <= spared:
        return 0
    steps = _round_steps(radius, misses)
    if candidate.distance:  # the payment itself is then off the round figures, so they say nothing
        steps = steps[:1]
    counts = (misses[:, None] % steps == 0).sum(axis=0) - spared
    as_near = 2 * candidate.distance + 1
    places = [2 * (radius // step) + 1 for step in steps.tolist()]
    return float(max(count * as_near / each for count, each in zip(counts.tolist(), places, strict=True)))


def _round_steps(radius: int, misses: Ints) -> Ints:
    """1, 5, 10, 50 and so on. Floating-point residue in one cell can make a cent 10^12 units."""
    steps = [1]
    while (step := steps[-1] * (5 if len(steps) % 2 else 2)) <= radius:
        steps.append(step)
    return np.array(steps, misses.dtype)


def _near_misses(question: Question, longest: int, radius: int, finder: Finder) -> Ints | None:
    """None if they are too many."""
    misses = []
    for size in range(longest, 0, -1):
        sets = finder.sets(question, size, radius, _MOST_NEAR_MISSES)
        if not sets.is_whole:
            return None
        misses.append(sets.misses)
    return np.concatenate(misses)
