"""An error stands at its control, with its remedy one click away."""

import io
import sys

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.web.conftest import serving
from tests.web.using import ITEMS, choose_job, field, give, press, rows_in, solve

pytestmark = pytest.mark.thorough


def test_a_bad_setting_is_told_at_its_field(page):
    choose_job(page, "Make fair teams")
    give(page, "Name,Rating|Ana,5|Ben,4|Cy,1")
    field(page, "Number of teams").fill("two")
    page.click("#run")
    expect(field(page, "Number of teams")).to_have_accessible_description(
        "“Number of teams” must be a whole number, 1 or more, not 'two' Clear “Number of teams”"
    )
    expect(field(page, "Number of teams")).to_be_focused()
    field(page, "Number of teams").fill("2")
    expect(page.locator(".error:visible")).to_have_count(0)


def test_a_workbook_with_two_tables_offers_each(page):
    book = openpyxl.Workbook()
    book.active.title = "Spring"
    for sheet, name in (book.active, "Hoe"), (book.create_sheet("Autumn"), "Rake"):
        for row in ["Item", "Value", "Cost"], [name, 5, 2.5], ["Twine", 1, 1]:
            sheet.append(row)
    saved = io.BytesIO()
    book.save(saved)
    give(page, saved.getvalue(), "garden.xlsx")
    press(page, "Set “Sheet of the workbook” to Autumn")
    expect(page.locator("#sheet")).to_contain_text("Rake")
    page.get_by_label("Sheet of the workbook").select_option("Spring")
    expect(page.locator("#sheet")).to_contain_text("Hoe")

    choose_job(page, "Plan cuts")
    page.click("#side-table-title")
    give(page, saved.getvalue(), "garden.xlsx", side="side-")
    press(page, "Set “Sheet of the stock” to Autumn")
    expect(page.locator("#side-sheet")).to_contain_text("Rake")


def test_advice_is_followed_with_a_click(page):
    give(page, "name,total value,cost,quantity|A,5,3,2|B,4,2,3")
    press(page, "Mark no column as “Copies”")
    expect(page.locator("#read-error")).to_be_hidden()
    page.click("#run")
    expect(page.locator("#error-capacity")).to_contain_text("fill in “Budget”")
    field(page, "Budget").fill("4")
    solve(page, "value 5")


def test_a_bad_cell_of_the_invoices_is_marked_in_their_grid(page):
    choose_job(page, "Match a whole statement")
    give(page, "Details,Amount|OSPRY,12.50|WRENLOW,7.25", "bank.csv")
    give(page, "Customer,Amount|Ospry,12.50|Wrenlow,tbc|Wrenlow,7.25", "open.csv", side="side-")
    expect(page.locator("#side-sheet td.bad")).to_have_text("tbc")
    press(page, "Untick row 3")
    solve(page, "2 of 2 payments")
    assert "bank.csv open.csv --invoice-skip-row 3" in page.inner_text("#command")

    page.get_by_text("Filter or group the rows").first.click()
    field(page, "Only rows where").first.fill("Customer is Ospry")
    expect(page.locator("#read-error")).to_contain_text("no column 'Customer'")


def test_a_file_that_is_no_table_gets_an_error(page):
    give(page, "PK\x03\x04 and then nothing", "broken.xlsx")
    expect(page.locator("#read-error")).to_contain_text("broken.xlsx")


def test_a_file_may_be_saved_again_after_it_is_chosen(page, tmp_path):
    path = tmp_path / "mine.csv"
    path.write_text(ITEMS.replace("|", "\n"))
    page.set_input_files("#file", path)
    expect(page.locator("#read-summary")).to_contain_text("4 rows")
    path.write_text("Item,Value,Cost\nAnvil,30,5\n")
    field(page, "Budget").fill("9")
    solve(page, "value 17")
    page.set_input_files("#file", path)
    expect(page.locator("#read-summary")).to_contain_text("1 row.")
    assert rows_in(page) == [["Anvil", "30", "5"]]


def test_the_page_is_styled_where_the_system_has_wrong_types_for_its_files(browser, tmp_path):
    program = (
        "import mimetypes, tupik.__main__;"
        "[mimetypes.add_type('text/plain', ending) for ending in ('.css', '.js', '.html')];"
        "tupik.__main__.main()"
    )
    with serving(folder=tmp_path, program=[sys.executable, "-c", program]) as (_, address):
        page = browser.new_page()
        page.goto(address)
        expect(page.locator(".job").first).to_have_css("display", "flex")
        page.close()
