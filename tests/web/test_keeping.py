"""Nothing is lost: by a reload, by Back, by an example, or in a saved job."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.web.using import (
    ITEMS,
    choose_job,
    download,
    expect_answer,
    field,
    give,
    keys,
    paste,
    press,
    rows_in,
    solve,
)

pytestmark = pytest.mark.thorough

SAVED = Path(__file__).parents[1] / "compatibility" / "jobs"


def open_job(page, text, name="mine.tupik"):
    page.wait_for_selector(".job")
    page.set_input_files("#open", {"name": name, "mimeType": "application/json", "buffer": text.encode()})


def test_each_job_keeps_its_work_through_back_and_reload_until_all_is_cleared(page):
    give(page, ITEMS)
    page.get_by_label("Use row 2").uncheck()
    field(page, "Budget").fill("9")
    solve(page, "value 12")
    choose_job(page, "Plan cuts")
    expect(page.locator("#read-summary")).to_contain_text("mine.csv")
    expect(page.get_by_label("Use row 2")).not_to_be_checked()
    field(page, "Width of the saw cut").fill("3")

    page.go_back()
    page.reload()
    expect(page.locator("#job-solve")).to_be_checked()
    expect(page.get_by_label("Use row 2")).not_to_be_checked()
    expect(field(page, "Time limit")).to_have_value("60")
    expect_answer(page, "value 12")
    page.goto("about:blank")
    page.go_back()
    choose_job(page, "Plan cuts")
    expect(field(page, "Width of the saw cut")).to_have_value("3")

    page.on("dialog", lambda dialog: dialog.accept())
    with page.expect_navigation():
        press(page, "Clear everything now")
    expect(field(page, "Budget")).to_have_value("")
    assert "mine.csv" not in page.evaluate("JSON.stringify(sessionStorage)")


def test_an_example_stays_apart_from_the_users_own_work(page):
    paste(page, ITEMS)
    field(page, "Budget").fill("9")
    page.get_by_label("Try an example: Choose within a budget").click()
    expect_answer(page, "value 1065")
    press(page, "Back to my work")
    expect(page.locator("#paste")).to_have_value(ITEMS.replace("|", "\n"))

    page.get_by_label("Try an example: Choose within a budget").click()
    paste(page, "Project,District,Benefit,Cost|Roof,North,5,400")
    expect(page.locator("#notice")).to_contain_text("taken the place of your table")
    expect(page.locator("#rules .rule")).to_have_count(0)
    expect(field(page, "Budget")).to_have_value("9")
    page.reload()
    press(page, "Put it back")
    expect(page.locator("#sheet")).to_contain_text("Anvil")


def test_a_saved_job_opens_as_it_was(page):
    give(page, ITEMS.replace("Anvil", "Enclume à café").replace("|", "\n").encode("cp1252"))
    page.locator("#sheet").focus()
    keys(page, "ArrowRight", "'30", "Enter")
    page.get_by_label("Must row 5").check()
    field(page, "Budget").fill("7")
    field(page, "Name of this job").fill("Forge")
    saved = download(page, "save")
    assert saved.suggested_filename == "Forge.tupik"

    press(page, "Remove the table")
    choose_job(page, "Load trucks")
    open_job(page, Path(saved.path()).read_text())
    expect(page.locator("#job-solve")).to_be_checked()
    solve(page, "value 31")
    assert rows_in(page)[0] == ["Enclume à café", "30", "5"]


@pytest.mark.parametrize(("name", "words"), [("choice_1", "value 14"), ("cuts_1", "2 bars, cost 13")])
def test_a_job_of_every_version_opens(page, name, words):
    open_job(page, (SAVED / f"{name}.tupik").read_text())
    expect(page.locator("#read-summary")).to_contain_text("rows")
    solve(page, words)


def test_a_job_that_is_not_understood_is_refused_and_the_work_stays(page):
    paste(page, ITEMS)
    good = json.loads((SAVED / "choice_1.tupik").read_text())
    for text, cause in [
        (json.dumps(good | {"version": 2}), "needs a later Tupik"),
        (json.dumps(good | {"settings": {"output": "private.csv"}}), "damaged in its settings"),
        (json.dumps(good | {"sheets": {"main": {"cells": {"2": 5}}}}), "damaged in its edits"),
        (json.dumps(good)[:-9], "damaged, or is no job"),
    ]:
        open_job(page, text)
        expect(page.locator("#job-error")).to_contain_text(cause)
    assert len(rows_in(page)) == 4
