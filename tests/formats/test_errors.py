"""An error about a file has its place and its settings as data."""

import pytest

from tupik import InputError
from tupik.formats.load import tables_in
from tupik.formats.rule_file import rules_in
from tupik.formats.source import uploaded
from tupik.tables.options import ReadOptions
from tupik.tables.roles import Duty, Need, Roles

ROLES = Roles(Need.AMOUNTS, Duty("rating", "skill"))


def note_of(data, **options):
    with pytest.raises(InputError) as caught:
        tables_in(uploaded("input", data), ReadOptions(**options), ROLES)
    return caught.value.note


@pytest.mark.parametrize(
    ("data", "options", "line", "column"),
    [
        (b" \n", {}, None, None),
        (b"\x1f\x8b?", {}, None, None),
        (b"PK\x03\x04", {}, None, None),
        (b"[{}]", {}, None, None),
        (b"a\n\xff", {"encoding": "utf-8"}, 2, None),
        (b'name,amount\na,1\n"b,2\n', {}, 3, None),
        (b"[1,\n2,,]", {}, 2, None),
        (b"[[1], [2], 3]", {}, 3, None),
        (b"\n3 9\n10 4\n", {"format": "coursera"}, 2, None),
        (b"2 9\n10 4\n7\n", {"format": "coursera"}, 3, 1),
        (b"1 1\n4\nx", {"format": "patterson"}, 3, None),
    ],
)
def test_places(data, options, line, column):
    note = note_of(data, **options)
    assert (note.source, note.line, note.column) == ("input", line, column)
    assert "input" not in str(note.text)


@pytest.mark.parametrize(
    ("data", "options", "settings"),
    [
        (b"1", {"format": "pdf"}, ["format"]),
        (b"a", {"separator": "ab"}, ["separator"]),
        (b"1", {"encoding": "none"}, ["encoding"]),
        (b"12,5\n13,5\n", {}, ["decimal", "separator", "skill"]),
        (b"1,234\n5,678\n", {}, ["decimal", "decimal", "separator", "skill"]),
        (b"1 234\n5 678\n9 123\n", {}, ["decimal", "skill"]),
        (b"Rent 1 200\nCar 2 300\n", {}, ["decimal", "separator"]),
        (b"2 500\n10 400\n7 300\n", {}, ["format", "decimal"]),
        (b"3 9\n10 4\n", {}, ["skill"]),
    ],
)
def test_settings(data, options, settings):
    text = note_of(data, **options).text
    assert [mention.setting for mention in text.mentions] == settings
    assert "--" not in text.worded(lambda mention: "")


def test_rules_have_their_lines():
    file = uploaded("rules", b"# first\n\n  cost <= 5 \r\ncount <= 2")
    assert rules_in(file) == [("rules, line 3:", "cost <= 5"), ("rules, line 4:", "count <= 2")]
