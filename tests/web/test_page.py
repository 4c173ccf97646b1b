"""Each job from end to end, in a real browser."""

import shlex
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.web.test_server import ENDLESS

MARKUP = "<img src=x onerror=alert(1)>"


def give(page, text, name="mine.csv"):
    page.set_input_files("#file", {"name": name, "mimeType": "text/csv", "buffer": text.encode()})
    expect(page.locator("#read-summary")).not_to_contain_text("Reading")


def download(page, extension):
    with page.expect_download() as started:
        page.click(f"#{extension}")
    return started.value


@pytest.mark.parametrize(
    ("job", "verdict", "words"),
    [
        ("Choose within a budget", "Proved best", "value 1065"),
        ("Match a payment", "Exact match", "total 2233.10"),
        ("Make fair teams", "Proved best", "sizes 4, 4 and 4"),
        ("Plan cuts", "Proved best", "12 bars"),
        ("Load trucks", "Proved best", "value 33900"),
        ("Schedule works", "Proved best", "takes 15"),
        ("Buy enough", "Proved best", "cost $24.00"),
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
    command = [
        sys.executable,
        "-m",
        *shlex.split(page.evaluate("navigator.clipboard.readText()")),
        "--output",
        "own.csv",
    ]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert Path(download(page, "csv").path()).read_bytes() == (tmp_path / "own.csv").read_bytes()


def test_pasted_cells_with_a_rule_from_the_menus(page):
    page.fill(
        "#paste",
        "Item\tTeam\tScore\tPrice\nA\tx\t9\t$1,000\nB\tx\t8\t$1,000\nC\ty\t2\t$1,000\nTotal\t\t19\t$3,000",
    )
    expect(page.locator("tr.omitted")).to_contain_text("total")
    assert "= 1000" in page.inner_text("#sheet")
    page.get_by_role("textbox", name="Budget").fill("2000")
    page.get_by_text("Add a limit").click()
    page.get_by_label("Where", exact=True).select_option("per")
    page.get_by_label("Column", exact=True).select_option("Team")
    page.get_by_label("Number", exact=True).fill("1")
    page.click("#run")
    expect(page.locator("#report")).to_contain_text("value 11")


def test_a_bad_cell_is_marked_in_place_and_can_be_left_out(page):
    rows = [
        f"item {row},{'soon' if row == 70_000 else row % 97 + 1},{row % 89 + 1}" for row in range(100_000)
    ]
    give(page, "\n".join(["name,value,weight", *rows]))
    expect(page.locator("td.bad")).to_contain_text("soon")
    page.get_by_label("Use row 70002").uncheck()
    expect(page.locator("#read-summary")).to_contain_text("100,000 rows, of which 1 left out")
    assert page.locator("#sheet tr").count() < 100


def test_columns_can_be_given_their_roles(page):
    give(page, "what,a,b\nX,1,9\nY,2,3\n")
    expect(page.locator("#read-error")).to_contain_text("cannot tell which column")
    page.get_by_label("What a is").select_option("weight")
    page.get_by_label("What b is").select_option("value")
    page.get_by_role("textbox", name="Budget").fill("2")
    page.click("#run")
    expect(page.locator("#report")).to_contain_text("value 9")


def test_advice_is_followed_with_a_click(page):
    give(page, "name,total value,cost,quantity\nA,5,3,2\nB,4,2,3\n")
    page.get_by_role("button", name="Mark no column as “Copies”").click()
    expect(page.locator("#read-error")).to_be_hidden()
    page.get_by_role("textbox", name="Budget").fill("4")
    page.click("#run")
    expect(page.locator("#report")).to_contain_text("value 5")


def test_a_file_that_comes_before_the_jobs_is_not_lost(page):
    waiting = []
    page.route("**/jobs", lambda route: waiting.append(route))
    with page.expect_request("**/jobs"):
        page.reload()
    page.set_input_files("#file", {"name": "early.csv", "mimeType": "text/csv", "buffer": b"value,cost\n1,2"})
    waiting[0].continue_()
    expect(page.locator("#read-summary")).to_contain_text("early.csv: 1 rows")


def test_a_file_that_is_no_table_gets_an_error(page):
    give(page, "PK\x03\x04 and then nothing", "broken.xlsx")
    expect(page.locator("#read-error")).to_contain_text("broken.xlsx")


def test_stop_keeps_the_best_answer_so_far(page):
    page.get_by_text("Make fair teams", exact=True).click()
    give(page, ENDLESS)
    page.get_by_label("Number of teams").fill("30")
    page.get_by_label("Time limit").fill("3000")
    page.click("#run")
    expect(page.locator("#progress")).to_contain_text("Best so far")
    page.click("#stop")
    expect(page.locator("#verdict")).to_have_text("The best found so far")
    assert page.locator("#report table").count() == 30


def test_names_that_look_like_markup_stay_text(page, tmp_path):
    name = "a'; echo $HOME <b>.csv"
    give(page, f"name,value,weight,{MARKUP}\n{MARKUP},5,1,x\n=1+1,4,1,y\n", name)
    page.get_by_role("textbox", name="Budget").fill("2")
    page.get_by_text("Add a must").click()
    page.get_by_label("Name", exact=True).fill(MARKUP)
    page.click("#run")
    for part in "#sheet", "#picture", "#report":
        expect(page.locator(part)).to_contain_text(MARKUP)
    assert page.locator("main img, main b").count() == 0
    assert {name, MARKUP} <= set(shlex.split(page.inner_text("#command")))
    download(page, "xlsx").save_as(tmp_path / "answer.xlsx")
    cells = [row[0] for row in openpyxl.load_workbook(tmp_path / "answer.xlsx").active.iter_rows(min_row=2)]
    assert [(cell.value, cell.data_type) for cell in cells] == [(MARKUP, "s"), ("=1+1", "s")]
