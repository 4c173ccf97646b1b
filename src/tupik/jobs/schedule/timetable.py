"""A schedule in the rows of its sheet: summaries, dates, the critical works, and what each work waits for."""

from bisect import bisect_left
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tupik.jobs.schedule.sheet import TaskSheet
from tupik.model.instance import Number
from tupik.model.schedules import Schedule
from tupik.solvers.scheduling.slack import Loads
from tupik.tables.plans import Days


class Entry(NamedTuple):
    start: Number
    end: Number
    slack: Number
    is_critical: bool
    waits_for: tuple[str, ...]
    """The resources for want of which it starts later than its links allow."""
    days: Days | None


def entries_of(sheet: TaskSheet, schedule: Schedule) -> list[Entry]:
    """One for each row of the sheet. A summary spans its works."""
    causes = _Causes(sheet, schedule)
    critical = causes.critical()
    network = sheet.network
    calendar = sheet.windows.calendar
    entries = []
    for row in range(network.own):
        rows = network.works_in(row)
        works = [sheet.places[each] for each in [each for each in rows if each < network.own] or rows]
        start = min(schedule.starts[work] for work in works)
        end = max(schedule.ends[work] for work in works)
        days = None
        if calendar is not None:
            is_held = any(work in sheet.earliest and sheet.earliest[work].time == start for work in works)
            days = calendar.dates_of(Fraction(start), Fraction(end), is_held)
        entries.append(
            Entry(
                start=start,
                end=end,
                slack=min(schedule.slack[work] for work in works),
                is_critical=not critical.isdisjoint(works),
                waits_for=() if network.is_summary(row) else causes.waits_for(works[0]),
                days=days,
            )
        )
    return entries


class _Causes:
    """Why each work starts no sooner."""

    def __init__(self, sheet: TaskSheet, schedule: Schedule) -> None:
        self._sheet = sheet
        self._schedule = schedule
        self._starts = starts = [_exact(start) for start in schedule.starts]
        self._ends = ends = [_exact(end) for end in schedule.ends]

        self._ready: list[int | Fraction] = [0] * len(starts)
        """When its links and its own earliest start would let each work start."""
        for work, limit in sheet.earliest.items():
            self._ready[work] = max(limit.time, Fraction(0))
        self._held_back_by = defaultdict(list)
        for tie, _ in sheet.network.ties:
            later, earlier = sheet.places[tie.later], sheet.places[tie.earlier]
            ready = (ends if tie.kind[0] == "F" else starts)[earlier] + tie.lag
            if tie.kind[1] == "F":
                ready -= ends[later] - starts[later]
            self._ready[later] = max(self._ready[later], ready)
            if ready == starts[later]:
                self._held_back_by[later].append(earlier)

        self._capacities = np.array([_exact(resource.capacity) for resource in sheet.resources], object)
        demands = [list(map(_exact, row)) for row in sheet.demands]
        for off in sheet.time_off:
            demands.append(
                [
                    self._capacities[off.resource] * (place == off.resource)
                    for place in range(len(self._capacities))
                ]
            )
        self._demands = np.array(demands, object).reshape(len(demands), len(self._capacities))
        self._loads = Loads.of(
            np.array([*starts, *(_exact(off.start) for off in sheet.time_off)], object),
            np.array([*ends, *(_exact(off.end) for off in sheet.time_off)], object),
            self._demands,
        )
        self._times: list[int | Fraction] = self._loads.times.tolist()

    def waits_for(self, work: int) -> tuple[str, ...]:
        """Those that have no room for it just before it starts."""
        start = self._starts[work]
        step = bisect_left(self._times, start) - 1
        if start == self._ready[work] or step < 0:
            return ()
        return tuple(self._sheet.resources[place].name for place in self._lacking(work, step))

    def critical(self) -> set[int]:
        """The works that end the project, and each that one of those, or another such, directly waits for."""
        ending_at = defaultdict(list)
        for work, end in enumerate(self._ends):
            ending_at[end].append(work)
        waiting = list(ending_at[max(self._ends, default=0)])
        critical = set(waiting)
        while waiting:
            work = waiting.pop()
            start = self._starts[work]
            step = bisect_left(self._times, start)
            blocking = [
                other
                for other in ending_at[start]
                if self._starts[other] < start < self._ends[work]
                and any(self._demands[work, place] for place in self._lacking(other, step))
            ]
            waiting += {*self._held_back_by[work], *blocking} - critical
            critical.update(self._held_back_by[work], blocking)
        return critical

    def _lacking(self, work: int, step: int) -> list[int]:
        """The resources of which a step of the loads leaves too little for the work."""
        held = self._demands[work].nonzero()[0].tolist()
        return [
            place
            for place in held
            if self._loads.held[step, place] + self._demands[work, place] > self._capacities[place]
        ]


def _exact(number: Number) -> int | Fraction:
    """A number that adds up without rounding. Integers are the quicker."""
    return number if isinstance(number, int) else Fraction(number)
