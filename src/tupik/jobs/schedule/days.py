"""The calendar: which days are worked, and the dates that moments of working time fall on."""

import math
from datetime import date
from fractions import Fraction

import numpy as np

from tupik.jobs.schedule.description import HOLIDAY, HOURS_PER_DAY, START, WORKDAYS
from tupik.jobs.schedule.working_time import WorkingTime
from tupik.jobs.settings import Settings
from tupik.model.errors import InputError
from tupik.tables.plans import Days, PlanFacts

_USUAL_WORKDAYS = frozenset(range(5))
_USUAL_HOURS = 8

_MOST_WORKING_DAYS = 400_000
_MOST_HOLIDAYS = 100_000


def working_time_of(settings: Settings, facts: PlanFacts) -> WorkingTime:
    workdays = settings[WORKDAYS]
    days = len(workdays) if workdays else facts.days_per_week or len(facts.workdays or _USUAL_WORKDAYS)
    return WorkingTime(
        Fraction(settings[HOURS_PER_DAY] or facts.hours_per_day or _USUAL_HOURS), Fraction(days)
    )


class Calendar:
    """Working time counts from the first working day from `start` on. `day` is a day of it."""

    def __init__(self, start: date, day: Fraction, settings: Settings, facts: PlanFacts) -> None:
        workdays = settings[WORKDAYS] or facts.workdays or _USUAL_WORKDAYS
        stretches = [*facts.holidays, *settings[HOLIDAY]]
        if sum((last - first).days + 1 for first, last in stretches) > _MOST_HOLIDAYS:
            raise InputError(f"at most {_MOST_HOLIDAYS:,} days can be holidays")
        holidays = [np.arange(np.datetime64(first), np.datetime64(last) + 1) for first, last in stretches]
        self._days = np.busdaycalendar(
            weekmask=[weekday in workdays for weekday in range(7)],
            holidays=np.concatenate([np.zeros(0, "M8[D]"), *holidays]),
        )
        self._first = np.busday_offset(start, 0, roll="forward", busdaycal=self._days)
        self._day = day

    def morning_of(self, day: date) -> Fraction:
        return self._day * self._working_days_before(np.datetime64(day))

    def evening_of(self, day: date) -> Fraction:
        return self._day * self._working_days_before(np.datetime64(day) + 1)

    def stretch_of(self, days: Days) -> tuple[Fraction, Fraction]:
        first, last = days
        return self.morning_of(first), self.evening_of(last)

    def dates_of(self, start: Fraction, end: Fraction, is_held_to_morning: bool = False) -> Days:
        """A work's first working day and its last. A milestone is on the day that has just ended."""
        first = math.floor(start / self._day)
        last = math.ceil(end / self._day) - 1
        if start == end:
            first = last = first if is_held_to_morning else max(last, 0)
        return self._date(first), self._date(last)

    def _working_days_before(self, day: np.datetime64) -> int:
        if day < self._first:
            return -int(np.busday_count(day, self._first, busdaycal=self._days))
        return int(np.busday_count(self._first, day, busdaycal=self._days))

    def _date(self, working_days: int) -> date:
        day = np.busday_offset(
            self._first, min(working_days, _MOST_WORKING_DAYS), busdaycal=self._days
        ).item()
        if working_days > _MOST_WORKING_DAYS or not isinstance(day, date):
            raise InputError("the project is too long to be given dates")
        return day


def start_given(settings: Settings, facts: PlanFacts) -> date | None:
    return settings[START] or facts.start
