"""Any input gives instances or an InputError, for every job. TUPIK_FUZZ_SCALE multiplies the rounds."""

import datetime
import gzip
import io
import os
import re
from fractions import Fraction
from random import Random
from typing import NamedTuple

import pytest
import xlsxwriter

from tests.formats import samples
from tests.formats.test_benchmark_formats import FILES
from tests.formats.test_json import COLUMNS, ROWS
from tupik import InputError, LimitError
from tupik.formats.load import load
from tupik.formats.source import uploaded
from tupik.jobs.catalogue import JOBS
from tupik.tables.options import FORMATS, ReadOptions

SCALE = float(os.environ.get("TUPIK_FUZZ_SCALE", 1))
for_every_job = pytest.mark.parametrize("job", JOBS.values(), ids=list(JOBS))


class Seed(NamedTuple):
    """A sound file, and the format to ask for if it is not detected."""

    data: bytes
    format: str | None = None


TEXTS = [
    *FILES.values(),
    "META\nbudget;9\ncategories;x,y\nbudget_per_category;5,4\nPROJECTS\nproject_id;cost;category\n"
    "a;4;x,y\nb;3;y\nVOTES\nvoter_id;vote;points\n1;a,b;2,1\n2;b;3\n",
    samples.ORLIB,
    f"2\n{samples.ORLIB}{samples.ORLIB}",
    samples.KPCG,
    samples.HTML,
    COLUMNS,
    "\n".join(ROWS),
    f'[{{"capacity": 9, "items": [{",".join(ROWS)}]}}]',
    "[[1, 2], [3, 4]]",
    '{"rent": 900, "food": 250}',
    'Trip\nname;value;weight;qty;capacity\n"a;b";1,5;2;1;9\nc;(3);1 000;2;\nTotal;-1,5;1 002;;\n',
    "sep=|\nvalue|weight\n1|2\n",
    "| name | value | weight |\n|---|--:|--:|\n| **a** | 1 | 2 |\n",
    "amount\n$1,234.50\n7e2\n",
    "1,234\n5,678\n",
    "name  value  weight\na b   1      2\nc            3\n",
    '# March\n- Rent: 1 200\n- "car 2" 23 1/4\n- food: 1.4 GB\n',
    'Rent 1 200\n"1 200" 1,350\n',
    "total 8\n-rw-r--r-- 1 a b 120 May 1 10:00 x y\ndrwxr-xr-x 2 a b 4096 May 1 10:00 z\n",
    "4.0K\t./a\n12M\t./b\n13M\t.\n",
]
SEEDS = [
    *(Seed(text.encode()) for text in TEXTS),
    Seed(gzip.compress(TEXTS[0].encode(), mtime=0)),
    Seed("Имя;Ценность;Вес\nмост;1;2\n".encode("cp1251")),
    Seed("value\tweight\n1\t2\n".encode("utf-16")),
    Seed(samples.BPP.encode(), "bpp"),
    Seed(samples.CSP.encode(), "csp"),
    Seed(samples.CSP.encode(), "bpplib"),
    Seed(samples.ORLIB.encode(), "orlib"),
    Seed(samples.PSPLIB.encode(), "psplib"),
    Seed(samples.PATTERSON.encode(), "patterson"),
]
PIECES = [
    *(piece.encode() for piece in '\n\r\t ,;|."()[]{}:-e0159$€−²٣*#<\0\x1c\x85'),
    *(b"\xff\xfe", b"\xef\xbb\xbf", b"\xd0", b"null", b"Total", b"sep=", b"[]", b"{}", b"VOTES\n"),
    *(b"9" * 30, b"<![", b"&#", b"  ", b'""'),
]
NUMBERS = [b"0", b"1", b"2", b"3", b"7", b"-1", b"1.5", b"200", b"99999999", b"9" * 20, b"1e400", b"nan", b""]
XML_VALUES = [
    *NUMBERS,
    *(b"-99", b"inf", b"A0", b"ZZ9", b"B2", b"e", b"b", b"d", b"str", b"true", b"error", b"float", b"time"),
    *(b"#N/A", b"B2/0", b"of:=[.A0]", b"SUM(B1:B9)", b"[h]", b'0"', b"trip", b"hidden"),
]
OPTIONS = [
    *[{}, {"capacity": "5"}] * 8,
    {"value": "1", "weight": "2", "capacity": "1,5"},
    {"weight": "weight", "name": "1", "quantity": "2"},
    {"decimal": ",", "capacity": "5"},
    {"separator": "space", "capacity": "5"},
    {"header": "2", "skip_blank": True, "capacity": "5"},
    {"skip_rows": [1], "round": 1, "capacity": "5"},
    {"sheet": "1", "capacity": "5"},
    {"sheet": "trip", "capacity": "5"},
]


