"""A column of cells as exact numbers in one unit.

Cells with plain digits and one unit are read by whole-text operations, with no Python step for each.
Fractions, durations and mixed units are worked out once for each distinct cell.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import compress, count
from operator import add, getitem
from typing import Any

from tupik.model.decimals import simplest
from tupik.tables import limits, spellings, units
from tupik.tables.cells import Typed
from tupik.tables.notation import TICK, Notation
from tupik.tables.spellings import COMMA, POINT, BadCellError, Form, Style, forms_of_shape
from tupik.tables.units import Unit

Exact = int | Decimal | Fraction
Parsed = list[Any]
"""Exact numbers of one kind, so that they can be added up."""

_LONG_EXPONENT = re.compile(r"[eE][-+]?([0-9]{4,})")
_INT_DIGITS = 600  # `int` may be set to refuse a longer text


class Figures:
    """Cells that should be numbers, by shape."""

    def __init__(self, cells: Sequence[str]) -> None:
        kinds = set(map(type, cells))
        self.has_typed = any(issubclass(kind, Typed) for kind in kinds)
        self.formats = {kind.format for kind in kinds if issubclass(kind, Typed)} - {""}
        self.originals = self.cells = cells
        text = "\n".join(cells)
        if text.count("\n") >= len(cells) > 0 or spellings.half_width(text) is not text:
            self.cells = [spellings.half_width(cell.strip()).replace("\n", "?") for cell in cells]
            text = "\n".join(self.cells)
        self.text = text
        self.shapes = text.encode(errors="replace").translate(spellings.SHAPE).split(b"\n") if cells else []
        self.forms = {shape: forms_of_shape(shape) for shape in set(self.shapes)}

    def written(self) -> "Figures":
        """The same column with 0 for each cell that is stored as a number, and so says nothing of the
        mark.
        """
        if not self.has_typed:
            return self
        return Figures(["0" if isinstance(cell, Typed) else cell for cell in self.originals])

    def respelled(self) -> list[str]:
        """The cells, with a decimal comma in those that are stored as numbers."""
        return [
            cell.replace(POINT, COMMA) + " " if isinstance(cell, Typed) else cell for cell in self.originals
        ]

    def rows_of(self, shapes: Iterable[bytes]) -> list[int]:
        """The rows that have one of these shapes."""
        wanted = set(shapes)
        return list(compress(count(), map(wanted.__contains__, self.shapes))) if wanted else []

    def first_misfit(self, mark: str) -> int | None:
        """The first row that is no number with this decimal mark."""
        misfits = {shape for shape, forms in self.forms.items() if mark not in forms}
        return next(compress(count(), map(misfits.__contains__, self.shapes))) if misfits else None

    def read(self, mark: str, stated: Notation) -> tuple[Parsed, Notation]:
        """The numbers, and how they are written. `stated` is what the column's name says of that.

        >>> numbers, notation = Figures(["1,2 m", "900 mm"]).read(",", Notation())
        >>> numbers, notation.symbol
        ([1200, 900], 'mm')
        """
        if mark == COMMA and self.has_typed:
            return Figures(self.respelled()).read(mark, stated)
        if (row := self.first_misfit(mark)) is not None:
            too_long = sum(map(str.isdigit, self.cells[row])) > limits.MAX_DIGITS
            raise BadCellError(row, _TOO_LONG if too_long else "is not a number")
        forms = {shape: both[mark] for shape, both in self.forms.items()}
        notation = replace(stated, currency=self._currency(forms) or stated.currency)
        notation = replace(notation, letters=_letters(forms.values(), notation))
        sides = {form.side for form in forms.values()} - {0}
        if sides:
            notation = replace(
                notation, debit_sign=1 if sides == {-1} and not self._has_unsided(forms) else -1
            )
        self._check_dashes(forms, notation)
        self._check_limits()
        words = {form.word for form in forms.values()}
        if len(words) <= 1 and all(form.style is Style.PLAIN for form in forms.values()):
            word = words.pop() if words else ""
            unit, factor = meaning(word, notation)
            if factor == 1 and (unit is None or stated.unit in (None, unit)):
                notation = replace(notation, unit=unit, symbol=word) if unit else notation
                return self._plain_numbers(forms, mark, notation.debit_sign), notation
        return self._converted(forms, mark, notation)

    def _has_unsided(self, forms: dict[bytes, Form]) -> bool:
        return any(not form.side and b"1" in shape for shape, form in forms.items())

    def _currency(self, forms: dict[bytes, Form]) -> str | None:
        """The column's one currency. Amounts in two cannot be added up."""
        if len(found := {form.currency for form in forms.values() if form.currency}) < 2:
            return found.pop() if found else None
        seen: list[str] = []
        for shape in dict.fromkeys(self.shapes):
            if money := forms[shape].currency:
                if other := next((one for one in seen if not units.same_currency(one, money)), None):
                    raise BadCellError(self.shapes.index(shape), f"is in another currency than {other}")
                seen.append(money)
        return max(seen, key=len)

    def _check_dashes(self, forms: dict[bytes, Form], notation: Notation) -> None:
        """A dash is a zero among sums of money. Elsewhere it stands for a number that is not known."""
        dashes = [shape for shape, form in forms.items() if form.style is Style.DASH]
        if dashes and not notation.currency:
            raise BadCellError(self.rows_of(dashes)[0], "is not a number")

    def _check_limits(self) -> None:
        too_long = [
            shape for shape in self.forms if shape.count(b"0") + shape.count(b"1") > limits.MAX_DIGITS
        ]
        if too_long:
            raise BadCellError(self.rows_of(too_long)[0], _TOO_LONG)
        if any(b"e" in shape or b"E" in shape for shape in self.forms):
            text = spellings.plain(self.text, POINT)
            for found in _LONG_EXPONENT.finditer(text):
                if Decimal(found[1]) > limits.MAX_EXPONENT:
                    cause = f"has an exponent beyond the limit of ±{limits.MAX_EXPONENT}"
                    raise BadCellError(text.count("\n", 0, found.start()), cause)

    def _plain_numbers(self, forms: dict[bytes, Form], mark: str, debit_sign: int) -> Parsed:
        """Ints if no cell has a fraction or an exponent, else decimals."""
        signs = {shape: "-" * _is_negative(form, debit_sign) for shape, form in forms.items()}
        cells, text = self.cells, self.text
        if any(signs[shape].encode() + shape[form.body] != shape for shape, form in forms.items()):
            bodies = {shape: form.body for shape, form in forms.items()}
            cut: Iterable[str] = map(getitem, cells, map(bodies.__getitem__, self.shapes))
            cells = list(map(add, map(signs.__getitem__, self.shapes), cut) if any(signs.values()) else cut)
            text = "\n".join(cells)
        if (respelled := spellings.plain(text, mark)) != text:
            cells = respelled.split("\n")
        if POINT in respelled or "e" in respelled or "E" in respelled:
            return list(map(Decimal, cells))
        return list(map(int, cells if max(map(len, forms), default=0) < _INT_DIGITS else map(Decimal, cells)))

    def _converted(self, forms: dict[bytes, Form], mark: str, notation: Notation) -> tuple[Parsed, Notation]:
        measured = {}
        for cell, shape in dict(zip(self.cells, self.shapes, strict=True)).items():
            try:
                measured[cell] = measure(cell, forms[shape], mark, notation)
            except ValueError as cause:
                raise BadCellError(self.cells.index(cell), str(cause)) from None
        found = list(dict.fromkeys(unit for _, unit in measured.values() if unit))
        tick = _tick(
            found,
            notation,
            any(form.style is Style.CLOCK and shape.count(b":") > 1 for shape, form in forms.items()),
        )
        bare = notation.unit or (units.named("B") if notation.letters == "data" and found else None)
        own = {cell: tick if unit == TICK else unit or bare for cell, (_, unit) in measured.items()}
        counts = Counter(own[cell] for cell in self.cells[: limits.SAMPLE_ROWS])
        stating = dict.fromkeys(
            own[cell] for cell, (number, _) in measured.items() if number or own[cell] != bare
        )
        present = sorted(stating, key=lambda unit: -counts[unit])
        for cell, unit in own.items():
            if (unit in present) and (clash := _clash(unit, present)):
                raise BadCellError(self.cells.index(cell), clash)
        known = [unit for unit in present if unit]
        styles = {form.style for form in forms.values()}
        common = notation.unit if notation.unit and Style.CLOCK not in styles else _common_unit(known)
        numbers = {cell: _in_unit(number, own[cell], common) for cell, (number, _) in measured.items()}
        kinds = set(map(type, numbers.values()))
        if len(kinds) > 1:
            widest = Fraction if Fraction in kinds else Decimal
            numbers = {cell: widest(number) for cell, number in numbers.items()}  # type: ignore[arg-type]
        words = [form.word for form in forms.values() if common and meaning(form.word, notation)[0] == common]
        return list(map(numbers.__getitem__, self.cells)), _written_as(notation, common, known, styles, words)


