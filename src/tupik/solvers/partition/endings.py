"""A bound for weights with a few different remainders, such as prices that end in .49, .95 and .99.

A part's *tally* says how many weights of each remainder it has, and so fixes the remainder of its sum.
Within a window, each tally thus has a least and a greatest sum. A split has tallies that use every weight,
and sums that add up to the total. If dynamic programming finds no such tallies, the window holds no split.
"""

import math
from collections.abc import Generator, Iterator
from functools import reduce

import numpy as np

from tupik.model.arrays import NARROW, Ints, running_totals
from tupik.solvers.common.remainders import modulus_of_few_classes
from tupik.solvers.partition.teams import Splits, Teams

MOST_CLASSES = 4
_MOST_GROUPS = 200
_MOST_TALLIES = 20_000
_MOST_PAIRS = 1 << 21
"""Of a tally so far and one for the next part. With more, a window is given up."""

_STEP_WORK = 20_000
_PAIR_WORK = 8


def turns(splits: Splits) -> Iterator[int]:
    """Raise the bound as far as the remainders allow, by bisection. Yields the work of each step."""
    teams = splits.teams
    if len(teams.weights) > _MOST_GROUPS or teams.shift or teams.weights.min() < 0 or teams.sizes.max() > 1:
        return
    modulus = modulus_of_few_classes(teams.weights, min(MOST_CLASSES, len(teams.weights) // 3))
    if modulus is None:
        return
    remainders = teams.weights % modulus
    classes = [teams.weights[remainders == remainder] for remainder in np.unique(remainders)]
    if math.prod(len(weights) + 1 for weights in classes) > _MOST_TALLIES:
        return

    tallies = _Tallies(teams, classes, modulus)
    possible = splits.bound + modulus  # no remainder keeps the sums further from their ideal
    while splits.bound < min(possible, splits.score):
        score = (splits.bound + min(possible, splits.score)) // 2
        if (yield from tallies.allow(score)):
            possible = score
        else:
            splits.tighten(score + 1)


class _Tallies:
    """Every tally that a part's size allows. Its *code* has a digit for each class, with room to add two."""

    def __init__(self, teams: Teams, classes: list[Ints], modulus: int) -> None:
        def by_tally(terms: list[Ints]) -> Ints:
            return reduce(np.add.outer, terms).ravel()

        counts = [np.arange(len(weights) + 1) for weights in classes]
        places = np.cumprod([1, *(2 * len(each) for each in counts)])
        codes = by_tally([each * place for each, place in zip(counts, places, strict=False)])
        self._teams = teams
        self._modulus = modulus
        self._whole = int(codes[-1])
        self._is_tally = np.zeros(places[-1], np.bool_)
        self._is_tally[codes] = True

        sizes = by_tally(counts)
        is_allowed = (teams.fewest <= sizes) & (sizes <= teams.most)
        self._codes = codes[is_allowed]
        self._lightest = by_tally([running_totals(np.sort(weights)) for weights in classes])[is_allowed]
        self._heaviest = by_tally([running_totals(np.sort(weights)[::-1]) for weights in classes])[is_allowed]

    def allow(self, score: int) -> Generator[int, None, bool]:
        """Whether the remainders leave room for a split of this score or less."""
        window = self._teams.window(score)
        mean = int(self._teams.weights.sum()) // self._teams.parts
        last_low = min(window.high - window.spread, mean)
        for low in range(window.low, max(last_low, window.low) + 1):
            if (yield from self._allow_within(low, min(low + window.spread, window.high))):
                return True
        return False

    def _allow_within(self, low: int, high: int) -> Generator[int, None, bool]:
        # Each sum that a tally can have differs from its lightest by a multiple of the modulus.
        least = np.maximum(self._lightest, low + (self._lightest - low) % self._modulus)
        greatest = np.minimum(self._heaviest, high - (high - self._lightest) % self._modulus)
        fits = least <= greatest
        codes, least, greatest = self._codes[fits], least[fits], greatest[fits]

        # For each tally of the parts so far together: the least and the greatest that their sums add up to.
        reached = lows = highs = np.zeros(1, np.int64)
        for _ in range(self._teams.parts):
            pairs = len(reached) * len(codes)
            if pairs > _MOST_PAIRS:
                return True
            joined = np.add.outer(reached, codes).ravel()
            lows_by_code = np.full(len(self._is_tally), NARROW)
            highs_by_code = np.full(len(self._is_tally), -1)
            np.minimum.at(lows_by_code, joined, np.add.outer(lows, least).ravel())
            np.maximum.at(highs_by_code, joined, np.add.outer(highs, greatest).ravel())
            reached = np.flatnonzero(self._is_tally & (highs_by_code >= 0))
            lows, highs = lows_by_code[reached], highs_by_code[reached]
            yield _STEP_WORK + _PAIR_WORK * pairs + len(self._is_tally)

        total = int(self._teams.weights.sum())
        return bool(((reached == self._whole) & (lows <= total) & (total <= highs)).any())
