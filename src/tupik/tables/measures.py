"""A column of a table as numbers, and a number given beside it, such as a capacity or a target."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

from tupik.model.decimals import simplest
from tupik.model.errors import InputError
from tupik.model.notes import Note, Text, remark
from tupik.tables import marks, number_formats, units
from tupik.tables.cells import Typed
from tupik.tables.figures import Exact, Figures, Parsed, measure
from tupik.tables.limits import SAMPLE_ROWS
from tupik.tables.names import unit_of
from tupik.tables.notation import TICK, Notation
from tupik.tables.spellings import COMMA, POINT, BadCellError, Style, forms_of, half_width, is_number
from tupik.tables.table import Table, quoted
from tupik.tables.vocabulary import mentions, section

_CLOCK_NAMES = {"h:mm": "h", "hh:mm": "h", "m:ss": "min", "mm:ss": "min", "min:sec": "min"}


@dataclass(frozen=True)
class Measure:
    """A column's numbers, with what is needed to read another number in the same way."""

    numbers: Parsed
    notation: Notation
    mark: str | None
    separator: str | None
    notes: list[Note]

    def read(self, text: str, what: Text, stated: Notation | None = None) -> Exact:
        """A number outside the rows, in the column's unit. `stated` is what its own label says of its
        unit.
        """
        cell = text if isinstance(text, Typed) else half_width(text)
        try:
            Figures([cell]).read(mark := self._mark_for(cell, what), Notation())
            return self._converted(cell, mark, stated or Notation())
        except (BadCellError, ValueError) as bad:
            raise InputError(what + f" {quoted(text)} {getattr(bad, 'cause', bad)}") from None

    def _mark_for(self, cell: str, what: Text) -> str:
        """If the number could be read both ways, the table decides: by its mark, or by its sizes."""
        fitting, mark = list(forms_of(cell)), marks.mark_in(cell)
        if isinstance(cell, Typed) or mark is None:
            return fitting[0] if fitting else POINT
        if self.mark is not None:
            return self.mark
        form = forms_of(cell)[POINT]
        least = min((abs(number) for number in self.numbers if number), default=0)
        vanishes = not form.word and abs(Fraction(measure(cell, form, mark, Notation())[0])) < least
        if vanishes and mark == COMMA and least >= 100:
            self.notes.append(remark(f"the comma in {quoted(cell)} is read as parting thousands"))
        elif marks.is_doubtful(cell, self.separator) or (vanishes and least >= 100):
            raise ValueError(marks.both_readings(cell))
        return POINT

    def _converted(self, cell: str, mark: str, stated: Notation) -> Exact:
        own, form = self.notation, forms_of(cell)[mark]
        money = form.currency or stated.currency
        if money and own.currency and not units.same_currency(money, own.currency):
            raise ValueError(f"is in another currency than {own.currency}, which the table has")
        if form.side and not own.debit_sign:
            raise ValueError("is a debit or a credit, but the table does not tell those apart")
        letters = own.letters or ("" if own.unit else "money" * (form.word != "m"))
        number, unit = measure(cell, form, mark, replace(own, letters=letters))
        if not form.word and stated.scale != 1:
            number = Fraction(number) * stated.scale / own.scale
        if unit == TICK and own.unit and own.unit.dimension == "time":
            unit = own.unit if own.style is Style.CLOCK else None
            if unit is None:
                raise ValueError(
                    "could be hours and minutes, or minutes and seconds; write it as in 1h 30min"
                )
        unit = unit or (stated.unit if own.unit else None)
        if unit is None or unit == own.unit:
            if unit is None and own.mixed and number:
                raise ValueError(
                    "needs a unit, since the table has several;"
                    f" write it as in {own.show(simplest(Fraction(number)))!r}"
                )
            return simplest(number) if isinstance(number, Fraction) else number
        if own.unit == TICK:
            raise ValueError(
                "cannot be compared with 3:45, which may be hours or minutes; write it as the table does"
            )
        if own.unit is None:
            raise ValueError(
                "has a unit, but the table states none; leave it out, or name the column as in 'Size (mm)'"
            )
        if unit.dimension != own.unit.dimension:
            raise ValueError(f"cannot be converted to {own.unit.symbol or '%'}, the unit of the table")
        return simplest(Fraction(number) * unit.size / own.unit.size)


def stated_by(name: str) -> Notation:
    """What the name of a column says of its numbers."""
    letters = next((hint for hint in section("hints") if mentions(name, f"hints.{hint}")), "")
    word = next((unit for spelled, unit in _CLOCK_NAMES.items() if spelled in name.lower()), None) or unit_of(
        name
    )
    form = forms_of(f"1 {word}" if word[:1] not in "$£" else f"{word[:1]}1{word[1:]}").get(POINT)
    if form is None or not word:
        return Notation(letters=letters)
    scale = units.multiplier(form.word) if form.currency or letters == "money" or form.word == "k" else None
    unit = (
        None if scale else units.named("min") if (letters, word) == ("time", "m") else units.find(form.word)
    )
    return Notation(unit=unit, currency=form.currency, letters=letters, scale=scale or 1)


def read_column(table: Table, column: int, figures: Figures, mark: str | None, places: int | None) -> Measure:
    """The numbers of a column, rounded only if `places` is given. A bad cell is an error at that cell."""
    stated = stated_by(table.header[column])
    if table.holds_sizes and not stated.letters:
        stated = replace(stated, letters="data")
    try:
        numbers, notation = figures.read(mark or POINT, stated)
        notation = number_formats.apply(figures, notation)
    except BadCellError as bad:
        if bad.cause == "is not a number" and is_number(figures.cells[bad.row]):
            bad.cause += f" with the decimal mark {mark!r}"
        raise table.refusal(column, bad) from None
    if places is not None:
        numbers = [_rounded(number, places) for number in numbers]
    shown = max([notation.places, *(_places(number) for number in numbers[:SAMPLE_ROWS])])
    padded = (
        shown if shown <= 2 and notation.style is Style.PLAIN and not notation.symbol else notation.places
    )
    return Measure(numbers, replace(notation, places=padded), mark, table.separator, table.notes)


def remarks(table: Table, column: int, figures: Figures, found: Measure) -> Sequence[str]:
    """What the user should know of how a column was read."""
    title, notation, notes = table.title(column), found.notation, []
    words = {form.word for forms in figures.forms.values() for form in forms.values()} - {""}
    if len(words) > 1 and notation.unit:
        binary = notation.unit.dimension == "data"
        rule = ", with 1 GB as 1000 MB, and 1G or 1 GiB as 1024M" if binary else ""
        notes.append(f"converted {title} to {notation.unit.symbol}{rule}")
    elif words & {"K", "M", "m", "B", "b"} and not notation.unit:
        notes.append(f"in {title}, K is a thousand, M a million and B a billion")
    return [*notes, *number_formats.remarks(table, column, figures, found.numbers)]


def _places(number: Exact) -> int:
    return max(-int(number.as_tuple().exponent), 0) if isinstance(number, Decimal) else 0


def _rounded(number: Exact, places: int) -> Exact:
    if isinstance(number, Fraction):
        whole = int(abs(number) * 10**places + Fraction(1, 2))
        return Decimal(whole if number >= 0 else -whole).scaleb(-places)
    return (
        number.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)
        if _places(number) > places and isinstance(number, Decimal)
        else number
    )
