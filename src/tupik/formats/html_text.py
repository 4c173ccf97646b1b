"""A table in HTML, which is what many a bank's "Excel" export is."""

import re
from html.parser import HTMLParser

from tupik.model.errors import InputError
from tupik.model.notes import remark
from tupik.tables import limits
from tupik.tables.layout import tabulate
from tupik.tables.options import ReadOptions
from tupik.tables.table import Row, Table

_START = re.compile(r"\s*<(?:!doctype html|html|table|meta|head|body)\b", re.I)


def detect(text: str) -> bool:
    """Whether `text` starts like a page."""
    return bool(_START.match(text))


def parse(text: str, file: str, options: ReadOptions) -> list[Table]:
    """The rows of the page's tables, as one."""
    reader = _Rows(file)
    reader.feed(text)
    if not any(reader.rows):
        raise InputError(f"{file}: this is an HTML page with no table in it")
    rows: list[Row] = [tuple(" ".join(cell.split()) for cell in row) for row in reader.rows]
    table = Table(
        file, (), rows, range(1, len(rows) + 1), unit="row", notes=[remark("read as an HTML table")]
    )
    return [tabulate(table, options)]


class _Rows(HTMLParser):
    def __init__(self, file: str) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._file, self._open, self._cells = file, 0, 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.rows.append([])
            self._open = 0
        elif tag in ("td", "th") and self.rows:
            span = dict(attrs).get("colspan") or ""
            self._open = max(int(span), 1) if span.isdecimal() and len(span) < 4 else 1
            self._cells += self._open
            limits.check(self._cells, limits.MAX_CELLS, "cells", self._file)
            self.rows[-1] += [""] * self._open
        elif tag in ("br", "sup", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "table"):
            self._open = 0

    def handle_data(self, data: str) -> None:
        if self._open:
            self.rows[-1][-self._open] += data
