"""Reading a task sheet: its durations get one unit, and its summaries are found, before any row is judged."""

from dataclasses import replace
from fractions import Fraction

from tupik.formats.load import interpreted
from tupik.formats.source import File
from tupik.jobs.schedule import columns
from tupik.jobs.schedule.dated import days_between_dates
from tupik.jobs.schedule.days import working_time_of
from tupik.jobs.schedule.description import HOURS_PER_DAY
from tupik.jobs.schedule.outline import outline_of
from tupik.jobs.schedule.working_time import Term, WorkingTime, terms_in, unit_named
from tupik.jobs.settings import Settings
from tupik.model.decimals import number_text, simplest
from tupik.model.errors import InputError
from tupik.model.notes import give, setting
from tupik.tables import lookup, units
from tupik.tables.cells import Typed
from tupik.tables.kinds import are_dates
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role, role_of
from tupik.tables.notation import Notation
from tupik.tables.options import ReadOptions
from tupik.tables.roles import Roles
from tupik.tables.table import Table
from tupik.tables.vocabulary import folded, phrase

_CLOCK_UNITS = {"second", "minute", "hour"}
_ROUGH_PLACES = 6


def read(settings: Settings, file: File, table: Table, options: ReadOptions, roles: Roles) -> Loaded:
    """The table as it is interpreted for any job, with its cells as they were."""
    _leave_out_second_table(table)
    ignored = lookup.find_ignored(table, options.ignored)
    column = _duration_column(table, options, roles, ignored)
    if options.weight is None and column is not None and table.rows and not table.sample(column):
        raise InputError(
            f"{table.source}: {table.title(column)} is empty; for another, " + give(roles.weight.setting)
        )
    stated: dict[int, list[Term]] = {}
    if column is not None:
        terms = {line: terms_in(row[column]) for line, row in zip(table.lines, table.rows, strict=True)}
        stated = {line: span for line, span in terms.items() if span}
    elif dated := days_between_dates(table, settings, ignored):
        column, stated = dated
    time = working_time_of(settings, table.plan)
    unit = None if column is None else _common_unit(table, column, stated)
    spans = {line: time.amount(span, unit or "day") for line, span in stated.items()}

    outline = outline_of(table, spans, ignored)
    summaries = set(outline.parents.values())
    table.plan = replace(
        table.plan,
        parents=outline.parents,
        outline_column=outline.column,
        is_outline_in_doubt=not outline.is_sure,
    )
    options = replace(
        options, keep_rows={*(options.keep_rows or ()), *summaries} - {*(options.skip_rows or ())} or None
    )
    used = [each for entry in ("earliest", "deadlines", "lags") for each in columns.called(table, entry)]
    used += [] if outline.column is None else [outline.column]
    options = replace(
        options, mentioned="\n".join([options.mentioned, *(table.header[each] for each in used)])
    )

    if column is not None and (summaries or not _is_plain(stated, unit)):
        loaded = _read_as(
            spans | dict.fromkeys(summaries, Fraction(0)), unit, column, file, table, options, roles
        )
        if {term.unit for span in stated.values() for term in span} - {None, unit}:
            _note_conversion(loaded.table, column, time)
    else:
        if column is not None and column in columns.mentioning(table, "plan.estimate"):
            options = replace(options, weight=options.weight or str(column + 1))
        (loaded,) = interpreted(file, [table], options, roles)
    if outline.column is not None and outline.column not in loaded.chosen.values():
        loaded.table.accounted.add(outline.column)
    return replace(loaded, shown=_naming_columns(loaded))


def unit_of(loaded: Loaded) -> str:
    """What one of a sheet's durations is. Bare numbers are days."""
    table = loaded.table
    column = loaded.chosen[Role.WEIGHT]
    notation = loaded.weights.notation
    if is_in_seconds(loaded):
        return "second"
    word = notation.unit.symbol if notation.unit else notation.symbol
    return unit_named(word) or unit_named(table.header[column]) or "day"


def is_in_seconds(loaded: Loaded) -> bool:
    """Jira exports its estimates as bare numbers of seconds."""
    table = loaded.table
    is_estimate = loaded.chosen[Role.WEIGHT] in columns.called(table, "seconds")
    is_bare = loaded.weights.notation.unit is None and not loaded.weights.notation.symbol
    return is_estimate and is_bare and bool(columns.called(table, "issue_key"))


