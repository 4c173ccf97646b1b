"""The dead ends of a stock that are worth enough: the only patterns that a cheaper plan needs.

Any pattern can be filled up to a dead end, since a surplus is taken off again at no cost.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import NARROW, Ints, Ints2D, Ints3D
from tupik.runtime.kernels import kernel
from tupik.runtime.outcomes import DONE, FULL, PAUSED, SPENT
from tupik.runtime.primitives import at, inlined
from tupik.runtime.state import Big, State
from tupik.runtime.watch import Watch
from tupik.solvers.patterns.order import Cut, Node, Order
from tupik.solvers.patterns.prices import Prices, completions

_TABLE_CELLS = 1 << 21
"""About the most cells in the table of completions. A finer grid prunes more, but takes longer to fill."""

# A block ends at so many patterns, or after so much work. Less lets the caller stop sooner, for more calls.
_BLOCK_PATTERNS = 256
_BLOCK_WORK = 1 << 20

# The charges for a step of the walk, for a call of it, and for the Python that turns a path into a `Cut`.
_STEP_WORK = 4
_CALL_WORK = 30_000
_PATTERN_WORK = 2000

_ITEM, _COPIES = range(2)
"""The columns of a path, which has a row for each different item taken."""


class _Items(NamedTuple):
    """The items still wanted, longest first. The kernel knows an item by its place among these."""

    sizes: Ints
    worths: Ints
    left: Ints
    """The copies that are not on the path."""
    completions: Ints2D
    """For each item and each room on the grid, a bound on the worth that it and those after it can add."""


class _Block(NamedTuple):
    """The patterns found in one call. Pattern p is `paths[p, :depths[p]]`."""

    paths: Ints3D
    depths: Ints


class _Walk(State):
    """Where the depth-first walk stands."""

    room: Big
    """The capacity that the path leaves."""
    lacking: Big
    """The worth that must still be added."""
    grain: Big
    """The length of a cell in the table of completions."""
    depth: int
    """The rows of the path that are in use."""
    item: int
    """The first item that may be added next."""
    is_new: int
    """Whether the path is met for the first time, and not on the way back."""
    listed: int
    """The patterns in the block."""
    work: int
    """The work on this block."""


class Lister:
    """Lists patterns at one node. `work` counts its steps."""

    def __init__(self, order: Order, node: Node, prices: Prices, watch: Watch) -> None:
        self.work = 0
        self._order = order
        self._prices = prices
        self._watch = watch
        self._wanted = node.demands.nonzero()[0]

        sizes = order.sizes[self._wanted]
        worths = prices.worths[self._wanted]
        demands = node.demands[self._wanted]
        longest = max(order.capacities)
        rows = len(self._wanted) + 1
        self._grain = longest // max(_TABLE_CELLS // rows, 1) + 1
        # Sizes are rounded down, so whatever fits a room fits on the grid too, and the table is a true bound.
        table = completions(sizes // self._grain, demands, worths, longest // self._grain, rows)
        if longest >= NARROW:
            sizes = sizes.astype(object)
        self._items = _Items(sizes, worths, demands, table)

    def blocks(self, stock: int, target: int, holding: int | None = None) -> Iterator[list[Cut]]:
        """The stock's dead ends that a plan of cost `target` or less can use.

        They come a few at a time, or none after a while. With `holding`, only those with a copy of that item.
        """
        for block in self._listed(stock, target, holding):
            yield self._cuts(block, stock, holding)

    def few(self, stocks: list[int], target: int, most: int, most_work: int) -> list[Cut] | None:
        """All such dead ends of these stocks; None if they are more than `most`, or take longer to list."""
        blocks = []
        count = 0
        for stock in stocks:
            for block in self._listed(stock, target, None):
                blocks.append((block, stock))
                count += len(block.depths)
                if count > most or self.work > most_work:
                    return None
        return [cut for block, stock in blocks for cut in self._cuts(block, stock, None)]

    def _listed(self, stock: int, target: int, holding: int | None) -> Iterator[_Block]:
        items = self._items._replace(left=self._items.left.copy())
        room = self._order.capacities[stock]
        lacking = self._prices.least_worth(stock, self._order, target)
        if holding is not None:
            place = int(self._wanted.searchsorted(holding))
            room -= int(items.sizes[place])
            lacking -= int(items.worths[place])
            items.left[place] -= 1
        if room < 0 or lacking > self._prices.best_worths[stock]:
            return

        kind = np.result_type(items.sizes, items.worths, items.completions)
        walk = _Walk.of(kind, room=room, lacking=max(lacking, 0), grain=self._grain, is_new=1)
        path = np.zeros((len(self._wanted), 2), np.int64)
        block = _Block(
            paths=np.empty((_BLOCK_PATTERNS, *path.shape), np.int64),
            depths=np.empty(_BLOCK_PATTERNS, np.int64),
        )
        while True:
            walk.listed = 0
            walk.work = 0
            outcome = self._watch.drive(_list, items, path, block, walk)
            self.work += walk.work + _CALL_WORK
            depths = block.depths[: walk.listed].copy()
            yield _Block(block.paths[: walk.listed, : depths.max(initial=0)].copy(), depths)
            self._watch.check()
            if outcome == DONE:
                return

    def _cuts(self, block: _Block, stock: int, holding: int | None) -> list[Cut]:
        """The block's patterns in the order's own items, with the held copy put back."""
        self.work += _PATTERN_WORK * len(block.depths)
        wanted = self._wanted.tolist()
        cuts = []
        for path, depth in zip(block.paths.tolist(), block.depths.tolist(), strict=True):
            pieces = {wanted[place]: copies for place, copies in path[:depth]}
            if holding is not None:
                pieces[holding] = pieces.get(holding, 0) + 1
            cuts.append(Cut(stock, tuple(sorted(pieces.items()))))
        return cuts


@kernel
def _list(items: _Items, path: Ints2D, block: _Block, walk: _Walk, budget: int) -> int:
    """Walk the patterns depth first, most copies first, and put the dead ends worth enough into the block.

    Returns DONE when all are listed, FULL when the block is, SPENT after a block's work, or PAUSED.
    """
    item_count = len(items.sizes)
    for _ in range(budget):
        walk.work += _STEP_WORK
        if walk.listed == len(block.depths):
            return FULL
        if walk.work > _BLOCK_WORK:
            return SPENT

        item = walk.item
        if walk.is_new and walk.lacking <= 0 and _is_dead_end(items, walk.room):
            block.depths[walk.listed] = walk.depth
            for depth in range(walk.depth):
                block.paths[walk.listed, depth, _ITEM] = path[depth, _ITEM]
                block.paths[walk.listed, depth, _COPIES] = path[depth, _COPIES]
            walk.listed += 1
            item = item_count  # nothing fits a dead end, so there is no need to look

        while item < item_count and (items.sizes[at(item)] > walk.room or items.left[at(item)] == 0):
            item += 1

        # `copies` is the change in the path's copies of `item`.
        walk.is_new = 1
        if item < item_count and items.completions[at(item), at(walk.room // walk.grain)] >= walk.lacking:
            # The worth is still within reach: take all the copies that fit.
            copies = min(items.left[item], walk.room // items.sizes[item])
            path[walk.depth, _ITEM] = item
            path[walk.depth, _COPIES] = copies
            walk.depth += 1
        elif walk.depth == 0:
            return DONE
        else:
            # Later items can add no more than this one could, so give back a copy of the last one taken.
            item = path[walk.depth - 1, _ITEM]
            copies = -1
            path[walk.depth - 1, _COPIES] -= 1
            if path[walk.depth - 1, _COPIES] == 0:
                walk.depth -= 1
                walk.is_new = 0

        items.left[item] -= copies
        walk.room -= int(copies) * items.sizes[item]
        walk.lacking -= int(copies) * items.worths[item]
        walk.item = item + 1
    return PAUSED


@inlined
def _is_dead_end(items: _Items, room: int) -> bool:
    """Whether not even the shortest piece that is left fits the room."""
    item = len(items.sizes) - 1
    while item >= 0 and items.left[at(item)] == 0:
        item -= 1
    return bool(item < 0 or items.sizes[at(item)] > room)
