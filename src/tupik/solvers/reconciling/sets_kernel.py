"""The sets of one size whose total is near to some target, within any one lot of rows.

Rows are picked from the greatest down. A pick must leave the window between the least and the greatest total
that the remaining picks can make. Both rise with the pick, so the picks that do are a range.
"""

from typing import NamedTuple

from tupik.model.arrays import Ints, Ints2D
from tupik.runtime.kernels import kernel
from tupik.runtime.primitives import at, helper, inlined, last_within
from tupik.runtime.state import State


class Lots(NamedTuple):
    """Rows by lot, and within a lot by amount, with those of one kind together."""

    amounts: Ints
    totals: Ints
    """The running totals of the amounts, from 0."""
    kinds: Ints
    starts: Ints
    """Lot l has the rows from `starts[l]` to `starts[l + 1]`."""


class Found(NamedTuple):
    """Room for the sets. The last row of `picks` is the set in hand."""

    picks: Ints2D
    targets: Ints
    """The place of each set's target."""


class Tally(State):
    sets: int
    steps: int


@kernel
def list_sets(lots: Lots, targets: Ints, radius: int, found: Found, tally: Tally, most_steps: int) -> bool:
    """Whether every set was listed, before the room or the steps ran out. Each mix of kinds comes once."""
    size = found.picks.shape[1]
    for lot in range(len(lots.starts) - 1):
        first = lots.starts[lot]
        end = lots.starts[lot + 1]
        if end - first < size:
            continue
        least = lots.totals[first + size] - lots.totals[first]
        greatest = lots.totals[end] - lots.totals[end - size]
        stride = _stride(lots.amounts, first, end) if size > 2 else 1
        for target in range(len(targets)):
            low = targets[target] - radius
            high = targets[target] + radius
            tally.steps += 1
            if high < least or low > greatest or (high - least) % stride > 2 * radius:
                continue
            if not _list_in_lot(lots, first, end, low, high, target, found, tally, most_steps):
                return False
    return True


@helper
def _stride(amounts: Ints, first: int, end: int) -> int:
    """Totals of one size differ by multiples of this, which divides every difference between amounts."""
    divisor = 0
    for row in range(first + 1, end):
        other = amounts[row] - amounts[row - 1]
        while other > 0:
            divisor, other = other, divisor % other
        if divisor == 1:
            break
    return max(divisor, 1)


@inlined
def _list_in_lot(
    lots: Lots,
    first: int,
    end: int,
    low: int,
    high: int,
    target: int,
    found: Found,
    tally: Tally,
    most_steps: int,
) -> bool:
    amounts = lots.amounts
    totals = lots.totals
    room, size = found.picks.shape
    hand = room - 1
    depth = 0
    total = 0  # of the picks above this depth
    row = last_within(amounts, first, end, high - (totals[first + size - 1] - totals[first]))
    while True:
        tally.steps += 1
        if tally.steps > most_steps:
            return False
        left = size - depth
        if row - left + 1 < first or total + totals[at(row + 1)] - totals[at(row + 1 - left)] < low:
            # Neither this row nor a smaller one can reach the window, so the pick above is undone.
            if depth == 0:
                return True
            depth -= 1
            row = found.picks[hand, at(depth)]
            total -= amounts[at(row)]
        elif left > 1:
            found.picks[hand, at(depth)] = row
            total += amounts[at(row)]
            depth += 1
            least_after_next = totals[at(first + left - 2)] - totals[at(first)]
            row = last_within(amounts, first, row, high - total - least_after_next)
            continue
        else:
            if tally.sets == hand:
                return False
            found.picks[hand, at(depth)] = row
            for place in range(size):
                found.picks[at(tally.sets), place] = found.picks[hand, place]
            found.targets[at(tally.sets)] = target
            tally.sets += 1

        # Another row of the same kind would only repeat the sets that this one gave.
        row -= 1
        while row >= first and lots.kinds[at(row)] == lots.kinds[at(row + 1)]:
            row -= 1
