"""From a sheet of players to the fairest teams."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from tupik.api.partition import partition
from tupik.formats.source import Opener
from tupik.jobs import checks
from tupik.jobs.copies import Copies
from tupik.jobs.grouped import Grouped
from tupik.jobs.groups import Group
from tupik.jobs.job import Job
from tupik.jobs.problem import Fields, Problem, fields_of
from tupik.jobs.reading import Reader
from tupik.jobs.settings import Settings
from tupik.jobs.shared_settings import EPSILON, METHOD
from tupik.jobs.teams import report
from tupik.jobs.teams.description import APART, EQUAL_SIZES, MIX, OBJECTIVE, PARTS, TOGETHER
from tupik.jobs.teams.doubts import broken_wishes, other_ratings
from tupik.jobs.teams.roles import ROLES
from tupik.jobs.teams.wishes import named_sets
from tupik.jobs.totals import Total
from tupik.model.notes import setting
from tupik.model.results import Split
from tupik.model.status import Status
from tupik.report.blocks import Block
from tupik.report.caveats import Caveat
from tupik.report.output import Output, grouped_rows
from tupik.report.pictures import Picture
from tupik.report.rows import lines_of
from tupik.solvers.methods import registry
from tupik.tables import lookup
from tupik.tables.loaded import Loaded
from tupik.tables.ruling import group_labels

_FIELDS = "parts", "sums", "difference", "bound", "gap", "objective", "optimal", "status", "method", "work"


class MakeTeams(Job):
    objective = "difference"

    def __init__(self, settings: Settings, open_file: Opener) -> None:
        super().__init__(settings, open_file)
        registry.find(settings[METHOD], registry.PLAIN_SUM_METHODS, settings[EPSILON])
        # With a mix to make, a sheet needs no ratings.
        roles = replace(ROLES, weight=replace(ROLES.weight, is_optional=bool(settings[MIX])))
        self.reader = Reader.of(
            settings,
            roles,
            mentioned=settings[TOGETHER] + settings[APART] + settings[MIX],
        )

    @property
    def totals(self) -> Mapping[str, Total]:
        """The objective is that of the group that fares worst."""
        return {"bound": min if self.settings[OBJECTIVE] == "smallest" else max, "gap": max}

    def pose_groups(self, loaded: Loaded, columns: list[int], groups: list[Group]) -> Problem[Any]:
        # Some row must have an entry that a setting names, but not some row of every group.
        for kept in TOGETHER, APART:
            named_sets(loaded, self.settings, kept, must_exist=True)
        problems = [
            _FairestTeams(loaded.only(group.items), self.settings, is_a_group=True) for group in groups
        ]
        return Grouped(loaded, columns, groups, problems, self.totals)

    def pose_whole(self, loaded: Loaded) -> Problem[Split]:
        return _FairestTeams(loaded, self.settings)


class _FairestTeams(Problem[Split]):
    def __init__(self, loaded: Loaded, settings: Settings, is_a_group: bool = False) -> None:
        self.loaded = loaded
        self._copies = Copies.of(loaded.instance)
        together = named_sets(loaded, settings, TOGETHER, must_exist=not is_a_group)
        self._apart = named_sets(loaded, settings, APART, must_exist=not is_a_group)
        self.call = partial(
            partition,
            self._copies.numbers,
            parts=settings[PARTS],
            objective=settings[OBJECTIVE],
            equal_sizes=settings[EQUAL_SIZES],
            together=list(map(self._copies.positions_of, together.values())),
            apart=list(map(self._copies.positions_of, self._apart.values())),
            mix=[self._labels(name) for name in settings[MIX]],
            method=settings[METHOD],
            epsilon=settings[EPSILON],
        )

    def doubts(self, result: Split) -> Iterable[Caveat]:
        loaded = self.loaded
        yield from checks.rows_that_say_no(loaded, range(len(loaded.rows)))
        yield from checks.unknown_states(loaded, range(len(loaded.rows)))
        yield from broken_wishes(loaded, self._by_items(result).parts)
        yield from other_ratings(loaded)
        yield from checks.rivals(loaded, range(len(loaded.rows)))

    def fields(self, result: Split) -> Iterable[Fields]:
        split = self._by_items(result)
        return [fields_of(split, *_FIELDS) | {"rows": [lines_of(self.loaded, team) for team in split.parts]}]

    def report(self, result: Split) -> list[Block]:
        if result.status is Status.INFEASIBLE:
            return report.clash(self._apart, len(result.parts))
        return report.teams(self.loaded, self._by_items(result))

    def picture(self, result: Split) -> Picture:
        return report.picture(self.loaded, self._by_items(result))

    def output(self, result: Split) -> Output:
        return grouped_rows(self.loaded, "part", map(Counter, self._by_items(result).parts))

    def _labels(self, name: str) -> list[str | None]:
        """Each copy's entry in a column to mix. An empty cell is no label."""
        table = self.loaded.table
        labels = group_labels(table, lookup.find(table, name, setting(MIX.name)))
        return [labels[item] or None for item in self._copies.items]

    def _by_items(self, split: Split) -> Split:
        """The split with items of the sheet in place of their copies' positions."""
        return replace(split, parts=tuple(map(self._copies.items_at, split.parts)))
