"""A whole statement against its invoices. In a sheet here, a bar stands for the end of a line."""

import csv
import json
from decimal import Decimal
from random import Random

import openpyxl
import pytest

from benchmarks.statements.books import STYLES, Books
from tests.jobs import commands
from tests.solvers.reconciling import naive
from tupik.solvers.reconciling import effort


@pytest.fixture
def run(tmp_path):
    def with_both(how, statement, invoices, options=""):
        path = tmp_path / "invoices.csv"
        path.write_text(invoices.replace("|", "\n"), encoding="utf-8")
        return how(f"reconcile {options}", statement.replace("|", "\n"), path)

    return with_both


@pytest.fixture
def matched(run):
    """Each match as its rows, with a question mark if it is to be checked."""

    def rows(*arguments):
        matches = run(commands.answer, *arguments)["matches"]
        sides = (["+".join(map(str, each[side])) for side in ("payments", "invoices")] for each in matches)
        return [
            "=".join(both) + "?" * (not each["certain"]) for both, each in zip(sides, matches, strict=True)
        ]

    return rows


TWO_FIRMS = "Invoice,Customer,Amount|F-301,Müller & Söhne GmbH,120.17|F-302,Dalby Kilns Ltd,120.17"


def test_a_short_match_gives_way_if_that_explains_more_payments(matched):
    found = matched("Amount|200.10|245.50", "Amount|130.00|200.10|45.40|70.10|310.00", "--max-items 2")
    assert [match.rstrip("?") for match in found] == ["2=2+5", "3=3+4"]


@pytest.mark.parametrize(
    ("text", "row"),
    [
        *(
            (text, 2)
            for text in ("MUELLER SOEHNE", "SEPA MULLER & SOHNE GM 4471", "MULLERSOHNEGMBH", "f301", "F 0301")
        ),
        *(
            (text, 3)
            for text in ("BGC DALBY KILN", "dalby kilns ltd.", "DALBY", "INV 302", "MUELLER SOEHNE F-302")
        ),
    ],
)
def test_a_name_or_a_number_is_found_however_it_is_written(matched, text, row):
    assert matched(f"Details,Amount|{text},120.17", TWO_FIRMS) == [f"2={row}"]


@pytest.mark.parametrize("text", ["DALBY TRANSPORT", "F-3020", "REF 93021", "PAID 302.00", "DEPOSIT"])
def test_other_words_and_figures_are_no_evidence(matched, text):
    assert matched(f"Details,Amount|{text},120.17", TWO_FIRMS) == ["2=2?"]


def test_two_parties_are_joined_only_by_their_references(matched):
    assert matched("Details,Amount|DALBY KILNS,240.34", TWO_FIRMS) == []
    assert matched("Details,Amount|DEPOSIT,240.34", TWO_FIRMS) == []
    assert matched("Details,Amount|F-301 F-302,240.34", TWO_FIRMS) == ["2=2+3"]
    assert matched("Details,Amount|F-301 F-302,250.34", f"{TWO_FIRMS}|F-303,Dalby Kilns Ltd,10") == []


def test_evidence_comes_before_arithmetic(run, matched):
    invoices = (
        "Invoice,Customer,Amount|A-11,Ospry,500.00|A-12,Ospry,210.40|A-13,Wrenlow,99.10|A-14,Ospry,7.25"
    )
    assert matched("Details,Amount|OSPRY,99.10", invoices) == []
    assert matched("Details,Amount|OSPRY A-11,210.40", invoices) == []
    assert "quotes row 2 of the invoices, for 500.00" in run(
        commands.report, "Details,Amount|A-11,210.40", invoices
    )
    assert matched("Details,Amount|A-11 AND MORE,507.25", invoices) == ["2=2+5"]
    assert matched("Details,Amount|A-11,200.00|OSPRY,300.00", invoices) == ["2+3=2"]
    assert matched("Details,Amount|A-11,200.00|OSPRY,500.00", invoices) == ["3=2?"]


def test_weaker_evidence_breaks_the_ties_of_stronger(matched):
    invoices = "Customer,Amount|Ospry,60.10|Ospry,40.20|Ospry,70.05|Ospry,30.25"
    assert matched("Details,Amount|OSPRY,100.30", invoices) == ["2=2+3?"]
    assert matched("Details,Amount|OSPRY,100.30|DEPOSIT,60.10", invoices) == ["2=4+5", "3=2"]


def test_a_party_is_found_in_any_language(matched):
    invoices = "Számla,Vevő,Összeg|1,Kovács Pék,50.10|2,Szabó Bolt,50.10|3,Szabó Bolt,9.00"
    assert matched("Szöveg,Összeg|SZABO BOLT,59.10", invoices) == ["2=3+4"]


