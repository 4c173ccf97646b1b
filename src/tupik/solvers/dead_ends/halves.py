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


class Steps(NamedTuple):
    """C(k, ·) as a step function."""

    rooms: Ints
    counts: Ints

    def at(self, rooms: Ints) -> Ints:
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
        self._stock, self._allowance = stock, allowance
        # One item or none has one dead end in any room.
        constant = Steps(np.zeros(1, stock.rest.dtype), np.ones(1, np.int64))
        layers = [constant, constant]
        for item, rooms in reversed(list(enumerate(self._keys(watch)))):
            layers.append(Steps(rooms, self._counts(item, rooms, layers[-1], watch)))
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
        items, quantities = len(stock.weights), stock.quantities.tolist()
        heavy, light = [stock.rooms(1)], [np.zeros(1, stock.rest.dtype)]
        while len(heavy) < min(items - 1, items + 1 - len(light)):
            front, back = len(heavy) - 1, items - len(light)
            if len(heavy[-1]) * (quantities[front] + 1) <= len(light[-1]) * (quantities[back] + 1):
                rooms = self._moved(heavy[-1], front, -1, watch)
                rooms = rooms[: np.searchsorted(rooms, stock.rest[front + 1]) + 1]
                rooms[-1] = min(rooms[-1], stock.rest[front + 1])  # rooms that hold everything are alike
                heavy.append(rooms)
            else:
                light.append(self._moved(light[-1], back, 1, watch))
        return (heavy + light[::-1])[: max(items - 1, 0)]

    def _moved(self, keys: Ints, item: int, sign: int, watch: Watch) -> Ints:
        """The keys, moved up or down by any copies of an item, that stay between zero and the capacity."""
        for copies in bundles(self._stock.quantities[item : item + 1])[1].tolist():
            shift = sign * copies * int(self._stock.weights[item])
            ends = np.array([-shift, self._stock.capacity - shift + 1], keys.dtype)
            start, stop = np.searchsorted(keys, ends).tolist()
            if len(keys) + stop - start > self._allowance:
                raise TooManyKeys
            keys = _union(keys, keys[start:stop], shift, watch)
        self._allowance -= len(keys)
        return keys

    def _counts(self, item: int, rooms: Ints, later: Steps, watch: Watch) -> Ints:
        stock = self._stock
        counts = watch.zeros(len(rooms), count_type(later.counts, int(stock.quantities[item])))
        for part in chunks(0, len(rooms), watch):
            fewest, most = stock.choices(item, rooms[part])
            if item == len(stock.weights) - 2:
                counts[part] = most - fewest + 1
                continue
            for extra in chunks(0, int((most - fewest).max()) + 1, watch, CHUNK // len(most)):
                copies = fewest + np.arange(extra.start, extra.stop)[:, np.newaxis]
                ways = later.at(rooms[part] - np.minimum(copies, most) * stock.weights[item])
                counts[part] += np.where(copies <= most, ways, 0).sum(axis=0, dtype=counts.dtype)
        return counts


def cost(stock: Stock, watch: Watch) -> Cost:
    """What the halves take at most. Equal sums can make it far less."""
    quantities, rest, fitting = stock.quantities.tolist(), stock.rest.tolist(), most_items(stock)
    front, back, heavy, light, keys, lookups = 0, len(quantities), 1, 1, 1, 1

    def capped(sums: int, items: int, rest: int) -> int:
        subsets = math.comb(items + fitting, fitting) if fitting < _FEW_ITEMS else sums
        return min(sums, subsets, stock.capacity + 1, rest + 1)

    while front + 1 < min(len(quantities) - 1, back) and keys < NARROW:
        watch.check()
        if heavy * (quantities[front] + 1) <= light * (quantities[back - 1] + 1):
            item = front = front + 1
            added = heavy = capped(heavy * (quantities[front - 1] + 1), front, rest[item])
        else:
            item = back = back - 1
            added = light = capped(light * (quantities[item] + 1), len(quantities) - back, rest[item])
        keys += added
        lookups += added * (quantities[item] + 1 if item < len(quantities) - 2 else 1)
    return Cost(keys, lookups)


def _union(keys: Ints, others: Ints, shift: int, watch: Watch) -> Ints:
    """The distinct numbers among `keys` and `others` + `shift`, ascending as both are, a piece at a time."""
    pivots = np.union1d(keys[CHUNK::CHUNK], others[CHUNK::CHUNK] + shift)
    cuts = pairwise([0, *np.searchsorted(keys, pivots), len(keys)])
    other_cuts = pairwise([0, *np.searchsorted(others, pivots - shift), len(others)])
    union, size = watch.empty(len(keys) + len(others), keys.dtype), 0
    for cut, other_cut in zip(cuts, other_cuts, strict=True):
        watch.check()
        piece = np.concatenate([keys[slice(*cut)], others[slice(*other_cut)] + shift])
        piece.sort(kind="stable")  # which merges two runs in one pass
        piece = np.concatenate([piece[:1], piece[1:][piece[1:] != piece[:-1]]])
        union[size : size + len(piece)] = piece
        size += len(piece)
    return union[:size]
