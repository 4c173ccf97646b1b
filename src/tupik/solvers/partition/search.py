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
from tupik.solvers.partition.teams import SMALLEST, SPREAD, Splits, Teams
from tupik.solvers.rules.statement import read_links


class Dividing(Search[Split]):
    """Members that stay together are one group, and weights are over their common divisor."""

    def __init__(
        self, numbers: Column, parts: int, objective: str, equal_sizes: bool, together: Any, apart: Any
    ) -> None:
        self._numbers, count = numbers, len(numbers.units)
        self._together, self._apart = _sets(together, count, "together"), _sets(apart, count, "apart")
        _, groups, sizes = np.unique(_joined(self._together, count), return_inverse=True, return_counts=True)
        weights = np.zeros(len(sizes), numbers.units.dtype)
        np.add.at(weights, groups, numbers.units)
        self._unit, order = common_divisor(weights) or 1, np.argsort(-np.abs(weights), kind="stable")
        self._groups = order.argsort()[groups]
        rivals = [self._groups[own].tolist() for own in self._apart if len(own) > 1]
        limits = (count // parts, -(-count // parts)) if equal_sizes else (0, count)
        self._teams = teams = Teams(
            integer_array(weights[order] // self._unit), sizes[order], rivals, parts, *limits, objective
        )
        self._splits = Splits(teams, least_score(teams))
        if sizes.max(initial=0) > teams.most or any(len(own) > min(len(set(own)), parts) for own in rivals):
            self._splits.tighten(self._splits.score)

    def run(self, watch: Watch) -> None:
        if not self._splits.proved:
            engines.solve(self._splits, watch)

    def standing(self) -> tuple[Number, Number] | None:
        splits, scale = self._splits, self._numbers.scale
        if splits.homes is None:
            return None
        # The score of the smallest sum is its negative.
        unit = -self._unit if self._teams.objective == SMALLEST else self._unit
        return scale.restore_with_bound(splits.score * unit, splits.bound * unit)

    def gauge(self) -> Gap | None:
        """For the spread, the share is of the mean sum, since the least spread is usually next to nothing."""
        splits, teams = self._splits, self._teams
        if splits.homes is None or teams.objective != SPREAD:
            return super().gauge()
        return Fraction(splits.score - splits.bound), Fraction(abs(int(teams.weights.sum())), teams.parts)

    def result(self, stopped: Status | None) -> Split | None:
        (units, scale), splits, teams = self._numbers, self._splits, self._teams
        if splits.homes is None or (figures := self.standing()) is None:
            zero = scale.restore(0)
            empty = Split(
                ((),) * teams.parts,
                (zero,) * teams.parts,
                zero,
                zero,
                Status.INFEASIBLE,
                "auto",
                splits.work,
                teams.objective,
            )
            return empty if splits.proved else None
        homes = splits.homes[self._groups]
        members = teams.members(homes)
        members.sort(key=lambda own: own[0] if len(own) else len(units))
        sums = [int(units[own].sum()) for own in members]
        kept = all(len(set(homes[own].tolist())) <= 1 for own in self._together) and all(
            len(set(homes[own].tolist())) == len(own) for own in self._apart
        )
        even = all(teams.fewest <= len(own) <= teams.most for own in members)
        confirm(
            kept
            and even
            and teams.score(min(sums), max(sums)) == splits.score * self._unit
            and splits.bound <= splits.score,
            "a split",
        )
        parts, status = tuple(tuple(own.tolist()) for own in members), status_of(splits.proved, stopped)
        return Split(
            parts,
            tuple(map(scale.restore, sums)),
            scale.restore(max(sums) - min(sums)),
            figures[1],
            status,
            "auto",
            splits.work,
            teams.objective,
        )


def _sets(given: Iterable[Iterable[int]], count: int, name: str) -> list[Ints]:
    links = read_links(() if given is None else given, 0, count, name, are_needs=False)
    return np.split(links.items, links.starts[1:-1]) if len(links.items) else []


def _joined(sets: list[Ints], count: int) -> Ints:
    """For each member, one that stands for all that it must stay with."""
    leaders = list(range(count))

    def leader(member: int) -> int:
        while leaders[member] != member:
            leaders[member] = leaders[leaders[member]]
            member = leaders[member]
        return member

    for own in sets:
        for member in own[1:].tolist():
            leaders[leader(member)] = leader(int(own[0]))
    return np.array(list(map(leader, range(count))) if sets else leaders, np.int64)
