"""The markup of an XLSX workbook.

Calamine allocates a sheet's whole rectangle, and returns errors and formulas never calculated as empty
cells or zeros. So each sheet's XML is first searched for its extent and for those cells.
"""

import posixpath
import re
import zipfile
from functools import cache
from html import unescape
from itertools import repeat
from xml.etree import ElementTree

from tupik.formats.markup import Markup, Place, column_number
from tupik.model.errors import InputError
from tupik.tables import limits
from tupik.tables.cells import NOT_CALCULATED
from tupik.tables.table import quoted

_CELL = rb"<(?:\w+:)?c(?=[\s>])"
_ADDRESS = rb"""[^<>]*?\sr\s*=\s*["']([A-Za-z]+)([0-9]+)["']"""
_FILLED = re.compile(_CELL + _ADDRESS + rb"[^<>]*+(?<!/)>")
_UNADDRESSED = re.compile(_CELL + rb"(?![^<>]*?\sr\s*=)")
_ROW = re.compile(rb"""<(?:\w+:)?row(?=[\s>])(?:[^<>]*?\sr\s*=\s*["']([0-9]+))?""")
_HIDDEN = re.compile(rb"""<(?:\w+:)?row(?=[^<>]*\shidden=["'](?:1|true))[^<>]*?\sr=["']([0-9]+)""")
_VALUE = rb"\s*(?:<(?:\w+:)?v>([^<]*))?"
_CODE = rb"<(?:\w+:)?f\b(?:[^<>]*/>|[^<>]*>([^<]*)</(?:\w+:)?f>)"
_ERROR = re.compile(
    _CELL + rb"""(?=[^<>]*\st=["']e["'])""" + _ADDRESS + rb"[^<>]*+>\s*(?:" + _CODE + rb")?" + _VALUE
)
_FORMULA = re.compile(_CELL + _ADDRESS + rb"[^<>]*+>\s*" + _CODE + _VALUE)
_SHARED = re.compile(rb"""\ssi=["']([0-9]+)""")
_STRING_COUNT = re.compile(rb"""uniqueCount\s*=\s*["']([0-9]+)""")
_BUILT_IN = {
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


class Book:
    """A workbook's sheets: all their `names`, and the `visible` ones."""

    def __init__(self, archive: zipfile.ZipFile, file: str) -> None:
        self._archive, self._file = archive, file
        self._members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        main = next((name for name in self._members if posixpath.basename(name) == "workbook.xml"), None)
        if main is None:
            raise InputError(f"{file}: this binary archive is not a workbook; save the table as CSV or XLSX")
        for name in self._members:
            if name.endswith("sharedstrings.xml") and (found := _STRING_COUNT.search(self._read(name))):
                limits.check(int(found[1]), limits.MAX_ITEMS, "cells", file)
        folder = posixpath.dirname(main)
        links = ElementTree.fromstring(self._read(posixpath.join(folder, "_rels/workbook.xml.rels")))
        targets = {
            link.get("Id"): link.attrib["Target"] for link in links if "worksheet" in link.attrib["Type"]
        }
        self._parts, self.visible = {}, []
        for sheet in ElementTree.fromstring(self._read(main)).iterfind(".//{*}sheet"):
            if (link := next(value for key, value in sheet.items() if key.endswith("}id"))) in targets:
                self._parts[sheet.attrib["name"]] = posixpath.normpath(
                    posixpath.join("/", folder, targets[link])
                )[1:]
                if sheet.get("state", "visible") == "visible":
                    self.visible.append(sheet.attrib["name"])
        self.names = list(self._parts)
        self._recalculates = bool(re.search(rb"""fullCalcOnLoad=["'](?:1|true)""", self._read(main)))
        self._formats = self._read_formats(posixpath.join(folder, "styles.xml"))

    def markup(self, name: str) -> Markup:
        """What the XML says of one sheet."""
        xml = self._read(self._parts[name])
        markup = Markup(_extent(xml), hidden={int(row) - 1 for row in _HIDDEN.findall(xml)})
        limits.check(
            markup.cells, limits.MAX_ITEMS, "cells, filled or not", f"{self._file}, sheet {quoted(name)}"
        )
        markup.cells = max(markup.cells, len(xml) // 100)
        if self._formats:
            styled = re.compile(_CELL + rb"""(?=[^<>]*\ss=["']([0-9]+))""" + _ADDRESS + rb"[^<>]*+(?<!/)>")
            found = (cell.groups() for cell in styled.finditer(xml))
            markup.formats = {_place(*at): code for style, *at in found if (code := self._formats.get(style))}
        self._add_formulas(markup, xml)
        if b'"e"' in xml or b"'e'" in xml:
            for letters, digits, _, error in _ERROR.findall(xml):
                markup.unusable[_place(letters, digits)] = error.decode(errors="replace") or "#ERROR!"
        return markup

    def _add_formulas(self, markup: Markup, xml: bytes) -> None:
        shared_sums = set()
        for found in _FORMULA.finditer(xml) if b"<f" in xml or b":f" in xml else ():
            place, formula = _place(found[1], found[2]), unescape((found[3] or b"").decode(errors="replace"))
            markup.note_formula(place, formula)
            if group := _SHARED.search(found[0]):  # one of several cells that have the first one's formula
                shared_sums |= {group[1]} if place in markup.sums else set()
                markup.sums |= {place} if group[1] in shared_sums else set()
            # Libraries that cannot calculate store no result, or a zero and a request to recalculate.
            if not found[4] and b'"str"' not in found[0]:
                markup.unusable[place] = NOT_CALCULATED
            elif self._recalculates and found[4] == b"0":
                markup.unusable[place], markup.doubted[place] = NOT_CALCULATED, formula

    def _read(self, name: str) -> bytes:
        return self._archive.read(self._members[name.lower()])

    def _read_formats(self, name: str) -> dict[bytes, str]:
        """The number format of each style that has one."""
        if name not in self._members:
            return {}
        styles = ElementTree.fromstring(self._read(name))
        own = {
            int(one.attrib["numFmtId"]): one.get("formatCode", "")
            for one in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        codes = _BUILT_IN | own
        found = (
            codes.get(int(style.get("numFmtId", 0)), "") for style in styles.iterfind("{*}cellXfs/{*}xf")
        )
        return {b"%d" % at: code for at, code in enumerate(found) if code.lower() not in ("", "general", "@")}


def _place(letters: bytes, digits: bytes) -> Place:
    return int(digits) - 1, _column(letters)


@cache
def _column(letters: bytes) -> int:
    return column_number(letters.decode())


def _extent(xml: bytes) -> int:
    height, letters = 0, set()
    for found in _FILLED.finditer(xml):
        letters.add(found[1])
        height = max(height, int(found[2]))
    width = max(map(_column, letters), default=-1) + 1
    if _UNADDRESSED.search(xml):  # such a cell follows the one before it, as does such a row
        numbers = _ROW.findall(xml)
        height = max([height, *map(int, filter(None, numbers))]) + numbers.count(b"")
        width += max(map(len, map(re.findall, repeat(_UNADDRESSED), xml.split(b"row>"))))
    return height * width
