"""The XML that MS Project writes, and that other planners exchange."""

import re
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from tupik.formats import planners
from tupik.formats.document import Document
from tupik.formats.planners import BadValueError, Task, day_in, number_in, reading
from tupik.model.decimals import number_text
from tupik.tables.plans import Days, PlanFacts
from tupik.tables.table import Table, quoted

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_KINDS = {"0": "FF", "1": "FS", "2": "SF", "3": "SS"}
_CONSTRAINTS = {
    "0": "",
    "1": "As late as possible",
    "2": "Must start on",
    "3": "Must finish on",
    "4": "Start no earlier than",
    "5": "Start no later than",
    "6": "Finish no earlier than",
    "7": "Finish no later than",
}
_DURATION = re.compile(r"PT([0-9.]+)H([0-9.]+)M([0-9.]+)S")

# Codes of the formats of durations and lags. An estimated one has 32 added.
_ESTIMATED = 32
_ELAPSED = 4, 6, 8, 10, 12, 20
_PERCENT = 19, 20

_WORK_RESOURCE = "1"  # and not a material or a cost
_DAILY = "1"  # the type of an exception that is one stretch of days


class _Calendar(NamedTuple):
    workdays: frozenset[int] | None
    holidays: list[Days]
    has_more: bool
    """Whether it has exceptions that are not stretches of days off."""


def parse(document: Document) -> list[Table]:
    project = planners.root_of(document)
    unmodelled: list[str] = []
    tasks = _tasks(document, project, unmodelled)
    with reading(document, "a calendar"):
        calendars = {each.findtext("UID"): _calendar(each) for each in project.iterfind("Calendars/Calendar")}
    usual_key = project.findtext("CalendarUID") or "1"
    usual = calendars.get(usual_key, _Calendar(None, [], False))
    if usual.has_more:
        unmodelled.append("recurring holidays and extra working days")
    bases = {
        each.findtext("UID"): each.findtext("BaseCalendarUID")
        for each in project.iterfind("Calendars/Calendar")
    }

    names: dict[str | None, str] = {}
    capacities = {}
    days_off = []
    for resource in project.iterfind("Resources/Resource"):
        key = resource.findtext("UID")
        if (resource.findtext("Type") or _WORK_RESOURCE) != _WORK_RESOURCE or key == "0":
            continue
        name = names[key] = planners.resource_name(resource.findtext("Name"), key, list(names.values()))
        with reading(document, f"the resource {quoted(name)}"):
            capacities[name] = number_in(resource.findtext("MaxUnits"), default=1) or Fraction(1)
        own_key = resource.findtext("CalendarUID")
        if own_key in calendars and own_key != usual_key:
            own = calendars[own_key]
            days_off += [(name, days) for days in own.holidays]
            if own.has_more or own.workdays not in (None, usual.workdays) or bases[own_key] != usual_key:
                unmodelled.append("calendars of resources")
        if len(resource.findall("AvailabilityPeriods/AvailabilityPeriod")) > 1:
            unmodelled.append("changes in a resource's availability")

    for assignment in project.iterfind("Assignments/Assignment"):
        task = tasks.get(assignment.findtext("TaskUID"))
        if task is not None and assignment.findtext("ResourceUID") in names:
            with reading(document, f"an assignment of {quoted(task.name)}"):
                task.assign(
                    names[assignment.findtext("ResourceUID")], number_in(assignment.findtext("Units"), 1)
                )

    with reading(document, "the project"):
        day = number_in(project.findtext("MinutesPerDay"))
        week = number_in(project.findtext("MinutesPerWeek"))
        start = project.findtext("StartDate")
        facts = PlanFacts(
            start=day_in(start) if start else None,
            hours_per_day=day / 60 if day > 0 else None,
            days_per_week=week / day if day > 0 and week > 0 else None,
            workdays=usual.workdays,
            holidays=tuple(usual.holidays),
            capacities=capacities,
            days_off=tuple(days_off),
            unmodelled=tuple(dict.fromkeys(unmodelled)),
        )
    return [planners.task_sheet(list(tasks.values()), facts, document.source)]