def xlsx_parts():
    """Two sheets, with formats, a date, a hidden row, an error and formulas."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"created": datetime.datetime(2024, 1, 2)})
        book.add_worksheet("notes").write(0, 0, "Read me")
        sheet = book.add_worksheet("trip")
        money = book.add_format({"num_format": '#,##0.00 "€"'})
        day = book.add_format({"num_format": "yyyy-mm-dd"})
        sheet.write_row(0, 0, ["name", "value", "weight", "remark"])
        sheet.write_column(1, 0, ["tent", "stove", "map", "all"])
        sheet.write_column(1, 1, [10, 7, 1], money)
        sheet.write_column(1, 2, [0.1 + 0.2, 3])
        sheet.write_formula(3, 2, "=C3-3")
        sheet.write_formula(4, 1, "=SUM(B2:B4)", None, 18)
        sheet.write_formula(4, 2, "=C2+C3+C4", None, 3.3)
        sheet.write_datetime(1, 3, datetime.date(2024, 1, 2), day)
        sheet.write_formula(2, 3, "=1/0", None, "#DIV/0!")
        sheet.set_row(2, options={"hidden": True})
    return samples.unzipped(stream.getvalue())


def spliced(data, random):
    """With a stretch cut out, or replaced by a piece or by a stretch of another file."""
    start = random.randint(0, len(data))
    end = start + random.choice([0, 0, 1, 1, 3, 10, 1000])
    other = random.choice(SEEDS).data[random.randint(0, 40) :][: random.randint(0, 30)]
    return data[:start] + random.choice([b"", other, *random.sample(PIECES, 3)]) + data[end:]


def with_match_changed(pattern, replacements, data, random):
    """With one match of a pattern replaced. In a replacement, `\\g<0>` is the match."""
    matches = list(re.finditer(pattern, data))
    if not matches:
        return data
    match = random.choice(matches)
    return data[: match.start()] + match.expand(random.choice(replacements)) + data[match.end() :]


DROPPED_OR_DOUBLED = [b"", rb"\g<0>\g<0>"]


def mutated_text(data, random):
    """Changes to whole numbers and lines leave a file sound enough to get past its first checks."""
    for _ in range(random.choice([1, 1, 2, 4])):
        way = random.random()
        if way < 0.6:
            data = spliced(data, random)
        elif way < 0.85:
            data = with_match_changed(rb"[0-9]+", NUMBERS, data, random)
        else:
            data = with_match_changed(rb".*\n", DROPPED_OR_DOUBLED, data, random)
    return data


def mutated_xml(xml, random):
    """Most changes keep the XML well formed, as otherwise no cell is reached."""
    way = random.random()
    if way < 0.45:  # an attribute's value, other than a namespace
        return with_match_changed(rb'(?<==")(?!http|urn)[^"]*', XML_VALUES, xml, random)
    if way < 0.6:  # an element's text
        return with_match_changed(rb"(?<=>)[^<]+", XML_VALUES, xml, random)
    if way < 0.7:
        return with_match_changed(rb' (?!xmlns)[\w:-]+="[^"]*"', [b""], xml, random)
    if way < 0.8:
        repeats = [
            rb'\g<0> table:number-\1s-repeated="%s"' % number for number in (b"0", b"2", b"-9", b"9999")
        ]
        repeats += [repeat.replace(rb"\1", b"column") for repeat in repeats]
        return with_match_changed(rb"<(?:table:table-)?(row|cell)\b", repeats, xml, random)
    if way < 0.95:  # a whole cell, row, sheet or style
        element = rb"<((?:table:table-)?(?:c|cell|row|sheet|xf|si))\b[^>]*?(?:/>|>.*?</\1>)"
        return with_match_changed(element, DROPPED_OR_DOUBLED, xml, random)
    return spliced(xml, random)


def mutated_archive(parts, targets, random):
    """With changes inside the XML of the `targets`, or else to the archive's own bytes."""
    if random.random() < 0.2:
        return spliced(samples.zipped(parts), random)
    parts = dict(parts)
    for name in random.choices(targets, k=random.randint(1, 3)):
        parts[name] = mutated_xml(parts[name], random)
    return samples.zipped(parts)


