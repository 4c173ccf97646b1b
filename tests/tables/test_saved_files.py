"""Small files, saved or typed as people do, and what each must be read as.

The expectations are model-labelled.
"""

from fractions import Fraction
from pathlib import Path

import pytest

from tupik import InputError
from tupik.formats.load import load
from tupik.formats.source import read_file
from tupik.tables import roles
from tupik.tables.options import ReadOptions

FOLDER = Path(__file__).parent / "saved"

# The amounts, and the files that hold them.
AMOUNTS = {
    "100 50 30": "total_due.csv total_bare_list.txt total_de.csv total_de3.csv"
    " total_fr2.csv total_es.csv total_pt.csv"
    " total_pl.csv total_zh.csv total_ja.csv x_sum_bare.xlsx"
    " invoice_text_amount_id.csv aged_qb.csv repeat_header.csv"
    " invoice_sub_vat_total.csv enc_ja_tab.txt enc_pl.csv enc_zh.csv"
    " enc_ja.csv x_side_cell.xlsx invoice_amount_due.csv"
    " invoice_amount_total.csv invoice_no_customer.csv",
    "100 50 30 45": "aged_subtotal_nogrand.csv aged_subtotal_unnamed.csv"
    " aged_subtotals.csv aged_subtotal_dates.csv"
    " aged_subtotal_other_col.csv",
    "100 50": "html_as.xls old.xls calc.ods x_template_zero.xlsx enc_mac.csv x_notes.xlsx x_date_name.xlsx",
    "-900 2500 -54.2": "bank_drcr_balance.csv bank_open_close.csv"
    " bank_soll_haben.csv bank_dkb.csv bank_drcr.csv"
    " bank_trailing_plus.csv bank_bofa.csv bank_chase.csv bank_wells.csv",
    "-900 2500 -54.2 -80.15 20": "bank_debit_credit.csv bank_paid_in_out.csv",
    "-900 100 -54.2": "bank_type_column.csv paste_drcr.txt",
    "900 54.2 80.15": "bank_footer.csv bank_total_then_footer.csv",
    "-140 500 -215.5 -12": "debit-credit-blanks.csv",
    "-3.1 45.2 -45.2": "sign-in-type-column.csv",
    "-900 100": "csv_space_drcr.csv",
    "100 50 30 20": "total_average.csv",
    "100.33 50.33 30.33": "total_rounded.csv",
    "100 130 45 7": "x_filtered.xlsx x_filtered_subtotal.xlsx",
    "12 5.5 30": "de_comma_dash.csv",
    "23.25 35.5 11.75": "cut_fraction_list.txt",
    "23.25 36 11.5": "cut_fraction.csv cut_vulgar.csv",
    "23.5 17.75": "fractional-inches.csv",
    "66.5 36": "cut_feet.csv",
    "24 36": "cut_inchmark.csv",
    "1200 900 300": "cut_mm_nolength.csv cut_pcs.csv cut_mixed_units.txt csv_space_units.csv",
    "1200 900": "cut_mm.csv",
    "1400 700 350": "unit_mixed_paste.txt",
    "700 350": "unit_mb.csv",
    "300 410 250": "sizes-with-units.txt",
    "4096 120 88": "du.txt",
    "4194304 122880 88": "du_h.txt",
    "4096 1228.8 880": "du_h_years.txt",
    "407 120 236": "ls_l.txt",
    "225 250 365 125": "dur_trackno.csv",
    "225 250 125": "dur.csv",
    "225 250": "x_time.xlsx",
    "35 25 40": "pct.csv",
    "0.35 0.25 0.4": "x_pct.xlsx",
    "900 120 250": "paste_bullets.txt",
    "900 120.5 250": "paste_words.txt paste_colon.txt",
    "1200 250 1120": "paste_dollar_thou.txt",
    "1200 2250 1120": "paste_dollar_thou2.txt paste_dollar_aligned.txt",
    "1200 2250.5 1120": "paste_dollar_thou3.txt paste_dollar_thou4.txt",
    "1250 2389.9 3174.6": "name-before-thousands.txt",
    "100 200 300": "paste_line2.txt paste_comment.txt",
    "3 34 4 12 5 2 8 19": "paste_wrapped.txt",
    "1200 950 2500": "de_thousand_tab.tsv de_thousand_list.txt us_thousand.csv us_thousand_list.txt",
    "50.1 4.6 500": "x_outstanding.xlsx",
    "1250 389.9": "x_cents.xlsx",
    "900 -100 20": "cur_sign_lost.csv",
    "900 54.2 20": "cur_MXN.csv",
    "900 54.2": "cur_MXN_names.csv",
    "1200 54.2": "cur_R.csv",
    "125000 4567.5 540": "bank_rs.csv",
    "12000 5400 800": "cur_yen_kanji.csv",
    "12000 5400": "ja_fullwidth.csv ja_yen_sjis.csv",
    "12000 -400": "ja_triangle.csv",
    "1200 0 -54.2": "dash_zero.csv",
    "10 7": "md_bold.md psql.txt",
    "41 27 19 12 6": "count-is-only-number.csv",
}
# The values, the weights and the capacity, and the options that are needed.
KNAPSACKS = {
    **{
        f"solve_{code}.csv": ("10 7 5", "4 3 5", 7, {"capacity": "7"})
        for code in ("de", "fr", "es", "pl", "zh", "ja")
    },
    "md.md": ("10 7 5", "4 3 5", 7, {"capacity": "7"}),
    "x_side_budget.xlsx": ("10 7 5", "4 3 5", 7, {}),
    "x_units_row.xlsx": ("10 7", "4 3", 7, {"capacity": "7000 g"}),
    "x_merged2.xlsx": ("10 7", "1 2", 7, {"capacity": "7", "weight": "Cost 2026"}),
    "unit_mixed_column.csv": ("10 7 5", "2500 800 400", 4000, {"capacity": "4 kg"}),
    "unit_header_mismatch.csv": ("10 7", "2500 800", 3000, {}),
    "unit_kg.csv": ("10 7", "2.5 0.8", 3, {"capacity": "3"}),
    "suffix_k.csv": ("3000000 1500000", "1200 800", 2000, {"capacity": "2k"}),
    "opt_k.csv": ("3 2", "1200 800", 2000, {"capacity": "2,000"}),
    "budget_col.csv": ("3 2", "1200 800", 2000, {"capacity": "2000"}),
    "budget_row_top.csv": ("3 2 2", "400 300 200", 600, {}),
    "budget_row_bottom.csv": ("3 2 2", "400 300 200", 600, {}),
    "own_output.txt": ("310 420", "190 240", 250, {"capacity": "250"}),
    "percent-return.csv": ("10 1.5 2.4 3", "100 10 20 60", 100, {"capacity": "100", "percent": "of-cost"}),
    "pct_value.csv": ("12 8", "100 50", 100, {"capacity": "100", "percent": "as-is"}),
    "whole-line-quoted.csv": ("45 68 22", "16 11 9", 25, {"capacity": "25", "value": "2", "weight": "3"}),
    "npv-investment-headers.csv": ("85 112 59 44", "52 68 41 33", 140, {"capacity": "140"}),
    "cumulative.pb": ("18 3", "100 100", 100, {}),
}


