"""A column of a table as numbers, and a number given beside it, such as a capacity or a target."""

from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

from tupik.model.decimals import simplest
from tupik.model.errors import InputError
from tupik.model.notes import Note, Text, remark
from tupik.tables import affixes, conversion, marks, number_formats, units
from tupik.tables.cells import Typed
from tupik.tables.figures import Exact, Figures, Parsed
from tupik.tables.limits import SAMPLE_ROWS
from tupik.tables.names import unit_of
from tupik.tables.notation import TICK, Notation
from tupik.tables.spellings import (
    COMMA,
    POINT,
    BadCellError,
    BadNumberError,
    Form,
    NotANumberError,
    Style,
    forms_of,
    half_width,
    is_number,
)
from tupik.tables.table import Table, quoted
from tupik.tables.units import Unit
from tupik.tables.vocabulary import mentions, section

_CLOCK_NAMES = {"h:mm": "h", "hh:mm": "h", "m:ss": "min", "mm:ss": "min", "min:sec": "min"}
"""Patterns in a column's name, with the unit of their first field."""

_MULTIPLIER_LETTERS = {"K", "M", "m", "B", "b"}
_CENT_PLACES = 2
_LARGE_NUMBER = 100
"""Where no number of a table is less than this, a limit such as 1,500 can hardly be one and a half."""


@dataclass(frozen=True)
class Measure:
    """A column's numbers, with what is needed to read another number in the same way."""

    numbers: Parsed
    notation: Notation
    mark: str | None
    """The table's decimal mark, or None if its cells are the same with either."""
    separator: str | None
    notes: list[Note]
    """The table's own list, to which reading a number may add."""

    def read(self, text: str, what: Text, stated: Notation | None = None) -> Exact:
        """A number outside the rows, in the column's unit. An error calls it `what`.

        `stated` is what the number's own label says of its unit.
        """
        try:
            return self.number_in(text, stated or Notation())
        except BadNumberError as bad:
            raise InputError(what + f" {quoted(text)} " + bad.cause) from None

    def number_in(self, text: str, stated: Notation) -> Exact:
        """Like `read`, but it raises `BadNumberError`, for the caller to word."""
        cell = text if isinstance(text, Typed) else half_width(text)
        mark = self._mark_for(cell)
        Figures([cell]).read(mark, Notation())  # it must pass the checks that any cell does
        form = forms_of(cell)[mark]
        self._check_money(form, stated)

        notation = self.notation
        if not notation.letters and not notation.unit and form.word != "m":
            notation = replace(notation, letters="money")  # beside bare numbers, `M` is a million
        number, unit = conversion.measure(cell, form, mark, notation)
        if not form.word and stated.scale != 1:
            number = Fraction(number) * stated.scale / notation.scale
        if unit is None and notation.unit:
            unit = stated.unit
        return self._in_the_columns_unit(number, unit)

    def _mark_for(self, cell: str) -> str:
        """If the number could be read both ways, the table decides: by its mark, or by its sizes."""
        forms = forms_of(cell)
        mark = marks.mark_in(cell)
        if isinstance(cell, Typed) or mark is None:
            return next(iter(forms), POINT)
        if self.mark is not None:
            return self.mark

        is_too_small = self._is_dwarfed_as_a_decimal(cell, forms[POINT], mark)
        if is_too_small and mark == COMMA:
            self.notes.append(remark(f"the comma in {quoted(cell)} is read as parting thousands"))
        elif is_too_small or marks.is_doubtful(cell, self.separator):
            raise BadNumberError(marks.both_readings(cell))
        return POINT

    def _is_dwarfed_as_a_decimal(self, cell: str, form: Form, mark: str) -> bool:
        """Whether, if its mark is decimal, a number is less than all the column's, which are large."""
        if form.word:
            return False
        as_decimal, _ = conversion.measure(cell, form, mark, Notation())
        least = min((abs(number) for number in self.numbers if number), default=0)
        return bool(least >= _LARGE_NUMBER and abs(Fraction(as_decimal)) < least)

    def _check_money(self, form: Form, stated: Notation) -> None:
        currency = form.currency or stated.currency
        expected = self.notation.currency
        if currency and expected and not units.same_currency(currency, expected):
            raise BadNumberError(f"is in another currency than {expected}, which the table has")
        if form.side and not self.notation.debit_sign:
            raise BadNumberError("is a debit or a credit, but the table does not tell those apart")

    def _in_the_columns_unit(self, number: Exact, unit: Unit | None) -> Exact:
        notation = self.notation
        wanted = notation.unit
        if unit == TICK and wanted and wanted.dimension == "time":
            if notation.style is not Style.CLOCK:
                raise BadNumberError(
                    "could be hours and minutes, or minutes and seconds; write it as in 1h 30min"
                )
            unit = wanted
        if unit is None and notation.mixed and number:
            example = notation.figure(simplest(Fraction(number)))
            raise BadNumberError(f"needs a unit, since the table has several; write it as in {example!r}")
        if unit is None or unit == wanted:
            return simplest(number) if isinstance(number, Fraction) else number

        if wanted == TICK:
            raise BadNumberError(
                "cannot be compared with 3:45, which may be hours or minutes; write it as the table does"
            )
        if wanted is None:
            raise BadNumberError(
                "has a unit, but the table states none; leave it out, or name the column as in 'Size (mm)'"
            )
        if unit.dimension != wanted.dimension:
            raise BadNumberError(f"cannot be converted to {wanted.symbol or '%'}, the unit of the table")
        return simplest(Fraction(number) * unit.size / wanted.size)