def test_dates_decide_between_equal_invoices(run, matched):
    invoices = "Date,Customer,Amount|2027-01-05,Ospry,75.30|2027-04-01,Ospry,75.30"
    assert matched("Date,Details,Amount|2027-02-01,OSPRY,75.30", invoices) == ["2=2"]
    late = "Date,Details,Amount|2027-04-20,OSPRY,75.30"
    assert matched(late, invoices) == ["2=2?"]
    assert matched(late, invoices, "--within 30") == ["2=3"]
    assert matched(late, invoices, "--within 10") == []
    early = "Date,Details,Amount|2026-12-01,OSPRY,75.30"
    assert "35 days before" in run(commands.report, early, invoices, "--within 60")
    assert "needs dates" in run(commands.refusal, "Amount|5", invoices, "--within 30")


def test_a_ledger_has_opposite_signs_and_close_dates(run, matched):
    days = ["01/03/2027", "08/03/2027", "15/03/2027", "16/03/2027", "17/03/2027"]
    amounts = ["-45.10", "-45.10", "812.33", "-19.99", "230.41"]
    statement = "Date,Amount|" + "|".join(map(",".join, zip(days, amounts, strict=True)))
    sides = [f",{amount[1:]}" if amount[0] == "-" else f"{amount}," for amount in amounts]
    ledger = "Date,Debit,Credit|" + "|".join(map(",".join, zip(days, sides, strict=True)))
    assert matched(statement, ledger) == [f"{row}={row}" for row in range(2, 7)]
    assert run(commands.answer, statement, ledger)["signs"] == "opposite"
    assert matched(statement, ledger, "--signs same") == []


def test_open_amounts_are_matched_and_a_fee_is_shown(run):
    invoices = "Invoice,Customer,Total,Paid,Balance|101,Ospry,500.00,200.00,300.00|102,Ospry,80.00,80.00,0.00"
    statement = "Details,Amount|OSPRY,298.50"
    assert run(commands.answer, statement, invoices)["matches"] == []
    found = run(commands.answer, statement, invoices, "--tolerance 1.50")
    assert [(each["invoices"], each["difference"]) for each in found["matches"]] == [([2], Decimal("-1.50"))]
    assert " name -1.50 " in run(commands.report, statement, invoices, "--tolerance 1.50")


def test_different_currencies_are_never_matched(run, matched):
    invoices = "Invoice,Amount,Currency|A-1,70.10,EUR|A-2,70.10,USD|A-3,5.00,EUR"
    assert matched("Text,Amount,Currency|x,70.10,USD|A-3,5.00,GBP", invoices) == ["2=3"]
    assert matched("Text,Amount|A-2 A-3,75.10", invoices) == []
    assert matched("Text,Amount|x,€70.10", invoices) == ["2=2"]
    assert matched("Text,Amount (GBP)|x,70.10", "Amount|$70.10") == []
    assert commands.doubted(run(commands.answer, "Text,Amount|A-3,5.00", invoices)) == ["Currency"]


def test_a_sum_that_chance_could_have_made_is_to_check(run):
    draw = Random(1)
    invoices = "Customer,Amount|" + "|".join(f"Ospry,{draw.randrange(5000, 90_000) / 100}" for _ in range(40))
    (match,) = run(commands.answer, "Details,Amount|OSPRY,2718.28", invoices)["matches"]
    assert not match["certain"]
    assert match["alternative"]["invoices"] != match["invoices"]


def test_a_setting_goes_to_the_file_that_has_its_column(run, matched):
    invoices = "Net,Region,Gross|10.00,North,12.00|10.00,South,13.00"
    assert matched("Amount|10.00", invoices, "--amount Net --where 'Region is South'") == ["2=3"]
    assert "--invoice-skip-row 3" in run(commands.refusal, "Amount|5", "Name,Amount|a,5|b,soon|c,7|d,8")
    assert "invoices.csv" in run(commands.refusal, "Amount|5", "Amount|5", "--ignore Nothing")
    assert "two files" in commands.refusal("reconcile", "Amount\n5")


