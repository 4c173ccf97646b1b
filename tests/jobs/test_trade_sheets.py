"""Sheets as the trades write them, each with the answer that its writer wants."""

import re
from decimal import Decimal

import pytest

from tests.jobs.commands import answer, answers, bars_of, doubted, refusal, report, run

PROFILES = """\
mark,profile,length (mm),qty
Gate post,SHS 50x50x3,2900,1
Gate rail,Flat 40x6,2800,1
Bench slat,Oak 70x20,1500,2
Latch bar,Flat 40x6,900,3
"""
DIAMETERS = "Mark,Dia,Length (m),Qty\nS1,10,3.5,2\nS2,16,4.9,2\nS3,20,2.4,2\n"
ENABLED = """\
Length,Width,Qty,Material,Label,Enabled
1900,70,2,Larch,Upright,true
1900,70,4,Larch,Spare upright,false
450,70,2,Larch,Rung,true
"""
CUSTOMERS = """\
invoice_id,customer_id,amount_due
F-201,K01,640.00
F-202,K02,310.00
F-203,K03,500.00
F-204,K03,275.00
F-205,K03,175.00
"""
PLAYING = "player,rating,playing\nAnsa,9,yes\nBodo,8,no\nCyra,6,yes\nDirk,5,yes\nElke,4,no\nFitz,2,yes\n"


def test_each_profile_has_its_own_plan():
    plan = answer("pack --capacity 6000", PROFILES)
    assert bars_of(plan) == [[0], [1, 3, 3, 3], [2, 2]]
    assert [group["group"] for group in plan["groups"]] == ["SHS 50x50x3", "Flat 40x6", "Oak 70x20"]
    assert (plan["bins"], plan["caveats"]) == (3, [])
    assert "a plan for each 'profile'" in run("pack --capacity 6000", PROFILES).stderr


def test_each_diameter_has_its_own_plan():
    assert bars_of(answer("pack --capacity 12", DIAMETERS)) == [[0, 0], [1, 1], [2, 2]]
    assert "Dia 16" in report("pack --capacity 12", DIAMETERS)


@pytest.mark.parametrize("setting", ["--by none", "--ignore Dia"])
def test_materials_can_be_cut_as_one(setting):
    plan = answer(f"pack --capacity 12 {setting}", DIAMETERS)
    assert plan["bins"] == 2
    assert "groups" not in plan


@pytest.mark.parametrize(
    ("options", "sheet", "bars", "pieces"),
    [
        ("480", "Tag,Count,Length,Total Length\nK1,4,130,520\nK2,6,75,450\nGrand total: 10,,,970\n", 3, 10),
        ("6000", "part,length,quantity\n-,mm,-\nStile,2050,4\nLedge,900,4\n", 2, 8),
        (
            "6000 --weight length",
            "part,qty,length,area,mass\n,,mm,m²,kg\n\nStile,4,2050,0.4,3.1\nLedge,4,900,0.2,1.4\n",
            2,
            8,
        ),
        ("100", "Part,Length (in),Qty\nA,8 Ft,1\nB,30 in,2\n", 2, 3),
        ("2400", ENABLED, 2, 4),
    ],
    ids=["total row", "row of units", "row of units and blanks", "feet under inches", "disabled row"],
)
def test_cut_lists(options, sheet, bars, pieces):
    plan = answer(f"pack --capacity {options}", sheet)
    assert (plan["bins"], sum(map(len, bars_of(plan))), plan["caveats"]) == (bars, pieces, [])


def test_approximate_raw_lengths_are_cut():
    sheet = """\
No.;Designation;Quantity;Length - Raw;Width - Raw;Thickness - Raw;Length;Width;Thickness;Material name
A;Leg;4;770 mm;45 mm;45 mm;720 mm;45 mm;45 mm;Ash
B;Apron;2;~ 1183 mm;45 mm;45 mm;~ 1133 mm;45 mm;45 mm;Ash
"""
    plan = answer("pack --capacity 3000", sheet)
    assert bars_of(plan) == [[0, 0, 1], [0, 0, 1]]
    assert {pattern["leftover"] for pattern in plan["patterns"]} == {3000 - 1183 - 2 * 770}


def test_litres_are_no_kilograms():
    assert "kg" in refusal("pack --capacity 6", "Item,Weight (kg)\nOil,2 l\nPaint,5 l\n")


def test_two_currencies_make_no_match():
    assert "currenc" in refusal("subset-sum --target 300", "invoice,amount\nA,$100\nB,£200\n")


