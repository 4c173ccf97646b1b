"""A caveat on the page is a question with two buttons."""

import re

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.web.using import download, give

DOUBTFUL = """\
part,Length,Saw length,Grade,Approved
A,2900,3500,C24,yes
B,2800,2850,C16,no
C,2000,2600,C24,yes
D,1000,1050,C16,yes
E,3000,3050,C30,yes
"""


def plan_cuts(page, sheet, length):
    page.get_by_text("Plan cuts", exact=True).click()
    give(page, sheet)
    page.get_by_role("textbox", name="Length of each bar").fill(length)
    page.click("#run")


def reply(page, question, word):
    page.get_by_role("group", name=question).get_by_role("button", name=word).click()


def test_each_reply_settles_its_question(page):
    plan_cuts(page, DOUBTFUL, "6000")
    expect(page.locator("#caveats .caveat")).to_have_count(3)
    expect(page.locator("#verdict")).to_have_class("near")
    expect(page.locator("#verdict")).to_have_text("3 questions before you rely on this")
    expect(page.locator("#report")).to_contain_text("Optimal: 2 bars, if")

    reply(page, re.compile(r"May 'C\d\d' and 'C\d\d' share a bar\?"), "No")
    expect(page.locator("#report")).to_contain_text("Optimal: 3 bars, if")
    reply(page, "Is it right that 'Saw length' is not the length?", "No")
    expect(page.locator("#report")).to_contain_text("Optimal: 4 bars, if")
    reply(page, "May rows that say 'no' under 'Approved' be used?", "Yes")

    expect(page.locator("#verdict")).to_have_text("Proved best")
    expect(page.locator("#verdict")).to_have_class("proved")
    expect(page.locator("#report")).to_contain_text("Optimal: 4 bars.")
    expect(page.locator("#caveats .caveat")).to_have_count(0)
    assert "--by Grade" in page.inner_text("#command")
    assert "--ignore Approved" in page.inner_text("#command")


def test_a_no_that_no_setting_can_mend_says_why_and_the_workbook_keeps_the_caveat(page, tmp_path):
    plan_cuts(page, "Label,Length,Width,Qty\nGable,1200,600,4\nLedge,1200,300,4\n", "2440")
    remedy = page.locator("#caveats [role=status]")
    expect(remedy).to_have_count(1)
    expect(remedy).to_be_hidden()
    page.locator("#caveats").get_by_role("button", name="No").click()
    expect(remedy).to_be_visible()
    expect(remedy).to_contain_text("sheet parts")
    expect(page.locator("#verdict")).to_have_class("near")
    download(page, "xlsx").save_as(tmp_path / "plan.xlsx")
    told = [row[0] for row in openpyxl.load_workbook(tmp_path / "plan.xlsx")["summary"].values]
    assert "'Width'" in told[told.index("Caveats") + 1]


@pytest.mark.thorough
def test_a_guessed_number_of_people_can_be_confirmed(page):
    page.get_by_text("Schedule works", exact=True).click()
    give(page, "Task,Days,Resource Names|Tile,2,Roofer[200%]|Felt,1,Roofer")
    page.click("#run")
    reply(page, "there are 2 of Roofer", "Yes")
    expect(page.locator("#verdict")).to_have_text("Proved best")
