"""The benchmark formats that are bare numbers after a count of items.

Coursera and Unicauca: `n capacity`; rows `value weight`; perhaps a solution, as n zeros and ones.
kplib: `n`; the capacity; rows `value weight`.
Jooken: `n`; rows `id value weight`; the capacity.
"""

import re
from itertools import islice

from tupik.formats.benchmarks import as_knapsack, rows_of_words
from tupik.formats.checks import check_cells, check_count, refusal_at
from tupik.formats.document import Document
from tupik.model.errors import refusal
from tupik.model.notes import Phrase, Text, give, setting
from tupik.tables import limits
from tupik.tables.roles import Need, Roles
from tupik.tables.spellings import is_number
from tupik.tables.table import Row, Table

_FILLED_LINE = re.compile(r"\S[^\n]*")
_PLAIN_NUMBERS = re.compile(r"[-+]?[0-9.][-+0-9.eE \t]*")


def format_of(document: Document) -> str | None:
    """The format that the first lines have the shape of, unless the text is better read as a table."""
    need = document.roles.need
    filled_lines = islice(_FILLED_LINE.finditer(document.text), limits.SAMPLE_ROWS)
    top = [line[0].strip() for line in filled_lines]
    if not top or not _PLAIN_NUMBERS.fullmatch(top[0]):
        return None

    promised = top[0].split(maxsplit=1)[0]
    widths = [len(line.split(maxsplit=3)) for line in top[:3]]
    format = _format_by_shape(widths, promised, need)
    if format is None or not promised.isdigit():
        return None
    if format == "coursera" and any(column.isdigit() for column in document.options.columns):
        return None  # columns asked for by number make it a table without a header

    # Each line may also be one number with spaces between its thousands, and then this may be a list.
    could_be_list = need is not Need.KNAPSACK and all(map(is_number, top))
    if could_be_list and _is_list(document, format, promised):
        return None
    return format


def _format_by_shape(widths: list[int], promised: str, need: Need) -> str | None:
    """The format whose first three lines have so many words. An instance of no items has fewer lines."""
    if widths[:2] == [2, 2]:
        return "coursera"
    if widths == [2] and (promised == "0" or need is Need.KNAPSACK):
        return "coursera"
    if widths == [1, 1, 2]:
        return "kplib"
    if widths == [1, 1] and promised == "0" and need is Need.KNAPSACK:
        return "kplib"
    if widths[:2] == [1, 3]:
        return "jooken"
    return None


def _is_list(document: Document, format: str, promised: str) -> bool:
    """Whether a text that has the shape of both is a list, and no instance. A doubt is refused."""
    options = document.options
    lines_of_no_item = 1 if format == "coursera" else 2
    items = len(_FILLED_LINE.findall(document.text)) - lines_of_no_item
    if options.decimal or promised != str(items):
        return True
    if document.roles.capacity is not None and options.capacity is None:
        return False  # a list would leave the job without a capacity
    raise refusal(
        document.source,
        "this could be a benchmark instance or one number a line; "
        + give("format", format)
        + " for the first, or "
        + setting("decimal")
        + " (point or comma) for the second",
    )


def parse_coursera(document: Document) -> list[Table]:
    """The one instance in a file of Coursera or Unicauca."""
    body = _Body(document)
    promised, capacity = body.take_first(2, "the number of items and the capacity")
    if body.rows and _is_solution(body.rows[-1], promised, items=len(body.rows) - 1):
        body.take_last(len(body.rows[-1]), "the solution")
    return [body.table(["value", "weight"], promised, capacity, _advice_for_a_table(document.roles))]


def parse_kplib(document: Document) -> list[Table]:
    """The one instance in a file of kplib."""
    body = _Body(document)
    (promised,) = body.take_first(1, "the number of items")
    (capacity,) = body.take_first(1, "the capacity")
    return [body.table(["value", "weight"], promised, capacity)]


def parse_jooken(document: Document) -> list[Table]:
    """The one instance in a file of Jooken."""
    body = _Body(document)
    (promised,) = body.take_first(1, "the number of items")
    (capacity,) = body.take_last(1, "the capacity")
    return [body.table(["id", "value", "weight"], promised, capacity)]


class _Body:
    """A file's filled lines, from which those that are no items are taken away."""

    def __init__(self, document: Document) -> None:
        check_cells(document.text, " \t", document.source)
        self._source = document.source
        self._format = document.format
        self.rows, self._lines = rows_of_words(document.text)
        self._line_of_count = self._lines[0] if self._lines else None

    def take_first(self, width: int, what: str) -> Row:
        return self._take(0, width, what)

    def take_last(self, width: int, what: str) -> Row:
        return self._take(-1, width, what)

    def _take(self, place: int, width: int, what: str) -> Row:
        cause = f"the {self._format} format needs a line with {what} here"
        if not self.rows:
            raise refusal(self._source, cause)
        line = self._lines.pop(place)
        row = self.rows.pop(place)
        if len(row) != width:
            raise refusal_at(self._source, line, cause)
        return row

    def table(self, header: Row, promised: str, capacity: str, advice: Text = "") -> Table:
        """The lines that are left, as items. `advice` ends the error if they are not as many as promised."""
        check_count(promised, len(self.rows), self._source, line=self._line_of_count, advice=advice)
        table = as_knapsack(Table(self._source, header, self.rows, self._lines, stated=[("", capacity)]))
        table.remark(f"read as the {self._format} format: {len(self.rows)} items, each a value and a weight")
        return table


def _is_solution(row: Row, promised: str, items: int) -> bool:
    """Whether the last row is a zero or one for each of the `items` above it."""
    if promised != str(len(row)) or not set(row) <= {"0", "1"}:
        return False
    # A row of two could be an item. A longer one could not, even if the file has miscounted.
    return len(row) == items or len(row) > 2


def _advice_for_a_table(roles: Roles) -> Phrase:
    settings = setting(roles.weight.setting)
    if roles.value is not None:
        settings = setting(roles.value.setting) + ", " + settings
    return "; if it is a table without a header, choose columns by number (" + settings + ")"
