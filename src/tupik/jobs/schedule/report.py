"""A schedule, for people."""

from collections import Counter
from fractions import Fraction

from tupik.jobs.schedule.sheet import TaskSheet
from tupik.jobs.schedule.timetable import Entry
from tupik.jobs.schedule.windows import Limit
from tupik.model.decimals import number_text
from tupik.model.schedules import Schedule
from tupik.report.blocks import Block, Cell, Grid, Sentence, verdict_sentence
from tupik.report.rows import row_name
from tupik.report.words import ending, gap_text
from tupik.tables.table import listed, quoted

_MOST_OVERSIZE = 8  # works that a sentence names
_MOST_CLASHING = 40
_MOST_CAUSES = 5


def works(sheet: TaskSheet, schedule: Schedule, entries: list[Entry]) -> list[Block]:
    """The works in order of starting; then the length, what the resources add to it, and what is proved."""
    show = sheet.show
    rows = by_start(entries)
    summaries = [row for row in range(len(entries)) if sheet.network.is_summary(row)]
    blocks: list[Block] = []
    if summaries:
        blocks.append(_timetable(sheet, entries, summaries, are_summaries=True))
    if rows:
        blocks.append(_timetable(sheet, entries, [row for row in rows if not sheet.network.is_summary(row)]))

    days = [entry.days for entry in entries if entry.days]
    dates = f", from {min(first for first, _ in days)} to {max(last for _, last in days)}" if days else ""
    blocks.append(
        verdict_sentence(f"{ending(schedule.status)}: the project takes {show(schedule.makespan)}{dates}.")
    )
    delay = Fraction(schedule.makespan) - Fraction(schedule.critical_path)
    if delay:
        path = show(schedule.critical_path)
        blocks.append(Sentence(f"The critical path is {path}, and waiting for resources adds {show(delay)}."))
        blocks += _causes(entries)
    else:
        blocks.append(Sentence("That is the critical path."))
    if schedule.gap:
        gap = gap_text(schedule.makespan, schedule.bound, show)
        blocks.append(Sentence(f"No schedule is shorter than {show(schedule.bound)}: the gap is {gap}."))
    return blocks


def infeasible(sheet: TaskSheet, schedule: Schedule) -> list[Block]:
    if schedule.oversize:
        return [Sentence(f"Infeasible: {_excesses(sheet, schedule)}.")]
    limits = clashing(sheet, schedule)
    if len(limits) > _MOST_CLASHING:
        limits[_MOST_CLASHING:] = [f"and {len(limits) - _MOST_CLASHING:,} more"]
    return [
        Sentence(f"Infeasible: {'this cannot' if len(limits) == 1 else 'these cannot all'} hold."),
        *(Sentence(text, is_item=True) for text in limits),
    ]


def clashing(sheet: TaskSheet, schedule: Schedule) -> list[str]:
    """The links, times and capacities that cannot all hold, as the sheet states them."""
    texts = []
    for argument, place in schedule.clash:
        if argument == "needs":
            texts.append(_link_text(sheet, place))
        elif argument == "capacities":
            resource = sheet.resources[place]
            off = ", less its days off" if any(each.resource == place for each in sheet.time_off) else ""
            texts.append(f"There is {number_text(resource.capacity)} of {resource.name}{off}")
        else:
            texts.append(
                _limit_text(
                    sheet, (sheet.earliest if argument == "earliest" else sheet.deadlines)[place], place
                )
            )
    return list(dict.fromkeys(texts))


def by_start(entries: list[Entry]) -> list[int]:
    return sorted(range(len(entries)), key=lambda row: (entries[row].start, entries[row].end))


def _link_text(sheet: TaskSheet, need: int) -> str:
    _, tie = sheet.network.ties[need]
    verbs = {"S": "starts", "F": "ends"}
    if tie.lag:
        when = (
            f"at least {sheet.show(tie.lag)} after"
            if tie.lag > 0
            else f"at most {sheet.show(-tie.lag)} before"
        )
    else:
        when = "once" if tie.kind == "FS" else "no sooner than"
    return (
        f"{sheet.name(tie.later)} {verbs[tie.kind[1]]} {when} {sheet.name(tie.earlier)} {verbs[tie.kind[0]]}"
    )


def _limit_text(sheet: TaskSheet, limit: Limit, work: int) -> str:
    table = sheet.loaded.table
    cell = f"{table.header[limit.column]} {quoted(sheet.network.cells[limit.row][limit.column].strip())}"
    name = sheet.name(sheet.network.works[work])
    if limit.is_deadline:
        duration = sheet.show(sheet.durations[work])
        return f"{name}, which takes {duration}, ends by {sheet.show(limit.time)} ({cell})"
    return f"{name} starts no earlier than {sheet.show(limit.time)} ({cell})"


def _causes(entries: list[Entry]) -> list[Block]:
    counts = Counter(name for entry in entries if entry.is_critical for name in entry.waits_for)
    names = [name for name, _ in counts.most_common()]
    return [Sentence(f"Critical works wait for {listed(names, _MOST_CAUSES)}.")] if names else []


def _excesses(sheet: TaskSheet, schedule: Schedule) -> str:
    excesses = []
    for work in schedule.oversize[:_MOST_OVERSIZE]:
        for resource, demand in zip(sheet.resources, sheet.demands[work], strict=True):
            if Fraction(demand) > Fraction(resource.capacity):
                need = (
                    f"{sheet.name(sheet.network.works[work])} needs {number_text(demand)} of {resource.name}"
                )
                excesses.append(f"{need}, but there are {number_text(resource.capacity)}")
    return "; ".join(excesses)


def _timetable(sheet: TaskSheet, entries: list[Entry], rows: list[int], are_summaries: bool = False) -> Grid:
    """With dates, if there are any. Working times are then shown only where they are finer than days."""
    table = sheet.loaded.table
    shown = [entries[row] for row in rows]
    columns: list[tuple[str, list[Cell]]] = [
        ("Row", [table.lines[row] for row in rows]),
        ("Summary" if are_summaries else "Work", [row_name(sheet.loaded, row) for row in rows]),
    ]
    day = 1 / sheet.time.days_in(sheet.unit)
    has_dates = sheet.windows.calendar is not None
    if not has_dates or any(Fraction(time) % day for entry in entries for time in entry[:2]):
        columns.append(("Start", [sheet.show(entry.start) for entry in shown]))
        columns.append(("End", [sheet.show(entry.end) for entry in shown]))
    if has_dates:
        columns.append(("First day", [str(entry.days[0]) for entry in shown if entry.days]))
        columns.append(("Last day", [str(entry.days[1]) for entry in shown if entry.days]))

    texts = {1}
    if not are_summaries:
        columns.append(
            ("Slack", ["critical" if entry.is_critical else sheet.show(entry.slack) for entry in shown])
        )
        counted = [resource for resource in sheet.resources if not resource.is_named]
        columns += [(resource.name, [resource.demands[row] for row in rows]) for resource in counted]
        first_text = len(columns)
        for column in dict.fromkeys(resource.column for resource in sheet.resources if resource.is_named):
            columns.append((table.header[column], [table.rows[row][column].strip() for row in rows]))
        if any(entry.waits_for for entry in shown):
            columns.append(("Waits for", [", ".join(entry.waits_for) for entry in shown]))
        texts.update(range(first_text, len(columns)))
    return Grid(
        [title for title, _ in columns], list(zip(*(cells for _, cells in columns), strict=True)), left=texts
    )
