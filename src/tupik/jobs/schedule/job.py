"""From a task sheet to the shortest schedule."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import Any

from tupik.api.schedule import schedule
from tupik.formats.source import Opener
from tupik.jobs.groups import Group
from tupik.jobs.job import Job, refuse_crossing
from tupik.jobs.problem import Fields, Listing, Problem, fields_of
from tupik.jobs.reading import Reader
from tupik.jobs.schedule import report
from tupik.jobs.schedule.description import PREDECESSORS, RESOURCE
from tupik.jobs.schedule.doubts import doubts_of, left_out_predecessors
from tupik.jobs.schedule.roles import ROLES
from tupik.jobs.schedule.sheet import TaskSheet, predecessors_column, task_sheet
from tupik.jobs.settings import Settings
from tupik.jobs.shared_settings import EPSILON
from tupik.jobs.totals import Total
from tupik.model.errors import InputError
from tupik.model.notes import give
from tupik.model.schedules import Schedule
from tupik.report.blocks import Block
from tupik.report.caveats import Caveat
from tupik.report.output import Output
from tupik.report.pictures import Picture
from tupik.report.rows import lines_of, row_name
from tupik.solvers.scheduling.statement import in_order
from tupik.tables.loaded import Loaded

_FIELDS = (
    *("makespan", "starts", "ends", "critical_path", "bound", "gap"),
    *("optimal", "status", "method", "work", "oversize"),
)


class ScheduleWorks(Job):
    objective = "makespan"

    def __init__(self, settings: Settings, open_file: Opener) -> None:
        super().__init__(settings, open_file)
        mentioned = [*(text.rpartition("=")[0] for text in settings[RESOURCE]), settings[PREDECESSORS] or ""]
        self.reader = Reader.of(settings, ROLES, mentioned=mentioned, quantity="none")

    @property
    def totals(self) -> Mapping[str, Total]:
        """The groups run side by side. `starts`, `ends` and the rows are in the order of the sheet."""
        return {"bound": max, "gap": max, "rows": lambda groups: sorted(chain.from_iterable(groups))}

    def pose_groups(
        self, loaded: Loaded, columns: list[int], groups: list[Group]
    ) -> Problem[Any] | Listing[Any]:
        """Each group may number its works afresh. A name that it lacks may be another group's."""
        try:
            return super().pose_groups(loaded, columns, groups)
        except InputError:
            needs = []
            with suppress(InputError):
                needs = task_sheet(loaded, self.settings[RESOURCE], self.settings[PREDECESSORS]).needs
            refuse_crossing(loaded, groups, needs)
            raise

    def pose_whole(self, loaded: Loaded) -> Problem[Schedule]:
        sheet = task_sheet(loaded, self.settings[RESOURCE], self.settings[PREDECESSORS])
        # The library would refuse a cycle too, but could not name its works.
        in_order(len(sheet.durations), sheet.needs, partial(row_name, loaded))
        if not sheet.needs:
            loaded.table.remark("no work has a predecessor; if some do, " + give(PREDECESSORS.name))
        if not sheet.resources:
            loaded.table.remark(
                "no resource is limited; to limit one, " + give(RESOURCE.name) + " for its column"
            )
        return _ShortestSchedule(loaded, sheet, self.settings)

    def further_columns(self, loaded: Loaded) -> dict[int, str]:
        with suppress(InputError):
            column = predecessors_column(loaded.table, self.settings[PREDECESSORS])
            if column is not None:
                return {column: PREDECESSORS.name}
        return {}


class _ShortestSchedule(Problem[Schedule]):
    def __init__(self, loaded: Loaded, sheet: TaskSheet, settings: Settings) -> None:
        self.loaded = loaded
        self._sheet = sheet
        self._are_links_named = settings[PREDECESSORS] is not None
        works = range(len(sheet.durations))
        self.call = partial(
            schedule,
            durations=sheet.durations,
            needs=sheet.needs,
            demands=[[resource.demands[work] for resource in sheet.resources] for work in works],
            capacities=[resource.capacity for resource in sheet.resources],
            epsilon=settings[EPSILON],
        )

    def doubts(self, result: Schedule) -> Iterable[Caveat]:
        if self._sheet.dropped_links is not None and not self._are_links_named:
            yield left_out_predecessors(self.loaded, self._sheet.dropped_links)
        yield from doubts_of(self.loaded, result)

    def fields(self, result: Schedule) -> Iterable[Fields]:
        return [fields_of(result, *_FIELDS) | {"rows": lines_of(self.loaded, range(len(result.starts)))}]

    def report(self, result: Schedule) -> list[Block]:
        return report.works(self.loaded, self._sheet, result)

    def picture(self, result: Schedule) -> Picture:
        return report.picture(self.loaded, self._sheet, result)

    def output(self, result: Schedule) -> Output:
        return Output(["start", "end"], enumerate(zip(result.starts, result.ends, strict=True)))
