"""What a user does on the page. In a table here, a bar stands for the end of a line."""

from playwright.sync_api import expect

ITEMS = "Item,Value,Cost|Anvil,9,5|Bell,8,4|Cart,3,2|Drum,1,1"


def choose_job(page, title):
    page.get_by_text(title, exact=True).click()


def wait_for_reading(page, side=""):
    expect(page.locator(f"#{side}read-summary")).to_contain_text(".")
    expect(page.locator(f"#{side}read-summary")).not_to_contain_text("Reading")


def give(page, table, name="mine.csv", side=""):
    data = table if isinstance(table, bytes) else table.replace("|", "\n").encode()
    page.wait_for_selector(".job")
    page.set_input_files(f"#{side}file", {"name": name, "mimeType": "text/csv", "buffer": data})
    expect(page.locator(f"#{side}read-summary")).to_contain_text(name)
    wait_for_reading(page, side)


def paste(page, table):
    page.wait_for_selector(".job")
    page.fill("#paste", table.replace("|", "\n"))
    wait_for_reading(page)


def field(page, label):
    return page.get_by_role("textbox", name=label)


def press(page, words):
    page.get_by_role("button", name=words, exact=True).locator("visible=true").click()


def keys(page, *presses):
    """A press that starts with a quote is text to type."""
    for each in presses:
        if each.startswith("'"):
            page.keyboard.type(each[1:])
        else:
            page.keyboard.press(each)


def paste_block(page, text):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("Control+v")


def expect_answer(page, words):
    expect(page.locator("#report")).to_contain_text(words)
    expect(page.locator("#stale")).to_be_hidden()


def solve(page, words):
    page.click("#run")
    expect_answer(page, words)


def download(page, button):
    with page.expect_download() as started:
        page.click(f"#{button}")
    return started.value


def rows_in(page, side=""):
    """The cells that the grid shows."""
    rows = page.locator(f"#{side}sheet tbody [role=row]").all()
    return [row.locator("td[id]:not(.ticks)").all_text_contents() for row in rows]
