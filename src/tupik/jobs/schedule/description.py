"""The settings of scheduling, and how each front presents it."""

from datetime import date
from fractions import Fraction

from tupik.jobs.description import (
    EPSILON_FIELD,
    Blank,
    Card,
    Description,
    Example,
    Field,
    RuleForm,
)
from tupik.jobs.schedule import kinds
from tupik.jobs.schedule.roles import ROLES
from tupik.jobs.settings import COLUMN, TEXT, Setting
from tupik.jobs.shared_settings import EPSILON

RESOURCE = Setting[list[str]](
    "resource",
    TEXT,
    "NAME=N",
    "A column of demands, or a name in the column of resources, and how much there is; may be repeated."
    " Or none, to limit nothing.",
    repeats=True,
    label="Limited resource",
)
DURATION = Setting[str | None](
    "duration", COLUMN, "COLUMN", "The column of durations; as --weight.", label="Duration"
)
PREDECESSORS = Setting[str | None](
    "needs",
    COLUMN,
    "COLUMN",
    "The column of predecessors or successors, or none.",
    label="Comes after",
    choices=("none",),
)
START = Setting[date | None](
    "start",
    kinds.DAY,
    "DATE",
    "The first day, as in 2027-03-01; the answer then has dates.",
    label="First day",
)
WORKDAYS = Setting[frozenset[int] | None](
    "workdays",
    kinds.WEEKDAYS,
    "DAYS",
    "The days that are worked; mon-fri if not given.",
    label="Working days",
)
HOLIDAY = Setting[list[tuple[date, date]]](
    "holiday",
    kinds.DAYS,
    "DATE",
    "A day on which no one works, or a stretch FIRST..LAST; may be repeated.",
    label="Holidays",
    repeats=True,
)
HOURS_PER_DAY = Setting[Fraction | None](
    "hours-per-day", kinds.HOURS, "H", "The hours in a working day; 8 if not given.", label="Hours in a day"
)
OFF = Setting[list[tuple[str, tuple[date, date]]]](
    "off",
    kinds.DAYS_OFF,
    '"NAME DATE"',
    'A resource\'s days off, as in "Odile 2027-03-08..2027-03-12"; may be repeated.',
    label="Days off",
    repeats=True,
)

_RESOURCE_FORM = (
    "At any time,",
    Blank("Column or name", columns="", is_open=True),
    "is at most",
    Blank("Number", before="="),
)

_EXAMPLE = """\
Task,Days,After,Crew
Clear the site,2,,3
Foundations,4,Clear the site,3
Drains,3,Clear the site,2
Frame,5,Foundations,2
Roof,3,Frame,2
Walls,4,Frame,2
Paving,3,Drains,2
Handover,0,Roof; Walls; Paving,"""

SCHEDULE = Description(
    command="schedule",
    summary="Find the shortest schedule for linked works that share limited resources.",
    examples=("tupik schedule examples/works.csv --resource crew=4 --resource cranes=1 --plot gantt.png",),
    roles=ROLES,
    settings=(RESOURCE, DURATION, PREDECESSORS, START, WORKDAYS, HOLIDAY, HOURS_PER_DAY, OFF, EPSILON),
    totals={"makespan": "Time in all"},
    card=Card(
        title="Schedule works",
        about="The shortest plan for linked tasks that share crews and machines.",
        sheet="A row for each task, with its duration, the tasks before it, and a column for each resource.",
        columns={"name": "Name", "weight": DURATION.label, "needs": PREDECESSORS.label},
        rules=(RuleForm(RESOURCE, "a limited resource", _RESOURCE_FORM),),
        fields=(Field(START, is_a_date=True),),
        more_fields=(
            Field(WORKDAYS, hint="mon-fri"),
            Field(HOURS_PER_DAY, hint="8"),
            Field(HOLIDAY, hint="2027-03-26\n2027-12-24..2027-12-31"),
            Field(OFF, hint="Odile 2027-03-08..2027-03-12"),
            EPSILON_FIELD,
        ),
        header="Task,Days,After",
        placing="from {}",
        example=Example(table=_EXAMPLE, rules=(("resource", "Crew", "4"),)),
    ),
    job="tupik.jobs.schedule.job:ScheduleWorks",
)
