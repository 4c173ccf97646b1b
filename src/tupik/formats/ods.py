"""The markup of an OpenDocument spreadsheet."""

import re
import zipfile
from xml.etree.ElementTree import Element, iterparse

from tupik.formats.markup import Markup
from tupik.tables import limits
from tupik.tables.cells import NOT_CALCULATED
from tupik.tables.table import quoted


class Book:
    """A workbook's sheets: all their `names`, and the `visible` ones."""

    def __init__(self, archive: zipfile.ZipFile, file: str) -> None:
        self._markups: dict[str, Markup] = {}
        self.visible: list[str] = []
        hidden_styles, markup, row, width = set(), Markup(), 0, 0
        for _, element in iterparse(archive.open("content.xml")):
            tag, facts = element.tag.rpartition("}")[2], _facts(element)
            if tag == "style" and any(_facts(inner).get("display") == "false" for inner in element):
                hidden_styles.add(facts.get("name"))
            elif tag == "table-row":
                repeats, filled = int(facts.get("number-rows-repeated", 1)), _add_cells(markup, element, row)
                if filled:
                    width = max(width, filled)
                    markup.cells = (row + repeats) * width
                    limits.check(markup.cells, limits.MAX_ITEMS, "cells, filled or not", file)
                    if facts.get("visibility", "visible") != "visible":
                        markup.hidden.update(range(row, row + repeats))
                row += repeats
                element.clear()
            elif tag == "table":
                limits.check(width, limits.MAX_COLUMNS, "columns", f"{file}, sheet {quoted(facts['name'])}")
                markup.cells = max(markup.cells, limits.SMALL_WORKBOOK_CELLS)  # empty repeats cost memory too
                self._markups[facts["name"]], markup, row, width = markup, Markup(), 0, 0
                self.visible += [facts["name"]] * (facts.get("style-name", "") not in hidden_styles)
        self.names = list(self._markups)

    def markup(self, name: str) -> Markup:
        """What the XML says of one sheet."""
        return self._markups[name]


def _facts(element: Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.items()}


def _add_cells(markup: Markup, cells: Element, row: int) -> int:
    """Record a row's cells; return how far it is filled."""
    column = filled = 0
    for cell in cells:
        facts = _facts(cell)
        place, kind = (row, column), facts.get("value-type")
        column += int(facts.get("number-columns-repeated", 1))
        filled = column if kind or len(cell) or "formula" in facts else filled
        if kind in ("percentage", "currency"):
            markup.formats[place] = (
                "General%" if kind == "percentage" else f"[${facts.get('currency', '')}]General"
            )
        if "formula" in facts:
            markup.note_formula(place, re.sub(r"[\[\]]|(?<![0-9])\.", "", facts["formula"].partition("=")[2]))
            if kind in (None, "error"):
                markup.unusable[place] = "".join(cell.itertext()).strip() if kind else NOT_CALCULATED
    return filled