def read(file, job=roles.AMOUNTS, **options):
    (loaded,) = load(read_file(FOLDER / file), ReadOptions(**options), job)
    return loaded


def exact(numbers):
    return list(map(Fraction, numbers.split() if isinstance(numbers, str) else numbers))


@pytest.mark.parametrize(
    ("file", "expected"), [(file, amounts) for amounts, files in AMOUNTS.items() for file in files.split()]
)
def test_amounts(file, expected):
    assert exact(read(file).instance.weights) == exact(expected)


@pytest.mark.parametrize("file", KNAPSACKS)
def test_knapsacks(file):
    values, weights, capacity, options = KNAPSACKS[file]
    instance = read(file, roles.KNAPSACK, **options).instance
    assert exact(instance.values) == exact(values)
    assert exact(instance.weights) == exact(weights)
    assert instance.capacity == capacity


@pytest.mark.parametrize(
    ("file", "fragments", "settling", "expected"),
    [
        ("cur_column_mixed.csv", ["line 3", "another currency"], {"skip_rows": [3, 4]}, "900"),
        ("cur_mixed_codes.csv", ["line 3", "another currency"], {"skip_rows": [3, 4]}, "900"),
        ("x_fmt_currencies.xlsx", ["row 3", "another currency"], {"skip_rows": [3]}, "100"),
        ("paste_first_typo.txt", ["line 1", "'tbc'", "--skip-row 1"], {"skip_rows": [1]}, "250 120"),
        ("paste_first_typo2.txt", ["line 1", "'l00'", "write it as"], {"skip_rows": [1]}, "250 120"),
        ("first_row_blank.csv", ["line 2", "--skip-blank"], {"skip_blank": True}, "1985 1610 1475"),
        ("first_row_tbd.csv", ["line 2", "--skip-row 2"], {"skip_rows": [2]}, "1985 1610 1475"),
        ("first_row_na.csv", ["line 2", "--skip-row 2"], {"skip_rows": [2]}, "1985 1610 1475"),
        (
            "thousands-before-name.txt",
            ["2310", "2.310", "--decimal point"],
            {"decimal": "."},
            "2310 47905 81260",
        ),
    ],
)
def test_a_refusal_names_the_place_and_its_option_works(file, fragments, settling, expected):
    with pytest.raises(InputError) as refusal:
        read(file)
    assert [fragment for fragment in fragments if fragment not in str(refusal.value)] == []
    assert exact(read(file, **settling).instance.weights) == exact(expected)


