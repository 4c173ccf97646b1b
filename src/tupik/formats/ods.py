"""The markup of an OpenDocument spreadsheet."""

import re
import zipfile
from datetime import timedelta
from itertools import product
from xml.etree.ElementTree import Element, iterparse

from tupik.formats.markup import Markup, Place, sheet_source
from tupik.tables import limits
from tupik.tables.cells import NOT_CALCULATED

CONTENT = "content.xml"
"""The part of the archive that has all the sheets."""

_REFERENCE_MARKS = re.compile(r"[\[\]]|(?<![0-9])\.")  # without them, `[.B2:.B9]` is Excel's `B2:B9`
_DURATION = re.compile(
    r"(-?)P(?:([0-9]{1,6})D)?(?:T(?:([0-9]{1,7})H)?(?:([0-9]{1,9})M)?(?:([0-9]{1,9}(?:\.[0-9]+)?)S)?)?"
)
_TIME_OF_DAY = re.compile(
    r"PT(?:[01][0-9]|2[0-3])H[0-5][0-9]M[0-5][0-9](?:\.[0-9]+)?S"
)  # calamine reads these


class OdsBook:
    """A workbook's sheets: all their `names`, and the `visible` ones."""

    def __init__(self, archive: zipfile.ZipFile, source: str) -> None:
        self._markups: dict[str, Markup] = {}
        self.visible: list[str] = []
        hidden_styles = set()
        sheet = _SheetScan(source)
        # An element is met at its end, so a sheet comes after its rows.
        for _, element in iterparse(archive.open(CONTENT)):
            tag = _local_name(element.tag)
            if tag == "table-row":
                sheet.add_row(element)
                element.clear()
            elif tag == "style" and _hides(element):
                hidden_styles.add(_attributes(element).get("name"))
            elif tag == "table":
                attributes = _attributes(element)
                name = attributes["name"]
                self._markups[name] = sheet.finish(name)
                if attributes.get("style-name", "") not in hidden_styles:
                    self.visible.append(name)
                sheet = _SheetScan(source)
        self.names = list(self._markups)

    def markup(self, name: str) -> Markup:
        """What the XML says of one sheet."""
        return self._markups[name]


class _SheetScan:
    """Gathers a sheet's markup, row by row. One element may stand for many equal rows, or cells."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._markup = Markup()
        self._height = 0
        self._width = 0

    def add_row(self, element: Element) -> None:
        attributes = _attributes(element)
        first_row = self._height
        self._height += int(attributes.get("number-rows-repeated", 1))
        filled = _filled_cells(element)
        if not filled:
            return
        last_columns, _, _ = filled[-1]
        self._width = max(self._width, last_columns.stop)
        self._markup.cells = self._height * self._width
        limits.check(self._markup.cells, limits.MAX_ITEMS, "cells, filled or not", self._source)

        # Only now are the repeats known to be few enough to go through.
        rows = range(first_row, self._height)
        if attributes.get("visibility", "visible") != "visible":
            self._markup.hidden.update(rows)
        for columns, cell, cells_attributes in filled:
            self._add_cell(cell, cells_attributes, rows, columns)

    def finish(self, name: str) -> Markup:
        limits.check(self._width, limits.MAX_COLUMNS, "columns", sheet_source(self._source, name))
        # Empty repeats cost calamine memory too, and were not counted. So no sheet passes for small.
        self._markup.cells = max(self._markup.cells, limits.SMALL_WORKBOOK_CELLS)
        return self._markup

    def _add_cell(self, cell: Element, attributes: dict[str, str], rows: range, columns: range) -> None:
        """Record a cell in each place that it is repeated in."""
        kind = attributes.get("value-type")
        if kind == "percentage":
            self._markup.formats |= dict.fromkeys(product(rows, columns), "General%")
        elif kind == "currency":
            code = f"[${attributes.get('currency', '')}]General"
            self._markup.formats |= dict.fromkeys(product(rows, columns), code)
        elif kind == "time":
            duration = _unread_duration(attributes.get("time-value", ""))
            if duration is not None:
                self._markup.durations |= dict.fromkeys(product(rows, columns), duration)
        if "formula" in attributes:
            for place in product(rows, columns):
                self._add_formula(cell, place, attributes["formula"], kind)

    def _add_formula(self, cell: Element, place: Place, formula: str, kind: str | None) -> None:
        _, _, expression = formula.partition("=")
        self._markup.note_formula(place, _REFERENCE_MARKS.sub("", expression))
        if kind is None:
            self._markup.unusable[place] = NOT_CALCULATED
        elif kind == "error":
            self._markup.unusable[place] = "".join(cell.itertext()).strip()


def _filled_cells(row: Element) -> list[tuple[range, Element, dict[str, str]]]:
    """Each cell that holds something, after the columns that it stands for and before its attributes."""
    filled = []
    end = 0
    for cell in row:
        attributes = _attributes(cell)
        start = end
        end += int(attributes.get("number-columns-repeated", 1))
        if attributes.get("value-type") or len(cell) or "formula" in attributes:
            filled.append((range(start, end), cell, attributes))
    return filled


def _unread_duration(text: str) -> timedelta | None:
    """A duration in ISO 8601 that calamine leaves as text, as it does one of a day or more."""
    parts = _DURATION.fullmatch(text)
    if parts is None or _TIME_OF_DAY.fullmatch(text):
        return None
    days, hours, minutes, seconds = map(float, parts.groups("0")[1:])
    duration = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    return -duration if parts[1] else duration


def _hides(style: Element) -> bool:
    return any(_attributes(properties).get("display") == "false" for properties in style)


def _local_name(name: str) -> str:
    """A name without its namespace."""
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local_name(key): value for key, value in element.items()}
