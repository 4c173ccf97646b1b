"""What the engines of many-way partition are given, and the best split so far.

A split is held as `homes`: for each group, the part that it is in.
"""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints, running_totals
from tupik.solvers.common.incumbent import Minimum

SPREAD = "spread"
LARGEST = "largest"
SMALLEST = "smallest"
OBJECTIVES = SPREAD, LARGEST, SMALLEST

_ROUGH_BITS = 58
"""Kernels get weights whose magnitudes sum to so many bits. The rest of a word is room for their sums."""


class RoughTeams(NamedTuple):
    """The teams in words, for kernels. Weights that are too wide have lost their last bits.

    Of the sets that are kept apart, group g is in `sets[first_set[g] : first_set[g + 1]]`.
    """

    weights: Ints
    sizes: Ints
    first_set: Ints
    sets: Ints


class Window(NamedTuple):
    """What every sum of a better split lies within, and the most by which two differ."""

    low: int
    high: int
    spread: int


class Teams(NamedTuple):
    """Groups that stay whole, by falling magnitude, and the rules for putting them in parts.

    A split's *score* is its spread, its largest sum, or its smallest sum negated: less is better.
    """

    weights: Ints
    sizes: Ints
    """How many members each group has."""
    apart: list[list[int]]
    """Sets of groups. A part has one group at most from each."""
    parts: int
    fewest: int
    """The fewest members that a part may have."""
    most: int
    """The most members that a part may have."""
    objective: str

    @property
    def is_free(self) -> bool:
        """Whether any split is allowed."""
        return not self.apart and self.fewest == 0 and self.most >= self.sizes.sum()

    @property
    def shift(self) -> int:
        """The bits that `rough` drops."""
        magnitude = int(np.abs(self.weights).sum())
        return max(magnitude.bit_length() - _ROUGH_BITS, 0)

    def rough(self) -> RoughTeams:
        """The teams for kernels, with their weights rounded down to fit in words."""
        memberships = [(group, number) for number, rivals in enumerate(self.apart) for group in rivals]
        groups, sets = np.array(memberships, np.int64).reshape(-1, 2).T
        return RoughTeams(
            weights=(self.weights >> self.shift).astype(np.int64),
            sizes=self.sizes,
            first_set=running_totals(np.bincount(groups, minlength=len(self.weights))),
            sets=sets[groups.argsort()],
        )

    def score(self, low: int, high: int) -> int:
        """The score of a split whose smallest sum is `low` and whose largest is `high`."""
        if self.objective == SPREAD:
            return high - low
        if self.objective == LARGEST:
            return high
        return -low

    def window(self, score: int) -> Window:
        """The window for splits of this score or less, in `rough` weights."""
        # A part is at its extreme when all the others are as far the other way as the score allows.
        total = int(self.weights.sum())
        others = self.parts - 1
        if self.objective == SPREAD:
            low = -((others * score - total) // self.parts)
            high = (total + others * score) // self.parts
        elif self.objective == LARGEST:
            low = total - others * score
            high = score
        else:
            low = -score
            high = total + others * score

        # No sum reaches this far from zero, and with the ends clipped to it they will fit in words.
        reach = int(np.abs(self.weights).sum()) + 1
        low = min(max(low, -reach), reach)
        high = min(max(high, -reach), reach)
        spread = high - low
        if self.objective == SPREAD:
            spread = min(spread, score)

        # Rounding down takes less than one from each weight, so the window widens by what a sum can lose.
        shift = self.shift
        lost = len(self.weights) + 1 if shift else 0
        return Window(low=(low >> shift) - lost, high=high >> shift, spread=(spread >> shift) + lost)

    def sums(self, homes: Ints) -> Ints:
        """Each part's exact sum."""
        sums = np.zeros(self.parts, self.weights.dtype)
        np.add.at(sums, homes, self.weights)
        return sums

    def members(self, homes: Ints) -> list[Ints]:
        """For each part, the positions whose home it is, ascending."""
        ends = np.bincount(homes, minlength=self.parts).cumsum()
        return np.split(homes.argsort(kind="stable"), ends[:-1])

    def allows(self, homes: Ints) -> bool:
        """Whether a split obeys the limits on members, and keeps apart what it must."""
        sizes = np.bincount(homes, self.sizes, self.parts)
        if sizes.min() < self.fewest or sizes.max() > self.most:
            return False
        return all(len(set(homes[rivals].tolist())) == len(rivals) for rivals in self.apart)


class Splits(Minimum[Ints | None]):
    """The best split so far, and a bound on the score.

    At first there is no split. If the bound then rises to `score`, it is proved that none is allowed.
    """

    def __init__(self, teams: Teams, bound: int) -> None:
        above_every_score = int(np.abs(teams.weights).sum()) + 1
        super().__init__(above_every_score, None, bound)
        self.teams = teams

    @property
    def score(self) -> int:
        return self.objective

    @property
    def homes(self) -> Ints | None:
        return self.answer

    def offer(self, homes: Ints) -> None:
        """Keep a copy of the split if it is allowed, and the best yet."""
        sums = self.teams.sums(homes)
        score = self.teams.score(int(sums.min()), int(sums.max()))
        if score < self.score and self.teams.allows(homes):
            self._keep(score, homes.copy())
