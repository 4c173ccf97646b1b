"""The k most valuable dead ends, from the caller's items to checked packings."""

import numpy as np

from tupik.model.arrays import integer_array
from tupik.model.instance import Number
from tupik.model.results import Packing
from tupik.model.status import Status
from tupik.runtime.search import Search
from tupik.runtime.watch import Watch
from tupik.solvers.common.items import Items
from tupik.solvers.common.reduction import total
from tupik.solvers.dead_ends.k_best import Entry, KBest, search
from tupik.solvers.dead_ends.stock import Layout


class BestDeadEnds(Search[list[Packing]]):
    """The search for `k` places, among items and a capacity that are not negative."""

    def __init__(self, items: Items, k: int) -> None:
        self._items, self._layout = items, Layout.of(items.weights.units, items.quantities, items.capacity)
        self._worth = items.values.units[self._layout.columns]
        self._offset = total(items.values.units, integer_array(self._layout.base))
        self._leaders = KBest(self._layout.stock, self._worth, k)

    def run(self, watch: Watch) -> None:
        search(self._layout.stock, self._worth, self._leaders, watch)

    def standing(self) -> tuple[Number, Number] | None:
        if not self._leaders.entries:
            return None
        scale, top = self._items.values.scale, self._offset + self._leaders.entries[0].value
        return scale.restore_with_bound(top, max(top, self._offset + self._leaders.bound))

    def gauge(self) -> None:
        """A ranking has no one gap."""

    def result(self, stopped: Status | None) -> list[Packing] | None:
        leaders = self._leaders
        statuses = (Status.OPTIMAL if proved else stopped or Status.OPTIMAL for proved in leaders.proofs())
        return list(map(self._packing, leaders.entries, statuses)) or None

    def _packing(self, entry: Entry, status: Status) -> Packing:
        layout, offset = self._layout, self._offset
        counts = integer_array(layout.rows(np.array([entry.control], layout.stock.rest.dtype))[0])
        bound = offset + max(entry.value, self._leaders.bound)
        return self._items.packing(
            counts, offset + entry.value, bound, status, "dead-end", self._leaders.work
        )
