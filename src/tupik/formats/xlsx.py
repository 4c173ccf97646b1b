"""The markup of an XLSX workbook.

Calamine allocates a sheet's whole rectangle, and returns errors and formulas never calculated as empty
cells or zeros. So each sheet's XML is first searched for its extent and for those cells. The search is by
regular expressions over the whole sheet, which builds no tree of its cells.
"""

import posixpath
import re
import zipfile
from functools import cache
from html import unescape
from xml.etree import ElementTree

from tupik.formats.markup import Markup, Place, column_number, sheet_source
from tupik.model.errors import refusal
from tupik.tables import limits
from tupik.tables.cells import NOT_CALCULATED

# The parts of `<c r="B2" s="1" t="e"><f>A1/0</f><v>#DIV/0!</v></c>`. Any tag may have a prefix.
_CELL = rb"<(?:\w+:)?c(?=[\s>])"
_HAS_STYLE = rb"""(?=[^<>]*\ss=["']([0-9]+))"""  # takes the style's number
_IS_ERROR = rb"""(?=[^<>]*\st=["']e["'])"""
_ADDRESS = rb"""[^<>]*?\sr\s*=\s*["']([A-Za-z]+)([0-9]+)["']"""  # takes the letters and the digits
_END_OF_TAG = rb"[^<>]*+>\s*"
_END_OF_FILLED_TAG = rb"[^<>]*+(?<!/)>"
_FORMULA = rb"<(?:\w+:)?f\b(?:[^<>]*/>|[^<>]*>([^<]*)</(?:\w+:)?f>)"  # takes its text, if it has one
_VALUE = rb"\s*(?:<(?:\w+:)?v>([^<]*))?"  # takes its text, if there is one

_FILLED_CELL = re.compile(_CELL + _ADDRESS + _END_OF_FILLED_TAG)
_STYLED_CELL = re.compile(_CELL + _HAS_STYLE + _ADDRESS + _END_OF_FILLED_TAG)
_FORMULA_CELL = re.compile(_CELL + _ADDRESS + _END_OF_TAG + _FORMULA + _VALUE)
_ERROR_CELL = re.compile(_CELL + _IS_ERROR + _ADDRESS + _END_OF_TAG + rb"(?:" + _FORMULA + rb")?" + _VALUE)
_UNADDRESSED_CELL = re.compile(_CELL + rb"(?![^<>]*?\sr\s*=)")

