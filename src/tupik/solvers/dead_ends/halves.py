"""Counts of dead ends by meeting in the middle, for weights too large for a table.

C(k, r), the number of dead ends of the items from k on in room r, is kept only at some rooms. For the
heavy half those are the rooms that earlier items can leave. For the light half they are the subset sums
of its own items, since C(k, ·) changes nowhere else. Either way the count for a room that can be asked
for stands at the last key that does not exceed it. Each half has about 2^(n/2) keys.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tupik.model.arrays import NARROW, Ints
from tupik.runtime.watch import Watch
from tupik.solvers.common.reduction import bundles
from tupik.solvers.dead_ends.stock import CHUNK, Stock, chunks
from tupik.solvers.dead_ends.table import count_type, most_items

_FEW_ITEMS = 64
"""Where fewer copies than this fit, a binomial bounds the keys too. For more it is dearer, and looser."""


class Steps(NamedTuple):
    """C(k, ·) as a step function: it is `counts[i]` from `rooms[i]` up to the next key."""

    rooms: Ints
    counts: Ints

    def counts_for(self, rooms: Ints) -> Ints:
        """The count for each room."""
        return self.counts[np.searchsorted(self.rooms, rooms, side="right") - 1]


class Cost(NamedTuple):
    """Bounds on the keys that the halves hold, and on the look-ups that count them."""

    keys: int
    lookups: int


class TooManyKeys(Exception):
    """The halves need more keys than they were allowed."""


class Halves:
    """The step functions of a stock, built with no more than about `allowance` keys."""

    def __init__(self, stock: Stock, allowance: int, watch: Watch) -> None:
        self._stock = stock
        self._keys_left = allowance
        keys = self._keys(watch)

        # One item or none has one dead end in any room. Each earlier item's counts follow from the next's.
        constant = Steps(np.zeros(1, stock.rest.dtype), np.ones(1, np.int64))
        layers = [constant, constant]
        for item in reversed(range(len(keys))):
            layers.append(Steps(keys[item], self._counts(item, keys[item], layers[-1], watch)))
        self._layers = layers[::-1]

    def count(self, watch: Watch) -> int:
        """The number of dead ends."""
        return int(self._layers[0].counts[-1])

    def layers(self, watch: Watch) -> Iterator[Steps]:
        """The step function that follows each item."""
        return iter(self._layers[1:])

    def _keys(self, watch: Watch) -> list[Ints]:
        """The keys of each item but the last. The half that would stay smaller grows."""
        stock = self._stock
        items = len(stock.weights)
        quantities = stock.quantities.tolist()
        heavy = [stock.rooms(1)]  # the keys of the first item, the second, …
        light = [np.zeros(1, stock.rest.dtype)]  # those of no item, the last, the last but one, …
        while len(heavy) < min(items - 1, items + 1 - len(light)):
            heavy_item = len(heavy) - 1
            light_item = items - len(light)
            heavy_grown = len(heavy[-1]) * (quantities[heavy_item] + 1)
            light_grown = len(light[-1]) * (quantities[light_item] + 1)
            if heavy_grown <= light_grown:
                rooms = self._moved(heavy[-1], heavy_item, -1, watch)
                # The rooms that hold all later items are alike, so one stands for them.
                later_weight = stock.rest[heavy_item + 1]
                rooms = rooms[: np.searchsorted(rooms, later_weight) + 1]
                rooms[-1] = min(rooms[-1], later_weight)
                heavy.append(rooms)
            else:
                light.append(self._moved(light[-1], light_item, 1, watch))
        return (heavy + light[::-1])[: max(items - 1, 0)]

    def _moved(self, keys: Ints, item: int, sign: int, watch: Watch) -> Ints:
        """The keys, moved up or down by any copies of an item, that stay between zero and the capacity."""
        _, bundle_sizes = bundles(self._stock.quantities[item : item + 1])
        for copies in bundle_sizes.tolist():
            shift = sign * copies * int(self._stock.weights[item])
            movable_range = np.array([-shift, self._stock.capacity - shift + 1], keys.dtype)
            start, stop = np.searchsorted(keys, movable_range).tolist()
            if len(keys) + stop - start > self._keys_left:
                raise TooManyKeys
            keys = _union(keys, keys[start:stop], shift, watch)
        self._keys_left -= len(keys)
        return keys

    def _counts(self, item: int, rooms: Ints, later: Steps, watch: Watch) -> Ints:
        """C(item, ·) at these rooms: over the branches from each, the sum of the later items' counts."""
        stock = self._stock
        counts = watch.zeros(len(rooms), count_type(later.counts, int(stock.quantities[item])))
        for part in chunks(0, len(rooms), watch):
            fewest, most = stock.choices(item, rooms[part])
            if item == len(stock.weights) - 2:  # each branch holds one dead end
                counts[part] = most - fewest + 1
                continue

            # A row for each number of copies beyond the fewest, and a column for each room.
            most_branches = int((most - fewest).max()) + 1
            for extras in chunks(0, most_branches, watch, CHUNK // len(most)):
                copies = fewest + np.arange(extras.start, extras.stop)[:, np.newaxis]
                ways = later.counts_for(rooms[part] - np.minimum(copies, most) * stock.weights[item])
                counts[part] += np.where(copies <= most, ways, 0).sum(axis=0, dtype=counts.dtype)
        return counts


def cost(stock: Stock, watch: Watch) -> Cost:
    """What the halves take at most. Equal sums can make it far less.

    This grows the halves as `Halves` does, with a bound in place of each list of keys.
    """
    items = len(stock.weights)
    quantities = stock.quantities.tolist()
    rest = stock.rest.tolist()
    fitting = most_items(stock)

    def capped(sums: int, summed_items: int, item: int) -> int:
        """A bound on the keys of `item`, which are at most so many `sums` of so many items."""
        if fitting < _FEW_ITEMS:
            sums = min(sums, math.comb(summed_items + fitting, fitting))
        return min(sums, stock.capacity + 1, rest[item] + 1)

    # Each half has come as far as this item, which has at most so many keys.
    heavy_item = 0
    heavy_keys = 1
    light_item = items
    light_keys = 1

    keys = 1
    lookups = 1
    while heavy_item + 1 < min(items - 1, light_item) and keys < NARROW:
        watch.check()
        heavy_grown = heavy_keys * (quantities[heavy_item] + 1)
        light_grown = light_keys * (quantities[light_item - 1] + 1)
        if heavy_grown <= light_grown:
            heavy_item += 1
            heavy_keys = capped(heavy_grown, heavy_item, heavy_item)
            item = heavy_item
            new_keys = heavy_keys
        else:
            light_item -= 1
            light_keys = capped(light_grown, items - light_item, light_item)
            item = light_item
            new_keys = light_keys
        lookups_a_key = quantities[item] + 1 if item < items - 2 else 1
        keys += new_keys
        lookups += new_keys * lookups_a_key
    return Cost(keys, lookups)


def _union(keys: Ints, others: Ints, shift: int, watch: Watch) -> Ints:
    """The distinct numbers among `keys` and `others` + `shift`, ascending as both are, a piece at a time."""
    # Both lists are cut at the same numbers, so no piece is long, and equal numbers meet in one piece.
    pivots = np.union1d(keys[CHUNK::CHUNK], others[CHUNK::CHUNK] + shift)
    key_ranges = pairwise([0, *np.searchsorted(keys, pivots), len(keys)])
    other_ranges = pairwise([0, *np.searchsorted(others, pivots - shift), len(others)])

    union = watch.empty(len(keys) + len(others), keys.dtype)
    size = 0
    for (start, stop), (other_start, other_stop) in zip(key_ranges, other_ranges, strict=True):
        watch.check()
        piece = np.concatenate([keys[start:stop], others[other_start:other_stop] + shift])
        piece.sort(kind="stable")  # which merges two runs in one pass
        distinct = np.concatenate([piece[:1], piece[1:][piece[1:] != piece[:-1]]])
        union[size : size + len(distinct)] = distinct
        size += len(distinct)
    return union[:size]
