"""Each job chooses its columns by arithmetic and dimension before names. The sheets are model-labelled."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import pytest
from typer.testing import CliRunner

from tupik.cli.app import app
from tupik.formats.load import load
from tupik.formats.source import File
from tupik.jobs.choose.roles import ROLES as CHOOSE
from tupik.jobs.cuts.roles import ROLES as CUTS
from tupik.jobs.payment.roles import ROLES as PAYMENT
from tupik.jobs.teams.roles import ROLES as TEAMS
from tupik.jobs.trucks.roles import ROLES as TRUCKS
from tupik.model.errors import InputError
from tupik.tables.loaded import Loaded
from tupik.tables.names import Role
from tupik.tables.options import ReadOptions
from tupik.tables.roles import Roles

SHEETS = Path(__file__).with_name("trades")


def read(sheet: str, roles: Roles, **options: Any) -> Loaded:
    """A saved sheet, or one whose rows are parted by bars."""
    data = (SHEETS / sheet).read_bytes() if sheet.endswith(".csv") else sheet.replace("|", "\n").encode()
    options.setdefault("capacity", 100_000)
    (loaded,) = load(File("sheet.csv", data), ReadOptions(**options), roles)
    return loaded


def used(loaded: Loaded, *roles: Role) -> tuple[str | None, ...]:
    header = loaded.table.header
    return tuple(header[loaded.chosen[role]] if role in loaded.chosen else None for role in roles)


def rivals(loaded: Loaded) -> dict[str, Role]:
    return {loaded.table.header[column]: role for column, role in loaded.table.rivals.items()}


def accounted(loaded: Loaded) -> set[str]:
    return {loaded.table.header[column] for column in loaded.table.accounted}


@pytest.mark.parametrize(
    ("command", "answer"),
    [
        ("pack cut_total_length.csv --capacity 6000", "8 bars"),
        ("pack cut_bar_length_hooks.csv --capacity 480", "3 bars"),
        ("pack cut_poids_long.csv --capacity 6000", "Optimal: 5 "),
        ("pack cut_qty_phrase.csv --capacity 6", "7 bars"),
        ("pack cut_raw_length.csv --capacity 3000", "1,183"),
        ("pack cut_numeric_marks.csv --capacity 6000", "701"),
        ("pack load_volume.csv --capacity 1600", "1 bin"),
        ("pack load_no_value.csv --stock load_fleet_stock.csv", "1,600"),
        ("load load_volume.csv --capacity 800 --capacity 700", "1,470"),
        ("load load_no_value.csv --capacity 800 --capacity 700", "1,470"),
        ("solve budget_points_header.csv --capacity 80", "32"),
        ("subset-sum pay_open_balance.csv --target 760", "350.00"),
        ("subset-sum pay_invoice_lines.csv --target 360", "N-72"),
    ],
)
def test_answers(command: str, answer: str, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(SHEETS)
    result = CliRunner().invoke(app, [*command.split(), "--time-limit", "10"])
    assert result.exit_code == 0
    assert answer.replace(",", "") in result.stdout.replace(",", "")


@pytest.mark.parametrize(
    ("sheet", "length", "quantity", "label"),
    [
        ("cut_raw_length.csv", "Length - Raw", "Quantity", "Designation"),
        ("cut_numeric_marks.csv", "Length (mm)", "Quantity", "Bar Mark"),
        ("Tag,Count,Length,Total Length|K1,4,130,520|K2,6,75,450", "Length", "Count", "Tag"),
        ("Osa,Tk,Pikkus,Kokku|a,4,1325,5.3|b,7,2118,14.83|c,2,940,1.88", "Pikkus", "Tk", "Osa"),
        ("Osa;Tk;Pikkus;Kokku|a;4;1,32;5,28|b;7;2,11;14,77|c;2;0,94;1,88", "Pikkus", "Tk", "Osa"),
        ("Part,Off,Length (in),Run (ft)|a,4,30,10|b,3,50,12.5|c,1,18,1.5", "Length (in)", "Off", "Part"),
        ("part,length,number of parts|a,900,4|b,700,2", "length", "number of parts", "part"),
        ("Part,Length,Breedte2,Area|a,24,6,144|b,30,4,120|c,18,3,54", "Length", None, "Part"),
        ("Pos;Stück;Zuschnittlänge;Gewicht|11;2;1200;8,4|14;3;800;5,6", "Zuschnittlänge", "Stück", "Pos"),
        ("Part,cutLength,qtyOrdered,weightKg|a,900,4,3.5|b,700,2,2.1", "cutLength", "qtyOrdered", "Part"),
        ("Part,Maß (mm),Weight|a,900,3.5|b,700,2.1", "Maß (mm)", None, "Part"),
        ("Part,Weight,Height (cm)|a,9,35|b,7,21", "Weight", None, "Part"),
        ("Part,Finished length,Cut length|a,900,920|b,700,720", "Cut length", None, "Part"),
        ("Part,Length,Stock length|a,900,6000|b,700,6000", "Length", None, "Part"),
        ("Part,Length,Offcut,Bar length|a,900,5100,6000|b,700,4300,5000", "Length", None, "Part"),
        (
            "Mark,Qty,Length A,Length B,Total length|a,2,900,100,1000|b,3,700,150,850",
            "Total length",
            "Qty",
            "Mark",
        ),
        (
            "Member,Bar mark,Size,No. of mbrs,No. of bars in each,Total no.,Length of each bar,Shape code,A,B"
            "|Beam,01,12,2,4,8,2300,11,2000,330|Beam,02,12,3,5,15,1750,11,1500,280",
            "Length of each bar",
            "Total no.",
            "Bar mark",
        ),
        (
            "PartPos,Profile,No.,Length(mm),Weight(kg),Total weight"
            "|1001,L50,4,2400,9.1,36.4|1007,L50,2,900,3.4,6.8",
            "Length(mm)",
            "No.",
            "PartPos",
        ),
        (
            "ITEM NO.,QTY.,DESCRIPTION,LENGTH,ANGLE1|1,2,TUBE,900,45|2,4,TUBE,450,0",
            "LENGTH",
            "QTY.",
            "DESCRIPTION",
        ),
    ],
)
def test_cut_lists(sheet: str, length: str, quantity: str | None, label: str) -> None:
    assert used(read(sheet, CUTS), Role.WEIGHT, Role.QUANTITY, Role.NAME) == (length, quantity, label)


def test_a_limit_in_kilograms_packs_the_weights() -> None:
    loaded = read("Parcel,Length (cm),Weight (kg)|a,90,3|b,70,2", CUTS, capacity="20 kg")
    assert used(loaded, Role.WEIGHT) == ("Weight (kg)",)


def test_stock_is_sized_by_what_it_holds() -> None:
    stock = replace(CUTS, capacity=None)
    assert used(read("load_fleet_stock.csv", stock, quantity="none"), Role.WEIGHT) == ("max_weight_kg",)
    assert used(read("Box,Capacity,Cost|S,8,2|L,20,3", stock, quantity="none"), Role.WEIGHT) == ("Capacity",)


def test_max_capacity() -> None:
    assert read("Item,Value,Weight,Max Capacity|a,3,4,9|b,5,6,", CHOOSE, capacity=None).instance.capacity == 9


@pytest.mark.parametrize(
    ("sheet", "roles", "value", "weight"),
    [
        (
            "Name,ID,Salary,TeamAbbrev,AvgPointsPerGame|a,71,50,X,20.5|b,93,40,Y,17",
            CHOOSE,
            "AvgPointsPerGame",
            "Salary",
        ),
        (
            "web_name,now_cost,total_points,goals|a,55,120,900|b,70,150,1400",
            CHOOSE,
            "total_points",
            "now_cost",
        ),
        ("Order,Weight,Invoiced|a,5,$30|b,7,$20", TRUCKS, "Invoiced", "Weight"),
        ("Order,Weight,Price|a,5,30|b,7,20", TRUCKS, "Price", "Weight"),
        ("Order,Qty,Unit weight,Total weight|a,2,5,10|b,3,7,21", TRUCKS, None, "Unit weight"),
    ],
)
def test_values(sheet: str, roles: Roles, value: str | None, weight: str) -> None:
    assert used(read(sheet, roles), Role.VALUE, Role.WEIGHT) == (value, weight)


@pytest.mark.parametrize(
    ("sheet", "roles", "offered", "role"),
    [
        ("budget_cash_flows.csv", CHOOSE, ["Year 1", "Year 2"], Role.VALUE),
        ("team_skills.csv", TEAMS, ["attack", "defence"], Role.WEIGHT),
        (
            "Part,Length A,Bar length,Leg length|a,5,70,9|b,7,20,4",
            CUTS,
            ["Length A", "Bar length", "Leg length"],
            Role.WEIGHT,
        ),
    ],
)
def test_a_refusal_offers_every_candidate(sheet: str, roles: Roles, offered: list[str], role: Role) -> None:
    with pytest.raises(InputError, match="could be any of") as refusal:
        read(sheet, roles)
    for name in offered:
        assert repr(name) in str(refusal.value)
        assert used(read(sheet, roles, **{role.value: name}), role) == (name,)


@pytest.mark.parametrize(
    ("sheet", "amount", "numbers"),
    [
        ("pay_open_balance.csv", "Open Balance", [350, 410]),
        ("pay_invoice_lines.csv", "InvoiceAmountDue", [360]),
        ("Ref,Amount,Paid,Kvar|a,90,40,50|b,70,70,0|c,30,0,30", "Kvar", [50, 30]),
        ("Ref,Amount,Balance|a,90,50|b,70,|c,30,30", "Balance", [50, 30]),
        ("Ref,Amount,Days outstanding,Past due|a,90,50,20|b,70,30,0", "Amount", [90, 70]),
        ("Ref,Amount,Due|a,90,30|b,70,14", "Amount", [90, 70]),
        ("Ref,Amount,Balance due|a,90,90|b,70,160|c,30,190", "Amount", [90, 70, 30]),
        ("Ref,Amount,Balance|a,90,90|b,-70,20|c,-15,5", "Amount", [90, -70, -15]),
        ("Ref,Net,VAT,Gross|a,100,20,120|b,50,10,60", "Gross", [120, 60]),
        ("Ref,Net,VAT,Gross,Outstanding|a,100,20,120,120|b,50,10,60,25", "Outstanding", [120, 25]),
        ("Nr;Betrag;Bezahlt;Offen|a;90,00;40,00;50,00|b;70,00;70,00;0,00", "Offen", [50]),
        ("Invoice,Total,Qty,Each|A,50,2,10|A,50,3,10|B,70,1,70", "Total", [50, 70]),
        ("Arve,Summa,Rida|A,50,20|A,50,30|B,70,70", "Summa", [50, 70]),
        # Equal amounts of one customer, and equal instalments of one invoice, each count.
        ("Customer ID,Amount due,Tax|K1,50,5|K1,50,7|K2,70,7", "Amount due", [50, 50, 70]),
        ("Invoice,Date,Amount due,Tax|A,2027-01-04,50,5|A,2027-02-04,50,6", "Amount due", [50, 50]),
    ],
)
def test_payments(sheet: str, amount: str, numbers: list[int]) -> None:
    loaded = read(sheet, PAYMENT)
    assert used(loaded, Role.WEIGHT, Role.QUANTITY) == (amount, None)
    assert list(loaded.instance.weights) == numbers


def test_only_payments_prefer_what_is_open() -> None:
    assert used(read("pay_open_balance.csv", TEAMS), Role.WEIGHT) == ("Amount",)


@pytest.mark.parametrize(
    ("sheet", "roles", "undone"),
    [
        ("pay_open_balance.csv", PAYMENT, [900, 410, 760]),
        ("cut_raw_length.csv", CUTS, [720, 1133]),
        ("cut_bar_length_hooks.csv", CUTS, [110, 60, 210]),
    ],
)
def test_the_advice_undoes_the_choice(sheet: str, roles: Roles, undone: list[int]) -> None:
    mentions = [mention for note in read(sheet, roles).notes for mention in note.text.mentions]
    (column,) = [mention.value for mention in mentions if mention.setting == roles.weight.setting]
    loaded = read(sheet, roles, weight=column)
    assert list(loaded.instance.weights) == undone
    assert not rivals(loaded)


def test_payments_with_no_open_amount_are_noted() -> None:
    loaded = read("Ref,Amount,Paid|a,90,40|b,70,0", PAYMENT)
    assert "('Paid') is not taken off" in " ".join(map(str, loaded.notes))
    assert not accounted(loaded)


def test_a_line_can_be_kept() -> None:
    assert list(read("pay_invoice_lines.csv", PAYMENT, keep_rows=[5]).instance.weights) == [360, 360]


@pytest.mark.parametrize(
    ("sheet", "roles", "expected"),
    [
        ("Part,Length,Cut length|a,900,880|b,700,690", CUTS, {"Cut length": Role.WEIGHT}),
        ("Part,Length,Tk|a,900,4|b,700,2", CUTS, {"Tk": Role.QUANTITY}),
        ("Part,Length,Number of holes|a,900,4|b,700,2", CUTS, {"Number of holes": Role.QUANTITY}),
        ("Part,Pikkus,Weight|a,900,4|b,700,2", CUTS, {"Pikkus": Role.WEIGHT}),
        ("Part,Length,Width,Dia|a,900,40,8|b,700,20,12", CUTS, {}),
        ("Ref,Price,Tax|a,90,9|b,70,5", PAYMENT, {}),
        ("Ref,Amount,Tax,Total|a,90,9,99|b,70,5,75", PAYMENT, {"Total": Role.WEIGHT}),
        (
            "Ref,Summa,Makstud,Tasumata|a,90,40,50|b,70,70,0",
            PAYMENT,
            dict.fromkeys(["Makstud", "Tasumata"], Role.WEIGHT),
        ),
        ("Name,Points,Age|a,90,19|b,70,25", TEAMS, {}),
        ("Name,Weight,Rating|a,90,9|b,70,5", TEAMS, {"Rating": Role.WEIGHT}),
        ("Project,Cost,Profit,NPV,Hours|a,9,5,4,30|b,7,6,3,20", CHOOSE, {"NPV": Role.VALUE}),
        ("Order,Weight,Kasum|a,9,500|b,7,650", TRUCKS, {"Kasum": Role.VALUE}),
        ("load_no_value.csv", TRUCKS, {}),
    ],
)
def test_rivals(sheet: str, roles: Roles, expected: dict[str, Role]) -> None:
    loaded = read(sheet, roles)
    assert rivals(loaded) == expected
    assert all(repr(name) in str(loaded.notes[0]) for name in expected)
    assert not rivals(read(sheet, roles, ignored=list(expected)))


@pytest.mark.parametrize(
    ("sheet", "roles", "expected"),
    [
        ("cut_total_length.csv", CUTS, {"Total Length (m)"}),
        ("cut_bar_length_hooks.csv", CUTS, {"Length A", "Hook B", "Total Bar Length"}),
        ("cut_raw_length.csv", CUTS, {"Length"}),
        ("Part,Length,Unit|a,9,m|b,700,mm", CUTS, {"Unit"}),
        (
            "pay_invoice_lines.csv",
            PAYMENT,
            {"Total", "InvoiceAmountPaid", "Quantity", "UnitAmount", "LineAmount"},
        ),
    ],
)
def test_accounted(sheet: str, roles: Roles, expected: set[str]) -> None:
    assert accounted(read(sheet, roles)) == expected


def test_ignored_columns_get_no_role() -> None:
    loaded = read("Name,Note,Length,Size,Qty|a,x,9,4,2|b,y,7,3,5", CUTS, ignored=["name", "Length, Qty"])
    assert used(loaded, Role.NAME, Role.WEIGHT, Role.QUANTITY) == ("Note", "Size", None)
    assert accounted(loaded) == {"Name", "Length", "Qty"}


@pytest.mark.parametrize("options", [{"ignored": ["Colour"]}, {"ignored": ["Length"], "weight": "Length"}])
def test_a_column_that_cannot_be_ignored(options: dict[str, Any]) -> None:
    with pytest.raises(InputError) as refusal:
        read("Name,Length|a,9|b,7", CUTS, **options)
    assert [mention.setting for mention in refusal.value.note.text.mentions] == ["ignore"]
