import gzip
import io
import subprocess
import sys
from decimal import Decimal as D
from fractions import Fraction

import pytest

import tupik
from tupik.tables import roles

CLEAN = "name,value,weight\ntent,10,4\nstove,7,3\n"


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "sep=;\nname;value;weight\ntent;10;4\nstove;7;3",
        "Value and weight, 2024\n,,,\n, WEIGHT (kg) ,,Profit [$], Item\n, 4 ,,10,tent\n\n,3,,7,stove\n",
        "Название;Ценность, руб.;Вес, кг\rtent;10;4\rstove;7;3\r",
        "name value weight (kg)\ntent 10 4\n  stove  7 3\n",
        "item name   unit value   weight\ntent        10           4\nstove       7            3\n",
        "|name|value|weight|\n|tent|10|4|\n|stove|7|3|\n",
        'name\tvalue\tweight\n"tent" \t10\t4\nstove\t7\t3\n',
        "name,value,weight\ntent,10,4,\nstove,7,3,\n",
        "name,value,weight,note\ntent,10,4,a|b|1|2\nstove,7,3\n",
        "name,price,weight\ntent,10,4\nstove,7,3\n",
        "name,profit,price\ntent,10,4\nstove,7,3\n",
        "id,name,value,weight\n1,tent,10,4\n2,stove,7,3\n",
        ",Gain,Load\nname,value,weight\ntent,10,4\nstove,7,3\n",
        CLEAN + "Total,17,7\n",
        CLEAN + "Итого:,,7\n,,\n",
        CLEAN + "Total weight,17,7\n",
        CLEAN + ",17,7\n",
        CLEAN + "Subtotal,17,7\nTotal,17,7\n",
        "name,value,weight\nTotal,17,7\ntent,10,4\nstove,7,3\n",
    ],
)
def test_layouts(loaded, text):
    instance = loaded(text, capacity="5").instance
    assert (instance.values, instance.weights, instance.labels) == ([10, 7], [4, 3], ["tent", "stove"])


@pytest.mark.parametrize(
    ("text", "fragments"),
    [
        ("", ["empty"]),
        (CLEAN + "map,,1\n", ["line 4", "column 2 ('value')", "empty"]),
        (CLEAN + "\nmap,1,NaN\n", ["line 5", "column 3", "'NaN' is not a number"]),
        ('name,value,weight\n"a\nb",1,2\nc,x,3\n', ["line 4", "'x'"]),
        (CLEAN + "map,1,234,5\n", ["line 4", "4 cells"]),
        (CLEAN + "map,1\n", ["line 4", "column 3", "missing"]),
        ("name,value,weight,note\na,1,2,\nb,1,234,5,\n", ["line 3", "5 cells"]),
        ("name,value,weight,year\na,1,2,2020\nb,3,2021\n", ["line 3", "missing"]),
        (CLEAN + '"map,1,2\n"lamp",3,4\nrope,"5,6\n', ["line 4", "quote"]),
        (CLEAN + '"map,1,2\nlamp,3,4\n', ["line 4", "quote"]),
        (CLEAN + "Total,17,8\n", ["line 4", "adds up to 7"]),
        (CLEAN + "Prices as of May\n", ["line 4"]),
        ("map,1,2\n" + CLEAN, ["line 1", "above the header"]),
        ("value,weight,weight\n1,2,3\n", ["column 2", "column 3", "--weight"]),
        ("value,profit,weight\n1,2,3\n", ["'value'", "'profit'", "--value"]),
        ("a,b\n1,2\n", ["--value and --weight", "1 'a', 2 'b'"]),
        ("60,100\n100,200\n", ["--value and --weight", "no header"]),
        ("value,weight,qty\n1,2,1.5\n", ["line 2", "whole number"]),
        ("value,weight,qty\n1,2,-1\n", ["line 2", "whole number"]),
        (b"\x00\x01\x02\x03\xff" * 20, ["binary"]),
        (b"%PDF-1.4\n1 2\n", ["PDF"]),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-6], ["damaged"]),
    ],
)
def test_refusals(refusal, text, fragments):
    message = refusal(text, capacity="5")
    assert all(fragment in message for fragment in ["input", *fragments]), message


def test_notes_show_the_columns_and_what_was_left_out(loaded):
    notes = "\n".join(map(str, loaded("My trip\n" + CLEAN + "Total,17,7\n", capacity="5").notes))
    assert "value = 'value', weight = 'weight', name = 'name'" in notes
    assert "'My trip'" in notes
    assert "left out line 5" in notes


def test_an_item_may_have_total_in_its_name(items):
    assert items(CLEAN + "Total Gym,17,9\n", capacity=5)[1] == [4, 3, 9]


