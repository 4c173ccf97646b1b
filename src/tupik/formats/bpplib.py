"""BPPLIB's two layouts: the number of lines, the capacity, and then a size (`bpp`) or a size and a demand
(`csp`) a line.

They look like any list of numbers, so they are read only on request.
"""

from tupik.formats.counted import check_widths
from tupik.model.errors import InputError
from tupik.tables import limits
from tupik.tables.names import Role
from tupik.tables.spellings import POINT
from tupik.tables.table import Row, Table, check_count

FORMATS = "bpp", "csp", "bpplib"
"""The last is whichever of the two the file has."""


def parse(text: str, file: str, format: str) -> list[Table]:
    limits.check(text.count(" ") + text.count("\t") + text.count("\n"), limits.MAX_CELLS, "cells", file)
    filled = [(line, tuple(own.split())) for line, own in enumerate(text.split("\n"), 1) if own.strip()]
    rows: list[Row] = [row for _, row in filled]
    if list(map(len, rows[:2])) != [1, 1]:
        raise InputError(
            f"{file}: the {format} format starts with a line for the"
            " number of sizes, and one for the capacity"
        )
    width = {"bpp": 1, "csp": 2}.get(format) or min(len(rows[-1]), 2)
    table = Table(
        file,
        ["size", "demand"][:width],
        rows[2:],
        [line for line, _ in filled[2:]],
        stated=[("", rows[1][0])],
        mark=POINT,
        by_hand=False,
    )
    check_count(rows[0][0], len(table.rows), f"{file}, line {filled[0][0]}", "sizes")
    check_widths(table.rows, table, width)
    table.roles = dict(zip((Role.WEIGHT, Role.QUANTITY), range(width), strict=False))
    return [table]
