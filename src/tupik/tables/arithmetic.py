"""Columns that are worked out from others: products, sums and running balances.

Arithmetic needs no vocabulary, so it tells columns apart in any language. It is done in floats on the first
rows, and only steers the choice of columns: no number from here enters an answer.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations, islice, pairwise, permutations
from statistics import median
from typing import NamedTuple

from tupik.tables import conversion
from tupik.tables.cells import Typed
from tupik.tables.notation import Notation
from tupik.tables.spellings import COMMA, POINT, BadNumberError, forms_of
from tupik.tables.table import Table

# Each of these bounds the time that a large table takes, at the cost of missing a relation beyond it.
_ROWS = 40
_COLUMNS = 40
_MOST_TERMS = 9
_MOST_COUNTS = 6
_GLANCE_ROWS = 4
_LONGEST_CELL = 40
_LARGEST = 10**30

# Between the units in which a piece and a total may be given: metric ones, inches and feet.
_RATIOS = 10, 100, 1000, 12, 25.4, 304.8
_FACTORS = 1, *_RATIOS, *(1 / ratio for ratio in _RATIOS)

_FLOAT_ERROR = 1e-9
_MOST_ROUNDING = 0.03
"""Rounding explains no more than this share of a number, or small whole numbers would agree by chance."""
_MOST_ALLOWANCE = 0.2
_LEAST_AGREEING = 0.8
"""The share of rows that must bear a relation out. The rest may be subtotals, or have been typed over."""


class _Figure(NamedTuple):
    number: float
    rounding: float
    """Half of its last digit."""


class Product(NamedTuple):
    """Three columns, of which `total` is `copies` times `each`."""

    total: int
    copies: int
    each: int


class Arithmetic:
    """The relations between a table's columns of numbers. A column is read only when it is asked about."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._rows = table.rows[:_ROWS]
        self._read: dict[int, list[_Figure | None]] = {}
        self._products: dict[tuple[int, int], list[Product]] = {}

    @cached_property
    def columns(self) -> list[int]:
        """The columns of numbers."""
        return list(islice(filter(self._table.has_figures, self._table.columns), _COLUMNS))

    def numbers(self, column: int) -> list[float]:
        """The numbers that a column has in the first rows."""
        return [figure.number for figure in self._figures(column) if figure]

    def pairs(self, first: int, second: int) -> list[tuple[float, float]]:
        """The numbers of the rows that fill both columns."""
        return list(self.pairs_by_row(first, second).values())

    def pairs_by_row(self, first: int, second: int) -> dict[int, tuple[float, float]]:
        """The same, each under its row."""
        rows = enumerate(zip(self._figures(first), self._figures(second), strict=True))
        return {row: (one.number, other.number) for row, (one, other) in rows if one and other}

    def typical(self, column: int) -> float:
        """A column's median."""
        return median(self.numbers(column) or [0])

    def are_counts(self, column: int) -> bool:
        """Whether a column has only whole numbers, none negative."""
        numbers = self.numbers(column)
        return any(numbers) and all(number >= 0 and number.is_integer() for number in numbers)

    def are_equal(self, first: int, second: int) -> bool:
        """Whether two columns say the same in every row."""
        if self._figures(first) != self._figures(second):
            return False
        return len(self._table.rows) <= _ROWS or self._table.column(first) == self._table.column(second)

    def products(self, counts: Iterable[int], fewest_rows: int) -> Iterator[Product]:
        """The columns that are one of `counts` times another, in at least so many rows of several copies."""
        for count in islice(filter(self.are_counts, counts), _MOST_COUNTS):
            if (count, fewest_rows) not in self._products:
                others = [column for column in self.columns if column != count]
                possible = (Product(total, count, each) for total, each in permutations(others, 2))
                found = [product for product in possible if self._is_product(product, fewest_rows)]
                self._products[count, fewest_rows] = found
            yield from self._products[count, fewest_rows]

    def is_about(self, product: Product) -> bool:
        """Whether a total is its count times its other number, but for an allowance such as laps or waste."""
        rows = [row for row in self._filled(*product) if all(figure.number for figure in row)]
        factors = [total.number / (count.number * each.number) for total, count, each in rows]
        counts_differ = len({count.number for _, count, _ in rows}) > 1
        return counts_differ and any(
            all(abs(factor / unit - 1) <= _MOST_ALLOWANCE for factor in factors) for unit in _FACTORS
        )

    def terms_of(self, total: int, among: Iterable[int]) -> tuple[int, ...]:
        """The two or more columns that add up to this one, if any do. An empty cell counts as 0."""
        possible = [column for column in among if column != total and self._may_be_a_term(column, total)]
        possible.sort(key=lambda column: abs(column - total))
        del possible[_MOST_TERMS:]
        for size in range(2, len(possible) + 1):
            for terms in combinations(possible, size):
                if self.is_sum(total, terms):
                    return terms
        return ()

    def is_sum(self, total: int, terms: Sequence[int]) -> bool:
        """Whether a column is the sum of these in every row that fills it, and there are several."""
        rows = 0
        for whole, *parts in zip(*map(self._figures, (total, *terms)), strict=True):
            stated = [part for part in parts if part]
            if whole is None or not stated:
                continue
            # Whole numbers must agree, while cents may each have been rounded.
            rounding = sum(figure.rounding for figure in (whole, *stated) if not figure.number.is_integer())
            if not _is_near(whole.number, sum(part.number for part in stated), rounding):
                return False
            rows += 1
        return rows > 1

    def is_running(self, balance: int, amount: int) -> bool:
        """Whether a column mostly moves by each row's amount, be the newest row first or last."""
        rows = self.pairs(balance, amount)
        for ordered in rows, rows[::-1]:
            steps = [
                _is_near(abs(after - before), abs(change), 0)
                for (before, _), (after, change) in pairwise(ordered)
                if before and after  # a step from or to nothing is just an invoice beside a paid one
            ]
            if 2 * sum(steps) > len(steps):
                return True
        return False

    def _is_product(self, product: Product, fewest_rows: int) -> bool:
        if self._fails_at_a_glance(product):
            return False
        rows = [row for row in self._filled(*product) if all(figure.number for figure in row)]
        several = [row for row in rows if row[1].number > 1]
        if len(rows) < 2 or len(several) < fewest_rows:
            return False
        # If the count never changes, it cannot be told from a change of unit.
        counts_differ = len({count.number for _, count, _ in rows}) > 1
        factors = _FACTORS if counts_differ or rows[0][1].number not in _RATIOS else (1,)
        return any(_multiply(several, factor) and _multiply(rows, factor) for factor in factors)

    def _fails_at_a_glance(self, product: Product) -> bool:
        """Whether the first rows are far from any one factor. Most trios of columns end here."""
        rows = islice(zip(*map(self._figures, product), strict=True), _GLANCE_ROWS)
        factors = sorted(
            total.number / (count.number * each.number)
            for total, count, each in rows
            if total and count and each and count.number * each.number
        )
        are_apart = (higher - lower > 2 * _MOST_ROUNDING * abs(higher) for lower, higher in pairwise(factors))
        return len(factors) == _GLANCE_ROWS and sum(are_apart) > 1

    def _may_be_a_term(self, column: int, total: int) -> bool:
        pairs = self.pairs(column, total)
        return any(part for part, _ in pairs) and all(abs(part) <= abs(whole) for part, whole in pairs)

    def _filled(self, *columns: int) -> list[tuple[_Figure, ...]]:
        rows = zip(*map(self._figures, columns), strict=True)
        return [row for row in rows if all(row)]

    def _figures(self, column: int) -> list[_Figure | None]:
        if column not in self._read:
            cells = [row[column] for row in self._rows]
            mark = self._likely_mark(cells)
            self._read[column] = [_figure_in(cell, mark) for cell in cells]
        return self._read[column]

    def _likely_mark(self, cells: list[str]) -> str:
        """The decimal mark with which more of the cells are numbers. The table's is not yet settled."""
        forms = [forms_of(cell) for cell in cells if not isinstance(cell, Typed)]
        usual = self._table.mark or (COMMA if self._table.separator == ";" else POINT)
        return max(usual, POINT, COMMA, key=lambda mark: sum(mark in by_mark for by_mark in forms))


