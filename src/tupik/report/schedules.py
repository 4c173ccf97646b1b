"""A schedule, for people."""

from collections import defaultdict
from fractions import Fraction
from itertools import accumulate

from tupik.model.decimals import number_text, simplest
from tupik.model.schedules import Schedule
from tupik.model.status import Status
from tupik.report.pictures import Bar, Picture, Piece, Profile, drawn
from tupik.report.progress import gap_text
from tupik.report.prose import paragraph
from tupik.report.rows import row_name
from tupik.report.tables import Cell, table
from tupik.report.text import verdict
from tupik.tables.loaded import Loaded
from tupik.tables.works import Resource, Sheet


def schedule_lines(loaded: Loaded, sheet: Sheet, schedule: Schedule) -> list[str]:
    """The works in order of starting; then the length, what the resources add to it, and what is proved."""
    show = loaded.weights.notation.show
    if schedule.status is Status.INFEASIBLE:
        excesses = [
            f"{row_name(loaded, work)} needs {number_text(one.demands[work])} of {one.name},"
            f" but there are {number_text(one.capacity)}"
            for work in schedule.oversize[:8]
            for one in sheet.resources
            if Fraction(one.demands[work]) > Fraction(one.capacity)
        ]
        return paragraph(f"Infeasible: {'; '.join(excesses)}.")
    rows: list[list[Cell]] = [
        [
            str(loaded.table.lines[work]),
            row_name(loaded, work),
            show(schedule.starts[work]),
            show(schedule.ends[work]),
            *(number_text(one.demands[work]) for one in sheet.resources),
        ]
        for work in _by_start(schedule)
    ]
    lines = (
        [*table(["Row", "Work", "Start", "End", *(one.name for one in sheet.resources)], rows, left=(1,)), ""]
        if rows
        else []
    )
    delay = simplest(Fraction(schedule.makespan) - Fraction(schedule.critical_path))
    cause = (
        f"The critical path is {show(schedule.critical_path)}, and waiting for resources adds {show(delay)}."
        if delay
        else "That is the critical path."
    )
    lines += paragraph(f"{verdict(schedule.status)}: the project takes {show(schedule.makespan)}. {cause}")
    if schedule.gap:
        lines += paragraph(
            f"No schedule is shorter than {show(schedule.bound)}: the gap"
            f" is {gap_text(schedule.makespan, schedule.bound)}."
        )
    return lines


def schedule_picture(loaded: Loaded, sheet: Sheet, schedule: Schedule) -> Picture:
    """A Gantt chart, with each resource's load."""
    show = loaded.weights.notation.show

    def bar(work: int) -> Bar:
        start, end = schedule.starts[work], schedule.ends[work]
        return Bar(
            row_name(loaded, work),
            0,
            [Piece(drawn(start), drawn(sheet.durations[work]), "", "", 0)],
            f"{show(start)} to {show(end)}" if end != start else show(end),
        )

    title = (
        f"The project takes {show(schedule.makespan)}; its critical path is {show(schedule.critical_path)}"
    )
    return Picture.of(
        title,
        map(bar, _by_start(schedule)),
        len(schedule.starts),
        tuple(_profile(one, schedule) for one in sheet.resources),
    )


def _by_start(schedule: Schedule) -> list[int]:
    return sorted(range(len(schedule.starts)), key=lambda work: (schedule.starts[work], schedule.ends[work]))


def _profile(resource: Resource, schedule: Schedule) -> Profile:
    changes: dict[float, Fraction] = defaultdict(Fraction)
    for start, end, demand in zip(schedule.starts, schedule.ends, resource.demands, strict=True):
        changes[drawn(start)] += Fraction(demand)
        changes[drawn(end)] -= Fraction(demand)
    times = sorted(changes)
    return Profile(
        resource.name,
        drawn(resource.capacity),
        times,
        list(map(drawn, accumulate(map(changes.__getitem__, times)))),
    )
