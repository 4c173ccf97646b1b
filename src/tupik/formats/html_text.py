"""A table in HTML, which is what many a bank's "Excel" export is."""

import re
from html.parser import HTMLParser

from tupik.formats import xml_text
from tupik.formats.checks import refusal_at
from tupik.formats.document import Document
from tupik.model.errors import refusal
from tupik.tables import limits
from tupik.tables.layout import tabulate
from tupik.tables.table import Row, Table

_START = re.compile(r"\s*<(?:!doctype html|html|table|meta|head|body)\b", re.I)
_CELL_TAGS = ("td", "th")
_TAGS_BETWEEN_WORDS = ("br", "sup", "p", "div")
_SPAN_DIGITS = 3  # a longer `colspan` is ignored

_Attributes = list[tuple[str, str | None]]


def detect(document: Document) -> bool:
    """Whether the text starts like a page."""
    return bool(_START.match(document.text)) or xml_text.root_of(document) == "html"


def parse(document: Document) -> list[Table]:
    """The rows of the page's tables, as one."""
    collector = _RowCollector(document.source)
    try:
        collector.feed(document.text)
    except AssertionError:  # how Python's parser gives up, as at a `<![` that opens nothing it knows
        line, _ = collector.getpos()
        raise refusal_at(document.source, line, "not valid HTML") from None
    if not any(collector.rows):
        raise refusal(document.source, "this is an HTML page with no table in it")
    rows: list[Row] = [tuple(" ".join(cell.split()) for cell in row) for row in collector.rows]
    table = Table(document.source, (), rows, range(1, len(rows) + 1), unit="row")
    table.remark("read as an HTML table")
    return [tabulate(table, document.options)]


class _RowCollector(HTMLParser):
    """Gathers the text of each cell. One that spans columns has its text in the first of them."""

    def __init__(self, source: str) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._source = source
        self._cells = 0
        self._open_column: int | None = None
        """The cell of the last row that text now belongs to, if any."""

    def handle_starttag(self, tag: str, attrs: _Attributes) -> None:
        if tag == "tr":
            self.rows.append([])
            self._open_column = None
        elif tag in _CELL_TAGS and self.rows:
            span = _columns_spanned(attrs)
            self._cells += span
            limits.check(self._cells, limits.MAX_CELLS, "cells", self._source)
            self._open_column = len(self.rows[-1])
            self.rows[-1] += [""] * span
        elif tag in _TAGS_BETWEEN_WORDS:
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in _CELL_TAGS or tag == "table":
            self._open_column = None

    def handle_data(self, data: str) -> None:
        if self._open_column is not None:
            self.rows[-1][self._open_column] += data


def _columns_spanned(attributes: _Attributes) -> int:
    span = dict(attributes).get("colspan") or ""
    if span.isdecimal() and len(span) <= _SPAN_DIGITS:
        return max(int(span), 1)
    return 1
