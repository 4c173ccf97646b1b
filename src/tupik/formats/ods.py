"""The markup of an OpenDocument spreadsheet."""

import re
import zipfile
from xml.etree.ElementTree import Element, iterparse

from tupik.formats.markup import Markup, Place, sheet_source
from tupik.tables import limits
from tupik.tables.cells import NOT_CALCULATED

CONTENT = "content.xml"
"""The part of the archive that has all the sheets."""

_REFERENCE_MARKS = re.compile(r"[\[\]]|(?<![0-9])\.")  # without them, `[.B2:.B9]` is Excel's `B2:B9`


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
        filled_width = self._add_cells(element, first_row)
        if not filled_width:
            return
        self._width = max(self._width, filled_width)
        self._markup.cells = self._height * self._width
        limits.check(self._markup.cells, limits.MAX_ITEMS, "cells, filled or not", self._source)
        if attributes.get("visibility", "visible") != "visible":
            self._markup.hidden.update(range(first_row, self._height))

    def finish(self, name: str) -> Markup:
        limits.check(self._width, limits.MAX_COLUMNS, "columns", sheet_source(self._source, name))
        # Empty repeats cost calamine memory too, and were not counted. So no sheet passes for small.
        self._markup.cells = max(self._markup.cells, limits.SMALL_WORKBOOK_CELLS)
        return self._markup

    def _add_cells(self, cells: Element, row: int) -> int:
        """Record a row's cells; return how far it is filled."""
        column = 0
        filled_width = 0
        for cell in cells:
            attributes = _attributes(cell)
            place = (row, column)
            column += int(attributes.get("number-columns-repeated", 1))
            kind = attributes.get("value-type")
            formula = attributes.get("formula")
            if kind or len(cell) or formula is not None:
                filled_width = column
            if kind == "percentage":
                self._markup.formats[place] = "General%"
            elif kind == "currency":
                self._markup.formats[place] = f"[${attributes.get('currency', '')}]General"
            if formula is not None:
                self._add_formula(cell, place, formula, kind)
        return filled_width

    def _add_formula(self, cell: Element, place: Place, formula: str, kind: str | None) -> None:
        _, _, expression = formula.partition("=")
        self._markup.note_formula(place, _REFERENCE_MARKS.sub("", expression))
        if kind is None:
            self._markup.unusable[place] = NOT_CALCULATED
        elif kind == "error":
            self._markup.unusable[place] = "".join(cell.itertext()).strip()


def _hides(style: Element) -> bool:
    return any(_attributes(properties).get("display") == "false" for properties in style)


def _local_name(name: str) -> str:
    """A name without its namespace."""
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local_name(key): value for key, value in element.items()}
