"""Reports keep the sheet's own currency and unit, and call a column by what it measures."""

import io
from decimal import Decimal

import pytest
from xlsxwriter import Workbook

from tupik.tables import roles
from tupik.tables.names import Role
from tupik.tables.roles import Duty, Need, Roles

BUDGET = Roles(Need.KNAPSACK, Duty("cost", "weight", "money"), Duty("value", "value"))
COVER = Roles(Need.KNAPSACK, Duty("amount", "amount"), Duty("cost", "cost", "money", ("names.cost",)))
TEAMS = Roles(Need.AMOUNTS, Duty("rating", "weight", "points"))
CUTS = Roles(Need.WEIGHTS, Duty("length", "weight", "length", ("names.length",)))


def first_amount(sheet):
    """How a report shows the first amount, and how a tight place does."""
    notation = sheet.weights.notation
    number = sheet.weights.numbers[0]
    return notation.show(number), notation.figure(number)


def one_cell(loaded, name, cell):
    return loaded(f"item\t{name}\na\t{cell}\n", roles.AMOUNTS, weight="2", header="1")


@pytest.mark.parametrize(
    ("name", "cell", "shown", "figure"),
    [
        # From the cells
        ("Cost", "$1,250.00", "$1250.00", "1250.00"),
        ("Cost", "(£5)", "-£5", "-5"),
        ("Cost", "12,50 €", "12.50 €", "12.50"),
        ("Cost", "€12.50", "€12.50", "12.50"),
        ("Cost", "CHF 40", "CHF 40", "40"),
        ("Cost", "12000円", "12000円", "12000"),
        ("Cost", "5k€", "5000 €", "5000"),
        ("Cost (USD)", "$5", "$5", "5"),
        ("Price (kg)", "$5", "$5", "5"),
        ("Load", "2.5 kg", "2.5 kg", "2.5 kg"),
        ("Length (in)", "5' 6\"", "5' 6\"", "5' 6\""),
        ("Duration (min)", "3:45", "3:45", "3:45"),
        # From the name
        ("length (mm)", "2100", "2100 mm", "2100"),
        ("length_m", "-2", "-2 m", "-2"),
        ("Length (in)", "23 1/4", "23 1/4 in", "23 1/4"),
        ("Weight (g)", "2 kg", "2000 g", "2000"),
        ("Gewicht (KG)", "4", "4 kg", "4"),
        ("Duration (m)", "4", "4 min", "4"),
        ("days", "14", "14 days", "14"),
        ("Days", "1", "1 day", "1"),
        ("Return %", "12", "12%", "12"),
        ("Cost ($)", "600", "$600", "600"),
        ("Betrag (EUR)", "600", "600 EUR", "600"),
        # In thousands or millions
        ("Cost (k€)", "120", "120 k€", "120"),
        ("Cost (£m)", "120", "£120m", "120"),
        ("Cost ($000)", "120", "$120k", "120"),
        ("Cost in thousand USD", "120", "120 thousand USD", "120"),
        ("Cost (k)", "$120", "$120k", "120"),
        ("Cost (k)", "2M", "2000k", "2000"),
        ("Cost (k€)", "120k", "120000 €", "120000"),
        # Nothing that the sheet does not state, and nothing for counts or points
        ("Cost", "600", "600", "600"),
        ("Length", "600", "600", "600"),
        ("Paid in", "600", "600", "600"),
        ("Price (€/m)", "12", "12 €", "12"),
        ("Price per million tokens ($)", "15", "$15", "15"),
        ("Orders > 1 million", "12", "12", "12"),
        ("Cost (₹ Cr)", "12", "12", "12"),
        ("Koszt (tys. zł)", "12", "12", "12"),
        ("Cost (USD cents)", "12", "12", "12"),
        ("Cost(s)", "12", "12", "12"),
        ("Price (min)", "12", "12", "12"),
        ("Rating last week", "12", "12", "12"),
        ("Cubic feet", "12", "12", "12"),
        ("Points (CUP)", "12", "12", "12"),
        ("Paid in", "2K", "2000", "2000"),
        ("Price per kg", "600", "600", "600"),
        ("Hours per week", "6", "6", "6"),
        ("Team B", "600", "600", "600"),
        ("TOP score", "600", "600", "600"),
        ("Stock (pcs)", "5", "5", "5"),
        ("Score", "5 pts", "5", "5 pts"),
    ],
)
def test_a_report_shows_the_currency_or_unit(loaded, name, cell, shown, figure):
    assert first_amount(one_cell(loaded, name, cell)) == (shown, figure)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("item,amount,currency\na,40,CHF\nb,5,CHF\n", "40 CHF"),
        ("item,amount,currency\na,40,$\nb,5,$\n", "$40"),
        ("item,length,unit\na,2,m\nb,900,mm\n", "2000 mm"),
        ("item,debit,credit\na,£5,\nb,£7,\n", "-£5"),
        ("item,amount\na,40 USD\nb,$5\n", "40 USD"),
        ("item,amount\na,$40\nb,5 USD\n", "$40"),
    ],
)
def test_other_cells_may_state_it(loaded, text, shown):
    assert first_amount(loaded(text, roles.AMOUNTS))[0] == shown


