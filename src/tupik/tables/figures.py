"""A column of cells as exact numbers in one unit.

Cells with plain digits and one unit are read here by whole-text operations, with no Python step for each:
that is what every `map` and `compress` below is for. Fractions, durations and mixed units go to `conversion`.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import reduce
from itertools import compress, count
from operator import add, getitem

from tupik.tables import conversion, limits, spellings, units
from tupik.tables.cells import Typed
from tupik.tables.conversion import Exact, Parsed
from tupik.tables.notation import Notation
from tupik.tables.spellings import COMMA, POINT, BadCellError, Form, NotANumberError, Style, forms_of_shape

__all__ = ["Exact", "Figures", "Parsed"]

_LONG_EXPONENT = re.compile(r"[eE][-+]?([0-9]{4,})")
_INT_DIGITS = 600  # `int` may be set to refuse a longer text
_TOO_LONG = f"is over the limit of {limits.MAX_DIGITS:,} digits"


class Figures:
    """Cells that should be numbers, by shape."""

    def __init__(self, cells: Sequence[str]) -> None:
        self.originals = cells
        typed_classes = [kind for kind in set(map(type, cells)) if issubclass(kind, Typed)]
        self.has_typed = bool(typed_classes)
        """Whether the file stores any cell as a number."""
        self.formats = {kind.format for kind in typed_classes} - {""}
        """The workbook's number formats."""

        text = "\n".join(cells)
        has_line_breaks = text.count("\n") >= len(cells) > 0
        if has_line_breaks or spellings.half_width(text) is not text:
            cells = [spellings.half_width(cell.strip()).replace("\n", "?") for cell in cells]
            text = "\n".join(cells)
        self.cells = cells
        """The cells with ordinary digits, and each on one line."""
        self.text = text
        """The cells, a line each."""
        self.shapes = text.encode(errors="replace").translate(spellings.SHAPE).split(b"\n") if cells else []
        """The shape of each cell."""
        self.forms = {shape: forms_of_shape(shape) for shape in set(self.shapes)}
        """For each distinct shape, its form under each decimal mark with which it is a number."""

    def all_forms(self) -> Iterator[Form]:
        """The form of every distinct shape, under either mark."""
        return (form for by_mark in self.forms.values() for form in by_mark.values())

    def take_for_units(self, dimensions: Collection[str]) -> None:
        """Take each word that is both a currency and a unit of one of these dimensions for the unit."""

        def settled(form: Form) -> Form:
            unit = form.other_sense
            return form.in_other_sense() if unit and unit.dimension in dimensions else form

        self.forms = {
            shape: {mark: settled(form) for mark, form in by_mark.items()}
            for shape, by_mark in self.forms.items()
        }

    def written(self) -> "Figures":
        """The column with 0 for each cell that is stored as a number, and so says nothing of the mark."""
        if not self.has_typed:
            return self
        return Figures(["0" if isinstance(cell, Typed) else cell for cell in self.originals])

    def respelled(self) -> list[str]:
        """The cells as plain text, with a decimal comma in those that are stored as numbers."""
        return [
            cell.replace(POINT, COMMA) + " " if isinstance(cell, Typed) else cell for cell in self.originals
        ]

    def first_row_of(self, shapes: Collection[bytes]) -> int | None:
        """The first row that has one of these shapes of the column's, or None if none is given."""
        if not shapes:
            return None
        return next(compress(count(), map(set(shapes).__contains__, self.shapes)))

    def first_misfit(self, mark: str) -> int | None:
        """The first row that is no number with this decimal mark."""
        return self.first_row_of([shape for shape, by_mark in self.forms.items() if mark not in by_mark])

    def read(self, mark: str, stated: Notation) -> tuple[Parsed, Notation]:
        """The numbers, and how they are written. `stated` is what the column's name says of that.

        >>> numbers, notation = Figures(["1,2 m", "900 mm"]).read(",", Notation())
        >>> numbers, notation.symbol
        ([1200, 900], 'mm')
        """
        if mark == COMMA and self.has_typed:
            respelled = Figures(self.respelled())
            respelled.forms |= {shape: self.forms[shape] for shape in respelled.forms.keys() & self.forms}
            return respelled.read(mark, stated)
        self._check_all_fit(mark)
        forms = {shape: by_mark[mark] for shape, by_mark in self.forms.items()}

        notation = replace(stated, currency=self._currency_under(stated.currency, forms))
        notation = replace(
            notation,
            letters=conversion.letters_of(forms.values(), notation),
            debit_sign=_debit_sign(forms) or notation.debit_sign,
        )
        self._check_dashes(forms, notation)
        self._check_limits()

        words = {form.word for form in forms.values()}
        if len(words) <= 1 and all(form.style is Style.PLAIN for form in forms.values()):
            word = words.pop() if words else ""
            unit, factor = conversion.meaning(word, notation)
            if factor == 1 and (unit is None or stated.unit in (None, unit)):  # there is nothing to convert
                if unit is not None:
                    notation = replace(notation, unit=unit, symbol=word)
                return self._plain_numbers(forms, mark, notation.debit_sign), notation
        return conversion.converted(self.cells, self.shapes, forms, mark, notation)

    def _check_all_fit(self, mark: str) -> None:
        row = self.first_misfit(mark)
        if row is None:
            return
        if sum(map(str.isdigit, self.cells[row])) > limits.MAX_DIGITS:
            raise BadCellError(row, _TOO_LONG)
        raise NotANumberError(row)

    def _currency_under(self, named: str | None, forms: dict[bytes, Form]) -> str | None:
        """The cells' currency, or else the `named` one of the column, which is that of its bare numbers."""
        written = self._currency(forms)
        if not (written and named):
            return written or named
        if units.same_currency(written, named):
            return units.narrower_currency(written, named)
        if any(not form.currency and b"1" in shape for shape, form in forms.items()):  # zeros aside
            row = self.first_row_of([shape for shape, form in forms.items() if form.currency])
            assert row is not None
            raise BadCellError(row, f"is in another currency than {named}, which its column's name states")
        return written

    def _currency(self, forms: dict[bytes, Form]) -> str | None:
        """The column's one currency. Amounts in two cannot be added up."""
        currencies = {form.currency for form in forms.values() if form.currency}
        if len(currencies) < 2:
            return currencies.pop() if currencies else None

        seen: list[str] = []
        for shape in dict.fromkeys(self.shapes):  # from the top, so that the error is at the first to differ
            currency = forms[shape].currency
            if not currency:
                continue
            for earlier in seen:
                if not units.same_currency(earlier, currency):
                    raise BadCellError(self.shapes.index(shape), f"is in another currency than {earlier}")
            seen.append(currency)
        return reduce(units.narrower_currency, seen)

    def _check_dashes(self, forms: dict[bytes, Form], notation: Notation) -> None:
        """A dash is a zero among sums of money. Elsewhere it stands for a number that is not known."""
        if notation.currency:
            return
        row = self.first_row_of([shape for shape, form in forms.items() if form.style is Style.DASH])
        if row is not None:
            raise NotANumberError(row)

    def _check_limits(self) -> None:
        too_long = [
            shape for shape in self.forms if shape.count(b"0") + shape.count(b"1") > limits.MAX_DIGITS
        ]
        row = self.first_row_of(too_long)
        if row is not None:
            raise BadCellError(row, _TOO_LONG)

        if any(b"e" in shape or b"E" in shape for shape in self.forms):
            text = spellings.plain(self.text, POINT)
            for exponent in _LONG_EXPONENT.finditer(text):
                if Decimal(exponent[1]) > limits.MAX_EXPONENT:
                    row = text.count("\n", 0, exponent.start())
                    raise BadCellError(row, f"has an exponent beyond the limit of ±{limits.MAX_EXPONENT}")

    def _plain_numbers(self, forms: dict[bytes, Form], mark: str, debit_sign: int) -> Parsed:
        """Ints if no cell has a fraction or an exponent, else decimals."""
        cells = self.cells
        text = self.text

        # Cut each cell down to a minus and its body, unless every cell is no more than that already.
        signs = {
            shape: "-" if conversion.is_negative(form, debit_sign) else "" for shape, form in forms.items()
        }
        if any(signs[shape].encode() + shape[form.body] != shape for shape, form in forms.items()):
            bodies = {shape: form.body for shape, form in forms.items()}
            cut: Iterable[str] = map(getitem, cells, map(bodies.__getitem__, self.shapes))
            if any(signs.values()):
                cut = map(add, map(signs.__getitem__, self.shapes), cut)
            cells = list(cut)
            text = "\n".join(cells)

        # Drop the groupers and turn the mark into a point, in all the cells at once.
        respelled = spellings.plain(text, mark)
        if respelled != text:
            cells = respelled.split("\n")

        if POINT in respelled or "e" in respelled or "E" in respelled:
            return list(map(Decimal, cells))
        if max(map(len, forms), default=0) >= _INT_DIGITS:
            return list(map(int, map(Decimal, cells)))
        return list(map(int, cells))


def _debit_sign(forms: dict[bytes, Form]) -> int:
    """The sign to give debits: 1 if every amount is one, -1 beside other amounts, and 0 if no cell says."""
    sides = {form.side for form in forms.values()} - {0}
    if not sides:
        return 0
    has_unmarked = any(not form.side and b"1" in shape for shape, form in forms.items())  # zeros aside
    return 1 if sides == {-1} and not has_unmarked else -1
