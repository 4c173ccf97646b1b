"""A column of a table as numbers, and a number given beside it, such as a capacity or a target."""

from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

from tupik.model.decimals import simplest
from tupik.model.errors import InputError
from tupik.model.notes import Note, Text, remark
from tupik.tables import affixes, conversion, dimensions, marks, number_formats, units
from tupik.tables.cells import Typed
from tupik.tables.figures import Exact, Figures, Parsed
from tupik.tables.limits import SAMPLE_ROWS
from tupik.tables.names import Role, meaning_of, unit_of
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
    terms_of,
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
        if self.notation.unit and not self.notation.currency and form.other_sense:
            form = form.in_other_sense()
        self._check_money(form, stated)

        notation = self.notation
        if not notation.letters and not notation.unit and form.word != "m":
            notation = replace(notation, letters="money")  # beside bare numbers, `M` is a million
        number, unit = conversion.measure(cell, form, mark, notation)
        if not form.word and stated.scale != 1:
            number = self._in_the_columns_scale(number, stated.scale, cell)
        elif not form.word and notation.scale != 1 and (form.currency or stated.currency):
            reading = f"{quoted(cell)} is read as {notation.show(simplest(Fraction(number)))}"
            self._note_once(f"{reading}, in the scale that its column's name states")
        if unit is None and notation.unit:
            unit = stated.unit
        return self._in_the_columns_unit(number, unit)

    def _in_the_columns_scale(self, number: Exact, scale: int, cell: str) -> Exact:
        """A number whose label states a scale. A column that states none may well be in the same one."""
        scaled = Fraction(number) * scale / self.notation.scale
        if self.notation.scale != 1:
            return scaled
        sizes = list(map(abs, filter(None, self.numbers)))
        if sizes and Fraction(min(sizes)) <= Fraction(number) and Fraction(sum(sizes)) < scaled:
            self._note_once(f"the rows are taken to be in the same scale as {quoted(cell)}, by their sizes")
            return number
        return scaled

    def _note_once(self, text: str) -> None:
        if remark(text) not in self.notes:
            self.notes.append(remark(text))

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
    money = affixes.money_in_name(name)
    named_scale = units.multiplier(money.multiplier)
    if named_scale and (money.currency or not units.find(word)):
        return Notation(currency=units.currency(money.currency), letters=letters, scale=named_scale)
    if not word:
        return Notation(letters=letters)

    # The word means what it would in a cell.
    cell = f"{word[0]}1{word[1:]}" if word[0] in "$£" else f"1 {word}"
    form = forms_of(cell).get(POINT)
    if form is None:
        return Notation(letters=letters)

    if form.other_sense and form.other_sense.dimension == dimensions.named_by(name):
        form = form.in_other_sense()
    scale = units.multiplier(form.word)
    if scale and (form.currency or letters == "money" or form.word == "k"):
        return Notation(currency=form.currency, letters=letters, scale=scale)
    unit = units.named("min") if letters == "time" and word == "m" else units.find(form.word)
    return Notation(unit=unit, currency=form.currency, letters=letters)


def read_column(
    table: Table,
    column: int,
    figures: Figures,
    mark: str | None,
    places: int | None,
    *,
    is_count: bool = False,
    expected: str | None = None,
) -> Measure:
    """The numbers of a column, rounded only if `places` is given. A bad cell is an error at that cell.

    `is_count` says that it holds copies, whatever its name is. `expected` is the dimension that the job wants
    of it, which tells feet from forints where the name does not.
    """
    name = table.header[column]
    stated = stated_by(name)
    measured = _dimensions_measured(name, stated, figures)
    if expected in ("length", "mass") and _may_measure_anything(name, figures, measured):
        measured.add(expected)
    figures.take_for_units(measured)
    stated = _beside_the_cells(name, stated, figures, measured)
    is_count = is_count or meaning_of(name).role is Role.QUANTITY
    if is_count and measured == {"count"}:  # a bare 3 beside `2x` is three pieces
        stated = replace(stated, unit=units.named("pcs"))
    if table.holds_sizes and not stated.letters:
        stated = replace(stated, letters="data")
    try:
        numbers, notation = figures.read(mark or POINT, number_formats.as_stored(stated, figures))
        notation = number_formats.apply(figures, notation, measured)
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