def _tasks(document: Document, project: "Element", unmodelled: list[str]) -> dict[str | None, Task]:
    """By their unique ids. Empty rows and inactive tasks are none, and hold nothing back."""
    elements = [
        each
        for each in project.iterfind("Tasks/Task")
        if each.findtext("IsNull") != "1"
        and each.findtext("Active") != "0"
        and each.findtext("OutlineLevel") != "0"
    ]
    ids = {each.findtext("UID"): each.findtext("ID") or str(place) for place, each in enumerate(elements, 1)}
    if len(set(ids.values())) < len(ids):
        ids = {key: str(place) for place, key in enumerate(ids, 1)}
    every_key = {each.findtext("UID") for each in project.iterfind("Tasks/Task")}
    tasks = {}
    for element in elements:
        key = element.findtext("UID")
        name = element.findtext("Name") or ""
        with reading(document, f"the task {quoted(name)}"):
            if key in tasks:
                raise BadValueError("the UID of another")
            task = tasks[key] = _task(element, ids[key], name)
            for link in element.iterfind("PredecessorLink"):
                other = link.findtext("PredecessorUID")
                if link.findtext("CrossProject") == "1" or other not in every_key:
                    unmodelled.append("links to other projects")
                elif other in ids:
                    task.links.append(ids[other] + _kind_and_lag(link))
        if element.findtext("CalendarUID") not in (None, "-1", project.findtext("CalendarUID")):
            unmodelled.append("calendars of tasks")
        if (element.findtext("Resume") or "")[:10] > (element.findtext("Stop") or "")[:10] > "":
            unmodelled.append("breaks within tasks")
        if element.findtext("Manual") == "1" and element.findtext("Summary") != "1":
            unmodelled.append("dates of manually scheduled tasks")
    return tasks


def _task(element: "Element", id: str, name: str) -> Task:
    text = (element.findtext("Duration") or "PT0H0M0S").strip()
    duration = _DURATION.fullmatch(text)
    if duration is None:
        raise BadValueError(f"{quoted(text)} where a duration must be")
    hours, minutes, seconds = map(number_in, duration.groups())
    constraint = element.findtext("ConstraintType") or "0"
    return Task(
        id=id,
        name=name,
        duration=_span(60 * hours + minutes + seconds / 60, element.findtext("DurationFormat")),
        level=int(number_in(element.findtext("OutlineLevel"), default=1)),
        constraint=_CONSTRAINTS.get(constraint, constraint),
        constraint_date=element.findtext("ConstraintDate") or "",
        deadline=element.findtext("Deadline") or "",
        progress=element.findtext("PercentComplete") or "",
    )


def _kind_and_lag(link: "Element") -> str:
    kind = _KINDS.get(link.findtext("Type") or "1")
    if kind is None:
        raise BadValueError("a link of an unknown type")
    lag = number_in(link.findtext("LinkLag"))
    if not lag:
        return kind
    sign = "+" if lag > 0 else "-"
    if number_in(link.findtext("LagFormat")) % _ESTIMATED in _PERCENT:
        return f"{kind}{sign}{number_text(abs(lag))}%"
    return kind + sign + _span(abs(lag) / 10, link.findtext("LagFormat"))  # which is in tenths of a minute


def _span(minutes: Fraction, format: str | None) -> str:
    """In hours, if two decimals hold that. An `e` marks time that elapses by night too."""
    mark = "e" if number_in(format) % _ESTIMATED in _ELAPSED else ""
    if (minutes * 100 / 60).denominator == 1:
        return f"{number_text(minutes / 60)} {mark}hrs"
    return f"{number_text(round(minutes * 60, 2))} {mark}secs"


def _calendar(calendar: "Element") -> _Calendar:
    is_worked = {}
    holidays = []
    has_more = calendar.find("WorkWeeks/WorkWeek") is not None
    exceptions = calendar.findall("Exceptions/Exception")
    for weekday in calendar.iterfind("WeekDays/WeekDay"):
        day_type = int(number_in(weekday.findtext("DayType")))  # Sunday is 1, and 0 is an exception
        if day_type:
            is_worked[(day_type - 2) % 7] = weekday.findtext("DayWorking") == "1"
        else:
            exceptions.append(weekday)
    for exception in exceptions:
        recurs = (exception.findtext("Type") or _DAILY) != _DAILY or number_in(
            exception.findtext("Period")
        ) > 1
        if exception.findtext("DayWorking") == "1" or recurs:
            has_more = True
        else:
            holidays.append(
                (
                    day_in(exception.findtext("TimePeriod/FromDate")),
                    day_in(exception.findtext("TimePeriod/ToDate")),
                )
            )
    workdays = frozenset(day for day in range(7) if is_worked.get(day, day < 5))
    return _Calendar(workdays if is_worked and workdays else None, holidays, has_more)
