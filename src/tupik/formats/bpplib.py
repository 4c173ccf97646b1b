"""BPPLIB's two layouts for bin packing and cutting stock.

Both start with the number of lines and the capacity. Each line then has a size (`bpp`), or a size and its
demand (`csp`). The format `bpplib` is whichever of the two the file has. They look like any list of numbers,
so they are read only on request.
"""

from tupik.formats.benchmarks import rows_of_words
from tupik.formats.checks import check_cells, check_count, check_widths
from tupik.formats.document import Document
from tupik.model.errors import refusal
from tupik.tables.names import Role
from tupik.tables.spellings import POINT
from tupik.tables.table import Row, Table


def parse(document: Document) -> list[Table]:
    """The one instance in the file."""
    source = document.source
    check_cells(document.text, " \t\n", source)
    rows, lines = rows_of_words(document.text)
    if list(map(len, rows[:2])) != [1, 1]:
        raise refusal(
            source,
            f"the {document.format} format starts with a line for the number of sizes,"
            " and one for the capacity",
        )
    (promised,), (capacity,) = rows[:2]

    if _has_demands(document.format, rows[-1]):
        header = ["size", "demand"]
        roles = {Role.WEIGHT: 0, Role.QUANTITY: 1}
    else:
        header = ["size"]
        roles = {Role.WEIGHT: 0}
    table = Table(
        source=source,
        header=header,
        rows=rows[2:],
        lines=lines[2:],
        stated=[("", capacity)],
        roles=roles,
        mark=POINT,
        by_hand=False,
    )
    check_count(promised, len(table.rows), source, line=lines[0], what="sizes")
    check_widths(table.rows, table, len(header))
    return [table]


def _has_demands(format: str, last_row: Row) -> bool:
    if format == "bpplib":
        return len(last_row) > 1
    return format == "csp"
