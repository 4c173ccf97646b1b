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
    links = re.findall(r"\]\(([\w./-]+)(?:#[\w-]+)?\)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_reference_has_every_public_name():
    reference = (ROOT / "docs" / "reference.md").read_text("utf-8")
    assert [name for name in tupik.__all__ if getattr(tupik, name).__name__ not in reference] == []
