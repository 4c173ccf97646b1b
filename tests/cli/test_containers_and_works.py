import csv
import json
from pathlib import Path

import matplotlib
import pytest
from typer.testing import CliRunner

from tupik.cli.app import app

EXAMPLES = Path(__file__).parents[2] / "examples"
WORKS = (
    "ID,Task,Cost,Duration,Predecessors,Crew\n10,A,5,1 day,,\n20,B,5,1"
    " day,{},1\n30,C,5,10 days,20FS,\n40,D,5,5 days,,1\n"
)
PSPLIB = """PRECEDENCE RELATIONS:
jobnr. #modes #successors successors
1 1 1 3
2 1 0
3 1 0
***
REQUESTS/DURATIONS:
jobnr. mode duration R 1
---
1 1 2 3
2 1 4 2
3 1 1 1
***
RESOURCEAVAILABILITIES:
R 1
4
***
"""


def run(command, *arguments, table=None):
    piped = [] if table is None else ["-"]
    return CliRunner().invoke(
        app, [command, *piped, *map(str, arguments)], input=table, catch_exceptions=False
    )


def answer(*arguments, **options):
    return json.loads(run(*arguments, "--json", **options).stdout)


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_a_plan_is_written_with_exactly_the_pieces_ordered(tmp_path):
    plan = answer(
        "pack",
        EXAMPLES / "cuts.csv",
        "--stock",
        EXAMPLES / "stock.csv",
        "--kerf",
        "0.3 cm",
        "--output",
        tmp_path / "plan.csv",
    )
    rows, made = rows_of(tmp_path / "plan.csv"), {}
    for row in rows:
        made[row["part"]] = made.get(row["part"], 0) + int(row["repeats"]) * int(row["in each"])
    assert made == {row["part"]: int(row["quantity"]) for row in rows_of(EXAMPLES / "cuts.csv")}
    assert {row["stock"] for row in rows} <= {"4800", "3600", "1900"}
    assert plan["optimal"]
    assert sum(one["times"] for one in plan["patterns"] if one["stock"] == 2) == 2


def test_the_length_is_cut_and_not_the_cost():
    assert answer("pack", "--capacity", 10, table="part,cost,length\nA,1,6\nB,1,6\n")["bins"] == 2


def test_a_piece_that_fits_no_stock_is_named():
    result = run("pack", "--capacity", 10, table="part,length\nBeam,12\nPeg,1\n")
    assert (result.exit_code, "too short for Beam." in result.stdout) == (1, True)


def test_bpplib_is_read_on_request_and_a_bare_list_stays_a_list():
    assert answer("pack", "--format", "bpp", table="3\n10\n6\n6\n4\n")["bins"] == 2
    assert answer("pack", "--format", "csp", table="2\n10\n6 3\n4 5\n")["bins"] == 4
    assert answer("pack", "--capacity", 10, table="3\n10\n6\n6\n4\n")["bins"] == 3
    assert "promises 4 sizes" in run("pack", "--format", "bpp", table="4\n10\n6\n").stderr


def test_teams_keep_friends_together_and_keepers_apart():
    table = "player,rating,party,role\nA,9,x,GK\nB,1,x,\nC,5,,GK\nD,5,,DEF\nE,4,,DEF\nF,6,,DEF\n"
    split = answer(
        "partition",
        "--parts",
        2,
        "--equal-sizes",
        "--together",
        "party",
        "--apart",
        "role is GK",
        table=table,
    )
    assert split["parts"] == [[0, 1, 3], [2, 4, 5]]
    result = run("partition", "--apart", "role", table=table)
    assert (result.exit_code, "3 rows where role is DEF" in result.stdout) == (1, True)
    assert answer("partition", "--parts", 3, "--objective", "largest", table=table)["bound"] == 10


def test_a_load_takes_values_or_else_weights():
    assert (
        answer("load", "--capacity", 5, "--capacity", 4, table="item,value,weight\nA,9,4\nB,1,5\nC,3,2\n")[
            "value"
        ]
        == 12
    )
    assert (
        answer("load", "--capacity", 5, "--capacity", 4, table="item,weight\nA,4\nB,5\nC,2\n")["value"] == 9
    )


def test_a_task_sheet_is_scheduled(tmp_path):
    result = run(
        "schedule", "--resource", "crew=1", "--output", tmp_path / "plan.csv", table=WORKS.format("A")
    )
    assert "the project takes 12 days" in result.stdout
    assert [(row["start"], row["end"]) for row in rows_of(tmp_path / "plan.csv")][:3] == [
        ("0", "1"),
        ("1", "2"),
        ("2", "12"),
    ]
    result = run("schedule", "--resource", "crew=0.5", table=WORKS.format(10))
    assert (result.exit_code, "B needs 1 of Crew, but there are 0.5" in result.stdout) == (1, True)


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("C", "cycle"),
        ("11", "line 3, column 5 ('Predecessors'): no row is called '11'"),
        ("10XY", "no row is called '10XY'"),
        ("10FS+2 pints", "no row is called '10FS+2 pints'"),
    ],
)
def test_a_link_that_cannot_be_kept_is_refused(cell, message):
    result = run("schedule", "--resource", "crew=1", table=WORKS.format(cell))
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_benchmark_projects_are_read_and_batched(tmp_path):
    (tmp_path / "one.sm").write_text(PSPLIB)
    (tmp_path / "two.rcp").write_text("3 1\n4\n2 3 1 3\n4 2 0\n1 1 0\n")
    lines = run(
        "schedule", tmp_path / "one.sm", tmp_path / "two.rcp", "--json", "--jobs", 2
    ).stdout.splitlines()
    assert [json.loads(line)["makespan"] for line in lines] == [6, 6]
    assert answer("schedule", tmp_path / "one.sm", "--resource", "R1=5")["makespan"] == 4
    assert "one mode" in run("schedule", table=PSPLIB.replace("2 1 0", "2 3 0")).stderr


@pytest.mark.parametrize(
    "arguments",
    [
        "solve --capacity 5",
        "cover --need 5",
        "subset-sum --target 5 --weight length",
        "partition --parts 3 --weight length",
        "pack --capacity 5",
        "load --capacity 5 --capacity 2",
        "schedule --duration length --resource price=9",
    ],
)
def test_every_job_draws_its_names_as_text(arguments, tmp_path, monkeypatch):
    monkeypatch.setitem(matplotlib.rcParams, "svg.fonttype", "none")
    result = run(
        *arguments.split(), "--plot", tmp_path / "plot.svg", table="name,price,length\n<b>$x$,9,4\nB,1,1\n"
    )
    assert result.exit_code == 0
    assert "&lt;b&gt;$x$" in (tmp_path / "plot.svg").read_text()
