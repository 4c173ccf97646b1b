"""What a workbook's number formats say of a column, and digits that a file holds but nobody means."""

import re
from collections.abc import Collection
from dataclasses import replace
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from tupik.model.notes import give
from tupik.tables import units
from tupik.tables.cells import Typed
from tupik.tables.figures import Figures, Parsed
from tupik.tables.notation import Notation
from tupik.tables.spellings import BadCellError
from tupik.tables.table import Table, quoted
from tupik.tables.units import Unit

# The parts of a format that are no digits. Those that are shown are in groups.
_LITERAL = re.compile(
    r"\[\$([^\]-]*)[^\]]*\]"  # a currency, with its locale: [$€-407]
    r'|"([^"]*)"'  # quoted text
    r"|\[[^\]]*\]"  # a colour or a condition
    r"|[_*]."  # padding
    r"|\\(.)"  # an escaped character
    r"|([^\s0#?.,;%()+\-/E@])"  # a character that needs no escape
)
_GENERAL = re.compile("general", re.IGNORECASE)
_PLACEHOLDER = re.compile("[0#?]")
_DECIMALS = re.compile(r"\.([0#?]*)")
_SCALING_COMMA = re.compile(r"[0#?](,+)(?![0#?,])")
_MOST_SCALING_COMMAS = 4

_RESIDUE = re.compile(r"[.,][0-9]*?(?:0{7}|9{7})[0-9]{0,4}[1-9](?![0-9])")  # as in 50.09999999999991
_FLOAT_DIGITS = range(15, 19)


class Format(NamedTuple):
    """How a workbook shows a positive number."""

    word: str
    """The text beside the digits, such as a currency or a unit."""
    word_leads: bool
    percent: bool
    divisor: int
    """It shows what the cell holds divided by this, which is 1000 for each comma after the digits."""
    places: int | None
    """The most decimals of the stored number that it shows, if there is a limit."""
    zeros: int
    """The fewest decimals that it shows."""

    @property
    def is_scaled(self) -> bool:
        return self.divisor > 1

    @property
    def shown_unit(self) -> Unit | None:
        """The unit of the number as it is shown. The `K` of `0,"K"` only names the divisor."""
        return None if units.multiplier(self.word) == self.divisor else units.find(self.word)

    @property
    def stored_unit(self) -> Unit | None:
        """The unit of the number that the cell holds: kilograms, where `0.0,"t"` shows tonnes."""
        if self.percent:
            return units.SHARE
        shown = self.shown_unit
        return units.divided(shown, self.divisor) if shown and self.is_scaled else shown


@cache
def parse(code: str) -> Format:
    """What a format's code says.

    >>> parse("[$€-407]#,##0.00;[Red]-0.00")
    Format(word='€', word_leads=True, percent=False, divisor=1, places=2, zeros=2)
    """
    for_positives = code.split(";")[0]
    section = _GENERAL.sub("", for_positives)
    word = "".join(map("".join, _LITERAL.findall(section))).strip().rstrip(".")
    digits = _LITERAL.sub("", section)
    percent = "%" in digits

    scaling = _SCALING_COMMA.search(digits)
    commas = min(len(scaling[1]), _MOST_SCALING_COMMAS) if scaling else 0

    places = None
    zeros = 0
    if not commas and ("0" in digits or "#" in digits) and "E" not in digits and "/" not in digits:
        after_the_point = _DECIMALS.search(digits)
        decimals = after_the_point[1] if after_the_point else ""
        places = len(decimals) + 2 if percent else len(decimals)
        zeros = decimals.count("0")
    return Format(
        word=word,
        word_leads=_word_leads(_GENERAL.sub("0", for_positives)),
        percent=percent,
        divisor=1000**commas,
        places=places,
        zeros=zeros,
    )


def _word_leads(section: str) -> bool:
    """Whether the first text that a format shows stands before its digits."""
    for literal in _LITERAL.finditer(section):
        if "".join(literal.groups("")).strip():
            return not _PLACEHOLDER.search(_LITERAL.sub("", section[: literal.start()]))
    return False


