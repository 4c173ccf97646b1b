"""A known table in a random layout and spelling, with one blemish, is read as it is or refused."""

import csv
import io
import os
import re
from fractions import Fraction
from itertools import accumulate
from random import Random

import pytest

from tupik import InputError
from tupik.formats.load import load
from tupik.formats.source import read_file
from tupik.tables import roles
from tupik.tables.options import ReadOptions

ROUNDS = int(os.environ.get("TUPIK_FUZZ_ROUNDS", 1200))
NAMES = [
    "Rent",
    "car insurance",
    "Café",
    "Alder Paper",
    "INV-1041",
    "Smith, John",
    "Мост",
    "机",
    "Total Gym",
    "oak",
]
HEADERS = [
    ("Item", "Amount"),
    ("Artikel", "Betrag"),
    ("名称", "金额"),
    ("who", "owes"),
    ("Libellé", "Montant"),
    None,
]
BLEMISHES = [
    "",
    "",
    "title",
    "total",
    "footer",
    "gap",
    "typo",
    "blank",
    "void",
    "repeat",
    "ids",
    "dates",
    "balance",
]


def grouped(number, places, mark, group):
    text = f"{float(abs(number)):,.{places}f}".translate({44: group, 46: mark})
    return f"-{text}" if number < 0 else text


def speller(random):
    """A step between numbers, and a way to write them."""
    mark = random.choice(".,")
    group = random.choice(["", "", "'", "\xa0", ".,".replace(mark, "")])
    money = random.choice(["{}", "{}", "${}", "{} €", "MXN {}", "{} kg", "{}mm"])
    negative = random.choice(["-{}", "({})", "{}-"]) if money == "{}" else "-{}"

    def decimal(number, places=2):
        return (negative if number < 0 else "{}").format(
            money.format(grouped(abs(number), places, mark, group))
        )

    return random.choice(
        [
            (Fraction(1, 100), decimal),
            (Fraction(1, 100), decimal),
            (Fraction(-1, 100), decimal),
            (1, lambda number: money.format(number)),
            (1, lambda number: f"{number // 60}:{number % 60:02}"),
            (Fraction(1, 8), lambda number: f"{number // 1} {number % 1 or ''}".strip()),
            (
                100,
                lambda number: f"{number / 1000:.1f}k".replace(".", mark) if number >= 1000 else str(number),
            ),
        ]
    )


def rows_of(random):
    """The rows of a table, the amounts that it holds, and its blemish."""
    step, spell = speller(random)
    amounts = [step * random.randint(9, random.choice([900, 900_000])) for _ in range(random.randint(3, 7))]
    names = random.sample(NAMES, len(amounts))
    rows = [[name, spell(amount)] for name, amount in zip(names, amounts, strict=True)]
    header = list(random.choice(HEADERS) or ())
    blemish = random.choice(BLEMISHES)
    victim = random.choice(rows)

    def add_column(column, name, cells):
        for row, cell in zip(rows, cells, strict=True):
            row.insert(column, cell)
        if header:
            header.insert(column, name)

    if blemish == "typo":
        victim[1] = mistyped(victim[1])
    elif blemish == "blank":
        victim[1] = ""
    elif blemish == "void":
        victim[1] = "tbd"
    elif blemish == "total":
        rows.append([random.choice(["Total", "Summe", "合計", "Razem:"]), spell(sum(amounts))])
    elif blemish == "ids":
        add_column(0, "Nr", [str(1041 + row) for row in range(len(rows))])
    elif blemish == "dates":
        add_column(0, "Date", [f"2026-03-0{row + 1}" for row in range(len(rows))])
    elif blemish == "balance" and header:
        add_column(2, "Balance", map(spell, accumulate(amounts)))
    elif blemish == "gap":
        rows.insert(2, [])
    elif blemish == "repeat" and header:
        rows.insert(2, header)
    elif blemish == "footer":
        rows += [[], ["Printed by the office"]]

    if header:
        rows.insert(0, header)
    if blemish == "title":
        rows = [["Accounts"], [], *rows]
    return rows, amounts, blemish


def mistyped(cell):
    """The cell with a letter O after its first digit."""
    spoiled = re.sub("([0-9])", r"\1O", cell, count=1)
    return spoiled if len(cell) > 1 else f"{spoiled}1"


def laid_out(rows, layout):
    if layout == "spaces":
        return "\n".join(map(" ".join, rows))
    if layout == "aligned":
        return "\n".join("".join(f"{cell:<22}" for cell in row) for row in rows)
    if layout == "markdown":
        lines = [f"| {' | '.join(row)} |" if len(row) > 1 else "".join(row) for row in rows]
        first = next(line for line, row in enumerate(rows) if len(row) > 1)
        return "\n".join([*lines[: first + 1], "|---" * len(rows[first]) + "|", *lines[first + 1 :]])
    stream = io.StringIO()
    csv.writer(stream, delimiter=layout).writerows(rows)
    return stream.getvalue()


@pytest.mark.parametrize("layout", [",", ";", "\t", "|", "markdown", "aligned", "spaces"])
def test_the_true_table_or_a_refusal(saved, layout):
    random = Random(layout)
    sound = read = 0
    for _ in range(ROUNDS // 4):
        rows, amounts, blemish = rows_of(random)
        text = laid_out(rows, layout)
        if blemish not in ("typo", "blank", "void"):
            sound += 1
        try:
            (loaded,) = load(
                read_file(saved(text.encode(random.choice(["utf-8", "utf-16"])))),
                ReadOptions(),
                roles.AMOUNTS,
            )
        except InputError:
            continue
        # Without commas, a name with no amount above all the others is just like a title or a header.
        lost_first = blemish == "blank" and layout in ("spaces", "aligned", "markdown") and not rows[0][-1]
        expected = amounts[1:] if lost_first else amounts
        assert list(map(Fraction, loaded.instance.weights)) == expected, text
        read += 1
    assert read > 0.9 * sound
