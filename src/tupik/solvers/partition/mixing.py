"""A first split that keeps a mix, or the proof that there is none.

Labels, sets that are kept apart and equal sizes all ask that some members be shared out evenly, so here
all are *labels*. A label is even just when the sum of the squares of its counts is least, and swaps bring
that sum down. With three lists there may be no even split, so an exact search takes turns with the swaps.
"""

from collections.abc import Iterator

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.turns import Engine, take_turns
from tupik.runtime.watch import Watch
from tupik.solvers.partition import assigning
from tupik.solvers.partition.teams import Splits, Teams, by_group

STEPS_A_TURN = 100
"""The swaps that are tried between two looks at the limits."""

FEWEST_STEPS = 2000
"""So many are tried before the exact search starts, which spares most rosters the wait for its kernel."""

_STEP_WORK = 20_000  # the charge for a step, in the work of the exact search

_GROUPS_A_CHECK = 4096
"""So many groups are placed between two looks at the limits."""

_WANDERING = 0.3
"""The share of steps that start from any group. They open new ways where the uneven labels have none."""

_TEMPERATURE = 0.3
"""The mean of the loss that a step may cause. More escapes dead ends sooner, but undoes more."""


def first_split(splits: Splits, watch: Watch) -> None:
    """Offer an allowed split, or prove that there is none."""
    mixture = _Mixture(splits.teams, watch)
    splits.offer(mixture.homes)
    engines = [
        Engine(_swapping(splits, mixture)),
        Engine(_searching(splits, watch), delay=FEWEST_STEPS * _STEP_WORK),
    ]
    take_turns(engines, lambda: splits.homes is not None or splits.proved, watch)


def _swapping(splits: Splits, mixture: "_Mixture") -> Iterator[int]:
    """Swap until every label is even. Yields the work of each turn."""
    while True:
        for _ in range(STEPS_A_TURN):
            uneven = mixture.uneven_labels()
            if len(uneven) == 0:
                splits.offer(mixture.homes)
                return
            mixture.step(uneven)
            splits.work += 1
        yield STEPS_A_TURN * _STEP_WORK


def _searching(splits: Splits, watch: Watch) -> Iterator[int]:
    """Search without the weights, so that the groups of a kind are twins. Yields the work of each turn."""
    teams = splits.teams
    order = teams.kinds().argsort(kind="stable")
    weightless = Splits(teams.reordered(order)._replace(weights=np.zeros(len(order), np.int64)), 0)
    for work in assigning.turns(weightless, watch):
        splits.work += weightless.work
        weightless.work = 0
        if weightless.homes is not None:
            splits.offer(weightless.homes[order.argsort()])
        elif weightless.proved:
            splits.tighten(splits.score)
        yield work


class _Mixture:
    """A split that may break the rules, with each label's count in each part."""

    def __init__(self, teams: Teams, watch: Watch) -> None:
        groups = len(teams.weights)
        self._bearers = [*teams.mix, *map(np.array, teams.apart)]
        if teams.most < teams.sizes.sum():
            self._bearers.append(np.repeat(np.arange(groups), teams.sizes))

        # An entry is one label of one member.
        self._first_entry, self._entry_labels = by_group(self._bearers, groups)
        self._entry_groups = np.repeat(np.arange(groups), np.diff(self._first_entry))
        self._squares = np.zeros(groups, np.int64)
        """For each group, the sum of the squares of its own counts."""
        for bearers in self._bearers:
            holders, amounts = np.unique(bearers, return_counts=True)
            self._squares[holders] += amounts**2

        self._kinds = teams.kinds()
        self._random = np.random.default_rng(0)
        self._counts = watch.zeros((len(self._bearers), teams.parts), np.int64)
        self.homes = np.zeros(groups, np.int64)
        self._deal(teams, watch)

    def uneven_labels(self) -> Ints:
        return np.flatnonzero(np.ptp(self._counts, axis=1) > 1)

    def step(self, uneven: Ints) -> None:
        """Take a group, mostly one too many of an uneven label, and make its best move or swap."""
        random = self._random
        homes = self.homes
        counts = self._counts
        if random.random() < _WANDERING:
            group = int(random.integers(len(homes)))
            is_open = np.arange(counts.shape[1]) != homes[group]
        else:
            label = uneven[random.integers(len(uneven))]
            bearers = self._bearers[label]
            crowded = bearers[counts[label, homes[bearers]] == counts[label].max()]
            group = int(crowded[random.integers(len(crowded))])
            is_open = counts[label] < counts[label].max() - 1
        is_partner = is_open[homes] & (self._kinds != self._kinds[group])

        # The choices are a move to each part, and then a swap with each group. Noise breaks the ties.
        losses = np.where(np.concatenate((is_open, is_partner)), self._losses(group), np.inf)
        choice = int((losses + random.random(len(losses))).argmin())
        if losses[choice] > random.exponential(_TEMPERATURE):
            return
        if choice < len(is_open):
            self._move(group, choice)
        else:
            partner = choice - len(is_open)
            part = int(homes[group])
            self._move(group, int(homes[partner]))
            self._move(partner, part)

    def _losses(self, group: int) -> Ints:
        """Half of what the squares grow by if the group moves to each part, or swaps with each group."""
        homes = self.homes
        counts = self._counts
        part = homes[group]
        labels = self._labels_of(group)
        crowding = counts[labels].sum(axis=0)
        moves = crowding - crowding[part] + self._squares[group]

        # A partner moves the other way, and the labels that the two share stay where they are.
        shared = np.bincount(labels, minlength=len(counts))
        crowding_here = (counts[:, part] - 2 * shared)[self._entry_labels]
        crowding_there = counts[self._entry_labels, homes[self._entry_groups]]
        returns = np.bincount(self._entry_groups, crowding_here - crowding_there, len(homes)) + self._squares
        return np.concatenate((moves, moves[homes] + returns))

    def _deal(self, teams: Teams, watch: Watch) -> None:
        """Kind by kind, give each group to the lightest of the parts that have least of its labels."""
        weights = teams.rough().weights
        sums = np.zeros(teams.parts, np.int64)
        for placed, group in enumerate(self._kinds.argsort(kind="stable").tolist(), 1):
            if placed % _GROUPS_A_CHECK == 0:
                watch.check()
            labels = self._labels_of(group)
            crowding = self._counts[labels].sum(axis=0)
            emptiest = np.flatnonzero(crowding == crowding.min())
            part = emptiest[sums[emptiest].argmin()]
            self.homes[group] = part
            sums[part] += weights[group]
            np.add.at(self._counts[:, part], labels, 1)

    def _move(self, group: int, part: int) -> None:
        labels = self._labels_of(group)
        np.add.at(self._counts[:, self.homes[group]], labels, -1)
        np.add.at(self._counts[:, part], labels, 1)
        self.homes[group] = part

    def _labels_of(self, group: int) -> Ints:
        return self._entry_labels[self._first_entry[group] : self._first_entry[group + 1]]
