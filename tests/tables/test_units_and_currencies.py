"""What a cell, its format and its column's name say of one number, taken together."""

import io
from decimal import Decimal as D

import pytest
from xlsxwriter import Workbook

from tupik import InputError
from tupik.tables import roles


def column(name, *cells):
    return f"item\t{name}\n" + "".join(f"part {chr(97 + row)}\t{cell}\n" for row, cell in enumerate(cells))


def workbook(name, *cells):
    """A column of numbers, each with its format."""
    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as book:
        page = book.add_worksheet()
        page.write_row(0, 0, ["item", name])
        for row, (number, code) in enumerate(cells, 1):
            page.write(row, 0, f"part {chr(96 + row)}")
            page.write(row, 1, number, book.add_format({"num_format": code}))
    return data.getvalue()


@pytest.fixture
def read(loaded):
    return lambda content: loaded(content, roles.AMOUNTS, weight="2", header="1")


def notes(sheet):
    return "\n".join(map(str, sheet.table.notes))


@pytest.mark.parametrize(
    "cells",
    [
        ("$100", "£200"),
        ("$100", "200 zł"),
        ("100 €", "200 Fr"),
        ("$100", "200 USD", "300 CAD"),
        ("$100", "200 AED"),
        ("100 kr", "200 Kč"),
        ("Rs 100", "200 EUR"),
        ("$1", "50¢"),
    ],
)
def test_two_currencies_are_refused(read, cells):
    with pytest.raises(InputError, match="another currency"):
        read(column("Amount", *cells))


@pytest.mark.parametrize(
    "cells",
    [("$1", "2 MXN"), ("1 kr", "2 Kr"), ("1 Fr", "2 CHF"), ("₨1", "₹2"), ("¥1", "2元"), ("₱1", "2 PHP")],
)
def test_a_shared_sign_goes_with_its_codes(read, cells):
    assert read(column("Amount", *cells)).instance.weights == [1, 2]


def test_names_and_formats_have_currencies_too(read):
    with pytest.raises(InputError, match="another currency than EUR"):
        read(column("Amount (EUR)", "100", "$200"))
    with pytest.raises(InputError, match="another currency than USD"):
        read(workbook("Amount", (1, '"$"0'), (2, "[$USD] 0"), (5, "[$CAD] 0")))
    with pytest.raises(InputError, match="another currency than USD"):
        read(column("Amount (USD)", "$1", "$2")).number("3 CAD", "target")


@pytest.mark.parametrize(
    "content",
    [
        column("Weight (kg)", "2 l", "5 l"),
        column("Weight (kg)", "2", "5 l"),
        column("length_mm", "2 kg", "5 kg"),
        column("Duration (days)", "8h", "4h"),
        column("Duration (days)", "8:00", "4:00"),
        column("Duration (weeks)", "3 days", "1"),
        workbook("Weight (kg)", (2, '0" l"'), (5, '0" l"')),
        workbook("Length (in)", (8, '0" Ft"'), (5, '0" Ft"')),
        workbook("Weight (t)", (1500, '0.0,"t"'), (2, "0")),
    ],
    ids=range(9),
)
def test_a_unit_that_is_not_the_names_is_refused(read, content):
    with pytest.raises(InputError, match=r"(line|row) [23], column 2"):
        read(content)


@pytest.mark.parametrize(
    ("content", "numbers", "typed", "meant"),
    [
        (column("Hours per week", "6 h", "30 min"), [360, 30], "2 h", 120),
        (column("Pieces", "2400 mm", "1 m"), [2400, 1000], "6 m", 6000),
        # Units that are also currencies
        (column("Length (in)", "8 Ft", "30 in"), [96, 30], "10 Ft", 120),
        (column("Length", "8 Ft", "3 Ft"), [8, 3], "120 in", 10),
        (column("Size", "8 Ft", "5' 6\""), [96, 66], "10 Ft", 120),
        (column("Length (Ft)", "8", "30 in"), [8, D("2.5")], "120 in", 10),
        (column("Size (Ft)", "8", "30 in"), [8, D("2.5")], "10 Ft", 10),
        (column("Weight", "2 KGS", "500 g"), [2000, 500], "3 KGS", 3000),
        (column("Weight (KGS)", "2", "5"), [2, 5], "1 t", 1000),
        (column("Price", "800 Ft", "300 HUF"), [800, 300], "900 HUF", 900),
        (column("Amount (KGS)", "800", "300"), [800, 300], "900 KGS", 900),
        ("item,size,unit\na,8,Ft\nb,30,in\n", [96, 30], "10 Ft", 120),
        (workbook("Weight", (2, '0" KGS"'), (5, '0" KGS"')), [2, 5], "1 t", 1000),
        # Scales
        (column("Cost ($M)", "120", "$1.5B"), [120, 1500], "$400M", 400),
        (column("Cost (k€)", "120", "300"), [120, 300], "500k", 500),
        (column("Cost (k€)", "120", "300"), [120, 300], "500", 500),
        (column("Cost (k€)", "120k", "300k"), [120_000, 300_000], "500k", 500_000),
        (column("Cost ($000)", "120", "300"), [120, 300], "$1.2M", 1200),
        (column("Cost in USD millions", "120", "300"), [120, 300], "1bn", 1000),
        (workbook("Weight", (1500, '0.0,"t"'), (700, '0.0,"t"')), [1500, 700], "2 t", 2000),
        (workbook("Weight (kg)", (1500, '0.0,"t"'), (700, "0")), [1500, 700], "2 t", 2000),
        (workbook("Weight (t)", (1500, "0.0,"), (700, "0.0,")), [1500, 700], "2 t", 2000),
        (workbook("Cost ($k)", (1500, "0.0,"), (700, "0.0,")), [1500, 700], "$2k", 2000),
        (workbook("Cost", (1500, '0.0,"K"'), (700, '0.0,"K"')), [1500, 700], "2K", 2000),
        # Cut lists
        (column("Length", "8'", "8'-6\"", "5' 6 1/2\"", '23-1/4"'), [96, 102, 66.5, 23.25], "12'", 144),
        (column("Length", "2400mm", "2,4 m", "900 mm"), [2400, 2400, 900], "6m", 6000),
    ],
    ids=range(26),
)
def test_a_typed_number_is_read_as_the_column_is(read, content, numbers, typed, meant):
    sheet = read(content)
    assert sheet.instance.weights == numbers
    assert sheet.number(typed, "capacity") == meant


