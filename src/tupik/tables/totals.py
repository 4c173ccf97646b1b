"""Rows that sum up other rows, found by arithmetic.

A row is left out if its label or its place suggests a total and the numbers bear that out, or if the
numbers agree too well for chance. A sum that chance could explain, as in 3, 5, 8, stays, with a note.
"""

import math
from collections.abc import Collection, Sequence
from operator import mul
from typing import Any

from tupik.model.decimals import number_text
from tupik.model.errors import InputError
from tupik.model.notes import Text, give, setting
from tupik.tables.conversion import Parsed, of_one_kind
from tupik.tables.non_items import Label, Suspect
from tupik.tables.running_sums import RunningSums, chain_of_subtotals, odds_against_chance
from tupik.tables.table import Table, filled, quoted

# The odds against a sum's being chance. Lower limits would take more items for totals, and note more rows.
_LONG_ODDS = 1000
"""From here, a sum is a total even with no label."""
_NOTED_ODDS = 100
"""From here it is worth a note, and is a total if a gap sets it apart."""
_SLIGHT_ODDS = 12
"""Below this, even a name such as "Total Gym" does not make it one."""

_ODDS_ROWS = 9
"""The odds of a labelled row are judged by this many rows above it, and a chain's by as many groups."""

_TOTAL = "the total of other rows"
_UNLABELLED_TOTAL = f"{_TOTAL} (" + setting("keep-row") + " keeps one that is an item)"


