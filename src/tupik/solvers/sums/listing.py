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
PIECE = 1 << 14
"""The most partial choices in one array."""

_WIDE_TABLE_ITEMS = 15
_HELD_CHOICES = 1 << 19
_CHOICE_BYTES = 64


class _Choices(NamedTuple):
    """Partial choices of one size: their totals, their last picks, and their rows in the level above."""

    totals: Ints
    picks: Ints
    parents: Ints


class Listing:
    """The choices among `amounts` with a total from `low` to `high`."""

    def __init__(
        self, amounts: Ints, low: int, high: int, watch: Watch, most_items: int | None = None
    ) -> None:
        # Among equal amounts the earliest comes last, and so is picked first.
        self._positions = np.argsort(-amounts, kind="stable")[::-1]
        self._amounts = amounts = amounts[self._positions]
        self._totals = running_totals(amounts)
        self._low, self._high = max(low, int(self._totals.min())), min(high, int(amounts[amounts > 0].sum()))
        self._distinct, self._groups, copies = np.unique(amounts, return_inverse=True, return_counts=True)
        self._group_ends = np.cumsum(copies)
        self._watch, self._most_items = watch, len(amounts) if most_items is None else most_items
        self._table = _Table(amounts, watch)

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
        least, greatest = self._totals, self._totals[-1] - self._totals[::-1]
        # Totals of one size differ by multiples of what divides every difference between amounts.
        step = common_divisor(np.diff(self._distinct)) or 1
        first = np.maximum(least, self._low)
        first += (least - first) % step
        return np.flatnonzero(first <= np.minimum(greatest, self._high)).tolist()

    def _of_size(self, size: int) -> Iterator[Ints]:
        memory = min(_HELD_CHOICES, self._watch.memory_left // (2 * _CHOICE_BYTES))
        piece = max(min(PIECE // 4 if self._amounts.dtype.hasobject else PIECE, memory // (size + 1)), 1)
        root = _Choices(
            np.zeros(1, self._amounts.dtype), np.array([len(self._amounts)]), np.zeros(1, np.int64)
        )
        path: list[_Choices] = []
        levels = [iter([root])]
        while levels:
            self._watch.check()
            choices = next(levels[-1], None)
            if choices is None:
                levels.pop()
                continue
            path[len(levels) - 1 :] = [choices]
            left = size + 1 - len(path)
            if left == 0:
                yield self._spell(
                    path, np.arange(len(choices.picks)), np.empty((len(choices.picks), 0), np.int64)
                )
                continue
            if 1 < left <= self._table.items:
                yield from self._finish_in_table(path, left, piece)
            yield np.empty((0, size), np.int64)
            levels.append(self._extend(choices, left, piece))

    def _extend(self, choices: _Choices, left: int, piece: int) -> Iterator[_Choices]:
        """Each choice with each next pick that keeps the window in reach, `left` picks before the end."""
        totals, picks, _ = choices
        first = (self._totals[left:] - self._totals[:-left]).searchsorted(self._low - totals) + left - 1
        if left > 1:
            first = np.maximum(first, self._table.items)
        fitting = self._distinct.searchsorted(self._high - self._totals[left - 1] - totals, "right")
        stops = np.minimum(fitting, self._groups[picks - 1] + 1)
        starts = np.where(first < picks, self._groups.take(first, mode="clip"), stops)
        for rows, groups in _ranges(starts, stops, piece):
            chosen = np.minimum(self._group_ends[groups], picks[rows]) - 1
            yield _Choices(totals[rows] + self._distinct[groups], chosen, rows)

    def _finish_in_table(self, path: list[_Choices], left: int, piece: int) -> Iterator[Ints]:
        sums, masks = self._table.of_size(left)
        totals = path[-1].totals
        starts, stops = sums.searchsorted(self._low - totals), sums.searchsorted(self._high - totals, "right")
        for rows, entries in _ranges(starts, stops, piece):
            _, picks = np.nonzero(masks[entries, None] >> np.arange(self._table.items) & 1)
            yield self._spell(path, rows, picks.reshape(len(rows), left))

    def _spell(self, path: list[_Choices], rows: Ints, last_picks: Ints) -> Ints:
        """The caller's positions for these rows of the deepest level, with `last_picks` added."""
        columns = [last_picks]
        for choices in reversed(path[1:]):
            columns.append(choices.picks[rows])
            rows = choices.parents[rows]
        return np.sort(self._positions[np.column_stack(columns)], axis=1)


class _Table:
    """The subsets of the first `items` amounts. No run of equal amounts is cut in two."""

    def __init__(self, amounts: Ints, watch: Watch) -> None:
        wide = amounts.dtype.hasobject
        items = min(len(amounts) // 2, _WIDE_TABLE_ITEMS if wide else TABLE_ITEMS)
        while items and not watch.affords((256 if wide else 64) << items):
            items -= 1
        self.items = int(amounts.searchsorted(amounts[items])) if items else 0
        self._repeated = sum(1 << item for item in range(self.items) if amounts[item] == amounts[item + 1])
        self._sums = watch.zeros(1 << self.items, amounts.dtype)
        for item in range(self.items):
            np.add(self._sums[: 1 << item], amounts[item], out=self._sums[1 << item : 2 << item])
        self._sizes = np.bitwise_count(np.arange(1 << self.items, dtype=np.uint32))
        self._by_size: dict[int, tuple[Ints, Ints]] = {}

    def of_size(self, size: int) -> tuple[Ints, Ints]:
        """The totals, ascending, and bit masks of the subsets. Of equal amounts they take the last."""
        if size not in self._by_size:
            masks = np.flatnonzero(self._sizes == size)
            masks = masks[masks & self._repeated & ~(masks >> 1) == 0]
            masks = masks[self._sums[masks].argsort(kind="stable")]
            self._by_size[size] = self._sums[masks], masks
        return self._by_size[size]


def _ranges(starts: Ints, stops: Ints, piece: int) -> Iterator[tuple[Ints, Ints]]:
    """Each row with each number of its range, greatest first, `piece` pairs at a time."""
    rows = np.flatnonzero(stops > starts)
    stops = stops[rows]
    offsets = running_totals(stops - starts[rows])
    for begin in range(0, offsets[-1], piece):
        end = min(begin + piece, offsets[-1])
        first, last = offsets.searchsorted(begin, "right") - 1, offsets.searchsorted(end)
        owners = np.repeat(np.arange(first, last), np.diff(offsets[first : last + 1].clip(begin, end)))
        yield rows[owners], (stops[owners] + offsets[owners] - 1) - np.arange(begin, end)
