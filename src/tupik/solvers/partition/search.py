"""A partition into many parts, from the caller's numbers to a checked split."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from tupik.model.arrays import Ints, common_divisor, integer_array
from tupik.model.instance import Number
from tupik.model.numbers import Column
from tupik.model.results import Split
from tupik.model.status import Status
from tupik.runtime.search import Search, confirm, status_of
from tupik.runtime.watch import Gap, Watch
from tupik.solvers.partition import engines
from tupik.solvers.partition.bounds import least_score
from tupik.solvers.partition.labels import read_labels
from tupik.solvers.partition.teams import SMALLEST, SPREAD, Splits, Teams, is_even
from tupik.solvers.rules.statement import read_links


class Dividing(Search[Split]):
    """One call of `partition` with many parts or with rules. The caller's numbers are its *members*.

    The engines get `Teams`, in which members that stay together are one group, and weights are over their
    common divisor.
    """

    has_rounds = True

    def __init__(
        self,
        numbers: Column,
        parts: int,
        objective: str,
        equal_sizes: bool,
        together: Any,
        apart: Any,
        mix: Any,
    ) -> None:
        count = len(numbers.units)
        self._numbers = numbers
        self._together = _sets(together, count, "together")
        self._apart = _sets(apart, count, "apart")
        self._mix = read_labels(mix, count)

        leaders = _leaders(self._together, count)
        _, unsorted_groups, sizes = np.unique(leaders, return_inverse=True, return_counts=True)
        weights = np.zeros(len(sizes), numbers.units.dtype)
        np.add.at(weights, unsorted_groups, numbers.units)
        order = np.argsort(-np.abs(weights), kind="stable")
        self._groups = order.argsort()[unsorted_groups]  # each member's
        self._unit = common_divisor(weights) or 1

        if equal_sizes:
            fewest, most = count // parts, -(-count // parts)
        else:
            fewest, most = 0, count
        teams = Teams(
            weights=integer_array(weights[order] // self._unit),
            sizes=sizes[order],
            apart=[self._groups[rivals].tolist() for rivals in self._apart if len(rivals) > 1],
            mix=[self._groups[bearers] for bearers in self._mix],
            parts=parts,
            fewest=fewest,
            most=most,
            objective=objective,
        )
        if teams.mix:
            # The searches skip twins only where they are neighbours.
            order = np.lexsort((teams.kinds(), _runs(np.abs(teams.weights))))
            teams = teams.reordered(order)
            self._groups = order.argsort()[self._groups]
        self._teams = teams
        self._splits = Splits(teams, least_score(teams))

        # There is no split if a group is too large, or if rivals share a group or outnumber the parts.
        has_oversize_group = sizes.max(initial=0) > most
        if has_oversize_group or any(len(rivals) > min(len(set(rivals)), parts) for rivals in teams.apart):
            self._splits.tighten(self._splits.score)

        # Nor is there one if a group has more of a label than a part may.
        if any(np.bincount(bearers).max() > -(-len(bearers) // parts) for bearers in teams.mix):
            self._splits.tighten(self._splits.score)

    def run(self, watch: Watch) -> None:
        if not self._splits.proved:
            engines.solve(self._splits, watch)

    def standing(self) -> tuple[Number, Number] | None:
        splits = self._splits
        if splits.homes is None:
            return None
        # The score of the smallest sum is its negative.
        unit = -self._unit if self._teams.objective == SMALLEST else self._unit
        return self._numbers.scale.restore_with_bound(splits.score * unit, splits.bound * unit)

    def gauge(self) -> Gap | None:
        """For the spread, the share is of the mean sum, since the least spread is usually next to nothing."""
        splits = self._splits
        teams = self._teams
        if splits.homes is None or teams.objective != SPREAD:
            return super().gauge()
        mean = Fraction(int(teams.weights.sum()), teams.parts)
        return Fraction(splits.score - splits.bound), abs(mean)

    def result(self, stopped: Status | None) -> Split | None:
        splits = self._splits
        standing = self.standing()
        if splits.homes is None or standing is None:
            return self._infeasible() if splits.proved else None

        units, scale = self._numbers
        homes = splits.homes[self._groups]
        parts = self._teams.members(homes)
        parts.sort(key=lambda part: part[0] if len(part) else len(units))  # the empty ones last
        sums = [int(units[part].sum()) for part in parts]
        self._check(homes, parts, sums)
        _, bound = standing
        return Split(
            parts=tuple(tuple(part.tolist()) for part in parts),
            sums=tuple(map(scale.restore, sums)),
            difference=scale.restore(max(sums) - min(sums)),
            bound=bound,
            status=status_of(splits.proved, stopped),
            method="auto",
            work=splits.work,
            objective=self._teams.objective,
        )

    def _infeasible(self) -> Split:
        zero = self._numbers.scale.restore(0)
        return Split(
            parts=((),) * self._teams.parts,
            sums=(zero,) * self._teams.parts,
            difference=zero,
            bound=zero,
            status=Status.INFEASIBLE,
            method="auto",
            work=self._splits.work,
            objective=self._teams.objective,
        )

    def _check(self, homes: Ints, parts: list[Ints], sums: list[int]) -> None:
        """Hold a split of the members against the caller's rules, and against the score claimed for it."""
        splits = self._splits
        teams = self._teams
        keeps_together = all(len(set(homes[friends].tolist())) <= 1 for friends in self._together)
        keeps_apart = all(len(set(homes[rivals].tolist())) == len(rivals) for rivals in self._apart)
        keeps_sizes = all(teams.fewest <= len(part) <= teams.most for part in parts)
        keeps_mix = all(is_even(homes[bearers], teams.parts) for bearers in self._mix)
        has_its_score = teams.score(min(sums), max(sums)) == splits.score * self._unit
        is_allowed = keeps_together and keeps_apart and keeps_sizes and keeps_mix
        confirm(is_allowed and has_its_score and splits.bound <= splits.score, "a split")


def _sets(given: Iterable[Iterable[int]] | None, count: int, name: str) -> list[Ints]:
    """The caller's sets of members, checked."""
    links = read_links(() if given is None else given, 0, count, name, are_needs=False)
    if len(links.items) == 0:
        return []
    return np.split(links.items, links.starts[1:-1])


def _runs(numbers: Ints) -> Ints:
    """For each number, which run of equal neighbours it is in."""
    return np.append(0, np.cumsum(numbers[1:] != numbers[:-1]))


def _leaders(together: list[Ints], count: int) -> Ints:
    """For each member, one that stands for all that it must stay with. This is union-find."""
    parents = list(range(count))
    if not together:
        return np.array(parents, np.int64)

    def leader(member: int) -> int:
        while parents[member] != member:
            parents[member] = parents[parents[member]]
            member = parents[member]
        return member

    for friends in together:
        for member in friends[1:].tolist():
            parents[leader(member)] = leader(int(friends[0]))
    return np.array([leader(member) for member in range(count)], np.int64)
