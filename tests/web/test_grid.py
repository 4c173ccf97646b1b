"""Editing a table on the page."""

import pytest
from playwright.sync_api import expect

from tests.web.using import (
    ITEMS,
    choose_job,
    field,
    give,
    keys,
    paste,
    paste_block,
    press,
    rows_in,
    solve,
    wait_for_reading,
)

pytestmark = pytest.mark.thorough


def test_cells_and_rows_are_edited_by_keyboard_and_all_can_be_undone(page):
    give(page, ITEMS)
    original = rows_in(page)
    page.locator("#sheet").focus()
    keys(
        page,
        "ArrowRight",
        "'20",
        "Enter",
        "Control+Delete",
        "Control+Enter",
        "'Easel",
        "Tab",
        "'7",
        "Tab",
        "'3",
        "Enter",
    )
    paste_block(page, 'Fan\t6\t1\r\n"Gong\t2"\t1\t9\r\n')
    keys(page, "Control+Home", "ArrowDown", "F2", "'dropped", "Escape", *["ArrowLeft"] * 3, "Space")
    assert rows_in(page) == [
        ["Anvil", "20", "5"],
        ["Cart", "3", "2"],
        ["Drum", "1", "1"],
        ["Easel", "7", "3"],
        ["Fan", "6", "1"],
        ["Gong\t2", "1", "9"],
    ]
    field(page, "Budget").fill("12")
    solve(page, "value 34")
    expect(page.locator("#command-edits")).to_contain_text("mine.csv")

    page.locator("#sheet").focus()
    keys(page, *["Control+z"] * 10)
    assert rows_in(page) == original
    keys(page, "Control+a", "Control+c")
    assert page.evaluate("navigator.clipboard.readText()") == ITEMS.replace(",", "\t").replace("|", "\n")
    keys(page, *["Control+y"] * 10)
    expect(page.locator("#stale")).to_be_hidden()


def test_a_table_and_its_stock_can_be_typed(page):
    choose_job(page, "Plan cuts")
    page.click("#blank")
    expect(page.locator("#sheet")).to_be_focused()
    keys(page, "'Rail", "Tab", "'1900", "Tab", "'2", "Enter", "'Post", "Tab", "'1800", "Tab", "'1", "Tab")
    assert rows_in(page)[:2] == [["Rail", "1900", "2"], ["Post", "1800", "1"]]
    page.click("#side-table-title")
    page.click("#side-blank")
    wait_for_reading(page, "side-")
    page.locator("#side-sheet").focus()
    paste_block(page, "4000\t10\t\n2000\tcheap\t1")
    expect(page.locator("#side-sheet td.bad")).to_have_text("cheap")
    page.locator("#side-read-error").get_by_role("button", name="Go to the cell").click()
    keys(page, "'3", "Enter")
    solve(page, "2 bars, cost 13")


def test_every_bad_cell_among_100_000_rows_is_marked_and_can_be_mended_or_left_out(page):
    rows = [[f"item {row}", row % 97 + 1, row % 89 + 1] for row in range(100_000)]
    rows[70_000][1] = "soon"
    rows[70_002][1] = ""
    rows[70_003][2] = "heavy"
    give(page, "|".join(["name,value,weight", *(",".join(map(str, row)) for row in rows)]))
    expect(page.locator("td.bad")).to_have_text(["soon", "", "heavy"])
    assert page.locator("#sheet tr").count() < 100
    page.get_by_text("heavy").dblclick()
    keys(page, "'4", "Enter")
    press(page, "Untick all 2 such rows")
    expect(page.locator("#read-summary")).to_contain_text("100,000 rows, of which 2 left out")
    page.reload()  # a table of this size is kept in IndexedDB
    expect(page.locator("#read-summary")).to_contain_text("100,000 rows, of which 2 left out")


