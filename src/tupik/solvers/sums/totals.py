"""The distinct totals of some items, in order, and a subset behind each."""

import numpy as np

from tupik.model.arrays import Ints
from tupik.runtime.watch import Watch


class Totals:
    """Every total up to `reach` of the items added so far, ascending in `sums`.

    Each total remembers the item that first reached it. What is left without that item was reached
    earlier, so following these predecessors gives a subset and never repeats an item.
    """

    def __init__(self, weights: Ints, reach: int, watch: Watch) -> None:
        self.sums = np.zeros(1, weights.dtype)
        self._reached_by = np.zeros(1, np.int32)
        self._weights = weights
        self._reach = reach
        self._watch = watch

    def __len__(self) -> int:
        return len(self.sums)

    def add(self, item: int) -> None:
        """Let subsets use this item too."""
        self._watch.check()
        old = self.sums
        weight = self._weights[item]
        extendable = old[: old.searchsorted(self._reach - weight, "right")]

        # The sort is stable, so of two equal totals the old one comes first, and that is the one kept.
        merged = np.concatenate((old, extendable + weight))
        sources = merged.argsort(kind="stable")
        merged = merged[sources]
        is_first = np.ones(len(merged), np.bool_)
        np.not_equal(merged[1:], merged[:-1], out=is_first[1:])
        sources = sources[is_first]

        # A source beyond the old totals is a new total. Clipping sends each of those to the appended item.
        reached_by = self._watch.empty(len(sources), np.int32)
        np.append(self._reached_by, np.int32(item)).take(sources, out=reached_by, mode="clip")
        self.sums = self._watch.empty(len(sources), old.dtype)
        self.sums[:] = merged[is_first]
        self._reached_by = reached_by

    def subset(self, total: int) -> list[int]:
        """Items that add up to one of the totals."""
        items = []
        while total != 0:
            item = int(self._reached_by[self.sums.searchsorted(total)])
            items.append(item)
            total -= self._weights[item]
        return items
