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
from tupik.solvers.dead_ends.table import CountTable, Row, count_bytes

Census = CountTable | Halves
"""The number of dead ends below every node of the tree."""

CHEAP_CELLS = 1 << 26
"""Counting is cheap within this many cells of a table. Shards depend on it, so it is the same everywhere."""

TRIAL_KEYS = 1 << 22
"""Where the halves' bound is too high, they may still try this many keys, in case sums coincide."""

_CELLS_PER_LOOKUP = 4
"""The cost of a look-up in the halves, in cells of the table."""

_KEY_BYTES = 16
"""The memory for a key of the halves, apart from its count."""

_WIDE_COST = 8
"""How many times dearer a key is, in time and in memory, as a Python integer."""

_KEY_MARGIN = 4
"""Halves that are sure to fit get this many times their bound: a merge counts keys before repeats go."""

_UNITY = 1 << 48
"""The number 1, in the fixed-point fractions by which shards are guessed."""


def take_census(stock: Stock, watch: Watch) -> Census:
    """The cheaper way to count that fits the memory limit."""
    table = CountTable(stock, stock.capacity)
    halves_cost = halves.cost(stock, watch)
    table_seems_better = table.fits(watch) and table.cells <= _CELLS_PER_LOOKUP * halves_cost.lookups
    if table_seems_better and table.cells <= CHEAP_CELLS:
        return table

    # The halves may be far smaller than their bound, so they get a trial even where that speaks against them.
    key_cost = _WIDE_COST if stock.rest.dtype.hasobject else 1
    key_bytes = _KEY_BYTES * key_cost + count_bytes(stock)
    if not table_seems_better and watch.affords(halves_cost.keys * key_bytes):
        allowance = _KEY_MARGIN * halves_cost.keys
    else:
        allowance = min(TRIAL_KEYS // key_cost, watch.memory_left // key_bytes)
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
    table_cells = CountTable(stock, stock.capacity).cells
    halves_cells = _CELLS_PER_LOOKUP * halves.cost(stock, watch).lookups
    return min(table_cells, halves_cells) <= CHEAP_CELLS


def unrank(
    stock: Stock, layers: Iterator[Row | Steps], ranks: Sequence[int], total: int, watch: Watch
) -> Ints:
    """The control at each rank, a row each, given the census's layers and count."""
    items = len(stock.weights)
    # Each rank goes down the tree, and becomes a rank among the dead ends below its node.
    # `_branch` adds up as many as a chunk of counts, so the type must hold that sum.
    inner_ranks = np.array(ranks, np.int64 if total * CHUNK < NARROW else object)
    rooms = stock.rooms(len(ranks))
    most_copies = int(stock.quantities.max(initial=0))
    controls = watch.empty((len(ranks), items), np.min_scalar_type(-most_copies - 1))

    for item, later in zip(range(items), layers, strict=False):
        for part in chunks(0, len(ranks), watch):
            if item < items - 2:
                copies = _branch(stock, item, later, rooms[part], inner_ranks[part], watch)
            else:  # each branch holds one dead end
                _, most = stock.choices(item, rooms[part])
                copies = most - inner_ranks[part].astype(rooms.dtype)
                inner_ranks[part] = 0
            controls[part, item] = copies
            rooms[part] -= copies * stock.weights[item]
    return controls


def _branch(stock: Stock, item: int, later: Row | Steps, rooms: Ints, ranks: Ints, watch: Watch) -> Ints:
    """The copies of `item` at each rank. `ranks` become ranks within those branches.

    Each rank starts at the branch with the most copies, and passes branches until one holds it.
    """
    fewest, copies = stock.choices(item, rooms)
    seeking = np.flatnonzero(copies > fewest)
    span = 1  # the branches tried at once; it doubles, so that a long way takes few rounds
    while len(seeking) > 0:
        watch.check()
        # A row for each branch tried, and a column for each rank.
        tried = np.maximum(copies[seeking] - np.arange(span)[:, np.newaxis], fewest[seeking])
        ways = later.counts_for(rooms[seeking] - tried * stock.weights[item]).astype(ranks.dtype)
        is_passed = ways.cumsum(axis=0) <= ranks[seeking]
        ranks[seeking] -= np.where(is_passed, ways, 0).sum(axis=0)
        copies[seeking] -= is_passed.sum(axis=0)

        passed_all = is_passed[-1]
        seeking = seeking[passed_all & (copies[seeking] > fewest[seeking])]
        span = min(2 * span, CHUNK // max(len(seeking), 1))
    return copies


def guess_cuts(stock: Stock, shards: int, watch: Watch) -> Ints:
    """The first control of each shard, by prefix: each branch is given a guessed share of its parent.

    An item without copies is taken about as often as the room bears to the weight that is left. Several
    counts share evenly. The arithmetic is in integers, and a later place never gives an earlier control.
    """
    # A cut's place is how far along it lies among the dead ends below its node, as a fraction.
    places = np.arange(shards).astype(object) * _UNITY // shards
    rooms = stock.rooms(shards)
    controls = watch.empty((shards, len(stock.weights)), rooms.dtype)
    for item in range(len(stock.weights)):
        watch.check()
        fewest, most = stock.choices(item, rooms)
        if stock.quantities[item] == 1:
            taking_share = np.maximum(rooms.astype(object) * _UNITY // int(stock.rest[item]), 1)
            first_share = np.where(most > fewest, taking_share, _UNITY)
            in_second = places >= first_share
            controls[:, item] = np.where(in_second, fewest, most)
            branch_starts = np.where(in_second, first_share, 0)
            branch_shares = np.where(in_second, _UNITY - first_share, first_share)
            places = (places - branch_starts) * _UNITY // branch_shares
        else:
            in_branches = places * (most - fewest + 1)
            controls[:, item] = most - in_branches // _UNITY
            places = in_branches % _UNITY
        rooms -= controls[:, item] * stock.weights[item]
    return controls
