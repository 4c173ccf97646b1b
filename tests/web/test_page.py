"""Each job from end to end, in a real browser."""

import shlex
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.web.test_server import ENDLESS
from tests.web.using import ITEMS, choose_job, download, expect_answer, field, give, keys, paste, press, solve

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.mark.parametrize(
    ("job", "verdict", "words"),
    [
        ("Choose within a budget", "Proved best", "value 1065"),
        pytest.param("Match a payment", "Exact match", "total 2233.10", marks=pytest.mark.thorough),
        pytest.param("Make fair teams", "Proved best", "sizes 4, 4 and 4", marks=pytest.mark.thorough),
        ("Plan cuts", "Proved best", "12 bars"),
        pytest.param("Load trucks", "Proved best", "value 33900", marks=pytest.mark.thorough),
        ("Schedule works", "Proved best", "takes 15"),
        pytest.param("Buy enough", "Proved best", "cost $24.00", marks=pytest.mark.thorough),
        ("Match a whole statement", "Proved best, with 1 to check", "5 of 6 payments"),
    ],
)
def test_each_example_runs_in_one_click_and_as_its_command(page, job, verdict, words, tmp_path):
    page.set_viewport_size({"width": 360, "height": 700})
    page.get_by_label(f"Try an example: {job}").press("Enter")
    expect(page.locator("#verdict")).to_have_text(verdict)
    assert words in page.inner_text("#report")
    assert page.locator("#picture .track div").count() > 1
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.click("#copy")
    (tmp_path / "example.csv").write_text(page.input_value("#paste"))
    (tmp_path / "invoices.csv").write_text(page.input_value("#side-paste"))
    copied = shlex.split(page.evaluate("navigator.clipboard.readText()"))
    subprocess.run(
        [sys.executable, "-m", *copied, "--output", "own.csv"], cwd=tmp_path, check=True, capture_output=True
    )
    assert Path(download(page, "csv").path()).read_bytes() == (tmp_path / "own.csv").read_bytes()


def test_pasted_cells_with_a_rule_from_the_menus(page):
    paste(
        page, "Item\tTeam\tScore\tPrice|A\tx\t9\t$1,000|B\tx\t8\t$1,000|C\ty\t2\t$1,000|Total\t\t19\t$3,000"
    )
    expect(page.locator("tr.omitted")).to_contain_text("total")
    assert "= 1000" in page.inner_text("#sheet")
    field(page, "Budget").fill("2000")
    page.get_by_text("Add a limit").click()
    page.get_by_label("Where", exact=True).select_option("per")
    page.get_by_label("Column", exact=True).select_option("Team")
    page.click("#run")
    expect(page.locator("#rules .error")).to_contain_text("Fill in “Number”")
    page.get_by_label("Number", exact=True).fill("1")
    solve(page, "value 11")


def test_rows_that_must_or_must_not_be_taken_are_ticked_and_the_answer_says_what_differs(page):
    give(page, ITEMS)
    field(page, "Budget").fill("9")
    solve(page, "value 17")
    page.get_by_label("Must row 5").check()
    page.get_by_label("Never row 2").check()
    field(page, "Budget").fill("8")
    expect(page.locator("#stale")).to_be_visible()
    expect(page.locator("#verdict")).to_have_class("stale")
    expect(page.locator("#report")).to_contain_text("value 17")

    keys(page, "Enter")
    expect_answer(page, "value 12")
    differences = page.inner_text("#differences")
    for words in "Budget: 9 → 8", "17 → 12 (−5)", "Now in the answer: Cart; Drum", "No longer in it: Anvil":
        assert words in differences
    expect(field(page, "Budget")).to_be_in_viewport()
    expect(page.locator("#verdict")).to_be_in_viewport()


@pytest.mark.thorough
def test_filters_groups_and_dates(page):
    choose_job(page, "Schedule works")
    give(page, "Task,Site,Days,Phase|Dig,North,2,1|Pour,North,3,2|Fence,South,4,1")
    page.get_by_text("Filter or group the rows").first.click()
    page.get_by_label("Column to filter by").first.select_option("Phase")
    page.get_by_label("Entry of the filter").first.fill("1")
    press(page, "Add the filter")
    page.get_by_label("Group by").select_option("Site")
    page.get_by_label("First day").fill("2027-03-01")
    page.get_by_text("More settings").click()
    field(page, "Holidays").fill("2027-03-02")
    solve(page, "2 groups")
    assert "2027-03-05" in page.inner_text("#report")
    assert "Pour" not in page.inner_text("#report")


