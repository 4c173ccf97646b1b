"""Cells that need arithmetic: fractions, durations, multipliers and mixed units.

Each distinct cell is worked out once, and exactly.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from tupik.model.decimals import simplest
from tupik.tables import limits, spellings, units
from tupik.tables.notation import TICK, Notation
from tupik.tables.spellings import BadCellError, BadNumberError, Form, Style
from tupik.tables.units import Unit

Exact = int | Decimal | Fraction
Parsed = list[Any]
"""Exact numbers of one kind, so that they can be added up."""

Measured = tuple[Exact, Unit | None]
"""A cell's number, and the unit that it states."""

WORKING_WEEK = Unit("wk", "days", Fraction(5))
"""What a week is under a name that states days."""


# What a word means in its column


def letters_of(forms: Collection[Form], notation: Notation) -> str:
    """What the cells say of letters that have two meanings, or else what the column's name does."""
    words = {form.word for form in forms}
    styles = {form.style for form in forms}
    if notation.currency:
        return "money"
    if "k" in words:
        return "data" if notation.letters == "data" else "money"
    if Style.CLOCK in styles:
        return "time"

    sure_units = [units.find(word) for word in words if not units.multiplier(word)]
    dimensions = {unit.dimension for unit in sure_units if unit}
    if dimensions:
        return min(dimensions)
    if Style.COMPOUND in styles:
        return notation.letters or "time"
    return notation.unit.dimension if notation.unit else notation.letters


def meaning(word: str, notation: Notation) -> tuple[Unit | None, int]:
    """The unit or the multiplier that a word is in a column. `m`, `M`, `K` and `B` could be either."""
    if word == "m" and notation.letters == "time":
        return units.named("min"), 1
    if word == "k" and notation.letters == "data":
        return units.named("K"), 1

    unit = units.find(word)
    factor = units.multiplier(word)
    if not factor:
        return unit, 1
    if unit is None or notation.letters == "money":
        return None, factor
    if unit.dimension == "data" and notation.letters != "data":
        return None, factor
    return unit, 1


# One cell


def is_negative(form: Form, debit_sign: int) -> bool:
    """Whether a cell has a minus, or is on the side that this column makes negative."""
    return form.negative or form.side * debit_sign > 0


def measure(cell: str, form: Form, mark: str, notation: Notation) -> Measured:
    """One cell's number, and the unit that it states. `BadNumberError` says what is wrong with it."""
    if form.style is Style.DASH:
        return 0, None
    body = cell[form.body]
    unit, factor = meaning(form.word, notation)
    number: Decimal | Fraction
    if form.style is Style.COMPOUND:
        number, unit = _compound(body, mark)
    elif form.style is Style.CLOCK:
        number, unit = _duration(body, unit.symbol if unit else form.word)
    else:
        number = spellings.number_of(body, mark)

    if factor > 1:
        number = Fraction(number) * factor / notation.scale
    if is_negative(form, notation.debit_sign):
        number = number.copy_negate() if isinstance(number, Decimal) else -number
    if isinstance(number, Decimal) and number.as_tuple().exponent == 0:
        return int(number), unit
    return number, unit


def _compound(body: str, mark: str) -> tuple[Fraction, Unit]:
    """Terms such as `1h 30m`, in the unit of the last."""
    terms = spellings.terms_of(body, mark)
    _, smallest = terms[-1]
    total = sum(Fraction(spellings.number_of(digits, mark)) * unit.size for digits, unit in terms)
    return total / smallest.size, smallest


def _duration(body: str, word: str) -> tuple[Fraction, Unit]:
    """Such as 3:45, in the unit of its last field. A `word` behind it is the unit of the first."""
    ticks, has_hours = spellings.clock_of(body)
    if word not in ("", "h", "min"):
        raise BadNumberError("is not a duration")
    return ticks, _last_field(word, has_hours)


def _last_field(first_field: str, has_hours: bool) -> Unit:
    """What the last field of a duration counts, by the symbol of what the first does."""
    if has_hours or first_field == "min":
        return units.named("s")
    return units.named("min") if first_field == "h" else TICK


# A column


def converted(
    cells: Sequence[str], shapes: Sequence[bytes], forms: dict[bytes, Form], mark: str, notation: Notation
) -> tuple[Parsed, Notation]:
    """The cells as numbers in one unit, and how they are written. `forms` has the form of each shape."""
    measured: dict[str, Measured] = {}
    for cell, shape in dict(zip(cells, shapes, strict=True)).items():
        try:
            measured[cell] = measure(cell, forms[shape], mark, notation)
        except BadNumberError as bad:
            raise BadCellError(cells.index(cell), bad.cause) from None

    # Give each cell its unit, where it leaves that to the column.
    has_hours = any(form.style is Style.CLOCK and shape.count(b":") > 1 for shape, form in forms.items())
    tick = _last_field(notation.unit.symbol if notation.unit else "", has_hours)
    implied = _implied_unit(measured.values(), notation)
    unit_of = {cell: tick if unit == TICK else unit or implied for cell, (_, unit) in measured.items()}

    if notation.unit:
        unit_of = _under_the_name(notation.unit, cells, unit_of)

    present = _units_present(cells, measured, unit_of, implied)
    styles = {form.style for form in forms.values()}
    is_as_named = notation.unit is not None and Style.CLOCK not in styles
    common = notation.unit if is_as_named else _common_unit(present)

    numbers = {cell: _in_unit(number, unit_of[cell], common) for cell, (number, _) in measured.items()}
    numbers = _widened(numbers)
    return list(map(numbers.__getitem__, cells)), _written_as(notation, common, present, forms.values())


