"""Pisinger's blocks: a name; the lines `n`, `c`, `z` and `time`; rows `id,value,weight,x`; and dashes.

Their published answers, the line `z` and the column `x`, are never kept.
"""

import re
from itertools import repeat
from operator import itemgetter

from tupik.formats.benchmarks import as_knapsack
from tupik.formats.checks import check_count, check_widths, refusal_at
from tupik.formats.document import Document
from tupik.tables.table import Row, Table, quoted

_START = re.compile(r"\s*+[^\n]+\n\s*+n[ \t]+[0-9]+\s++c[ \t]+[0-9]")
_FIELD = re.compile(r"(?P<key>n|c|z|time)\s+(?P<value>\S+)")
_MOST_FIELDS = 4
_HEADER = ("id", "value", "weight")

_Block = list[tuple[int, str]]
"""The filled lines of one instance, each after its number."""


def detect(document: Document) -> bool:
    """Whether the text starts with a name and the lines `n` and `c`."""
    return bool(_START.match(document.text))


def parse(document: Document) -> list[Table]:
    """An instance for each block."""
    blocks: list[_Block] = [[]]
    for number, line in enumerate(map(str.strip, document.text.split("\n")), 1):
        if line.startswith("---"):
            blocks.append([])
        elif line:
            blocks[-1].append((number, line))
    return [_instance(block, document.source) for block in blocks if block]


def _instance(block: _Block, source: str) -> Table:
    line_of_name, name = block[0]
    fields = _fields(block)
    if "n" not in fields or "c" not in fields:
        raise refusal_at(source, line_of_name, f"the block {quoted(name)} needs the lines 'n' and 'c'")
    line_of_count, _ = block[1]
    body = block[1 + len(fields) :]
    check_count(fields["n"], len(body), source, line=line_of_count)

    # In bulk, as there may be millions of rows.
    texts = map(itemgetter(1), body)
    rows: list[Row] = list(map(tuple, map(str.split, texts, repeat(","))))
    width = len(_HEADER)
    table = Table(
        source=source,
        header=list(_HEADER),
        rows=[row[:width] for row in rows],
        lines=list(map(itemgetter(0), body)),
        name=name,
        stated=[("", fields["c"])],
    )
    has_answers = bool(rows) and len(rows[0]) != width
    check_widths(rows, table, width + 1 if has_answers else width)
    return as_knapsack(table)


def _fields(block: _Block) -> dict[str, str]:
    """What the lines below the name say."""
    fields = {}
    for _, line in block[1 : 1 + _MOST_FIELDS]:
        field = _FIELD.fullmatch(line)
        if field:
            fields[field["key"]] = field["value"]
    return fields