@pytest.mark.parametrize(("name", "code"), [("Weight", '0.0,"t"'), ("Weight (t)", "0.0,")])
def test_a_scaled_format_is_reported_in_the_stored_unit(read, name, code):
    sheet = read(workbook(name, (1500, code), (700, code)))
    assert sheet.weights.notation.show(1500) == "1500 kg"
    assert "undivided, in kg" in notes(sheet)


@pytest.mark.parametrize(("costs", "budget"), [((120, 300), 400), ((120_000_000, 300_000_000), 400_000_000)])
def test_a_budgets_scale_is_held_to_the_rows(items, costs, budget):
    text = "Budget ($M),400\n\nname,value,cost\na,1,{}\nb,2,{}\n".format(*costs)
    assert items(text)[2] == budget


def test_weeks_under_days_are_working_weeks(read):
    sheet = read(column("Duration (days)", "2 wks", "1 wk", "3", "4 days"))
    assert sheet.instance.weights == [10, 5, 3, 4]
    assert sheet.weights.notation.show(15) == "15 days"
    assert "a week as 5 working days" in notes(sheet)


@pytest.mark.parametrize(
    ("cell", "number"), [("~ 1133 mm", 1133), ("≈ 5", 5), ("~5' 6\"", 66), ("ca. 12 kg", 12), ("3 days?", 3)]
)
def test_an_approximate_number_is_read_with_a_note(read, cell, number):
    sheet = read(column("Size", cell))
    assert sheet.instance.weights == [number]
    assert "approximate" in notes(sheet)


@pytest.mark.parametrize("cells", [("2x", "x2", "2 pcs", "2.0"), ("x2",) * 4, ("2X", "2", "2", "× 2")])
def test_quantities_as_cut_lists_write_them(loaded, cells):
    rows = [
        f"{name},{length},{cell}\n" for name, length, cell in zip("abcd", (9, 7, 5, 8), cells, strict=True)
    ]
    instance = loaded(
        "part,length,qty\n" + "".join(rows) + ",,\n, ,\n", roles.WEIGHTS, capacity="20"
    ).instance
    assert (instance.weights, instance.quantities) == ([9, 7, 5, 8], [2] * 4)


@pytest.mark.parametrize("name", ["Count", "Pieces", "Anzahl", "pcs"])
def test_a_column_of_nothing_but_x2_is_found(loaded, name):
    instance = loaded(f"part,length,{name}\na,900,x2\nb,700,x5\n", roles.WEIGHTS, capacity="2000").instance
    assert instance.quantities == [2, 5]


def test_names_such_as_x1_are_no_numbers(loaded):
    instance = loaded("x1,40\nx2,25\nx3,70\n", roles.AMOUNTS).instance
    assert (instance.labels, instance.weights) == (["x1", "x2", "x3"], [40, 25, 70])


@pytest.mark.parametrize(
    "text",
    [
        "part,length,quantity\n-,mm,-\nStile,2050,4\nLedge,900,4\n",
        "part,qty,length,area,mass\n,,mm,m²,kg/m\n\nStile,4,2050,0.4,3.1\nLedge,4,900,0.2,1.4\n",
        "part;length;qty\n[-];[mm];[pcs]\nStile;2050;4\nLedge;900;4\n",
        "length,qty\nmm,-\n2050,4\n900,4\n",
        "part,length,qty\nUnit,mm,\nStile,2050,4\nLedge,900,4\n",
        "part,qty,length (mm),sum\nStile,4,2050,8200\nLedge,4,900,3600\nGrand total: 8,,,11800\n",
    ],
)
def test_rows_of_units_and_counts_are_no_items(loaded, text):
    instance = loaded(text, roles.WEIGHTS, weight="length", capacity="6 m").instance
    assert (instance.weights, instance.quantities, instance.capacity) == ([2050, 900], [4, 4], 6000)


@pytest.mark.parametrize("name", ["@SUM(A1)", "=SUM(B2:B3)", "+sum(x)", "SUM(A1:A2)"])
def test_a_name_like_a_formula_is_no_total(amounts, name):
    assert amounts(f"name,amount\nAda,40\n{name},40\nBo,40\nCy,25\n") == [40, 40, 40, 25]


def test_a_total_of_zero_does_not_sum_up_the_rows_below_it(amounts):
    assert amounts("name,amount\nAda,40\nTotal,0\nBo,17\nCy,25\n") == [40, 0, 17, 25]
