"""A task sheet as the arguments of the library's search."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from tupik.api.schedule import schedule_around
from tupik.jobs.schedule import durations
from tupik.jobs.schedule.days import working_time_of
from tupik.jobs.schedule.description import HOLIDAY, OFF, PREDECESSORS, RESOURCE, START
from tupik.jobs.schedule.links import link_columns
from tupik.jobs.schedule.network import Network
from tupik.jobs.schedule.resources import resources_of
from tupik.jobs.schedule.windows import Limit, Windows
from tupik.jobs.settings import Settings
from tupik.model.decimals import number_text, simplest
from tupik.model.errors import InputError
from tupik.model.instance import Number
from tupik.model.notes import give, setting
from tupik.model.schedules import Link, Schedule, TimeOff
from tupik.report.rows import row_name
from tupik.tables import lookup
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role
from tupik.tables.table import quoted
from tupik.tables.vocabulary import folded

_SECONDS_AN_HOUR = 3600


class TaskSheet:
    """The search knows a *work* by its place in `network.works`, which has the work's row."""

    def __init__(self, loaded: Loaded, settings: Settings) -> None:
        table = loaded.table
        loaded.refuse_negative(loaded.chosen[Role.WEIGHT], loaded.weights)
        self.loaded = loaded
        self.time = working_time_of(settings, table.plan)
        self.unit = durations.unit_of(loaded)
        self._is_in_seconds = durations.is_in_seconds(loaded)
        self.link_columns = link_columns(table, settings[PREDECESSORS])
        table.accounted.update(column for column, _ in self.link_columns)
        self.network = network = Network(loaded, self.link_columns, self.time, self.unit)
        self.resources = resources_of(loaded, settings[RESOURCE])
        self.windows = Windows(loaded, network, settings, self.time, self.unit)
        self.time_off = self._time_off(settings)

        self.places = {row: work for work, row in enumerate(network.works)}
        self.durations = [loaded.weights.numbers[row] if row < network.own else 0 for row in network.works]
        self.needs: list[Any] = []
        for tie, _ in network.ties:
            pair = self.places[tie.later], self.places[tie.earlier]
            self.needs.append(pair if tie.is_plain else Link(*pair, tie.kind, simplest(tie.lag)))
        self.demands = [
            [resource.demands[row] if row < network.own else 0 for resource in self.resources]
            for row in network.works
        ]

        self.earliest: dict[int, Limit] = {}
        self.deadlines: dict[int, Limit] = {}
        """The strictest limit of each work that has one."""
        for limit in sorted(
            self.windows.limits, key=lambda limit: -limit.time if limit.is_deadline else limit.time
        ):
            for row in network.works_in(limit.row):
                (self.deadlines if limit.is_deadline else self.earliest)[self.places[row]] = limit

    def call(self, epsilon: float | None) -> Callable[..., Schedule]:
        def times(limits: dict[int, Limit]) -> list[Number | None]:
            return [
                simplest(limits[work].time) if work in limits else None for work in range(len(self.durations))
            ]

        return partial(
            schedule_around,
            self.time_off,
            self.durations,
            self.needs,
            self.demands,
            [resource.capacity for resource in self.resources],
            times(self.earliest),
            times(self.deadlines),
            epsilon=epsilon,
        )

    def name(self, row: int) -> str:
        if row < self.network.own:
            return row_name(self.loaded, row)
        return self.loaded.table.numbered([self.network.lines[row]])

    @property
    def shown_unit(self) -> Fraction:
        """What reports count in. Seconds are too fine for people, and become hours."""
        return Fraction(_SECONDS_AN_HOUR if self._is_in_seconds else 1)

    def figure(self, time: Number) -> str:
        """A working time where room is short."""
        return self.show(time) if self._is_in_seconds else self.loaded.weights.notation.figure(_rounded(time))

    def show(self, time: Number) -> str:
        """A working time in a report."""
        if self._is_in_seconds:
            return f"{number_text(_rounded(Fraction(time) / _SECONDS_AN_HOUR))} h"
        return self.loaded.weights.notation.show(_rounded(time))

    def _time_off(self, settings: Settings) -> list[TimeOff]:
        """Each resource's days off, with those that touch joined."""
        calendar = self.windows.calendar
        if calendar is None:
            holidays = settings[HOLIDAY]
            days_off = settings[OFF]
            if holidays or days_off:
                dated = HOLIDAY.name if holidays else OFF.name
                raise InputError(setting(dated) + " needs a date to start from; " + give(START.name))
            return []
        places = {folded(resource.name): place for place, resource in enumerate(self.resources)}
        for name, _ in settings[OFF]:
            is_in_another_group = self.loaded.taken_from is not None and any(
                folded(name) in folded(cell) for row in self.loaded.whole_table.rows for cell in row
            )
            if folded(name) not in places and not is_in_another_group:
                names = [resource.name for resource in self.resources]
                raise InputError(
                    setting(OFF.name) + f": no resource is called {quoted(name)}{lookup.nearest(name, names)}"
                )

        stretches = [
            (places[folded(name)], *calendar.stretch_of(days))
            for name, days in [*self.loaded.table.plan.days_off, *settings[OFF]]
            if folded(name) in places
        ]
        joined: list[TimeOff] = []
        for resource, start, end in sorted(stretches):
            start = max(start, Fraction(0))
            if joined and joined[-1].resource == resource and start <= joined[-1].end:
                joined[-1] = joined[-1]._replace(end=max(joined[-1].end, simplest(end)))
            elif start < end:
                joined.append(TimeOff(resource, simplest(start), simplest(end)))
        return joined


def _rounded(time: Number) -> Number:
    """With no idle zeros; and to the hundredth, if its decimals never end."""
    exact = simplest(Fraction(time))
    return simplest(round(exact, 2)) if isinstance(exact, Fraction) else exact