def _multiply(rows: Sequence[Sequence[_Figure]], factor: float) -> bool:
    """Whether enough rows have a total that is their count times their other number, times `factor`."""
    misfits_left = len(rows) - _LEAST_AGREEING * len(rows) + _FLOAT_ERROR
    for total, count, each in rows:
        rounding = total.rounding
        if not each.number.is_integer():
            rounding += count.number * each.rounding * factor
        if not _is_near(total.number, count.number * each.number * factor, rounding):
            misfits_left -= 1
            if misfits_left < 0:
                return False
    return True


def _is_near(stated: float, worked_out: float, rounding: float) -> bool:
    slack = min(rounding, _MOST_ROUNDING * abs(stated)) + _FLOAT_ERROR * abs(stated)
    return abs(stated - worked_out) <= slack


def _figure_in(cell: str, mark: str) -> _Figure | None:
    """A cell's number, in the smallest unit of its dimension if it states a unit."""
    if isinstance(cell, Typed):
        mark = POINT
    form = forms_of(cell).get(mark) if len(cell) <= _LONGEST_CELL else None
    if form is None or "e" in cell[form.body].lower():  # an exponent may be beyond any float
        return None
    try:
        number, unit = conversion.measure(cell, form, mark, Notation())
    except (BadNumberError, ArithmeticError, ValueError):
        return None
    if not -_LARGEST < number < _LARGEST:
        return None
    size = float(unit.size) if unit else 1.0
    places = len(cell[form.body].partition(mark)[2])
    return _Figure(float(number) * size, size * 10.0**-places / 2)
