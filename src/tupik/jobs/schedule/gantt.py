"""A schedule as a Gantt chart, with each resource's load."""

from collections import defaultdict
from fractions import Fraction
from itertools import accumulate, count

from tupik.jobs.schedule.report import by_start
from tupik.jobs.schedule.resources import Resource
from tupik.jobs.schedule.sheet import TaskSheet
from tupik.jobs.schedule.timetable import Entry
from tupik.model.schedules import Schedule
from tupik.report.pictures import Bar, Picture, Piece, Profile, Tick, drawn
from tupik.report.rows import row_name

# Places in the pictures' colours.
_CRITICAL = 4
_OTHER = 0
_SUMMARY = 7

_MOST_TICKS = 7


def picture(sheet: TaskSheet, schedule: Schedule, entries: list[Entry]) -> Picture:
    """In the order of starting; but with summaries in the sheet's, where each stands over its works."""
    network = sheet.network

    def bar(row: int) -> Bar:
        entry = entries[row]
        is_critical = entry.is_critical and not network.is_summary(row)
        colour = _SUMMARY if network.is_summary(row) else _CRITICAL if is_critical else _OTHER
        length = Fraction(entry.end) - Fraction(entry.start)
        piece = Piece(start=drawn(entry.start), length=drawn(length), name="", figure="", colour=colour)
        ends = map(str, entry.days) if entry.days else map(sheet.figure, entry[:2])
        return Bar(row_name(sheet.loaded, row), 0, [piece], " to ".join(dict.fromkeys(ends)))

    rows = range(len(entries)) if len(network.works) < len(network.rows) else by_start(entries)
    title = f"With its critical works in red, the project takes {sheet.show(schedule.makespan)}"
    profiles = tuple(_profile(resource, sheet, entries) for resource in sheet.resources)
    chart = Picture.of(title, map(bar, rows), len(entries), profiles)
    return chart._replace(ticks=_ticks(sheet, Fraction(schedule.makespan)))


def _ticks(sheet: TaskSheet, makespan: Fraction) -> tuple[Tick, ...]:
    """At round working times, or at the mornings of working days."""
    calendar = sheet.windows.calendar
    if not makespan:
        return ()
    unit = sheet.shown_unit if calendar is None else 1 / sheet.time.days_in(sheet.unit)
    strides = (unit * digit * 10**power for power in count() for digit in (1, 2, 5))
    stride = next(stride for stride in strides if makespan <= stride * _MOST_TICKS)
    times = [stride * place for place in range(makespan // stride + 1)]
    if calendar is None:
        return tuple(Tick(drawn(time), sheet.show(time)) for time in times)
    return tuple(Tick(drawn(time), str(calendar.dates_of(time, time + unit)[0])) for time in times)


def _profile(resource: Resource, sheet: TaskSheet, entries: list[Entry]) -> Profile:
    changes: dict[float, Fraction] = defaultdict(Fraction)
    for row, (entry, demand) in enumerate(zip(entries, resource.demands, strict=True)):
        if demand and not sheet.network.is_summary(row):
            changes[drawn(entry.start)] += Fraction(demand)
            changes[drawn(entry.end)] -= Fraction(demand)
    times = sorted(changes)
    loads = accumulate(changes[time] for time in times)
    return Profile(resource.name, drawn(resource.capacity), times, list(map(drawn, loads)))