def of_one_kind(first: Parsed, second: Parsed) -> tuple[Parsed, Parsed]:
    """Two columns whose numbers can be combined: a `Fraction` and a `Decimal` cannot, as they stand."""
    if set(map(type, first[:1] + second[:1])) == {Fraction, Decimal}:
        return list(map(Fraction, first)), list(map(Fraction, second))
    return first, second


def _implied_unit(measured: Collection[Measured], notation: Notation) -> Unit | None:
    """The unit of a bare number: the one in the column's name, or bytes beside such as `4.0K`."""
    if notation.unit is None and notation.letters == "data" and any(unit for _, unit in measured):
        return units.named("B")
    return notation.unit


def _under_the_name(
    named: Unit, cells: Sequence[str], unit_of: dict[str, Unit | None]
) -> dict[str, Unit | None]:
    """The cells' units in a column whose name states one. A cell that cannot be converted is refused."""
    settled: dict[Unit | None, Unit | None] = {}
    for unit in dict.fromkeys(unit_of.values()):  # from the top, so that the error is at the first misfit
        assert unit
        if (unit.dimension, named.dimension) == ("weeks", "days"):
            settled[unit] = WORKING_WEEK
        elif unit.dimension == named.dimension or (unit == TICK and named.dimension == "time"):
            settled[unit] = unit
        else:
            row = next(row for row, cell in enumerate(cells) if unit_of[cell] == unit)
            cause = f"cannot be converted to {named.symbol}, which its column's name states"
            raise BadCellError(row, f"{cause}; write it in {named.symbol}, or correct the name")
    return dict(zip(unit_of, map(settled.__getitem__, unit_of.values()), strict=True))


def _units_present(
    cells: Sequence[str], measured: dict[str, Measured], unit_of: dict[str, Unit | None], implied: Unit | None
) -> list[Unit]:
    """The cells' units, the commonest first. A cell that cannot be converted to that one is refused."""
    # A bare zero is zero in any unit.
    stated = dict.fromkeys(
        unit_of[cell] for cell, (number, _) in measured.items() if number or unit_of[cell] != implied
    )
    counts = Counter(unit_of[cell] for cell in cells[: limits.SAMPLE_ROWS])
    present = sorted(stated, key=lambda unit: -counts[unit])
    for cell, unit in unit_of.items():
        if unit in present:
            clash = _clash(unit, present[0])
            if clash:
                raise BadCellError(cells.index(cell), clash)
    return [unit for unit in present if unit]


def _clash(unit: Unit | None, usual: Unit | None) -> str | None:
    """Why a cell in `unit` cannot stand in a column of the `usual` one, if it cannot."""
    if (unit and unit.dimension) == (usual and usual.dimension):
        return None
    if TICK in (unit, usual):
        return "is not written as the other durations are; write all as hours:minutes:seconds"
    if unit is None:
        return "has no unit, unlike the rest of its column"
    if usual is None:
        return "has a unit, unlike the rest of its column"
    return f"cannot be converted to {usual.symbol}, the unit of its column; write all in one unit"


def _common_unit(present: list[Unit]) -> Unit | None:
    """The smallest of the units in which all the others are decimals that end; or else the smallest."""
    by_size = sorted(present, key=lambda unit: unit.size)
    for common in by_size:
        if not any(isinstance(simplest(unit.size / common.size), Fraction) for unit in present):
            return common
    return by_size[0] if by_size else None


def _in_unit(number: Exact, unit: Unit | None, common: Unit | None) -> Exact:
    if unit and common and unit != common:
        number = Fraction(number) * unit.size / common.size
    return simplest(number) if isinstance(number, Fraction) else number


def _widened(numbers: dict[str, Any]) -> dict[str, Any]:
    """The same numbers, all of the widest type among them."""
    kinds = set(map(type, numbers.values()))
    if len(kinds) <= 1:
        return numbers
    widest = Fraction if Fraction in kinds else Decimal
    return {cell: widest(number) for cell, number in numbers.items()}


def _written_as(
    stated: Notation, common: Unit | None, present: list[Unit], forms: Collection[Form]
) -> Notation:
    """The notation of a column whose cells, in the `present` units, have been converted to `common`."""
    styles = {form.style for form in forms}
    is_feet_and_inches = {unit.symbol for unit in present} == {"ft", "in"}
    if is_feet_and_inches:
        style = Style.COMPOUND
    else:
        telling = [style for style in (Style.CLOCK, Style.COMPOUND, Style.FRACTION) if style in styles]
        style = telling[0] if telling else Style.PLAIN
    if common is None:
        return replace(stated, unit=None, symbol="", mixed=False, style=style)

    # A bare number beside such a column, as in a capacity, could be in any of its units.
    has_fields = common.dimension in ("time", "clock") and style in (Style.CLOCK, Style.COMPOUND)
    has_several_units = len(present) > 1 and not is_feet_and_inches and common != stated.unit

    words = [form.word for form in forms if meaning(form.word, stated)[0] == common]
    symbol = min(words, default=common.symbol if Style.COMPOUND in styles else "")
    return replace(stated, unit=common, symbol=symbol, mixed=has_fields or has_several_units, style=style)
