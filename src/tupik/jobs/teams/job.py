"""From a sheet of players to the fairest teams."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from tupik.api.partition import partition
from tupik.formats.source import Opener
from tupik.jobs.copies import Copies
from tupik.jobs.job import Fields, Job, Problem, fields_of
from tupik.jobs.reading import Reader, options_of
from tupik.jobs.settings import Setting, Settings
from tupik.jobs.shared_settings import EPSILON, METHOD
from tupik.jobs.teams import report
from tupik.jobs.teams.description import APART, EQUAL_SIZES, OBJECTIVE, PARTS, TOGETHER
from tupik.jobs.teams.roles import ROLES
from tupik.model.results import Split
from tupik.model.status import Status
from tupik.report.blocks import Block
from tupik.report.output import Output, grouped_rows
from tupik.report.pictures import Picture
from tupik.report.rows import lines_of
from tupik.solvers.methods import registry
from tupik.tables.loaded import Loaded
from tupik.tables.ruling import sets_of

_FIELDS = "parts", "sums", "difference", "bound", "gap", "objective", "optimal", "status", "method", "work"


class MakeTeams(Job):
    objective = "difference"

    def __init__(self, settings: Settings, open_file: Opener) -> None:
        registry.find(settings[METHOD], registry.PLAIN_SUM_METHODS, settings[EPSILON])
        self._settings = settings
        mentioned = "\n".join(settings[TOGETHER] + settings[APART])
        self.reader = Reader(replace(options_of(settings), mentioned=mentioned), ROLES)

    def pose(self, loaded: Loaded) -> Problem[Split]:
        return _FairestTeams(loaded, self._settings)


class _FairestTeams(Problem[Split]):
    def __init__(self, loaded: Loaded, settings: Settings) -> None:
        self.loaded = loaded
        self._copies = Copies.of(loaded.instance)
        together = _named_sets(loaded, settings, TOGETHER)
        self._apart = _named_sets(loaded, settings, APART)
        self.call = partial(
            partition,
            self._copies.numbers,
            parts=settings[PARTS],
            objective=settings[OBJECTIVE],
            equal_sizes=settings[EQUAL_SIZES],
            together=list(map(self._copies.positions_of, together.values())),
            apart=list(map(self._copies.positions_of, self._apart.values())),
            method=settings[METHOD],
            epsilon=settings[EPSILON],
        )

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

    def _by_items(self, split: Split) -> Split:
        """The split with items of the sheet in place of their copies' positions."""
        return replace(split, parts=tuple(map(self._copies.items_at, split.parts)))


def _named_sets(loaded: Loaded, settings: Settings, setting: Setting[list[str]]) -> dict[str, list[int]]:
    """The items that a setting keeps together or apart, by what they have in common."""
    sets: dict[str, list[int]] = {}
    for text in settings[setting]:
        sets |= sets_of(loaded.table, text, setting.name)
    return sets
