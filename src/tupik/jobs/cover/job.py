"""From a sheet of packs to the cheapest cover.

The instance's values are the costs, its weights the amounts, and its capacity the need.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from tupik.api.cover import cover
from tupik.formats.source import Opener
from tupik.jobs.cover import report
from tupik.jobs.cover.description import AMOUNT, COST, NEED
from tupik.jobs.cover.roles import ROLES
from tupik.jobs.job import Fields, Job, Problem
from tupik.jobs.reading import Reader, options_of, ruling_of
from tupik.jobs.settings import Settings
from tupik.jobs.shared_settings import EPSILON, VALUE, WEIGHT
from tupik.model.results import Cover
from tupik.report.blocks import Block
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
        self._epsilon = settings[EPSILON]
        if self._epsilon is not None:
            check_epsilon(self._epsilon)
        ruling = ruling_of(settings, open_file)
        options = replace(
            options_of(settings),
            capacity=settings[NEED],
            value=settings[COST] or settings[VALUE],
            weight=settings[AMOUNT] or settings[WEIGHT],
            mentioned=ruling.wording,
        )
        self.reader = Reader(options, ROLES, ruling)

    def pose(self, loaded: Loaded) -> Problem[Cover]:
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

    def fields(self, result: Cover) -> Iterable[Fields]:
        rows = {"rows": lines_of(self.loaded, taken(result))}
        return [choice_fields(result, "cost", "total") | rows | rule_fields(self.loaded, result)]

    def report(self, result: Cover) -> list[Block]:
        return report.cheapest(self.loaded, result)

    def picture(self, result: Cover) -> Picture:
        return report.picture(self.loaded, result)

    def output(self, result: Cover) -> Output:
        return chosen_rows(self.loaded, taken(result))