def test_columns_by_name_or_number(items, refusal):
    assert items("a,B (kg)\n1,2\n", value="A", weight="b", capacity=5) == ([1], [2], 5)
    assert items("60,10\n100,20\n", value="2", weight="1", capacity=5) == ([10, 20], [60, 100], 5)
    assert items("cost,weight\n1,2\n", value="cost", capacity=5) == ([1], [2], 5)
    assert items("Project,2024,2025\na,1,2\n", value="2025", weight="2", capacity=5) == ([2], [1], 5)
    assert "1 'name', 2 'value', 3 'weight'" in refusal(CLEAN, value="gain")
    assert "no column" in refusal("value,Weight (lb)\n1,2\n", weight="Weight (kg)")


def test_capacity(items, refusal):
    assert items("value,weight,capacity\n1,2,9\n3,4\n")[2] == 9
    assert items("value,weight,capacity\n1,2,9\n3,4,9.0\n")[2] == 9
    assert items("value,weight,capacity\n1,2,9\n3,4,8\n", capacity="7")[2] == 7
    assert "line 3, column 3" in refusal("value,weight,capacity\n1,2,9\n3,4,8\n")
    assert "--capacity" in refusal(CLEAN)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("3\n5\n8\n", [3, 5, 8]),
        ("3 5 8 13", [3, 5, 8, 13]),
        ("100 200 300\n", [100, 200, 300]),
        ("3,5,8\n", [3, 5, 8]),
        ("May invoices\namount\n1,5\n2,5\n", [D("1.5"), D("2.5")]),
        ("Сумма, руб.\n12,50\n3,75\n", [D("12.5"), D("3.75")]),
        ("Invoices, May\nowed\n1\n2\n", [1, 2]),
        ("12,5\n7\n", [D("12.5"), 7]),
        ("1,234.50\n2,000.25\n", [D("1234.5"), D("2000.25")]),
        ("5\n1 234\n2 500\n", [5, 1234, 2500]),
        ("id,date,owed\n1,2024-05-01,7\n2,2024-05-02,8\n", [7, 8]),
        ("Room 101 b,3\nRoom 102 c,4\n", [3, 4]),
        ("who\towed\nitem 12\t5\n", [5]),
        ("apple 3\npear 4\n", [3, 4]),
        (",amount\n,1\n,2\n", [1, 2]),
        ("batch,amount\n1,5\n2,5\n", [5, 5]),
        ("apple,3\npear,4\n", [3, 4]),
        ("kind,type,amount\nProject,Item,3\n", [3]),
        ("who,amount\na,3\nb,4\nTotal,7\n", [3, 4]),
        ("2 10\n5 6\n7 8\n", [6, 8]),
    ],
)
def test_amounts(amounts, text, expected):
    assert amounts(text) == expected


@pytest.mark.parametrize(
    ("text", "fragment"),
    [
        ("1,234\n5,678\n", "--decimal"),
        ("amount\n1,234\n5,678\n", "--decimal"),
        ("12,5\n3,25\n", "--decimal"),
        ("1 234\n5 678\n", "--decimal"),
        ("rent 12,50\nfood 3,25\n", "--decimal"),
        ("cost,EUR\n3,50\n4,5,0\n", "line 3"),
        ("60\t100\n100\t200\n", "choose columns by number"),
        ("a,b\n1,2\n3,4\n", "give --weight"),
        ("value,weight\n1,2\n", "give --weight"),
        ("NaN\n1\n2\n", "line 1"),
        ("12x\n1\n2\n", "line 1"),
        ("1\nabc\n2\n", "line 2"),
        ("amount\nabc\n2\n", "line 2"),
    ],
)
def test_doubtful_amounts_are_refused(refusal, text, fragment):
    assert fragment in refusal(text, roles.AMOUNTS)


def test_an_option_settles_doubtful_amounts(amounts):
    assert amounts("1,234\n5,678\n", decimal=".") == [1234, 5678]
    assert amounts("1,234\n5,678\n", decimal="comma") == [D("1.234"), D("5.678")]
    assert amounts("1,234\n5,678\n", value="2") == [234, 678]
    assert amounts("rent 12,50\nfood 3,25\n", decimal=",") == [D("12.5"), D("3.25")]


def test_weights_need_no_values(loaded):
    instance = loaded("length,qty\n3,2\n5,1\n", roles.WEIGHTS, capacity="9").instance
    assert (instance.values, instance.weights, instance.quantities) == ([3, 5], [3, 5], [2, 1])


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Café Müller", "cp1252"), ("Палатка", "cp1251")]
    + [("Ёж €", code) for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")],
)
def test_encodings(loaded, name, encoding):
    data = f"name,value,weight\r\n{name},1,2\r\n".encode(encoding)
    assert loaded(data, capacity=1).instance.labels == [name]
    assert loaded(gzip.compress(data), capacity=1).instance.labels == [name]


