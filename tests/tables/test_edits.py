"""A table with edits is read as a file with those changes would be."""

import io
import json
from decimal import Decimal
from random import Random

import openpyxl
import pytest

from tupik.formats.load import load
from tupik.formats.source import File
from tupik.jobs.choose.roles import ROLES
from tupik.model.errors import InputError
from tupik.tables.edits import Edits
from tupik.tables.options import ReadOptions


def items_in(data, edits=None, **options):
    (loaded,) = load(File("t", data, edits), ReadOptions(capacity=1, **options), ROLES)
    instance = loaded.instance
    return list(zip(instance.labels, instance.values, instance.weights, strict=True))


def test_any_edits_give_the_rows_of_the_edited_file():
    for seed in range(40):
        draw = Random(seed)
        rows = {
            line: [f"item {line}", draw.randint(100, 999), draw.randint(100, 999)] for line in range(2, 9)
        }
        data = "\n".join(["name,value,weight", *(",".join(map(str, row)) for row in rows.values())]).encode()
        cells = {line: {0: f"new {line}", 1: "17", 2: "23"} for line in (9, 11)}
        cells |= {line: {draw.randint(1, 2): "41"} for line in draw.sample(sorted(rows), 2)}
        deleted = set(draw.sample(sorted(rows), 2))
        skipped = draw.sample([*rows, 9], 2)

        for line, edited in cells.items():
            for column, text in edited.items():
                rows.setdefault(line, [None] * 3)[column] = int(text) if column else text
        expected = [tuple(row) for line, row in sorted(rows.items()) if line not in {*deleted, *skipped}]
        assert items_in(data, Edits(cells, {9, 10, 11}, deleted), skip_rows=skipped) == expected, seed


def test_a_number_typed_into_a_workbook_has_a_decimal_point_like_those_beside_it():
    book = openpyxl.Workbook()
    for row in ["name", "value", "weight"], ["A", 5, 1.125]:
        book.active.append(row)
    saved = io.BytesIO()
    book.save(saved)
    edits = Edits({3: {0: "B", 1: "2", 2: "1.250"}}, {3}, set())
    assert items_in(saved.getvalue(), edits) == [("A", 5, Decimal("1.125")), ("B", 2, Decimal("1.25"))]


def test_a_row_of_json_can_be_skipped():
    data = json.dumps([{"name": name, "value": 2, "weight": 1} for name in "AB"]).encode()
    assert items_in(data, skip_rows=[1]) == [("B", 2, 1)]


def test_a_new_row_cannot_take_the_line_of_an_old_one():
    with pytest.raises(InputError, match="a row that was added"):
        items_in(b"name,value,weight\nA,1,2", Edits({}, {2}, set()))
