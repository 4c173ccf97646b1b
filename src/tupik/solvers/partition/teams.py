"""What the engines of many-way partition are given, and the best split so far."""

from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints, running_totals
from tupik.solvers.common.incumbent import Minimum

OBJECTIVES = SPREAD, LARGEST, SMALLEST = "spread", "largest", "smallest"

_BITS = 58


class Rough(NamedTuple):
    """The teams in words, for kernels. Group g is in the sets `sets[starts[g]:starts[g + 1]]`."""

    weights: Ints
    sizes: Ints
    starts: Ints
    sets: Ints


class Window(NamedTuple):
    """What every sum of a better split lies within, and the most by which two differ."""

    low: int
    high: int
    spread: int


class Teams(NamedTuple):
    """Groups that stay whole, by falling magnitude. Each part has `fewest` to `most` members, and one group
    at most from each set that is `apart`.

    A split's *score* is its spread, its largest sum, or its smallest sum negated: less is better.
    """

    weights: Ints
    sizes: Ints
    apart: list[list[int]]
    parts: int
    fewest: int
    most: int
    objective: str

    @property
    def is_free(self) -> bool:
        """Whether any split is allowed."""
        return not self.apart and self.fewest == 0 and self.most >= self.sizes.sum()

    @property
    def shift(self) -> int:
        """The bits that `rough` drops."""
        return max(int(np.abs(self.weights).sum()).bit_length() - _BITS, 0)

    def rough(self) -> Rough:
        members = np.array(
            [(group, place) for place, own in enumerate(self.apart) for group in own], np.int64
        ).reshape(-1, 2)
        starts = running_totals(np.bincount(members[:, 0], minlength=len(self.weights)))
        return Rough(
            (self.weights >> self.shift).astype(np.int64),
            self.sizes,
            starts,
            members[members[:, 0].argsort(), 1].copy(),
        )

    def score(self, low: int, high: int) -> int:
        return high - low if self.objective == SPREAD else high if self.objective == LARGEST else -low

    def window(self, score: int) -> Window:
        """For splits of this score or less, in `rough` weights: wide enough for what rounding down has
        lost.
        """
        whole, others, reach = int(self.weights.sum()), self.parts - 1, int(np.abs(self.weights).sum())
        if self.objective == SPREAD:
            low, high = -((others * score - whole) // self.parts), (whole + others * score) // self.parts
        else:
            low, high = (
                (whole - others * score, score)
                if self.objective == LARGEST
                else (-score, whole + others * score)
            )
        low, high = (min(max(end, -reach - 1), reach + 1) for end in (low, high))
        spread, lost = (
            min(score, high - low) if self.objective == SPREAD else high - low,
            (len(self.weights) + 1) * bool(self.shift),
        )
        return Window((low >> self.shift) - lost, high >> self.shift, (spread >> self.shift) + lost)

    def sums(self, homes: Ints) -> Ints:
        sums = np.zeros(self.parts, self.weights.dtype)
        np.add.at(sums, homes, self.weights)
        return sums

    def members(self, homes: Ints) -> list[Ints]:
        """For each part, the positions whose home it is, ascending."""
        return np.split(homes.argsort(kind="stable"), np.bincount(homes, minlength=self.parts).cumsum()[:-1])

    def allows(self, homes: Ints) -> bool:
        sizes = np.bincount(homes, self.sizes, self.parts)
        return (
            self.fewest <= sizes.min()
            and sizes.max() <= self.most
            and all(len(set(homes[own].tolist())) == len(own) for own in self.apart)
        )


class Splits(Minimum[Ints | None]):
    """The best split so far, as each group's part, and a bound on the score."""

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
