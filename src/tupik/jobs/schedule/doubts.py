"""How the unused columns bear on a schedule, and what a file says that is not modelled."""

import re
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from tupik.jobs import checks
from tupik.jobs.schedule import columns
from tupik.jobs.schedule.description import PREDECESSORS, RESOURCE, START
from tupik.jobs.schedule.sheet import TaskSheet
from tupik.jobs.schedule.timetable import Entry
from tupik.jobs.schedule.working_time import terms_in
from tupik.jobs.settings import Settings
from tupik.jobs.shared_settings import IGNORE, WHERE
from tupik.model.decimals import number_text
from tupik.model.notes import Mention, Text, give, setting
from tupik.report.caveats import Caveat
from tupik.tables import bearings
from tupik.tables.loaded import Loaded
from tupik.tables.lookup import reference_to
from tupik.tables.names import Role
from tupik.tables.table import quoted
from tupik.tables.vocabulary import folded, phrase, phrases

_NOT_MODELLED = "That is not modelled."

# For each way in which a column was not used just as it stands: what must then be so, and what to do if not.
_READINGS: dict[str, tuple[str, Text]] = {
    "left out": (
        "the works under {} that were left out take no more time",
        "If they do, let " + setting(WHERE.name) + " keep them.",
    ),
    "elsewhere": (
        "the issues under {} that are not in the file hold nothing back",
        "If they do, export them too.",
    ),
    "elapsed": ("the elapsed times under {} may count as working time", "Weekends do not shorten them here."),
    "share": ("the lags under {} that are shares of a summary are 0", "If not, write them in days."),
    "summary": (
        "each link under {} from a summary's start, or to its end, binds all the works that could be there",
        "If not, link the one work that is meant.",
    ),
    "constraint": ("some constraints under {} need not be kept", _NOT_MODELLED),
    "no start": ("{} need not be kept", "To use its dates, " + give(START.name) + "."),
    "no time": ("what is no date under {} need not be kept", "If it must, write it as 2027-03-01."),
    "time of day": ("only the days under {} count, and not the hours", _NOT_MODELLED),
    "unread": (
        "what is no lag or kind of link under {} has no bearing",
        "If it has, write it as SS or 2 days.",
    ),
    "day first": ("the dates under {} have the day first", "If not, write them as 2027-03-01."),
    "month first": ("the dates under {} have the month first", "If not, write them as 2027-03-01."),
}

_PART_LOAD = re.compile(r":(?!100\b)[0-9]")


def doubts_of(sheet: TaskSheet, entries: list[Entry], settings: Settings) -> Iterator[Caveat]:
    loaded = sheet.loaded
    for reading, column in [*sheet.network.doubts, *sheet.windows.doubts]:
        if reading == "left out" and settings[PREDECESSORS] is not None:
            continue
        condition, otherwise = _READINGS[reading]
        caveat = checks.caveat(loaded, column, condition.format(checks.called(loaded, column)), otherwise)
        settled_by = {"left out": PREDECESSORS.name, "no start": IGNORE.name, "no time": IGNORE.name}
        yield caveat._replace(settled_by=settled_by.get(reading))
    yield from _of_resources(sheet)
    yield from _of_the_unmodelled(sheet)
    yield from checks.of_any_job(loaded, range(len(loaded.rows)))
    yield from _of_unused_columns(sheet, entries)


def _of_resources(sheet: TaskSheet) -> Iterator[Caveat]:
    loaded = sheet.loaded
    summaries = [row for row in range(len(loaded.rows)) if sheet.network.is_summary(row)]
    for resource in sheet.resources:
        if resource.is_guessed:
            condition = f"there are {number_text(resource.capacity)} of {resource.name}, as one work asks"
            advice = "If not, " + give(RESOURCE.name, f"{resource.name}=N") + "."
            stated = Mention(RESOURCE.name, f"{resource.name}={number_text(resource.capacity)}")
            doubt = checks.caveat(loaded, resource.column, condition, advice)
            yield doubt._replace(settled_by=None, accepted=stated)
        if resource.may_be_a_part:
            condition = f"{quoted(resource.name)} is one person or machine, and no part of a longer name"
            remedy = "If not, write the names without commas or joining words."
            yield checks.caveat(loaded, resource.column, condition, remedy)._replace(settled_by=None)
        if any(resource.demands[row] for row in summaries):
            condition = (
                f"a summary does not itself hold what it has under {checks.called(loaded, resource.column)}"
            )
            remedy = "If it does, give that to its works."
            yield checks.caveat(loaded, resource.column, condition, remedy)._replace(settled_by=None)