_TOO_LONG = f"is over the limit of {limits.MAX_DIGITS:,} digits"


def meaning(word: str, notation: Notation) -> tuple[Unit | None, int]:
    """The unit or the multiplier that a word is in a column. `m`, `M`, `K` and `B` could be either."""
    unit, factor = units.find(word), units.multiplier(word)
    if word == "m" and notation.letters == "time":
        return units.named("min"), 1
    if word == "k" and notation.letters == "data":
        return units.named("K"), 1
    counts_bytes = unit is not None and unit.dimension == "data"
    if factor and (
        unit is None or notation.letters == "money" or (counts_bytes and notation.letters != "data")
    ):
        return None, factor
    return unit, 1


def measure(cell: str, form: Form, mark: str, notation: Notation) -> tuple[Exact, Unit | None]:
    """One cell's number, and the unit that it states. `ValueError` says what is wrong with it."""
    body = cell[form.body]
    unit, factor = meaning(form.word, notation)
    number: Decimal | Fraction
    if form.style is Style.DASH:
        return 0, None
    if form.style is Style.COMPOUND:
        terms = spellings.terms_of(body, mark)
        unit = terms[-1][1]
        number = (
            sum(Fraction(spellings.number_of(digits, mark)) * own.size for digits, own in terms) / unit.size
        )
    elif form.style is Style.CLOCK:
        number, has_hours = spellings.clock_of(body)
        tick = {"": TICK, "h": units.named("min"), "min": units.named("s")}.get(
            unit.symbol if unit else form.word
        )
        if tick is None:
            raise ValueError("is not a duration")
        unit = units.named("s") if has_hours else tick
    else:
        number = spellings.number_of(body, mark)
    if factor > 1:
        number = Fraction(number) * factor / notation.scale
    if _is_negative(form, notation.debit_sign):
        number = number.copy_negate() if isinstance(number, Decimal) else -number
    return int(number) if isinstance(number, Decimal) and number.as_tuple().exponent == 0 else number, unit