@pytest.mark.parametrize(
    ("code", "shown", "figure"),
    [
        ('"$"#,##0.00', "$1250.00", "1250.00"),
        ("#,##0.00\\ [$€-407]", "1250.00 €", "1250.00"),
        ("[$CHF]\\ 0", "CHF 1250", "1250"),
        ('General" €"', "1250 €", "1250"),
        ('0" kg"', "1250 kg", "1250"),
        ('0" pcs"', "1250", "1250"),
        ('0,"K"', "1250", "1250"),
    ],
)
def test_a_workbooks_format_may_state_it(loaded, code, shown, figure):
    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as book:
        page = book.add_worksheet()
        page.write_row(0, 0, ["item", "amount"])
        page.write(1, 0, "a")
        page.write(1, 1, 1250, book.add_format({"num_format": code}))
    assert first_amount(loaded(data.getvalue(), roles.AMOUNTS)) == (shown, figure)


def test_what_is_only_shown_does_not_change_what_is_read(loaded):
    sheet = one_cell(loaded, "Cost (k€)", "120.5")
    assert sheet.instance.weights == [Decimal("120.5")]
    assert sheet.number("300", "target") == 300


def test_advice_on_what_to_type_has_no_currency(refusal):
    assert "and so worth 12, or" in refusal("item,value,cost\na,12%,$100\n", capacity=100)


@pytest.mark.parametrize(
    ("job", "name", "cell", "word"),
    [
        (BUDGET, "cost", "4", "cost"),
        (BUDGET, "salary", "4", "cost"),
        (BUDGET, "price", "$4", "cost"),
        (BUDGET, "Weight ($)", "4", "cost"),
        (BUDGET, "Price by weight", "4", "cost"),
        (BUDGET, "Cost (pounds)", "4", "cost"),
        (BUDGET, "Effort (pts)", "4", "Effort (pts)"),
        (BUDGET, "weight", "4", "weight"),
        (BUDGET, "Gewicht (kg)", "4", "weight"),
        (BUDGET, "重さ", "4", "weight"),
        (BUDGET, "load", "4 t", "weight"),
        (BUDGET, "size", "4", "size"),
        (BUDGET, "volume", "4", "volume"),
        (BUDGET, "length", "4", "length"),
        (BUDGET, "size", "4 l", "volume"),
        (BUDGET, "length", "3:45", "time"),
        (BUDGET, "days", "4", "time"),
        (TEAMS, "elo", "1500", "rating"),
        (TEAMS, "Votes (K)", "4", "rating"),
        (TEAMS, "Paid in", "4", "Paid in"),
        (TEAMS, "owed", "€4", "amount"),
        (TEAMS, "file", "4 GB", "size"),
        (CUTS, "Size (mm)", "4", "length"),
        (roles.AMOUNTS, "Weight (kg)", "4", "amount"),
    ],
)
def test_the_weights_are_called_by_what_they_measure(loaded, job, name, cell, word):
    value = "2" if job.value else None
    sheet = loaded(f"item\tgain\t{name}\na\t7\t{cell}\n", job, value=value, weight="3")
    assert sheet.word(Role.WEIGHT) == word
    assert f"{word} = {name!r}" in str(sheet.notes[0])


def test_formats_without_a_header_of_their_own(loaded):
    assert loaded("2 10\n5 6\n7 8\n", BUDGET).word(Role.WEIGHT) == "weight"
    assert loaded("4096\t./a\n120\t./b\n", TEAMS).word(Role.WEIGHT) == "size"


@pytest.mark.parametrize(
    ("job", "name", "word"),
    [
        (COVER, "price", "cost"),
        (COVER, "weight", "weight"),
        (COVER, "Effort (hours)", "time"),
        (BUDGET, "Gain ($)", "value"),
    ],
)
def test_the_values_are_called_by_the_jobs_word_where_it_is_true(loaded, job, name, word):
    sheet = loaded(f"item,{name},size\na,7,4\n", job, value="2", weight="3")
    assert sheet.word(Role.VALUE) == word
    assert f"{word} = {name!r}" in str(sheet.notes[0])
