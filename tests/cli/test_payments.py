"""Answers that a bookkeeper can act on."""

import csv
import datetime
import json
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

from tupik.cli.app import app
from tupik.solvers.sums import explanation

SAVED = Path(__file__).parents[1] / "tables" / "saved"


def run(line, *more, table=None):
    arguments = [str(SAVED / word) if (SAVED / word).is_file() else word for word in line.split()]
    return CliRunner().invoke(app, [*arguments, *map(str, more)], input=table, catch_exceptions=False)


def answer(line, table=None):
    return json.loads(run(line, "--json", table=table).stdout)


def words(result):
    return [" ".join(line.split()) for line in result.stdout.splitlines()]


def test_the_shortest_match_is_shown_with_its_rows():
    assert answer("subset-sum long-match-shown.csv --target -135")["rows"] == [2, 3]
    shown = words(run("subset-sum invoice_no_customer.csv --target 130"))
    assert shown[0] == "Row Invoice Date Customer Amount"
    assert shown[2:4] == ["2 1041 2026-03-01 Alder 100.00", "4 1043 2026-03-01 Birch 30.00"]


@pytest.mark.parametrize("listing_helps", [True, False])
def test_a_target_of_zero_looks_for_rows_that_cancel(listing_helps, monkeypatch):
    if not listing_helps:
        monkeypatch.setattr(explanation, "survey", lambda *_: explanation.Survey([], False))
    numbers = [9, -7, 100, 3, -5, 1000]
    found = answer("subset-sum - --target 0", "\n".join(map(str, numbers)))
    assert found["selected"] == [0, 1, 3, 4]
    assert "No rows cancel out" in run("subset-sum - --target 0", table="5\n-4\n70\n").stdout


def test_a_match_among_very_many_may_be_chance():
    assert "may be chance" in run("subset-sum count-matches.txt --target 5680.26").stdout
    assert "chance" not in run("subset-sum invoice_no_customer.csv --target 130").stdout


def test_count_limit_and_max_items():
    table = "5\n3\n2\n4\n6\n1\n"
    assert answer("subset-sum - --target 10 --count", table)["count"] == 5
    assert answer("subset-sum - --target 10 --count --max-items 3", table)["count"] == 4
    assert len(run("subset-sum - --target 10 --limit 2 --json", table=table).stdout.splitlines()) == 2
    assert answer("subset-sum - --target 10 --max-items 2", table)["selected"] == [3, 4]
    assert (
        "No exact match exists for 20 with at most 2 items"
        in run("subset-sum - --target 20 --max-items 2", table=table).stdout
    )
    assert answer("subset-sum count-matches.txt --target 5680.26 --count")["count"] == 38155490


def test_debits_and_credits_either_way_round():
    assert "give --target -800" in run("subset-sum bank_type_column.csv --target 800").stdout
    assert json.loads(run("subset-sum bank_type_column.csv --json --target", "800 DR").stdout)["rows"] == [
        2,
        3,
    ]


def test_answers_are_in_the_users_unit():
    assert (
        "Exact match: 2 items, total 8' 6 1/2\"."
        in run("subset-sum cut_feet.csv --target", "8ft 6.5in").stdout
    )
    assert "Optimal: difference 1:40, sums 5:50 and 4:10" in run("partition dur.csv").stdout


def test_solve_says_what_it_left_out_or_why_nothing_fits():
    table = "name,value,weight\ntent,10,4\nstove,7,3\npiano,90,80\nrock,0,1\n"
    assert words(run("solve - --capacity 5", table=table))[-3:] == [
        "Left out: stove.",
        "Left out as too heavy even alone: piano.",
        "Left out as worth nothing: rock.",
    ]
    assert (
        "Nothing fits: the lightest item, rock, weighs 1."
        in run("solve - --capacity 0.5", table=table).stdout
    )


@pytest.mark.parametrize(
    ("line", "rows"),
    [
        ("subset-sum invoice_no_customer.csv --target 130", [("1041", "100.00"), ("1043", "30.00")]),
        ("subset-sum invoice_no_customer.csv --target 80 --all", [("1042", "1"), ("1043", "1")]),
        ("partition invoice_no_customer.csv", [("1041", "1"), ("1042", "2"), ("1043", "2")]),
    ],
)
def test_output(line, rows, tmp_path):
    assert run(line, "--output", tmp_path / "out.csv").exit_code == 0
    written = list(csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert [(row[0], row[-1]) for row in written[1:]] == rows


def test_output_keeps_a_workbooks_types(tmp_path):
    row = ["1.10", datetime.datetime(2026, 3, 1), True, 12.5, "7"]
    book = openpyxl.Workbook()
    for cells in ["code", "when", "paid", "amount", "floor"], row:
        book.active.append(cells)
    book.active["D2"].number_format = "#,##0.00"
    book.save(tmp_path / "in.xlsx")
    run("subset-sum --target 12.5", tmp_path / "in.xlsx", "--output", tmp_path / "out.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert (list(list(sheet.values)[1]), sheet["D2"].number_format) == (row, "#,##0.00")


def test_output_keeps_json_types_and_text_that_looks_like_a_number(tmp_path):
    rows = [
        {"amount": "5", "ok": True, "tags": [1, "a"], "zip": "12", "note": None},
        {"amount": 2.5, "zip": "1.10"},
    ]
    run("subset-sum - --target 7.5 --output", tmp_path / "out.json", table=json.dumps(rows))
    assert json.loads((tmp_path / "out.json").read_text()) == rows
    run("subset-sum - --target 5 --output", tmp_path / "out.xlsx", table="section,amount\n1.10,5\n")
    assert list(openpyxl.load_workbook(tmp_path / "out.xlsx").active.values)[1] == ("1.10", 5)


def test_a_cell_too_long_for_a_sheet_is_refused(tmp_path):
    result = run(
        "subset-sum - --target 5 --output", tmp_path / "out.xlsx", table=f"note,amount\n{'x' * 40_000},5\n"
    )
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert "40,000 characters" in result.stderr


def test_a_repeated_option_is_noted():
    assert (
        "--target is given 2 times: '3' overrides '9'"
        in run("subset-sum - --target 9 --target=3", table="3\n").stderr
    )


@pytest.mark.parametrize("name", [command.name for command in app.registered_commands])
def test_help_has_no_notation_of_the_librarys(name):
    assert not set("{}") & set(shown := run(f"{name} --help").stdout)
    assert "<list" not in shown
    assert "<str>" not in shown
