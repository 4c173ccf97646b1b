"""Task sheets as planners export them. In a sheet here, a bar stands for the end of a line."""

import csv
from decimal import Decimal

import pytest
import xlsxwriter

from tests.jobs import commands
from tests.jobs.commands import doubted


def answer(sheet, options="", status=0):
    return commands.answer(f"schedule {options}", sheet.replace("|", "\n"), status=status)


def report(sheet, options=""):
    return " ".join(commands.run(f"schedule {options}", sheet.replace("|", "\n")).stdout.split())


def refusal(sheet, options=""):
    return commands.refusal(f"schedule {options}", sheet.replace("|", "\n"))


@pytest.mark.parametrize(
    "sheet",
    [
        "ID,Name,Duration,Predecessors,Outline Level|1,Hull,9,,1|2,Ribs,2,,2|3,Skin,3,2,2|4,Rig,,1,1"
        "|5,Mast,4,,2",
        "WBS,Task,Days,Predecessors|1,Hull,,|1.1,Ribs,2,|1.2,Skin,3,1.1|2,Rig,1,1|2.1,Mast,4,",
        "ID,Task,Days,Predecessors|1.0,Hull,5,|1.1,Ribs,2,|1.2,Skin,3,1.1|2.0,Rig,4,1.0|2.1,Mast,4,",
        "Task Name,Days,After|Hull,5,|  Ribs,2,|  Skin,3,Ribs|Rig,4,Hull|  Mast,4,",
        "Key,Task,Days,After,Parent|a,Hull,,,|b,Ribs,2,,a|c,Skin,3,b,a|d,Rig,,a,|e,Mast,4,,d",
    ],
    ids=["levels", "WBS", "dotted ids", "indentation", "parents"],
)
def test_a_summary_spans_its_works_and_its_links_bind_them(sheet):
    found = answer(sheet)
    assert (found["starts"], found["ends"]) == ([0, 0, 2, 5, 5], [5, 2, 5, 9, 9])


@pytest.mark.parametrize("layout", ["grouped below", "grouped", "indented"])
def test_rows_that_a_workbook_groups_are_a_summarys(layout, tmp_path):
    rows = [
        ("Task Name", "Duration", "Predecessors"),
        ("Hull", "5d", ""),
        ("Ribs", "2d", ""),
        ("Skin", "3d", "2"),
    ]
    with xlsxwriter.Workbook(tmp_path / "plan.xlsx") as book:
        sheet = book.add_worksheet()
        for place, row in enumerate([*rows, ("Mast", "4d", "1FS +1d")]):
            level = int(place in (2, 3))
            sheet.write_row(place, 0, row, book.add_format({"indent": level * (layout == "indented")}))
            sheet.set_row(place, options={"level": level * (layout != "indented")})
        sheet.outline_settings(symbols_below=layout != "grouped below")
    found = commands.answer("schedule", (tmp_path / "plan.xlsx").read_bytes())
    assert (found["starts"], len(found["caveats"])) == ([0, 0, 2, 6], layout != "grouped below")


def test_a_parent_that_is_shorter_than_its_row_is_no_summary():
    found = answer("Task,Days,Parent|Ribs,2,|Skin,3,Ribs")
    assert (found["ends"], doubted(found)) == ([2, 3], ["Parent"])


def test_a_link_from_a_summarys_start_is_exact_only_if_one_work_is_its_first():
    sheet = "ID,Task,Days,Predecessors,Outline level|1,Hull,,,1|2,Ribs,2,,2|3,Skin,3,{},2|4,Mast,4,1SS+1,1"
    assert (answer(sheet.format(2))["starts"][3], doubted(answer(sheet.format(2)))) == (1, [])
    assert doubted(answer(sheet.format(""))) == ["Predecessors"]


@pytest.mark.parametrize(
    ("cell", "start"),
    [
        ("1", 4),
        ("1.0", 4),
        ("1SS", 0),
        ("1FF", 2),
        ("1SF+3", 1),
        ("1FS+3 days", 7),
        ("1FS -1d", 3),
        ("1SS+1w", 5),
        ("1FS+4 hrs", Decimal("4.5")),
        ("1SS+50%", 2),
        ("1AA+1,5 Tage", Decimal("1.5")),
        ("1FS+2,2", 6),
        ("1-SS=P2D;2", 2),
        ("1-FS>P-1D", 3),
        ("Ribs SS+1", 1),
    ],
)
def test_links_of_every_kind(cell, start):
    assert answer(f'ID,Task,Days,Predecessors|1,Ribs,4,|2,Glue,1,|3,Skin,2,"{cell}"')["starts"][2] == start