_ROW = re.compile(rb"""<(?:\w+:)?row(?=[\s>])(?:[^<>]*?\sr\s*=\s*["']([0-9]+))?""")
_GROUPED_ROW = re.compile(rb"""<(?:\w+:)?row(?=[^<>]*\soutlineLevel=["']([1-9]))[^<>]*?\sr=["']([0-9]+)""")
_SUMMARIES_ABOVE = re.compile(rb"""summaryBelow=["'](?:0|false)""")
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row(?=[^<>]*\shidden=["'](?:1|true))[^<>]*?\sr=["']([0-9]+)""")
_SHARED_FORMULA = re.compile(rb"""\ssi=["']([0-9]+)""")
_STRING_COUNT = re.compile(rb"""uniqueCount\s*=\s*["']([0-9]+)""")
_RECALCULATE = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")

_BYTES_A_CELL = 100  # so much XML counts as one cell, so that a long sheet of few cells is not small

_BUILT_IN_FORMATS = {
    1: "0",
    2: "0.00",
    3: "#,##0",
    4: "#,##0.00",
    9: "0%",
    10: "0.00%",
    12: "# ?/?",
    13: "# ??/??",
    20: "h:mm",
    21: "h:mm:ss",
    45: "mm:ss",
    46: "[h]:mm:ss",
    **dict.fromkeys([5, 6, 37, 38, 41, 42], "#,##0"),
    **dict.fromkeys([7, 8, 39, 40, 43, 44], "#,##0.00"),
}
_PLAIN_FORMATS = ("", "general", "@")


class XlsxBook:
    """A workbook's sheets: all their `names`, and the `visible` ones."""

    def __init__(self, archive: zipfile.ZipFile, source: str) -> None:
        self._archive = archive
        self._source = source
        # Writers differ in the case of a part's path, and in their slashes.
        self._parts = {part.replace("\\", "/").lower(): part for part in archive.namelist()}
        main_part = self._main_part()
        folder = posixpath.dirname(main_part)
        self._check_string_count()

        linked_parts = self._linked_sheets(folder)
        main_xml = self._read(main_part)
        self._sheet_parts: dict[str, str] = {}
        self.visible: list[str] = []
        for sheet in ElementTree.fromstring(main_xml).iterfind(".//{*}sheet"):
            link = next(value for key, value in sheet.items() if key.endswith("}id"))
            if link not in linked_parts:
                continue  # a chart, or the like
            name = sheet.attrib["name"]
            self._sheet_parts[name] = linked_parts[link]
            if sheet.get("state", "visible") == "visible":
                self.visible.append(name)
        self.names = list(self._sheet_parts)

        self._asks_to_recalculate = bool(_RECALCULATE.search(main_xml))
        self._indents_by_style: dict[bytes, int] = {}
        self._formats_by_style = self._number_formats(posixpath.join(folder, "styles.xml"))

    def markup(self, name: str) -> Markup:
        """What the XML says of one sheet."""
        xml = self._read(self._sheet_parts[name])
        cells = _extent(xml)
        grouped = _GROUPED_ROW.findall(xml) if b"outlineLevel=" in xml else []
        levels = {int(row) - 1: int(level) for level, row in grouped}
        hidden = {int(row) - 1 for row in _HIDDEN_ROW.findall(xml)}
        limits.check(cells, limits.MAX_ITEMS, "cells, filled or not", sheet_source(self._source, name))
        markup = Markup(cells=max(cells, len(xml) // _BYTES_A_CELL), hidden=hidden, levels=levels)

        # Each search is a pass over the sheet, so a quick test comes first.
        if self._formats_by_style:
            self._add_formats(markup, xml)
        if levels:
            markup.has_summaries_above = bool(_SUMMARIES_ABOVE.search(xml))
        elif self._indents_by_style:
            self._add_indents(markup, xml)
        if b"<f" in xml or b":f" in xml:
            self._add_formulas(markup, xml)
        if b'"e"' in xml or b"'e'" in xml:
            _add_errors(markup, xml)
        return markup

    def _read(self, part: str) -> bytes:
        return self._archive.read(self._parts[part.lower()])

    def _main_part(self) -> str:
        for part in self._parts:
            if posixpath.basename(part) == "workbook.xml":
                return part
        raise refusal(self._source, "this binary archive is not a workbook; save the table as CSV or XLSX")

    def _check_string_count(self) -> None:
        """Refuse a workbook that promises more strings than there may be cells."""
        for part in self._parts:
            if part.endswith("sharedstrings.xml"):
                promised = _STRING_COUNT.search(self._read(part))
                if promised:
                    limits.check(int(promised[1]), limits.MAX_ITEMS, "cells", self._source)

    def _linked_sheets(self, folder: str) -> dict[str | None, str]:
        """The part of each worksheet, by the id of the link to it."""
        parts = {}
        for link in ElementTree.fromstring(self._read(posixpath.join(folder, "_rels/workbook.xml.rels"))):
            if "worksheet" in link.attrib["Type"]:
                # A target starts at the folder, or with a slash at the archive's root.
                path = posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"]))
                parts[link.get("Id")] = path.removeprefix("/")
        return parts

    def _number_formats(self, styles_part: str) -> dict[bytes, str]:
        """The number format of each style that has one, by the style's number as a cell writes it.

        The styles' indents are noted on the way.
        """
        if styles_part not in self._parts:
            return {}
        styles = ElementTree.fromstring(self._read(styles_part))
        codes = dict(_BUILT_IN_FORMATS)
        for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
            codes[int(custom.attrib["numFmtId"])] = custom.get("formatCode", "")
        formats = {}
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
            code = codes.get(int(style.get("numFmtId", 0)), "")
            if code.lower() not in _PLAIN_FORMATS:
                formats[b"%d" % number] = code
            for alignment in style.iterfind("{*}alignment[@indent]"):
                if alignment.get("horizontal") != "right" and alignment.attrib["indent"] != "0":
                    self._indents_by_style[b"%d" % number] = int(alignment.attrib["indent"])
        return formats

    def _add_formats(self, markup: Markup, xml: bytes) -> None:
        for cell in _STYLED_CELL.finditer(xml):
            style, letters, digits = cell.groups()
            code = self._formats_by_style.get(style)
            if code:
                markup.formats[_place(letters, digits)] = code

    def _add_indents(self, markup: Markup, xml: bytes) -> None:
        for cell in _STYLED_CELL.finditer(xml):
            style, letters, digits = cell.groups()
            if style in self._indents_by_style:
                row, _ = _place(letters, digits)
                markup.levels[row] = max(markup.levels.get(row, 0), self._indents_by_style[style])

    def _add_formulas(self, markup: Markup, xml: bytes) -> None:
        shared_sums = set()
        for cell in _FORMULA_CELL.finditer(xml):
            letters, digits, formula_xml, result = cell.groups(b"")
            place = _place(letters, digits)
            formula = unescape(formula_xml.decode(errors="replace"))
            markup.note_formula(place, formula)

            # Several cells may share a formula, whose text only the first of them has.
            shared = _SHARED_FORMULA.search(cell[0])
            if shared and (place in markup.sums or shared[1] in shared_sums):
                shared_sums.add(shared[1])
                markup.sums.add(place)

            # Libraries that cannot calculate store no result, or a zero and a request to recalculate.
            if not result and b'"str"' not in cell[0]:  # a result that is text may be empty
                markup.unusable[place] = NOT_CALCULATED
            elif result == b"0" and self._asks_to_recalculate:
                markup.unusable[place] = NOT_CALCULATED
                markup.doubted[place] = formula


def _add_errors(markup: Markup, xml: bytes) -> None:
    for letters, digits, _, error in _ERROR_CELL.findall(xml):
        markup.unusable[_place(letters, digits)] = error.decode(errors="replace") or "#ERROR!"


def _place(letters: bytes, digits: bytes) -> Place:
    return int(digits) - 1, _column(letters)


@cache
def _column(letters: bytes) -> int:
    return column_number(letters.decode())


def _extent(xml: bytes) -> int:
    """No fewer cells than reach from A1 to the last filled row and column."""
    height = 0
    column_names = set()
    for cell in _FILLED_CELL.finditer(xml):
        column_names.add(cell[1])
        height = max(height, int(cell[2]))
    width = max(map(_column, column_names), default=-1) + 1

    # A cell without an address follows the one before it, as does such a row. At worst, all follow the last.
    if _UNADDRESSED_CELL.search(xml):
        row_numbers = _ROW.findall(xml)
        last_numbered = max(map(int, filter(None, row_numbers)), default=0)
        height = max(height, last_numbered) + row_numbers.count(b"")
        width += max(len(_UNADDRESSED_CELL.findall(row)) for row in xml.split(b"row>"))
    return height * width