def test_roles_and_ticks_follow_pasted_text_as_it_is_edited(page):
    choose_job(page, "Match a payment")
    paste(page, "Invoice,Amount,Fee|A,50.10,20.05|B,30.15,50.10|C,70.00,30.05")
    page.get_by_label("What Fee is").select_option("weight")
    page.get_by_label("Use row 3").uncheck()
    paste(page, "Invoice,Amount,Fee|New,1.00,2.00|A,50.10,20.05|B,30.15,50.10|C,70.00,30.05")
    paste(page, "Invoice,Note,Amount,Fee|New,,1.00,2.00|A,,50.10,20.05|B,,30.15,50.10|C,,70.00,30.05")
    expect(page.get_by_label("What Fee is")).to_have_value("weight")
    expect(page.get_by_label("Use row 4")).not_to_be_checked()
    field(page, "Payment").fill("50.10")
    solve(page, "Exact match: 2 items")

    paste(page, "Invoice,Note,Amount|New,,1.00|A,,50.10|B,,30.15|C,,70.00")
    page.click("#run")
    expect(page.locator("#read-error")).to_contain_text("no column 'Fee'")
    expect(page.locator("#verdict")).to_have_class("stale")


def test_edits_follow_their_cells_in_pasted_text_and_never_pass_to_another_table(page):
    paste(page, "Item,Value,Cost|Anvil,9,5|Bell,8,4")
    page.locator("#sheet").focus()
    keys(page, "ArrowRight", "'20", "Enter", "Space")
    paste(page, "Item,Cost,Value|Anvil,5,9|Bell,4,8")
    assert rows_in(page) == [["Anvil", "5", "20"], ["Bell", "4", "8"]]
    expect(page.get_by_label("Use row 3")).not_to_be_checked()

    paste(page, "Item,Cost,Value|Axe,5,9|Bolt,4,8")
    assert rows_in(page) == [["Axe", "5", "9"], ["Bolt", "4", "8"]]
    expect(page.get_by_label("Use row 3")).to_be_checked()
    field(page, "Budget").fill("7")
    press(page, "Put it back")
    expect(page.locator("#sheet")).to_contain_text("20")
    expect(field(page, "Budget")).to_have_value("7")


def test_ticks_and_edits_outlast_typing_and_stay_off_new_rows(page):
    paste(page, ITEMS)
    page.locator("#sheet").focus()
    keys(page, "ArrowRight", "ArrowDown", "Space", "ArrowDown", "'77", "Enter")
    page.locator("#paste").focus()
    keys(page, "Control+Home", "ArrowDown", "ArrowDown", "'Bag;x,1,1", "Enter", "End", "'0")
    wait_for_reading(page)
    assert rows_in(page)[1:4] == [["Bag;x", "1", "1"], ["Bell", "8", "40"], ["Cart", "77", "2"]]
    expect(page.get_by_label("Use row 4")).not_to_be_checked()
    expect(page.locator("#notice")).to_be_hidden()

    paste(page, "Item,Value,Cost|Anvil,9,5|Cart,3,2|Drum,1,1|Zither,8,4")
    expect(page.locator("#notice")).to_contain_text("no longer used")
    assert page.locator("tr.omitted").count() == 0


def test_the_ticks_show_the_rows_that_the_answer_may_use(page):
    give(page, "Item,Value,Cost,Status|Row 1,9,5,open|Row 2,100,4,open|Row 3,3,2,cancelled|Row 4,5,3,open")
    expect(page.get_by_label("Use row 4")).not_to_be_checked()
    page.get_by_label("Never row 3").check()
    field(page, "Budget").fill("5")
    solve(page, "value 9")

    page.get_by_text("Add a limit").click()
    page.get_by_label("Where", exact=True).select_option("per")
    page.get_by_label("Column", exact=True).select_option("Status")
    expect(page.get_by_label("Use row 4")).to_be_checked()

    page.get_by_text("Filter or group the rows").first.click()
    field(page, "Only rows where").fill("Cost < 5")
    expect(page.get_by_label("Use row 2")).not_to_be_checked()
    page.get_by_label("Use row 2").click()
    expect(page.locator("#notice")).to_contain_text("Row 2 stays out")
    expect(page.get_by_label("Use row 2")).not_to_be_checked()


def test_columns_can_be_given_their_roles_and_the_name_can_be_cleared(page):
    give(page, "what,a,b|X,1,9|Y,2,3")
    expect(page.locator("#read-error")).to_contain_text("cannot tell which column")
    page.get_by_label("What a is").select_option("weight")
    page.get_by_label("What b is").select_option("value")
    expect(page.get_by_label("What what is")).to_have_value("name")
    page.get_by_label("What what is").select_option("")
    field(page, "Budget").fill("2")
    solve(page, "value 9")
    expect(page.get_by_label("What what is")).to_have_value("")
    assert "X" not in page.inner_text("#report")
