"""Rows that sum up other rows, found by arithmetic.

A row is left out if its label or its place suggests a total and the numbers bear that out, or if the
numbers agree too well for chance. A sum that chance could explain, as in 3, 5, 8, stays, with a note.
"""

import math
from collections.abc import Collection, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from operator import mul, sub
from statistics import median
from typing import Any

from tupik.model.decimals import number_text
from tupik.tables.figures import Parsed
from tupik.tables.non_items import Label
from tupik.tables.table import Table, filled, quoted

_LONG_ODDS = 1000
"""A sum is no chance if it is at least this many times the numbers' common divisor."""
_NOTED_ODDS = 100
_SLIGHT_ODDS = 12
_SCANNED_ROWS = 20_000
_REASON = "the total of other rows"


class Totals:
    """The search in some columns of numbers. `unstated` holds the rows and columns that have no number."""

    def __init__(
        self,
        table: Table,
        columns: dict[int, Parsed],
        copies: Parsed | None,
        unstated: Collection[tuple[int, int]],
    ) -> None:
        self._table, self._columns, self._copies, self._unstated = table, columns, copies, unstated
        self.reasons: dict[int, str] = {}

    def find(self, labels: dict[int, tuple[Label, str]], kept: Collection[int]) -> dict[int, str]:
        """The reason for each row to leave out. The lines in `kept` are items whatever they look like."""
        self._kept = {row for row, line in enumerate(self._table.lines) if line in kept} if kept else set()
        labels = {row: label for row, label in sorted(labels.items()) if row not in self._kept}
        if labels:
            self._labelled(labels)
        if self._table.by_hand:
            self._unlabelled()
        for row, (label, text) in labels.items():
            if row not in self.reasons:
                self._doubt(
                    row,
                    label,
                    text,
                    is_last=all(later in self.reasons for later in range(row + 1, len(self._table.rows))),
                )
        return self.reasons

    def _labelled(self, labels: dict[int, tuple[Label, str]]) -> None:
        """Hold each suspect to the runs of items that end just above it, or start just below."""
        runs = {column: [_Run(numbers)] for column, numbers in self._columns.items()}
        for column, numbers in self._columns.items() if self._copies else ():
            runs[column].append(_Run(list(map(mul, numbers, self._copies or ()))))
        suspects = list(labels)
        for row, following in zip(suspects, [*suspects[1:], len(self._table.rows)], strict=True):
            label = labels[row][0]
            stated = {
                column: own[row]
                for column, own in self._columns.items()
                if (row, column) not in self._unstated
            }
            for run in (run for both in runs.values() for run in both):
                run.advance(row)
            if label is Label.AVERAGE:
                found = all(runs[column][0].has_average(number) for column, number in stated.items())
            else:
                found = all(
                    any(run.explains(number, label, following, len(labels) > 1) for run in runs[column])
                    for column, number in stated.items()
                )
            found = found and bool(stated)
            odds = math.prod(_odds(self._columns[column][max(row - 9, 0) : row + 1]) for column in stated)
            if (
                found
                and label is Label.MENTION
                and len(labels) == 1
                and odds < _SLIGHT_ODDS
                and following > row + 1
            ):
                self._judge(row, odds, is_edge=True, is_first=False)
            elif found and (label is Label.TOTAL or any(stated.values())):
                self.reasons[row] = "an average of other rows" if label is Label.AVERAGE else _REASON
                for run in (run for both in runs.values() for run in both):
                    run.close(row)

    def _unlabelled(self) -> None:
        """Look for sums that no known word marks: a chain of subtotals, a last row, and a first."""
        rows: Sequence[int] = range(len(self._table.rows))
        columns = list(self._columns.values())
        if self.reasons:
            rows = [row for row in rows if row not in self.reasons]
            columns = [list(map(numbers.__getitem__, rows)) for numbers in columns]
        if len(rows) < 3 or len(self._table.rows) - 1 in self.reasons:
            return
        chain = _chain(columns)
        ends = bool(chain) and chain[-1][1] >= len(rows) - 2 and len(chain) > 1
        chain = chain if ends or (chain and chain[-1][1] < len(rows) - 1) else []
        each = [math.prod(_odds(own[start : place + 1]) for own in columns) for start, place in chain]
        for (_, place), odds in zip(chain, each, strict=True):
            self._judge(rows[place], math.prod(each[:9]) if ends else odds, is_edge=ends, is_first=False)
        if skipped := {place for _, place in chain if rows[place] in self.reasons}:
            rest = [place for place in range(len(rows)) if place not in skipped]
            rows, columns = [rows[at] for at in rest], [[own[at] for at in rest] for own in columns]
        sums: list[Any] = list(map(sum, columns))
        for place in (-1, 0) if len(rows) > 2 else ():
            if all(2 * numbers[place] == total != 0 for numbers, total in zip(columns, sums, strict=True)):
                doubles = (
                    place and len(rows) > 3 and all(2 * numbers[-2] == numbers[-1] for numbers in columns)
                )
                odds = 1 if doubles else math.prod(map(_odds, columns))
                self._judge(rows[place], odds, is_edge=True, is_first=place == 0)

    def _judge(self, row: int, odds: float, is_edge: bool, is_first: bool) -> None:
        table = self._table
        line, neighbour = table.lines[row], table.rows[row + 1 if is_first else row - 1]
        apart = table.lines[row + is_first] in table.breaks
        # An entry with its own date and number, such as a payment, may well equal those before it.
        like_an_item = len(filled(table.rows[row])) >= len(filled(neighbour)) > len(self._columns) + 1
        sparser = len(filled(table.rows[row])) < len(filled(neighbour))
        if row in self._kept or row in self.reasons:
            return
        if (is_edge and apart and (odds >= _NOTED_ODDS or len(table.rows) > 3)) or (
            odds >= _LONG_ODDS and (sparser or (is_edge and not like_an_item and not is_first))
        ):
            self.reasons[row] = f"{_REASON} (--keep-row keeps one that is an item)"
        elif (is_edge and not (is_first and len(table.rows) < 4)) or odds >= _NOTED_ODDS:
            table.remark(
                f"{table.unit} {line} equals the sum of the rows"
                f" {'below' if is_first else 'above'} it, and is kept"
                f" as an item; if it is a total, give --skip-row {line}"
            )

    def _doubt(self, row: int, label: Label, text: str, is_last: bool) -> None:
        """A row that is called a total and is none is refused at the foot, and noted elsewhere."""
        table, line = self._table, self._table.lines[row]
        if label is Label.TOTAL and is_last and row:
            items = [at for at in range(row) if at not in self.reasons]
            sums = {column: sum(map(own.__getitem__, items)) for column, own in self._columns.items()}
            stated = [column for column in sums if (row, column) not in self._unstated] or list(sums)
            column = next((at for at in stated if sums[at] != self._columns[at][row]), stated[0])
            raise table.error(
                row,
                column,
                f"the row {quoted(text)} has {quoted(table.rows[row][column])}, but the column adds up to"
                f" {number_text(sums[column])}; correct it, or give --skip-row {line},"
                f" or --keep-row {line} if it is an item",
            )
        if label in (Label.TOTAL, Label.AVERAGE) or (label is Label.MENTION and is_last):
            table.remark(
                f"{table.unit} {line} ({quoted(text)}) does not sum up other rows, and is kept as an item;"
                f" if it is none, give --skip-row {line}"
            )