@pytest.mark.parametrize(
    "sheet",
    [
        "ID,Task,Days,Successors|1,Ribs,2,2|2,Skin,3,3|3,Mast,4,",
        "Task,Days,Predecessors|Ribs,2,|Skin,3,1|Mast,4,2",
        "ID,Unique ID,Task,Days,Predecessors|1,2,Ribs,2,|2,3,Skin,3,1|3,1,Mast,4,2",
        "ID,Unique ID,Task,Days,Unique ID Predecessors|1,2,Ribs,2,|2,3,Skin,3,2|3,1,Mast,4,3",
        "Step,Task,Days,predecessorIDs|7,Ribs,2,|8,Skin,3,7|9,Mast,4,8",
        "Issue key,Days,Outward issue link (Blocks),Inward issue link (Blocks)|B-1,2,B-2,|B-2,3,,|B-3,4,,B-2",
    ],
    ids=["successors", "row numbers", "two ids", "unique ids", "any first column", "issue links"],
)
def test_links_run_the_right_way_round(sheet):
    assert answer(sheet)["starts"] == [0, 2, 5]


@pytest.mark.parametrize(
    ("header", "cells", "options", "makespan"),
    [
        ("Duration", ["1 day?", "2 days"], "", 3),
        ("Duration", ["2 wks", "1w 2d"], "", 17),
        ("Duration", ["2 wks", "1 day"], "--workdays mon-sat", 13),
        ("Duration", ["3 days", "4 hrs"], "", Decimal("3.5")),
        ("Duration", ["3 days", "3 hrs"], "--hours-per-day 6", Decimal("3.5")),
        ("Duration (days)", ["2 wks", "1 wk"], "", 15),
        ("Duration (days)", ["8h", "4h"], "", Decimal("1.5")),
        ("Dauer", ["2 Wochen", "3 Tage"], "", 13),
    ],
)
def test_working_time(header, cells, options, makespan):
    sheet = f"Task,{header},After|Ribs,{cells[0]},|Skin,{cells[1]},Ribs"
    assert answer(sheet, options)["makespan"] == makespan


CREW = 'Task,Days,Resource Names|Strip,2,Roofer[200%]|Gutters,3,"Roofer,Hoist"'
CREW += "|Tile,4,Hoist[50%]|Lift,4,Hoist[50%]"


def test_people_and_machines_do_one_thing_at_a_time():
    assert answer(CREW, "--resource roofer=2")["makespan"] == 7
    assert answer(CREW, "--resource Roofer=3 --resource Hoist=2")["makespan"] == 4
    assert answer(CREW, "--resource none")["makespan"] == 4
    assert answer(CREW, "--resource Roofer=1", status=1)["oversize"] == [0]
    assert doubted(answer(CREW)) == ["Resource Names"]
    assert answer("Task,Days,Fitter|Ribs,2,Ada|Skin,3,Ada", "--resource Fitter")["makespan"] == 5


def test_the_answer_says_what_is_critical_and_what_it_waits_for():
    found = answer("Task,Days,After,Who,Deadline|Ribs,2,,Ada,2|Skin,3,,Ada,|Paint,1,Skin,Bo,|Flag,1,,Cy,")
    assert (found["critical"], found["slack"]) == ([True, True, True, False], [0, 0, 0, 5])
    assert found["waits_for"] == [[], ["Ada"], [], []]


def test_dates_skip_weekends_holidays_and_days_off():
    sheet = "Task,Days,After,Who|Ribs,3,,Ada|Skin,2,Ribs,Bo|Launch,0,Skin,"
    found = answer(sheet, "--start 2027-03-04 --holiday 2027-03-08 --off 'bo 2027-03-11..2027-03-14'")
    assert found["start_dates"] == ["2027-03-04", "2027-03-15", "2027-03-16"]
    assert found["end_dates"] == ["2027-03-09", "2027-03-16", "2027-03-16"]
    assert (found["starts"], found["waits_for"][1]) == ([0, 6, 8], ["Bo"])
    assert answer(sheet, "--start 2027-03-04 --off 'Ada 2028-01-03'")["makespan"] == 5


def test_dated_limits():
    sheet = (
        "Task,Days,Start,Constraint Type,Constraint Date,Deadline,Who"
        "|Ribs,2,Thu 3/4/27,Start No Earlier Than,Mon 3/8/27,NA,Ada"
        "|Skin,1,Thu 3/4/27,As Soon As Possible,NA,{},Ada"
        "|Mast,2,Fri 3/5/27,Must Finish On,Fri 3/5/27,NA,Ada"
    )
    assert answer(sheet.format("Mon 3/8/27"))["start_dates"] == ["2027-03-09", "2027-03-08", "2027-03-04"]
    said = report(sheet.format("Fri 3/5/27"))
    assert said.startswith("Infeasible: these cannot all hold.")
    assert ("Skin, which takes 1 day, ends by 2 days" in said, "1 of Ada" in said, "Ribs" in said) == (
        True,
        True,
        False,
    )