class Totals:
    """The search in some columns of numbers.

    `unstated` holds the row and column of each cell that has no number, and was read as 0. The `kept_lines`
    are items whatever they look like.
    """

    def __init__(
        self,
        table: Table,
        columns: dict[int, Parsed],
        copies: Parsed | None,
        unstated: Collection[tuple[int, int]],
        kept_lines: Collection[int],
    ) -> None:
        self._table = table
        self._columns = columns
        self._copies = copies
        self._unstated = unstated
        self._kept: set[int] = set()
        if kept_lines:
            self._kept = {row for row, line in enumerate(table.lines) if line in kept_lines}
        self._reasons: dict[int, Text] = {}

    def find(self, suspects: dict[int, Suspect]) -> dict[int, Text]:
        """The reason for each row to leave out."""
        suspects = {row: suspects[row] for row in sorted(suspects) if row not in self._kept}
        if suspects:
            self._check_suspects(suspects)
        if self._table.by_hand:
            self._find_unlabelled()
        for row, suspect in suspects.items():
            if row not in self._reasons:
                self._report_false_total(row, suspect)
        return self._reasons

    # Rows with a label

    def _check_suspects(self, suspects: dict[int, Suspect]) -> None:
        """Hold each suspect to the runs of items that end just above it, or start just below."""
        # A total may add up a column as it stands, or each number times its copies.
        sums = {column: [RunningSums(numbers)] for column, numbers in self._columns.items()}
        if self._copies:
            for column, numbers in self._columns.items():
                products = map(mul, *of_one_kind(numbers, self._copies))
                sums[column].append(RunningSums(list(products)))
        all_sums = [running for ways in sums.values() for running in ways]

        rows = list(suspects)
        is_alone = len(rows) == 1
        for row, next_suspect in zip(rows, [*rows[1:], len(self._table.rows)], strict=True):
            label = suspects[row].label
            stated = self._stated_in(row)
            for running in all_sums:
                running.advance(row)
            if not stated or not _all_agree(sums, stated, label, next_suspect, is_alone):
                continue

            is_above_items = next_suspect > row + 1
            if label is Label.MENTION and is_alone and is_above_items:
                odds = self._odds_at(row, stated)
                if odds < _SLIGHT_ODDS:
                    self._judge(row, odds, is_edge=True, is_first=False)
                    continue
            if label is Label.TOTAL or any(stated.values()):  # zeros bear out no weaker label
                self._reasons[row] = "an average of other rows" if label is Label.AVERAGE else _TOTAL
                for running in all_sums:
                    running.close(row)

    def _stated_in(self, row: int) -> dict[int, Any]:
        """The numbers that a row has, by column."""
        return {
            column: numbers[row]
            for column, numbers in self._columns.items()
            if (row, column) not in self._unstated
        }

    def _odds_at(self, row: int, columns: Collection[int]) -> int:
        nearby = slice(max(row - _ODDS_ROWS, 0), row + 1)
        return math.prod(odds_against_chance(self._columns[column][nearby]) for column in columns)

    def _report_false_total(self, row: int, suspect: Suspect) -> None:
        """A row that is called a total and is none is refused at the foot, and noted elsewhere."""
        table = self._table
        line = table.lines[row]
        is_last = all(later in self._reasons for later in range(row + 1, len(table.rows)))
        if suspect.label is Label.TOTAL and is_last and row > 0:
            raise self._wrong_total(row, suspect)
        if suspect.label in (Label.TOTAL, Label.AVERAGE) or (suspect.label is Label.MENTION and is_last):
            place = f"{table.unit} {line} ({quoted(suspect.text)})"
            fact = f"{place} does not sum up other rows, and is kept as an item"
            table.remark(f"{fact}; if it is none, " + give("skip-row", line), line=line)

    def _wrong_total(self, row: int, suspect: Suspect) -> InputError:
        """The error at the first number of a closing total that is not its column's sum."""
        table = self._table
        line = table.lines[row]
        items = [above for above in range(row) if above not in self._reasons]
        sums = {column: sum(map(numbers.__getitem__, items)) for column, numbers in self._columns.items()}
        stated = list(self._stated_in(row) or self._columns)
        wrong = [column for column in stated if sums[column] != self._columns[column][row]]
        column = (wrong or stated)[0]

        claim = f"the row {quoted(suspect.text)} has {quoted(table.rows[row][column])}"
        truth = f"the column adds up to {number_text(sums[column])}"
        advice = (
            give("skip-row", line) + " to leave it out, or " + setting("keep-row", line) + " if it is an item"
        )
        return table.error(row, column, f"{claim}, but {truth}; correct it, or " + advice)

    # Rows with none

    def _find_unlabelled(self) -> None:
        """Look for sums that no known word marks: a chain of subtotals, a last row, and a first."""
        rows: Sequence[int] = range(len(self._table.rows))
        columns = list(self._columns.values())
        if self._reasons:
            rows, columns = self._still_items()
        if len(rows) < 3 or len(self._table.rows) - 1 in self._reasons:
            return

        left_out = len(self._reasons)
        self._judge_chain(rows, columns)
        if len(self._reasons) > left_out:
            rows, columns = self._still_items()
        if len(rows) >= 3:
            self._judge_ends(rows, columns)

    def _still_items(self) -> tuple[list[int], list[Parsed]]:
        """The rows that have not been left out, and their numbers in each column."""
        rows = [row for row in range(len(self._table.rows)) if row not in self._reasons]
        return rows, [list(map(numbers.__getitem__, rows)) for numbers in self._columns.values()]

    def _judge_chain(self, rows: Sequence[int], columns: list[Parsed]) -> None:
        """Judge the subtotals of groups that follow one another from the top."""
        chain = chain_of_subtotals(columns)
        if not chain:
            return
        rows_after = len(rows) - 1 - chain[-1].total
        if len(chain) == 1 and not rows_after:
            return  # a lone total at the foot is for `_judge_ends`

        # Groups that fill the table, but for a grand total, bear one another out.
        fills_the_table = len(chain) > 1 and rows_after <= 1
        odds_of_each = [
            math.prod(odds_against_chance(numbers[group.start : group.total + 1]) for numbers in columns)
            for group in chain
        ]
        odds_together = math.prod(odds_of_each[:_ODDS_ROWS])
        for group, odds_alone in zip(chain, odds_of_each, strict=True):
            odds = odds_together if fills_the_table else odds_alone
            self._judge(rows[group.total], odds, is_edge=fills_the_table, is_first=False)

    def _judge_ends(self, rows: Sequence[int], columns: list[Parsed]) -> None:
        """Judge the last row and the first, if either is the sum of all the others."""
        sums: list[Any] = list(map(sum, columns))

        def is_half_of_all(position: int) -> bool:
            return all(
                2 * numbers[position] == total != 0 for numbers, total in zip(columns, sums, strict=True)
            )

        if is_half_of_all(-1):
            # In 1, 1, 2, 4, 8 every number is the sum of those before it.
            doubles = len(rows) > 3 and all(2 * numbers[-2] == numbers[-1] for numbers in columns)
            odds = 1 if doubles else math.prod(map(odds_against_chance, columns))
            self._judge(rows[-1], odds, is_edge=True, is_first=False)
        if is_half_of_all(0):
            self._judge(rows[0], math.prod(map(odds_against_chance, columns)), is_edge=True, is_first=True)

    def _judge(self, row: int, odds: int, *, is_edge: bool, is_first: bool) -> None:
        """Leave out, note or pass over a row that equals a sum, by the odds and by how it looks.

        With `is_edge` it stands where a total would. With `is_first` its items are below it, and not above.
        """
        if row in self._kept or row in self._reasons:
            return
        table = self._table
        neighbour = row + 1 if is_first else row - 1
        is_apart = table.lines[max(row, neighbour)] in table.breaks
        is_short_table = len(table.rows) <= 3

        cells = len(filled(table.rows[row]))
        neighbours_cells = len(filled(table.rows[neighbour]))
        is_sparser = cells < neighbours_cells
        # An entry with its own date and number, such as a payment, may well equal those before it.
        is_like_an_item = not is_sparser and neighbours_cells > len(self._columns) + 1

        by_its_place = is_edge and is_apart and (odds >= _NOTED_ODDS or not is_short_table)
        closes_the_items = is_edge and not is_first and not is_like_an_item
        by_its_odds = odds >= _LONG_ODDS and (is_sparser or closes_the_items)
        if by_its_place or by_its_odds:
            self._reasons[row] = _UNLABELLED_TOTAL
        elif odds >= _NOTED_ODDS or (is_edge and not (is_first and is_short_table)):
            line = table.lines[row]
            side = "below" if is_first else "above"
            fact = f"{table.unit} {line} equals the sum of the rows {side} it, and is kept as an item"
            table.remark(f"{fact}; if it is a total, " + give("skip-row", line), line=line)


def _all_agree(
    sums: dict[int, list[RunningSums]],
    stated: dict[int, Any],
    label: Label,
    next_suspect: int,
    is_alone: bool,
) -> bool:
    """Whether every number of a suspect is what its label says."""
    for column, number in stated.items():
        if label is Label.AVERAGE:
            agrees = sums[column][0].has_average(number)
        else:
            agrees = any(running.explains(number, label, next_suspect, is_alone) for running in sums[column])
        if not agrees:
            return False
    return True
