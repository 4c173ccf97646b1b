"""The arithmetic by which totals are found: sums of runs of items, and the odds that one is chance."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from operator import sub
from statistics import median
from typing import Any, NamedTuple

from tupik.tables.figures import Parsed
from tupik.tables.non_items import Label

# Each of these bounds the time that a long table takes, at the cost of missing a total beyond it.
_CHAIN_ROWS = 20_000
_MOST_GROUPS_SPANNED = 30
_ODDS_NUMBERS = 200

_LONGEST_ODDS = 10**9


class _Start(NamedTuple):
    """Where a group begins: the sum and the count of the items above it."""

    total: Any
    items: int


class RunningSums:
    """The running sums of a column's items down to some row, which leave out the totals among them."""

    def __init__(self, numbers: Sequence[Any]) -> None:
        self._numbers = numbers
        self._row = 0
        """The first row that has been neither added nor found to be a total."""
        self._items: list[Any] = []
        self._total: Any = 0
        self._items_at_total = {0: 0}
        """For each running sum, the fewest items that had it."""
        self._starts = [_Start(0, 0)]

    def advance(self, row: int) -> None:
        """Take the rows above this one for items."""
        more = self._numbers[self._row : row]
        totals = list(accumulate(more, initial=self._total))
        for items, total in enumerate(totals, len(self._items)):
            self._items_at_total.setdefault(total, items)
        self._items += more
        self._total = totals[-1]
        self._row = row

    def close(self, row: int) -> None:
        """The row is a total: no item, and the start of a new group."""
        self._row = row + 1
        self._starts.append(_Start(self._total, len(self._items)))

    def explains(self, number: Any, label: Label, next_suspect: int, is_alone: bool) -> bool:
        """Whether the number in the present row is the sum of a run of items.

        The weaker its label, the fewer runs count. `is_alone` says that the table has no other suspect.
        """
        if isinstance(self._total, Fraction):  # as a decimal times a fraction of a copy is
            number = Fraction(number)
        is_named = label is not Label.UNNAMED
        is_credible = label is Label.TOTAL or (is_named and not is_alone)
        has_groups = len(self._starts) > 1
        fewest_items = 1 if is_credible or has_groups else 2
        if self._sums_whole_groups(number, fewest_items, may_be_rounded=is_named):
            return True
        if is_credible and self._sums_any_run_above(number):
            return True
        opens_a_group = self._starts[-1].items == len(self._items)
        return (is_named or opens_a_group) and self._sums_the_rows_below(number, next_suspect)

    def has_average(self, number: Any) -> bool:
        """Whether a number is the mean or the median of the items so far, as far as its digits go."""
        if len(self._items) < 2:
            return False
        exponent = int(number.as_tuple().exponent) if isinstance(number, Decimal) else 0
        half_the_last_digit = Fraction(10) ** exponent / 2
        float_error = abs(Fraction(number)) / 10**12
        slack = max(half_the_last_digit, float_error)
        middles = Fraction(self._total) / len(self._items), median(map(Fraction, self._items))
        return any(abs(middle - Fraction(number)) <= slack for middle in middles)

    def _sums_whole_groups(self, number: Any, fewest_items: int, *, may_be_rounded: bool) -> bool:
        """Whether it is the sum of the items since the top, or since one of the last totals."""
        for start in {self._starts[0], *self._starts[-_MOST_GROUPS_SPANNED:]}:
            items = len(self._items) - start.items
            slack = _rounding_slack(number, items) if may_be_rounded else 0
            if items >= fewest_items and abs(self._total - start.total - number) <= slack:
                return True
        return False

    def _sums_any_run_above(self, number: Any) -> bool:
        items_before = self._items_at_total.get(self._total - number)
        return items_before is not None and items_before < len(self._items)

    def _sums_the_rows_below(self, number: Any, next_suspect: int) -> bool:
        """Whether it heads the rows down to the next suspect, or from the first row all the rest."""
        below = self._numbers[self._row + 1 : next_suspect]
        if len(below) < 2:
            return False
        if number == sum(below):
            return True
        return self._row == 0 and bool(number == sum(self._numbers[1:]))


def _rounding_slack(total: Any, items: int) -> Any:
    """How far the sum of rounded numbers may be from their rounded sum. Whole numbers must agree."""
    exponent = int(total.as_tuple().exponent) if isinstance(total, Decimal) else 0
    if exponent >= 0:
        return 0
    # Each item, and the total, may be out by half a cent, or by half of a finer last digit.
    halves = Decimal(5 * (items + 1)).scaleb(min(exponent, -2) - 1)
    float_error = abs(total).scaleb(-13)
    return max(halves, float_error)


class Group(NamedTuple):
    """The position of a group's first item, and that of the subtotal which ends it."""

    start: int
    total: int


def chain_of_subtotals(columns: list[Parsed]) -> list[Group]:
    """From the top, each row that in every column is the sum of two or more rows since the last such."""
    numbers = columns[0][:_CHAIN_ROWS]
    sums_above = list(accumulate(numbers, initial=0))
    # A row closes a group if the sum above the group is the sum above the row, less the row. So `index`
    # finds the next subtotal, with no Python step for each row.
    sums_above_group = list(map(sub, sums_above, numbers))

    chain: list[Group] = []
    start = 0
    while True:
        try:
            total = sums_above_group.index(sums_above[start], start + 2)
        except ValueError:
            return chain
        if not numbers[total] or any(sum(other[start:total]) != other[total] for other in columns[1:]):
            return chain
        chain.append(Group(start, total))
        start = total + 1


def odds_against_chance(numbers: Parsed) -> int:
    """How many values a sum of such numbers could as well have had: the largest over their common divisor."""
    exact = list(map(Fraction, numbers[-_ODDS_NUMBERS:]))
    numerators = [number.numerator for number in exact]
    denominators = [number.denominator for number in exact]
    divisor = Fraction(math.gcd(*numerators), math.lcm(*denominators))
    if not divisor:
        return 1
    return min(int(max(map(abs, exact)) / divisor), _LONGEST_ODDS)