def stated_by(name: str) -> Notation:
    """What the name of a column says of its numbers."""
    hints = [hint for hint in section("hints") if mentions(name, f"hints.{hint}")]
    letters = hints[0] if hints else ""
    clock_units = [unit for pattern, unit in _CLOCK_NAMES.items() if pattern in name.lower()]
    word = clock_units[0] if clock_units else unit_of(name)
    if not word:
        return Notation(letters=letters)

    # The word means what it would in a cell.
    cell = f"{word[0]}1{word[1:]}" if word[0] in "$£" else f"1 {word}"
    form = forms_of(cell).get(POINT)
    if form is None:
        return Notation(letters=letters)

    scale = units.multiplier(form.word)
    if scale and (form.currency or letters == "money" or form.word == "k"):
        return Notation(currency=form.currency, letters=letters, scale=scale)
    unit = units.named("min") if letters == "time" and word == "m" else units.find(form.word)
    return Notation(unit=unit, currency=form.currency, letters=letters)


def read_column(table: Table, column: int, figures: Figures, mark: str | None, places: int | None) -> Measure:
    """The numbers of a column, rounded only if `places` is given. A bad cell is an error at that cell."""
    name = table.header[column]
    stated = stated_by(name)
    if table.holds_sizes and not stated.letters:
        stated = replace(stated, letters="data")
    try:
        numbers, notation = figures.read(mark or POINT, stated)
        notation = number_formats.apply(figures, notation)
    except BadCellError as bad:
        if isinstance(bad, NotANumberError) and is_number(figures.cells[bad.row]):
            bad = BadCellError(bad.row, bad.cause + f" with the decimal mark {mark!r}")
        raise table.refusal(column, bad) from None

    if places is not None:
        numbers = [_rounded(number, places) for number in numbers]
    notation = replace(
        notation,
        places=_places_to_show(numbers, notation),
        affixes=affixes.of_column(name, figures, notation),
    )
    return Measure(
        numbers=numbers, notation=notation, mark=mark, separator=table.separator, notes=table.notes
    )


def note_reading(table: Table, column: int, figures: Figures, measure: Measure) -> None:
    """Tell the user what they should know of how a column was read."""
    title = table.title(column)
    unit = measure.notation.unit
    words = {form.word for form in figures.all_forms()} - {""}
    if unit and len(words) > 1:
        text = f"converted {title} to {unit.symbol}"
        if unit.dimension == "data":
            text += ", with 1 GB as 1000 MB, and 1G or 1 GiB as 1024M"
        table.remark(text, column=column)
    elif not unit and words & _MULTIPLIER_LETTERS:
        table.remark(f"in {title}, K is a thousand, M a million and B a billion", column=column)
    number_formats.note_unmeant_digits(table, column, figures, measure.numbers)


def _places_to_show(numbers: Parsed, notation: Notation) -> int:
    """Numbers with no more than cents are all padded alike. Others keep what a workbook's format asks."""
    most = max([notation.places, *map(_places, numbers[:SAMPLE_ROWS])])
    if most <= _CENT_PLACES and notation.style is Style.PLAIN and not notation.symbol:
        return most
    return notation.places


def _places(number: Exact) -> int:
    return max(-int(number.as_tuple().exponent), 0) if isinstance(number, Decimal) else 0


def _rounded(number: Exact, places: int) -> Exact:
    """The number to so many places, with a half rounded away from zero."""
    if isinstance(number, Fraction):
        whole = int(abs(number) * 10**places + Fraction(1, 2))
        return Decimal(whole if number >= 0 else -whole).scaleb(-places)
    if isinstance(number, Decimal) and _places(number) > places:
        return number.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)
    return number