def _of_the_unmodelled(sheet: TaskSheet) -> Iterator[Caveat]:
    loaded = sheet.loaded
    table = loaded.table
    for feature in table.plan.unmodelled:
        yield Caveat("", feature, f"the file's {feature} have no bearing", "They are not modelled.", None)

    column = table.plan.outline_column
    if table.plan.is_outline_in_doubt and column is None:
        condition = "each row that stands over grouped or indented ones is their summary, and no work"
        yield Caveat("", "outline", condition, "If not, add a column called Outline level.", None)
    elif table.plan.is_outline_in_doubt and column is not None:
        condition = (
            f"the rows that {checks.called(loaded, column)} puts others under are summaries, and no works"
        )
        advice = "If they are works, " + give(IGNORE.name, reference_to(table, column)) + "."
        yield checks.caveat(loaded, column, condition, advice)._replace(settled_by=None)
    column = loaded.chosen[Role.WEIGHT]
    if any(term.is_elapsed for cell in set(table.column(column)) for term in terms_in(cell) or ()):
        condition, otherwise = _READINGS["elapsed"]
        caveat = checks.caveat(loaded, column, condition.format(checks.called(loaded, column)), otherwise)
        yield caveat._replace(settled_by=None)

    for entry, pattern, condition in (
        ("progress", "[1-9]", "all the works are still to be done, whatever {} says"),
        ("calendars", r"(?i)^(?!\s*(none|standard|)\s*$)", "the calendars under {} are the project's own"),
        ("loads", _PART_LOAD, "each resource gives a work all its time, whatever {} says"),
    ):
        for column in columns.free(table, entry):
            if any(re.search(pattern, cell) for cell in table.column(column)):
                yield checks.caveat(
                    loaded, column, condition.format(checks.called(loaded, column)), _NOT_MODELLED
                )
    for column in columns.free(table, "states"):
        if any(phrase(cell) in phrases("plan.done") for cell in set(table.column(column))):
            condition = f"the works that {checks.called(loaded, column)} calls done are still to be done"
            yield checks.caveat(
                loaded, column, condition, "If not, " + setting(WHERE.name) + " leaves them out."
            )


def _of_unused_columns(sheet: TaskSheet, entries: list[Entry]) -> Iterator[Caveat]:
    loaded = sheet.loaded
    table = loaded.table
    known = {
        column for entry in ("progress", "calendars", "loads") for column in columns.called(table, entry)
    }
    for column in bearings.unused(loaded):
        if column in known:
            continue
        name = checks.called(loaded, column)
        links = checks.links_in(loaded, column)
        if any(row in sheet.network.works_in(other) for row, other in links):
            links = []  # no work waits for its own summary, so these are only numbers
        if any(other == checks.LEFT_OUT or entries[row].start < entries[other].end for row, other in links):
            condition = f"a work may start before those that it names under {name} have ended"
            advice = give(PREDECESSORS.name, reference_to(table, column))
            yield checks.caveat(loaded, column, condition, "If it may not, " + advice + ".")
        elif bearings.is_called(table, column, "bearing.deadline"):
            yield checks.caveat(
                loaded, column, f"{name} need not be kept", "If it must, call the column Deadline."
            )
        elif not links and _names_doers(loaded, column) and _has_one_twice_at_once(sheet, column, entries):
            condition = f"two works with the same {name} may run at once"
            advice = give(RESOURCE.name, reference_to(table, column))
            yield checks.caveat(loaded, column, condition, "If they may not, " + advice + ".")


def _names_doers(loaded: Loaded, column: int) -> bool:
    table = loaded.table
    if bearings.is_called(table, column, "bearing.beside_works"):
        return False
    if table.has_figures(column):  # a machine may have a number
        return bearings.is_called(table, column, "bearing.doer")
    return bearings.is_called(table, column, "bearing.doer") or bearings.is_category(loaded, column)


def _has_one_twice_at_once(sheet: TaskSheet, column: int, entries: list[Entry]) -> bool:
    spans = defaultdict(list)
    for row, (cell, (start, end, *_)) in enumerate(
        zip(sheet.loaded.table.column(column), entries, strict=True)
    ):
        if start != end and not sheet.network.is_summary(row):
            for doer in filter(None, map(folded, cell.replace(";", ",").split(","))):
                spans[doer].append((Fraction(start), Fraction(end)))
    return any(
        later[0] < earlier[1] for works in spans.values() for earlier, later in pairwise(sorted(works))
    )
