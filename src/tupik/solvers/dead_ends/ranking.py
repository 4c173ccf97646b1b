"""From ranks to controls, by the number of dead ends below each branch; and the cuts between shards."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from tupik.model.arrays import NARROW, Ints
from tupik.model.errors import LimitError
from tupik.runtime.watch import Watch
from tupik.solvers.dead_ends import halves
from tupik.solvers.dead_ends.halves import Halves, Steps, TooManyKeys
from tupik.solvers.dead_ends.stock import CHUNK, Stock, chunks
from tupik.solvers.dead_ends.table import Row, Table, count_bytes

Census = Table | Halves

CHEAP_CELLS = 1 << 26
"""Counting is cheap within this many cells of a table. Shards depend on it, so it is the same everywhere."""

TRIAL_KEYS = 1 << 22
"""Where the halves' bound is too high, they may still try this many keys, in case sums coincide."""

_CELLS_PER_LOOKUP = 4
_WIDE_COST = 8
_WHOLE = 1 << 48


def take_census(stock: Stock, watch: Watch) -> Census:
    """The cheaper way to count that fits the memory limit."""
    table, cost = Table(stock, stock.capacity), halves.cost(stock, watch)
    use_table = table.fits(watch) and table.cells <= _CELLS_PER_LOOKUP * cost.lookups
    if use_table and table.cells <= CHEAP_CELLS:
        return table
    slowness = _WIDE_COST if stock.rest.dtype.hasobject else 1
    key_bytes = 16 * slowness + count_bytes(stock)
    certain = not use_table and watch.affords(cost.keys * key_bytes)
    allowance = 4 * cost.keys if certain else min(TRIAL_KEYS // slowness, watch.memory_left // key_bytes)
    with suppress(TooManyKeys):
        return Halves(stock, allowance, watch)
    if table.fits(watch):
        return table
    raise LimitError(
        "counting would pass the memory limit: the capacity is too large for a table, and the items make"
        " too many sums to meet in the middle; rounder weights would help"
    )


def is_cheap(stock: Stock, watch: Watch) -> bool:
    """Whether counting is quick, judged by the stock alone and never by the machine."""
    cells = min(Table(stock, stock.capacity).cells, _CELLS_PER_LOOKUP * halves.cost(stock, watch).lookups)
    return cells <= CHEAP_CELLS


def unrank(
    stock: Stock, layers: Iterator[Row | Steps], ranks: Sequence[int], total: int, watch: Watch
) -> Ints:
    """The control at each rank, a row each, given the census's layers and count."""
    left = np.array(ranks, np.int64 if total * CHUNK < NARROW else object)
    rooms, items = stock.rooms(len(left)), len(stock.weights)
    controls = watch.empty((len(left), items), np.min_scalar_type(-int(stock.quantities.max(initial=0)) - 1))
    for item, later in zip(range(items), layers, strict=False):
        for part in chunks(0, len(left), watch):
            if item < items - 2:
                copies = _branch(stock, item, later, rooms[part], left[part], watch)
            else:  # each branch holds one dead end
                copies = stock.choices(item, rooms[part])[1] - left[part].astype(rooms.dtype)
                left[part] = 0
            controls[part, item] = copies
            rooms[part] -= copies * stock.weights[item]
    return controls


def _branch(stock: Stock, item: int, later: Row | Steps, rooms: Ints, ranks: Ints, watch: Watch) -> Ints:
    """The copies of `item` at each rank. `ranks` become ranks within those branches."""
    fewest, copies = stock.choices(item, rooms)
    seeking, span = np.flatnonzero(copies > fewest), 1
    while len(seeking):
        watch.check()
        tried = np.maximum(copies[seeking] - np.arange(span)[:, np.newaxis], fewest[seeking])
        ways = later.at(rooms[seeking] - tried * stock.weights[item]).astype(ranks.dtype)
        passed = ways.cumsum(axis=0) <= ranks[seeking]
        ranks[seeking] -= np.where(passed, ways, 0).sum(axis=0)
        copies[seeking] -= passed.sum(axis=0)
        seeking = seeking[passed[-1] & (copies[seeking] > fewest[seeking])]
        span = min(2 * span, CHUNK // max(len(seeking), 1))
    return copies


def guess_cuts(stock: Stock, shards: int, watch: Watch) -> Ints:
    """The first control of each shard, by prefix: each branch is given a guessed share of its parent.

    An item without copies is taken about as often as the room bears to the weight that is left. Several
    counts share evenly. The arithmetic is in integers, and a later place never gives an earlier control.
    """
    places = np.arange(shards).astype(object) * _WHOLE // shards
    rooms = stock.rooms(shards)
    controls = watch.empty((shards, len(stock.weights)), rooms.dtype)
    for item in range(len(stock.weights)):
        watch.check()
        fewest, most = stock.choices(item, rooms)
        scaled = places * (most - fewest + 1)
        passed, within = scaled // _WHOLE, scaled % _WHOLE
        if stock.quantities[item] == 1:
            share = np.maximum(rooms.astype(object) * _WHOLE // int(stock.rest[item]), 1)
            share = np.where(most > fewest, share, _WHOLE)
            passed = (places >= share).astype(np.int64)
            within = (places - passed * share) * _WHOLE // np.where(passed, _WHOLE - share, share)
        controls[:, item], places = most - passed, within
        rooms -= controls[:, item] * stock.weights[item]
    return controls
