"""`--where` keeps the rows that a plain test of each would keep, in every job."""

import datetime
import operator
from decimal import Decimal
from random import Random
from typing import NamedTuple

import pytest

from tests.jobs.commands import answer, refusal, sheet_of

COLOURS = "red", "dark green", "blue"
SIGNS = {"<": operator.lt, "<=": operator.le, ">=": operator.ge, ">": operator.gt}
JOBS = {
    "solve --capacity 30": ("value,weight", "value"),
    "cover --need 5 --amount amount": ("cost,amount", "cost"),
    "subset-sum --target 31 --amount amount": ("other,amount", "bound"),
    "partition --rating rating": ("other,rating", "difference"),
    "pack --capacity 30 --length length": ("other,length", "bins"),
    "load --capacity 20 --capacity 15": ("value,weight", "value"),
    "schedule": ("other,duration", "makespan"),
}
PLAIN = "name,colour,value,weight\nA,red,5,1\nB,blue,4,1\nC,,3,1\nD,Not red,2,1\nE,do or die,1,1\n"


class Row(NamedTuple):
    name: str
    colour: str
    drift: Decimal
    day: datetime.date
    first: int
    second: int


def random_rows(random):
    return [
        Row(
            name=f"item {letter}",
            colour=random.choice(COLOURS),
            drift=Decimal(random.randint(-6, 6) * 25).scaleb(-2),
            day=datetime.date(2026, 12, 25) + datetime.timedelta(random.randrange(20)),
            first=random.randint(1, 99),
            second=random.randint(5, 20),
        )
        for letter in "abcdefghi"
    ]


def random_condition(random, rows):
    """Its text, and the positions of the rows that meet it."""
    column = random.choice(["colour", "colour", "drift", "day"])
    cells = [getattr(row, column) for row in rows]
    if column == "colour":
        named = sorted(set(random.sample(cells, random.randint(1, 2))))
        verb = random.choice(["is", "is not"])
        meeting = {place for place, cell in enumerate(cells) if (cell in named) == (verb == "is")}
        return f"colour {verb} {' or '.join(named)}", meeting
    sign = random.choice(list(SIGNS))
    limit = random.choice(cells)
    return f"{column} {sign} {limit}", {place for place, cell in enumerate(cells) if SIGNS[sign](cell, limit)}


def random_filter(random, rows):
    """Flags that keep two rows or more, and those rows' positions."""
    while True:
        conditions = [random_condition(random, rows) for _ in range(random.randint(1, 2))]
        kept = sorted(set.intersection(*(meeting for _, meeting in conditions)))
        if len(kept) > 1:
            return [word for text, _ in conditions for word in ("--where", text)], kept


@pytest.mark.parametrize("seed", range(20))
def test_the_rows_kept_are_those_that_meet_every_condition(seed):
    random = Random(seed)
    rows = random_rows(random)
    flags, kept = random_filter(random, rows)
    found = answer("solve --capacity 1000", sheet_of("name,colour,drift,day,value,weight", rows), *flags)
    assert found["rows"] == [place + 2 for place in kept], flags


@pytest.mark.parametrize("line", JOBS)
@pytest.mark.parametrize("seed", range(2))
def test_a_filtered_sheet_has_the_answer_of_a_sheet_of_those_rows(line, seed):
    random = Random(f"{line} {seed}")
    columns, objective = JOBS[line]
    rows = random_rows(random)
    flags, kept = random_filter(random, rows)
    filtered = answer(line, sheet_of(f"name,colour,drift,day,{columns}", rows), *flags)
    short_rows = [(rows[place].name, rows[place].first, rows[place].second) for place in kept]
    assert filtered[objective] == answer(line, sheet_of(f"name,{columns}", short_rows))[objective]


@pytest.mark.parametrize(
    ("condition", "rows"),
    [
        ("Colour is RED", [2]),
        ("colour is empty", [4]),
        ("colour is not empty", [2, 3, 5, 6]),
        ("colour is Not red", [5]),
        ("colour is do or die", [6]),
        ("colour is blue or do or die", [3, 6]),
        ("value>=4", [2, 3]),
    ],
)
def test_conditions_as_people_type_them(condition, rows):
    assert answer("solve --capacity 9", PLAIN, "--where", condition)["rows"] == rows


def test_a_bad_cell_in_a_row_that_is_left_out_does_no_harm():
    sheet = "name,colour,value,weight\nA,red,5,1\nB,blue,soon,1\nC,red,3,1\n"
    assert answer("solve --capacity 9 --where 'colour is red'", sheet)["value"] == 8


@pytest.mark.parametrize(
    ("condition", "words"),
    [
        ("colour is bleu", "'blue'"),
        ("color is red", "'colour'"),
        ("colour", "a condition is a column"),
        ("value > 5", "no row meets"),
        ("value > much", "'much'"),
    ],
)
def test_a_condition_that_cannot_be_meant_is_refused(condition, words):
    assert words in refusal("solve --capacity 9", PLAIN, "--where", condition)


def test_dates_that_read_two_ways_are_refused():
    sheet = "name,due,value,weight\nA,3/4/2027,5,1\nB,4/3/2027,4,1\n"
    assert "day or the month" in refusal("solve --capacity 9 --where 'due < 2027-04-01'", sheet)
