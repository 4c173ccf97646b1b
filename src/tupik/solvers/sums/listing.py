"""Every choice of a given size whose total lies in a window, lazily, equal amounts not told apart.

Items are chosen from the greatest down. A partial choice goes on only with an item that leaves the
window between the least and the greatest total that the remaining picks can make. Both rise with the
item, so those items are a range, found by bisection; for the last pick the range is the matches.
Of equal amounts only the next unused one is tried. Partial choices are handled an array at a time,
depth first, so memory stays small.

The least items are not searched at all: a table holds their subsets by size and total, and each
partial choice looks up the ways to finish there. For up to 40 items that is meeting in the middle.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import Ints, common_divisor, running_totals
from tupik.runtime.watch import Watch

TABLE_ITEMS = 20
"""The most items in the table. Each one more doubles it, and is one less to search."""

PIECE = 1 << 14
"""The most partial choices in one array. Longer arrays need fewer calls, but delay the first match."""

# Python integers are slower and larger, so they get a smaller table and shorter arrays.
_WIDE_TABLE_ITEMS = 15
_WIDE_PIECE_DIVISOR = 4

_HELD_CHOICES = 1 << 19
"""The most partial choices on all levels together."""

# Memory, with temporary arrays: for a partial choice, and for a subset in the table.
_CHOICE_BYTES = 64
_SUBSET_BYTES = 64
_WIDE_SUBSET_BYTES = 256


class _Choices(NamedTuple):
    """Partial choices of one size: their totals, their last picks, and their rows in the level above."""

    totals: Ints
    picks: Ints
    parents: Ints


class Listing:
    """The choices among `amounts` with a total from `low` to `high`.

    Within the class, an item is a place among the amounts in ascending order, and a *group* is a run
    of equal amounts there.
    """

    def __init__(
        self, amounts: Ints, low: int, high: int, watch: Watch, most_items: int | None = None
    ) -> None:
        self._watch = watch
        self._most_items = len(amounts) if most_items is None else most_items

        # Among equal amounts the earliest comes last, and so is picked first.
        self._positions = np.argsort(-amounts, kind="stable")[::-1]
        amounts = amounts[self._positions]
        self._amounts = amounts
        self._totals = running_totals(amounts)

        # The window is cut down to the totals that can be made, so that its ends fit the arrays' type.
        self._low = max(low, int(self._totals.min()))
        self._high = min(high, int(amounts[amounts > 0].sum()))

        self._distinct, self._group_of, copies = np.unique(amounts, return_inverse=True, return_counts=True)
        self._group_ends = np.cumsum(copies)
        self._table = _SubsetTable(amounts, watch)

    def __iter__(self) -> Iterator[Ints]:
        """Arrays with a row of ascending positions for each match. Each comes soon; many are empty."""
        for size in self._sizes():
            if size > self._most_items:
                return
            yield from self._of_size(size)

    def _sizes(self) -> list[int]:
        """The sizes, ascending, that neither their least and greatest totals nor a remainder rules out."""
        if self._low > self._high:
            return []
        least = self._totals
        greatest = self._totals[-1] - self._totals[::-1]
        # Totals of one size differ by multiples of what divides every difference between amounts.
        step = common_divisor(np.diff(self._distinct)) or 1
        first_possible = np.maximum(least, self._low)
        first_possible += (least - first_possible) % step
        return np.flatnonzero(first_possible <= np.minimum(greatest, self._high)).tolist()

    def _of_size(self, size: int) -> Iterator[Ints]:
        """The matches of so many items, depth first."""
        # Each level holds one piece, and together they take at most half of the free memory.
        most_held = min(_HELD_CHOICES, self._watch.memory_left // (2 * _CHOICE_BYTES))
        longest_piece = PIECE // _WIDE_PIECE_DIVISOR if self._amounts.dtype.hasobject else PIECE
        piece = max(min(longest_piece, most_held // (size + 1)), 1)

        empty_choice = _Choices(
            totals=np.zeros(1, self._amounts.dtype),
            picks=np.array([len(self._amounts)]),  # above every item, so that any may come next
            parents=np.zeros(1, np.int64),
        )
        levels = [iter([empty_choice])]  # for each count of picks, the pieces that are still to come
        path: list[_Choices] = []  # and the piece in hand
        while levels:
            self._watch.check()
            choices = next(levels[-1], None)
            if choices is None:
                levels.pop()
                continue
            picks_made = len(levels) - 1
            path[picks_made:] = [choices]
            picks_left = size - picks_made

            if picks_left == 0:
                rows = np.arange(len(choices.picks))
                yield self._spell(path, rows, np.empty((len(rows), 0), np.int64))
                continue
            if 1 < picks_left <= self._table.items:
                yield from self._finish_in_table(path, picks_left, piece)
            yield np.empty((0, size), np.int64)  # the caller gets a turn even while nothing matches
            levels.append(self._extend(choices, picks_left, piece))

    def _extend(self, choices: _Choices, picks_left: int, piece: int) -> Iterator[_Choices]:
        """Each choice with each next pick that keeps the window in reach."""
        totals, picks, _ = choices

        # The least item that can reach `low`, when the items just below it follow.
        run_totals = self._totals[picks_left:] - self._totals[:-picks_left]
        least_item = run_totals.searchsorted(self._low - totals) + picks_left - 1
        if picks_left > 1:  # the table has given the endings that lie wholly within it
            least_item = np.maximum(least_item, self._table.items)

        # The groups with an item below the last pick that stay within `high` when the least items follow.
        greatest_amount = self._high - self._totals[picks_left - 1] - totals
        fitting_groups = self._distinct.searchsorted(greatest_amount, "right")
        stops = np.minimum(fitting_groups, self._group_of[picks - 1] + 1)
        starts = np.where(least_item < picks, self._group_of.take(least_item, mode="clip"), stops)

        for rows, groups in _ranges(starts, stops, piece):
            next_unused = np.minimum(self._group_ends[groups], picks[rows]) - 1
            yield _Choices(totals[rows] + self._distinct[groups], next_unused, rows)

    def _finish_in_table(self, path: list[_Choices], picks_left: int, piece: int) -> Iterator[Ints]:
        """The matches that add only items of the table to the deepest level's choices."""
        sums, masks = self._table.of_size(picks_left)
        totals = path[-1].totals
        starts = sums.searchsorted(self._low - totals)
        stops = sums.searchsorted(self._high - totals, "right")
        for rows, subsets in _ranges(starts, stops, piece):
            has_item = (masks[subsets, np.newaxis] >> np.arange(self._table.items)) & 1
            _, picks = np.nonzero(has_item)
            yield self._spell(path, rows, picks.reshape(len(rows), picks_left))

    def _spell(self, path: list[_Choices], rows: Ints, last_picks: Ints) -> Ints:
        """The caller's positions for these rows of the deepest level, with `last_picks` added."""
        columns = [last_picks]
        for choices in reversed(path[1:]):
            columns.append(choices.picks[rows])
            rows = choices.parents[rows]
        return np.sort(self._positions[np.column_stack(columns)], axis=1)


