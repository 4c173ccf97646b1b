"""A run opens each file once, and parses it once."""

from pathlib import Path

import pytest
from typer.testing import CliRunner

from tupik.cli.app import app
from tupik.formats import load, source
from tupik.jobs import reading

EXAMPLES = Path(__file__).parents[2] / "examples"


def recorded(monkeypatch, module, name):
    """The first argument of each call to a function."""
    firsts, function = [], getattr(module, name)

    def recording(first, *rest):
        firsts.append(first)
        return function(first, *rest)

    monkeypatch.setattr(module, name, recording)
    return firsts


@pytest.mark.parametrize(
    "line",
    [
        "pack cuts.csv --stock stock.csv --output OUT",
        "schedule works.csv --resource crew=9 --output OUT",
        "count rolls.csv --curve",
        "count players.csv --curve --json",
    ],
)
def test_each_file_is_read_once(line, monkeypatch, tmp_path):
    monkeypatch.chdir(EXAMPLES)
    opened = recorded(monkeypatch, source, "_stored_bytes")
    parsed = recorded(monkeypatch, load, "tables_in")
    monkeypatch.setattr(reading, "tables_in", load.tables_in)
    words = [str(tmp_path / "out.csv") if word == "OUT" else word for word in line.split()]
    assert CliRunner().invoke(app, words, catch_exceptions=False).exit_code == 0
    files = sorted(word for word in line.split() if word.endswith(".csv"))
    assert sorted(opened) == sorted(file.path for file in parsed) == files


def test_a_curve_from_standard_input_needs_no_capacity():
    result = CliRunner().invoke(app, ["count", "-", "--curve"], input="weight\n1\n2\n")
    assert result.stdout.split()[-8:] == ["0", "1", "1", "1", "2", "2", "3", "1"]


def test_a_file_of_rules_is_never_overwritten(tmp_path):
    (tmp_path / "rules.txt").write_text("count <= 2\n")
    words = ["solve", EXAMPLES / "projects.csv", "--rules", tmp_path / "rules.txt", "--output"]
    result = CliRunner().invoke(app, list(map(str, [*words, tmp_path / "rules.txt"])))
    assert "overwrite the input" in result.stderr
    assert (tmp_path / "rules.txt").read_text() == "count <= 2\n"
