"""Benchmark formats with rules: OR-Library's multidimensional knapsacks, and knapsacks with conflicts."""

import re
from decimal import Decimal

from tupik.formats import counted
from tupik.model.errors import InputError
from tupik.model.rules import Conflicts, Total
from tupik.tables import limits
from tupik.tables.names import Role
from tupik.tables.spellings import POINT
from tupik.tables.table import Row, Table, check_count, quoted

_NUMBER = re.compile(r"-?[0-9]{1,100}(?:\.[0-9]{0,100})?")
_OPENING = re.compile(r"\s*+(?:[0-9]{1,4}[ \t]*\n\s*+)?[0-9]+[ \t]+[0-9]+[ \t]+[0-9.]+\s")
_CONFLICTS = re.compile(r"\s*param n ?:= *([0-9]+) *;?\s*param c ?:= *([0-9]+) *;?\s*param *: *V *: *p w *:=")
_EDGES = re.compile(r";\s*set E *:=")


def is_multidimensional(text: str) -> bool:
    """Whether the text is bare numbers, exactly as many as its first ones promise, in lines unlike a
    table's.
    """
    if not _OPENING.match(text) or re.search(r"[^-0-9.\s]", text):
        return False
    widths = {len(line.split()) for line in text[:5000].split("\n")[:-1]} - {0}
    return bool(_problems(text.split())) and widths != {3}


def _problems(words: list[str]) -> list[tuple[int, int, int]]:
    """Each problem's first value, its items and its capacities; none if the numbers do not come out even."""
    for start, promised in (0, "1"), (1, words[0] if words else ""):
        found = []
        while start + 3 <= len(words) and all(
            word.isdecimal() and len(word) < 9 for word in words[start : start + 2]
        ):
            count, height = int(words[start]), int(words[start + 1])
            found.append((start + 3, count, height))
            start += 3 + count + count * height + height
        if (
            start == len(words)
            and str(len(found)) == promised
            and all(count and height for _, count, height in found)
        ):
            return found
    return []


def parse_multidimensional(text: str, file: str) -> list[Table]:
    """`n m z`, n values, m rows of n weights and m capacities; perhaps several, after their count. `z`
    is discarded.
    """
    limits.check(text.count(" ") + text.count("\n"), limits.MAX_CELLS, "cells", file)
    words = text.split()
    if wrong := next((word for word in set(words) if not _NUMBER.fullmatch(word)), None):
        line = text.count("\n", 0, text.find(wrong)) + 1
        raise InputError(f"{file}, line {line}: {quoted(wrong)} is not a number")
    if not (problems := _problems(words)):
        raise InputError(
            f"{file}: the orlib format needs `n m z`, n values, m rows of n weights, and m capacities"
        )
    tables = []
    for start, count, height in problems:
        columns = [
            words[first : first + count] for first in range(start, start + count * (height + 1), count)
        ]
        capacities = words[start + count * (height + 1) :][:height]
        header = ["value", "weight", *(f"weight {number}" for number in range(2, height + 1))]
        table = Table(file, header, list(zip(*columns, strict=True)), range(1, count + 1), "item")
        table.roles, table.mark, table.stated = {Role.VALUE: 0, Role.WEIGHT: 1}, POINT, [("", capacities[0])]
        for name, weights, capacity in zip(header[2:], columns[2:], capacities[1:], strict=True):
            table.rules.append((name, Total(list(map(_exact, weights)), at_most=_exact(capacity))))
        table.remark(
            "read as the orlib format: the first capacity is the knapsack's, and the others are rules"
        )
        tables.append(table)
    return tables


def _exact(word: str) -> int | Decimal:
    return Decimal(word) if "." in word else int(word)


def has_conflicts(text: str) -> bool:
    """Whether the text starts like the conflict format."""
    return text[:200].lstrip().startswith("param n")


def parse_conflicts(text: str, file: str) -> list[Table]:
    """The parameters n and c, a line `index value weight` for each item, and a line for each pair in
    conflict.
    """
    opening = _CONFLICTS.match(text)
    if not (opening and (edges := _EDGES.search(text, opening.end()))):
        raise InputError(
            f"{file}: the kpcg format needs `param n :=`, `param c :=`, `param : V : p w :=` and `set E :=`"
        )
    first = text.count("\n", 0, opening.end()) + 1
    numbered = [
        (at, line.split()) for at, line in enumerate(text[opening.end() : edges.start()].split("\n"), first)
    ]
    rows: list[Row] = [tuple(words) for _, words in numbered if words]
    check_count(opening[1], len(rows), f"{file}, line 1")
    lines = [at for at, words in numbered if words]
    table = counted.benchmark(Table(file, ["id", "value", "weight"], rows, lines, stated=[("", opening[2])]))
    places = {row[0]: place for place, row in enumerate(rows)}
    ends, closing, rest = text[edges.end() :].partition(";")
    words = ends.split()
    if wrong := next((word for word in set(words) if word not in places), None):
        found = re.compile(rf"(?<!\S){re.escape(wrong)}(?![^\s;])").search(text, edges.end())
        line = text.count("\n", 0, found.start() if found else 0) + 1
        raise InputError(f"{file}, line {line}: there is no item {quoted(wrong)}")
    if len(words) % 2 or not closing or rest.strip() or len(places) < len(rows):
        raise InputError(
            f"{file}: `set E :=` needs pairs of items, each with its own index, and then a last `;`"
        )
    items = list(map(places.__getitem__, words))
    table.rules.append(("conflicts", Conflicts(tuple(zip(items[::2], items[1::2], strict=True)))))
    return [table]