def test_the_files_have_every_row_once_with_its_cells_and_their_totals_add_up(run, tmp_path):
    statement = "Details,Amount|=OSPRY,30.30|WRENLOW,5.00|FEE,-6.00"
    invoices = "Invoice,Customer,Amount|007,Ospry,10.10|008,Ospry,20.20|009,Wrenlow,5.00|010,Wrenlow,5.00"
    for extension in "xlsx", "csv", "json":
        run(commands.report, statement, invoices, f"--output {tmp_path}/out.{extension}")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    sheets = {sheet.title: list(sheet.values)[1:] for sheet in book}
    assert sheets["matches"] == [
        (1, "name", 0, 2, "=OSPRY", 30.3, 2, "007", "Ospry", 10.1),
        (1, None, None, None, None, None, 3, "008", "Ospry", 20.2),
    ]
    assert book["matches"]["E2"].data_type == "s"
    assert sheets["to check"][0][3:6] == ("another explanation is as good", "010 Wrenlow (row 5)", 3)
    assert sheets["payments left over"] == [(4, "FEE", -6, None)]
    assert sheets["invoices left over"] == [(5, "010", "Wrenlow", 5)]
    assert sheets["totals"][3] == ("total", 3, 29.3, 4, 40.3, -11)
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert [row["outcome"] for row in rows] == ["certain", "certain", "to check", "left over", "left over"]
    assert rows[0]["Details"] == "'=OSPRY"
    assert len(json.loads((tmp_path / "out.json").read_text())) == 5
    assert "overwrite" in run(commands.refusal, statement, invoices, f"--output {tmp_path}/invoices.csv")


def test_small_books_are_explained_as_brute_force_would(run):
    parties = "Ospry", "Wrenlow"
    for seed in range(60):
        draw = Random(seed)
        owed = [(draw.choice(parties), draw.randint(1, 9)) for _ in range(draw.randint(1, 5))]
        paid = [
            (
                draw.choice([*(name for name, _ in owed), ""]),
                draw.sample(range(len(owed)), draw.random() < 0.3),
                draw.randint(1, 12),
            )
            for _ in range(draw.randint(1, 4))
        ]

        def grade_of(left, right, owed=owed, paid=paid):
            if all(set(right) <= set(paid[row][1]) for row in left):
                return 0
            owners = {owed[row][0] for row in right}
            meant = [
                owed[quotes[0]][0] if quotes else name for name, quotes, _ in map(paid.__getitem__, left)
            ]
            has_quoted = all(set(paid[row][1]) <= set(right) for row in left)
            if len(owners) == 1 and has_quoted and set(meant) <= owners | {""}:
                return 2 if "" in meant else 1
            return None

        matches = naive.every_match([each[-1] for each in paid], [each[-1] for each in owed], grade_of, 0, 9)
        best = naive.best_explanations(len(paid), matches)
        texts = [
            f"x {name} {''.join(f'A-{row}' for row in quotes)},{amount}" for name, quotes, amount in paid
        ]
        lines = [f"A-{row},{name},{amount}" for row, (name, amount) in enumerate(owed)]
        found = run(
            commands.answer, "|".join(["Text,Amount", *texts]), "|".join(["Invoice,Customer,Amount", *lines])
        )
        sides = {
            tuple(tuple(row - 2 for row in each[side]) for side in ("payments", "invoices")): each["certain"]
            for each in found["matches"]
        }
        assert set(sides) in best, seed
        assert {match for match in sides if sides[match]} <= frozenset.intersection(*best), seed


def test_the_certain_matches_of_generated_books_are_the_planted_ones(tmp_path):
    books = Books(90, 300, STYLES["mixed"], seed=0)
    statement, invoices = books.write(tmp_path)
    found = commands.answer("reconcile --tolerance 3.00", statement.read_text(), invoices)
    certain = {
        (tuple(each["payments"]), tuple(each["invoices"])) for each in found["matches"] if each["certain"]
    }
    assert certain <= {planted[:2] for planted in books.planted}
    assert len(certain) > 0.7 * len(books.planted)


EQUAL_TWO = "Invoice,Customer,Amount|{},Ospry,49.35|{},Wrenlow,49.35"


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("RENT MARCH 2027", ("2026", "2027")),
        ("CARD 4417 PAYMENT", ("INV-4416", "INV-4417")),
        ("BNK00019", ("ERP00018", "ERP00019")),
        ("2026-0041", ("2027-0040", "2027-0041")),
    ],
)
def test_digits_of_something_else_are_no_reference(matched, text, numbers):
    assert matched(f"Date,Details,Amount|2027-03-01,{text},49.35", EQUAL_TWO.format(*numbers)) == ["2=2?"]


def test_digits_are_run_together_only_if_they_mean_nothing_apart(matched):
    assert matched("Details,Amount|INV-1041 2 BOXES,49.35", EQUAL_TWO.format("INV-10412", "INV-1041")) == [
        "2=3"
    ]
    assert matched("Details,Amount|KID 8810 4127,49.35", EQUAL_TWO.format("88104126", "88104127")) == ["2=3"]


def test_a_number_that_was_exported_as_a_float_is_still_quoted(matched):
    assert matched("Details,Amount|INV 2043,49.35", EQUAL_TWO.format("2042.0", "2043.0")) == ["2=3"]


def test_a_column_that_counts_the_payments_quotes_nothing(matched):
    statement = "ID,Date,Amount|1001,2027-01-03,500.15|1002,2027-02-20,500.15|1003,2027-02-21,7.10"
    invoices = "ID,Date,Amount|1001,2027-02-20,500.15|1002,2027-01-03,500.15|1003,2027-02-21,7.10"
    assert matched(statement, invoices) == ["2=3", "3=2", "4=4"]


