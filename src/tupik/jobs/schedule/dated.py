"""A task sheet with no durations, but a first and a last day for each work."""

from collections.abc import Collection
from fractions import Fraction

from tupik.jobs.schedule import columns
from tupik.jobs.schedule.days import Calendar
from tupik.jobs.schedule.working_time import Term, unit_named
from tupik.jobs.settings import Settings
from tupik.model.notes import give
from tupik.tables.dates import date_of, day_orders
from tupik.tables.table import Table
from tupik.tables.vocabulary import mentions


def days_between_dates(
    table: Table, settings: Settings, ignored: Collection[int]
) -> tuple[int, dict[int, list[Term]]] | None:
    """The column of last days, and for each line its working days from the first to the last.

    None if the sheet has no such dates, or if some column may hold the durations themselves.
    """
    starts = [column for column in columns.called(table, "starts") if column not in ignored]
    ends = [column for column in columns.called(table, "ends") if column not in ignored]
    if (
        not starts
        or not ends
        or any(_may_hold_durations(table, column) for column in {*table.columns} - {*ignored})
    ):
        return None
    start_cells = table.column(starts[0])
    end_cells = table.column(ends[0])
    is_day_first = day_orders([*start_cells, *end_cells])[0]

    spans = {}
    calendar = None
    for row, (start_cell, end_cell) in enumerate(zip(start_cells, end_cells, strict=True)):
        first = date_of(start_cell, is_day_first)
        last = date_of(end_cell, is_day_first)
        if first is None or last is None:
            continue
        if last < first:
            raise table.error(row, ends[0], "the work ends before it starts")
        calendar = calendar or Calendar(first, Fraction(1), settings, table.plan)
        morning, evening = calendar.stretch_of((first, last))
        if morning == evening:
            raise table.error(
                row, ends[0], "the work has no working day; for other days, " + give("workdays")
            )
        spans[table.lines[row]] = [Term(evening - morning, "day", "working days")]
    if not spans:
        return None
    between = f"from {table.title(starts[0])} to {table.title(ends[0])}"
    table.remark(f"a work lasts the working days {between}; if not, " + give("duration"), column=ends[0])
    return ends[0], spans


def _may_hold_durations(table: Table, column: int) -> bool:
    name = table.header[column]
    is_named_so = unit_named(name) or any(mentions(name, path) for path in ("names.duration", "plan.spans"))
    return bool(is_named_so) and table.has_figures(column)
