"""From a sheet of packs to the cheapest cover.

The instance's values are the costs, its weights the amounts, and its capacity the need.
"""

from collections.abc import Iterable
from functools import partial

from tupik.api.cover import cover
from tupik.formats.source import Opener
from tupik.jobs.choice_checks import doubts_of_choice
from tupik.jobs.cover import report
from tupik.jobs.cover.description import NEED
from tupik.jobs.cover.roles import ROLES
from tupik.jobs.job import Job
from tupik.jobs.problem import Fields, Problem
from tupik.jobs.reading import Reader, ruling_of
from tupik.jobs.settings import Settings
from tupik.jobs.shared_settings import EPSILON
from tupik.model.results import Cover
from tupik.report.blocks import Block
from tupik.report.caveats import Caveat
from tupik.report.choices import choice_fields, taken
from tupik.report.output import Output, chosen_rows
from tupik.report.pictures import Picture
from tupik.report.rows import lines_of
from tupik.report.rules import rule_fields
from tupik.runtime.watch import check_epsilon
from tupik.tables.loaded import Loaded


class CoverNeed(Job):
    objective = "cost"

    def __init__(self, settings: Settings, open_file: Opener) -> None:
        super().__init__(settings, open_file)
        self._epsilon = settings[EPSILON]
        if self._epsilon is not None:
            check_epsilon(self._epsilon)
        self.reader = Reader.of(
            settings,
            ROLES,
            ruling=ruling_of(settings, open_file),
            capacity=settings[NEED],
        )

    def pose_whole(self, loaded: Loaded) -> Problem[Cover]:
        return _CheapestCover(loaded, self._epsilon)


class _CheapestCover(Problem[Cover]):
    def __init__(self, loaded: Loaded, epsilon: float | None) -> None:
        self.loaded = loaded
        instance = loaded.instance
        self.call = partial(
            cover,
            costs=instance.values,
            amounts=instance.weights,
            need=instance.capacity,
            quantities=instance.quantities,
            rules=instance.rules,
            epsilon=epsilon,
        )

    def doubts(self, result: Cover) -> Iterable[Caveat]:
        return doubts_of_choice(self.loaded, taken(result))

    def fields(self, result: Cover) -> Iterable[Fields]:
        rows = {"rows": lines_of(self.loaded, taken(result))}
        return [choice_fields(result, "cost", "total") | rows | rule_fields(self.loaded, result)]

    def report(self, result: Cover) -> list[Block]:
        return report.cheapest(self.loaded, result)

    def picture(self, result: Cover) -> Picture:
        return report.picture(self.loaded, result)

    def output(self, result: Cover) -> Output:
        return chosen_rows(self.loaded, taken(result))