def _in_unit(number: Exact, unit: Unit | None, common: Unit | None) -> Exact:
    if unit and common and unit != common:
        number = Fraction(number) * unit.size / common.size
    return simplest(number) if isinstance(number, Fraction) else number


def _is_negative(form: Form, debit_sign: int) -> bool:
    return form.negative or form.side * debit_sign > 0


def _letters(forms: Iterable[Form], notation: Notation) -> str:
    """What the cells say of letters that have two meanings, or else what the column's name does."""
    words = {form.word for form in forms}
    clear = {unit.dimension for word in words if (unit := units.find(word)) and not units.multiplier(word)}
    if notation.currency or "k" in words:
        return "data" if notation.letters == "data" and not notation.currency else "money"
    if any(form.style is Style.CLOCK for form in forms):
        return "time"
    if not clear and any(form.style is Style.COMPOUND for form in forms):
        return notation.letters or "time"
    return min(clear, default=notation.unit.dimension if notation.unit else notation.letters)


def _tick(found: list[Unit], notation: Notation, has_hours: bool) -> Unit:
    """What the last field of a duration such as 3:45 counts."""
    if has_hours or (notation.unit and notation.unit.symbol == "min"):
        return units.named("s")
    return units.named("min") if notation.unit and notation.unit.symbol == "h" else TICK


def _clash(unit: Unit | None, present: list[Unit | None]) -> str | None:
    first = present[0]
    if (unit and unit.dimension) == (first and first.dimension):
        return None
    if TICK in (unit, first):
        return "is not written as the other durations are; write all as hours:minutes:seconds"
    if unit is None or first is None:
        return f"has {'a' if unit else 'no'} unit, unlike the rest of its column"
    return f"cannot be converted to {first.symbol}, the unit of its column"


def _common_unit(present: list[Unit]) -> Unit | None:
    """The smallest of the units in which all the others are decimals that end."""
    by_size = sorted(present, key=lambda unit: unit.size)
    neat = (
        one
        for one in by_size
        if not any(type(simplest(unit.size / one.size)) is Fraction for unit in present)
    )
    return next(neat, by_size[0] if by_size else None)


def _written_as(
    stated: Notation, unit: Unit | None, present: list[Unit], styles: set[Style], words: list[str]
) -> Notation:
    feet_and_inches = {one.symbol for one in present} == {"ft", "in"}
    style = next((one for one in (Style.CLOCK, Style.COMPOUND, Style.FRACTION) if one in styles), Style.PLAIN)
    if feet_and_inches:
        style = Style.COMPOUND
    timed = (
        unit is not None and unit.dimension in ("time", "clock") and style in (Style.CLOCK, Style.COMPOUND)
    )
    mixed = timed or (len(present) > 1 and not feet_and_inches and unit != stated.unit)
    symbol = min(words, default=unit.symbol if unit and Style.COMPOUND in styles else "")
    return replace(stated, unit=unit, symbol=symbol, mixed=mixed, style=style)