@pytest.mark.parametrize(
    ("sheet", "column"),
    [
        ("Task,Days,Deadline|Ribs,2,2027-03-01", "Deadline"),
        ("Task,Days,Start|Ribs,2,03/04/2027", "Start"),
        ("Task,Days,% Complete|Ribs,2,50%|Skin,3,0%", "% Complete"),
        ("Task,Duration|Ribs,2 edays|Skin,3 days", "Duration"),
        ("Task,Days,Constraint Type|Ribs,2,As Late As Possible", "Constraint Type"),
        ("Issue key,Days,Inward issue link (Blocks)|B-1,2,Z-9", "Inward issue link (Blocks)"),
    ],
)
def test_what_is_not_modelled_is_a_caveat(sheet, column):
    assert doubted(answer(sheet)) == [column]


@pytest.mark.parametrize(
    ("sheet", "options", "makespan", "columns"),
    [
        ('Task,Days,Who|A,3,"Doe, John"|B,3,"Roe, John"', "", 6, ["Who"]),
        ('Task,Days,Who|A,3,"Doe, John"|B,3,"Roe, John"', "--resource 'Doe, John=1'", 3, []),
        ('Task,Days,Who|A,3,"Doe, John;Cy"|B,3,"Roe, John"', "", 3, []),
        ('Task,Days,Who|A,1,Ann;Cy|B,1,"Bob, Ann"|C,1,Ann/Di|D,1,Ann (50%)|E,1,n/a', "", 4, []),
        ("Task,Days,Machine|A,3,Crane [north]|B,3,Crane [north]|C,7,Sand[5 t]|D,7,Sand[5 t]", "", 7, []),
        ("Task,Days,After,Lag,Link type|A,3,,,|B,2,A,5,|C,9,A,2,SS", "", 11, []),
        ("Task,Days,After,Release|A,2,,2.1|B,3,A,2.1", "", 5, []),
        ("ID,Task,Days,After|1,A,5,|1.1,B,3,1|2,C,2,1.1", "", 10, []),
        ("Task,Days,Due|A,2,Week 2|B,3,46448", "", 3, ["Due"]),
        ("Task,Duration,After|A,1.125 days,|B,7 hrs,A", "", 2, []),
        ("Task,Hours,Deadline|A,8,2027-03-01 12:00", "--start 2027-03-01", 8, ["Deadline"]),
        ("Task,Days,Successors,Team|A,1,B,x|B,5,C,y|C,2,,x", "--where 'Team is x'", 3, ["Successors"]),
        ("Task,Days,After|Prep,5,|Hull,,Prep|  Ribs,2,", "--skip-row 3", 7, []),
        ("Task,Days,Team,Earliest|Hull,,,4|  Ribs,2,x,", "--where 'Team is x'", 6, []),
        (
            "Task,Days,After,Constraint Type,Constraint Date|A,3,,,|B,0,A,Must Start On,2027-03-03",
            *("--start 2027-03-01", 3, []),
        ),
    ],
)
def test_cells_that_could_be_misread(sheet, options, makespan, columns):
    found = answer(sheet, options)
    assert (found["makespan"], doubted(found)) == (makespan, columns)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--start 3/4/2027", "such as 2027-03-01"),
        ("--workdays mon-fry", "days of the week"),
        ("--hours-per-day 0", "hours above 0"),
        ("--holiday 2027-03-08", "give --start"),
        ("--start 2027-03-01 --off 'Ida 2027-03-08'", "no resource is called 'Ida' (the nearest is 'Ada')"),
        ("--resource Ada=many", "needs a number"),
    ],
)
def test_bad_settings_are_named(options, message):
    assert message in refusal("Task,Days,Who|Ribs,2,Ada", options)


