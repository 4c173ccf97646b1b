"""What a workbook's number formats say of a column, and digits that a file holds but nobody means."""

import re
from dataclasses import replace
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from tupik.tables import units
from tupik.tables.cells import Typed
from tupik.tables.figures import Figures, Parsed
from tupik.tables.notation import Notation
from tupik.tables.spellings import BadCellError
from tupik.tables.table import Table, quoted

_LITERAL = re.compile(r'\[\$([^\]-]*)[^\]]*\]|"([^"]*)"|\[[^\]]*\]|[_*].|\\(.)|([^\s0#?.,;%()+\-/E@])')
_DECIMALS = re.compile(r"\.([0#?]*)")
_RESIDUE = re.compile(r"[.,][0-9]*?(?:0{7}|9{7})[0-9]{0,4}[1-9](?![0-9])")
_FLOAT_DIGITS = range(15, 19)


class Format(NamedTuple):
    """`places` is the most decimals shown, if there is a limit, and `zeros` the least."""

    word: str
    percent: bool
    places: int | None
    zeros: int


@cache
def parse(code: str) -> Format:
    """
    >>> parse("[$€-407]#,##0.00;[Red]-0.00")
    Format(word='€', percent=False, places=2, zeros=2)
    """
    section = re.sub("(?i)general", "", code.split(";")[0])
    word = "".join(map("".join, _LITERAL.findall(section))).strip().rstrip(".")
    digits = _LITERAL.sub("", section)
    decimals = found[1] if (found := _DECIMALS.search(digits)) else ""
    fixed = ("0" in digits or "#" in digits) and "E" not in digits and "/" not in digits
    percent = "%" in digits
    return Format(word, percent, len(decimals) + 2 * percent if fixed else None, decimals.count("0") * fixed)


def apply(figures: Figures, notation: Notation) -> Notation:
    """The notation with what the cells' formats add. Formats in two currencies or units are refused."""
    if not figures.formats:
        return notation
    money, unit = notation.currency, notation.unit
    firsts = dict(
        zip(map(type, reversed(figures.originals)), reversed(range(len(figures.cells))), strict=True)
    )
    for kind, row in sorted(firsts.items(), key=lambda first: first[1]):
        format = parse(kind.format if issubclass(kind, Typed) else "")
        if own := units.currency(format.word):
            if money and not units.same_currency(money, own):
                raise BadCellError(row, f"is formatted in {format.word}, another currency than {money}")
            money = money or own
        elif own_unit := units.SHARE if format.percent else units.find(format.word):
            if unit and unit != own_unit and (notation.symbol or not format.percent):
                raise BadCellError(
                    row, f"is formatted in {format.word or '%'}, unlike the rest of its column"
                )
            unit = own_unit
    zeros = max(parse(code).zeros for code in figures.formats)
    return replace(notation, currency=money, unit=unit, places=zeros)


def remarks(table: Table, column: int, figures: Figures, numbers: Parsed) -> list[str]:
    """Notes on a cell that shows fewer digits than it holds, or that holds a float's residue."""
    if figures.formats:
        for row, (cell, number) in enumerate(zip(figures.originals, numbers, strict=True)):
            places = parse(cell.format).places if isinstance(cell, Typed) else None
            if places is not None and isinstance(number, Decimal) and round(number, places) != number:
                return [
                    f"{table.spot(row, column)} shows {places} decimal places, but holds {cell}, and that is"
                    f" used; give --round {places} for the numbers as shown"
                ]
    if max(map(len, figures.forms), default=0) >= _FLOAT_DIGITS.start:
        for found in _RESIDUE.finditer(figures.text):
            row = figures.text.count("\n", 0, found.start())
            number = numbers[row]
            if isinstance(number, Decimal) and len(number.as_tuple().digits) in _FLOAT_DIGITS:
                return [
                    f"{table.spot(row, column)} has {quoted(figures.cells[row])},"
                    " which looks like floating-point"
                    " residue, and is used as it stands; give --round 2 to round to cents"
                ]
            break
    return []
