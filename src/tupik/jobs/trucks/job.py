"""From a sheet of crates to the most valuable load."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from tupik.api.multiple_knapsack import multiple_knapsack
from tupik.formats.source import Opener
from tupik.jobs import checks
from tupik.jobs.copies import Copies
from tupik.jobs.job import Job
from tupik.jobs.problem import Fields, Problem, fields_of
from tupik.jobs.reading import Reader
from tupik.jobs.settings import Settings
from tupik.jobs.shared_settings import EPSILON
from tupik.jobs.trucks import report
from tupik.jobs.trucks.description import CAPACITIES
from tupik.jobs.trucks.roles import ROLES
from tupik.model.containers import Load
from tupik.report.blocks import Block
from tupik.report.caveats import Caveat
from tupik.report.output import Output, grouped_rows
from tupik.report.pictures import Picture
from tupik.report.rows import lines_of
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role

_FIELDS = "value", "parts", "weights", "bound", "gap", "optimal", "status", "method", "work"


class LoadTrucks(Job):
    def __init__(self, settings: Settings, open_file: Opener) -> None:
        super().__init__(settings, open_file)
        self.reader = Reader.of(settings, ROLES)

    def pose_whole(self, loaded: Loaded) -> Problem[Load]:
        return _BestLoad(loaded, self.settings)


class _BestLoad(Problem[Load]):
    def __init__(self, loaded: Loaded, settings: Settings) -> None:
        self.loaded = loaded
        loaded.refuse_negative(loaded.chosen[Role.WEIGHT], loaded.weights)
        self._copies = Copies.of(loaded.instance)
        self._capacities = [loaded.number(text, CAPACITIES.name) for text in settings[CAPACITIES]]
        self.call = partial(
            multiple_knapsack,
            values=[loaded.instance.values[item] for item in self._copies.items],
            weights=self._copies.numbers,
            capacities=self._capacities,
            epsilon=settings[EPSILON],
        )

    def doubts(self, result: Load) -> Iterable[Caveat]:
        yield from checks.rivals(self.loaded, range(len(self.loaded.rows)))
        yield from checks.rows_that_say_no(
            self.loaded, {item for truck in self._by_items(result).parts for item in truck}
        )
        yield from checks.second_limits(self.loaded)

    def fields(self, result: Load) -> Iterable[Fields]:
        load = self._by_items(result)
        return [fields_of(load, *_FIELDS) | {"rows": [lines_of(self.loaded, truck) for truck in load.parts]}]

    def report(self, result: Load) -> list[Block]:
        return report.trucks(self.loaded, self._capacities, self._by_items(result))

    def picture(self, result: Load) -> Picture:
        return report.picture(self.loaded, self._capacities, self._by_items(result))

    def output(self, result: Load) -> Output:
        return grouped_rows(self.loaded, "container", map(Counter, self._by_items(result).parts))

    def _by_items(self, load: Load) -> Load:
        """The load with items of the sheet in place of their copies' positions."""
        return replace(load, parts=tuple(map(self._copies.items_at, load.parts)))
