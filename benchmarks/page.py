"""The page's grid on 100,000 rows, in Chromium: `python -m benchmarks.page`"""

import shutil
import subprocess
import sys
from statistics import median
from time import perf_counter

from playwright.sync_api import Page, expect, sync_playwright

_ROWS = 100_000
_PRESSES = 15

# In milliseconds, from a key to the end of the next frame.
_TIME_OF_A_KEY = """async (key) => {
    const start = performance.now();
    document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    return performance.now() - start;
}"""


def measure(page: Page) -> None:
    rows = (f"item {row},{row % 97 + 1},{row % 89 + 1}" for row in range(_ROWS))
    data = "\n".join(["name,value,weight", *rows]).encode()
    page.wait_for_selector(".job")
    start = perf_counter()
    page.set_input_files("#file", {"name": "rows.csv", "mimeType": "text/csv", "buffer": data})
    page.wait_for_selector("#sheet td")
    print(f"| From the file to its grid | {perf_counter() - start:.1f} s |")

    page.locator("#sheet").press("Control+End")
    for name, key in ("A page up", "PageUp"), ("A tick", " "), ("Emptying a cell", "Delete"):
        times = []
        for _ in range(_PRESSES):
            page.keyboard.press("ArrowUp")
            times.append(page.evaluate(_TIME_OF_A_KEY, key))
        print(f"| {name} | {median(times):.0f} ms |")
    expect(page.locator("#read-summary")).to_contain_text(f"{_PRESSES} left out", timeout=60_000)


def main() -> None:
    command = [sys.executable, "-m", "tupik", "web", "--no-browser"]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server,
        sync_playwright() as playwright,
    ):
        try:
            assert server.stdout is not None
            page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            page.goto(server.stdout.readline().strip())
            measure(page)
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
