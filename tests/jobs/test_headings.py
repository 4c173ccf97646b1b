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
