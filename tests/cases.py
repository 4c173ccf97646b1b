"""Small inputs of the kinds that break solvers, with exact answers."""

import json
from pathlib import Path

import pytest


def cases(problem):
    """The entries of `cases.jsonl` for one problem, as parameters named by their ids."""
    entries = map(json.loads, Path(__file__).with_suffix(".jsonl").read_text().splitlines())
    return [pytest.param(entry, id=entry["id"]) for entry in entries if entry["problem"] == problem]
