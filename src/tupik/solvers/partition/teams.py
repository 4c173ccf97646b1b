"""What the engines of many-way partition are given, and the best split so far.

A split is held as `homes`: for each group, the part that it is in.
"""

from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from tupik.model.arrays import Flags, Ints, running_totals
from tupik.solvers.common.incumbent import Minimum

SPREAD = "spread"
LARGEST = "largest"
SMALLEST = "smallest"
OBJECTIVES = SPREAD, LARGEST, SMALLEST

_ROUGH_BITS = 58
"""Kernels get weights whose magnitudes sum to so many bits. The rest of a word is room for their sums."""


class RoughTeams(NamedTuple):
    """The teams in words, for kernels. Weights that are too wide have lost their last bits.

    Of the sets that are kept apart, group g is in `sets[first_set[g] : first_set[g + 1]]`. Its members'
    labels are `labels[first_label[g] : first_label[g + 1]]`.
    """

    weights: Ints
    sizes: Ints
    first_set: Ints
    sets: Ints
    first_label: Ints
    labels: Ints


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
    mix: list[Ints]
    """For each label, the group of each member that has it. Two parts' counts of it differ by one at most."""
    parts: int
    fewest: int
    """The fewest members that a part may have."""
    most: int
    """The most members that a part may have."""
    objective: str

    @property
    def is_free(self) -> bool:
        """Whether any split is allowed."""
        return not self.apart and not self.mix and self.fewest == 0 and self.most >= self.sizes.sum()

    @property
    def is_plain(self) -> bool:
        """Whether each group is one member of no negative weight, with no rule but perhaps equal sizes."""
        return not self.apart and not self.mix and self.sizes.max() == 1 and self.weights.min() >= 0

    @property
    def label_totals(self) -> Ints:
        """How many members have each label."""
        return np.array([len(bearers) for bearers in self.mix], np.int64)

    @property
    def shift(self) -> int:
        """The bits that `rough` drops."""
        magnitude = int(np.abs(self.weights).sum())
        return max(magnitude.bit_length() - _ROUGH_BITS, 0)

    def rough(self) -> RoughTeams:
        """The teams for kernels, with their weights rounded down to fit in words."""
        memberships = [(group, number) for number, rivals in enumerate(self.apart) for group in rivals]
        groups, sets = np.array(memberships, np.int64).reshape(-1, 2).T
        first_label, labels = by_group(self.mix, len(self.weights))
        return RoughTeams(
            weights=(self.weights >> self.shift).astype(np.int64),
            sizes=self.sizes,
            first_set=running_totals(np.bincount(groups, minlength=len(self.weights))),
            sets=sets[groups.argsort()],
            first_label=first_label,
            labels=labels,
        )

    def kinds(self) -> Ints:
        """A number for each group, which it shares with those that no rule can tell from it.

        Large groups have the least numbers, and then those with rare labels: they are the hardest to place.
        """
        sets = sorted([*map(np.array, self.apart), *self.mix], key=len)
        firsts, numbers = by_group(sets, len(self.weights))
        traits = [
            (-size, *numbers[first:end].tolist(), len(sets))
            for size, (first, end) in zip(self.sizes.tolist(), pairwise(firsts.tolist()), strict=True)
        ]
        kind_of = {trait: kind for kind, trait in enumerate(sorted(set(traits)))}
        return np.array([kind_of[trait] for trait in traits], np.int64)

    def twins(self) -> Flags:
        """Whether each group is just like the one before, so that the two can change places in any split."""
        kinds = self.kinds()
        is_twin = np.zeros(len(kinds), np.bool_)
        is_twin[1:] = (self.weights[1:] == self.weights[:-1]) & (kinds[1:] == kinds[:-1])
        return is_twin

    def reordered(self, order: Ints) -> "Teams":
        """The same teams, with their groups in this order."""
        places = order.argsort()
        return self._replace(
            weights=self.weights[order],
            sizes=self.sizes[order],
            apart=[places[rivals].tolist() for rivals in self.apart],
            mix=[places[bearers] for bearers in self.mix],
        )

    def score(self, low: int, high: int) -> int:
        """The score of a split whose smallest sum is `low` and whose largest is `high`."""
        if self.objective == SPREAD:
            return high - low
        if self.objective == LARGEST:
            return high
        return -low

    def window(self, score: int, extremes: tuple[int, int] | None = None) -> Window:
        """The window for splits of this score or less, in `rough` weights. See `Splits.narrow`."""
        # A part is at its extreme when all the others are as far the other way as the score allows.
        total = int(self.weights.sum())
        others = self.parts - 1
        if self.objective == SPREAD:
            low = -((others * score - total) // self.parts)
            high = (total + others * score) // self.parts
            if extremes is not None:
                smallest, largest = extremes
                low = max(low, largest - score)
                high = min(high, smallest + score)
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
        """Whether a split obeys the limits on members, mixes the labels, and keeps apart what it must."""
        sizes = np.bincount(homes, self.sizes, self.parts)
        if sizes.min() < self.fewest or sizes.max() > self.most:
            return False
        if not all(is_even(homes[bearers], self.parts) for bearers in self.mix):
            return False
        return all(len(set(homes[rivals].tolist())) == len(rivals) for rivals in self.apart)


def is_even(homes: Ints, parts: int) -> bool:
    """Whether any two parts' counts among these homes differ by one at most."""
    counts = np.bincount(homes, minlength=parts)
    return bool(counts.max() - counts.min() <= 1)


def by_group(sets: list[Ints], groups: int) -> tuple[Ints, Ints]:
    """Sets of groups turned inside out: group g is in those of `numbers[firsts[g] : firsts[g + 1]]`."""
    if not sets:
        return np.zeros(groups + 1, np.int64), np.zeros(0, np.int64)
    members = np.concatenate(sets)
    numbers = np.repeat(np.arange(len(sets)), [len(each) for each in sets])
    firsts = running_totals(np.bincount(members, minlength=groups))
    return firsts, numbers[members.argsort(kind="stable")]


class Splits(Minimum[Ints | None]):
    """The best split so far, and a bound on the score.

    At first there is no split. If the bound then rises to `score`, it is proved that none is allowed.
    """

    def __init__(self, teams: Teams, bound: int) -> None:
        above_every_score = int(np.abs(teams.weights).sum()) + 1
        super().__init__(above_every_score, None, bound)
        self.teams = teams
        self._extremes: tuple[int, int] | None = None

    @property
    def score(self) -> int:
        return self.objective

    @property
    def homes(self) -> Ints | None:
        return self.answer

    def narrow(self, low: int, high: int) -> None:
        """Record that every split's smallest sum is at most `low`, and its largest at least `high`."""
        if self._extremes is not None:
            low = min(low, self._extremes[0])
            high = max(high, self._extremes[1])
        self._extremes = low, high
        self.tighten(self.teams.score(low, high))

    def absorb(self, own: Self) -> None:
        super().absorb(own)
        if own._extremes is not None and own._extremes != self._extremes:
            self.narrow(*own._extremes)

    def window(self, score: int) -> Window:
        """The window for splits of this score or less, by all that is known."""
        return self.teams.window(score, self._extremes)

    def offer(self, homes: Ints) -> None:
        """Keep a copy of the split if it is allowed, and the best yet."""
        sums = self.teams.sums(homes)
        score = self.teams.score(int(sums.min()), int(sums.max()))
        if score < self.score and self.teams.allows(homes):
            self._keep(score, homes.copy())