class _SubsetTable:
    """The subsets of the first `items` amounts, each as a bit mask. No run of equal amounts is cut in two."""

    def __init__(self, amounts: Ints, watch: Watch) -> None:
        is_wide = amounts.dtype.hasobject
        items = min(len(amounts) // 2, _WIDE_TABLE_ITEMS if is_wide else TABLE_ITEMS)
        subset_bytes = _WIDE_SUBSET_BYTES if is_wide else _SUBSET_BYTES
        while items > 0 and not watch.affords(subset_bytes << items):
            items -= 1
        if items > 0:
            items = int(amounts.searchsorted(amounts[items]))  # back to the start of a run
        self.items = items
        self._equal_to_next = sum(1 << item for item in range(items) if amounts[item] == amounts[item + 1])

        # The total and the size of each mask. Each item doubles the masks so far.
        self._sums = watch.zeros(1 << items, amounts.dtype)
        for item in range(items):
            np.add(self._sums[: 1 << item], amounts[item], out=self._sums[1 << item : 2 << item])
        self._sizes = np.bitwise_count(np.arange(1 << items, dtype=np.uint32))
        self._by_size: dict[int, tuple[Ints, Ints]] = {}

    def of_size(self, size: int) -> tuple[Ints, Ints]:
        """The totals, ascending, and bit masks of the subsets. Of equal amounts they take the last."""
        if size not in self._by_size:
            masks = np.flatnonzero(self._sizes == size)
            taken_without_next = masks & ~(masks >> 1)
            masks = masks[(taken_without_next & self._equal_to_next) == 0]
            masks = masks[self._sums[masks].argsort(kind="stable")]
            self._by_size[size] = self._sums[masks], masks
        return self._by_size[size]


def _ranges(starts: Ints, stops: Ints, piece: int) -> Iterator[tuple[Ints, Ints]]:
    """Each row with each number of its range, greatest first, `piece` pairs at a time."""
    rows = np.flatnonzero(stops > starts)
    stops = stops[rows]
    offsets = running_totals(stops - starts[rows])  # where each range begins when all are laid end to end
    for begin in range(0, offsets[-1], piece):
        end = min(begin + piece, offsets[-1])
        first_range = offsets.searchsorted(begin, "right") - 1
        end_range = offsets.searchsorted(end)
        lengths_in_piece = np.diff(offsets[first_range : end_range + 1].clip(begin, end))
        ranges = np.repeat(np.arange(first_range, end_range), lengths_in_piece)
        places_in_range = np.arange(begin, end) - offsets[ranges]
        yield rows[ranges], stops[ranges] - 1 - places_in_range