def test_a_name_like_a_formula_is_in_the_match():
    sheet = "name,amount\nAda,40\n@SUM(A1),40\nBo,40\nCy,25\n"
    assert answer("subset-sum --target 120", sheet)["rows"] == [2, 3, 4]


def test_one_customers_invoices_are_preferred_to_a_shorter_match():
    found = answer("subset-sum --target 950", CUSTOMERS)
    assert (found["selected"], found["caveats"]) == ([2, 3, 4], [])
    assert "F-203 K03 500.00" in report("subset-sum --target 950", CUSTOMERS)
    assert answer("subset-sum --target 950 --by none", CUSTOMERS)["selected"] == [0, 1]


def test_customers_are_mixed_only_with_a_caveat():
    found = answer("subset-sum --target 815", CUSTOMERS)
    assert (found["selected"], doubted(found)) == ([0, 4], ["customer_id"])
    assert not answer("subset-sum --target 815 --by customer_id", CUSTOMERS)["exact"]


def test_a_rival_match_that_is_promised_is_listed():
    sheet = "invoice,customer,amount\nA,K1,100\nB,K2,100\nC,K1,7\n"
    shown = report("subset-sum --target 100", sheet)
    assert "not unique" in shown
    if promise := re.search(r"and (--all.*) lists them", shown):
        listed = answers(f"subset-sum --target 100 {promise[1]}", sheet)
        assert [match["rows"] for match in listed] == [[2], [3]]


def test_the_shortest_match_within_the_tolerance_is_first():
    sheet = "entry,amount\nDalby Kilns,499.95\nOspry,212.40\nWrenlow,187.35\nTarn Hire,100.25\n"
    line = "subset-sum --target 500 --tolerance 0.10"
    found = answer(line, sheet)
    assert (found["selected"], found["total"], found["unique"]) == ([0], Decimal("499.95"), False)
    assert "only match" not in report(line, sheet)
    assert [match["selected"] for match in answers(line, sheet, "--all")] == [[0], [1, 2, 3]]
    assert answer(line, sheet, "--count")["count"] == 2


def test_those_who_do_not_play_are_in_no_team():
    split = answer("partition --equal-sizes", PLAYING)
    assert (sorted(split["rows"]), split["sums"], split["caveats"]) == ([[2, 7], [4, 5]], [11, 11], [])
    assert "'playing'" in run("partition --equal-sizes", PLAYING).stderr


def test_each_class_has_its_own_teams():
    sheet = "class,name,score\n7a,Ansa,9\n7a,Bodo,8\n7a,Cyra,7\n7a,Dirk,6\n"
    sheet += "7b,Elke,4\n7b,Fitz,3\n7b,Gero,2\n7b,Hedy,1\n"
    split = answer("partition --by class --parts 2 --equal-sizes", sheet)
    assert {group["group"]: group["sums"] for group in split["groups"]} == {"7a": [15, 15], "7b": [5, 5]}


def test_a_rule_takes_either_of_two_entries():
    sheet = "name,position,salary,points\nAnsa,wing,30,20\nBodo,centre,30,19\nCyra,wing,30,18\n"
    sheet += "Dirk,back,30,9\nElke,keeper,30,7\n"
    found = answer("solve --capacity 90 --rule 'count where position is wing or centre <= 2'", sheet)
    assert (found["value"], found["selected"]) == (48, [0, 1, 3])


@pytest.mark.parametrize(
    ("column", "yes", "no"),
    [
        ("Enabled", "true", "false"),
        ("anwesend", "ja", "nein"),
        ("Absent", "no", "yes"),
        ("present", "x", ""),
        ("Status", "open", "void"),
        ("Status", "open", "Paid"),
        ("Paid", "no", "yes"),
    ],
)
def test_a_row_that_does_not_count_is_left_out_until_its_column_is_ignored(column, yes, no):
    sheet = f"invoice,amount,{column}\nA,100,{no}\nB,60,{yes}\nC,40,{yes}\nD,7,{yes}\n"
    found = answer("subset-sum --target 100", sheet)
    assert (found["rows"], found["caveats"]) == ([3, 4], [])
    assert f"--ignore {column}" in run("subset-sum --target 100", sheet).stderr
    found = answer("subset-sum --target 100", sheet, "--ignore", column)
    assert (found["rows"], found["caveats"]) == ([2], [])


def test_paid_rows_can_be_asked_for():
    sheet = "invoice,amount,status\nA,100,paid\nB,60,open\nC,40,open\n"
    assert answer("subset-sum --target 100 --where 'status is paid'", sheet)["rows"] == [2]
