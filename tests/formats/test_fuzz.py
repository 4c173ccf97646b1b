"""Any input gives instances or an InputError."""

import gzip
import os
import random
from decimal import Decimal

import pytest

from tests.formats.test_benchmark_formats import FILES
from tests.formats.test_json import COLUMNS, ROWS
from tests.formats.test_workbook import TABLE, workbook
from tupik import InputError
from tupik.formats.load import load
from tupik.formats.source import read_file
from tupik.tables import roles
from tupik.tables.options import FORMATS, ReadOptions

ROUNDS = int(os.environ.get("TUPIK_FUZZ_ROUNDS", 1500))
TEXTS = [
    *FILES.values(),
    COLUMNS,
    "\n".join(ROWS),
    f'[{{"capacity": 9, "items": [{",".join(ROWS)}]}}]',
    "[[1, 2], [3, 4]]",
    'Trip\nname;value;weight;qty;capacity\n"a;b";1,5;2;1;9\nc;(3);1 000;2;\nTotal;-1,5;1 002;;\n',
    "amount\n$1,234.50\n7e2\n",
    "1,234\n5,678\n",
    "name  value  weight\na b  1  2\n",
]
SEEDS = [*(text.encode() for text in TEXTS), gzip.compress(TEXTS[0].encode(), mtime=0), workbook(a=TABLE)]
PIECES = [
    *(piece.encode() for piece in '\n\r\t ,;|."()[]{}:-e0159$€−²\0\x1c\x85'),
    *(b"\xff\xfe", b"\xef\xbb\xbf", b"\xd0", b"null", b"Total", b"sep=", b"[]", b"{}", b"9" * 30, b"VOTES\n"),
]
OPTIONS = [
    *[{}, {"capacity": "5"}] * 6,
    {"value": "1", "weight": "2", "capacity": "1,5"},
    {"weight": "weight", "name": "1", "quantity": "2"},
    {"decimal": ",", "capacity": "5"},
    *({"format": format} for format in FORMATS),
]


def mutate(data, random):
    for _ in range(random.randint(1, 4)):
        start = random.randint(0, len(data))
        end = start + random.choice([0, 0, 1, 1, 3, 10, 1000])
        other = random.choice(SEEDS)[random.randint(0, 40) :][: random.randint(0, 30)]
        data = data[:start] + random.choice([b"", other, *random.sample(PIECES, 3)]) + data[end:]
    return data


@pytest.mark.parametrize("need", [roles.KNAPSACK, roles.WEIGHTS, roles.AMOUNTS])
def test_mutated_files(saved, need):
    chance, read = random.Random(need.value), 0
    for _ in range(ROUNDS):
        data, options = mutate(chance.choice(SEEDS), chance), ReadOptions(**chance.choice(OPTIONS))
        try:
            found = load(read_file(saved(data)), options, need)
        except InputError:
            continue
        read += 1
        for loaded in found:
            one = loaded.instance
            assert len(one.values) == len(one.weights) == len(loaded.rows), data
            assert all(Decimal(number).is_finite() for number in [*one.values, *one.weights, one.capacity])
    assert read > ROUNDS // 100