def test_a_number_that_no_open_invoice_has_is_to_check(matched):
    invoices = "Invoice,Customer,Status,Amount|INV-1000,Ospry,Paid,310.45|INV-1001,Ospry,Open,310.45"
    assert matched("Details,Amount|OSPRY INV-1000,310.45", invoices) == ["2=3?"]
    assert matched("Details,Amount|OSPRY,310.45", invoices) == ["2=3"]


def test_a_name_tells_whose_a_bare_number_is(matched):
    assert matched("Details,Amount|WRENLOW INV 1001,49.35", EQUAL_TWO.format(1001, 1001)) == ["2=3"]
    assert matched("Details,Amount|OSPRY REF 1002,49.35", EQUAL_TWO.format(1001, 1002)) == ["2=3?"]


def test_no_match_is_padded_or_changes_sign(matched):
    invoice = "Invoice,Customer,Amount|A-101,Ospry,310.45"
    assert matched("Details,Amount|OSPRY,310.45|OSPRY,999.00|OSPRY,-999.00", invoice) == ["2=2"]
    assert matched("Details,Amount|OSPRY,310.45|OSPRY,4.00", invoice, "--tolerance 5") == ["2=2"]
    assert matched("Details,Amount|OSPRY,400.00|OSPRY,-89.55", invoice) == ["2+3=2"]
    small = "Customer,Amount|Ospry,7.00"
    assert matched("Details,Amount|OSPRY,-4.00", small, "--tolerance 15 --signs same") == []


def test_a_payment_that_bounced_is_to_check(matched):
    statement = "Details,Amount|A-101,310.45|RETURNED A-101,-310.45|A-102,20.10"
    assert matched(statement, "Invoice,Amount|A-101,310.45|A-102,20.10") == ["2=2?", "4=3"]


def test_a_column_says_which_dollar_it_is(run, matched):
    statement = "Details,Amount,Currency|A-101,$310.45,USD"
    assert matched(statement, "Invoice,Amount,Currency|A-101,$310.45,USD") == ["2=2"]
    answer = run(commands.answer, statement, "Invoice,Amount,Currency|A-101,$310.45,CAD")
    assert answer["matches"] == []
    assert {total["currency"] for total in answer["totals"]} == {"CAD", "USD"}


def test_the_statements_names_are_found_in_a_ledgers_memos(matched):
    statement = "Payer,Amount|Ospry Print,50.15|Wrenlow Bakery,50.15|Dalby Kilns,9.20"
    ledger = "Memo,Amount|goods Wrenlow Bakery,50.15|goods Ospry Print,50.15|rent Dalby Kilns,9.20"
    assert matched(statement, ledger) == ["2=3", "3=2", "4=4"]


def test_narrow_misses_bring_advice_on_the_tolerance(run):
    invoices = "Customer,Amount|Ospry,310.45|Wrenlow,720.10"
    assert (
        "--tolerance 2.50" in run(commands.run, "Details,Amount|OSPRY,307.95|WRENLOW,717.60", invoices).stderr
    )
    assert (
        "--tolerance" not in run(commands.run, "Details,Amount|OSPRY,207.95|WRENLOW,617.60", invoices).stderr
    )


def test_equal_invoices_are_shown_in_the_order_of_their_dates(matched):
    invoices = "|".join(f"2027-01-{day:02},Ospry,120.00" for day in range(1, 13))
    statement = "|".join(f"2027-02-{day:02},OSPRY,480.00" for day in (1, 2, 3))
    found = matched(f"Date,Details,Amount|{statement}", f"Date,Customer,Amount|{invoices}")
    assert found == ["2=2+3+4+5?", "3=6+7+8+9?", "4=10+11+12+13?"]


def test_a_tangle_of_round_amounts_leaves_the_rest_certain(run, monkeypatch):
    monkeypatch.setattr(effort, "PATIENCE_SECONDS", 1e-9)
    draw = Random(1)
    invoices = "|".join(f"2027-01-{1 + row % 28:02},Ospry,{draw.randint(1, 20) * 50}" for row in range(40))
    statement = "|".join(f"2027-02-{1 + row:02},OSPRY,{draw.randint(1, 40) * 50}" for row in range(20))
    answer = run(
        commands.answer,
        f"Date,Details,Amount|2027-02-01,WRENLOW,77.15|{statement}",
        f"Date,Customer,Amount|2027-01-01,Wrenlow,77.15|{invoices}",
    )
    assert answer["status"] == "approximate"
    assert answer["explained"] > 10
    assert [match["payments"] for match in answer["matches"] if match["certain"]] == [[2]]
