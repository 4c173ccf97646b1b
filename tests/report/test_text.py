import json
import unicodedata
from decimal import Decimal
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from tupik.cli import layout
from tupik.cli.progress import Display, progress_display
from tupik.model.decimals import number_text
from tupik.report.blocks import Grid, Heading, Sentence
from tupik.report.jsonl import json_line
from tupik.report.words import gap_text, safe


@given(st.text(st.characters(max_codepoint=0x2100)))
def test_safe_text_has_no_controls(text):
    assert not {unicodedata.category(character) for character in safe(text)} & {"Cc", "Zl", "Zp"}


@given(st.integers() | st.fractions() | st.decimals(allow_nan=False, allow_infinity=False))
def test_number_text_is_exact(number):
    assert Fraction(number_text(number)) == Fraction(number)


def test_json_numbers_are_exact_at_any_size():
    huge = 7**20_000
    data = {
        "value": huge,
        "counts": (1, -huge),
        "weight": Decimal("0.1" + "0" * 40 + "1"),
        "name": 'é"\x1b',
        "ok": True,
    }
    line = json_line(data)
    assert line.isascii()
    assert json.loads(line, parse_int=Decimal, parse_float=Decimal) == data | {"counts": [1, -huge]}


def test_a_narrow_terminal_shortens_names_and_never_numbers(monkeypatch):
    monkeypatch.setattr(layout, "terminal_width", lambda: 20)
    lines = layout.lines_of([Grid(["Item", "Value"], [["A very long name indeed", 10**30]])])
    assert lines[-1] == f"A very lo...  {10**30}"


def test_wide_characters_stay_aligned():
    assert layout.lines_of([Grid(["Item", "N"], [["日本", 1], ["ab", 2]])])[2:] == ["日本  1", "ab    2"]


def test_empty_lines_part_a_reports_blocks():
    blocks = [Heading("A"), Grid(["N"], [[1]]), Heading("B"), Sentence("One."), Sentence("two", is_item=True)]
    assert layout.lines_of(blocks) == ["A", "N", "-", "1", "", "B", "", "One.", "  two"]


def test_the_gap_is_exact_for_floats_and_negative_values():
    assert gap_text(0.1, 0.3) == "0.2 (66.7%)"
    assert gap_text(-10, -5) == "5 (50%)"


def test_progress_is_only_for_terminals(capsys):
    with progress_display() as display:
        assert display is None


def test_progress_shows_value_bound_and_gap_on_long_runs_only(capsys, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    display = Display()
    display(1, 2, 0.1)
    assert capsys.readouterr().err == ""
    display(990, 1000, 3.0)
    display.clear()
    shown = capsys.readouterr()
    assert shown.out == ""
    assert "value 990  bound 1000  gap 10 (1%)" in shown.err
