"""Terminal sessions in the manual are real, and its links resolve."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import tupik

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SESSIONS = [
    pytest.param(command, shown, id=command)
    for page in PAGES
    for command, shown in re.findall(r"```console\n\$ tupik (.*)\n((?s:.*?))```", page.read_text("utf-8"))
]


@pytest.mark.parametrize(("command", "shown"), SESSIONS)
def test_a_terminal_session_is_real(command, shown):
    arguments = [sys.executable, "-m", "tupik", *shlex.split(command)]
    assert subprocess.run(arguments, cwd=ROOT, capture_output=True, text=True, check=True).stdout == shown


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_resolve(page):
    for path, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], (
                path
            )


@pytest.mark.parametrize("name", ["choices", "sums", "statements", "cuts", "teams", "trucks", "schedules"])
def test_a_jobs_page_opens_with_a_sheet_and_its_answer(name):
    opening = (ROOT / "docs" / f"{name}.md").read_text("utf-8").split("\n## ")[0]
    assert re.findall(r"```(\w+)", opening)[:2] == ["text", "console"]


def test_the_reference_has_every_public_name():
    reference = (ROOT / "docs" / "reference.md").read_text("utf-8")
    assert [name for name in tupik.__all__ if getattr(tupik, name).__name__ not in reference] == []
