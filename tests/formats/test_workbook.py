import datetime
import io
import zipfile
from decimal import Decimal as D

import openpyxl
import pytest
import xlsxwriter

from tests.formats import samples
from tupik import LimitError
from tupik.tables import roles

TABLE = [["name", "value", "weight"], ["tent", 10, 1.234], ["stove", 7, 3]]


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def written(fill):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["amount", 1])
        fill(sheet)
    return stream.getvalue()


def test_a_sheet_with_a_title_and_a_total(items):
    rows = [["My trip"], [], *([None, *row] for row in [*TABLE, ["Total", 17, 4.234]])]
    assert items(workbook(trip=rows), capacity=5) == ([10, 7], [D("1.234"), 3], 5)


def test_stored_numbers_stand_beside_text_in_either_convention(amounts):
    assert amounts(workbook(a=[["amount"], [1.234], ["2,5"]])) == [D("1.234"), D("2.5")]


def test_float_noise_goes_but_real_digits_stay(amounts):
    numbers = [0.7 + 0.1, 1 / 3, 2.0**53, 1e22]
    found = amounts(written(lambda sheet: sheet.write_column(1, 0, numbers)))
    assert found == [D("0.8"), D("0.3333333333333333"), 2**53, 10**22]


@pytest.mark.parametrize("cell", [True, datetime.date(2024, 1, 2), datetime.time(1, 2), "#DIV/0!", "=1+1"])
@pytest.mark.parametrize("after", [[], [[2]]])
def test_cells_that_are_not_numbers_are_never_dropped(refusal, cell, after):
    assert "row 3, column 1" in refusal(workbook(a=[["amount"], [1], [cell], *after]), roles.AMOUNTS)


def test_formulas_need_a_true_result(amounts, refusal):
    assert amounts(written(lambda sheet: sheet.write_formula(2, 0, "=1+1", None, 2))) == [1, 2]
    assert "never calculated" in refusal(written(lambda sheet: sheet.write(2, 0, "=1+1")), roles.AMOUNTS)


def test_choosing_a_sheet(items, refusal):
    assert items(workbook(notes=[["Read me"]], blank=[], trip=TABLE), capacity=5)[0] == [10, 7]
    both = workbook(old=TABLE[:2], new=TABLE)
    assert "--sheet: 'old', 'new'" in refusal(both, capacity=5)
    assert items(both, capacity=5, sheet="NEW")[0] == items(both, capacity=5, sheet="2")[0] == [10, 7]
    assert "'old', 'new'" in refusal(both, sheet="newer")


def test_a_far_cell_is_refused_before_the_sheet_is_allocated(refusal):
    assert "limit" in refusal(written(lambda sheet: sheet.write(2**20 - 1, 2**14 - 1, 1)))


def test_a_damaged_workbook(refusal):
    assert "damaged" in refusal(workbook(trip=TABLE)[:-40])


@pytest.mark.parametrize("error", ["#SPILL!", "#CALC!", "#FIELD!", "#BLOCKED!"])
def test_a_newer_error_outside_the_amounts_is_no_damage(amounts, error):
    def fill(sheet):
        sheet.write_column(0, 1, ["note"])
        sheet.write_formula(1, 1, "=A1", None, "#N/A")

    original, changed = zipfile.ZipFile(io.BytesIO(written(fill))), io.BytesIO()
    with zipfile.ZipFile(changed, "w") as archive:
        for name in original.namelist():
            archive.writestr(name, original.read(name).replace(b"#N/A", error.encode()))
    assert amounts(changed.getvalue()) == [1]


def test_a_zero_that_the_formula_bears_out_is_a_result(amounts):
    def fill(sheet):
        sheet.write_column(0, 1, ["paid", 1, 4])
        sheet.write_formula(2, 0, "=B3-4")

    assert amounts(written(fill)) == [1, 0]


def test_a_workbook_too_large_for_memory_gets_a_message(amounts, monkeypatch):
    pytest.importorskip("resource")
    wide = written(lambda sheet: sheet.write(9000, 999, 1))
    monkeypatch.setattr("tupik.runtime.machine.safe_share", lambda: 1000)
    with pytest.raises(LimitError, match="not enough memory to open this workbook"):
        amounts(wide)


def test_ods_markup(loaded):
    trip = loaded(samples.zipped(samples.ODS_PARTS), capacity=5)
    assert (trip.instance.values, trip.instance.weights) == ([10, 7], [D("4.5"), 3])
    assert (trip.table.hidden, trip.table.sums) == ({3}, {(4, 1), (4, 2)})


def test_the_note_on_residue_has_its_cell(loaded):
    sheet = loaded(written(lambda sheet: sheet.write(2, 0, 1250.1 - 1200)), roles.AMOUNTS)
    (note,) = [note for note in sheet.notes if "residue" in str(note)]
    assert (note.line, note.column) == (3, 0)
