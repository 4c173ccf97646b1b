"""GanttProject's `.gan`. Its durations and lags are in working days, and a task lists its successors."""

from contextlib import suppress
from datetime import date, timedelta
from typing import TYPE_CHECKING

from tupik.formats import planners
from tupik.formats.document import Document
from tupik.formats.planners import BadValueError, Task, day_in, number_in, reading
from tupik.model.decimals import number_text
from tupik.tables.plans import Days, PlanFacts
from tupik.tables.table import Table, quoted

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_KINDS = {"1": "SS", "2": "FS", "3": "FF", "4": "SF"}
_WEEKDAYS = "mon", "tue", "wed", "thu", "fri", "sat", "sun"

_YEARS_OF_HOLIDAYS = 30
"""A holiday that has no year is kept in so many from the start."""


def parse(document: Document) -> list[Table]:
    project = planners.root_of(document)
    tasks: dict[str | None, Task] = {}
    starts = []
    waiting = [(element, 1) for element in reversed(project.findall("tasks/task"))]
    while waiting:
        element, level = waiting.pop()
        waiting += [(child, level + 1) for child in reversed(element.findall("task"))]
        with reading(document, f"the task {quoted(element.get('name', ''))}"):
            if element.get("id") in tasks:
                raise BadValueError("the id of another")
            tasks[element.get("id")] = _task(element, level)
            if element.get("start"):
                starts.append(day_in(element.get("start")))
    for element in project.iterfind("tasks//task"):
        with reading(document, f"the task {quoted(element.get('name', ''))}"):
            _link_successors(element, tasks)

    names: dict[str | None, str] = {}
    for resource in project.iterfind("resources/resource"):
        names[resource.get("id")] = planners.resource_name(
            resource.get("name"), resource.get("id"), list(names.values())
        )
    with reading(document, "an allocation"):
        for allocation in project.iterfind("allocations/allocation"):
            if allocation.get("task-id") in tasks and allocation.get("resource-id") in names:
                share = number_in(allocation.get("load"), default=100) / 100
                tasks[allocation.get("task-id")].assign(names[allocation.get("resource-id")], share)

    start = min(starts, default=None)
    has_extra_days = any(day.get("type") == "WORKING_DAY" for day in project.iterfind("calendars/date"))
    with reading(document, "the calendar"):
        facts = PlanFacts(
            start=start,
            workdays=_workdays(project),
            holidays=_holidays(project, start),
            days_off=_vacations(project, names),
            unmodelled=("extra working days",) if has_extra_days else (),
        )
    return [planners.task_sheet(list(tasks.values()), facts, document.source)]


def _task(element: "Element", level: int) -> Task:
    days = 0 if element.get("meeting") == "true" else number_in(element.get("duration"))
    task = Task(element.get("id", ""), element.get("name", ""), f"{number_text(days)} days", level)
    task.progress = element.get("complete", "")
    if element.get("thirdDate-constraint") == "1" and element.get("thirdDate"):
        task.constraint = "Start no earlier than"
        task.constraint_date = element.get("thirdDate", "")
    return task


def _link_successors(element: "Element", tasks: dict[str | None, Task]) -> None:
    for link in element.iterfind("depend"):
        kind = _KINDS.get(link.get("type", "2"))
        if kind is None or link.get("id") not in tasks:
            raise BadValueError("a link of an unknown type, or to no task")
        lag = number_in(link.get("difference"))
        lag_text = f"{'+' if lag > 0 else ''}{number_text(lag)} days" if lag else ""
        tasks[link.get("id")].links.append(element.get("id", "") + kind + lag_text)


def _workdays(project: "Element") -> frozenset[int] | None:
    """In the file, 1 marks a day of the weekend. That may be only for show."""
    week = project.find("calendars/day-types/default-week")
    if week is None:
        return None
    is_for_show = project.find("calendars/day-types/only-show-weekends[@value='true']") is not None
    return (
        frozenset(day for day, name in enumerate(_WEEKDAYS) if is_for_show or week.get(name) != "1") or None
    )


def _holidays(project: "Element", start: date | None) -> tuple[Days, ...]:
    days = []
    for entry in project.iterfind("calendars/date"):
        if entry.get("type", "HOLIDAY") != "HOLIDAY":
            continue
        years = [int(number_in(entry.get("year")))]
        if not entry.get("year") and start is not None:
            years = list(range(start.year, start.year + _YEARS_OF_HOLIDAYS))
        for year in years:
            with suppress(ValueError, OverflowError):  # as the 29th of February is, in most years
                days.append(date(year, int(number_in(entry.get("month"))), int(number_in(entry.get("date")))))
    return tuple((day, day) for day in days)


def _vacations(project: "Element", names: dict[str | None, str]) -> tuple[tuple[str, Days], ...]:
    """The file gives the day after each."""
    vacations = []
    for vacation in project.iterfind("vacations/vacation"):
        first, end = day_in(vacation.get("start")), day_in(vacation.get("end"))
        if vacation.get("resourceid") in names and first < end:
            vacations.append((names[vacation.get("resourceid")], (first, end - timedelta(days=1))))
    return tuple(vacations)
