"""Trimmed ends, and stock for each material."""

from random import Random

import pytest

from tests.jobs import naive
from tests.jobs.commands import answer, bars_of, doubted, refusal, report, sheet_of

PARTS = "part,material,length,qty\nPost,Oak,1900,2\nRail,Ash,1400,2\n"


@pytest.fixture
def stock(tmp_path):
    def flags(text):
        (tmp_path / "stock.csv").write_text(text)
        return "--stock", tmp_path / "stock.csv"

    return flags


def stock_used(plan):
    """For each material, the position of the stock of each bar."""
    return {
        group["group"]: sorted(each["stock"] for each in group["patterns"] for _ in range(each["times"]))
        for group in plan["groups"]
    }


@pytest.mark.parametrize(("trim", "bars"), [("0", 1), ("10", 1), ("10.5", 2), ("1cm", 1), ("1.1cm", 2)])
def test_the_trim_is_lost_at_both_ends(trim, bars):
    assert answer("pack --capacity 1000 --trim", "part,length (mm),qty\nA,490,2\n", trim)["bins"] == bars


@pytest.mark.parametrize("seed", range(12))
def test_trimmed_plans_have_the_fewest_bars(seed):
    random = Random(seed)
    lengths = [random.randint(10, 45) for _ in range(7)]
    trim = random.randint(1, 6)
    kerf = random.randint(0, 3)

    def fits(bar):
        return naive.total(lengths, bar) + kerf * (len(bar) - 1) + 2 * trim <= 70

    sheet = sheet_of("part,length", zip("ABCDEFG", lengths, strict=True))
    plan = answer(f"pack --capacity 70 --trim {trim} --kerf {kerf}", sheet)
    assert all(map(fits, bars_of(plan)))
    assert plan["bins"] == naive.fewest_bars(range(7), fits)


def test_a_piece_that_fits_only_untrimmed_is_oversize():
    plan = answer("pack --capacity 1000 --trim 5", "part,length\nA,300\nB,995\n", status=1)
    assert plan["oversize"] == [1]


def test_an_oversize_piece_has_its_position_in_the_whole_sheet():
    assert answer("pack --capacity 2000", PARTS + "Beam,Ash,2100,1\n", status=1)["oversize"] == [2]


def test_a_negative_trim_is_refused():
    assert "trim" in refusal("pack --capacity 6000 --trim -1", PARTS)


def test_the_report_begins_with_what_to_buy():
    shown = report("pack --capacity 3000", PARTS).replace("-", "").split()
    assert " ".join(shown).startswith("Material Stock Bars to buy Oak 3000 2 Ash 3000 1 ")


@pytest.mark.parametrize("column", ["material", "Holz"])
def test_each_material_is_cut_from_its_own_stock(stock, column):
    plan = answer("pack", PARTS, *stock(f"{column},length,cost\nOak,2000,30\nOak,4000,70\nash,4000,10\n"))
    assert stock_used(plan) == {"Oak": [0, 0], "Ash": [2]}
    assert (plan["cost"], plan["caveats"]) == (70, [])


def test_a_list_of_one_material_is_cut_from_that_stock_alone(stock):
    flags = stock("material,length,cost\nOak,4000,70\nAsh,4000,10\n")
    assert answer("pack", "part,material,length,qty\nPost,Oak,1900,2\n", *flags)["cost"] == 70


@pytest.mark.parametrize("setting", ["--where 'material is Oak'", "--where 'part is Post'"])
def test_a_list_filtered_to_one_material_is_cut_from_that_stock_alone(stock, setting):
    flags = stock("material,length,cost\nOak,4000,70\nAsh,4000,10\n")
    assert answer(f"pack {setting}", PARTS, *flags)["cost"] == 70


def test_stock_that_names_no_material_serves_all(stock):
    plan = answer("pack", PARTS, *stock("material,length,cost\nOak,4000,70\n,3000,40\n"))
    assert stock_used(plan) == {"Oak": [0], "Ash": [1]}


def test_a_materials_stock_can_run_out(stock):
    flags = stock("material,length,cost,qty\nOak,2000,30,1\nOak,2500,45,5\nAsh,4000,10,5\n")
    assert stock_used(answer("pack", PARTS, *flags)) == {"Oak": [0, 1], "Ash": [2]}


def test_a_material_with_no_stock_has_no_plan(stock):
    plan = answer("pack", PARTS, *stock("material,length,cost\nOak,4000,70\n"), status=1)
    assert [group["status"] for group in plan["groups"]] == ["optimal", "infeasible"]


def test_stock_that_two_materials_both_use_up_has_a_caveat(stock):
    assert doubted(answer("pack", PARTS, *stock("length,qty\n4000,1\n"))) == ["material"]
    assert doubted(answer("pack", PARTS, *stock("length,qty\n4000,2\n"))) == []
