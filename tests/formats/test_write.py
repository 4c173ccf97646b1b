import csv
import json
from decimal import Decimal as D

import openpyxl
import pytest

import tupik
from tupik.report.output import chosen_rows
from tupik.runtime.files import atomic

TABLE = "name,value,weight,code,qty\n=1+1,-2.5,-USD5,007,3\nskip,1,1,@x,1\n-Ёж,12345678901234567890,2,+A1,2\n"


def write_rows(path, table, counts):
    chosen_rows(table, {item: count for item, count in enumerate(counts) if count}).write(path, table)


@pytest.fixture
def output(loaded, tmp_path):
    def write(name, text=TABLE, counts=(2, 0, 1), **options):
        write_rows(tmp_path / name, loaded(text, capacity=9, **options), counts)
        return tmp_path / name

    return write


@pytest.mark.parametrize(("name", "separator"), [("out.csv", ","), ("out.tsv", "\t")])
def test_text_never_becomes_a_formula(output, name, separator):
    text = output(name).read_text(encoding="utf-8")
    assert list(csv.reader(text.splitlines(), delimiter=separator)) == [
        ["\ufeffname", "value", "weight", "code", "qty", "taken"],
        ["'=1+1", "-2.5", "-5", "007", "3", "2"],
        ["'-Ёж", "12345678901234567890", "2", "'+A1", "2", "1"],
    ]


def test_workbook_keeps_text_as_text_and_loses_no_digit(output):
    sheet = openpyxl.load_workbook(output("out.xlsx")).active
    assert list(sheet.values)[1:] == [
        ("=1+1", -2.5, -5, "007", 3, 2),
        ("-Ёж", "12345678901234567890", 2, "+A1", 2, 1),
    ]
    assert sheet["A2"].data_type == "s"


def test_json_has_exact_numbers(output):
    rows = json.loads(output("out.json").read_text(encoding="utf-8"), parse_float=D)
    assert rows[0] == {"name": "=1+1", "value": D("-2.5"), "weight": -5, "code": "007", "qty": 3, "taken": 2}
    assert rows[1]["value"] == 12345678901234567890


@pytest.mark.parametrize("name", ["out.csv", "out.tsv", "out.xlsx", "out.json"])
def test_output_reads_back(output, name):
    path = output(name, "Имя;Ценность;Вес\nа;1.234,5;(2)\nб;1;1\n", [1, 0])
    (instance,) = tupik.read(path, capacity=1)
    assert (instance.labels, instance.values, instance.weights) == (["а"], [D("1234.5")], [-2])


def test_a_table_without_a_header_gets_one(output):
    path = output("out.csv", "a,1,2\n", [1], value="3", weight="2")
    assert path.read_text(encoding="utf-8-sig") == "name,weight,value\na,1,2\n"


def test_bad_outputs_are_refused(loaded, tmp_path):
    table = loaded(TABLE, capacity=9)
    (tmp_path / "link.csv").symlink_to(table.path)
    (tmp_path / "folder.csv").mkdir()
    causes = {
        "link.csv": "overwrite the input",
        "a.pdf": "must end in",
        "no/a.csv": "no folder",
        "folder.csv": "folder",
    }
    for name, cause in causes.items():
        with pytest.raises(tupik.InputError, match=cause):
            write_rows(tmp_path / name, table, [1, 1, 1])


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "kept.csv"
    path.write_text("old")
    path.chmod(0o600)
    with pytest.raises(KeyboardInterrupt), atomic(path) as temporary:
        temporary.write_text("half")
        raise KeyboardInterrupt
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
    with atomic(path) as temporary:
        temporary.write_text("new")
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o600)


def test_a_name_that_looks_like_rich_text_stays_text(output):
    path = output("out.xlsx", "name,value,weight\n<r>R&D</r>,1,1\n", [1])
    assert openpyxl.load_workbook(path).active["A2"].value == "<r>R&D</r>"
