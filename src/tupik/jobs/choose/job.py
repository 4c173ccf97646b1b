"""From a sheet of items to the best choice, or to a ranking of the best few."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from tupik.batch.knapsacks import solve_instance
from tupik.formats.source import Opener
from tupik.jobs.choice_checks import doubts_of_choice
from tupik.jobs.choose import report
from tupik.jobs.choose.description import BEST, CAPACITY
from tupik.jobs.choose.roles import ROLES
from tupik.jobs.job import Job
from tupik.jobs.problem import Fields, Problem, gravest
from tupik.jobs.reading import Reader, ruling_of
from tupik.jobs.settings import Settings
from tupik.jobs.shared_settings import BY, EPSILON, METHOD
from tupik.model.errors import InputError
from tupik.model.instance import Instance
from tupik.model.notes import Note, remark, setting
from tupik.model.results import Packing
from tupik.model.status import Status
from tupik.report.blocks import Block
from tupik.report.caveats import Caveat
from tupik.report.choices import packing_fields, taken
from tupik.report.output import Output, chosen_rows
from tupik.report.pictures import Picture
from tupik.report.rows import lines_of
from tupik.report.rules import rule_fields
from tupik.report.verdicts import Verdict, verdict_of
from tupik.runtime.watch import Progress, Watch
from tupik.solvers.common.items import Items
from tupik.solvers.methods import registry
from tupik.solvers.methods.choice import ranked
from tupik.tables.loaded import Loaded


class Choose(Job):
    def __init__(self, settings: Settings, open_file: Opener) -> None:
        super().__init__(settings, open_file)
        self._method = settings[METHOD]
        self._epsilon = settings[EPSILON]
        self._places = settings[BEST]
        registry.find(self._method, registry.KNAPSACK_METHODS, self._epsilon)
        if self._places is not None and self._method not in ("auto", "dead-end"):
            cause = " searches the dead ends, so it cannot use "
            raise InputError(setting(BEST.name) + cause + setting(METHOD.name, self._method))
        self.spreads_one = self._method == "dead-end" and self._places is None and settings[BY] is None
        if self._places is not None and settings[BY] not in (None, "none"):
            raise InputError(setting(BEST.name) + " ranks one choice, so it takes no " + setting(BY.name))
        self.reader = Reader.of(
            settings,
            ROLES,
            ruling=ruling_of(settings, open_file),
            capacity=settings[CAPACITY],
        )

    def pose_whole(self, loaded: Loaded) -> Problem[Any]:
        if self._places is None:
            return _BestChoice(loaded, self._method, self._epsilon)
        return _Ranking(loaded, self._places)


class _BestChoice(Problem[Packing]):
    def __init__(self, loaded: Loaded, method: str, epsilon: float | None) -> None:
        self.loaded = loaded
        self.call = partial(solve_instance, method, epsilon, loaded.instance)

    def doubts(self, result: Packing) -> Iterable[Caveat]:
        return doubts_of_choice(self.loaded, taken(result))

    def fields(self, result: Packing) -> Iterable[Fields]:
        rows = {"rows": lines_of(self.loaded, taken(result))}
        return [packing_fields(result) | rows | rule_fields(self.loaded, result)]

    def report(self, result: Packing) -> list[Block]:
        return report.choice(self.loaded, result)

    def picture(self, result: Packing) -> Picture:
        return report.picture(self.loaded, result)

    def output(self, result: Packing) -> Output:
        return chosen_rows(self.loaded, taken(result))


class _Ranking(Problem[list[Packing]]):
    """The picture and the output are those of the best. A ranking of dead ends is empty if none fits."""

    def __init__(self, loaded: Loaded, places: int) -> None:
        self.loaded = loaded
        self.call = partial(_rank, loaded.instance, places)

    def status(self, result: list[Packing]) -> Status:
        return gravest(packing.status for packing in result) if result else Status.INFEASIBLE

    def verdict(self, result: list[Packing]) -> Verdict:
        return verdict_of(result[-1] if result else None)

    def notes(self, result: list[Packing]) -> list[Note]:
        return [] if result else [remark("no packing stays within the capacity")]

    def doubts(self, result: list[Packing]) -> Iterable[Caveat]:
        return doubts_of_choice(self.loaded, taken(result[0]))

    def fields(self, result: list[Packing]) -> Iterable[Fields]:
        for rank, packing in enumerate(result, start=1):
            yield {"rank": rank} | packing_fields(packing) | rule_fields(self.loaded, packing)

    def report(self, result: list[Packing]) -> list[Block]:
        return report.ranking(self.loaded, result) if result else []

    def picture(self, result: list[Packing]) -> Picture:
        return report.picture(self.loaded, result[0])

    def output(self, result: list[Packing]) -> Output:
        return chosen_rows(self.loaded, taken(result[0]))


def _rank(instance: Instance, places: int, progress: Progress | None, **limits: Any) -> list[Packing]:
    numbers = instance.values, instance.weights, instance.capacity
    if instance.rules:
        # Not `best_packings`, which drops the one infeasible packing that names the rules that clash.
        items = Items.of(*numbers, instance.quantities)
        return ranked(items, instance.rules, places, Watch(**limits), progress)
    from tupik.api.best_dead_ends import best_dead_ends

    return best_dead_ends(*numbers, places, quantities=instance.quantities, progress=progress, **limits)
