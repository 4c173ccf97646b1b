import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

import tupik
from tests.solvers.rules.naive import ranked_values
from tupik.cli.app import app

ROOT = Path(__file__).parents[2]
WORKS = """id,project,site,benefit,cost,crew (h),cost per day,after,not with
1,"Roof, east",North,9,5,2 h,1,,
2,Gutter,north ,7,3,90 min,2,"Roof, east",
3,Path,South,6,4,1 h,3,,5
4,Lights,South,8,2,3 h,1,3; gutter,
5,Pond,,5,1,30 min,2,none,
"""
VALUES, COSTS = [9, 7, 6, 8, 5], [5, 3, 4, 2, 1]


def run(*arguments, table=WORKS, command="solve"):
    own = ["--capacity", "12", "--weight", "cost"] if command == "solve" else []
    return CliRunner().invoke(
        app, [command, "-", *own, *map(str, arguments)], input=table, catch_exceptions=False
    )


def total(amounts, low=None, high=None, labels=None):
    return "total", amounts, labels, low, high


@pytest.mark.parametrize(
    ("arguments", "rule"),
    [
        (["--rule", "count = 2"], total([1] * 5, 2, 2)),
        (["--rule", "COUNT per site<=1"], total([1, 1, 1, 1, 0], None, 1, "nnssx")),
        (["--rule", "count where site is NORTH >= 2"], total([1, 1, 0, 0, 0], 2)),
        (["--rule", "cost where 'site' is \"South\" = 4"], total([0, 0, 4, 2, 0], 4, 4)),
        (["--rule", "crew ≤ 4 h"], total([120, 90, 60, 180, 30], None, 240)),
        (["--rule", "cost per day <= 4"], total([1, 2, 3, 1, 2], None, 4)),
        (["--rule", "cost per day per site <= 2"], total([1, 2, 3, 1, 0], None, 2, "nnssx")),
        (["--needs", "after"], ("needs", [(1, 0), (3, 2), (3, 1)])),
        (["--conflicts", "not with", "--include", "path"], None),
        (["--exclude", "1", "--exclude", "row 6"], total([1, 0, 0, 0, 1], None, 0)),
    ],
)
def test_a_typed_rule_means_what_it_says(arguments, rule):
    rules = [rule] if rule else [("conflicts", [(2, 4)]), total([0, 0, 1, 0, 0], 1)]
    ranked = ranked_values(VALUES, COSTS, 12, None, rules)
    assert [
        json.loads(line)["value"] for line in run(*arguments, "--json", "--best", 40).stdout.splitlines()
    ] == ranked
    assert json.loads(run(*arguments, "--json").stdout)["value"] == ranked[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--rule", "benfit <= 3"], "the nearest is 'benefit'"),
        (["--rule", "count per cite <= 3"], "the nearest is 'site'"),
        (["--rule", "count where site is Suoth = 1"], "the nearest is 'South'"),
        (["--rule", "count < 3"], "write <=, >= or ="),
        (["--rule", "count <= 1.5"], "whole number"),
        (["--rule", "count where site = 1"], "where COLUMN is TEXT"),
        (["--rule", "crew <= 3 kg"], "cannot be converted"),
        (["--rule", "not with <= 3"], "line 2, column 9 ('not with'): the cell is empty"),
        (["--needs", "site"], "line 2, column 3 ('site'): no row is called 'North'"),
        (["--include", "Guter"], "the nearest is 'Gutter'"),
        (["--rules", "missing.txt"], "missing.txt"),
    ],
)
def test_a_bad_rule_is_refused_with_its_place(arguments, message):
    result = run(*arguments)
    assert result.exit_code == 2
    assert message in result.stderr


def test_a_name_of_two_rows_is_not_guessed():
    result = run("--include", "A", table="name,value,cost\nA,1,1\nB,2,2\nA,3,3\n")
    assert (result.exit_code, "names lines 2, 4" in result.stderr) == (2, True)


def test_a_file_of_rules_names_its_lines(tmp_path):
    (path := tmp_path / "rules.txt").write_text("# limits\n\ncount = 1\n")
    assert "count     1  exactly 1" in run("--rules", path).stdout
    path.write_text("count = 1\ncuont = 1\n")
    assert "rules.txt, line 2" in run("--rules", path).stderr


def test_rules_that_clash_are_named_and_the_others_are_not():
    arguments = "--needs", "after", "--include", "Lights", "--rule", "count >= 1"
    result = run(*arguments)
    assert result.exit_code == 1
    assert all(part in result.stdout for part in ("the budget: at most 12", "Lights needs", "include Lights"))
    assert "count" not in result.stdout
    assert {use["name"] for use in json.loads(run(*arguments, "--json").stdout)["clash"]} == {
        None,
        "after",
        "include Lights",
    }


def test_a_groups_name_stays_text():
    result = run("--rule", "count per team <= 1", table="name,team,value,cost\nA,\x1b[31mx,1,1\n")
    assert "31mx" in result.stdout
    assert "\x1b" not in result.stdout


@pytest.mark.parametrize(
    "header", ["pack,pieces,price", "pack,size,cost", "supplier,capacity,cost", "food,protein,Preis"]
)
def test_a_cover_finds_its_columns(header, tmp_path):
    table = f"{header}\nA,6,5\nB,10,8\nC,20,14\n"
    result = run(
        "--need", 32, "--unlimited", "--json", "--output", tmp_path / "o.csv", table=table, command="cover"
    )
    assert (json.loads(result.stdout)["cost"], json.loads(result.stdout)["counts"]) == (24, [2, 0, 1])
    assert (tmp_path / "o.csv").read_text().splitlines()[1:] == ["A,6,5,2", "C,20,14,1"]
    assert run("--need", 37, table=table, command="cover").exit_code == 1


def test_a_pabulib_files_category_budgets_apply():
    path = str(ROOT / "tests/tables/saved/pabulib-category-budgets.pb")
    assert json.loads(CliRunner().invoke(app, ["solve", path, "--json"]).stdout)["value"] == 140
    assert "only `solve` and `cover` apply" in CliRunner().invoke(app, ["count", path]).stderr


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("2\n4 2 0\n9 7 6 8\n5 3 4 2\n1 5 1 5\n10 6\n2 1 0\n3 4\n1 1\n1\n", [17, 4]),
        ("param n := 3;\nparam c := 9\nparam : V : p w :=\n0 5 2\n1 6 2\n2 2 2\n;\nset E :=\n0 1\n;\n", [8]),
    ],
    ids=["orlib", "kpcg"],
)
def test_benchmark_formats_carry_their_rules(text, values, tmp_path):
    (path := tmp_path / "instance.txt").write_text(text)
    assert [best.value for best in tupik.solve_many(tupik.read(path))] == values
    result = CliRunner().invoke(app, ["solve", str(path), str(path), "--json", "--jobs", "2"])
    assert [json.loads(line)["value"] for line in result.stdout.splitlines()] == values * 2