@pytest.mark.parametrize(
    ("file", "capacity", "fragment"),
    [
        ("x_uncalculated.xlsx", "100", "row 4, column 2 ('value'): '=formula, never calculated'"),
        ("pct_value.csv", "100", "--percent of-cost"),
        ("opt_k.csv", "2.000", "ambiguous"),
        ("unit_mixed_column.csv", "4", "needs a unit"),
        ("unit_kg.csv", "3 m", "cannot be converted"),
    ],
)
def test_refused_knapsacks(file, capacity, fragment):
    with pytest.raises(InputError) as refusal:
        read(file, roles.KNAPSACK, capacity=capacity)
    assert fragment in str(refusal.value)


@pytest.mark.parametrize(
    ("file", "fragment"),
    [
        ("x_filtered.xlsx", "hidden or filtered rows are read too: rows 3, 5"),
        ("x_vat_display.xlsx", "shows 2 decimal places, but holds 13.0781"),
        ("float_residue.csv", "--round 2"),
        ("float.json", "--round 2"),
        ("invoice_amount_total.csv", "numbers not used: 'VAT', 'Total'"),
        ("bank_open_close.csv", "left out lines 2, 6: an opening or closing balance"),
    ],
)
def test_notes(file, fragment):
    assert fragment in "\n".join(map(str, read(file).notes))


def test_rounding_is_the_users_word():
    assert exact(read("x_vat_display.xlsx", round=2).instance.weights) == exact("13.08 29.69 119")
    assert exact(read("float.json", round=2).instance.weights) == exact("0.3 1234.56 5")


def test_one_side_of_a_bank_statement():
    assert exact(read("bank_paid_in_out.csv", value="Paid out").instance.weights) == exact("900 54.2 80.15")


def test_quantities():
    assert read("solve_de_menge.csv", roles.KNAPSACK, capacity=1).instance.quantities == [3, 1]
    assert read("cut_pcs.csv", roles.WEIGHTS, capacity=1).instance.quantities == [2, 1, 4]
    assert read("line-totals-times-qty.csv", roles.KNAPSACK, capacity=1).instance.quantities is None


@pytest.mark.parametrize(
    ("file", "labels"),
    [
        ("enc_pl.csv", ["Łóżko", "Krzesło", "Śruba"]),
        ("enc_zh.csv", ["桌子", "椅子", "书架"]),
        ("enc_ja.csv", ["机", "椅子", "本棚"]),
        ("enc_mac.csv", ["Café", "Müller"]),
        ("bank_wells.csv", ["RENT PAYMENT", "PAYROLL", "GROCER"]),
        ("paste_colon.txt", ["Rent", "Car insurance", "Food"]),
        ("aged_qb.csv", ["Alder", "Birch", "Cedar"]),
    ],
)
def test_labels(file, labels):
    assert read(file).instance.labels == labels