def test_a_match_that_is_not_the_only_one_is_not_green_and_the_others_can_be_listed(page):
    choose_job(page, "Match a payment")
    give(page, "Invoice,Amount|A,10.00|B,20.00|C,30.00|D,7.15")
    field(page, "Payment").fill("30")
    solve(page, "not unique")
    expect(page.locator("#verdict")).to_have_class("near")
    assert "--" not in page.inner_text("#report")
    press(page, "Tick “List every match”")
    expect_answer(page, "2 matches in all")


def test_a_file_that_comes_before_the_jobs_is_not_lost(page):
    waiting = []
    page.route("**/jobs", lambda route: waiting.append(route))
    with page.expect_request("**/jobs"):
        page.reload()
    page.set_input_files("#file", {"name": "early.csv", "mimeType": "text/csv", "buffer": b"value,cost\n1,2"})
    waiting[0].continue_()
    expect(page.locator("#read-summary")).to_contain_text("early.csv: 1 row")


@pytest.mark.thorough
def test_a_search_goes_on_while_the_rows_are_browsed_and_stop_keeps_its_best(page):
    choose_job(page, "Make fair teams")
    give(page, ENDLESS)
    field(page, "Number of teams").fill("30")
    field(page, "Time limit").fill("3000")
    page.click("#run")
    expect(page.locator("#progress")).to_contain_text("Best so far")
    page.locator("#sheet").press("Control+End")
    expect(page.get_by_label("Use row 120")).to_be_visible()
    page.locator("#stop").dispatch_event("click")
    expect(page.locator("#verdict")).to_have_text("The best found so far")
    expect(page.locator("#sheet")).to_be_focused()
    page.locator("#sheet").press("Control+Home")
    assert page.locator("#report table").count() == 30
    expect(page.locator("#stale")).to_be_hidden()


@pytest.mark.thorough
def test_a_search_that_another_displaces_keeps_its_best(page):
    choose_job(page, "Make fair teams")
    give(page, ENDLESS)
    field(page, "Number of teams").fill("30")
    page.click("#run")
    expect(page.locator("#progress")).to_contain_text("Best so far")
    page.get_by_label("Try an example: Buy enough").click()
    press(page, "Back to my work")
    expect(page.locator("#verdict")).to_have_text("The best found so far")


def test_names_that_look_like_markup_stay_text(page, tmp_path):
    name = "a'; echo $HOME <b>.csv"
    give(page, f"name,value,weight,{MARKUP}|{MARKUP},5,1,x|=1+1,4,1,y", name)
    field(page, "Budget").fill("2")
    field(page, "Name of this job").fill("=2+2")
    page.click("#run")
    for part in "#sheet", "#picture", "#report":
        expect(page.locator(part)).to_contain_text(MARKUP)
    assert page.locator("main img, main b").count() == 0
    assert name in shlex.split(page.inner_text("#command"))
    page.get_by_label("The command is for").select_option("PowerShell")
    assert page.inner_text("#command").startswith("tupik solve 'a''; echo $HOME <b>.csv' --capacity 2")

    download(page, "xlsx").save_as(tmp_path / "answer.xlsx")
    book = openpyxl.load_workbook(tmp_path / "answer.xlsx")
    cells = [row[0] for row in book.active.iter_rows(min_row=2)]
    assert [(cell.value, cell.data_type) for cell in cells] == [(MARKUP, "s"), ("=1+1", "s")]
    assert (book["summary"]["B2"].value, book["summary"]["B2"].data_type) == ("=2+2", "s")


def test_a_cutting_sheet_has_its_name_the_buying_list_first_and_whole_figures(page):
    choose_job(page, "Plan cuts")
    give(page, "Part,Length (mm),Quantity|Rail,2900,6|Peg,85,4")
    field(page, "Length of each bar").fill("6000")
    field(page, "Name of this job").fill("Garden gate")
    solve(page, "3 bars")
    page.set_viewport_size({"width": 690, "height": 1000})  # within the margins of A4
    page.emulate_media(media="print")
    printed = page.inner_text("body")
    order = [
        printed.index(words)
        for words in ("Garden gate", "in mm", "Bars to buy", "Cutting plan", "85 mm (Peg)")
    ]
    assert order == sorted(order)
    assert page.locator("#picture").get_by_role("checkbox").count() == 3
    figures = page.locator(".figure").evaluate_all(
        "all => all.map(one => [one.textContent, getComputedStyle(one).fontSize,"
        " one.scrollWidth <= one.clientWidth])"
    )
    assert {tuple(figure) for figure in figures} == {("2900", "12px", True), ("85", "0px", True)}