def as_stored(stated: Notation, figures: Figures) -> Notation:
    """What a column's name says of the stored numbers, where it speaks of them as a format scales them."""
    scaled = [format for format in map(parse, sorted(figures.formats)) if format.is_scaled]
    if not scaled:
        return stated
    format = scaled[0]
    if stated.scale > 1:
        stored = replace(stated, scale=max(stated.scale // format.divisor, 1))
    elif stated.unit and format.shown_unit in (None, stated.unit):
        stored = replace(stated, unit=units.divided(stated.unit, format.divisor))
    else:
        return stated

    # The name is then true of no cell that is shown in another scale.
    for row, cell in enumerate(figures.originals):
        divisor = parse(cell.format).divisor if isinstance(cell, Typed) else 1
        if divisor != format.divisor and cell.strip("0. "):
            cause = f"is not shown divided by {format.divisor:,}, as others in its column are"
            raise BadCellError(row, f"{cause}; give all one number format")
    return stored


def apply(figures: Figures, notation: Notation, dimensions: Collection[str]) -> Notation:
    """The notation with what the cells' formats add. Formats in two currencies or units are refused.

    A word that is both a currency and a unit is the unit, if that has one of these `dimensions`.
    """
    if not figures.formats:
        return notation
    currency = notation.currency
    unit = notation.unit
    for row, format in _first_rows(figures):
        formats_currency = units.currency(format.word)
        formats_unit = format.stored_unit
        if formats_currency and not (formats_unit and formats_unit.dimension in dimensions):
            if currency and not units.same_currency(currency, formats_currency):
                raise BadCellError(row, f"is formatted in {format.word}, another currency than {currency}")
            currency = units.narrower_currency(currency or formats_currency, formats_currency)
        elif formats_unit:
            # A percentage overrules a unit in the column's name, such as the % of `Rate (%)`.
            may_overrule = format.percent and not notation.symbol
            if unit and unit != formats_unit and not may_overrule:
                cause = f"is formatted in {format.word or '%'}, unlike the rest of its column"
                raise BadCellError(row, f"{cause}, which is in {unit.symbol or '%'}")
            unit = formats_unit
    zeros = max(parse(code).zeros for code in figures.formats)
    return replace(notation, currency=currency, unit=unit, places=zeros)


def note_scaling(table: Table, column: int, figures: Figures, notation: Notation) -> None:
    """Say that the numbers are those stored, where a format shows thousands or millions of them."""
    divisor = max((parse(code).divisor for code in figures.formats), default=1)
    if divisor == 1:
        return
    fact = f"{table.title(column)} shows its numbers divided by {divisor:,}; they are read undivided"
    if notation.unit:
        fact += f", in {notation.unit.symbol}"
    table.remark(f"{fact}, and so is a bare number given beside them", column=column)


def _first_rows(figures: Figures) -> list[tuple[int, Format]]:
    """Each format of a column with the first row that has it, from the top."""
    # A cell's class tells its format. Going upwards, the last row that is stored for a class is its first.
    classes = map(type, reversed(figures.originals))
    first_rows = dict(zip(classes, reversed(range(len(figures.cells))), strict=True))
    return sorted((row, parse(kind.format)) for kind, row in first_rows.items() if issubclass(kind, Typed))


def note_unmeant_digits(table: Table, column: int, figures: Figures, numbers: Parsed) -> None:
    """Note the first cell that shows fewer digits than it holds, or else one with a float's residue."""
    hidden = _first_with_hidden_digits(figures, numbers)
    if hidden is not None:
        row, places = hidden
        fact = f"shows {places} decimal places, but holds {figures.originals[row]}, and that is used"
        advice = give("round", places) + " for the numbers as shown"
    else:
        residue_row = _first_with_residue(figures, numbers)
        if residue_row is None:
            return
        row = residue_row
        cell = quoted(figures.cells[row])
        fact = f"has {cell}, which looks like floating-point residue, and is used as it stands"
        advice = give("round", 2) + " to round to cents"
    table.remark(f"{table.spot(row, column)} {fact}; " + advice, line=table.lines[row], column=column)


def _first_with_hidden_digits(figures: Figures, numbers: Parsed) -> tuple[int, int] | None:
    """The first row whose format hides digits, and the places that it shows."""
    if not figures.formats:
        return None
    for row, (cell, number) in enumerate(zip(figures.originals, numbers, strict=True)):
        places = parse(cell.format).places if isinstance(cell, Typed) else None
        if places is not None and isinstance(number, Decimal) and round(number, places) != number:
            return row, places
    return None


def _first_with_residue(figures: Figures, numbers: Parsed) -> int | None:
    """The first row with a long run of zeros or nines, if it also has as many digits as a float."""
    if max(map(len, figures.forms), default=0) < _FLOAT_DIGITS.start:
        return None
    residue = _RESIDUE.search(figures.text)  # the whole column at once
    if residue is None:
        return None
    row = figures.text.count("\n", 0, residue.start())
    number = numbers[row]
    return row if isinstance(number, Decimal) and len(number.as_tuple().digits) in _FLOAT_DIGITS else None