def _leave_out_second_table(table: Table) -> None:
    """GanttProject lists the resources below the tasks, under a header that starts as theirs does."""
    opening = list(map(folded, table.header[:2]))
    for row, line in enumerate(table.lines):
        if line in table.breaks and len(opening) == 2 and list(map(folded, table.rows[row][:2])) == opening:
            if list(map(folded, table.rows[row])) != list(map(folded, table.header)):
                table.leave_out(dict.fromkeys(range(row, len(table.rows)), "another table"))
            return


def _duration_column(table: Table, options: ReadOptions, roles: Roles, ignored: set[int]) -> int | None:
    """The column that is asked for or plainly named; None leaves the choice to the reader of all jobs."""
    if options.weight is not None:
        return lookup.find(table, options.weight, setting(roles.weight.setting))
    if table.roles:
        return table.roles.get(Role.WEIGHT)
    named = [column for column in columns.mentioning(table, "names.duration") if column not in ignored]
    named = [column for column in named if table.sample(column)]
    if len(named) > 1:
        named = [
            column for column in named if len(phrase(columns.plain_name(table.header[column])).split()) == 1
        ]
    elif not named:
        named = [
            column
            for column in columns.called(table, "estimate")
            if column not in ignored and table.sample(column)
        ]
        if columns.called(table, "issue_key"):
            named = [column for column in columns.called(table, "seconds") if column not in ignored][:1]
    return named[0] if len(named) == 1 else None


def _common_unit(table: Table, column: int, spans: dict[int, list[Term]]) -> str | None:
    """The one in the column's name; or else the cells' own, if they agree; or else days or hours."""
    used = {term.unit for span in spans.values() for term in span if term.unit}
    if table.unit == "task":  # a planner's own file, whose hours are shown as days
        return "day"
    if named := unit_named(table.header[column]):
        return named
    if len(used) < 2:
        return next(iter(used), None)
    return "hour" if used <= _CLOCK_UNITS else "day"


def _is_plain(spans: dict[int, list[Term]], unit: str | None) -> bool:
    """Whether the reader of all jobs takes these cells rightly. It knows nothing of working time."""
    terms = [term for span in spans.values() for term in span if term.unit]
    known = [units.find(word) for word in {term.word for term in terms}]
    if not all(each and each.dimension in ("time", "days", "weeks") for each in known):
        return False
    used = {term.unit for term in terms} | ({unit} - {None})
    return not any(term.is_estimate for span in spans.values() for term in span) and (
        len(used) < 2 or used <= _CLOCK_UNITS
    )


def _read_as(
    spans: dict[int, Fraction],
    unit: str | None,
    column: int,
    file: File,
    table: Table,
    options: ReadOptions,
    roles: Roles,
) -> Loaded:
    """Interpret the table with plain numbers standing in for these lines' durations."""
    originals = dict(zip(table.lines, table.rows, strict=True))
    table.rows = [
        (*row[:column], Typed(number_text(round(spans[line], _ROUGH_PLACES))), *row[column + 1 :])
        if line in spans
        else row
        for line, row in originals.items()
    ]
    (loaded,) = interpreted(file, [table], replace(options, weight=str(column + 1)), roles)
    table.rows = [originals[line] for line in table.lines]
    table.omitted = {
        line: (originals.get(line, row), reason) for line, (row, reason) in table.omitted.items()
    }
    if unit is None or options.round is not None:
        return loaded
    numbers = []
    for row, line in enumerate(table.lines):
        if line not in spans:
            raise table.error(row, column, "write the duration as in 3 days, 4.5 hrs or 1w 2d")
        numbers.append(simplest(spans[line]))
    weights = replace(loaded.weights, numbers=numbers, notation=Notation(symbol=f"{unit}s"))
    instance = replace(loaded.instance, values=numbers, weights=numbers)
    return replace(loaded, instance=instance, weights=weights, values=weights)


def _note_conversion(table: Table, column: int, time: WorkingTime) -> None:
    sizes = (
        f"a day is {number_text(time.hours_per_day)} hours, and a week {number_text(time.days_per_week)} days"
    )
    table.remark(
        f"in {table.title(column)}, {sizes}; if not, "
        + give(HOURS_PER_DAY.name)
        + " or "
        + setting("workdays"),
        column=column,
    )


def _naming_columns(loaded: Loaded) -> list[int]:
    """A work's old dates are no part of its name, but its title is."""
    table = loaded.table
    shown = [column for column in loaded.shown if not are_dates(table.sample(column))] or loaded.shown
    titles = columns.called(table, "titles")
    if titles and (keys := columns.called(table, "issue_key")):
        return [keys[0], titles[0]]
    has_only_ids = all(
        each in columns.called(table, "ids") or role_of(table.header[each]) is Role.ID for each in shown
    )
    return [shown[0], titles[0]] if titles and shown and has_only_ids else shown
