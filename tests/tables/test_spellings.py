import csv
import io
from decimal import Decimal as D

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tupik import InputError
from tupik.tables import roles

STYLES = st.tuples(
    st.sampled_from([".", ","]),
    st.sampled_from(["", "other", " ", "\xa0", "\u202f", "'", "’"]),
    st.sampled_from(["{}", "${}", "€ {}", "{} ₽", "{}\xa0руб.", "EUR {}"]),
    st.sampled_from(["-{}", "−{}", "({})"]),
)
CENTS = st.integers(-(10**12), 10**12) | st.integers(-2000, 2000)


def spell(cents, style):
    mark, group, money, negative = style
    group = {".": ",", ",": "."}[mark] if group == "other" else group
    text = money.format(f"{abs(cents) // 100:_}".replace("_", group) + f"{mark}{abs(cents) % 100:02}")
    return negative.format(text) if cents < 0 else text


@settings(max_examples=300)
@given(
    st.lists(st.tuples(CENTS, CENTS), min_size=1, max_size=6),
    STYLES,
    st.sampled_from(",;\t|"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.booleans(),
)
def test_tables_round_trip(items, pairs, style, separator, end, encoding, total):
    values, weights = zip(*pairs, strict=True)
    rows = [(f"item {number}, big", *pair) for number, pair in enumerate(pairs)]
    if total:
        rows.append(("Total", sum(values), sum(weights)))
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=separator, lineterminator=end)
    writer.writerow(["Name", "Value", "Weight, kg"])
    writer.writerows((name, spell(value, style), spell(weight, style)) for name, value, weight in rows)
    found = items(stream.getvalue().encode(encoding), capacity=spell(123456, style))
    assert found == ([D(v) / 100 for v in values], [D(w) / 100 for w in weights], D("1234.56"))


@settings(max_examples=300)
@given(st.lists(CENTS, min_size=1, max_size=6), STYLES, st.sampled_from(["", "amount\n", "Owed\n"]))
def test_a_list_is_read_rightly_or_asks_for_the_mark(amounts, cents, style, header):
    mark = style[0]
    text = header + "\n".join(spell(number, style) for number in cents)
    try:
        found = amounts(text)
    except InputError as error:
        assert not header
        assert "--decimal" in str(error)
        found = amounts(text, decimal=mark)
    assert found == [D(number) / 100 for number in cents]


def test_a_list_with_brackets_round_groups_and_a_currency(amounts):
    assert amounts("amount\n(1\xa0000,00\xa0руб.)") == [-1000]


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        ("+5", 5),
        ("1e3", D(1000)),
        ("1,5E−2", D("0.015")),
        (".5", D("0.5")),
        ("0,125", D("0.125")),
        ("1.234", D("1.234")),
        ("1.234.567", 1234567),
        ("12,34,567", 1234567),
        ("$1,234", 1234),
        ("$-5", -5),
        ("$ (5)", -5),
        ("5-", -5),
        ("9" * 1000, 10**1000 - 1),
    ],
)
def test_cells(amounts, cell, number):
    (found,) = amounts(f"name\tamount\na\t{cell}\n")
    assert (found, type(found)) == (number, type(number))


@pytest.mark.parametrize(
    "cell",
    [
        "1_000",
        "1 2",
        "12,34,5",
        "1.2.3",
        "5%",
        "5 kg",
        "1/0",
        "1 3/2",
        "3:75",
        "0x10",
        "--5",
        "(-5)",
        "1$2",
        "inf",
        "²",
    ],
)
def test_near_numbers_are_refused(refusal, cell):
    assert "line 3, column 2" in refusal(f"name\tamount\na\t1\nb\t{cell}\n", roles.AMOUNTS)


def test_the_mark_is_decided_once_for_the_table(items, refusal):
    assert items("value;weight\n1,234;0,5\n", capacity="1.500") == ([D("1.234")], [D("0.5")], 1500)
    assert items("value;weight\n1,234;0.5\n", capacity="1,500") == ([1234], [D("0.5")], 1500)
    assert "line 3" in refusal("value;weight\n1,5;1\n2;2.5\n", capacity=1)
    assert "--decimal" in refusal("value;weight\n1,234;5\n", capacity=1)
    assert "--decimal" in refusal("value;weight\n1.234;5\n", capacity=1)
    assert "--decimal" in refusal("value;weight\n1;5\n", capacity="1,500")
    assert "--decimal" in refusal("value;weight\n1;5\n", capacity="1.500")
    assert "decimal mark" in refusal("value;weight\n1,5;5\n", capacity=1, decimal=".")


def test_two_currencies_are_refused(refusal):
    assert "line 3" in refusal("amount\n$5\n€6\n", roles.AMOUNTS)


def test_options_follow_the_table(loaded):
    table = loaded("amount\n1,5\n", roles.AMOUNTS)
    assert table.number("1,234", "target") == D("1.234")
    with pytest.raises(InputError, match="--target 'ten' is not a number"):
        table.number("ten", "target")
