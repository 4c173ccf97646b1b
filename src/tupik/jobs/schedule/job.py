"""From a task sheet to the shortest schedule."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

from tupik.formats.source import Opener
from tupik.jobs.groups import Group
from tupik.jobs.job import Job, refuse_crossing
from tupik.jobs.problem import Fields, Listing, Placings, Problem, fields_of
from tupik.jobs.reading import Reader
from tupik.jobs.schedule import durations, gantt, report
from tupik.jobs.schedule.description import PREDECESSORS, RESOURCE
from tupik.jobs.schedule.doubts import doubts_of
from tupik.jobs.schedule.links import link_columns
from tupik.jobs.schedule.roles import ROLES
from tupik.jobs.schedule.sheet import TaskSheet
from tupik.jobs.schedule.timetable import Entry, entries_of
from tupik.jobs.settings import Settings
from tupik.jobs.shared_settings import EPSILON
from tupik.jobs.totals import Total
from tupik.model.errors import InputError
from tupik.model.notes import give
from tupik.model.schedules import Link, Schedule
from tupik.model.status import Status
from tupik.report.blocks import Block
from tupik.report.caveats import Caveat
from tupik.report.output import Output
from tupik.report.pictures import Picture
from tupik.report.rows import lines_of
from tupik.solvers.scheduling.statement import in_order
from tupik.tables.loaded import Loaded


class ScheduleWorks(Job):
    objective = "makespan"

    def __init__(self, settings: Settings, open_file: Opener) -> None:
        super().__init__(settings, open_file)
        mentioned = [*(text.rpartition("=")[0] for text in settings[RESOURCE]), settings[PREDECESSORS] or ""]
        reader = Reader.of(settings, ROLES, mentioned=mentioned, quantity="none")
        self.reader = reader._replace(own_way=partial(durations.read, settings))

    @property
    def totals(self) -> Mapping[str, Total]:
        """The groups run side by side. `starts`, `ends` and the rows are in the order of the sheet."""
        return {"bound": max, "gap": max, "rows": lambda groups: sorted(chain.from_iterable(groups))}

    def pose_groups(
        self, loaded: Loaded, columns: list[int], groups: list[Group]
    ) -> Problem[Any] | Listing[Any]:
        """Each group may number its works afresh. A name that it lacks may be another group's."""
        accounted = set(loaded.table.accounted)
        try:
            return super().pose_groups(loaded, columns, groups)
        except InputError:
            links = []
            with suppress(InputError):
                loaded.table.accounted = accounted
                network = TaskSheet(loaded, self.settings).network
                links = [tie[:2] for tie in network.stated if max(tie[:2]) < network.own]
            refuse_crossing(loaded, groups, links)
            raise

    def pose_whole(self, loaded: Loaded) -> Problem[Schedule]:
        # The sheet accounts for the columns that it uses, and the next group must find them again.
        loaded = replace(loaded, table=replace(loaded.table, accounted=set(loaded.table.accounted)))
        sheet = TaskSheet(loaded, self.settings)
        # The library would refuse a cycle too, but could not name its works.
        pairs = [need for need in sheet.needs if not isinstance(need, Link)]
        in_order(len(sheet.durations), pairs, lambda work: sheet.name(sheet.network.works[work]))
        if not sheet.needs:
            loaded.table.remark("no work has a predecessor; if some do, " + give(PREDECESSORS.name))
        for column, lists_successors in sheet.link_columns:
            if lists_successors:
                loaded.table.remark(
                    f"{loaded.table.title(column)} lists the works that come after", column=column
                )
        if not sheet.resources and "none" not in self.settings[RESOURCE]:
            loaded.table.remark(
                "no resource is limited; to limit one, " + give(RESOURCE.name) + " for its column"
            )
        return _ShortestSchedule(sheet, self.settings)

    def further_columns(self, loaded: Loaded) -> dict[int, str]:
        with suppress(InputError):
            found = link_columns(loaded.table, self.settings[PREDECESSORS])
            if len(found) == 1:
                return {found[0].column: PREDECESSORS.name}
        return {}


class _ShortestSchedule(Problem[Schedule]):
    def __init__(self, sheet: TaskSheet, settings: Settings) -> None:
        self.loaded = sheet.loaded
        self.call = sheet.call(settings[EPSILON])
        self._sheet = sheet
        self._settings = settings
        self._last: tuple[Schedule, list[Entry]] | None = None

    def _entries(self, result: Schedule) -> list[Entry]:
        """One for each row, or none if there is no schedule."""
        if self._last is None or self._last[0] is not result:
            self._last = result, [] if result.status is Status.INFEASIBLE else entries_of(self._sheet, result)
        return self._last[1]

    def doubts(self, result: Schedule) -> Iterable[Caveat]:
        return doubts_of(self._sheet, self._entries(result), self._settings)

    def fields(self, result: Schedule) -> Iterable[Fields]:
        entries = self._entries(result)
        sheet = self._sheet
        fields = fields_of(result, "makespan")
        fields["starts"] = [entry.start for entry in entries]
        fields["ends"] = [entry.end for entry in entries]
        fields |= fields_of(result, "critical_path", "bound", "gap", "optimal", "status", "method", "work")
        fields["oversize"] = [sheet.network.works[work] for work in result.oversize]
        fields["rows"] = lines_of(self.loaded, range(len(entries)))
        fields["slack"] = [entry.slack for entry in entries]
        fields["critical"] = [entry.is_critical for entry in entries]
        fields["waits_for"] = [entry.waits_for for entry in entries]
        fields["clash"] = report.clashing(sheet, result)
        if sheet.windows.calendar is not None:
            fields["start_dates"] = [str(entry.days[0]) for entry in entries if entry.days]
            fields["end_dates"] = [str(entry.days[1]) for entry in entries if entry.days]
        return [fields]

    def report(self, result: Schedule) -> list[Block]:
        if result.status is Status.INFEASIBLE:
            return report.infeasible(self._sheet, result)
        return report.works(self._sheet, result, self._entries(result))

    def picture(self, result: Schedule) -> Picture:
        return gantt.picture(self._sheet, result, self._entries(result))

    def placings(self, result: Schedule) -> Placings | None:
        """By their dates, if they have any."""
        placings = super().placings(result)
        if placings is None or self._sheet.windows.calendar is None:
            return placings
        days = (str(entry.days[0]) if entry.days else "" for entry in self._entries(result))
        return [(name, day) for (name, _), day in zip(placings, days, strict=True)]

    def output(self, result: Schedule) -> Output:
        titles = ["start", "end", "slack", "critical", "waits for"]
        if self._sheet.windows.calendar is not None:
            titles += ["first day", "last day"]
        rows = [
            (
                *entry[:3],
                "yes" if entry.is_critical else "no",
                ", ".join(entry.waits_for),
                *map(str, entry.days or ()),
            )
            for entry in self._entries(result)
        ]
        return Output(titles, enumerate(rows))