class _Run:
    """The running sums of a column's items down to some row, which leave out the totals among them."""

    def __init__(self, numbers: Sequence[Any]) -> None:
        self._numbers, self._row, self._items = numbers, 0, list[Any]()
        self._sum: Any = 0
        self._seen = {0: 0}
        """For each running sum, the fewest items that had it."""
        self._starts: list[tuple[Any, int]] = [(0, 0)]

    def advance(self, row: int) -> None:
        more = self._numbers[self._row : row]
        sums = list(accumulate(more, initial=self._sum))
        for items, total in enumerate(sums, len(self._items)):
            self._seen.setdefault(total, items)
        self._items += more
        self._sum, self._row = sums[-1], row

    def close(self, row: int) -> None:
        """The row is a total: no item, and the start of a new group."""
        self._row = row + 1
        self._starts.append((self._sum, len(self._items)))

    def explains(self, number: Any, label: Label, following: int, has_fellows: bool) -> bool:
        """Whether a number is the sum of a run of items. The weaker its label, the fewer runs count."""
        count, named = len(self._items), label is not Label.UNNAMED
        least = 1 if label is Label.TOTAL or len(self._starts) > 1 or (named and has_fellows) else 2
        for start, before in {self._starts[0], *self._starts[-30:]}:
            slack = _rounding(number, count - before) if named else 0
            if count - before >= least and abs(self._sum - start - number) <= slack:
                return True
        if (label is Label.TOTAL or (named and has_fellows)) and count - self._seen.get(
            self._sum - number, count
        ) >= least:
            return True
        below = self._numbers[self._row + 1 : following]
        opens = self._starts[-1][1] == count or named
        return opens and len(below) > 1 and number in (sum(below), self._row == 0 and sum(self._numbers[1:]))

    def has_average(self, number: Any) -> bool:
        if len(self._items) < 2:
            return False
        places = -int(number.as_tuple().exponent) if isinstance(number, Decimal) else 0
        slack = max(Fraction(10) ** -int(places) / 2, abs(Fraction(number)) / 10**12)
        middles = Fraction(self._sum) / len(self._items), median(map(Fraction, self._items))
        return any(abs(middle - Fraction(number)) <= slack for middle in middles)


def _rounding(total: Any, items: int) -> Any:
    """How far the sum of rounded numbers may be from their rounded sum. Whole numbers must agree."""
    if not isinstance(total, Decimal) or (exponent := int(total.as_tuple().exponent)) >= 0:
        return 0
    return max(Decimal(5 * (items + 1)).scaleb(min(exponent, -2) - 1), abs(total).scaleb(-13))


def _chain(columns: list[Parsed]) -> list[tuple[int, int]]:
    """From the top, each row that is the sum of two or more rows since the last such; with its first row."""
    numbers: list[Any] = columns[0][:_SCANNED_ROWS]
    sums = list(accumulate(numbers, initial=0))
    starts = list(map(sub, sums, numbers))  # the running sum at which a group would have had to start
    chain, start, place = list[tuple[int, int]](), 0, 2
    while True:
        try:
            place = starts.index(sums[start], place)
        except ValueError:
            return chain
        if not numbers[place] or any(sum(own[start:place]) != own[place] for own in columns[1:]):
            return chain
        chain.append((start, place))
        start, place = place + 1, place + 3


def _odds(numbers: Parsed) -> int:
    """How many values a sum of such numbers could as well have had."""
    exact = list(map(Fraction, numbers[-200:]))
    unit = Fraction(
        math.gcd(*(one.numerator for one in exact)), math.lcm(*(one.denominator for one in exact))
    )
    return min(int(max(map(abs, exact)) / unit), 10**9) if unit else 1