def test_the_output_keeps_the_cells_as_they_were(tmp_path):
    answer(
        "Task,Duration,After|Ribs,1 day?,|Skin,4 hrs,Ribs", f"--start 2027-03-05 --output {tmp_path}/plan.csv"
    )
    rows = list(csv.reader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert rows[2] == ["Skin", "4 hrs", "Ribs", "1.0", "1.5", "0.0", "yes", "", "2027-03-08", "2027-03-08"]


MS_PROJECT = """<?xml version="1.0" encoding="UTF-8"?><Project xmlns="http://schemas.microsoft.com/project">
<StartDate>2027-03-01T08:00:00</StartDate><CalendarUID>1</CalendarUID><MinutesPerDay>420</MinutesPerDay>
<Calendars><Calendar><UID>1</UID><Exceptions><Exception><TimePeriod><FromDate>2027-03-02T00:00:00</FromDate>
<ToDate>2027-03-02T23:59:00</ToDate></TimePeriod><DayWorking>0</DayWorking></Exception></Exceptions></Calendar>
</Calendars><Tasks><Task><UID>0</UID><ID>0</ID><Name>Boat</Name><OutlineLevel>0</OutlineLevel></Task>
<Task><UID>7</UID><ID>1</ID><Name>Hull</Name><OutlineLevel>1</OutlineLevel><Duration>PT99H0M0S</Duration></Task>
<Task><UID>5</UID><ID>2</ID><Name>Ribs</Name><OutlineLevel>2</OutlineLevel><Duration>PT14H0M0S</Duration></Task>
<Task><UID>1</UID><ID>3</ID><Name>Skin</Name><OutlineLevel>2</OutlineLevel><Duration>PT7H0M0S</Duration>
<Deadline>2027-03-01T17:00:00</Deadline></Task>
<Task><UID>2</UID><ID>4</ID><Name>Mast</Name><OutlineLevel>1</OutlineLevel><Duration>PT7H0M0S</Duration>
<PredecessorLink><PredecessorUID>7</PredecessorUID><Type>1</Type><LinkLag>8400</LinkLag><LagFormat>7</LagFormat>
</PredecessorLink></Task></Tasks><Resources><Resource><UID>1</UID><Name>Roe, Ada</Name></Resource></Resources>
<Assignments><Assignment><TaskUID>5</TaskUID><ResourceUID>1</ResourceUID></Assignment>
<Assignment><TaskUID>1</TaskUID><ResourceUID>1</ResourceUID></Assignment></Assignments></Project>"""

GANTT_PROJECT = """<?xml version="1.0"?><project name="Boat">
<calendars><date year="" month="3" date="2"/></calendars>
<tasks><task id="7" name="Hull" start="2027-03-01" duration="9"><depend id="2" type="2" difference="2"/>
<task id="5" name="Ribs" duration="2" thirdDate="2027-03-03" thirdDate-constraint="1"/>
<task id="1" name="Skin" duration="1"/></task><task id="2" name="Mast" duration="1"/></tasks>
<resources><resource id="0" name="Roe, Ada"/></resources><allocations>
<allocation task-id="5" resource-id="0" load="100.0"/><allocation task-id="1" resource-id="0"/>
</allocations></project>"""


@pytest.mark.parametrize("file", [MS_PROJECT, GANTT_PROJECT], ids=["MS Project", "GanttProject"])
def test_a_planners_own_file(file):
    found = answer(file)
    assert (found["starts"], found["makespan"], found["caveats"]) == ([0, 1, 0, 5], 6, [])
    assert found["start_dates"] == ["2027-03-01", "2027-03-03", "2027-03-01", "2027-03-09"]

    entity = file.replace("?>", '?><!DOCTYPE p [<!ENTITY a "x">]>', 1).replace("Hull", "&a;")
    assert "DOCTYPE" in refusal(entity, "--format " + ("gan" if "depend" in file else "msproject"))
    assert "the XML is broken" in refusal(file.replace("Ribs", "R&s"))
    assert "'Mast'" in refusal(
        file.replace('duration="1"/></tasks>', 'duration="x"/></tasks>').replace("8400", "x")
    )


def test_with_no_durations_a_work_lasts_the_working_days_between_its_dates():
    sheet = "Task,Start,Finish,Complete,After|Dig,2027-03-01,2027-03-09,23,|Pour,2027-03-15,2027-03-15,55,Dig"
    found = answer(sheet)
    assert (found["ends"], found["end_dates"]) == ([7, 8], ["2027-03-09", "2027-03-10"])
    assert doubted(found) == ["Complete"]
    assert answer(sheet, "--holiday 2027-03-02")["ends"] == [6, 7]
    assert "line 2" in refusal("Task,Start,End|Dig,2027-03-09,2027-03-01")
    assert "--workdays" in refusal("Task,Start,End|Dig,2027-03-06,2027-03-07")
    assert answer("Task,Start,End,Time required|Dig,2027-03-01,2027-03-09,2")["ends"] == [2]


def test_issues_with_no_estimates_are_refused_and_others_go_by_key_and_summary():
    header = "Summary,Issue key,Issue id,Project name,Original estimate,Parent"
    assert "--duration" in refusal(f"{header}|Log in,A-1,10,Shop,,|Form,A-2,11,Shop,,10", "--skip-blank")
    assert " A-1 Log in " in report(f"{header}|Log in,A-1,10,Shop,3600,|Form,A-2,11,Shop,7200,")