def test_encoding_option(loaded, refusal):
    data = "name,value,weight\nЁж,1,2\n".encode("koi8-r")
    assert loaded(data, capacity=1, encoding="koi8-r").instance.labels == ["Ёж"]
    assert "line 2" in refusal(data, encoding="utf-8")
    assert "not a known" in refusal(data, encoding="hex")


def test_paths(tmp_path, monkeypatch):
    with pytest.raises(tupik.InputError, match="folder"):
        tupik.read(tmp_path)
    with pytest.raises(tupik.InputError, match="No such file"):
        tupik.read(tmp_path / "absent.csv")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode())))
    assert tupik.read("-", capacity=5, value=3, weight=2)[0].values == [4, 3]


def test_a_small_table_imports_nothing_heavy(saved):
    code = "import sys, tupik; tupik.read(sys.argv[1], capacity=5); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code, saved(CLEAN)], text=True).split()
    assert "tupik.api.read" in modules
    assert not {"numpy", "numba", "python_calamine", "xlsxwriter", "rich"} & set(modules)


def test_quantities_are_detected_and_can_be_declined(loaded):
    invoice = loaded("amount,qty\n2,3\n", roles.AMOUNTS)
    assert invoice.instance.quantities == [3]
    assert "--quantity none" in str(invoice.notes[0])
    assert loaded("amount,qty\n2,3\n", roles.AMOUNTS, quantity="none").instance.quantities is None


def test_a_gap_in_a_list_is_noted(loaded):
    assert "line 3" in str(loaded("amount\n1\n\n2\n", roles.AMOUNTS).notes[0])


@pytest.mark.parametrize("row", ["item {0};{0};7", "item {0};{0},50;(1 000,25 €)"])
def test_no_python_code_runs_for_each_row(items, row):
    def steps(rows):
        text = "name;value;weight\n" + "\n".join(map(row.format, range(rows)))
        events = []
        before = sys.gettrace()

        def trace(*event):
            events.append(None)
            return trace

        sys.settrace(trace)
        try:
            assert len(items(text, capacity=1)[0]) == rows
        finally:
            sys.settrace(before)
        return len(events)

    assert steps(1000) + 1000 > steps(20_000)


@pytest.mark.parametrize(
    ("text", "expected", "note"),
    [
        ("3\n5\n8\n", [3, 5, 8], "kept as an item"),
        ("a;1203\nb;77\nc;4519\nYekûn;5799\n", [1203, 77, 4519], "left out line 4"),
        ("a;120\nb;77\nJumla;197\nc;45\nd;9\nJumla;54\n", [120, 77, 45, 9], "left out lines 3, 6"),
        ("1\n1\n2\n4\n8\n16\n32\n64\n128\n256\n512\n1024\n", [1, *(2**k for k in range(11))], "kept"),
        ("date,who,amount\n1 May,a,1203\n2 May,b,4519\n3 May,paid,5722\n", [1203, 4519, 5722], "kept"),
        ("who,amount\nTotal,61\nShell,40\nEsso,35\n", [61, 40, 35], "does not sum up"),
    ],
)
def test_sums_are_left_out_unless_chance_could_explain_them(loaded, text, expected, note):
    table = loaded(text, roles.AMOUNTS)
    assert table.instance.weights == expected
    assert note in "\n".join(map(str, table.notes))


def test_fractions_and_decimals_in_neighbouring_columns(amounts, refusal):
    assert amounts("who,debit,credit\na,2.5,\nb,,1/3\n") == [Fraction(-5, 2), Fraction(1, 3)]
    assert amounts("who,price,qty\na,1/3,3.0\nb,2/3,6.0\nTotal,5,\n") == [Fraction(1, 3), Fraction(2, 3)]
    assert "whole number" in refusal("who,price,qty\na,1.5,1/3\nb,2.5,2\nTotal,5.5,\n", roles.AMOUNTS)


def test_the_user_settles_what_is_an_item(amounts):
    assert amounts("a,3\nb,5\nTotal,8\n", keep_rows=[3]) == [3, 5, 8]
    assert amounts("a,3\nb,5\nTotal,9\n", keep_rows=[3]) == [3, 5, 9]
    assert amounts("a,3\nb,5\nTotal,9\n", skip_rows=[3]) == [3, 5]
    assert amounts("Room 1 200\nHall 300\n", separator="space") == [200, 300]
    assert amounts("Rent 1 200\nFood 300\n", decimal=",") == [1200, 300]
    assert amounts("item 1,100\nitem 2,250\n", separator="comma") == [100, 250]
    assert amounts("2026\n5\n7\n", header="1") == [5, 7]


@pytest.mark.parametrize(
    "text",
    ["Track,Title\n1,a\n2,b\n3,c\n", "Title,Year\na,1999\nb,2004\n", "Date,Balance\n1 May,5\n2 May,7\n"],
)
def test_ids_years_and_balances_are_not_amounts_unasked(refusal, text):
    assert "give --weight" in refusal(text, roles.AMOUNTS)
