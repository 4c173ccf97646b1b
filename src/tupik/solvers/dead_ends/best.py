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
        self._items = items
        self._layout = Layout.of(items.weights.units, items.quantities, items.capacity)
        self._stock_values = items.values.units[self._layout.columns]
        self._weightless_value = total(items.values.units, integer_array(self._layout.base))
        self._leaders = KBest(self._layout.stock, self._stock_values, k)

    def run(self, watch: Watch) -> None:
        search(self._layout.stock, self._stock_values, self._leaders, watch)

    def standing(self) -> tuple[Number, Number] | None:
        """The value in the first place, and the most that this place could be worth."""
        if not self._leaders.entries:
            return None
        value = self._weightless_value + self._leaders.entries[0].value
        bound = max(value, self._weightless_value + self._leaders.bound)
        return self._items.values.scale.restore_with_bound(value, bound)

    def gauge(self) -> None:
        """A ranking has no one gap."""

    def result(self, stopped: Status | None) -> list[Packing] | None:
        if not self._leaders.entries:
            return None
        packings = []
        for entry, is_proved in zip(self._leaders.entries, self._leaders.proofs(), strict=True):
            status = Status.OPTIMAL if is_proved or stopped is None else stopped
            packings.append(self._packing(entry, status))
        return packings

    def _packing(self, entry: Entry, status: Status) -> Packing:
        """An entry in the caller's items and numbers, checked against them."""
        controls = np.array([entry.control], self._layout.stock.rest.dtype)
        counts = integer_array(self._layout.rows(controls)[0])
        value = self._weightless_value + entry.value
        bound = max(value, self._weightless_value + self._leaders.bound)
        return self._items.packing(counts, value, bound, status, "dead-end", self._leaders.work)
