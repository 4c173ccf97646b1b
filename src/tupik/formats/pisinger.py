"""Pisinger's blocks. Their published answers, the line `z` and the column `x`, are never kept."""

import re
from itertools import repeat
from operator import itemgetter

from tupik.formats import counted
from tupik.model.errors import InputError
from tupik.tables.table import Row, Table, check_count, quoted

_START = re.compile(r"\s*+[^\n]+\n\s*+n[ \t]+[0-9]+\s++c[ \t]+[0-9]")
_FIELD = re.compile(r"(n|c|z|time)\s+(\S+)")


def detect(text: str) -> bool:
    """Whether `text` starts with a name and the lines `n` and `c`."""
    return bool(_START.match(text))


def parse(text: str, file: str) -> list[Table]:
    """An instance for each block."""
    blocks: list[list[tuple[int, str]]] = [[]]
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith("---"):
            blocks.append([])
        elif line:
            blocks[-1].append((number, line))
    return [_instance(block, file) for block in blocks if block]


def _instance(block: list[tuple[int, str]], file: str) -> Table:
    start, name = block[0]
    fields = {found[1]: found[2] for _, line in block[1:5] if (found := _FIELD.fullmatch(line))}
    if not {"n", "c"} <= fields.keys():
        raise InputError(f"{file}, line {start}: the block {quoted(name)} needs the lines 'n' and 'c'")
    body = block[1 + len(fields) :]
    check_count(fields["n"], len(body), f"{file}, line {block[1][0]}")
    rows: list[Row] = list(map(tuple, map(str.split, map(itemgetter(1), body), repeat(","))))
    lines = list(map(itemgetter(0), body))
    table = Table(file, ["id", "value", "weight"], [row[:3] for row in rows], lines, name=name)
    table.stated.append(("", fields["c"]))
    counted.check_widths(rows, table, 3 if rows and len(rows[0]) == 3 else 4)
    return counted.benchmark(table)
