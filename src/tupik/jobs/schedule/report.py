"""A schedule, for people."""

from collections import defaultdict
from fractions import Fraction
from itertools import accumulate

from tupik.jobs.schedule.sheet import Resource, TaskSheet
from tupik.model.decimals import number_text, simplest
from tupik.model.schedules import Schedule
from tupik.model.status import Status
from tupik.report.blocks import Block, Cell, Grid, Sentence, verdict_sentence
from tupik.report.pictures import Bar, Picture, Piece, Profile, drawn
from tupik.report.rows import row_name
from tupik.report.words import ending, gap_text
from tupik.tables.loaded import Loaded

_MOST_OVERSIZE = 8  # works that a sentence names


def works(loaded: Loaded, sheet: TaskSheet, schedule: Schedule) -> list[Block]:
    """The works in order of starting; then the length, what the resources add to it, and what is proved."""
    if schedule.status is Status.INFEASIBLE:
        return [Sentence(f"Infeasible: {_excesses(loaded, sheet, schedule)}.")]
    show = loaded.weights.notation.show
    blocks: list[Block] = []
    if schedule.starts:
        blocks.append(_timetable(loaded, sheet, schedule))
    delay = simplest(Fraction(schedule.makespan) - Fraction(schedule.critical_path))
    if delay:
        path = show(schedule.critical_path)
        cause = f"The critical path is {path}, and waiting for resources adds {show(delay)}."
    else:
        cause = "That is the critical path."
    blocks.append(
        verdict_sentence(f"{ending(schedule.status)}: the project takes {show(schedule.makespan)}.")
    )
    blocks.append(Sentence(cause))
    if schedule.gap:
        gap = gap_text(schedule.makespan, schedule.bound, show)
        blocks.append(Sentence(f"No schedule is shorter than {show(schedule.bound)}: the gap is {gap}."))
    return blocks


def picture(loaded: Loaded, sheet: TaskSheet, schedule: Schedule) -> Picture:
    """A Gantt chart, with each resource's load."""
    notation = loaded.weights.notation

    def bar(work: int) -> Bar:
        start, end = schedule.starts[work], schedule.ends[work]
        piece = Piece(start=drawn(start), length=drawn(sheet.durations[work]), name="", figure="", colour=0)
        times = (
            notation.figure(end) if end == start else f"{notation.figure(start)} to {notation.figure(end)}"
        )
        return Bar(row_name(loaded, work), 0, [piece], times)

    length = notation.show(schedule.makespan)
    title = f"The project takes {length}; its critical path is {notation.show(schedule.critical_path)}"
    profiles = tuple(_profile(resource, schedule) for resource in sheet.resources)
    return Picture.of(title, map(bar, _by_start(schedule)), len(schedule.starts), profiles)


def _excesses(loaded: Loaded, sheet: TaskSheet, schedule: Schedule) -> str:
    excesses = []
    for work in schedule.oversize[:_MOST_OVERSIZE]:
        for name, capacity, demands in sheet.resources:
            if Fraction(demands[work]) > Fraction(capacity):
                need = f"{row_name(loaded, work)} needs {number_text(demands[work])} of {name}"
                excesses.append(f"{need}, but there are {number_text(capacity)}")
    return "; ".join(excesses)


def _timetable(loaded: Loaded, sheet: TaskSheet, schedule: Schedule) -> Grid:
    show = loaded.weights.notation.show
    rows: list[list[Cell]] = [
        [
            loaded.table.lines[work],
            row_name(loaded, work),
            show(schedule.starts[work]),
            show(schedule.ends[work]),
            *(resource.demands[work] for resource in sheet.resources),
        ]
        for work in _by_start(schedule)
    ]
    header = ["Row", "Work", "Start", "End", *(resource.name for resource in sheet.resources)]
    return Grid(header, rows, left=(1,))


def _by_start(schedule: Schedule) -> list[int]:
    return sorted(range(len(schedule.starts)), key=lambda work: (schedule.starts[work], schedule.ends[work]))


def _profile(resource: Resource, schedule: Schedule) -> Profile:
    changes: dict[float, Fraction] = defaultdict(Fraction)
    for start, end, demand in zip(schedule.starts, schedule.ends, resource.demands, strict=True):
        changes[drawn(start)] += Fraction(demand)
        changes[drawn(end)] -= Fraction(demand)
    times = sorted(changes)
    loads = accumulate(changes[time] for time in times)
    return Profile(resource.name, drawn(resource.capacity), times, list(map(drawn, loads)))
