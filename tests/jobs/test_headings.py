"""Rows that head the items below them."""

import pytest

from tests.jobs.commands import advice_in, answer, bars_of, doubted

CUTS = "Part,Length,Qty\nTammi,,\nleg,700,2\nrail,500,1\nMänty,,\nslat,300,2\n"
PACK = "pack --capacity 6000 --skip-blank"
LEDGER = (
    ",Date,Num,Open Balance\n"
    "Acme,,,\n,2026-01-02,11,100\n,2026-01-02,12,150\nTotal Acme,,,250\n"
    "Bolt,,,\n,2026-01-05,13,70\n,2026-01-05,14,75\nTotal Bolt,,,145\n"
)


def test_parts_under_two_headings_on_one_bar_are_doubted_and_the_advice_parts_them():
    mixed = answer(PACK, CUTS)
    assert doubted(mixed) == ["heading"]

    parted = answer(PACK, CUTS, *advice_in(mixed["caveats"][0]["text"]))
    assert bars_of(parted) == [[0, 0, 1], [2, 2]]
    assert [group["group"] for group in parted["groups"]] == ["Tammi", "Mänty"]
    assert doubted(parted) == []


def test_no_groups_accepts_the_mixing():
    assert doubted(answer(PACK, CUTS, "--by", "none")) == []


def test_one_heading_is_a_title():
    assert doubted(answer(PACK, CUTS.replace("Mänty,,\n", ""))) == []


@pytest.mark.parametrize(("target", "columns"), [(170, ["heading"]), (145, [])])
def test_a_match_is_doubted_only_across_headings(target, columns):
    assert doubted(answer(f"subset-sum --target {target}", LEDGER)) == columns


def test_a_match_is_sought_under_one_heading():
    found = answer("subset-sum --target 170 --by heading", LEDGER)
    assert (found["exact"], found["rows"]) == (False, [4])


@pytest.mark.parametrize(
    "sheet",
    [
        "Oak\nPart,Length,Qty\nleg,700,1\nPine,,\nslat,400,1\n",
        "Part,Length,Qty\nMaterial:,,Oak\nleg,700,1\nMaterial:,,Pine\nslat,400,1\n",
        "Part,Length,Qty\nOak,,\nFrame,,\nleg,700,1\nPine,,\nFrame,,\nslat,400,1\n",
        "Mark,Length,Qty\n12 mm,,\nleg,700,1\n16 mm,,\nslat,400,1\n",
        "Part,Length,Thickness\nOak,,\nleg,700,20\nPine,,\nslat,400,20\n",
    ],
    ids=["above the header", "labelled", "nested", "gauges", "beside a gauge"],
)
def test_headings_as_people_write_them(sheet):
    (caveat,) = answer(PACK, sheet)["caveats"]
    assert bars_of(answer(PACK, sheet, *advice_in(caveat["text"]))) == [[0], [1]]
    assert doubted(answer(PACK, sheet, "--ignore", "heading")) == []


def test_other_groups_leave_the_headings_in_doubt():
    sheet = "Part,Length,Grade\nOak,,\nleg,700,A\nrail,500,B\nPine,,\nslat,400,A\n"
    (caveat,) = answer(PACK, sheet, "--by", "Grade")["caveats"]
    assert advice_in(caveat["text"]) == ("--by", "Grade,heading")


def test_an_entry_on_the_first_row_of_its_block_counts_for_the_block():
    sheet = "Material,Part,Length\nOak,leg,700\n,rail,500\nPine,top,600\n,slat,400\n"
    found = answer(PACK, sheet)
    assert (bars_of(found), doubted(found)) == ([[0, 1], [2, 3]], [])


def test_empty_cells_below_different_entries_are_doubted_as_a_group():
    sheet = "Customer,Invoice,Amount\nAcme,I1,10\nAcme,I2,15\n,I3,100\nBolt,I4,20\n,I5,70\n"
    assert doubted(answer("subset-sum --target 170", sheet)) == ["Customer"]