def _units_written(figures: Figures) -> set[Unit]:
    """The units that cells and their formats state in words that can be nothing else."""
    words = {form.word for form in figures.all_forms()}
    words |= {number_formats.parse(code).word for code in figures.formats}
    written = {units.find(word) for word in words if not (units.multiplier(word) or units.currency(word))}
    for shape, forms in figures.forms.items():
        for mark, form in forms.items():
            if form.style is Style.COMPOUND:
                written |= {unit for _, unit in terms_of(shape.decode()[form.body], mark)}
    return set(filter(None, written))


def _dimensions_measured(name: str, stated: Notation, figures: Figures) -> set[str]:
    """What a column may measure, by its name and its cells. That tells feet from forints."""
    measured = {unit.dimension for unit in _units_written(figures)}
    if any(form.word == "m" for form in figures.all_forms()) and stated.letters != "money":
        measured.add("length")
    if stated.unit and affixes.plainly_states(name, stated.unit):
        measured.add(stated.unit.dimension)
    named = dimensions.named_by(name)
    return measured | {named} if named else measured


def _may_measure_anything(name: str, figures: Figures, measured: set[str]) -> bool:
    """Whether neither the name nor a cell says what a column holds. A `Size` may be of anything."""
    has_money = any(form.currency and not form.other_sense for form in figures.all_forms())
    return measured <= {"data"} and dimensions.of_name(name) is None and not has_money


def _beside_the_cells(name: str, stated: Notation, figures: Figures, measured: set[str]) -> Notation:
    """What a name says, once the cells have settled a doubtful word in it."""
    other_sense = units.find(unit_of(name)) if stated.currency and stated.scale == 1 else None
    if other_sense and other_sense.dimension in measured:
        return replace(stated, currency=None, unit=other_sense)

    # Where every cell has its own multiplier, such as the `k€` of a name only says how they are written.
    has_bare_cells = any(
        b"1" in shape and not form.word for shape, forms in figures.forms.items() for form in forms.values()
    )
    if stated.scale != 1 and not has_bare_cells and not units.multiplier(unit_of(name)):
        return replace(stated, scale=1)

    unit = stated.unit
    if unit is None or affixes.plainly_states(name, unit):
        return stated
    # As in `Hours per week`, or `Pieces` over lengths.
    written = {written.dimension for written in _units_written(figures)}
    forms = list(figures.all_forms())
    if any(form.word == "m" for form in forms):
        written.add("time" if "time" in (unit.dimension, stated.letters, *written) else "length")
    if any(form.style is Style.CLOCK for form in forms):
        written.add("time")
    return replace(stated, unit=None) if written - {unit.dimension} else stated


def note_reading(table: Table, column: int, figures: Figures, measure: Measure) -> None:
    """Tell the user what they should know of how a column was read."""
    title = table.title(column)
    unit = measure.notation.unit
    words = {form.word for form in figures.all_forms()} - {""}
    has_weeks = any(written.dimension == "weeks" for written in _units_written(figures))
    if unit and unit.dimension == "days" and has_weeks:
        week = f"a week as {conversion.WORKING_WEEK.size} working days"
        table.remark(f"converted {title} to days, with {week}; if not, write it in days", column=column)
    elif unit and unit.dimension != "count" and len(words) > 1:
        text = f"converted {title} to {unit.symbol}"
        if unit.dimension == "data":
            text += ", with 1 GB as 1000 MB, and 1G or 1 GiB as 1024M"
        table.remark(text, column=column)
    elif not unit and words & _MULTIPLIER_LETTERS:
        table.remark(f"in {title}, K is a thousand, M a million and B a billion", column=column)
    _note_approximations(table, column, figures)
    number_formats.note_scaling(table, column, figures, measure.notation)
    number_formats.note_unmeant_digits(table, column, figures, measure.numbers)


def _note_approximations(table: Table, column: int, figures: Figures) -> None:
    shapes = [
        shape for shape, forms in figures.forms.items() if any(form.is_approximate for form in forms.values())
    ]
    row = figures.first_row_of(shapes)
    if row is not None:
        fact = f"{table.spot(row, column)} has {quoted(figures.cells[row].strip())}"
        table.remark(f"{fact}; approximate numbers are taken as exact", line=table.lines[row], column=column)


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