def workbook_options(job, random):
    """With the columns named, as the sheets have not every job's words."""
    columns = {"weight": "weight", "value": "value" if job.roles.value else None}
    return {"capacity": "5", **columns, **random.choice(OPTIONS)}


def is_read(data, options, job):
    """Whether a file is read. If it is, its instances must be sound."""
    try:
        instances = load(uploaded("input", data), ReadOptions(**options), job.roles)
    except (InputError, LimitError):
        return False
    except Exception as error:
        error.add_note(f"from {data!r:.5000} with {options}")
        raise
    for loaded in instances:
        instance = loaded.instance
        assert len(instance.values) == len(instance.weights) == len(loaded.rows), data
        for number in [*instance.values, *instance.weights, instance.capacity]:
            Fraction(number)  # which refuses what is not finite
    return True


def rounds(in_all):
    """Each job's share, so that more jobs take no longer."""
    return range(round(in_all * SCALE / len(JOBS)))


def seeded(job):
    return Random(job.command)


@for_every_job
def test_texts_that_mutation_seldom_reaches(job):
    unclosed_quote = 'a;1;x,"' + "\n".join(["y" * 1900 + ";2"] * 90)
    for text in [
        *("[{}]", "[[]]", "{}\n{}", '{"items": [{}]}', '[{"items": [[]]}]'),
        *(f"sep={separator}" for separator in ",;|\t "),
        *("<html><![x y]>", "<table><![0]>"),
        *("-rw-r--r-- 1 a\n", "-rw-r--r-- 1 3 4\n"),
        'Rent 1 200 "1 200"\n',
        unclosed_quote,
    ]:
        for options in {}, {"capacity": "5"}, {"capacity": "5", "value": "2"}:
            is_read(text.encode(), options, job)


@for_every_job
def test_mutated_texts(job):
    random = seeded(job)
    outcomes = []
    for _ in rounds(9000):
        seed = random.choice(SEEDS)
        format = random.choice(FORMATS) if random.random() < 0.15 else seed.format
        options = {"format": format, **random.choice(OPTIONS)}
        outcomes.append(is_read(mutated_text(seed.data, random), options, job))
    assert 0.05 < sum(outcomes) / len(outcomes) < 0.95


@for_every_job
def test_mutated_xlsx(job):
    random = seeded(job)
    parts = xlsx_parts()
    targets = ["xl/worksheets/sheet2.xml"] * 6 + ["xl/workbook.xml", "xl/styles.xml", "xl/sharedStrings.xml"]
    outcomes = []
    for _ in rounds(900):
        options = workbook_options(job, random)
        outcomes.append(is_read(mutated_archive(parts, targets, random), options, job))
    assert set(outcomes) == {True, False}


@for_every_job
def test_mutated_ods(job):
    """The rounds are few, as each that gets as far as the values starts a process."""
    random = seeded(job)
    outcomes = []
    for _ in rounds(140):
        options = workbook_options(job, random)
        outcomes.append(is_read(mutated_archive(samples.ODS_PARTS, ["content.xml"], random), options, job))
    assert set(outcomes) == {True, False}
