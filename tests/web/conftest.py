import shutil
import subprocess
import sys
from contextlib import contextmanager

import pytest


@contextmanager
def serving(*arguments, folder, program=(sys.executable, "-m", "tupik")):
    """`tupik web` in a process of its own: the process, and its address."""
    command = [*program, "web", "--no-browser", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=folder) as process:
        try:
            yield process, process.stdout.readline().strip()
        finally:
            process.terminate()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    (folder / "private.csv").write_text("name,value,weight\nprivate,1,1\n")
    with serving(folder=folder) as served:
        yield served


@pytest.fixture(scope="module")
def browser():
    if (path := shutil.which("chromium") or shutil.which("chromium-browser")) is None:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=120_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser, server):
    """The page, which must raise no error and ask nothing of any other address."""
    context, troubles = browser.new_context(permissions=["clipboard-read", "clipboard-write"]), []
    page = context.new_page()
    page.on("pageerror", troubles.append)
    page.on(
        "request",
        lambda request: (
            request.url.startswith((server[1], "blob:", "about:")) or troubles.append(request.url)
        ),
    )
    page.goto(server[1])
    yield page
    context.close()
    assert not troubles
