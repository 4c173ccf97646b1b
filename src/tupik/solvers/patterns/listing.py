"""The dead ends of a stock that are worth enough: the only patterns that a cheaper plan needs.

Any pattern can be filled up to a dead end, since a surplus is taken off again at no cost.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import NARROW, Ints
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import PAUSED
from tupik.runtime.primitives import at, inlined
from tupik.runtime.state import Big, State
from tupik.runtime.watch import Watch
from tupik.solvers.patterns.order import Cut, Node, Order
from tupik.solvers.patterns.prices import Prices, completions

_DONE, _FULL, _SPENT = range(3)
_TABLE_CELLS = 1 << 21
_BLOCK = 256
_BLOCK_WORK = 1 << 20


class _Items(NamedTuple):
    """The items still wanted, longest first. `table` bounds what each and those after it add to each
    room on a grid.
    """

    sizes: Ints
    worths: Ints
    left: Ints
    table: Ints


class _Walk(State):
    room: Big
    lacking: Big
    grain: Big
    depth: int
    item: int
    is_new: int
    found: int
    work: int


class Lister:
    """Lists patterns at one node. `work` counts its steps."""

    def __init__(self, order: Order, node: Node, prices: Prices, watch: Watch) -> None:
        self._order, self._prices, self._watch, self.work = order, prices, watch, 0
        self._items = items = node.demands.nonzero()[0]
        longest = max(order.capacities)
        self._grain = longest // max(_TABLE_CELLS // (len(items) + 1), 1) + 1
        sizes, worths, left = order.sizes[items], prices.worths[items], node.demands[items]
        table = completions(sizes // self._grain, left, worths, longest // self._grain, len(items) + 1)
        self._given = _Items(sizes if longest < NARROW else sizes.astype(object), worths, left, table)

    def blocks(self, stock: int, target: int, holding: int | None = None) -> Iterator[list[Cut]]:
        """A few patterns at a time, or none after a while. With `holding`, those with a copy of that item."""
        given = self._given._replace(left=self._given.left.copy())
        room, lacking = self._order.capacities[stock], self._prices.least_worth(stock, self._order, target)
        held = {} if holding is None else {holding: 1}
        for item in held:
            place = int(self._items.searchsorted(item))
            room, lacking = room - int(given.sizes[place]), lacking - int(given.worths[place])
            given.left[place] -= 1
        if room < 0 or lacking > self._prices.bests[stock]:
            return
        kind = np.result_type(given.sizes, given.worths, given.table)
        walk = _Walk.of(kind, room=room, lacking=max(lacking, 0), grain=self._grain, is_new=1)
        path = np.zeros((len(self._items) + 1, 2), np.int64)
        found, items, outcome = np.empty((_BLOCK, *path.shape), np.int64), self._items.tolist(), _FULL
        while outcome != _DONE:
            walk.found = walk.work = 0
            outcome = self._watch.drive(_list, given, path, found, walk)
            self.work += walk.work + 2000 * walk.found
            pieces = (
                {items[place]: copies for place, copies in one[1 : one[0, 0] + 1].tolist()}
                for one in found[: walk.found]
            )
            yield [
                Cut(stock, tuple(sorted((own | {item: own.get(item, 0) + 1 for item in held}).items())))
                for own in pieces
            ]
            self._watch.check()


@kernel
def _list(items: _Items, path: Ints, found: Ints, walk: _Walk, budget: int) -> int:
    """`path` has the item and the copies at each depth. Each pattern found is its depth, then its path."""
    count = len(items.sizes)
    for _ in range(budget):
        item, walk.work = walk.item, walk.work + 4
        if walk.found == len(found) or walk.work > _BLOCK_WORK:
            return _FULL if walk.found else _SPENT
        if walk.is_new and walk.lacking <= 0 and _is_dead_end(items, walk.room):
            found[walk.found, 0, 0] = walk.depth
            for depth in range(walk.depth):
                found[walk.found, depth + 1, 0], found[walk.found, depth + 1, 1] = (
                    path[depth, 0],
                    path[depth, 1],
                )
            walk.found, item = walk.found + 1, count
        while item < count and (items.sizes[at(item)] > walk.room or items.left[at(item)] == 0):
            item += 1
        walk.is_new = 1
        if item < count and items.table[at(item), at(walk.room // walk.grain)] >= walk.lacking:
            copies = min(items.left[item], walk.room // items.sizes[item])
            path[walk.depth, 0], path[walk.depth, 1], walk.depth = item, copies, walk.depth + 1
        elif walk.depth == 0:
            return _DONE
        else:
            item, copies = path[walk.depth - 1, 0], -1
            path[walk.depth - 1, 1] -= 1
            if path[walk.depth - 1, 1] == 0:
                walk.depth, walk.is_new = walk.depth - 1, 0
        items.left[item] -= copies
        walk.room -= int(copies) * items.sizes[item]
        walk.lacking -= int(copies) * items.worths[item]
        walk.item = item + 1
    return PAUSED


@inlined
def _is_dead_end(items: _Items, room: int) -> bool:
    item = len(items.sizes) - 1
    while item >= 0 and items.left[at(item)] == 0:
        item -= 1
    return bool(item < 0 or items.sizes[at(item)] > room)
